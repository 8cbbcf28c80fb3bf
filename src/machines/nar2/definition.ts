// NAR 2 and NAR 1 as the tools see them.
import type { MachineDefinition, OperationInfo } from '../../core/definition.ts';
import { asChoice, asInteger, asList } from '../../core/sealed-json.ts';
import { plural } from '../../core/value.ts';
import { type ObjectFormat, objectFiles } from '../../kit/object-file.ts';
import { isObjectOf } from '../../kit/signature.ts';
import { assemble, type NarSettings } from './assembler.ts';
import { DIRECTIVES, FLAGS, type Operation } from './instructions.ts';
import { disassemble, listing } from './listing.ts';
import { NarMachine } from './machine.ts';
import { MODELS, type Model } from './model.ts';
import { type NarProgram, RELATIVE_CHOICES } from './program.ts';
import { addressText } from './text.ts';

function objectFormat({ name, title, memorySize, wordBits }: Model): ObjectFormat<NarProgram> {
  const cell = (pair: unknown): [number, number] => {
    const [[at, word], half] = [asList(pair, 'a cell'), 2 ** (wordBits - 1)];
    return [asInteger(at, 'an address', 0, memorySize - 1), asInteger(word, 'a word', -half, half - 1)];
  };
  return {
    machine: name,
    title,
    extension: `.${name}o`,
    lastAddress: memorySize - 1,
    store: ({ relative, cells }) => ({ relative, cells: [...cells] }),
    restore: ({ relative, cells }) => ({
      relative: asChoice(relative, 'the meaning of R', RELATIVE_CHOICES),
      cells: new Map(asList(cells, 'the list of cells').map(cell)),
    }),
  };
}

function costOf(model: Model, word: number): string | undefined {
  const { code, flags } = model.unpack(word);
  const role = model.operations[code]?.role;
  if (!role) return undefined;
  const cycles = role === 'none' || role === 'jump' || flags & FLAGS.N ? 1 : 2;
  return role !== 'none' && flags & FLAGS.I ? `${cycles + 1} cycles or more` : plural(cycles, 'cycle');
}

function operationInfo({ indexRegisters }: Model, { mnemonic, role, meaning }: Operation, code: number): OperationInfo {
  const operands = indexRegisters === 0 ? 'ADDRESS' : `${mnemonic === 'PIR' ? 'Xi,' : '[Xi,]'} [FLAG, ...] PARAMETER`;
  const cycles = role === 'none' || role === 'jump' ? '1 cycle' : '2 cycles';
  const immediate = role === 'value' || role === 'count' ? ', 1 with N' : '';
  return {
    mnemonic,
    kind: 'instruction',
    operands: role === 'none' ? '' : operands,
    meaning,
    encoding: `code ${code}`,
    cost: indexRegisters === 0 || role === 'none' ? cycles : `${cycles}${immediate}, and 1 for each indirection`,
  };
}

function define(model: Model): MachineDefinition<NarProgram, NarMachine, NarSettings> {
  return {
    name: model.name,
    assemble: (source, options) => assemble(model, source, options),
    create: (program, options) => new NarMachine(program, options),
    ...objectFiles(objectFormat(model)),
    // The other model's files are taken too, to be refused by name.
    isObject: ({ name, bytes }) => isObjectOf('nar2', bytes) || isObjectOf('nar1', bytes) || /\.nar[12]o$/i.test(name),
    listing,
    disassemble,
    language: {
      syntaxes: [{ title: model.title, extensions: [`.${model.name}`], comment: ';', labelEnd: ':' }],
      columns: { operation: 8, operandDistance: 0, remark: 32 },
      foldsCase: true,
      image: ({ entry, cells }) => [entry, cells],
      addressText: (address) => addressText(model, address),
      costOf: ({ cells }, { address }) => costOf(model, cells.get(Number(address)) ?? 0),
    },
    narration: async () => (await import('./narration.ts')).narration,
    operations: () => [
      ...model.operations.flatMap((operation, code) => (operation ? operationInfo(model, operation, code) : [])),
      ...model.directives.map((mnemonic): OperationInfo => {
        const [operands, meaning] = DIRECTIVES[mnemonic];
        return { mnemonic, kind: 'directive', operands, meaning: `${meaning} (an extension)` };
      }),
    ],
  };
}

export const nar2 = define(MODELS.nar2);
export const nar1 = define(MODELS.nar1);
