// The registers and flags by name, as the tools read and write them. Values are unsigned.
import { InputError } from '../../core/errors.ts';
import type { BitField, RegisterInfo } from '../../core/machine.ts';
import { didYouMean } from '../../core/suggest.ts';
import type { Value } from '../../core/value.ts';
import { EIP_BIT, FLAG_BITS, generalBit, segmentBit } from './cpu/effects.ts';
import { AF, CF, DF, IF, IOPL, NT, OF, PF, SF, STATUS_FLAGS, TF, ZF } from './cpu/state/flags.ts';
import { Place } from './cpu/state/place.ts';
import type { State } from './cpu/state/state.ts';
import { SYSTEM_REGISTERS, setSelector } from './inspect/system-registers.ts';
import { GENERAL_REGISTERS, SEGMENT_REGISTERS } from './register-names.ts';

export interface Register extends RegisterInfo {
  readonly bits: number;
  /** Where it is in the sets of effects.ts. */
  readonly set: number;
  read(cpu: State): number;
  write(cpu: State, value: number): void;
}

/** Only the first four registers have bytes with names. */
function piecesOf(number: number): BitField[] {
  const piece = (name: string, shift: number, bits: number): BitField => ({ name: name.toUpperCase(), shift, bits });
  const bytes = GENERAL_REGISTERS[1];
  const word = piece(GENERAL_REGISTERS[2][number], 0, 16);
  return number < 4 ? [word, piece(bytes[number + 4], 8, 8), piece(bytes[number], 0, 8)] : [word];
}

function general(size: 1 | 2 | 4): Register[] {
  return GENERAL_REGISTERS[size].map((name, number) => {
    const place = Place.register(number, size);
    return {
      name: name.toUpperCase(),
      group: 'General',
      bits: 8 * size,
      ...(size === 4 && { pieces: piecesOf(number) }),
      set: generalBit(place.base),
      read: (cpu) => (cpu.readDirect(place) << place.spare) >>> place.spare,
      write: (cpu, value) => cpu.writeDirect(place, value),
    };
  });
}

function segment(name: string, number: number): Register {
  return {
    name: name.toUpperCase(),
    group: 'Segment',
    bits: 16,
    set: segmentBit(number),
    read: (cpu) => cpu.segments.selectors[number],
    write(cpu, value): void {
      if (cpu.segments.mode === 'protected') {
        setSelector(cpu, name.toUpperCase(), number, value);
        return;
      }
      const objection = cpu.segments.objection(number, value);
      if (objection) throw new InputError(objection);
      cpu.segments.set(number, value);
    },
  };
}

function flag([name, bit]: [string, number]): Register {
  return {
    name,
    group: 'Flags',
    bits: 1,
    set: bit,
    read: ({ flags }) => (flags.eflags() & bit ? 1 : 0),
    write: ({ flags }, value) => flags.setEflags(value * bit, bit),
  };
}

const instructionPointer = (name: string, bits: number): Register => ({
  name,
  group: 'Control',
  bits,
  set: EIP_BIT,
  read: (cpu) => (cpu.eip << (32 - bits)) >>> (32 - bits),
  write(cpu, value): void {
    cpu.eip = value | 0;
  },
});

const allFlags = (name: string, bits: number): Register => ({
  name,
  group: 'Control',
  bits,
  set: FLAG_BITS,
  read: ({ flags }) => flags.eflags(),
  write: ({ flags }, value) => flags.setEflags(value, STATUS_FLAGS | TF | IF | DF | IOPL | NT),
});

/** Those of a report. */
export const REGISTERS: readonly Register[] = [
  ...[0, 3, 1, 2, 6, 7, 5, 4].map((number) => general(4)[number]),
  instructionPointer('EIP', 32),
  allFlags('EFLAGS', 32),
  ...Object.entries({ CF, PF, AF, ZF, SF, TF, IF, DF, OF }).map(flag),
  ...[1, 3, 0, 4, 5, 2].map((number) => segment(SEGMENT_REGISTERS[number], number)),
];

const BY_NAME = new Map(
  [
    ...REGISTERS,
    ...SYSTEM_REGISTERS,
    ...general(2),
    ...general(1),
    instructionPointer('IP', 16),
    allFlags('FLAGS', 16),
  ].map((register) => [register.name, register]),
);

/** Whether the name is meant for a register of the x87, MMX or SSE. Those are in lanes/registers.ts. */
export const isFloatName = (name: string): boolean => /^((ST|X?MM)\d+(\.\w*)?|MXCSR|F[CST]W)$/i.test(name);

/** Also the parts of registers, such as AX and AH, and in either case. */
export function registerNamed(name: string): Register {
  const register = BY_NAME.get(name.toUpperCase());
  if (!register) throw new InputError(`${name} is not an IA-32 register${didYouMean(name, BY_NAME.keys())}`);
  return register;
}

/** The value as an unsigned number of `bits` bits. A negative one is taken in two's complement. */
export function fitted(value: Value, bits: number, place: string): number {
  const number = Number(value);
  const [lowest, end] = [bits === 1 ? 0 : -(2 ** (bits - 1)), 2 ** bits];
  if (!Number.isInteger(number) || number < lowest || number >= end) {
    throw new InputError(`${value} does not fit in ${place}, which holds ${lowest} to ${end - 1}`);
  }
  return (number + end) % end;
}
