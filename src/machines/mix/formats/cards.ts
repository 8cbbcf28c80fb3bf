// The cards that follow the loader in a deck, in the format of TAOCP exercise 1.3.1-26. The loader passes over columns
// 1 to 5 of a card of words and all after column 10 of the transfer card; we put a serial number and a check there.

import { crc32, Damage } from '../../../core/sealed-json.ts';
import { codeOf, KNUTH_CHARACTERS } from '../characters.ts';
import type { Run } from './runs.ts';

export const CARD_COLUMNS = 80;
export const WORDS_ON_A_CARD = 7;
export const TRANSFER = 'TRANS0';

const STAMP_COLUMNS = 5;
const HEAD_COLUMNS = 10;
const DIGITS = 10;
/** The code of an overpunched 0, and of a plain one. */
const OVERPUNCHED_0 = 10;
const PLAIN_0 = 30;
const LETTERS = 26;
const SERIALS = 1000;

/** Three digits of the card's number in the deck, and two letters that depend on what it says. */
export function stamp(number: number, content: string): string {
  const codes = [...content.trimEnd()].map(codeOf);
  const check = Number.parseInt(crc32(codes.join()), 16);
  const letters = String.fromCharCode(65 + (check % LETTERS), 65 + (Math.floor(check / LETTERS) % LETTERS));
  return String(number % SERIALS).padStart(3, '0') + letters;
}

/** @throws Damage when `found` is a stamp, but not this card's. */
export function checkStamp(found: string, number: number, content: string): void {
  const expected = stamp(number, content);
  if (!/^\d{3}[A-Z]{2}$/i.test(found) || found.toUpperCase() === expected) return;
  if (found.slice(0, 3) !== expected.slice(0, 3)) {
    throw new Damage(
      `it was punched as card ${Number(found.slice(0, 3))}, so a card is missing, added or out of order`,
    );
  }
  throw new Damage(`it does not match its check ${found}, which a card that is changed by hand must lose`);
}

function digitsOf(value: number): string {
  const digits = String(Math.abs(value)).padStart(DIGITS, '0');
  const negative = value < 0 || Object.is(value, -0);
  return negative ? digits.slice(0, -1) + KNUTH_CHARACTERS[OVERPUNCHED_0 + Number(digits.at(-1))] : digits;
}

export function wordCard(number: number, { address, values }: Run): string {
  const content = values.length + String(address).padStart(4, '0') + values.map(digitsOf).join('');
  return stamp(number, content) + content;
}

/** The number in `length` columns from `start` on, where a blank is a zero as it is to NUM. */
function numberAt(card: string, start: number, length: number, signed: boolean): number {
  let value = 0;
  let negative = false;
  for (let column = start; column < start + length; column++) {
    const code = codeOf(card[column] ?? ' ') ?? 0;
    const isLast = column === start + length - 1;
    const isDigit = code >= PLAIN_0 && code < PLAIN_0 + DIGITS;
    // Some tools overpunch with the codes 0 to 9, and the loader takes any code below 30 as a minus.
    if (!isDigit && !(isLast ? signed && code < PLAIN_0 && column < card.length : code === 0)) {
      throw new Damage(
        `column ${column + 1} ${column < card.length ? `has "${card[column]}"` : 'is blank'} where a digit should be`,
      );
    }
    value = value * DIGITS + (code % DIGITS);
    negative = !isDigit;
  }
  return negative ? -value : value;
}

/**
 * A card of words, or with no values the transfer card.
 * @throws Damage
 */
export function readCard(card: string): Run {
  const count = numberAt(card, STAMP_COLUMNS, 1, false);
  if (count > WORDS_ON_A_CARD) throw new Damage(`column 6 says ${count} words, but a card holds ${WORDS_ON_A_CARD}`);
  const values = Array.from({ length: count }, (_, i) => numberAt(card, HEAD_COLUMNS + i * DIGITS, DIGITS, true));
  return { address: numberAt(card, STAMP_COLUMNS + 1, 4, true), values };
}
