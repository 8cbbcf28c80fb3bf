// NAR 2 and NAR 1 as the tools see them.
import type { MachineDefinition, OperationInfo } from '../../core/definition.ts';
import { assemble, type NarSettings } from './assembler/assemble.ts';
import { DIRECTIVES, type Operation } from './instructions.ts';
import { languageOf } from './language.ts';
import { disassemble, listing } from './listing.ts';
import { NarMachine } from './machine.ts';
import { MODELS, type Model } from './model.ts';
import { readObject, writeObject } from './object-file.ts';
import type { NarProgram } from './program.ts';
import { isObjectOf } from './signature.ts';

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
    isObject: ({ name, bytes }) => isObjectOf('nar2', bytes) || isObjectOf('nar1', bytes) || /\.nar[12]o$/i.test(name),
    readObject: (file) => readObject(model, file),
    writeObject,
    objectExtension: () => `.${model.name}o`,
    listing,
    disassemble,
    language: languageOf(model),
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
