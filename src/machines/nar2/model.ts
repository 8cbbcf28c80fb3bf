// What sets NAR 2 and NAR 1 apart: the size of a word and of memory, and how an instruction is packed.
// To the rest of this folder, NAR 1 is a small NAR 2 whose index and flag fields are always zero.
import { DIRECTIVES, type Directive, OPERATIONS, type Operation } from './instructions.ts';

export type ModelName = 'nar2' | 'nar1';

export interface Fields {
  readonly code: number;
  readonly index: number;
  readonly flags: number;
  readonly parameter: number;
}

export interface Model {
  readonly name: ModelName;
  readonly title: string;
  readonly wordBits: number;
  /** A power of 2: addresses wrap around. */
  readonly memorySize: number;
  /** 0 on NAR 1, which has no addressing flags either. */
  readonly indexRegisters: number;
  readonly directives: readonly Directive[];
  /** By code. */
  readonly operations: readonly (Operation | undefined)[];
  pack(fields: Fields): number;
  unpack(word: number): Fields;
}

function byCode(codeOf: (operation: Operation) => number | undefined): (Operation | undefined)[] {
  return Array.from({ length: 256 }, (_, code) => OPERATIONS.find((operation) => codeOf(operation) === code));
}

const ALL_DIRECTIVES = Object.keys(DIRECTIVES) as Directive[];

export const MODELS: Readonly<Record<ModelName, Model>> = {
  nar2: {
    name: 'nar2',
    title: 'NAR 2',
    wordBits: 32,
    memorySize: 65536,
    indexRegisters: 16,
    directives: ALL_DIRECTIVES,
    operations: byCode(({ code }) => code),
    pack: ({ code, index, flags, parameter }) => (code << 24) | (index << 20) | (flags << 16) | (parameter & 0xffff),
    unpack: (word) => ({
      code: word >>> 24,
      index: (word >> 20) & 15,
      flags: (word >> 16) & 15,
      parameter: signed(word, 16),
    }),
  },
  nar1: {
    name: 'nar1',
    title: 'NAR 1',
    wordBits: 8,
    memorySize: 32,
    indexRegisters: 0,
    directives: ALL_DIRECTIVES.filter((name) => name !== 'FLOAT' && name !== 'ADDR'),
    operations: byCode(({ nar1Code }) => nar1Code),
    pack: ({ code, parameter }) => signed((code << 5) | parameter, 8),
    unpack: (word) => ({ code: (word >> 5) & 7, index: 0, flags: 0, parameter: word & 31 }),
  },
};

/** The low `bits` bits of an integer, read in two's complement. */
export function signed(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits);
}

/** Whether a word can hold the value, read as signed or as unsigned. */
export function fitsWord({ wordBits }: Model, value: number): boolean {
  return Number.isInteger(value) && value >= -(2 ** (wordBits - 1)) && value < 2 ** wordBits;
}

const FLOAT = new Float32Array(1);
const FLOAT_BITS = new Int32Array(FLOAT.buffer);
const QUIET_NAN = 0x7fc00000;

/** A word read as IEEE 754 binary32. */
export function floatOf(word: number): number {
  FLOAT_BITS[0] = word;
  return FLOAT[0];
}

/** The word nearest to a number. There is one NaN, so that results do not depend on the host. */
export function wordOfFloat(value: number): number {
  FLOAT[0] = value;
  return Number.isNaN(value) ? QUIET_NAN : FLOAT_BITS[0];
}
