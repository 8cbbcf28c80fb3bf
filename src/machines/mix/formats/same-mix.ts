// Code is made for one MIX, so settings that ask for another are refused rather than ignored.
import { InputError } from '../../../core/errors.ts';
import type { ModelSettings } from '../model.ts';

export function checkSameMix(name: string, made: ModelSettings, wanted: ModelSettings): void {
  const refuse = (was: string, is: string): never => {
    throw new InputError(`${name} was assembled for ${was}, not ${is}; assemble its source again`);
  };
  if (made.model && wanted.model && wanted.model !== made.model) refuse(`the ${made.model} model`, wanted.model);
  if (made.byteSize && wanted.byteSize && wanted.byteSize !== made.byteSize) {
    refuse(`byte size ${made.byteSize}`, String(wanted.byteSize));
  }
}
