// The symbols that every MMIXAL program starts with. Their order shapes the symbol table of an object file.
import { SPECIAL_REGISTERS, TRAP_CALLS } from '../instructions.ts';

type Definition = readonly [name: string, value: bigint];

const numbered = (names: readonly string[]): Definition[] => names.map((name, index) => [name, BigInt(index)]);

/** The arithmetic exceptions, from the leftmost event bit of rA. */
const EXCEPTIONS = [...'DVWIOUZX'];

export const DATA_SEGMENT = 0x2000_0000_0000_0000n;

export const PREDEFINED: readonly Definition[] = [
  ...numbered(SPECIAL_REGISTERS.map(({ name }) => name)),
  ...numbered(['ROUND_CURRENT', 'ROUND_OFF', 'ROUND_UP', 'ROUND_DOWN', 'ROUND_NEAR']),
  ['Inf', 0x7ff0_0000_0000_0000n],
  ['Data_Segment', DATA_SEGMENT],
  ['Pool_Segment', 2n * DATA_SEGMENT],
  ['Stack_Segment', 3n * DATA_SEGMENT],
  ...EXCEPTIONS.map((letter, index): Definition => [`${letter}_BIT`, BigInt(0x80 >> index)]),
  ...EXCEPTIONS.map((letter, index): Definition => [`${letter}_Handler`, BigInt(0x10 * (index + 1))]),
  ...numbered(['StdIn', 'StdOut', 'StdErr']),
  ...numbered(['TextRead', 'TextWrite', 'BinaryRead', 'BinaryWrite', 'BinaryReadWrite']),
  ...numbered(TRAP_CALLS),
];
