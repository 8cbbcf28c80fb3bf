// An MMIX instruction as MMIXAL text that assembles to the same tetra.
import type { Instruction, Part } from '../../core/machine.ts';
import { OPCODES, relativeDistance, SPECIAL_REGISTERS, TRAP_CALLS } from './instructions.ts';

const ROUNDING_MODES = ['ROUND_CURRENT', 'ROUND_OFF', 'ROUND_UP', 'ROUND_DOWN', 'ROUND_NEAR'];
const HANDLES = ['StdIn', 'StdOut', 'StdErr'];

export const hex = (value: number | bigint): string => `#${value.toString(16)}`;

/** Where an instruction with a relative address points; nothing for other instructions. */
export function relativeTarget(tetra: number, address: bigint): bigint | undefined {
  const { shape } = OPCODES[tetra >>> 24];
  if (shape !== 'branch' && shape !== 'pushj' && shape !== 'jump') return undefined;
  return BigInt.asUintN(64, (address & ~3n) + BigInt(4 * relativeDistance(tetra)));
}

/** The operands of the instruction `tetra` at `address`. `nameOf` may give a label for a target. */
export function operandText(tetra: number, address: bigint, nameOf?: (target: bigint) => string | undefined): string {
  const { shape, immediate, mnemonic } = OPCODES[tetra >>> 24];
  const [x, y, z, yz] = [(tetra >> 16) & 0xff, (tetra >> 8) & 0xff, tetra & 0xff, tetra & 0xffff];
  const last = immediate ? String(z) : `$${z}`;
  const special = (number: number): string => SPECIAL_REGISTERS.at(number)?.name ?? String(number);
  const to = relativeTarget(tetra, address) ?? 0n;
  switch (shape) {
    case 'integer':
    case 'float':
    case 'memory':
    case 'pushgo':
      return `$${x},$${y},${last}`;
    case 'hint':
      return `${x},$${y},${last}`;
    case 'round':
    case 'convert':
      return y === 0 ? `$${x},${last}` : `$${x},${ROUNDING_MODES[y] ?? y},${last}`;
    case 'negate':
      return `$${x},${y},${last}`;
    case 'wyde':
      return `$${x},${yz < 10 ? yz : hex(yz)}`;
    case 'branch':
    case 'pushj':
      return `$${x},${nameOf?.(to) ?? hex(to)}`;
    case 'jump':
      return nameOf?.(to) ?? hex(to);
    case 'get':
      return `$${x},${special(yz)}`;
    case 'put':
      return `${special(x)},${immediate ? yz : `$${yz}`}`;
    case 'pop':
      return `${x},${yz}`;
    case 'save':
      return `$${x},${yz}`;
    case 'unsave':
      return `${x},$${yz}`;
    case 'code':
      return String(tetra & 0xffffff);
    case 'free':
      if (mnemonic !== 'TRAP' || x !== 0 || y >= TRAP_CALLS.length) return `${x},${y},${z}`;
      return `0,${TRAP_CALLS[y]},${y === 0 ? z : (HANDLES[z] ?? z)}`;
  }
}

/** Whether MMIXAL has a way to write the tetra as an instruction, without a warning. */
export function isWritable(tetra: number): boolean {
  const { shape } = OPCODES[tetra >>> 24];
  const [x, y, z] = [(tetra >> 16) & 0xff, (tetra >> 8) & 0xff, tetra & 0xff];
  if (shape === 'round' || shape === 'convert') return y < ROUNDING_MODES.length;
  if (shape === 'get' || shape === 'put') return y === 0 && (shape === 'get' ? z : x) < SPECIAL_REGISTERS.length;
  return shape !== 'unsave' || y === 0;
}

/** The instruction `tetra` at `address`, such as `ADD $1,$2,3`; a TETRA directive if it cannot be written as one. */
export function instructionText(
  tetra: number,
  address: bigint,
  nameOf?: (target: bigint) => string | undefined,
): string {
  if (!isWritable(tetra)) return `TETRA ${hex(tetra >>> 0)}`;
  return `${OPCODES[tetra >>> 24].mnemonic} ${operandText(tetra, address, nameOf)}`;
}

function flowOf(tetra: number): Instruction['flow'] {
  const { shape, mnemonic } = OPCODES[tetra >>> 24];
  if (tetra === 0) return 'halt';
  if (shape === 'pushj' || shape === 'pushgo') return 'call';
  if (shape === 'pop' || mnemonic === 'RESUME') return 'return';
  if (shape === 'jump' || mnemonic === 'GO') return 'jump';
  return shape === 'branch' && mnemonic !== 'GETA' ? 'branch' : 'next';
}

/** The instruction as the tools see it. */
export function decodeInstruction(address: bigint, tetra: number): Instruction {
  const { mnemonic } = OPCODES[tetra >>> 24];
  const digits = (tetra >>> 0).toString(16).padStart(8, '0');
  const encoding = ['OP', 'X', 'Y', 'Z'].map((name, i): Part => ({ name, text: digits.slice(2 * i, 2 * i + 2) }));
  const flow = flowOf(tetra);
  return {
    address,
    size: 4,
    mnemonic: isWritable(tetra) ? mnemonic : undefined,
    text: instructionText(tetra, address),
    encoding,
    flow,
    target: flow === 'next' ? undefined : relativeTarget(tetra, address),
  };
}
