// The HP 2100 as the tools see it.
import type { MachineDefinition, OperationInfo } from '../../core/definition.ts';
import type { Placement } from '../../core/program.ts';
import { formatTable } from '../../core/table.ts';
import { disassemblyRows } from '../../kit/assembler/disassembly.ts';
import { directiveInfos, formatListing, rowStarts } from '../../kit/assembler/listing.ts';
import { ASMB, assemble, NAME, START } from './assembler.ts';
import {
  AND,
  CURRENT_PAGE,
  codeOf,
  cyclesOf,
  DIRECTIVES,
  type Form,
  INDIRECT,
  OFFSET,
  OPERATIONS,
} from './instructions.ts';
import { Hp2100Machine, type Hp2100Program } from './machine.ts';
import { combine } from './micro.ts';
import { readTape, writeTape } from './tapes.ts';
import { instructionText, octal, operationOf } from './text.ts';

function disassemble(program: Hp2100Program): string {
  const { cells, entry } = program;
  const rows = disassemblyRows(program, ASMB, {
    allows: (name) => NAME.test(name) && !/^ASMB$/i.test(name),
    label: (name) => name,
    origin: (address) => `ORG ${address.toString(8)}B`,
    comment: '*',
    reserve: 'BSS 1',
    statement(address, isCode, nameOf) {
      const [word = 0, second] = [cells.get(address), cells.get(address + 1)];
      const size = operationOf(word)?.form === 'second' ? 2 : 1;
      // On the base page, ASMB never marks an address as one of the current page.
      const isUnwritable = codeOf(word) >= AND && word & CURRENT_PAGE && address <= OFFSET;
      const isWhole = isCode && !isUnwritable && (size === 1 || second !== undefined);
      const text = isWhole && instructionText(word, second ?? 0, address, nameOf);
      return text ? { text, size } : { text: `OCT ${octal(word, 16)}` };
    },
  });
  const end = entry === BigInt(START) ? 'END' : `END ${entry.toString(8)}B`;
  return `ASMB,A,B,L\n${formatTable([...rows, ['', end]])}`;
}

function listing(program: Hp2100Program): string {
  if (program.sources.length === 0) return disassemble(program);
  return formatListing(program, (placement) =>
    rowStarts(placement).map((address) => {
      const word = placement.kind === 'reserved' ? undefined : program.cells.get(address);
      return [octal(address), word === undefined ? '' : octal(word, 16)];
    }),
  );
}

function costOf({ cells }: Hp2100Program, { address, size }: Placement): string {
  const [word = 0, last = 0] = [0, size - 1].map((offset) => cells.get(Number(address) + offset));
  const isIndirect = (size > 1 || codeOf(word) >= AND) && last & INDIRECT;
  return isIndirect ? `${cyclesOf(word) + 1} cycles or more` : `${cyclesOf(word)} cycles`;
}

const OPERANDS: Readonly<Record<Form, string>> = {
  address: 'ADDRESS[,I]',
  second: 'ADDRESS[,I]',
  select: 'CODE[,C]',
  clear: '[C]',
  count: 'COUNT',
  none: '',
  micro: '',
};

const operations = (): OperationInfo[] => [
  ...OPERATIONS.map(({ mnemonic, word, form, meaning }): OperationInfo => {
    const operands = OPERANDS[form];
    const cycles = form === 'count' ? '3 to 8' : cyclesOf(word);
    const cost = `${cycles} cycles${operands.includes(',I') ? ', and 1 for each indirection' : ''}`;
    return { mnemonic, kind: 'instruction', operands, meaning, encoding: octal(combine([mnemonic]) ?? word, 16), cost };
  }),
  ...directiveInfos(DIRECTIVES),
];

export const hp2100: MachineDefinition<Hp2100Program, Hp2100Machine> = {
  name: 'hp2100',
  assemble,
  create: (program, options) => new Hp2100Machine(program, options),
  isObject: ({ name, bytes }) => /\.(abs|abin)$/i.test(name) || [0, 1, 2, 3].every((at) => bytes[at] === 0),
  readObject: readTape,
  writeObject: writeTape,
  objectExtension: () => '.abs',
  listing,
  disassemble,
  operations,
  checks: async () => (await import('./checks.ts')).checks,
  narration: async () => (await import('./narration.ts')).narration,
  language: {
    syntaxes: [
      {
        title: 'ASMB',
        extensions: ['.asmb'],
        comment: '*',
        commentInColumnOne: true,
        remarks: true,
        textDirectives: ['ASC'],
      },
    ],
    columns: { operation: 6, operandDistance: 0, remark: 20 },
    keepsPlace: (directive) => /^ASMB/i.test(directive),
    foldsCase: true,
    image: ({ entry, cells }) => [entry, cells],
    addressText: octal,
    costOf,
  },
};
