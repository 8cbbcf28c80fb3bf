// IA-32 as the tools see it: source in several dialects, and object files, run on an 80386.
import type { InputFile, MachineDefinition } from '../../core/definition.ts';
import { InputError } from '../../core/errors.ts';
import { extensionOf } from '../../core/load.ts';
import { type SourceFile, sourceFile } from '../../core/source.ts';
import { assemble, assembleModules, type Ia32Settings } from './assembler/assemble.ts';
import { LARGEST_MIB } from './cpu/state/pages.ts';
import { dialectNamed } from './dialects.ts';
import { disassemble } from './disassembler.ts';
import { isElf } from './formats/elf.ts';
import { readElf } from './formats/elf-reader.ts';
import { writeElf } from './formats/elf-writer.ts';
import { isExe, readExe, writeExe } from './formats/exe.ts';
import { hasBootSignature, readFlat, readRom, writeFlat } from './formats/flat.ts';
import { isFlatKernel, readFlatKernel } from './formats/multiboot.ts';
import { language } from './language.ts';
import { listing } from './listing.ts';
import { Ia32Machine } from './machine.ts';
import { operations } from './operations.ts';
import type { Ia32Program } from './program.ts';
import { syntaxOf } from './syntaxes.ts';

const hasExtension = ({ name }: InputFile, ...extensions: string[]): boolean =>
  extensions.includes(extensionOf(name).toLowerCase());

const isElfFile = (file: InputFile): boolean => isElf(file.bytes) || hasExtension(file, '.elf');

const isBootFile = (file: InputFile): boolean =>
  hasExtension(file, '.boot', '.img') ||
  (hasBootSignature(file.bytes) && file.bytes.length % 512 === 0 && !hasExtension(file, '.com', '.exe'));

function readObject(file: InputFile): Ia32Program {
  if (isElfFile(file)) return readElf(file);
  if (hasExtension(file, '.rom')) return readRom(file);
  if (isFlatKernel(file.bytes)) return readFlatKernel(file);
  if (isBootFile(file)) return readFlat(file, 'boot');
  return isExe(file.bytes) ? readExe(file) : readFlat(file, 'dos');
}

function writeObject(program: Ia32Program): Uint8Array {
  if (program.exe) return writeExe(program, program.exe);
  return program.environment === 'linux' ? writeElf(program) : writeFlat(program);
}

function moduleIn(file: InputFile): SourceFile {
  if (hasExtension(file, '.c', '.cpp'))
    throw new InputError(`${file.name} is in C; turn it into assembly language with gcc -m32 -S, and link that`);
  if (ia32.isObject(file) || hasExtension(file, '.o', '.obj', '.a', '.lib'))
    throw new InputError(`${file.name} is object code, and only source files can be linked; give its source`);
  return sourceFile(file.name, file.bytes);
}

export const ia32: MachineDefinition<Ia32Program, Ia32Machine, Ia32Settings> = {
  name: 'ia32',
  assemble,
  link: (files, options) => assembleModules(files.map(moduleIn), options),
  create: (program, options) => new Ia32Machine(program, options),
  // A .com file has no header, so only its name can tell.
  isObject: (file) =>
    isElfFile(file) || hasExtension(file, '.com', '.exe', '.rom') || isBootFile(file) || isFlatKernel(file.bytes),
  readObject,
  writeObject,
  objectExtension: ({ environment, exe, loader }) =>
    loader === 'reset' ? '.rom' : { linux: '.elf', dos: exe ? '.exe' : '.com', boot: '.boot' }[environment],
  listing,
  disassemble,
  largestMemory: LARGEST_MIB,
  language,
  operations,
  forSource(file, { syntax = syntaxOf(file) } = {}) {
    const dialect = dialectNamed(syntax);
    const notation = dialect.notationOf?.(file);
    return {
      ...ia32,
      language: { ...language, ...dialect.language },
      operations: (settings) => operations({ ...settings, syntax, notation }),
    };
  },
  checks: async () => (await import('./checks/checks.ts')).checks,
  narration: async () => (await import('./narration/narration.ts')).narration,
};
