// The registers of the x87, MMX and SSE by name, as the tools read, write and watch them. A value is the register's
// bits, and `XMM0.FLOAT2` names one lane.
import { InputError } from '../../../core/errors.ts';
import type { BitField, RegisterInfo, Step } from '../../../core/machine.ts';
import { once } from '../../../core/once.ts';
import type { RegisterNotation } from '../../../core/radix.ts';
import type { Value } from '../../../core/value.ts';
import {
  FIRST_MM,
  FIRST_XMM,
  FloatRegisters,
  HEAD,
  LANE_TYPES,
  SLOT_BYTES,
  USES,
} from '../cpu/state/float-registers.ts';
import type { Decoded } from '../decoder.ts';
import { EMPTY, LANE_BYTES, laneNotation, packedNotation, stackNotation } from './notations.ts';

export interface FloatRegister extends RegisterInfo {
  readonly bits: number;
  /** The bits of `USES` under which it is listed. */
  readonly uses: number;
  read(floats: FloatRegisters): Value;
  /** The value is unsigned, and fits. */
  write(floats: FloatRegisters, value: bigint): void;
  notation?(floats: FloatRegisters): RegisterNotation;
}

const NUMBERS = [0, 1, 2, 3, 4, 5, 6, 7];
const STACK_BYTES = 10;

const onStack = (i: number): FloatRegister => ({
  name: `ST${i}`,
  group: 'x87',
  bits: 8 * STACK_BYTES,
  uses: USES.x87,
  read: (floats) => (floats.isEmpty(i) ? EMPTY : floats.bitsAt(floats.slotOf(i), STACK_BYTES)),
  write(floats, value): void {
    if (value !== EMPTY) floats.setBits(floats.slotOf(i), STACK_BYTES, value);
    floats.mark(i, value !== EMPTY);
  },
  notation: stackNotation,
});

/** The whole register, and then each lane of each type. */
function packed(bank: 'mm' | 'xmm', n: number): FloatRegister[] {
  const [slot, bytes] = bank === 'mm' ? [FIRST_MM + n * SLOT_BYTES, 8] : [FIRST_XMM + n * SLOT_BYTES, SLOT_BYTES];
  const part = (suffix: string, offset: number, size: number, notation: FloatRegister['notation']): FloatRegister => ({
    name: `${bank}${n}${suffix}`.toUpperCase(),
    group: bank === 'mm' ? 'MMX' : 'SSE',
    bits: 8 * size,
    uses: USES[bank],
    read: (floats) => floats.bitsAt(slot + offset, size),
    write(floats, value): void {
      floats.setBits(slot + offset, size, value);
      if (bank === 'mm') floats.u16[(slot + HEAD) >> 1] = 0xffff;
    },
    notation,
  });
  return [
    part('', 0, bytes, (floats) => packedNotation(bytes, floats.laneTypeOf(slot))),
    ...LANE_TYPES.flatMap((type) =>
      Array.from({ length: bytes / LANE_BYTES[type] }, (_, i) =>
        part(`.${type}${i}`, i * LANE_BYTES[type], LANE_BYTES[type], () => laneNotation(type)),
      ),
    ),
  ];
}

/** From the names of the fields, the rightmost first. A name may end in a colon and a width; `-` is not shown. */
function fieldsOf(names: string): BitField[] {
  let shift = 0;
  const fields = names.split(' ').map((field) => {
    const [name, bits = 1] = field.split(':');
    shift += Number(bits);
    return { name, shift: shift - Number(bits), bits: Number(bits) };
  });
  return fields.filter(({ name }) => name !== '-').reverse();
}

function word(name: string, key: 'control' | 'status' | 'tags' | 'mxcsr', fields?: string): FloatRegister {
  return {
    name,
    group: key === 'mxcsr' ? 'SSE' : 'x87',
    bits: 16,
    radix: 16,
    uses: key === 'mxcsr' ? USES.xmm : USES.x87,
    // The tags only repeat what the stack shows.
    ...(fields ? { fields: fieldsOf(fields) } : { redundant: true }),
    read: (floats) => floats[key],
    write(floats, value): void {
      if (key === 'control') floats.loadControl(Number(value));
      else floats[key] = Number(value);
    },
  };
}

const everyRegister = once((): readonly FloatRegister[] => [
  ...NUMBERS.map(onStack),
  word('FCW', 'control', 'IM DM ZM OM UM PM -:2 PC:2 RC:2'),
  word('FSW', 'status', 'IE DE ZE OE UE PE SF ES C0 C1 C2 TOP:3 C3'),
  word('FTW', 'tags'),
  ...NUMBERS.flatMap((n) => packed('mm', n)),
  ...NUMBERS.flatMap((n) => packed('xmm', n)),
  word('MXCSR', 'mxcsr', 'IE DE ZE OE UE PE DAZ IM DM ZM OM UM PM RC:2 FZ'),
]);
const wholeRegisters = once(() => everyRegister().filter(({ name }) => !name.includes('.')));
const untouched = once(() => new FloatRegisters());
const byName = once(() => new Map(everyRegister().map((register) => [register.name, register])));

/** @throws InputError if there is no such register or lane. */
export function floatRegisterNamed(name: string): FloatRegister {
  const register = byName().get(name.toUpperCase());
  if (register) return register;
  const lanes = `XMM0.FLOAT2, with one of ${LANE_TYPES.join(', ').toUpperCase()}`;
  throw new InputError(`${name} is not an IA-32 register: their numbers end at 7, and a lane is named like ${lanes}`);
}

/** Those of the kinds that the program has used. Of the x87's stack, those that hold something. */
export function floatRegistersInUse(floats: FloatRegisters): RegisterInfo[] {
  return wholeRegisters()
    .filter(({ uses, read }) => floats.used & uses && (uses !== USES.x87 || read(floats) !== EMPTY))
    .map(({ name, group, bits, radix, fields, redundant, read }) => ({
      name,
      group,
      bits,
      radix,
      fields,
      redundant,
      unlisted: read(untouched()),
    }));
}

/** A negative value is taken in two's complement. @throws InputError if it does not fit. */
export function writeFloatRegister(floats: FloatRegisters, register: FloatRegister, value: Value): void {
  const { name, bits, uses } = register;
  const given = typeof value === 'bigint' || Number.isInteger(value) ? BigInt(value) : undefined;
  const empties = given === EMPTY && bits === 8 * STACK_BYTES;
  if (
    given === undefined ||
    (given !== BigInt.asUintN(bits, given) && given !== BigInt.asIntN(bits, given) && !empties)
  )
    throw new InputError(`${value} does not fit in the ${bits} bits of ${name}`);
  register.write(floats, empties ? EMPTY : BigInt.asUintN(bits, given));
  floats.use(uses);
}

/**
 * Call it just before an instruction. After it, the result tells which registers have changed, and which one is the
 * destination. Of the lanes, it considers those that are `watched`.
 */
export function floatWrites(
  floats: FloatRegisters,
  decoded: Decoded | undefined,
  watched: readonly FloatRegister[],
): () => Step['registers'] {
  const [first] = decoded?.operands ?? [];
  const isWritten = first?.kind === 'unit' && first.bank !== 'st' && !/comi|maskmov/.test(decoded?.form.mnemonic ?? '');
  const destination = isWritten ? `${first.bank}${first.number}`.toUpperCase() : undefined;
  const registers = [...new Set([...wholeRegisters(), ...watched])];
  const values = registers.map(({ read }) => read(floats));
  return () =>
    registers.flatMap((register, i) => {
      const { name, uses, read } = register;
      const isShown = (floats.used & uses) !== 0 || watched.includes(register);
      return isShown && (name === destination || read(floats) !== values[i]) ? { name, before: values[i] } : [];
    });
}
