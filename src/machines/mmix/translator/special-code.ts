// Translates GET and PUT. The interpreters are their specification, and get a PUT that would lead to a trap.
import type { Operand } from '../../../wasm/code.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { UNSEEN } from '../cpu/layout.ts';
import { rA, rG, rK, rL, rO, rQ, rS, STATUS_LIMIT } from '../cpu/specials.ts';
import type { BlockWriter } from './block-writer.ts';
import { FIRST_OLDEST, OLDEST } from './exchange.ts';
import { leastAfter } from './locals.ts';
import { fieldX, fieldZ } from './site.ts';
import { globalPlace } from './unit.ts';

/** The bit p of rK, with which every instruction of a kernel traps. */
const FORBIDS_KERNEL = 1n << 32n;

export function writeGet(writer: BlockWriter): void {
  const { base, L, assumptions } = writer.unit;
  const k = fieldZ(writer.site.tetra);
  if (k === rQ) writer.emit(i64.store(UNSEEN, 0));
  if (k === rL) writer.set(i64.extend_i32_u(L));
  else if (k === rG) writer.set(assumptions.G);
  else if (k === rO || k === rS) {
    const distance = i32.sub(k === rO ? base : i32.load(OLDEST), i32.load(FIRST_OLDEST));
    writer.set(i64.add(i64.load(globalPlace(rS)), i64.extend_i32_s(distance)));
  } else writer.set(i64.load(globalPlace(k)));
}

function putRequests(writer: BlockWriter, z: Operand<'i64'>): void {
  const fresh = i64.and(z, i64.xor(i64.load(globalPlace(rQ)), -1));
  const requests = writer.keep('result', i64.or(z, i64.load(UNSEEN)));
  writer.bailIf(i64.ne(i64.and(requests, i64.load(globalPlace(rK))), 0));
  writer.emit(i64.store(UNSEEN, i64.or(i64.load(UNSEEN), fresh)), i64.store(globalPlace(rQ), requests));
}

export function writePut(writer: BlockWriter): void {
  const { z, site } = writer;
  const k = fieldX(site.tetra);
  if (k === rA) writer.bailIf(i64.ge_u(z, STATUS_LIMIT));
  if (k === rK) writer.bailIf(i64.ne(i64.and(z, i64.or(i64.load(globalPlace(rQ)), FORBIDS_KERNEL)), 0));
  if (k === rQ) putRequests(writer, z);
  else if (k === rL) lowerLocals(writer, z);
  else writer.emit(i64.store(globalPlace(k), z));
}

function lowerLocals(writer: BlockWriter, z: Operand<'i64'>): void {
  const { unit, site } = writer;
  writer.flush();
  writer.emit(unit.L.set(i32.select(i64.lt_u(z, i64.extend_i32_u(unit.L)), i32.wrap_i64(z), unit.L)));
  writer.renameLocals();
  writer.least = leastAfter(site.tetra, writer.least, unit.assumptions.G);
}
