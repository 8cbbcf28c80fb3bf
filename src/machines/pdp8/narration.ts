// The terms of the PDP-8's instructions, for the narrator: the cell Y, and microinstructions that share a word.
import type { Narration, Scene, Script, Term } from '../../core/narration.ts';
import { directAddress, INDIRECT, INSTRUCTIONS, IOT, JMS, SIGN } from './instructions.ts';
import type { Pdp8Machine } from './machine.ts';

const rowNamed = (name: string): (typeof INSTRUCTIONS)[number] | undefined =>
  INSTRUCTIONS.find(({ mnemonic }) => mnemonic === name);

/** The teletype's characters have their top bit set. */
function asKey(term: Term): Term {
  const reading: Term['reading'] = (value) => {
    const character = String.fromCharCode(Number(value) & 0o177);
    return value.toString(8).padStart(4, '0') + (/[ -~]/.test(character) ? ` ('${character}')` : '');
  };
  return { ...term, reading };
}

/** Several tests in one word are told by what they find. */
function microcoded(names: readonly string[], scene: Scene): Script {
  const rows = names.flatMap((name) => rowNamed(name) ?? []);
  const tests = rows.filter(({ meaning }) => meaning.startsWith('skip'));
  const changes = rows.filter((row) => !tests.includes(row));
  const onlyClears = changes.every(({ mnemonic }) => mnemonic.startsWith('CL'));
  const steps = changes.map(({ meaning, phrase }) => (onlyClears && phrase) || meaning.replace(/;.*/, ''));
  const ac = Number(scene.register('AC').before);
  const found = [
    ...(tests.some(({ meaning }) => meaning.includes('AC'))
      ? [`AC is ${ac === 0 ? 'zero' : ac & SIGN ? 'negative' : 'positive'}`]
      : []),
    ...(tests.some(({ meaning }) => / L /.test(meaning)) ? [`L is ${scene.register('L').before}`] : []),
  ].join(' and ');
  const skip =
    tests.length > 1 ? [`skip if {${found}|${found}}`] : tests.map(({ phrase, meaning }) => phrase ?? meaning);
  return { phrase: [...skip, steps.join(onlyClears ? '; ' : ', then ')].filter(Boolean).join('; ') };
}

export const narration: Narration<Pdp8Machine> = {
  scriptOf(machine, scene) {
    const { address, text } = scene.instruction;
    const word = machine.readCell(address);
    const last = scene.accesses.at(-1);
    if (word >> 9 < JMS && last) {
      const pointer =
        word & INDIRECT
          ? scene.cell(directAddress(word, Number(address)), 1, 'direct', { reading: 'address' })
          : undefined;
      const Y = scene.cell(last.address, 1, pointer ? 'pointed' : 'direct', {
        note: pointer && `by way of ${pointer.name}`,
      });
      return { phrase: INSTRUCTIONS[word >> 9].phrase, terms: { Y, pointer } };
    }
    if (word >> 9 < IOT) return { phrase: 'jump' };
    const row = rowNamed(text);
    if (!row) return /^[A-Z]/.test(text) ? microcoded(text.split(' '), scene) : { phrase: `run the word ${text}` };
    const AC = /^(KRB|TPC|TLS)$/.test(text) ? asKey(scene.register('AC')) : scene.register('AC');
    return {
      phrase: row.phrase,
      terms: row.phrase ? { AC, MQ: scene.register('MQ') } : {},
      quiet: text === 'SWP' || undefined,
    };
  },
  quiet: /^IE$/,
};
