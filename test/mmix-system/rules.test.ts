// Runs each rule, and compares it with MMIXware's pipeline simulator.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MMIXWARE, peerIn, recorded } from '../mmixware/recordings.ts';
import { PAGING_RULES } from './paging-rules.ts';
import { hex, KERNEL, kernelOf, REGISTERS, type Rule, rig, sourceOf } from './rig.ts';
import { TRAP_RULES } from './trap-rules.ts';

const RULES = [...TRAP_RULES, ...PAGING_RULES];
const CYCLES = 60_000;

const results = (rule: Rule, read: (name: string) => bigint | number) =>
  Object.keys(rule.expect)
    .map((name) => `${name}=${hex(BigInt(read(name)))}`)
    .join(' ');
const expected = (rule: Rule) => results(rule, (name) => rule.expect[name]);

test.each(RULES.map((rule) => [rule.title, rule] as const))('%s', (_, rule) => {
  const { machine, read } = rig(rule);
  expect(machine.run(100_000)).toMatchObject({ reason: 'halt' });
  expect(results(rule, read)).toBe(expected(rule));
});

/** mmmix loads physical memory from lines of hexadecimal octas, and shows global registers at its prompt. */
function onMmmix(rule: Rule) {
  const { blocks, entry } = kernelOf(sourceOf(rule));
  const octas = new Map<bigint, bigint>();
  for (const { address, bytes } of blocks) {
    for (const [i, byte] of bytes.entries()) {
      const at = (address & ~KERNEL) + BigInt(i);
      octas.set(at & ~7n, (octas.get(at & ~7n) ?? 0n) | (BigInt(byte) << (56n - 8n * (at & 7n))));
    }
  }
  const digits = (value: bigint, count: number) => value.toString(16).padStart(count, '0');
  const image = [...octas].map(([address, octa]) => `${digits(address, 12)}:\n ${digits(octa, 16)}\n`).join('');
  const peer = peerIn({ 'rule.mmix': image, config: readFileSync(join(MMIXWARE, 'plain.mmconfig')) });
  const shows = Object.keys(rule.expect).map((name) => `g${REGISTERS[name]}\n`);
  const { stdout } = peer.run(
    'mmmix',
    ['config', 'rule.mmix'],
    `@${digits(entry, 16)}\n${CYCLES}\n${shows.join('')}q\n`,
  );
  return results(rule, (name) => BigInt(`0x${new RegExp(`g\\[${REGISTERS[name]}\\]=(\\w+)`).exec(stdout)[1]}`));
}

test('mmmix agrees with every rule but those that say why it does not', () => {
  const theirs = recorded('mmmix-rules', () => Object.fromEntries(RULES.map((rule) => [rule.title, onMmmix(rule)])));
  expect(Object.keys(theirs)).toEqual(RULES.map(({ title }) => title));
  const surprises = RULES.filter((rule) => (theirs[rule.title] === expected(rule)) === (rule.differs !== undefined));
  expect(surprises.map((rule) => `${rule.title}: ${expected(rule)}; mmmix ${theirs[rule.title]}`)).toEqual([]);
});
