// A NAR program as text: the listing of its source, and source made from its words.

import { placementAt } from '../../core/program.ts';
import { linesOf } from '../../core/source.ts';
import { formatTable } from '../../core/table.ts';
import { foldName } from './assembler/symbols.ts';
import { splitLine } from './assembler/syntax.ts';
import { FLAGS } from './instructions.ts';
import { MODELS } from './model.ts';
import type { NarProgram } from './program.ts';
import { fixedAddress } from './subroutines.ts';
import { addressText, bitsText, encodingOf, instructionText } from './text.ts';

/** Each line with its address and word, and an instruction's fields. */
export function listing(program: NarProgram): string {
  const model = MODELS[program.machine];
  const [source] = program.sources;
  if (!source) return disassemble(program);
  const byLine = new Map(program.placements.map((placement) => [placement.line, placement]));
  const rows = linesOf(source).flatMap((text, index) => {
    const { address, size = 1, kind } = byLine.get(index + 1) ?? {};
    return Array.from({ length: kind === 'reserved' ? 1 : size }, (_, i) => {
      const word = program.cells.get(Number(address) + i);
      const fields =
        word !== undefined && kind === 'code'
          ? encodingOf(model, word)
              .map((part) => part.text)
              .join(' ')
          : '';
      const cell = address === undefined ? '' : addressText(model, Number(address) + i);
      return [
        i === 0 ? String(index + 1) : '',
        cell,
        word === undefined ? '' : bitsText(model, word),
        fields,
        i === 0 ? text : '',
      ];
    });
  });
  return formatTable(rows, 'r');
}

function isName(text: string): boolean {
  const [word] = splitLine(text, '', 1);
  return word?.kind === 'symbol' && word.text === text;
}

/** Source that assembles to the same words and starts at the same place. */
export function disassemble(program: NarProgram): string {
  const model = MODELS[program.machine];
  const { cells, symbols, relative } = program;
  // An object file from elsewhere may have names that source cannot.
  const usable = symbols.filter(({ kind, name }) => kind === 'label' && isName(name));
  const distinct = new Map(usable.map((symbol) => [foldName(symbol.name), symbol]));
  const labels = new Map([...distinct.values()].map(({ name, value }) => [Number(value), name]));
  const addresses = [...new Set([...cells.keys(), ...labels.keys()])]
    .filter((address) => address >= 0 && address < model.memorySize)
    .sort((a, b) => a - b);
  const named = new Map(addresses.map((address) => [address, labels.get(address)]));

  const statement = (address: number, word: number): string => {
    const fields = model.unpack(word);
    const isAddress = model.operations[fields.code]?.role !== 'none' && !(fields.flags & (FLAGS.N | FLAGS.R));
    const name =
      isAddress && (fields.parameter !== 0 || fixedAddress(program, fields, address) === 0)
        ? named.get(fields.parameter)
        : undefined;
    const isData = placementAt(program, address)?.kind === 'data';
    return (isData ? undefined : instructionText(model, word, name)) ?? `WORD ${word}`;
  };

  const rows = relative === 'next' ? [['; for --relative next']] : [];
  const firstCode = addresses.find(
    (address) => cells.has(address) && !statement(address, cells.get(address) ?? 0).startsWith('WORD'),
  );
  const usualEntry = model.name === 'nar1' ? (firstCode ?? 0) : 0;
  if (Number(program.entry) !== usualEntry) rows.push(['', `START ${program.entry}`]);
  let next = 0;
  for (const address of addresses) {
    const [word, label] = [cells.get(address), labels.get(address)];
    if (address !== next) rows.push(['', `ORG ${address}`]);
    rows.push([
      label ? `${label}:` : '',
      word === undefined ? 'SPACE 1' : statement(address, word),
      `; ${addressText(model, address)}`,
    ]);
    next = address + 1;
  }
  return formatTable(rows);
}
