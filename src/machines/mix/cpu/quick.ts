// The interpreter's short cut at byte size 64: the commonest instructions, in one loop of 32-bit
// arithmetic that calls nothing. That makes it several times as fast as the full cycle, in front of which it stops for
// every other instruction and for anything out of the ordinary: overflow, a fault, a write to translated code.
import { MEMORY_SIZE } from '../model.ts';
import { MASKS, SHIFTS, WHOLE_WORD } from '../word.ts';
import { CELL_HALVES, COMPARISON_HALF, REGISTER_HALVES, rA, rJ, rX, type State } from './state.ts';

const A = REGISTER_HALVES + 2 * rA;
const X = REGISTER_HALVES + 2 * rX;
const J = REGISTER_HALVES + 2 * rJ;
const WORD_SIZE = 1 << 30;
const ADDRESS_SIZE = 1 << 12;
/** For JL to JLE, and for JrN to JrNP, three bits each: whether it jumps on less, on equal and on greater. */
const CONDITIONS = 0b011_101_110_100_010_001;

/** In ones' complement `w >> 31` is the sign, `w ^ (w >> 31)` the magnitude, and `w - (w >> 31)` the value. */
export function runQuickly(state: State, budget: number, span: number): void {
  const { halves, translated } = state;
  let location = state.location | 0;
  let count = 0;
  let time = 0;
  for (; count < budget && time < span && location < MEMORY_SIZE; count = (count + 1) | 0) {
    const instruction = halves[(2 * location + CELL_HALVES) | 0];
    const sign = instruction >> 31;
    const bytes = instruction ^ sign;
    const code = bytes & 63;
    const field = (bytes >> 6) & 63;
    const index = (bytes >> 12) & 63;
    let m = (((bytes >> 18) ^ sign) - sign) | 0;
    if (index !== 0) {
      if (index > 6) break;
      const word = halves[2 * index + REGISTER_HALVES];
      m = (m + word - (word >> 31)) | 0;
    }
    const register = code & 7;
    const slot = 2 * register + REGISTER_HALVES;
    const size = register === rA || register === rX ? WORD_SIZE : ADDRESS_SIZE;

    if (code >= 48 && code < 56) {
      // INCr, DECr, ENTr, ENNr
      if (field > 3 || m >= ADDRESS_SIZE || m <= -ADDRESS_SIZE) break;
      if (field >= 2) halves[slot] = (m + ((m + sign) >> 31)) ^ -(field & 1);
      else {
        const old = halves[slot];
        const raw = (field === 0 ? old + m : old - m) | 0;
        const sum = (raw + (raw >> 31) - (old >> 31)) | 0;
        if ((sum ^ (sum >> 31)) >= size) break;
        halves[slot] = sum;
      }
      time = (time + 1) | 0;
      location = (location + 1) | 0;
      continue;
    }

    if (m < 0 || m >= MEMORY_SIZE) break;
    if (code >= 39 && code < 48) {
      let jumps = 1;
      if (code > 39) {
        if (field > 5) break;
        const word = halves[slot];
        jumps = (CONDITIONS >> (3 * field + (word > 0 ? 2 : word < -1 ? 0 : 1))) & 1;
      } else if (field !== 0) {
        if (field < 4 || field > 9) break;
        jumps = (CONDITIONS >> (3 * (field - 4) + halves[COMPARISON_HALF])) & 1;
      }
      time = (time + 1) | 0;
      location = (location + 1) | 0;
      if (jumps !== 0) {
        halves[J] = location + (location >> 31);
        location = m;
      }
      continue;
    }

    const cell = (2 * m + CELL_HALVES) | 0;
    const contents = halves[cell];
    let mask = WORD_SIZE - 1;
    let shift = 0;
    // All ones if the field includes the sign.
    let signed = -1;
    if (field !== WHOLE_WORD) {
      if (field >> 3 > (field & 7) || (field & 7) > 5) break;
      mask = MASKS[field];
      shift = SHIFTS[field];
      signed = (field - 8) >> 31;
    }
    if (code >= 24 && code < 34) {
      // STr, STJ, STZ
      if (translated[cell >> 1] !== 0) break;
      const source = code === 33 ? 0 : halves[2 * (code - 24) + REGISTER_HALVES];
      const magnitude = ((contents ^ (contents >> 31)) & ~mask) | (((source ^ (source >> 31)) << shift) & mask);
      halves[cell] = magnitude ^ (((source & signed) | (contents & ~signed)) >> 31);
    } else {
      const magnitude = ((contents ^ (contents >> 31)) & mask) >> shift;
      const minus = (contents >> 31) & signed;
      if (code >= 8 && code < 24) {
        // LDr, LDrN
        if (magnitude >= size) break;
        halves[slot] = magnitude ^ minus ^ -(code >> 4);
      } else if (code >= 56) {
        // CMPr
        const word = halves[slot];
        const wordMinus = (word >> 31) & signed;
        const difference =
          (((((word ^ (word >> 31)) & mask) >> shift) ^ wordMinus) - wordMinus - ((magnitude ^ minus) - minus)) | 0;
        halves[COMPARISON_HALF] = (1 + (difference >> 31) - (-difference >> 31)) | 0;
      } else if (code === 1 || code === 2) {
        // ADD, SUB
        const old = halves[A];
        const flip = minus ^ (1 - code);
        const raw = (old + (magnitude ^ flip) - flip) | 0;
        const sum = (raw + (raw >> 31) - (old >> 31)) | 0;
        if ((sum ^ (sum >> 31)) >= WORD_SIZE) break;
        halves[A] = sum;
      } else if (code === 4 && (halves[A] + 1) >>> 1 === 0 && magnitude !== 0) {
        // DIV of a one-word dividend
        const dividend = halves[X] ^ (halves[X] >> 31);
        const quotient = (dividend / magnitude) | 0;
        halves[X] = (dividend - Math.imul(quotient, magnitude)) ^ halves[A];
        halves[A] = quotient ^ halves[A] ^ minus;
        time = (time + 10) | 0;
      } else if (code === 6 && field === 3 && m === 5) {
        // SRAX 5, which makes one
        halves[X] = halves[A] ^ (halves[A] >> 31) ^ (halves[X] >> 31);
        halves[A] >>= 31;
      } else break;
    }
    time = (time + 2) | 0;
    location = (location + 1) | 0;
  }
  state.location = location;
  state.instructions += count;
  state.time += time;
}
