// MIX as the tools see it.
import type { MachineDefinition } from '../../core/definition.ts';
import { assemble, type MixAssembleSettings } from './assembler/assemble.ts';
import { disassemble } from './disassemble.ts';
import { isObject, objectExtension, readObject, writeObject } from './formats/objects.ts';
import { listing } from './listing.ts';
import { MixMachine, type MixRunSettings } from './machine.ts';
import { operationInfo } from './operation-info.ts';
import type { MixProgram } from './program.ts';

export type MixSettings = MixAssembleSettings & MixRunSettings;

export const mix: MachineDefinition<MixProgram, MixMachine, MixSettings> = {
  name: 'mix',
  assemble,
  create: (program, options) => new MixMachine(program, options),
  isObject,
  readObject,
  writeObject,
  objectExtension,
  listing,
  disassemble,
  operations: operationInfo,
};
