// What pictures need to know of the IA-32: how operands are addressed, and where the stack and its return addresses are.
import type { Machine } from '../../core/machine.ts';
import type { AddressForm, MemoryStack } from '../../core/panels.ts';
import type { State } from './cpu/state/state.ts';
import { decode, MAX_INSTRUCTION_BYTES } from './decoder.ts';
import { GENERAL_REGISTERS, SEGMENT_REGISTERS } from './register-names.ts';

const [CS, SS, DS] = (['cs', 'ss', 'ds'] as const).map((name) => SEGMENT_REGISTERS.indexOf(name));
const [ESP, EBP, ESI, EDI] = [4, 5, 6, 7];
/** The registers that the string instructions step through memory. */
const STRING_POINTERS: Readonly<Record<string, readonly number[]>> = {
  movs: [ESI, EDI],
  cmps: [ESI, EDI],
  lods: [ESI],
  stos: [EDI],
  scas: [EDI],
};
/** A displacement of 16 bits is an offset in the segment, unless it is this little below zero. */
const LEAST_SHORT_DISPLACEMENT = -256;

export const pointerBase = ({ segments }: State): bigint => BigInt(segments.baseOf(DS) >>> 0);

export function addressForms(cpu: State, address: number, bits: 16 | 32): AddressForm[] {
  const decoded = decode(cpu.memory.peekBytes(address, MAX_INSTRUCTION_BYTES), 0, bits);
  if (decoded.kind !== 'instruction') return [];
  const { form, operands, addressSize } = decoded;
  const named = (number: number): string | undefined => GENERAL_REGISTERS[addressSize][number]?.toUpperCase();
  const stepped = STRING_POINTERS[form.operation];
  if (stepped) return stepped.map((number) => ({ displacement: 0n, base: named(number) }));
  return operands.flatMap((operand) => {
    if (operand.kind !== 'memory' || operand.size === 0 || operand.base === ESP) return [];
    const { base, index, scale, size } = operand;
    const wraps = addressSize === 2 && operand.displacement < LEAST_SHORT_DISPLACEMENT;
    const displacement = BigInt(operand.displacement + (wraps ? 0x10000 : 0));
    if (index >= 0) return { displacement, size, base: named(base), index: named(index), scale };
    return base >= 0 ? { displacement, size, index: named(base) } : [];
  });
}

export function memoryStack(machine: Machine, cpu: State, wordSize: number, most: number): MemoryStack {
  const { segments, registers, stackMask, stackTop } = cpu;
  const names = GENERAL_REGISTERS[stackMask === 0xffff ? 2 : 4];
  const pointer = (number: number): MemoryStack['top'] => ({
    name: names[number].toUpperCase(),
    address: BigInt((segments.baseOf(SS) + (registers[number] & stackMask)) >>> 0),
  });
  const links = cpu.calls.list(stackTop, most).map(({ slot, returnAddress }) => {
    // The word is an offset in the caller's code segment, which a far call has left. In real mode that may be any paragraph.
    const start = (returnAddress - Number(machine.readCell(slot, wordSize))) >>> 0;
    const isIntact = start === segments.baseOf(CS) >>> 0 || (wordSize === 2 && start % 16 === 0);
    return { address: BigInt(slot), holds: isIntact ? 'return' : 'overwritten' } as const;
  });
  return { wordSize, top: pointer(ESP), frame: pointer(EBP), links };
}
