// The terms of the HP 2100's instructions, for the narrator: the cell M, the devices, and microinstructions that share a word.
import type { Narration, Scene, Script, Term } from '../../core/narration.ts';
import { CLEAR_FLAG, NAMED, type Operation } from './instructions.ts';
import type { Hp2100Machine } from './machine.ts';
import { namesIn } from './micro.ts';
import { TELEPRINTER } from './teleprinter.ts';
import { operationOf } from './text.ts';

const DEVICES: Readonly<Record<number, string>> = {
  0: 'the interrupt system',
  1: 'the front panel',
  [TELEPRINTER]: 'the teleprinter',
};

/** A test may come between two changes, so it shows its register only where there is none. */
function microcoded(rows: readonly Operation[]): Script {
  const isReversed = rows.some(({ mnemonic }) => mnemonic === 'RSS');
  const tests = rows.filter(({ meaning }) => meaning.startsWith('skip if'));
  const steps = rows.filter((row) => !tests.includes(row) && row.mnemonic !== 'RSS');
  const [only] = tests.map(({ phrase, meaning }) => (phrase ?? meaning).replace('skip if ', ''));
  const condition = steps.length > 0 ? `&${only} at that point` : only;
  const names = tests.map(({ mnemonic }) => mnemonic).join(', ') + (isReversed ? ', reversed,' : '');
  const skips = [
    isReversed ? 'skip' : '',
    `skip ${isReversed ? 'unless' : 'if'} ${condition}`,
    `skip if the tests ${names} {call|do not call} for it`,
  ];
  const changes = steps.map(({ meaning }) => meaning.replace(/;.*/, '')).join(', then ');
  return { phrase: [changes, skips[Math.min(tests.length, 2)]].filter(Boolean).join('; ') || 'do nothing' };
}

/** The operand is the last that the instruction touches. What it reads before that leads there. */
function cellsOf({ mnemonic }: Operation, scene: Scene): Record<string, Term> {
  const addresses = scene.accesses.map(({ address }) => address);
  const own = addresses.splice(/^(DLD|DST|ISZ)$/.test(mnemonic) ? -2 : -1);
  const [pointer] = addresses.filter(
    (address) => address !== scene.instruction.address + 1n || scene.instruction.size === 1,
  );
  const note = pointer === undefined ? undefined : `by way of ${nameAt(pointer, scene)}`;
  const [M, M2] = own.map((address) => ({
    ...scene.cell(address, 1, note ? 'pointed' : 'direct', { note }),
    ...(address < 2n && { name: 'AB'[Number(address)], places: [address, 'AB'[Number(address)]] }),
  }));
  return { M, M2 };
}

/** A and B are cells 0 and 1. */
const nameAt = (address: bigint, scene: Scene): string | undefined => 'AB'[Number(address)] ?? scene.cell(address).name;

export const narration: Narration<Hp2100Machine> = {
  scriptOf(machine, scene) {
    const word = machine.readCell(scene.instruction.address);
    const micro = namesIn(word)?.flatMap((name) => NAMED.get(name) ?? []) ?? [];
    const operation = operationOf(word) ?? (micro.length === 1 ? micro[0] : undefined);
    if (!operation) return microcoded(micro);
    const { form, phrase, meaning, mnemonic } = operation;
    const [A, B] = [scene.register('A'), scene.register('B')];
    const BA = scene.joined('B:A', B, A);
    if (form === 'count')
      return { phrase: meaning.replace(/(left|right).*/, `$1 by ${word & 0o17 || 16}`), reading: 'bits' };
    if (!phrase) return { reading: meaning.startsWith('skip') ? undefined : 'bits' };
    if (mnemonic === 'DIV' && scene.register('O').after)
      return {
        phrase: 'end in overflow, since the quotient of BA by M does not fit in a word',
        terms: { BA, ...cellsOf(operation, scene) },
      };
    if (form === 'address' || form === 'second') return { phrase, terms: { BA, ...cellsOf(operation, scene) } };
    const code = word & 0o77;
    const DEVICE = { name: DEVICES[code] ?? `device ${code.toString(8)}B`, before: code, after: code };
    if (code === 0 && /^(STF|CLF)$/.test(mnemonic))
      return { phrase: `turn interrupts ${mnemonic === 'STF' ? 'on' : 'off'}` };
    const clears =
      form === 'select' && mnemonic !== 'HLT' && word & CLEAR_FLAG & ~operation.word ? '; clear its flag' : '';
    return { phrase: phrase + clears, terms: { A, B, DEVICE } };
  },
  pattern: (value) => `${value.toString(8)}B`,
  carries: ['O'],
  quiet: /^IE$/,
};
