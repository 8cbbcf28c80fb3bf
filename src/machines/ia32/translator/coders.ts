// The instructions that have code of their own and go on to the next.
import type { Op } from '../cpu/ops/op.ts';
import { ARITHMETIC } from './arithmetic-code.ts';
import { BITS } from './bit-code.ts';
import { MOVES } from './move-code.ts';
import type { Coder, Coders } from './operands.ts';
import { STRINGS } from './string-code.ts';
import { vectorCode } from './vector-code.ts';
import type { Writer } from './writer.ts';

export const CODERS: Coders = { ...MOVES, ...ARITHMETIC, ...BITS, ...STRINGS, mmx: vectorCode, sse: vectorCode };

export function coderOf({ decoded }: Op): Coder {
  const coder = decoded && CODERS[decoded.form.operation];
  if (!coder) throw new Error(`there is no code for ${decoded?.form.mnemonic}`);
  return coder;
}

export function writePlain(w: Writer, op: Op): void {
  w.begin(op);
  coderOf(op)(w, op);
  w.retire(op.clocks);
}
