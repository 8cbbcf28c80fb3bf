// The object files of NAR 2 and NAR 1: a line that names the machine and the format's version, then sealed JSON.
// A reader ignores fields that it does not know; the version rises only when that would be wrong.
import { restoreCommonData, storeCommonData } from '../../core/debug-data.ts';
import type { InputFile } from '../../core/definition.ts';
import { InputError } from '../../core/errors.ts';
import { asChoice, asInteger, asList, asRecord, Damage, seal, unseal } from '../../core/sealed-json.ts';
import { encodeText } from '../../core/source.ts';
import type { Model } from './model.ts';
import { type NarProgram, RELATIVE_CHOICES } from './program.ts';
import { isObjectOf, magicOf, objectText } from './signature.ts';

const VERSION = 1;

export function writeObject(program: NarProgram): Uint8Array {
  const { machine, entry, relative, cells } = program;
  const body = { entry: Number(entry), relative, cells: [...cells], ...storeCommonData(program) };
  return encodeText(`${magicOf(machine)} ${VERSION}\n${seal(body)}\n`);
}

function restore({ name, memorySize, wordBits }: Model, stored: Readonly<Record<string, unknown>>): NarProgram {
  const address = (value: unknown): number => asInteger(value, 'an address', 0, memorySize - 1);
  const cell = (pair: unknown): [number, number] => {
    const [at, word] = asList(pair, 'a cell');
    return [address(at), asInteger(word, 'a word', -(2 ** (wordBits - 1)), 2 ** (wordBits - 1) - 1)];
  };
  return {
    machine: name,
    entry: BigInt(address(stored.entry)),
    relative: asChoice(stored.relative, 'the meaning of R', RELATIVE_CHOICES),
    cells: new Map(asList(stored.cells, 'the list of cells').map(cell)),
    ...restoreCommonData(stored, 0, memorySize - 1, (placement) => placement),
  };
}

/** @throws InputError when the file is damaged, is for another machine, or comes from a later version. */
export function readObject(model: Model, { name, bytes }: InputFile): NarProgram {
  if (!isObjectOf(model.name, bytes)) throw new InputError(`${name} is not an object file of ${model.title}`);
  const [head, ...rest] = objectText(bytes).split(/[\r\n]+/);
  const version = Number(head.slice(magicOf(model.name).length));
  if (Number.isInteger(version) && version > VERSION) {
    throw new InputError(`${name} has version ${version} of the object format; update mixlab to read it`);
  }
  try {
    if (version !== VERSION) throw new Damage('its first line has no version');
    return restore(model, asRecord(unseal(rest.join('').trim()), 'the program'));
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    throw new InputError(`${name} is a damaged object file: ${error.message}; assemble its source again`);
  }
}
