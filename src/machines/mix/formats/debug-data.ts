// The sources, symbols and source lines of a program or module, as they are stored in object files.
import type { SourceLine, Span } from '../../../core/diagnostic.ts';
import type { ProgramSymbol } from '../../../core/program.ts';
import { MEMORY_SIZE } from '../model.ts';
import type { MixPlacement, MixProgram } from '../program.ts';
import { asChoice, asInteger, asList, asRecord, asText, storedInteger } from './sealed-json.ts';

export type DebugData = Pick<MixProgram, 'sources' | 'symbols' | 'placements'>;

const ANY = -Number.MAX_SAFE_INTEGER;

/** A place is stored as the number of its file in `files`, its line, and for a span its column and length. */
export function storeDebugData({ sources, symbols, placements }: DebugData): object {
  const files = new Map<string, number>();
  const line = ({ file, line }: SourceLine): number[] => {
    if (!files.has(file)) files.set(file, files.size);
    return [files.get(file) ?? 0, line];
  };
  const span = (place: Span): number[] => [...line(place), place.column, place.length];
  const stored = {
    symbols: symbols.map(({ name, value, kind, local, definition, references }) => ({
      name,
      value: storedInteger(Number(value)),
      kind,
      local,
      definition: definition && span(definition),
      references: references.map(span),
    })),
    placements: placements.map((placement) => ({
      at: line(placement),
      address: Number(placement.address),
      size: placement.size,
      kind: placement.kind,
      value: placement.value === undefined ? undefined : storedInteger(placement.value),
      text: placement.text,
      calls: placement.calls?.map(line),
    })),
  };
  return { files: [...files.keys()], ...stored, sources: sources.map(({ name, text }) => ({ name, text })) };
}

/** @throws Damage */
export function restoreDebugData(stored: Readonly<Record<string, unknown>>, wordSize: number): DebugData {
  const files = asList(stored.files, 'the list of files');
  const line = (value: unknown): SourceLine => {
    const [file, number] = asList(value, 'a source line');
    return {
      file: asText(files[asInteger(file, 'a file number')], 'a file name'),
      line: asInteger(number, 'a line', 1),
    };
  };
  const span = (value: unknown): Span => {
    const [, , column, length] = asList(value, 'a source line');
    return { ...line(value), column: asInteger(column, 'a column', 1), length: asInteger(length, 'a length') };
  };
  const symbol = (item: unknown): ProgramSymbol => {
    const { name, value, kind, local, definition, references } = asRecord(item, 'a symbol');
    return {
      name: asText(name, "a symbol's name"),
      value: asInteger(value, "a symbol's value", ANY),
      kind: asChoice(kind, "a symbol's kind", ['label', 'constant']),
      ...(local === true && { local }),
      ...(definition !== undefined && { definition: span(definition) }),
      references: asList(references, 'a list of references').map(span),
    };
  };
  const placement = (item: unknown): MixPlacement => {
    const { at, address, size, kind, value, text, calls } = asRecord(item, 'a placement');
    return {
      ...line(at),
      address: BigInt(asInteger(address, "a line's address", 1 - MEMORY_SIZE, MEMORY_SIZE)),
      size: asInteger(size, "a line's size", 0, 2 * MEMORY_SIZE),
      kind: asChoice(kind, "a line's kind", ['code', 'data', 'literal', 'reserved']),
      ...(value !== undefined && { value: asInteger(value, "a line's word", 1 - wordSize, wordSize - 1) }),
      ...(text !== undefined && { text: asText(text, "a line's text") }),
      ...(calls !== undefined && { calls: asList(calls, 'a list of calls').map(line) }),
    };
  };
  return {
    sources: asList(stored.sources, 'the list of sources').map((item) => {
      const { name, text } = asRecord(item, 'a source');
      return { name: asText(name, "a source's name"), text: asText(text, "a source's text") };
    }),
    symbols: asList(stored.symbols, 'the list of symbols').map(symbol),
    placements: asList(stored.placements, 'the list of placements').map(placement),
  };
}
