// The MIXAL assembler (TAOCP 1.3.2): runs the passes over a source file and gathers what they made.
import type { AssembleOptions } from '../../../core/definition.ts';
import type { Assembly, ProgramSymbol, Token } from '../../../core/program.ts';
import { linesOf, plainPunctuation, type SourceFile, sourceFile } from '../../../core/source.ts';
import { type ModelSettings, modelFor } from '../model.ts';
import type { MixProgram } from '../program.ts';
import { integerOf, numberOf } from '../word.ts';
import { bindStatements } from './binding.ts';
import { Defines } from './defines.ts';
import { Evaluator } from './evaluator.ts';
import { type Fields, Layout, splitFields } from './fields.ts';
import { FirstPass } from './first-pass.ts';
import { SourceLine } from './line.ts';
import { classifierFor } from './operations.ts';
import { Reporter } from './reporter.ts';
import { SecondPass } from './second-pass.ts';
import { guessedStart, statedStart } from './start.ts';
import type { Context } from './statement.ts';
import { SymbolTable } from './symbols.ts';
import { addTokens } from './tokens.ts';

export interface MixAssembleSettings extends ModelSettings {
  /** Accept only the language of the book: Peterson's in his model, Knuth's in the others. */
  readonly strict?: boolean;
  /** `mdk` reads unquoted ALF as GNU MDK does, from its first character that is not a blank. */
  readonly alf?: 'mdk';
}

export type MixAssembleOptions = AssembleOptions & MixAssembleSettings;

function contextFor(settings: MixAssembleSettings): Context {
  const model = modelFor(settings);
  const strict = settings.strict ?? false;
  const reporter = new Reporter(strict ? (model.name === 'peterson' ? 'Peterson' : 'Knuth') : undefined);
  const symbols = new SymbolTable();
  const evaluator = new Evaluator(model, symbols, reporter);
  const alfRule = settings.alf ?? (strict ? 'knuth' : 'layout');
  return { model, strict, alfRule, reporter, symbols, evaluator, layout: new Layout() };
}

function programSymbols({ symbols, evaluator }: Context): ProgramSymbol[] {
  return symbols.entries.map(({ name, kind, local, location, definition, references }) => ({
    name,
    value: numberOf((location && evaluator.locate(location))?.word ?? 0),
    kind,
    ...(local && { local }),
    ...(definition && { definition }),
    references,
  }));
}

/** @throws InputError for a setting or a define that cannot be used. Faults in the source become diagnostics. */
export function assemble(input: string | SourceFile, options: MixAssembleOptions = {}): Assembly<MixProgram> {
  const source = typeof input === 'string' ? sourceFile('program.mixal', input) : input;
  const context = contextFor(options);
  const { model, reporter } = context;
  const defines = new Defines(options.defines);
  defines.scan(source.text);
  const first = new FirstPass(context, defines, { value: { word: 0 } });
  const classify = classifierFor(model);
  const seen: [SourceLine, Fields][] = [];
  let last = new SourceLine('', source.name, 1);
  for (const [index, text] of linesOf(source).entries()) {
    const over = first.end !== undefined || first.abandoned;
    if (over && !options.tokens) break;
    const line = new SourceLine(plainPunctuation(text), source.name, index + 1);
    const fields = over ? { end: 0 } : splitFields(line.text, classify);
    if (options.tokens) seen.push([line, fields]);
    if (over) continue;
    if (fields.end > 0) last = line;
    first.read(line, fields);
  }

  reporter.nextPass();
  const { end, here, statements } = first;
  const pool = first.abandoned ? [] : bindStatements(context, statements, here);
  if (end?.label) end.label.location = { origin: here.origin, offset: here.offset + pool.length };
  reporter.nextPass();
  const second = new SecondPass(context);
  for (const statement of statements) second.statement(statement);
  for (const word of pool) second.poolWord(word);
  const { cells, placements } = second;

  let entry = 0;
  const place = { line: last, range: end?.statement.name ?? { start: 0, end: last.text.length } };
  if (end?.statement.fields.operand) entry = integerOf(statedStart(context, end.statement)?.word ?? 0);
  else if (statements.length === 0 && !reporter.failed) {
    reporter.error(last, place.range, 'empty', 'there is no MIXAL statement in this file');
  } else if (!reporter.failed) entry = guessedStart(context, placements, { ...place, hasEnd: end !== undefined });
  if (!reporter.failed) defines.checkAllUsed();

  const tokens: Token[] = [];
  for (const [line, fields] of seen) addTokens(tokens, line, fields);
  const parts = { sources: [source], symbols: programSymbols(context), placements };
  const program: MixProgram = {
    machine: 'mix',
    model: model.name,
    byteSize: model.words.byteSize,
    entry: BigInt(entry),
    cells,
    ...parts,
  };
  return { ...(!reporter.failed && { program }), diagnostics: reporter.diagnostics(), ...parts, tokens };
}
