// The PDP-8 as the tools see it.
import type { MachineDefinition, OperationInfo } from '../../core/definition.ts';
import { formatTable } from '../../core/table.ts';
import { plural } from '../../core/value.ts';
import { disassemblyRows } from '../../kit/assembler/disassembly.ts';
import { directiveInfos, formatListing, rowStarts } from '../../kit/assembler/listing.ts';
import { assemble, isReserved, PAL8 } from './assembler.ts';
import { cyclesOf, DIRECTIVES, INSTRUCTIONS, IOT, WORD } from './instructions.ts';
import { Pdp8Machine, type Pdp8Program } from './machine.ts';
import { readTape, writeTape } from './tapes.ts';
import { instructionText, octal } from './text.ts';

function disassemble(program: Pdp8Program): string {
  let field = 0;
  const rows = disassemblyRows(program, PAL8, {
    allows: (name) => /^[A-Z][A-Z\d]*$/i.test(name) && !isReserved(name),
    label: (name) => `${name},`,
    origin(address) {
      const change = address >> 12 === field ? '' : `FIELD ${address >> 12}; `;
      field = address >> 12;
      return `${change}*${octal(address & WORD)}`;
    },
    comment: '/',
    statement(address, isCode, nameOf) {
      const word = program.cells.get(address) ?? 0;
      const text = isCode && word > 0 ? instructionText(word, address, nameOf) : octal(word);
      return { text, endsRun: (address & WORD) === WORD };
    },
  });
  return formatTable([...rows, ['$']]);
}

function listing(program: Pdp8Program): string {
  if (program.sources.length === 0) return disassemble(program);
  return formatListing(program, (placement) =>
    rowStarts(placement).map((address) => [octal(address), octal(program.cells.get(address) ?? 0)]),
  );
}

const operations = (): OperationInfo[] => [
  ...INSTRUCTIONS.map(({ mnemonic, word, meaning }): OperationInfo => {
    const [operands, more] = word >> 9 < IOT ? ['[I] ADDRESS', ', and 1 more with I'] : ['', ''];
    const cost = plural(cyclesOf(word), 'cycle') + more;
    return { mnemonic, kind: 'instruction', operands, meaning, encoding: octal(word), cost };
  }),
  ...directiveInfos(DIRECTIVES),
];

export const pdp8: MachineDefinition<Pdp8Program, Pdp8Machine> = {
  name: 'pdp8',
  assemble,
  create: (program, options) => new Pdp8Machine(program, options),
  isObject: ({ name, bytes }) => /\.(bi?n|ri?m)$/i.test(name) || (bytes[0] === 0o200 && bytes[1] === 0o200),
  readObject: readTape,
  writeObject: (program, _, extension) => writeTape(program, extension === '.rim'),
  objectExtension: () => '.bin',
  listing,
  disassemble,
  operations,
  checks: async () => (await import('./checks.ts')).checks,
  narration: async () => (await import('./narration.ts')).narration,
  language: {
    syntaxes: [
      {
        title: 'PAL8',
        extensions: ['.pal', '.pa'],
        comment: '/',
        labelEnd: ',',
        separator: ';',
        strings: /"./,
        textDirectives: ['TEXT'],
      },
    ],
    columns: { operation: 8, operandDistance: 0, remark: 24 },
    foldsCase: true,
    image: ({ cells }) => cells,
    addressText: octal,
    costOf: ({ cells }, { address }) => plural(cyclesOf(cells.get(Number(address)) ?? 0), 'cycle'),
  },
};
