// Every kind of MIX object file behind one reader and one writer.
import type { InputFile } from '../../../core/definition.ts';
import { InputError } from '../../../core/errors.ts';

import { oneOf } from '../../../core/settings.ts';
import { sourceFile } from '../../../core/source.ts';
import { link } from '../linker/link.ts';
import type { ModelSettings } from '../model.ts';
import { loadedBy, type MixProgram } from '../program.ts';
import { readDeck, writeDeck } from './deck.ts';
import { readMdkObject } from './mdk-object.ts';
import { writeModule } from './module-writer.ts';
import { readProgramFile, writeProgramFile } from './program-file.ts';
import { checkSameMix } from './same-mix.ts';
import { kindOf } from './signatures.ts';
import { readTape, writeTape } from './tape.ts';

export interface MixObjectSettings extends ModelSettings {
  /** What `writeObject` writes: mixlab's object file, the default; a self-loading card deck; or an absolute tape. */
  readonly format?: 'program' | 'deck' | 'tape';
  /** Take the file as a deck of cards, whatever it looks like, and press GO. */
  readonly go?: boolean;
  /** Read or write a module that may use names from others. */
  readonly relocatable?: boolean;
}

const EXTENSIONS = { program: '.mix', module: '.mixo', deck: '.deck', tape: '.tape' } as const;

export function isObject(file: InputFile): boolean {
  return kindOf(file) !== undefined;
}

/** A module file is a program once it is linked, if only with itself. */
function linkAlone(file: InputFile, { model, byteSize, relocatable }: MixObjectSettings): MixProgram {
  const { program, diagnostics } = link([file], { model, byteSize, relocatable });
  if (program) return program;
  throw new InputError(`${file.name}:${diagnostics[0].line}: ${diagnostics[0].message}; name the other modules too`);
}

export function readObject(file: InputFile, settings: MixObjectSettings = {}): MixProgram {
  const kind = kindOf(file);
  if (!kind) throw new InputError(`${file.name} is not MIX object code`);
  if (kind === 'deck') return readDeck(sourceFile(file.name, file.bytes), settings);
  if (settings.go) throw new InputError(`${file.name} is not a deck of cards, which is what GO reads; leave out --go`);
  if (kind === 'tape') return readTape(file, settings);
  if (kind === 'module' || kind === 'library') return linkAlone(file, settings);
  const program = kind === 'mdk' ? readMdkObject(file).program : readProgramFile(file);
  checkSameMix(file.name, program, settings);
  return program;
}

function kindToWrite(program: MixProgram, { format, relocatable }: MixObjectSettings): keyof typeof EXTENSIONS {
  const kind = oneOf('the format', format ?? 'program', ['program', 'deck', 'tape']);
  if (relocatable && !program.module)
    throw new InputError('a finished program cannot be made relocatable; give its source');
  if (program.module && format)
    throw new InputError(`a relocatable module must be linked before it can be a ${format}`);
  return program.module ? 'module' : kind;
}

export function writeObject(program: MixProgram, settings: MixObjectSettings = {}): Uint8Array {
  const kind = kindToWrite(program, settings);
  if (program.module) return writeModule(program.module);
  const loaded = loadedBy(program);
  if (kind === 'program') return writeProgramFile(loaded);
  if (loaded.go) throw new InputError('this deck has a loader of its own, so only running it can tell what it loads');
  return kind === 'deck' ? writeDeck(loaded) : writeTape(loaded);
}

export function objectExtension(program: MixProgram, settings: MixObjectSettings = {}): string {
  return EXTENSIONS[kindToWrite(program, settings)];
}
