// Reads the subroutines under way off the register stack. Each frame ends in the number of registers that its call
// pushed. The way back is in rJ or, once a subroutine has made calls of its own, in another register.
import type { Frame } from '../../../core/machine.ts';
import { STACK_SEGMENT } from '../cpu/layout.ts';
import { joinOcta } from '../cpu/octa.ts';
import { rJ } from '../cpu/specials.ts';
import type { State } from '../cpu/state.ts';
import { OPCODES, relativeDistance } from '../instructions.ts';

interface Call {
  readonly returnAddress: bigint;
  readonly entry?: bigint;
}

/** The call before `returnAddress`, if there is one that can have pushed `hole` registers. */
function callBefore({ memory, registers }: State, returnAddress: bigint, hole: number): Call | undefined {
  if (returnAddress < 4n || returnAddress >= 1n << 61n || returnAddress % 4n !== 0n) return undefined;
  const tetra = Number(memory.read(returnAddress - 4n, 4));
  const { shape } = OPCODES[tetra >>> 24];
  const x = (tetra >> 16) & 0xff;
  if ((shape !== 'pushj' && shape !== 'pushgo') || (x !== hole && x < registers.G)) return undefined;
  if (shape === 'pushgo') return { returnAddress };
  return { returnAddress, entry: returnAddress - 4n + BigInt(4 * relativeDistance(tetra)) };
}

/** Of several calls, the first of those whose subroutine starts nearest before `address`. */
function likeliest(calls: readonly Call[], address: bigint): Call | undefined {
  const distance = ({ entry }: Call): number =>
    entry === undefined ? 2 ** 62 : entry <= address ? Number(address - entry) : 2 ** 63;
  return calls.toSorted((a, b) => distance(a) - distance(b))[0];
}

export function callStack(state: State): Frame[] {
  const { memory, registers } = state;
  const { rS, rO } = registers;
  const entryAt = (address: bigint): bigint =>
    address >= rS ? registers.read(registers.oldest + Number(address - rS) / 4) : memory.read(address, 8);

  const bottom = state.calledAt ?? joinOcta(STACK_SEGMENT, 0);
  const frames: Frame[] = [];
  let address = state.pc;
  let count = registers.L;
  for (let offset = rO; offset !== bottom; ) {
    const hole = Number(entryAt(offset - 8n) & 0xffn);
    const among = (values: readonly bigint[]): Call | undefined =>
      likeliest(
        values.flatMap((value) => callBefore(state, value, hole) ?? []),
        address,
      );
    // A copy is more to be trusted than rJ itself, which the subroutine's own calls overwrite.
    const call =
      among(Array.from({ length: count }, (_, k) => entryAt(offset + BigInt(8 * k)))) ??
      among(frames.length === 0 ? [state.global(rJ)] : []) ??
      among(Array.from({ length: 256 - registers.G }, (_, k) => state.global(255 - k)));
    if (!call) break;
    frames.push({ address, ...call });
    address = call.returnAddress - 4n;
    count = hole;
    offset -= BigInt(8 * (hole + 1));
  }
  return [...frames, { address }];
}
