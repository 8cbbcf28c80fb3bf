// An instruction as the translator sees it: how control passes through it, and whether it can be translated at all.
import { takesRoundingMode } from '../cpu/float.ts';
import { rA, rC, rG, rI, rK, rQ, rT, rTT, rU, rV } from '../cpu/specials.ts';
import { OPCODES, relativeDistance } from '../instructions.ts';

/** Translated code lies below this low tetra. Where the translator speaks of its addresses, it means the low tetras. */
export const CODE_LIMIT = 2 ** 30;

/** One instruction of a region. */
export interface Site {
  readonly address: number;
  readonly tetra: number;
  /**
   * `call` is PUSHJ; `return` is the POP of a subroutine that is copied into its caller; `computed` is GO, PUSHGO or
   * any other POP. The last four leave the region: `foreign` is for the interpreter, `volatile` too for as long as it
   * keeps being rewritten, `cold` has hardly run, and `beyond` did not fit.
   */
  kind: 'plain' | 'branch' | 'jump' | 'call' | 'return' | 'computed' | 'foreign' | 'volatile' | 'cold' | 'beyond';
  readonly habits: number;
  /** In a copy of a subroutine: the call that the copy is for. */
  readonly caller?: Site;
  /** Where control goes without leaving translated code or looking anything up. */
  next?: Site;
  target?: Site;
  /** Where it is expected to come back by way of an entry. */
  readonly resumptions: Site[];
  /** rL is at least this before the instruction. */
  least: number;
}

export const fieldX = (tetra: number): number => (tetra >> 16) & 0xff;
export const fieldY = (tetra: number): number => (tetra >> 8) & 0xff;
export const fieldZ = (tetra: number): number => tetra & 0xff;

export function isTranslated({ kind }: Site): boolean {
  return kind !== 'foreign' && kind !== 'volatile' && kind !== 'cold' && kind !== 'beyond';
}

const INTERPRETED = ['TRAP', 'TRIP', 'RESUME', 'SAVE', 'UNSAVE', 'LDVTS'];
/** The privileged registers that translated code can set. The others have effects on the clocks or on paging. */
const KERNEL_PUTS = [rC, rT, rTT, rK, rQ];

/** Whether the instruction is rare, or certain to be refused. */
function isForeign(tetra: number, inKernel: boolean): boolean {
  const { mnemonic, code } = OPCODES[tetra >>> 24];
  const [x, y, z] = [fieldX(tetra), fieldY(tetra), fieldZ(tetra)];
  if (mnemonic === 'GET') return y !== 0 || z >= 32 || z === rI || z === rU;
  if (mnemonic === 'PUT' && inKernel && KERNEL_PUTS.includes(x)) return y !== 0;
  if (mnemonic === 'PUT') return y !== 0 || x >= 32 || (x >= rC && x <= rV) || x === rG;
  if (mnemonic === 'SYNC') return (tetra & 0xffffff) > 3;
  return INTERPRETED.includes(mnemonic) || (code < 0x18 && takesRoundingMode(code) && y > 4);
}

/** The kind that an instruction has by itself. */
export function kindOf(address: number, tetra: number, inKernel: boolean): Site['kind'] {
  const { mnemonic, shape } = OPCODES[tetra >>> 24];
  if (isForeign(tetra, inKernel)) return 'foreign';
  if (shape === 'pop' || shape === 'pushgo' || mnemonic === 'GO') return 'computed';
  if (shape !== 'branch' && shape !== 'jump' && shape !== 'pushj') return 'plain';
  const target = targetOf(address, tetra);
  if (target < 0 || target >= CODE_LIMIT) return 'foreign';
  return mnemonic === 'GETA' ? 'plain' : shape === 'pushj' ? 'call' : shape;
}

export function isPush(tetra: number): boolean {
  const { shape } = OPCODES[tetra >>> 24];
  return shape === 'pushj' || shape === 'pushgo';
}

export function setsStatus(tetra: number): boolean {
  return OPCODES[tetra >>> 24].shape === 'put' && fieldX(tetra) === rA;
}

export function isPop(tetra: number): boolean {
  return OPCODES[tetra >>> 24].shape === 'pop';
}

/** The address that a branch, JMP or PUSHJ names. */
export function targetOf(address: number, tetra: number): number {
  return address + 4 * relativeDistance(tetra);
}
