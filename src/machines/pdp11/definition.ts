// The PDP-11 as the tools see it.
import type { MachineDefinition, OperationInfo } from '../../core/definition.ts';
import { formatTable } from '../../core/table.ts';
import { plural } from '../../core/value.ts';
import { disassemblyRows } from '../../kit/assembler/disassembly.ts';
import { directiveInfos, formatListing, rowStarts } from '../../kit/assembler/listing.ts';
import { macroHeader } from '../../kit/assembler/macros.ts';
import { assemble, MACRO_11 } from './assembler/assembler.ts';
import { DIRECTIVES, isReserved, REQUEST_INFOS, TEXT_DIRECTIVES } from './assembler/words.ts';
import { hasMode, INSTRUCTIONS, type Row } from './instructions.ts';
import { Pdp11Machine, type Pdp11Program } from './machine.ts';
import { readTape, writeTape } from './tapes.ts';
import { decode, octal, referencesOf } from './text.ts';

const BYTES_IN_ROW = 6;

const wordIn = ({ cells }: Pdp11Program, address: number): number =>
  (cells.get(address) ?? 0) | ((cells.get(address + 1) ?? 0) << 8);

function disassemble(program: Pdp11Program): string {
  const { cells, entry } = program;
  const rows = disassemblyRows(program, MACRO_11, {
    allows: (name) => /^[A-Z$][\w$.]*$/i.test(name) && !isReserved(name),
    label: (name) => `${name}:`,
    origin: (address) => `.=${address.toString(8)}`,
    comment: ';',
    statement(address, isCode, nameOf) {
      const holds = (length: number): boolean =>
        Array.from({ length }, (_, i) => address + i).every((at) => cells.has(at));
      if (address % 2 || !holds(2)) return { text: `.BYTE ${octal(cells.get(address) ?? 0, 8)}` };
      const instruction = decode(address, (at) => wordIn(program, at), nameOf);
      return isCode && holds(instruction.size)
        ? instruction
        : { text: `.WORD ${octal(wordIn(program, address))}`, size: 2 };
    },
  });
  return formatTable([['', '.ASECT'], ...rows, ['', `.END ${entry.toString(8)}`]]);
}

function listing(program: Pdp11Program): string {
  if (program.sources.length === 0) return disassemble(program);
  return formatListing(program, (placement) => {
    const { kind, itemSize = 2 } = placement;
    const item = (at: number): string =>
      itemSize === 1 ? octal(program.cells.get(at) ?? 0, 8) : octal(wordIn(program, at));
    const items = kind === 'reserved' ? [] : rowStarts(placement, itemSize).map(item);
    const count = BYTES_IN_ROW / itemSize;
    return rowStarts(placement, BYTES_IN_ROW).map((address, i) => [
      octal(address),
      items.slice(i * count, (i + 1) * count).join(' '),
    ]);
  });
}

function infoOf({ mnemonic, word, operands, meaning }: Row): OperationInfo {
  const cost = plural(referencesOf(word), 'reference') + (operands.some(hasMode) ? ', and those of its operands' : '');
  return { mnemonic, kind: 'instruction', operands: operands.join(','), meaning, encoding: octal(word), cost };
}

export const pdp11: MachineDefinition<Pdp11Program, Pdp11Machine> = {
  name: 'pdp11',
  assemble,
  create: (program, options) => new Pdp11Machine(program, options),
  isObject: ({ name }) => /\.(lda|bi[nc]|ptap)$/i.test(name),
  readObject: readTape,
  writeObject: writeTape,
  objectExtension: () => '.lda',
  listing,
  disassemble,
  operations: () => [...INSTRUCTIONS.map(infoOf), ...directiveInfos({ ...DIRECTIVES, ...REQUEST_INFOS })],
  checks: async () => (await import('./checks.ts')).checks,
  narration: async () => (await import('./narration.ts')).narration,
  language: {
    syntaxes: [
      {
        title: 'MACRO-11',
        extensions: ['.mac', '.m11'],
        comment: ';',
        labelEnd: ':',
        strings: /'.|"../,
        textDirectives: TEXT_DIRECTIVES,
      },
    ],
    columns: { operation: 8, operandDistance: 8, remark: 32 },
    includes: true,
    foldsCase: true,
    isSubordinate: MACRO_11.isLocal,
    macroIn(line) {
      const at = line.findIndex(({ kind }) => kind === 'directive');
      const directive = line[at].text.toUpperCase();
      return directive === '.ENDM'
        ? 'end'
        : directive === '.MACRO'
          ? macroHeader(line[at + 1], line.slice(at + 2))
          : undefined;
    },
    image: ({ cells, entry }) => ({ cells, entry }),
    addressText: octal,
    costOf: (program, { address }) => plural(referencesOf(wordIn(program, Number(address))), 'reference'),
  },
};
