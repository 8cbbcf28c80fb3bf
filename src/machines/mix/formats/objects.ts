// Every kind of MIX object file behind one reader and one writer.
import type { InputFile } from '../../../core/definition.ts';
import { InputError } from '../../../core/errors.ts';
import type { ModelSettings } from '../model.ts';
import type { MixProgram } from '../program.ts';
import { readProgramFile, writeProgramFile } from './program-file.ts';
import { objectKind } from './signatures.ts';

export function isObject({ bytes }: InputFile): boolean {
  return objectKind(bytes) !== undefined;
}

/** Code is made for one MIX, so settings that ask for another are refused rather than ignored. */
export function checkSameMix(name: string, made: Required<ModelSettings>, wanted: ModelSettings): void {
  const refuse = (was: string, is: string): never => {
    throw new InputError(`${name} was assembled for ${was}, not ${is}; assemble its source again`);
  };
  if (wanted.model !== undefined && wanted.model !== made.model) refuse(`the ${made.model} model`, wanted.model);
  if (wanted.byteSize !== undefined && wanted.byteSize !== made.byteSize) {
    refuse(`byte size ${made.byteSize}`, String(wanted.byteSize));
  }
}

export function readObject(file: InputFile, settings: ModelSettings = {}): MixProgram {
  if (!isObject(file)) throw new InputError(`${file.name} is not MIX object code`);
  const program = readProgramFile(file);
  checkSameMix(file.name, program, settings);
  return program;
}

export function writeObject(program: MixProgram): Uint8Array {
  return writeProgramFile(program);
}

export function objectExtension(): string {
  return '.mix';
}
