// Finds the code to translate, starting from the places where the program was seen to spend its time, and cuts it
// into basic blocks.
import { type Blocks, findBlocks } from '../../../wasm/blocks.ts';
import { Frontier } from '../../../wasm/frontier.ts';
import { INDIRECT } from '../cpu/addressing.ts';
import { EPSILON } from '../cpu/options.ts';
import type { State } from '../cpu/state.ts';
import { type Decoded, decodeAt, isUnconditional } from '../decoded.ts';
import { timeWith } from '../instructions.ts';
import type { MixProbes } from '../probes.ts';
import type { MixProgram } from '../program.ts';
import { linkCalledBy } from '../subroutines.ts';

/** What is known of the running program. It outlasts any one translation. */
export interface Knowledge {
  readonly state: State;
  readonly program: MixProgram;
  /** Where the program was found running. */
  readonly roots: Set<number>;
  /** Where it often needed to enter translated code and could not. */
  readonly wanted: Set<number>;
  /** The instructions that it changes. Their address is read at run time, and the rest is checked then. */
  readonly patched: Set<number>;
  /** The instructions that have met a minus sign or an overflow: a list from each translation that found some. */
  readonly surprises: number[][];
}

/** Only the last instruction of a block can be a jump. */
export interface Region extends Blocks<Decoded> {
  readonly instructions: ReadonlyMap<number, Decoded>;
  /** For the jump that leaves a subroutine with few callers, the addresses it is likely to hold. */
  readonly returns: ReadonlyMap<number, readonly number[]>;
}

const FIRST_SIZE = 400;
const MOST_LIKELY_RETURNS = 5;

const modifiersOf = (index: number): number[] => [index >> 3, index & 7];

/** Translated code follows one level of indirection. */
export function timeOf({ operation, field, index }: Decoded): number {
  const indirect = operation.addressRole !== 'none' && modifiersOf(index).includes(INDIRECT);
  return timeWith(operation, field) + (indirect ? 1 : 0);
}

export function isTranslatable({ model, words }: State, probes: MixProbes, decoded: Decoded): boolean {
  const { operation, index, location } = decoded;
  const { mnemonic } = operation;
  if (location < 0 || operation.fieldRole === 'unit' || mnemonic === 'HLT' || mnemonic === 'INT') return false;
  if ((operation.binary && words.bits === 0) || index >= (model.hasIndirection ? 8 * INDIRECT + INDIRECT : INDIRECT))
    return false;
  // Of the operations that can overflow, these have no way out for the case that they do.
  if (probes.watchesOverflow && /^(NUM|F(?!CMP|32CMP|32J).*)$/.test(mnemonic)) return false;
  return !probes.concerns(decoded) && !(mnemonic === 'FCMP' && probes.reads.has(EPSILON));
}

/** The instructions that the source calls code, as they are now. */
function sourceCode({ state, program }: Knowledge): Decoded[] {
  return program.placements.flatMap(({ kind, address }) => (kind === 'code' && decodeAt(state, Number(address))) || []);
}

function notePatches(instructions: Iterable<Decoded>, patched: Set<number>): void {
  for (const { operation, target } of instructions)
    if (operation.addressRole === 'write' && target !== undefined) patched.add(target);
}

/** The address after each call, by the cell in which the subroutine saves it. */
function returnPoints(state: State, code: Iterable<Decoded>): Map<number, number[]> {
  const points = new Map<number, number[]>();
  for (const call of code) {
    const exit = linkCalledBy(state, call)?.target;
    if (exit !== undefined) points.set(exit, [...(points.get(exit) ?? []), call.location + 1]);
  }
  return points;
}

/** The addresses that can follow an instruction and are known now. */
function successorsOf({ operation, location, target }: Decoded, patched: ReadonlySet<number>): number[] {
  if (operation.addressRole !== 'jump') return operation.mnemonic === 'HLT' ? [] : [location + 1];
  return [
    ...(target === undefined || patched.has(location) ? [] : [target]),
    ...(isUnconditional(operation) ? [] : [location + 1]),
  ];
}

/** The instructions within reach of the roots, also those that are left to the interpreter. */
function explore(
  { state, program, roots, wanted, patched }: Knowledge,
  callers: ReadonlyMap<number, readonly number[]>,
): Map<number, Decoded> {
  const found = new Map<number, Decoded>();
  const frontier = new Frontier<number>();
  for (const root of [...roots, ...wanted].reverse()) frontier.far(root);
  let limit = 0;
  frontier.explore((location, isRoot) => {
    // The region at least triples with each new root, so a large program is not translated over and over.
    if (isRoot) limit = 3 * found.size + FIRST_SIZE;
    const decoded = location >= 0 && found.size < limit ? decodeAt(state, location) : undefined;
    // Cells that nobody filled read as NOPs.
    if (!decoded || (decoded.word === 0 && !isRoot && !program.cells.has(location))) return false;
    found.set(location, decoded);
    for (const next of [...successorsOf(decoded, patched), ...(callers.get(location) ?? [])]) frontier.near(next);
    if (linkCalledBy(state, decoded)) frontier.near(location + 1);
    return true;
  });
  return found;
}

export function findRegion(knowledge: Knowledge, probes: MixProbes): Region {
  const { state, patched, wanted } = knowledge;
  const code = sourceCode(knowledge);
  notePatches(code, patched);
  const reached = explore(knowledge, returnPoints(state, code));
  notePatches(reached.values(), patched);
  const instructions = new Map(
    [...reached].filter(([, decoded]) => isTranslatable(state, probes, decoded)).sort(([a], [b]) => a - b),
  );

  // Control comes in after whatever the interpreter runs, and where a subroutine with many callers returns.
  const entered = new Set(wanted);
  for (const decoded of reached.values()) {
    if (!instructions.has(decoded.location)) for (const next of successorsOf(decoded, patched)) entered.add(next);
  }
  const returns = new Map<number, number[]>();
  for (const [exit, points] of returnPoints(state, reached.values())) {
    const jump = instructions.get(exit);
    if (jump?.index === 0 && isUnconditional(jump.operation) && points.length <= MOST_LIKELY_RETURNS)
      returns.set(exit, points);
    else for (const point of points) entered.add(point);
  }

  const at = (locations: Iterable<number>): Decoded[] =>
    [...locations].flatMap((location) => instructions.get(location) ?? []);
  const jumps = ({ operation }: Decoded): boolean => operation.addressRole === 'jump';
  const blocks = findBlocks([...instructions.values()], at(entered), {
    next: (decoded) => (jumps(decoded) ? undefined : instructions.get(decoded.location + 1)),
    targets: (decoded) =>
      jumps(decoded) ? at([...successorsOf(decoded, patched), ...(returns.get(decoded.location) ?? [])]) : [],
  });
  return { ...blocks, instructions, returns };
}
