// The terms of the B5500's syllables, for the narrator: the top of the stack before and after, and the cell that is meant.
import { mapped, type Narration, type Scene, type Term } from '../../core/narration.ts';
import { slotOf, wordOf } from '../../core/slots.ts';
import type { Value } from '../../core/value.ts';
import { SYLLABLE_BITS } from './instructions.ts';
import type { B5500Machine } from './machine.ts';
import { operandText } from './numerals.ts';
import { readingOf } from './readings.ts';
import { numeral, operationOf } from './text.ts';
import { FIELDS, get, kindOf, PRT, STACK } from './words.ts';

const REQUESTS = ['', 'send SECOND to the console', 'send an array to the console', "read a number, and push NEW'"];

/** The words of the stack from the top down, of which two may be in A and B. */
function stackWord(scene: Scene, when: 'before' | 'after', depth: number): Value {
  const held = ['A', 'B']
    .filter((name) => scene.register(`${name}ROF`)[when])
    .map((name) => scene.register(name)[when]);
  return held[depth] ?? scene.cell(Number(scene.register('S')[when]) - depth + held.length)[when];
}

/** What the syllable reads or stores, besides the words that go to and from the top of the stack. */
function cellOf(scene: Scene, stores: boolean): Term | undefined {
  const [low, high] = [scene.register('S').before, scene.register('S').after].map(Number).sort((a, b) => a - b);
  const own = scene.accesses.filter(
    ({ kind, address }) => (stores ? kind === 'write' : kind === 'read') && !(address > low && address <= high),
  );
  const last = own.at(-1) ?? scene.accesses.findLast(({ kind }) => kind === (stores ? 'write' : 'read'));
  if (!last) return undefined;
  const { address } = last;
  if (address < STACK || address >= PRT) return scene.cell(address, 1, own.length > 1 ? 'pointed' : 'direct');
  const offset = Number(address) - Number(scene.register('F').before);
  const written = /\b(?:OPDC|OPERAND)\s+([A-Z]\w+|[A-EG-Z])\b/i.exec(scene.source ?? '')?.[1];
  return scene.cell(address, 1, 'pointed', {
    name: (own.length === 1 && written) || `the word at F${offset < 0 ? '' : '+'}${offset}`,
  });
}

export const narration: Narration<B5500Machine> = {
  scriptOf(machine, scene) {
    const address = Number(scene.instruction.address);
    const word = BigInt(machine.readCell(wordOf(address)));
    const syllable = Number(BigInt.asUintN(SYLLABLE_BITS, word >> BigInt(SYLLABLE_BITS * (3 - slotOf(address)))));
    const operation = operationOf(syllable, Boolean(scene.register('CWMF').before));
    if (!operation) return {};
    const { mnemonic, phrase, meaning, inCharacterMode, shift } = operation;
    const count = syllable >> shift;
    if (inCharacterMode) return inCharacters(machine, scene, phrase ?? meaning, count);

    const reading = (value: Value): string => {
      if (kindOf(Number(value)) === 'operand') return operandText(Number(value));
      const { kind, meaning: what } = readingOf(Number(value), machine.program);
      return kind === 'descriptor'
        ? `a descriptor of ${what.replace(/^(?!the)/, 'the ').replace(/\d[\d.]* <(.*)>/, '$1')}`
        : `a ${kind} word`;
    };
    const [TOP, SECOND] = [0, 1].map((depth): Term => ({ before: stackWord(scene, 'before', depth), after: 0 }));
    const top = stackWord(scene, 'after', 0);
    const NEW = { name: 'the top of the stack', before: top, after: top };
    const calls = scene.register('F').after !== scene.register('F').before && /^(OPDC|DESC|C[OD]C)$/.test(mnemonic);
    if (calls) return { phrase: 'call' };
    const CELL = phrase?.includes('CELL') ? cellOf(scene, /^(pop|store)/.test(phrase)) : undefined;
    const own = mnemonic === 'COM' ? REQUESTS[get(Number(TOP.before), FIELDS.C)] : phrase;
    const changesTop = !own && scene.instruction.flow === 'next' && top !== TOP.before && mnemonic !== 'MKS';
    const words =
      own ??
      (changesTop
        ? `${meaning[0].toLowerCase()}${meaning.slice(1).replace('so many', String(count))}; leave NEW' on top`
        : undefined);
    return {
      phrase: words,
      terms: { TOP, SECOND, NEW, CELL },
      reading: /^L(NG|OR|ND|QV)$/.test(mnemonic) ? 'bits' : reading,
      quiet: true,
    };
  },
  pattern: (value) => numeral(value),
};

/** The count in the syllable takes the place of "so many", unless CRF has fetched another. */
function inCharacters(
  machine: B5500Machine,
  scene: Scene,
  meaning: string,
  count: number,
): ReturnType<Narration['scriptOf']> {
  const isFetched = scene.instruction.address > 0n && machine.decode(scene.instruction.address - 1n).mnemonic === 'CRF';
  const [toggle, tally] = [scene.register('MSFF'), scene.register('R')];
  const counted = isFetched
    ? meaning
    : meaning
        .replace('so many', String(count))
        .replace(
          count > 0 && count <= 8 ? /, at most 8|, and at least once/ : count > 0 ? ', and at least once' : '',
          '',
        )
        .replace(/\b1 ((?:\w+ )?(?:character|word|bit|digit|time))s/, '1 $1')
        .replace('F-n', `F-${count}`);
  const character = /"(.)"/.exec(scene.instruction.text)?.[0] ?? 'this one';
  const outcome = /set the toggle|sets the toggle/i.test(meaning)
    ? `; the toggle ends up ${toggle.after ? 'set' : 'clear'}`
    : /tally/.test(meaning)
      ? "; leave TALLY' in the tally"
      : '';
  const words = counted
    .replace('this one', character)
    .replace(
      'characters that follow in the program',
      (all) => /".*"/.exec(scene.source ?? '')?.[0].replace(/[;←]/g, '?') ?? all,
    )
    .replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase());
  const goes = scene.instruction.flow === 'jump' || scene.instruction.flow === 'return';
  return {
    phrase: goes ? 'jump' : words + outcome,
    terms: { TALLY: mapped(tally, Number, { reading: 'unsigned' }) },
    quiet: true,
  };
}
