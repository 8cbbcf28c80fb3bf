// The Intel 8080 as the tools see it.
import type { MachineDefinition, OperationInfo } from '../../core/definition.ts';
import { extensionOf } from '../../core/load.ts';
import { formatTable } from '../../core/table.ts';
import { disassemblyRows } from '../../kit/assembler/disassembly.ts';
import { directiveInfos, formatListing, rowStarts } from '../../kit/assembler/listing.ts';
import { macroHeader } from '../../kit/assembler/macros.ts';
import { assemble, type I8080Settings, INTEL } from './assembler/assembler.ts';
import { DIRECTIVES, isReserved } from './assembler/words.ts';
import { ORIGINS, readBytes, readHex, writeBytes, writeHex } from './files.ts';
import { hex, INSTRUCTIONS, instructionText, numeral, OPCODES, type Row } from './instructions.ts';
import { I8080Machine, type I8080Program } from './machine.ts';

const BYTES_IN_ROW = 4;

function disassemble(program: I8080Program): string {
  const { cells, entry } = program;
  const rows = disassemblyRows(program, INTEL, {
    allows: (name) => /^[A-Z?@_][\w?@]*$/i.test(name) && !isReserved(name),
    label: (name) => `${name}:`,
    origin: (address) => `ORG ${numeral(address, 16)}`,
    comment: ';',
    statement(address, isCode, nameOf) {
      const [code = 0, low = 0, high = 0] = [0, 1, 2].map((i) => cells.get(address + i));
      const { size, isSpare } = OPCODES[code];
      const isWhole = cells.has(address + size - 1) && cells.has(address + (size >> 1));
      if (!isCode || isSpare || !isWhole) return { text: `DB ${numeral(code, 8)}` };
      return { text: instructionText(code, (high << 8) | low, nameOf), size };
    },
  });
  return formatTable([...rows, ['', `END ${numeral(Number(entry), 16)}`]]);
}

function listing(program: I8080Program): string {
  if (program.sources.length === 0) return disassemble(program);
  return formatListing(program, (placement) =>
    rowStarts(placement, BYTES_IN_ROW).map((address) => {
      const length =
        placement.kind === 'reserved'
          ? 0
          : Math.min(Number(placement.address) + placement.size - address, BYTES_IN_ROW);
      return [hex(address), Array.from({ length }, (_, i) => hex(program.cells.get(address + i) ?? 0, 8)).join(' ')];
    }),
  );
}

const hasCondition = ({ action }: Row): boolean => action.endsWith('_IF');

function infoOf(row: Row): OperationInfo {
  const { mnemonic, meaning, opcode, operands, states } = row;
  const more = states[1] ? `, or ${states[1]} ${hasCondition(row) ? 'if taken' : 'with M'}` : '';
  const cost = `${states[0]} states${more}`;
  return { mnemonic, kind: 'instruction', operands: operands.join(','), meaning, encoding: hex(opcode, 8), cost };
}

const originOf = (name: string): number | undefined => ORIGINS.get(extensionOf(name).toLowerCase());

export const i8080: MachineDefinition<I8080Program, I8080Machine, I8080Settings> = {
  name: 'i8080',
  assemble,
  create: (program, options) => new I8080Machine(program, options),
  isObject: ({ name }) => originOf(name) !== undefined || /\.(hex|ihx)$/i.test(name),
  readObject(file) {
    const origin = originOf(file.name);
    return origin === undefined ? readHex(file) : readBytes(file, origin);
  },
  writeObject(program, _, extension = '') {
    const origin = ORIGINS.get(extension);
    return origin === undefined ? writeHex(program) : writeBytes(program, origin);
  },
  objectExtension: () => '.hex',
  listing,
  disassemble,
  operations: () => [...INSTRUCTIONS.map(infoOf), ...directiveInfos(DIRECTIVES)],
  checks: async () => (await import('./checks.ts')).checks,
  narration: async () => (await import('./narration.ts')).narration,
  language: {
    syntaxes: [
      {
        title: 'Intel 8080 assembly',
        extensions: ['.a80'],
        comment: ';',
        commentLine: /\*/,
        labelEnd: ':',
        separator: '!',
        strings: /'[^']*'|"[^"]*"/,
      },
    ],
    columns: { operation: 8, operandDistance: 8, remark: 32 },
    includes: true,
    foldsCase: true,
    macroIn(line) {
      const at = line.findIndex(({ kind }) => kind === 'directive');
      const directive = line[at].text.toUpperCase();
      return directive === 'ENDM'
        ? 'end'
        : directive === 'MACRO'
          ? macroHeader(line[0], line.slice(at + 1))
          : undefined;
    },
    image: ({ cells, entry }) => ({ cells, entry }),
    addressText: hex,
    costOf({ cells }, { address }) {
      const { row, states } = OPCODES[cells.get(Number(address)) ?? 0];
      return `${hasCondition(row) ? row.states.join(' or ') : states} states`;
    },
  },
};
