// The B5500 as the tools see it.
import type { MachineDefinition, OperationInfo } from '../../core/definition.ts';
import { asInteger, asList } from '../../core/sealed-json.ts';
import { SLOTS, slotOf, wordOf } from '../../core/slots.ts';
import { directiveInfos } from '../../kit/assembler/listing.ts';
import { octal, packedListing } from '../../kit/assembler/packed-text.ts';
import { packedObjectFiles, slotsIn } from '../../kit/assembler/packing.ts';
import { assemble, DIALECT, DIRECTIVES } from './assembler.ts';
import { disassemble } from './disassembly.ts';
import { OPERATIONS, type Operation, type Shape, SYLLABLE_BITS, SYNONYMS } from './instructions.ts';
import { B5500Machine, type B5500Program } from './machine.ts';
import { addressText, operationOf } from './text.ts';
import { WORD_BITS } from './words.ts';

const OPERANDS: Readonly<Record<Shape, string>> = {
  none: '',
  index: 'INDEX',
  count: 'N',
  length: 'BITS',
  character: '"C"',
  text: '"TEXT"',
  forward: 'LABEL',
  backward: 'LABEL',
};

/** What a syllable reads or writes at the least, besides the stack and the program. */
const accessesOf = ({ mnemonic }: Operation): number =>
  Number(/^(OPDC|DESC|LOD|STD|SND|IS[DN]|CI[DN])$/.test(mnemonic));

function infoOf(operation: Operation): OperationInfo {
  const { mnemonic, shape, meaning, code, inCharacterMode } = operation;
  return {
    mnemonic,
    kind: 'instruction',
    operands: OPERANDS[shape],
    meaning: inCharacterMode ? `${meaning} (character mode)` : meaning,
    encoding: octal(code, SYLLABLE_BITS),
    ...(accessesOf(operation) > 0 && { cost: '1 mem or more' }),
  };
}

export const b5500: MachineDefinition<B5500Program, B5500Machine> = {
  name: 'b5500',
  assemble,
  create: (program, options) => new B5500Machine(program, options),
  ...packedObjectFiles<B5500Program>({ machine: 'b5500', title: 'the B5500', extension: '.b5500o' }, DIALECT, {
    store: ({ characterCode }) => ({ characterCode: [...characterCode] }),
    restore: ({ characterCode }) => ({
      characterCode: new Set(
        asList(characterCode, 'the list of syllables').map((slot) => asInteger(slot, 'an address')),
      ),
    }),
  }),
  listing: (program) => (program.sources.length === 0 ? disassemble(program) : packedListing(program, DIALECT)),
  disassemble,
  operations: () => [
    ...OPERATIONS.map(infoOf),
    ...Object.entries(SYNONYMS).flatMap(([synonym, name]) =>
      OPERATIONS.filter(({ mnemonic }) => mnemonic === name).map((row) => ({
        ...infoOf(row),
        mnemonic: synonym,
        meaning: `The same as ${name}`,
      })),
    ),
    ...directiveInfos(DIRECTIVES),
  ],
  checks: async () => (await import('./checks.ts')).checks,
  narration: async () => (await import('./narration.ts')).narration,
  language: {
    syntaxes: [{ title: 'B5500', extensions: ['.b5500'], comment: '%', labelEnd: ':', strings: /"[^"]*"/ }],
    columns: { operation: 9, operandDistance: 7, remark: 32 },
    foldsCase: true,
    image: ({ entry, cells }) => [entry, cells],
    addressText,
    costOf({ cells, characterCode }, { address, size }) {
      const first = Number(address);
      const operation = operationOf(
        slotsIn(cells.get(wordOf(first)) ?? 0n, WORD_BITS)[slotOf(first)],
        characterCode.has(first),
      );
      const fetches = Math.ceil((first + size) / SLOTS) - Math.ceil(first / SLOTS);
      const mems = fetches + (operation ? accessesOf(operation) : 0);
      return mems > 0 ? `${mems}+ mems` : undefined;
    },
  },
};
