// Writes relocatable modules in the format of section 7.2 of Peterson's book, a word to a line, with remarks.
// The book relocates only (0:2). For another field, its specification goes in byte 3 of the word in a block of code 2,
// and in a third word in a block of code 4.

import { seal } from '../../../core/sealed-json.ts';
import { encodeText } from '../../../core/source.ts';
import type { ObjectModule } from '../linker/module.ts';
import { modelFor } from '../model.ts';
import { ADDRESS_FIELD, type Word, wordOf } from '../word.ts';
import { storeDebugData } from './debug-data.ts';
import { blockCheck, CODE, DEBUG_MARK, MODULE_VERSION, nameWords, packHeader, wordToDigits } from './module-blocks.ts';
import { runsOf } from './runs.ts';
import { LIBRARY_MAGIC, MODULE_MAGIC } from './signatures.ts';

function moduleLines(module: ObjectModule): string[] {
  const { words } = modelFor(module);
  const lines: string[] = [];
  let ordinal = 0;
  const block = (code: number, address: number, remark: string, body: readonly Word[] = []): void => {
    const all = [packHeader(words, { address: wordOf(address), code, count: body.length }), ...body];
    const [header, ...rest] = all.map((word) => wordToDigits(words, word));
    lines.push(`${header}  code ${code}: ${remark} [${blockCheck(++ordinal, all)}]`, ...rest);
  };
  block(CODE.begin, 0, `module ${module.name}`, nameWords(words, module.name));
  for (const { address, values } of runsOf(module.cells)) {
    block(CODE.words, address, `words from ${address} on`, values.map(wordOf));
  }
  const listed = module.relocations.map(({ address, field }) =>
    packHeader(words, { address: 0, code: field === ADDRESS_FIELD ? 0 : field, count: address }),
  );
  if (listed.length > 0) block(CODE.relocate, 0, 'the words that get the base address', listed);
  for (const { name, address } of module.entries) block(CODE.entry, address, `entry ${name}`, nameWords(words, name));
  for (const { name, address, field } of module.externals) {
    const body = [...nameWords(words, name), ...(field === ADDRESS_FIELD ? [] : [field])];
    block(CODE.external, address, `use of ${name}`, body);
  }
  if (module.start) block(CODE.start, module.start.address, 'start');
  block(CODE.end, module.length, `end, length ${module.length}`);
  if (module.debug.sources.length > 0) lines.push(DEBUG_MARK + seal(storeDebugData(module.debug)));
  return lines;
}

function file(magic: string, { model, byteSize }: ObjectModule, lines: readonly string[]): Uint8Array {
  return encodeText(`${magic} ${MODULE_VERSION} ${model} ${byteSize}\n${lines.join('\n')}\n`);
}

export function writeModule(module: ObjectModule): Uint8Array {
  return file(MODULE_MAGIC, module, moduleLines(module));
}

/** Modules from which the linker takes only those that it needs. A directory of their entry points comes first. */
export function writeLibrary(modules: readonly ObjectModule[]): Uint8Array {
  const { words } = modelFor(modules[0]);
  const directory = modules.flatMap(({ name, entries }) => entries.map((entry) => `* ${entry.name} is in ${name}`));
  const last = wordToDigits(words, packHeader(words, { address: 0, code: CODE.endOfInput, count: 0 }));
  return file(LIBRARY_MAGIC, modules[0], [
    ...directory,
    ...modules.flatMap(moduleLines),
    `${last}  code 7: end of input`,
  ]);
}
