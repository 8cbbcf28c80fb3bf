// A small kernel around the code of one rule. It needs nothing that only mixlab has, so MMIXware's mmmix runs it too.
import { MemoryHost } from '../../src/core/memory-host.ts';
import { mmix } from '../../src/machines/mmix/index.ts';

export const KERNEL = 1n << 63n;
/** Where the code of a user starts. */
export const USER = 0x2000n;
/** Three levels to a segment, pages of 8 KiB, tables from #100000, and n = 1. */
export const V = 0x369c0d0000100008n;
export const [r, w, x, n, k, b, s, p] = [...'rwxnkbsp'].map((_, i) => 0x80n << BigInt(32 - i));

/** Pages of the text segment. Each starts with the octa `MARK`, but for the two that have no translation. */
export const PAGE = { readOnly: 0x4000n, writeOnly: 0x6000n, absent: 0x8000n, data: 0xa000n, foreign: 0xc000n };
export const MARK = 0x0123456789abcdefn;

/** A rule leaves its results in `a` to `f`; each trap but a user's Halt sets the others. */
export const REGISTERS = { a: 210, b: 211, c: 212, d: 213, e: 214, f: 215, t: 220 };
for (const [i, name] of ['forced', 'dynamic', 'WW', 'XX', 'YY', 'ZZ', 'BB', 'Q', 'K', 'last'].entries()) {
  REGISTERS[name] = 230 + i;
}

export const hex = (value: bigint) => `#${BigInt.asUintN(64, value).toString(16)}`;

/** Four instructions. */
export function set(register: string, value: bigint) {
  const wyde = (i: number) => hex((value >> BigInt(48 - 16 * i)) & 0xffffn);
  return ['SETH', 'ORMH', 'ORML', 'ORL'].map((op, i) => ` ${op} ${register},${wyde(i)}`).join(';');
}

/** Five instructions. */
export const put = (special: string, value: bigint) => `${set('t', value)}; PUT ${special},t`;

export const octaAt = (physical: bigint, value: bigint) => ` LOC ${hex(KERNEL + physical)}\n OCTA ${hex(value)}\n`;

export interface Rule {
  readonly title: string;
  /** Runs first, with rK = 0. */
  readonly kernel?: string;
  /** Runs then at `USER`, with rK = `mask`. */
  readonly user?: string;
  readonly mask?: bigint;
  /** Handlers, which by default end the run. `JMP Back` clears rQ and resumes. */
  readonly forced?: string;
  readonly dynamic?: string;
  readonly memory?: string;
  readonly options?: object;
  readonly expect: Readonly<Record<string, bigint | number>>;
  /** Why mmmix gives something else. */
  readonly differs?: string;
}

export function sourceOf({
  kernel = '',
  user,
  mask = -1n,
  forced = '',
  dynamic = '',
  memory = '',
}: Omit<Rule, 'title' | 'expect'>) {
  const note = ' GET WW,rWW; GET XX,rXX; GET YY,rYY; GET ZZ,rZZ; GET BB,rBB; GET Q,rQ; GET K,rK; SET last,$255';
  const entries = [0x000fn, 0x200fn, 0x400cn, 0x600an, 0n, 0xa00en, 0xc017n];
  return `${Object.entries(REGISTERS)
    .map(([name, number]) => `${name} IS $${number}`)
    .join('\n')}
${entries.map((entry, page) => octaAt(0x100000n + BigInt(8 * page), entry)).join('')}
${[PAGE.readOnly, PAGE.writeOnly, PAGE.data].map((page) => octaAt(page, MARK)).join('')}
${octaAt(0x112000n, 0x6000en)}
${octaAt(0x60000n + 8n * (56n + 13n), 200n << 56n)}
${memory}
 LOC ${hex(USER)}
${user ?? ''}
 TRAP 0,Halt,0
 LOC #8000000000040000
Main ${put('rV', V).replaceAll(/\bt\b/g, '$0')}
 SETH $0,#6000; ORL $0,8*(56+13); UNSAVE $0
 GETA t,Forced; PUT rT,t; GETA t,Dynamic; PUT rTT,t
${kernel}
${user === undefined ? ' JMP End' : `${put('rWW', USER)}; SETH t,#8000; PUT rXX,t; ${set('$255', mask)}; RESUME 1`}
Forced GET t,rXX; SLU t,t,32; BZ t,End
 INCL forced,1; ${note}
${forced}
 JMP End
Dynamic INCL dynamic,1; ${note}
${dynamic}
End SETH t,#8001; STCO 0,t,0; JMP @
Back PUT rQ,0; NEG $255,0,1; RESUME 1
`;
}

export function kernelOf(source: string) {
  const { program, diagnostics } = mmix.assemble(source, { system: true });
  if (!program) throw new Error(diagnostics.map(({ line, message }) => `${line}: ${message}`).join('\n'));
  return program;
}

/** A machine for the rig around this code. */
export function rig(rule: Omit<Rule, 'title' | 'expect'>, host = new MemoryHost()) {
  const machine = mmix.create(kernelOf(sourceOf(rule)), { host, ...rule.options });
  return { machine, host, read: (name: string) => machine.readRegister(`$${REGISTERS[name]}`) };
}
