// The little grammar that sentences need: verbs, opposites, lists and quotations.
import { decodeBytes } from '../../core/source.ts';

/** The verbs that begin the clauses of the machines' meanings. */
const VERBS =
  `add ask begin blank branch call change clear compare complement control convert copy count describe divide do
  drop edit empty end exchange execute extend fill find flip follow forget give go halt halve hint insert interleave interrupt invert join
  jump keep leave let limit load look lower make mark move multiply negate note pack pick pop print punch push put raise read replace
  report reset restore return reverse rewind rotate round run save scan send set shift shuffle skip split start step stop store
  subtract swap take test translate trap turn unpack wait write`.split(/\s+/);
const VERB = new RegExp(`(?<=^|[,;:] |\\b(?:and|then|or) )(?:${VERBS.join('|')})\\b(?!-)`, 'g');

/** "copy A, and clear it" becomes "copies A, and clears it". */
export function thirdPerson(order: string): string {
  return order
    .replace(/(?<=^|then )(AND|X?OR) /, '$1s ')
    .replace(VERB, (verb) => `${verb.replace(/(?<![aeiou])y$/, 'ie').replace(/(?<=o|s|sh|ch)$/, 'e')}s`);
}

export const RELATIONS = {
  '=': { opposite: '≠', words: 'equals', toZero: 'is zero', gave: 'equal' },
  '≠': { opposite: '=', words: 'differs from', toZero: 'is not zero', gave: 'not equal' },
  '<': { opposite: '≥', words: 'is less than', toZero: 'is negative', gave: 'less' },
  '≥': { opposite: '<', words: 'is at least', toZero: 'is not negative', gave: 'greater or equal' },
  '>': { opposite: '≤', words: 'is greater than', toZero: 'is positive', gave: 'greater' },
  '≤': { opposite: '>', words: 'is at most', toZero: 'is not positive', gave: 'less or equal' },
} as const;

export type Relation = keyof typeof RELATIONS;

/** The states of a flag or a device, in pairs. */
const STATES = ['0', '1', 'clear', 'set', 'off', 'on', 'busy', 'ready', 'even', 'odd'];

/** Nothing if the words give no hold. */
export function negated(condition: string): string | undefined {
  const [, subject, verb, not, rest] = /^(.*?) (is|are|was|were|has)( not)? (.*)$/.exec(condition) ?? [];
  if (!verb || /\b(and|or)\b|[,:]/.test(rest)) return undefined;
  const state = STATES.indexOf(rest);
  if (state >= 0 && !not) return `${subject} ${verb} ${STATES[state ^ 1]}`;
  if (verb === 'has' && /^(the|an?) /.test(rest)) return `${subject} does not have ${rest}`;
  return `${subject} ${verb}${not ? '' : ' not'} ${rest}`;
}

/** Puts a remark in brackets at the end of what is done, and before what comes of it. */
export function remarked(clause: string, remark: string): string {
  const outcome = /: [^:"']*$/.exec(clause)?.[0] ?? '';
  const head = clause.slice(0, clause.length - outcome.length);
  const hasBrackets = / \([^()]*\)$/.test(head);
  return (hasBrackets ? `${head.slice(0, -1)}; ${remark})` : `${head} (${remark})`) + outcome;
}

export function listed(items: readonly string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}

const LONGEST_QUOTATION = 60;
const CONTROLS: Readonly<Record<string, string>> = {
  '\n': 'a new line',
  '\r\n': 'a new line',
  '\r': 'a carriage return',
  '\f': 'a new page',
  ' ': 'a blank',
};

/** Text that a program prints or reads, on one line. */
export function quoted(bytes: Uint8Array): string {
  const { text } = decodeBytes(bytes.subarray(0, 16 * LONGEST_QUOTATION));
  if (Object.hasOwn(CONTROLS, text)) return CONTROLS[text];
  const line = text.replace(/ *\r?\n$/, '');
  const isLine = line !== text && !line.includes('\n');
  const whole = isLine ? line : text;
  const shown = JSON.stringify(whole.slice(0, LONGEST_QUOTATION)) + (whole.length > LONGEST_QUOTATION ? '…' : '');
  return !isLine ? shown : line ? `the line ${shown}` : 'an empty line';
}
