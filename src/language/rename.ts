// Renames a symbol, a local label, a macro or a parameter in every file of the program. The result is assembled first,
// and refused unless every name still means what it did, no fault is new and the program is the same.
import type { Span } from '../core/diagnostic.ts';
import { InputError } from '../core/errors.ts';
import type { ProgramSymbol } from '../core/program.ts';
import type { Analysis, Edit, Position } from './analysis.ts';
import { newFaults, sameProgram } from './comparison.ts';
import { meaningsOf, placeKey, samePlace } from './meanings.ts';
import { mentionsWith, type Name, nameAt } from './names.ts';

/** What a rename at some position would change. */
export interface RenameTarget {
  /** The part of the mention under the cursor that will change. */
  readonly span: Span;
  /** The present name, to offer for editing. */
  readonly text: string;
}

interface Subject extends RenameTarget {
  readonly name: Name;
  readonly definition: Span;
  /** The places that hold `text`, or a form of it if it is a local label. */
  readonly spans: readonly Span[];
}

function placeText(analysis: Analysis, { file, line }: Span): string {
  return `line ${line}${file === analysis.file ? '' : ` of ${file}`}`;
}

const lastPart = (span: Span, length: number): Span => ({
  ...span,
  column: span.column + span.length - length,
  length,
});

function subjectAt(analysis: Analysis, position: Position): Subject {
  const found = nameAt(analysis, position);
  if (!found) throw new InputError('there is no symbol or macro here to rename');
  const { definition } = found;
  const written = analysis.textOf(found.span);
  if (!definition) throw new InputError(`${written} is not defined in the source, so it cannot be renamed`);
  const meanings = meaningsOf(analysis);
  const defined = analysis.textOf(definition);
  const isLocal = found.symbols[0]?.local && analysis.definition.language.localLabel?.(defined);
  if (isLocal)
    return { name: found, definition, span: found.span, text: defined, spans: [definition, ...found.references] };

  // One definition may also make a symbol of a longer name, as that of a structure makes its size.
  const symbols = found.symbols.filter((symbol) => !isMadeFrom(symbol, defined));
  if (symbols.length === 0 && found.symbols.length > 0)
    throw new InputError(
      `${written} takes its name from ${defined} on ${placeText(analysis, definition)}; rename that`,
    );
  const name = { ...found, symbols };
  const mentions = mentionsWith(analysis, name);
  // A mention may have a prefix or its owner's name before the name itself.
  const texts = [...new Set(mentions.map((span) => meanings.fold(analysis.textOf(span))))];
  let length = Math.min(...texts.map((text) => text.length));
  while (length > 0 && !texts.every((text) => text.endsWith(texts[0].slice(-length)))) length--;
  if (length === 0) throw new InputError(`a macro puts ${written} together from parts, so it cannot be renamed`);
  const spans = mentions.map((span) => lastPart(span, length));
  return { name, definition, span: lastPart(found.span, length), text: defined.slice(-length), spans };
}

function isMadeFrom({ name }: ProgramSymbol, defined: string): boolean {
  return name.startsWith(`${defined}_`) && !name.endsWith(defined);
}

/** The start of each mention of another symbol that spells this one out, as `main.loop` does `main`. */
function dependentSpans(analysis: Analysis, { name, text, definition }: Subject): Span[] {
  if (name.symbols.length === 0) return [];
  const { language } = analysis.definition;
  const renamed = new Set(name.symbols);
  const dependents = analysis.assembly.symbols.filter((symbol) => {
    if (!symbol.name.startsWith(text) || renamed.has(symbol)) return false;
    if (samePlace(symbol.definition, definition)) return isMadeFrom(symbol, text);
    const rest = symbol.name.slice(text.length);
    return symbol.definition && language.isSubordinate?.(rest) && analysis.textOf(symbol.definition) === rest;
  });
  const names = new Set(dependents.map((symbol) => symbol.name));
  return analysis.assembly.tokens
    .filter((token) => token.kind === 'symbol' && names.has(analysis.textOf(token)))
    .map(({ file, line, column }) => ({ file, line, column, length: text.length }));
}

function editsFor(analysis: Analysis, subject: Subject, newName: string): Edit[] {
  const { definition, spans, name } = subject;
  const forms = name.symbols.length > 0 ? analysis.definition.language.localLabel?.(newName) : undefined;
  const textAt = (span: Span): string => {
    if (!forms) return newName;
    const old = analysis.textOf(span).toUpperCase();
    const was = analysis.definition.language.localLabel?.(old);
    if (was) return old === was.above ? forms.above : old === was.below ? forms.below : forms.label;
    if (span.line === definition.line && span.column < definition.column + definition.length) return forms.label;
    return span.line < definition.line ? forms.above : forms.below;
  };
  const edits = [...spans, ...dependentSpans(analysis, subject)].map((span) => ({ ...span, text: textAt(span) }));
  return [...new Map(edits.map((edit) => [placeKey(edit), edit])).values()];
}

/** The definition of something else that already has the name. */
function rival(analysis: Analysis, { name, text, definition }: Subject, newName: string): Span | undefined {
  const meanings = meaningsOf(analysis);
  const [symbol] = name.symbols;
  const prefix = symbol?.name.endsWith(text) ? symbol.name.slice(0, -text.length) : '';
  if (name.kind === 'parameter' || meanings.fold(newName) === meanings.fold(text)) return undefined;
  const wanted = meanings.fold(prefix + newName);
  const other = analysis.assembly.symbols.find(
    (each) => !each.local && meanings.fold(each.name) === wanted && !samePlace(each.definition, definition),
  );
  return other?.definition ?? meanings.macros.find((macro) => meanings.fold(macro.name.text) === wanted)?.name;
}

/** For each token, the number of the token that defines it. */
function bindings(analysis: Analysis): (number | undefined)[] {
  const { tokens } = analysis.assembly;
  const meanings = meaningsOf(analysis);
  const numbers = new Map(tokens.map((token, i) => [placeKey(token), i]));
  return tokens.map((token) => {
    const definition = meanings.of(token)?.definition;
    return definition && numbers.get(placeKey(definition));
  });
}

/** Why `after` is not `before` under another name, if it is not. */
function objection(before: Analysis, after: Analysis): string | undefined {
  const [old, fresh] = [before.assembly.tokens, after.assembly.tokens];
  if (fresh.length > 0 && (old.length !== fresh.length || old.some(({ kind }, i) => kind !== fresh[i].kind)))
    return 'that is not a name that it can have';
  const [fault] = newFaults(before, after);
  // A fault without an extent, such as a missing start, is the whole file's.
  if (fault) return fault.length === 0 ? `then ${fault.message}` : `on ${placeText(before, fault)}, ${fault.message}`;
  const now = bindings(after);
  const moved = old[bindings(before).findIndex((number, i) => number !== now[i])];
  if (moved) return `${before.textOf(moved)} on ${placeText(before, moved)} would then mean something else`;
  return sameProgram(before, after) ? undefined : 'that would change the assembled program';
}

/** @throws InputError when there is nothing at `position` that can be renamed. */
export function renameTarget(analysis: Analysis, position: Position): RenameTarget {
  const { span, text } = subjectAt(analysis, position);
  return { span, text };
}

/**
 * The edits, in any of the program's files, that give the name at `position` a new one.
 * @throws InputError, which says why, when that is not safe.
 */
export function renameEdits(analysis: Analysis, position: Position, newName: string): Edit[] {
  const subject = subjectAt(analysis, position);
  const refusal = (reason: string): InputError =>
    new InputError(`cannot rename ${subject.text} to "${newName}": ${reason}`);
  if (!/^[^\s\p{C}]+$/u.test(newName)) throw refusal('a name is one word');
  const taken = rival(analysis, subject, newName);
  if (taken) throw refusal(`that name is already defined on ${placeText(analysis, taken)}`);
  const edits = editsFor(analysis, subject, newName);
  const reason = objection(analysis, analysis.withEdits(edits));
  if (reason) throw refusal(reason);
  return edits;
}
