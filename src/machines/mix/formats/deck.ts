// Self-loading card decks: a loader, cards of words, and a transfer card. Reading one only checks it and puts it in the
// card reader; the loading is done by the loader, on the machine, after GO.
import { InputError } from '../../../core/errors.ts';
import { Damage } from '../../../core/sealed-json.ts';
import { encodeText, linesOf, plainPunctuation, type SourceFile } from '../../../core/source.ts';
import { codeOf, KNUTH_CHARACTERS, textOf } from '../characters.ts';
import { MODEL_NAMES } from '../instructions.ts';
import { MEMORY_SIZE, type Model, type ModelSettings, modelFor } from '../model.ts';
import type { Image, MixProgram } from '../program.ts';
import { integerOf, wordOf } from '../word.ts';
import { cardLoader, LOADER_CELLS, MOVER_CELLS, mover } from './card-loader.ts';
import { CARD_COLUMNS, checkStamp, readCard, stamp, TRANSFER, WORDS_ON_A_CARD, wordCard } from './cards.ts';
import { checkLoadable, highestGap, runsOf, usedCells } from './runs.ts';
import { checkSameMix } from './same-mix.ts';

const VERSION = 1;
const CARD_WORDS = 16;
/** What our transfer card says after the start address: its stamp, the version, the model and the byte size. */
const TRAILER = /^.{10} (.{5}) (MIXLAB (\d+) ([A-Z]+) (\d+))$/i;

function loaderCards(loader: MixProgram): string[] {
  const { words } = modelFor(loader);
  return runsOf(loader.cells, CARD_WORDS).map(({ values }) =>
    values
      .map((value) => textOf(wordOf(value), words, KNUTH_CHARACTERS))
      .join('')
      .trimEnd(),
  );
}

/** Whether the program has anything in the loader's cells, or may read one of them. */
function needsLowCells(program: MixProgram, model: Model): boolean {
  const data = new Set(program.placements.filter(({ kind }) => kind !== 'code').map(({ address }) => Number(address)));
  const reads = [...program.cells].some(([cell, value]) => {
    const { address, field, code } = model.words.unpack(wordOf(value));
    const role = !data.has(cell) ? model.decode(code, field)?.addressRole : undefined;
    return (role === 'read' || role === 'block') && integerOf(address) < LOADER_CELLS;
  });
  return reads || program.entry < LOADER_CELLS || [...usedCells(program)].some((address) => address < LOADER_CELLS);
}

/** The program with the words for the loader's cells put aside, and a mover to bring them down. */
function withMover(program: MixProgram): Image {
  const gap =
    highestGap(usedCells(program), MOVER_CELLS, LOADER_CELLS) ?? highestGap(program.cells, MOVER_CELLS, LOADER_CELLS);
  if (gap === undefined) {
    throw new InputError(
      `this program uses the card loader's cells, 0 to ${LOADER_CELLS - 1}, and leaves no ${MOVER_CELLS} others in a row for moving it there`,
    );
  }
  const { cells: moverCells, entry } = mover(program, gap + 1, Number(program.entry));
  const cells = new Map([...program.cells, ...moverCells].filter(([address]) => address >= LOADER_CELLS));
  for (let address = 0; address < LOADER_CELLS; address++)
    cells.set(gap + 1 + address, program.cells.get(address) ?? 0);
  return { cells, entry };
}

/** Undoes `withMover`, if it was done. */
function withoutMover(image: Image, model: Model): Image {
  const waiting = Number(image.entry) - LOADER_CELLS;
  const last = image.cells.get(waiting + MOVER_CELLS - 2);
  if (last === undefined || waiting <= LOADER_CELLS) return image;
  const start = integerOf(model.words.unpack(wordOf(last)).address);
  const settings = { model: model.name, byteSize: model.words.byteSize };
  if ([...mover(settings, waiting, start).cells].some(([address, value]) => image.cells.get(address) !== value))
    return image;
  const cells = [...image.cells].flatMap(([address, value]): [number, number][] => {
    if (address < waiting - 1 || address >= waiting - 1 + MOVER_CELLS) return [[address, value]];
    return address >= waiting && address < waiting + LOADER_CELLS && !Object.is(value, 0)
      ? [[address - waiting, value]]
      : [];
  });
  return { cells: new Map(cells), entry: BigInt(start) };
}

/** @throws InputError when no deck can hold the program. */
export function writeDeck(program: MixProgram): Uint8Array {
  const model = modelFor(program);
  if (model.name === 'mixture') throw new InputError('a card has ten digits for a word, too few for the mixture model');
  checkLoadable(program, 'deck');
  const { cells, entry } = needsLowCells(program, model) ? withMover(program) : program;
  const cards = loaderCards(cardLoader(program));
  for (const run of runsOf(cells, WORDS_ON_A_CARD)) cards.push(wordCard(cards.length + 1, run));
  const transfer = TRANSFER + String(entry).padStart(4, '0');
  const trailer = `MIXLAB ${VERSION} ${model.name.toUpperCase()} ${model.words.byteSize}`;
  cards.push(`${transfer} ${stamp(cards.length + 1, transfer + trailer)} ${trailer}`);
  return encodeText(cards.map((card) => `${card}\n`).join(''));
}

class DeckReader {
  readonly cards: readonly string[];
  private readonly name: string;

  constructor(source: SourceFile) {
    this.name = source.name;
    this.cards = linesOf(source).map((line) => plainPunctuation(line).trimEnd());
  }

  /** Runs a check on the card at `index`, and gives any damage its number. */
  at<T>(index: number, check: (card: string) => T): T {
    try {
      return check(this.cards[index] ?? '');
    } catch (error) {
      throw error instanceof Damage
        ? new InputError(`${this.name}: card ${index + 1} is damaged: ${error.message}`)
        : error;
    }
  }

  checkCharacters(index: number): void {
    this.at(index, (card) => {
      const column = card.split('').findIndex((character) => codeOf(character) === undefined);
      if (column >= 0) throw new Damage(`column ${column + 1} has "${card[column]}", which is not a MIX character`);
      if (card.length > CARD_COLUMNS) throw new Damage(`it has ${card.length} columns, and a card has ${CARD_COLUMNS}`);
    });
  }

  /** The MIX that the transfer card names, if it is ours. */
  madeFor(index: number): ModelSettings | undefined {
    return this.at(index, (card) => {
      const [, , , version, model, byteSize] = TRAILER.exec(card) ?? [];
      if (!version) return undefined;
      if (Number(version) > VERSION)
        throw new InputError(`${this.name} is a deck of version ${version}; update mixlab to read it`);
      const name = MODEL_NAMES.find((candidate) => candidate === model.toLowerCase());
      if (!name || Number(byteSize) < 64 || Number(byteSize) > 100)
        throw new Damage(`there is no MIX "${model} ${byteSize}"`);
      return { model: name, byteSize: Number(byteSize) };
    });
  }

  /** What the cards from `first` up to the transfer card will load. `lowest` is the first cell above the loader. */
  image(first: number, { words }: Model, lowest: number, isOurs: boolean): Image {
    const cells = new Map<number, number>();
    for (let index = first; index < this.cards.length; index++) {
      this.checkCharacters(index);
      const entry = this.at(index, (card) => {
        const { address, values } = readCard(card);
        const [, found = '', trailer] = TRAILER.exec(card) ?? [];
        if (isOurs && values.length > 0) checkStamp(card.slice(0, 5), index + 1, card.slice(5));
        else if (isOurs) checkStamp(found, index + 1, card.slice(0, 10) + trailer);
        if (values.length === 0 && !card.toUpperCase().startsWith(TRANSFER))
          throw new Damage('column 6 says 0 words, but it is no transfer card');
        if (address + Math.max(values.length, 1) > MEMORY_SIZE || (address < 0 && isOurs))
          throw new Damage(`it reaches outside memory from cell ${address}`);
        if (values.length > 0 && address >= 0 && address < lowest)
          throw new Damage(`it would load cell ${address}, which the loader is using`);
        const large = values.find((value) => Math.abs(value) >= words.wordSize);
        if (large !== undefined)
          throw new Damage(
            `${large} is too large for byte size ${words.byteSize}; was the deck made for --byte-size 100?`,
          );
        for (const [i, value] of values.entries()) cells.set(address + i, value);
        return values.length === 0 ? address : undefined;
      });
      if (entry !== undefined) return { cells, entry: BigInt(entry) };
    }
    throw new InputError(`${this.name} is cut short: no transfer card follows card ${this.cards.length}`);
  }
}

/** The loader in the answer to the exercise has two cards, and uses the cells below this one. */
const STANDARD_LOADER = { cards: 2, cells: 45, begins: ' O O6 Z O6' };

/**
 * The machine with this deck in its card reader and GO about to be pressed. A deck with our loader or the standard one
 * is checked first. Any other is the user's own affair, and only has to be cards.
 * @throws InputError naming the card that is damaged.
 */
export function readDeck(source: SourceFile, settings: ModelSettings): MixProgram {
  const deck = new DeckReader(source);
  const { cards } = deck;
  if (cards.every((card) => card === '')) throw new InputError(`${source.name} has no card for GO to read`);
  const transfer = cards.findIndex((card) => card.toUpperCase().startsWith(TRANSFER));
  const made = transfer < 0 ? undefined : deck.madeFor(transfer);
  checkSameMix(source.name, made ?? {}, settings);
  const model = modelFor(made ?? settings);
  const base = {
    machine: 'mix',
    model: model.name,
    byteSize: model.words.byteSize,
    entry: 0n,
    cells: new Map(),
    go: true,
    cards,
  } as const;
  const bare = { ...base, sources: [], symbols: [], placements: [] };

  const loader = cardLoader(base);
  const own = loaderCards(loader);
  deck.checkCharacters(0);
  if (cards[0].toUpperCase().startsWith(STANDARD_LOADER.begins)) {
    // A loader alone reads the rest of the deck from standard input.
    if (cards.length <= STANDARD_LOADER.cards) return bare;
    deck.checkCharacters(1);
    return { ...bare, loads: deck.image(STANDARD_LOADER.cards, model, STANDARD_LOADER.cells, false) };
  }
  if (!made && cards[0].toUpperCase() !== own[0]) return bare;
  for (const [index, expected] of own.entries()) {
    deck.at(index, (card) => {
      if (card.toUpperCase() !== expected) throw new Damage(`it is not card ${index + 1} of the loader`);
    });
  }
  const loads = withoutMover(deck.image(own.length, model, LOADER_CELLS, true), model);
  // Where the program will take the loader's place, a line of the loader would be the wrong place for a fault.
  const placements = loader.placements.filter(({ address }) => !loads.cells.has(Number(address)));
  return { ...base, sources: loader.sources, symbols: loader.symbols, placements, loads, loader };
}
