// MMIX as the tools see it.
import type { AssembleOptions, InputFile, MachineDefinition, OperationInfo } from '../../core/definition.ts';
import { InputError } from '../../core/errors.ts';
import type { Assembly } from '../../core/program.ts';
import { sourceFile } from '../../core/source.ts';
import { plural } from '../../core/value.ts';
import { assemble } from './assembler/assemble.ts';
import { ASSEMBLER_OPERATIONS } from './assembler/operations.ts';
import { LARGEST_MIB } from './cpu/memory.ts';
import { hex } from './disassembler.ts';
import { stamped, startsLikeObject } from './formats/mmo.ts';
import { readObject } from './formats/mmo-loader.ts';
import { MNEMONICS, OPCODES, OPERANDS, type Opcode } from './instructions.ts';
import { language } from './language.ts';
import { listing } from './listing.ts';
import { MmixMachine, type MmixOptions } from './machine.ts';
import type { MmixProgram } from './program.ts';
import { disassemble } from './program-text.ts';
import { joinSystem, loadParts } from './system/link.ts';
import { SystemMachine } from './system/machine.ts';

export interface MmixSettings extends Pick<MmixOptions, 'ringSize' | 'emulate'> {
  /** Reach an address that is far from every base register by extra instructions, which use $255. */
  readonly expand?: boolean;
  /** The file is a kernel, to boot in system mode. In `link` the first is, and the others are its user programs. */
  readonly system?: boolean;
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

/** An .mmo file that does not start like one is source only if it is text with more than a line in it. */
function isObject({ name, bytes }: InputFile): boolean {
  return startsLikeObject(bytes) || (/\.mmo$/i.test(name) && (bytes.includes(0) || !bytes.includes(0x0a)));
}

function link(files: readonly InputFile[], options: AssembleOptions & MmixSettings = {}): Assembly<MmixProgram> {
  if (files.length === 0) throw new InputError('there is no file to link');
  if (!options.system && files.length > 1) {
    throw new InputError(`without a kernel, MMIX programs are one file each, but ${files[1].name} is a second`);
  }
  const parts = loadParts(files, options.defines ?? {}, (file, defines) => {
    if (!isObject(file)) return assemble(sourceFile(file.name, file.bytes), { ...options, defines });
    const program = readObject(file);
    const { sources, symbols, placements } = program;
    return { program, sources, symbols, placements, diagnostics: [], tokens: [] };
  });
  return options.system ? joinSystem(parts) : parts[0].assembly;
}

/** For what has a form only for a single file. */
function alone(program: MmixProgram): MmixProgram {
  if (!program.programs?.length) return program;
  throw new InputError('a kernel and its programs stay separate files; name one at a time');
}

export const mmix: MachineDefinition<MmixProgram, MmixMachine, MmixSettings> = {
  name: 'mmix',
  checks: async () => (await import('./checks/checks.ts')).checks,
  narration: async () => (await import('./narration.ts')).narration,
  assemble(source, options) {
    const assembly = assemble(source, options);
    return options?.system ? joinSystem([{ name: assembly.sources[0].name, assembly }]) : assembly;
  },
  create: (program, options) => new (program.programs ? SystemMachine : MmixMachine)(program, options),
  isObject,
  readObject: (file, settings) => (settings?.system && link([file], { system: true }).program) || readObject(file),
  writeObject: (program) => stamped(alone(program).object, Date.now() / 1000),
  objectExtension: () => '.mmo',
  listing: (program) => listing(alone(program)),
  disassemble: (program) => disassemble(alone(program)),
  link,
  largestMemory: LARGEST_MIB,
  language,
  operations: () => [...[...MNEMONICS.values()].map(operationInfo), ...ASSEMBLER_OPERATIONS],
};
