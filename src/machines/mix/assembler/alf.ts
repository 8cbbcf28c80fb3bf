// The operand of ALF. Quoted text is plain; for the rest the question is how many leading blanks belong to the text.
// Knuth's rule comes first, bent only where the file shows that its author meant something else.
import { codeOf } from '../characters.ts';
import type { Word, WordFormat } from '../word.ts';
import { visibleColumn, wordAt } from './fields.ts';
import { brief, type Line, type Piece, type Range } from './line.ts';
import type { Reporter } from './reporter.ts';

/** `knuth`: the book's rule and no other. `layout`: that, or the file's own alignment. `mdk`: skip every blank. */
export type AlfRule = 'knuth' | 'layout' | 'mdk';

export interface AlfLayout {
  readonly rule: AlfRule;
  /** The columns from operation to operand, in a file that aligns them. */
  readonly distance?: number;
}

export interface AlfContext extends AlfLayout {
  readonly words: WordFormat;
  readonly reporter: Reporter;
}

const LENGTH = 5;
/** On a card, from the operation in column 12 to the text in column 17. */
const CARD_DISTANCE = 5;
const VISIBLE_BLANKS = '_␣';

/** Where unquoted text starts, given the first word after ALF. */
function textStart(text: string, operation: Piece, word: Piece, { rule, distance }: AlfLayout): number {
  if (rule === 'mdk') return word.start;
  const byKnuth = Math.min(word.start, operation.end + 2);
  if (rule === 'knuth') return byKnuth;
  const gap = text.slice(operation.end, word.start);
  const indent = visibleColumn(text, word.start) - visibleColumn(text, operation.start) - (distance ?? CARD_DISTANCE);
  let start = byKnuth;
  if (gap.includes('\t')) {
    const blanks = gap.length - gap.lastIndexOf('\t') - 1;
    const isRemark = distance !== undefined && indent >= LENGTH && word.text.length > LENGTH;
    start = isRemark ? text.length : word.start - (distance ? Math.max(0, Math.min(blanks, indent)) : blanks);
  } else if (distance !== undefined && distance > CARD_DISTANCE && indent >= 0) start = word.start - indent;
  const cutsWord = word.start < start + LENGTH && word.end > start + LENGTH;
  return cutsWord && word.text.length <= LENGTH ? word.start : start;
}

function unquotedRange(text: string, operation: Piece, word: Piece, layout: AlfLayout): Range {
  const start = textStart(text, operation, word, layout);
  const tab = text.slice(start, start + LENGTH).indexOf('\t');
  return { start, end: tab < 0 ? Math.min(start + LENGTH, text.length) : start + tab };
}

/** The apostrophe is a MIX character, so it is a quote only round exactly five others. */
function isQuoted(text: string, word: Piece, rule: AlfRule): boolean {
  return word.text[0] === '"' || (rule === 'layout' && /^'.{5}'(?:\s|$)/.test(text.slice(word.start)));
}

/** The index of the quote that closes the one at `start`, or -1. */
function closingQuote(text: string, start: number): number {
  return text[start] === '"' ? text.indexOf('"', start + 1) : start + LENGTH + 1;
}

/** The part of a line that is the operand of its ALF, with any quotes, whether or not the line is assembled. */
export function alfRange(text: string, operation: Piece, layout: AlfLayout): Range | undefined {
  const word = wordAt(text, operation.end);
  if (!word) return undefined;
  if (isQuoted(text, word, layout.rule))
    return { start: word.start, end: closingQuote(text, word.start) + 1 || text.length };
  const range = unquotedRange(text, operation, word, layout);
  return range.end > word.start ? range : undefined;
}

function unquoted(line: Line, operation: Piece, word: Piece, context: AlfContext): Range {
  const { text } = line;
  const { start, end } = unquotedRange(text, operation, word, context);
  if (context.rule === 'mdk') return { start, end };
  const taken = text.slice(start, end).padEnd(LENGTH);
  if (end > word.start && /^[^ \t]{2}/.test(text.slice(end - 1, end + 1))) {
    const hint = 'put the rest in another ALF';
    const lost = wordAt(text, end) ?? word;
    context.reporter.warning(line, lost, 'alf-cut', `ALF takes five characters, "${taken}", and no more`, { hint });
  } else if (
    end <= word.start &&
    word.text.length <= LENGTH &&
    /^[^a-z]*$/.test(word.text) &&
    !wordAt(text, word.end)
  ) {
    const replacement = `"${word.text}"`;
    const message = `this ALF is five blanks: ${word.text} is so far right that it is a remark`;
    context.reporter.warning(line, word, 'alf-blank', message, { hint: `if not, write ${replacement}`, replacement });
  }
  return { start, end };
}

/** The characters between the quotes that open at `start`. */
function quoted(line: Line, start: number, reporter: Reporter): Range | undefined {
  const { text } = line;
  const close = closingQuote(text, start);
  const whole = { start, end: close < 0 ? text.length : close + 1 };
  if (close < 0) return reporter.error(line, whole, 'alf-quote', 'this text has no closing quote');
  reporter.petersonOnly(line, whole, 'quotes after ALF', { hint: 'write two blanks and five characters' });
  const inside = text.slice(start + 1, close);
  if (inside.length <= LENGTH) return { start: start + 1, end: close };
  const message = `ALF takes five characters, and "${brief(inside)}" has ${inside.length}`;
  return reporter.error(line, whole, 'alf-length', message, { hint: 'use one ALF for every five' });
}

/** The word that an ALF line makes, and the part of the line that spells it. */
export function readAlf(line: Line, operation: Piece, context: AlfContext): { word: Word; range?: Range } {
  const { text } = line;
  const { reporter, rule } = context;
  const first = wordAt(text, operation.end);
  if (!first) return { word: 0 };
  const inQuotes = isQuoted(text, first, rule);
  const range = inQuotes ? quoted(line, first.start, reporter) : unquoted(line, operation, first, context);
  if (!range) return { word: 0, range: { start: first.start, end: text.length } };
  const characters = text.slice(range.start, range.end).padEnd(LENGTH);
  if (/[a-z_␣~[#]/.test(characters)) reporter.extension(line, range, "characters other than MIX's own in ALF");
  const codes = characters.split('').map((character) => (VISIBLE_BLANKS.includes(character) ? 0 : codeOf(character)));
  const bad = codes.indexOf(undefined);
  if (bad >= 0) {
    const character = String.fromCodePoint(characters.codePointAt(bad) ?? 0);
    const at = { start: range.start + bad, end: range.start + bad + character.length };
    const hint = "it has A to Z, 0 to 9, Δ Σ Π, the blank and . , ( ) + - * / = $ < > @ ; : '";
    reporter.error(line, at, 'alf-character', `MIX has no character ${character}`, { hint });
  }
  const word = context.words.fromBytes(codes.map((code) => code ?? 0));
  return { word, range: inQuotes ? { start: range.start - 1, end: range.end + 1 } : range };
}
