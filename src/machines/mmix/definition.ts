// MMIX as the tools see it.
import type { MachineDefinition, OperationInfo } from '../../core/definition.ts';
import { plural } from '../../core/value.ts';
import { assemble } from './assembler/assemble.ts';
import { ASSEMBLER_OPERATIONS } from './assembler/operations.ts';
import { hex } from './disassembler.ts';
import { stamped, startsLikeObject } from './formats/mmo.ts';
import { readObject } from './formats/mmo-loader.ts';
import { MNEMONICS, OPCODES, OPERANDS, type Opcode } from './instructions.ts';
import { language } from './language.ts';
import { listing } from './listing.ts';
import { MmixMachine, type MmixOptions } from './machine.ts';
import type { MmixProgram } from './program.ts';
import { disassemble } from './program-text.ts';

export interface MmixSettings extends Pick<MmixOptions, 'ringSize'> {
  /** Reach an address that is far from every base register by extra instructions, which use $255. */
  readonly expand?: boolean;
}

function operationInfo({ mnemonic, shape, meaning, mems, oops }: Opcode): OperationInfo {
  const variants = OPCODES.filter((opcode) => opcode.mnemonic === mnemonic);
  return {
    mnemonic,
    kind: 'instruction',
    operands: OPERANDS[shape],
    meaning,
    encoding: variants.map(({ name, code }) => `${name} ${hex(code).replace(/^#(.)$/, '#0$1')}`).join(', '),
    cost: (mems > 0 ? `${plural(mems, 'mem')}, ` : '') + plural(oops, 'oop'),
  };
}

export const mmix: MachineDefinition<MmixProgram, MmixMachine, MmixSettings> = {
  name: 'mmix',
  checks: async () => (await import('./checks/checks.ts')).checks,
  assemble,
  create: (program, options) => new MmixMachine(program, options),
  // An .mmo file that does not start like one is source only if it is text with more than a line in it.
  isObject: ({ name, bytes }) =>
    startsLikeObject(bytes) || (/\.mmo$/i.test(name) && (bytes.includes(0) || !bytes.includes(0x0a))),
  readObject,
  writeObject: ({ object }) => stamped(object, Date.now() / 1000),
  objectExtension: () => '.mmo',
  listing,
  disassemble,
  language,
  operations: () => [...[...MNEMONICS.values()].map(operationInfo), ...ASSEMBLER_OPERATIONS],
};
