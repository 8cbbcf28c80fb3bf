// MIX as the tools see it.
import type { MachineDefinition } from '../../core/definition.ts';
import { InputError } from '../../core/errors.ts';
import type { Assembly } from '../../core/program.ts';
import { type SourceFile, sourceFile } from '../../core/source.ts';
import { assemble, type MixAssembleOptions, type MixAssembleSettings } from './assembler/assemble.ts';
import { Defines } from './assembler/defines.ts';
import { disassemble } from './disassemble.ts';
import { readDeck } from './formats/deck.ts';
import { mountCode } from './formats/mount.ts';
import { isObject, type MixObjectSettings, objectExtension, readObject, writeObject } from './formats/objects.ts';
import { readOctal } from './formats/octal.ts';
import { isOctal } from './formats/signatures.ts';
import { language } from './language.ts';
import { link } from './linker/link.ts';
import { listing } from './listing.ts';
import { MixMachine, type MixRunSettings } from './machine.ts';
import { operationInfo } from './operation-info.ts';
import type { MixProgram } from './program.ts';

export type MixSettings = MixAssembleSettings & MixObjectSettings & MixRunSettings;

/** Text is MIXAL, machine language or cards. A deck with a loader of the user's own looks like any other text, so `go` has to say what it is. */
function assembleText(
  source: string | SourceFile,
  options: MixAssembleOptions & MixSettings = {},
): Assembly<MixProgram> {
  if (!options.go) {
    const file = typeof source === 'string' ? sourceFile('program.mixal', source) : source;
    if (!isOctal(file)) return assemble(file, options);
    new Defines([file], options.defines).checkAllUsed(file.name, 'EQU');
    return readOctal(file, options);
  }
  const deck = typeof source === 'string' ? sourceFile('program.deck', source) : source;
  if (/\.mixal$/i.test(deck.name)) {
    throw new InputError(`${deck.name} is source, and GO reads cards; mixlab asm --format deck punches them`);
  }
  const program = readDeck(deck, options);
  const { sources, symbols, placements } = program;
  return { program, sources, symbols, placements, diagnostics: [], tokens: [] };
}

export const mix: MachineDefinition<MixProgram, MixMachine, MixSettings> = {
  name: 'mix',
  assemble: assembleText,
  create(program, options) {
    const [use] = program.module?.externals ?? [];
    if (use) throw new InputError(`this module uses ${use.name}, so it must be linked before it can run`);
    return new MixMachine(program, options, (files, model) => mountCode(files, model));
  },
  isObject,
  readObject,
  writeObject,
  objectExtension,
  // Named only inside functions, so that a plain run does not load them: see scripts/chunks.js.
  listing: (program) => listing(program),
  disassemble: (program) => disassemble(program),
  language,
  operations: (settings) => operationInfo(settings),
  checks: async () => (await import('./checks/checks.ts')).checks,
  narration: async () => (await import('./narration.ts')).narration,
  link(files, options) {
    if (options?.go) throw new InputError('GO reads one deck; further cards can come from standard input');
    return link(files, options);
  },
};
