// Finds the code that becomes one function: all that can be reached from a root without a call or a return. It takes
// what has run so far, and looks only a little way beyond, so paths that are never taken cost nothing to translate.
import { Frontier } from '../../../wasm/frontier.ts';
import { runsRoutine } from '../cpu/library-calls.ts';
import type { Op } from '../cpu/ops/op.ts';
import { ESP } from '../cpu/state/numbers.ts';
import { pageOf } from '../cpu/state/pages.ts';
import type { Operation } from '../instructions.ts';
import { lackOf, type Model } from '../models.ts';
import { CODERS } from './coders.ts';
import { hasVectorCode } from './vector-code.ts';

/**
 * How an instruction is translated. The interpreter is called for the last three: an instruction that is `delegated`
 * goes on to the next, one that is `foreign` may first be away for long, and a `final` one goes elsewhere.
 */
export type Kind =
  'plain' | 'repeated' | 'branch' | 'jump' | 'computed' | 'call' | 'return' | 'delegated' | 'foreign' | 'final';

export interface Site {
  readonly op: Op;
  readonly kind: Kind;
  /** Of a call: the subroutine, up to its `ret`, if it is to be written in line. */
  leaf?: readonly Op[];
  /** Of a computed jump: where it is known to go. */
  cases?: readonly Op[];
}

export interface Region {
  readonly root: Op;
  /** In the order of their addresses. */
  readonly sites: ReadonlyMap<Op, Site>;
  /** All the instructions that its code is made from. */
  readonly ops: readonly Op[];
}

export interface Survey {
  readonly model: Model;
  /** Whether SSE instructions may have code of their own. A kernel can withhold them, so there they have none. */
  readonly hasVectors: boolean;
  /** Under paging a region lies in one page, so that one look at the TLB tells whether it may run. */
  readonly isPaged: boolean;
  /** How many instructions that have never run may follow one that has. */
  readonly foresight: number;
  /** Whether to look beyond a call or an interrupt that has never returned. Data may lie there. */
  readonly isBold: boolean;
  /** Decodes an instruction, and tells whether it may be translated. */
  admits(op: Op): boolean;
}

/** V8 takes more than its share of time for a larger function. */
const MOST_SITES = 1500;
const MOST_CASES = 512;
export const LONGEST_LEAF = 16;

// biome-ignore format: related operations share a line
const KINDS: Partial<Record<Operation, Kind>> = {
  jcc: 'branch', jcxz: 'branch', loop: 'branch', loope: 'branch', loopne: 'branch',
  call: 'call', ret: 'return',
  x87: 'delegated', '3dnow': 'delegated', wait: 'delegated',
  jmpf: 'final', retf: 'final', iret: 'final', ud2: 'final',
};

export const isDirect = ({ decoded }: Op): boolean => decoded?.operands[0]?.kind === 'relative';

function kindOf(op: Op, { model, hasVectors }: Survey): Kind {
  if (!op.decoded) return 'final';
  const { form, operands, repeat } = op.decoded;
  const { operation } = form;
  if (lackOf(model, form.mnemonic, form.feature)) return 'final';
  if (runsRoutine(op)) return 'foreign';
  if (operation === 'mmx' || operation === 'sse')
    return hasVectors && hasVectorCode(op.decoded) ? 'plain' : 'delegated';
  // A jump to itself may wait for an interrupt.
  if (operation === 'jmp') return isDirect(op) ? (op.target === op ? 'final' : 'jump') : 'computed';
  const isUnusual =
    form.system ||
    (operands[0]?.kind === 'segment' && operation !== 'push') ||
    (operation === 'enter' && (op.extra.value & 31) !== 0) ||
    (operation === 'pop' && op.destination.inMemory && op.destination.base === ESP);
  if (isUnusual || !CODERS[operation]) return KINDS[operation] ?? 'foreign';
  return repeat && form.clocks.repeated ? 'repeated' : 'plain';
}

/** Where control may go without looking anything up. */
export function successorsOf({ op, kind, cases = [] }: Site): readonly Op[] {
  if (kind === 'branch') return [op.next, op.target];
  if (kind === 'repeated') return [op, op.next];
  if (kind === 'jump') return [op.target];
  return kind === 'computed' || kind === 'return' || kind === 'final' ? cases : [op.next];
}

const wasReached = ({ components, dormant }: Op): boolean => components > 0 || dormant > 0;

/** Returns nothing if the root cannot be translated. */
export function findRegion(root: Op, survey: Survey): Region | undefined {
  const { isPaged, foresight, isBold } = survey;
  const inReach = (address: number): boolean => !isPaged || pageOf(address) === pageOf(root.address);
  const admits = (op: Op): boolean =>
    op.segment === root.segment && inReach(op.address) && survey.admits(op) && inReach(op.address + op.length - 1);

  const leafOf = (call: Op): Op[] | undefined => {
    const leaf: Op[] = [];
    for (let op = call.target; leaf.length < LONGEST_LEAF && (isBold || wasReached(op)) && admits(op); op = op.next) {
      const kind = kindOf(op, survey);
      leaf.push(op);
      if (kind !== 'plain') return kind === 'return' && op.size === call.size ? leaf : undefined;
    }
    return undefined;
  };

  const sites = new Map<Op, Site>();
  /** How many more instructions may be guessed, from one on. */
  const guesses = new Map<Op, number>([[root, foresight]]);
  const frontier = new Frontier<Op>();
  frontier.near(root);
  frontier.explore((op) => {
    const left = wasReached(op) ? foresight : (guesses.get(op) ?? 0) - 1;
    if (sites.size >= MOST_SITES || left < 0 || !admits(op)) return false;
    const site: Site = { op, kind: kindOf(op, survey) };
    if (site.kind === 'computed') site.cases = [...(op.destinations ?? [])];
    sites.set(op, site);
    const mayNotReturn = !isBold && (site.kind === 'call' || site.kind === 'foreign');
    for (const next of successorsOf(site)) guesses.set(frontier.near(next), mayNotReturn ? 0 : left);
    return true;
  });
  if (!sites.has(root)) return undefined;

  const ops = new Set(sites.keys());
  let room = MOST_CASES;
  for (const site of sites.values()) {
    const { op, kind, cases } = site;
    if (cases) site.cases = cases.filter((target) => sites.has(target) && room-- > 0);
    const mayInline = kind === 'call' && isDirect(op) && op.target !== op.next && sites.has(op.next);
    site.leaf = mayInline && room > 0 ? leafOf(op) : undefined;
    for (const inlined of site.leaf ?? []) ops.add(inlined);
    room -= (site.leaf?.length ?? 0) / 4;
  }
  return { root, sites: new Map([...sites].sort(([a], [b]) => (a.eip >>> 0) - (b.eip >>> 0))), ops: [...ops] };
}
