// Damages samples at random, and holds a reader to its promise: a result or an InputError, never another exception or
// a hang. RUNS=n makes n times as many trials.
import { runInThisContext } from 'node:vm';
import fc from 'fast-check';
import { expect } from 'vitest';
import { InputError } from '../../src/core/errors.ts';

/** Samples are strings with a character for each byte, so that text and binary files are damaged alike. */
export const textOf = (content: Uint8Array | string) => Buffer.from(content).toString('latin1');
export const bytesOf = (text: string) => new Uint8Array(Buffer.from(text, 'latin1'));

const HANG_MS = 60_000;
const TOKEN = /[\w\x80-\xff]+|[ \t]+|./gs;
const POWERS = [6n, 8n, 12n, 15n, 16n, 30n, 31n, 32n, 53n, 63n, 64n].map((bits) => 1n << bits);
const NUMBERS = ['0', '1', '-0', '-1', '3999', '4000', '1e999', '0.5', '9'.repeat(400)].concat(
  POWERS.flatMap((power) => [`${power - 1n}`, `${power}`, `-${power}`]),
);
const STRANGERS = [
  ...'()[]{}"\'`\\%#$@*+-/:,;=<>&|!?~.\n\t\r\0\x1b\xff',
  ...['', 'null', 'constructor', '__proto__', 'toString', 'é', 'ß', 'Δ', '𝄞', '\u2028', '\ufeff'].map(textOf),
];
const FIELDS = ['\0', '\x01', '\x7f', '\x80', '\x98', '\xff', '\0\0\0\0', '\xff\xff\xff\xff', '\xff\xff\xff\x7f'];

type Edit = (text: string) => string;

function editsOf(samples: readonly string[]): fc.Arbitrary<Edit> {
  const place = fc.noBias(fc.nat());
  const word = fc.oneof(
    fc.constantFrom(...new Set(samples.flatMap((sample) => sample.match(TOKEN) ?? []))),
    fc.constantFrom(...STRANGERS),
  );
  const atMatch = (pattern: RegExp, at: number, change: (found: string) => string) => (text: string) => {
    const all = [...text.matchAll(pattern)];
    const found = all[at % all.length];
    return found ? text.slice(0, found.index) + change(found[0]) + text.slice(found.index + found[0].length) : text;
  };
  const overwrite = (at: number, field: string) => (text: string) => {
    // Padding is most of some binary files, and nothing reads it.
    const used = [...text.matchAll(/[^\0]\0{0,3}/g)];
    const start = (used[at % used.length]?.index ?? 0) + ((at >> 20) & 3);
    return text.slice(0, start) + field + text.slice(start + field.length);
  };
  const lineOf = (text: string, at: number) => text.split('\n')[at % text.split('\n').length];
  const byte = fc.nat(255).map((code) => String.fromCharCode(code));
  const small = fc.oneof(
    fc.tuple(place, word).map(([at, other]) => atMatch(TOKEN, at, () => other)),
    fc.tuple(place, word).map(([at, other]) => atMatch(TOKEN, at, (token) => token + other)),
    fc.tuple(place, word).map(([at, other]) => atMatch(/\w+/g, at, () => other)),
    fc.tuple(place, fc.constantFrom(...NUMBERS)).map(([at, number]) => atMatch(/\d+/g, at, () => number)),
    fc.tuple(place, fc.nat(9)).map(([at, digit]) => atMatch(/\d/g, at, () => `${digit}`)),
    place.map((at) => atMatch(/^.*\n/gm, at, () => '')),
    fc.tuple(place, place).map(
      ([at, from]) =>
        (text: string) =>
          atMatch(/\n/g, at, () => `\n${lineOf(text, from)}\n`)(text),
    ),
    fc.tuple(place, fc.oneof(byte, fc.constantFrom(...FIELDS))).map(([at, field]) => overwrite(at, field)),
    place.map((at) => (text: string) => text.slice(0, at % (text.length + 1))),
  );
  const swelling = fc
    .tuple(place, word)
    .map(([at, other]) => atMatch(TOKEN, at, (token) => (other + token).repeat(10_000 / (other + token).length)));
  // A swollen sample takes a hundred times as long as another.
  return fc.oneof({ arbitrary: small, weight: 29 }, { arbitrary: swelling, weight: 1 });
}

/** Remarks take up much of a sample, and damage to them tells little. */
export const withoutRemarks = (text: string, remark: RegExp) => text.replace(remark, '').replace(/\n\s*\n/g, '\n');

/** The test runner cannot end a loop that never yields; a script's time-out can. */
const watched = <T>(action: () => T): T => {
  Object.assign(globalThis, { watchedAction: action });
  return runInThisContext('watchedAction()', { timeout: HANG_MS });
};

/**
 * `read` returns whether it accepts its input, or throws an InputError. It must accept every sample, and both accept
 * and refuse some damaged ones: otherwise the damage does not reach the reader.
 */
export async function survives(
  samples: readonly string[],
  read: (text: string) => boolean | Promise<boolean>,
  trials = 200,
) {
  for (const sample of samples) expect(await read(sample), sample.slice(0, 200)).toBe(true);
  const outcomes = new Set<boolean>();
  const damaged = fc
    .tuple(fc.noBias(fc.constantFrom(...samples)), fc.array(editsOf(samples), { minLength: 1, maxLength: 3 }))
    .map(([sample, edits]) => edits.reduce((text, edit) => edit(text), sample));
  const property = fc.asyncProperty(damaged, async (text) => {
    try {
      outcomes.add(await watched(() => read(text)));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).not.toMatch(/\[object |^$/);
      outcomes.add(false);
    }
  });
  await fc.assert(property, { numRuns: trials * Number(process.env.RUNS ?? 1), endOnFailure: true });
  expect(outcomes).toEqual(new Set([true, false]));
}
