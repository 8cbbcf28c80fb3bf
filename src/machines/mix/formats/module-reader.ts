// Reads module and library files (see module-writer.ts), and makes the checks of section 7.2 of Peterson's book that
// concern one module: the order of its blocks, and that every address lies within it.
import type { InputFile } from '../../../core/definition.ts';
import type { Span } from '../../../core/diagnostic.ts';
import { InputError } from '../../../core/errors.ts';
import { asRecord, Damage, unseal } from '../../../core/sealed-json.ts';
import { plainPunctuation, type SourceFile } from '../../../core/source.ts';
import { plural } from '../../../core/value.ts';
import { MODEL_NAMES } from '../instructions.ts';
import {
  type EntryPoint,
  type ExternalUse,
  isSharedName,
  type ObjectModule,
  type Reference,
} from '../linker/module.ts';
import { byteCount } from '../linker/relocate.ts';
import { MEMORY_SIZE, type Model, type ModelSettings, modelFor } from '../model.ts';
import { ADDRESS_FIELD, integerOf, isFieldSpec, numberOf, type Word } from '../word.ts';
import { type DebugData, restoreDebugData } from './debug-data.ts';
import { blockCheck, CODE, DEBUG_MARK, MODULE_VERSION, nameIn, unpackHeader, wordFromDigits } from './module-blocks.ts';
import { decodeText, LIBRARY_MAGIC, MODULE_MAGIC } from './signatures.ts';

export interface ModuleFile {
  readonly modules: readonly ObjectModule[];
  readonly isLibrary: boolean;
  /** The file itself, for messages that point into it. */
  readonly text: SourceFile;
}

interface Block {
  /** From 1, through the whole file. */
  readonly number: number;
  readonly place: Span;
  readonly code: number;
  readonly address: number;
  readonly body: readonly Word[];
}

/** How many words may follow the header, for the codes where that is fixed. */
const COUNTS: Readonly<Record<number, readonly number[]>> = {
  [CODE.begin]: [2],
  [CODE.entry]: [2],
  [CODE.external]: [2, 3],
  [CODE.start]: [0],
  [CODE.end]: [0],
  [CODE.endOfInput]: [0],
};

const NO_DEBUG_DATA: DebugData = { sources: [], symbols: [], placements: [] };

function damaged(
  { place, number }: Pick<Block, 'place' | 'number'>,
  module: string | undefined,
  cause: string,
): InputError {
  return new InputError(
    `${place.file}:${place.line}: block ${number}${module ? `, in module ${module},` : ''} ${cause}`,
  );
}

/** Makes a module of its blocks, from the one of code 0 to the one of code 6. */
function moduleOf(model: Model, name: string, blocks: readonly Block[]): ObjectModule {
  const last = blocks[blocks.length - 1];
  const length = last.address;
  if (length < 0 || length > MEMORY_SIZE) throw damaged(last, name, `gives the length ${length}`);
  const cells = new Map<number, number>();
  const referred = new Set<number>();
  const relocations: Reference[] = [];
  const externals: ExternalUse[] = [];
  const entries: EntryPoint[] = [];
  let start: ObjectModule['start'];
  for (const block of blocks) {
    const { code, address, body, place } = block;
    const inside = (at: number, what: string): number => {
      if (at >= 0 && at < length) return at;
      throw damaged(block, name, `${what} ${at}, outside the module's ${plural(length, 'word')}`);
    };
    const reference = (at: number, field: number): Reference => {
      if (!cells.has(inside(at, 'changes word')))
        throw damaged(block, name, `changes word ${at}, which is not yet loaded`);
      if (!isFieldSpec(field) || byteCount(field) < 2)
        throw damaged(block, name, `names no field for an address in word ${at}`);
      if (referred.size === referred.add(at).size) throw damaged(block, name, `changes word ${at} a second time`);
      return { address: at, field };
    };
    const shared = (): string => {
      const text = nameIn(model, body);
      if (isSharedName(text)) return text;
      throw damaged(block, name, `has "${text}" where a name should be`);
    };
    if (code === CODE.begin) shared();
    else if (code === CODE.words)
      for (const [i, word] of body.entries()) cells.set(inside(address + i, 'loads word'), numberOf(word));
    else if (code === CODE.relocate) {
      for (const { code: field, count } of body.map((word) => unpackHeader(model.words, word))) {
        relocations.push(reference(count, field || ADDRESS_FIELD));
      }
    } else if (code === CODE.entry) entries.push({ name: shared(), address, place });
    else if (code === CODE.external)
      externals.push({ name: shared(), ...reference(address, body[2] ?? ADDRESS_FIELD), place });
    else if (code === CODE.start) {
      if (start) throw damaged(block, name, 'gives a second start address');
      start = { address: inside(address, 'starts the program at word'), place };
    }
  }
  const { byteSize } = model.words;
  const parts = { length, cells, relocations, externals, entries, start };
  return { name, place: blocks[0].place, model: model.name, byteSize, ...parts, debug: NO_DEBUG_DATA };
}

class ModuleReader {
  readonly modules: ObjectModule[] = [];
  isLibrary = false;
  private readonly name: string;
  private readonly lines: readonly string[];
  private model: Model;
  private at = 0;
  private count = 0;
  private ended = false;
  /** The module whose end has not come. */
  private open?: { readonly name: string; readonly blocks: Block[] };

  constructor({ name, text }: SourceFile, model: Model) {
    this.name = name;
    this.lines = text.split('\n');
    this.model = model;
  }

  read(): void {
    for (let line = this.nextWordLine(); line !== undefined; line = this.nextWordLine()) this.take(this.block(line));
    if (this.open || this.modules.length === 0 || (this.isLibrary && !this.ended)) {
      const missing = this.open
        ? `module ${this.open.name} has no end`
        : this.isLibrary
          ? 'the library has no end'
          : 'it has no module';
      throw new InputError(`${this.name} is cut short after block ${this.count}: ${missing}`);
    }
  }

  /** Passes over lines that hold no word, and heeds those that say something. */
  private nextWordLine(): string | undefined {
    while (this.at < this.lines.length) {
      const line = plainPunctuation(this.lines[this.at++]).trim();
      if (line.startsWith(MODULE_MAGIC) || line.startsWith(LIBRARY_MAGIC)) this.heading(line);
      else if (line.startsWith(DEBUG_MARK)) this.debugData(line.slice(DEBUG_MARK.length));
      else if (line !== '' && line[0] !== '*') return line;
    }
    return undefined;
  }

  private heading(line: string): void {
    const [magic, version, model, byteSize] = line.split(/\s+/);
    const where = `${this.name}:${this.at}`;
    if (Number(version) > MODULE_VERSION) {
      throw new InputError(`${where}: this is version ${version} of the module format; update mixlab to read it`);
    }
    const name = MODEL_NAMES.find((candidate) => candidate === model);
    try {
      if (Number(version) !== MODULE_VERSION || !name)
        throw new InputError('it must give version, model and byte size');
      this.model = modelFor({ model: name, byteSize: Number(byteSize) });
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${where}: the heading is damaged: ${error.message}`) : error;
    }
    this.isLibrary ||= magic === LIBRARY_MAGIC;
    this.ended = false;
  }

  private debugData(sealed: string): void {
    const module = this.open ? undefined : this.modules.pop();
    try {
      if (!module) throw new Damage('it does not follow the end of a module');
      const debug = restoreDebugData(asRecord(unseal(sealed), 'its content'), this.model.words.wordSize);
      this.modules.push({ ...module, debug });
    } catch (error) {
      if (!(error instanceof Damage)) throw error;
      const what = `the *DEBUG line after block ${this.count} is damaged: ${error.message}`;
      throw new InputError(`${this.name}:${this.at}: ${what}; without that line the module can still be linked`);
    }
  }

  private block(first: string): Block {
    const number = ++this.count;
    const place = { file: this.name, line: this.at, column: 1, length: first.split(/\s{2}/, 1)[0].length };
    const fail = (cause: string, line = place.line): InputError =>
      damaged({ number, place: { ...place, line } }, this.open?.name, cause);
    const word = (line: string | undefined): Word => {
      if (line === undefined) throw fail('is cut short');
      const value = wordFromDigits(this.model.words, line);
      if (value === undefined) throw fail(`has "${line.slice(0, 20)}" where a word should be`, this.at);
      return value;
    };
    const header = word(first);
    const { code, address, count } = unpackHeader(this.model.words, header);
    if (code > CODE.endOfInput) throw fail(`has the code ${code}, and the last is 7`);
    if (COUNTS[code]?.includes(count) === false)
      throw fail(`has code ${code}, which cannot have ${plural(count, 'word')}`);
    const body = Array.from({ length: count }, () => word(this.nextWordLine()));
    const block = { number, place, code, address: integerOf(address), body };
    this.checkOrder(block);
    const check = /\[([\da-f]{6})\]$/.exec(first)?.[1];
    if (check && check !== blockCheck((this.open?.blocks.length ?? 0) + 1, [header, ...body])) {
      throw fail(`is damaged or out of place: it does not match its check [${check}], which an edited block must lose`);
    }
    return block;
  }

  private checkOrder(block: Block): void {
    const outside = block.code === CODE.begin || block.code === CODE.endOfInput;
    const previous = this.modules.at(-1)?.name;
    let fault: string | undefined;
    if (this.ended) fault = 'it follows the end of the input';
    else if (this.open && outside) fault = 'the module has not ended with code 6';
    else if (!this.open && !outside)
      fault = previous ? `after the end of module ${previous} comes code 0 or 7` : 'a module begins with code 0';
    if (fault) throw damaged(block, this.open?.name, `has code ${block.code} out of order: ${fault}`);
  }

  private take(block: Block): void {
    if (block.code === CODE.endOfInput) this.ended = true;
    if (block.code === CODE.begin) this.open = { name: nameIn(this.model, block.body), blocks: [] };
    this.open?.blocks.push(block);
    if (block.code !== CODE.end || !this.open) return;
    this.modules.push(moduleOf(this.model, this.open.name, this.open.blocks));
    this.open = undefined;
  }
}

/**
 * `settings` say which MIX a file without a heading is for.
 * @throws InputError naming the block that is damaged.
 */
export function readModules({ name, bytes }: InputFile, settings: ModelSettings): ModuleFile {
  const text = { name, text: decodeText(bytes) };
  const reader = new ModuleReader(text, modelFor(settings));
  reader.read();
  return { modules: reader.modules, isLibrary: reader.isLibrary, text };
}
