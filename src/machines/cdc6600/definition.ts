// The CDC 6600 as the tools see it.
import type { MachineDefinition, OperationInfo } from '../../core/definition.ts';
import { slotOf, wordOf } from '../../core/slots.ts';
import { plural } from '../../core/value.ts';
import { directiveInfos } from '../../kit/assembler/listing.ts';
import { macroHeader } from '../../kit/assembler/macros.ts';
import { octal, packedListing } from '../../kit/assembler/packed-text.ts';
import { packedObjectFiles } from '../../kit/assembler/packing.ts';
import { assemble, COMPASS } from './assembler.ts';
import type { Cdc6600Settings } from './cpu.ts';
import { DIRECTIVES, SYSTEM_MACROS } from './directives.ts';
import { disassemble } from './disassembly.ts';
import {
  CYCLES,
  JUMP_SYNONYMS,
  MEMORY_CYCLES,
  OPERATIONS,
  type Operation,
  TESTS_OF_B,
  transferOf,
} from './instructions.ts';
import { Cdc6600Machine, type Cdc6600Program } from './machine.ts';
import { SERVICE_CYCLES, serviceOf } from './services.ts';
import { addressText, parcelsOf } from './text.ts';

/** One row for each name, with all its forms. */
function instructionInfo(rows: readonly Operation[], digit: string): OperationInfo {
  const all = (part: (row: Operation) => string, between: string): string => [...new Set(rows.map(part))].join(between);
  const [{ mnemonic, code }] = rows;
  const alsoB = Object.hasOwn(TESTS_OF_B, mnemonic);
  const load = transferOf((code << 9) | (Number(digit) << 6)) === 'load' ? MEMORY_CYCLES : 0;
  const isAlike = rows.every(({ meaning }) => meaning === rows[0].meaning);
  return {
    mnemonic: mnemonic.replace('i', digit),
    kind: 'instruction',
    operands: all(({ form }) => form, ' or ') + (alsoB ? ' or Bi,K' : ''),
    meaning:
      all(({ form, meaning }) => (isAlike ? meaning : `${form}: ${meaning}`), '. ').replace(
        /(?<=[ABX])i\b/g,
        digit || 'i',
      ) + (alsoB ? '; with Bi it compares that with B0' : ''),
    encoding: all(({ code, variant = '' }) => octal(code, 6) + variant, ', '),
    cost: `${all(({ cycles }) => String(cycles + load), ' or ')} cycle${rows[0].cycles === 1 ? '' : 's'}`,
  };
}

function operations(): OperationInfo[] {
  const instructions = [...new Set(OPERATIONS.map(({ mnemonic }) => mnemonic))].flatMap((name) => {
    const rows = OPERATIONS.filter(({ mnemonic }) => mnemonic === name);
    return [...(name.endsWith('i') ? '01234567' : [''])].map((digit) => instructionInfo(rows, digit));
  });
  const like = (name: string, mnemonic: string, meaning: string): OperationInfo[] =>
    instructions.filter((info) => info.mnemonic === name).map((info) => ({ ...info, mnemonic, meaning }));
  return [
    ...instructions,
    ...Object.entries(JUMP_SYNONYMS).flatMap(([name, [, , meaning]]) =>
      like(name === 'LE' ? 'GE' : 'LT', name, meaning),
    ),
    ...like('NG', 'MI', 'The same as NG'),
    ...directiveInfos(SYSTEM_MACROS).map(
      (info): OperationInfo => ({ ...info, kind: 'instruction', encoding: '017', cost: `${SERVICE_CYCLES} cycles` }),
    ),
    ...directiveInfos(DIRECTIVES),
  ];
}

export const cdc6600: MachineDefinition<Cdc6600Program, Cdc6600Machine, Cdc6600Settings> = {
  name: 'cdc6600',
  assemble,
  create: (program, options) => new Cdc6600Machine(program, options),
  ...packedObjectFiles({ machine: 'cdc6600', title: 'the CDC 6600', extension: '.cdco' }, COMPASS),
  listing: (program) => (program.sources.length === 0 ? disassemble(program) : packedListing(program, COMPASS)),
  disassemble,
  operations,
  checks: async () => (await import('./checks.ts')).checks,
  narration: async () => (await import('./narration.ts')).narration,
  language: {
    syntaxes: [
      {
        title: 'COMPASS',
        extensions: ['.compass', '.cdc'],
        comment: '*',
        commentInColumnOne: true,
        remarks: true,
        textDirectives: ['DIS', 'TITLE', 'TTL', 'COMMENT'],
      },
    ],
    columns: { operation: 10, operandDistance: 7, remark: 29 },
    foldsCase: true,
    macroIn(line) {
      const at = line.findIndex(({ kind }) => kind === 'directive');
      const directive = line[at]?.text.toUpperCase();
      return directive === 'ENDM'
        ? 'end'
        : directive === 'MACRO'
          ? macroHeader(line[at - 1], line.slice(at + 1))
          : undefined;
    },
    image: ({ entry, cells }) => [entry, cells],
    addressText,
    costOf({ cells }, { address }) {
      const [parcel] = parcelsOf(cells.get(wordOf(Number(address))) ?? 0n, slotOf(Number(address)));
      // A word of zeros is most often a subroutine's entry, in which RJ will plant a jump.
      if (parcel === 0) return undefined;
      return plural(serviceOf(parcel) ? SERVICE_CYCLES : CYCLES[parcel >> 6], 'cycle');
    },
  },
};
