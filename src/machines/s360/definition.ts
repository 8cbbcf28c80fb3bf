// The System/360 as the tools see it.
import type { MachineDefinition, OperationInfo } from '../../core/definition.ts';
import type { LanguageRules } from '../../core/language.ts';
import { plural } from '../../core/value.ts';
import { objectFiles } from '../../kit/object-file.ts';
import { assemble, link } from './assembler/assemble.ts';
import { ALL_DIRECTIVES } from './assembler/directives.ts';
import { disassemble } from './disassembler.ts';
import { OPERATIONS, operationIn } from './instructions.ts';
import { S360Machine } from './machine.ts';
import { BUILT_IN } from './macros/library.ts';
import { OBJECT_FORMAT } from './object-file.ts';
import { addressText, type S360Program } from './program.ts';
import { type S360Settings, SOURCE_EXTENSIONS } from './settings.ts';

const operations = (): OperationInfo[] => [
  ...[...OPERATIONS.values()].map(
    ({ mnemonic, code, format, meaning, setsCondition, privileged, mems }): OperationInfo => ({
      mnemonic,
      kind: 'instruction',
      operands: format.syntax,
      meaning:
        meaning + (setsCondition && !meaning.includes('CC') ? '; sets CC' : '') + (privileged ? ' (privileged)' : ''),
      encoding: `${code} (${format.family})`,
      cost: plural(mems, 'mem'),
    }),
  ),
  ...[...ALL_DIRECTIVES].map(([mnemonic, row]): OperationInfo => ({ mnemonic, kind: 'directive', ...row })),
  ...[...BUILT_IN].map(
    ([mnemonic, { operands, meaning }]): OperationInfo => ({
      mnemonic,
      kind: 'directive',
      operands,
      meaning: `${meaning} (a built-in macro)`,
    }),
  ),
];

const language: LanguageRules<S360Program> = {
  syntaxes: [
    {
      title: 'System/360 assembler',
      extensions: SOURCE_EXTENSIONS,
      comment: '*',
      commentInColumnOne: true,
      commentLine: /\.\*|\/\/|\/\*/,
      remarks: true,
      strings: /(?<![(,+*/=-][LTKN]| [LTKN])'[^']*'/,
    },
  ],
  columns: { operation: 9, operandDistance: 6, remark: 35, limit: 71 },
  includes: true,
  foldsCase: true,
  image: ({ cells, entry, end, cards }) => [cells, entry, end, cards],
  addressText,
  costOf({ cells }, { address }) {
    const operation = operationIn(Uint8Array.from([0, 1], (i) => cells.get(Number(address) + i) ?? 0));
    return operation && plural(operation.mems, 'mem');
  },
};

export const s360: MachineDefinition<S360Program, S360Machine, S360Settings> = {
  name: 's360',
  assemble: (source, options) => assemble(source, options),
  link,
  create: (program, options) => new S360Machine(program, options),
  ...objectFiles(OBJECT_FORMAT),
  listing: (program) => `${program.listing.join('\n')}\n`,
  disassemble,
  operations,
  language,
  checks: async () => (await import('./checks.ts')).checks,
  narration: async () => (await import('./narration.ts')).narration,
};
