// The form of a test spec, version 1. YAML is read with every value as text, so that `007`, `-0`, `no` and integers of
// 64 bits arrive as they were written.
import * as v from 'valibot';

export const SPEC_VERSION = '1';

const text = v.string('text');
const word = v.pipe(text, v.trim(), v.nonEmpty('a value (one that starts with # needs quotes)'));

const whole = (least: number, most: number = Number.MAX_SAFE_INTEGER): v.GenericSchema<string, number> => {
  const wanted =
    most < Number.MAX_SAFE_INTEGER ? `a whole number from ${least} to ${most}` : `a whole number, at least ${least}`;
  const numberIn = (given: string): number =>
    /^\d[\d_]*(e\d+)?$/.test(given) ? Number(given.replaceAll('_', '')) : Number.NaN;
  return v.pipe(
    v.string(wanted),
    v.check((given) => numberIn(given) >= least && numberIn(given) <= most, wanted),
    v.transform(numberIn),
  );
};

const isMapping = (input: unknown): boolean => typeof input === 'object' && input !== null && !Array.isArray(input);
const MAPPING = 'a mapping of names to values';

const mapOf = <T extends v.GenericSchema>(value: T): v.GenericSchema<unknown, Record<string, v.InferOutput<T>>> =>
  v.pipe(v.unknown(), v.check(isMapping, MAPPING), v.record(v.string(), value, MAPPING));

/** The message of an issue about a key lists the keys, for the reader to suggest from. */
const section = <T extends v.ObjectEntries>(
  entries: T,
): v.GenericSchema<unknown, v.InferOutput<v.StrictObjectSchema<T, string>>> =>
  v.pipe(v.unknown(), v.check(isMapping, MAPPING), v.strictObject(entries, Object.keys(entries).join(', ')));

const listOf = <T extends v.GenericSchema>(item: T): v.GenericSchema<unknown, v.InferOutput<T>[]> =>
  v.pipe(
    v.unknown(),
    v.transform((input): unknown[] => (Array.isArray(input) ? input : [input])),
    v.array(item),
    v.nonEmpty('at least one item'),
  );

const cells = v.lazy((input) =>
  isMapping(input)
    ? v.pipe(
        section({ size: v.optional(whole(1, 8)), values: v.optional(listOf(word)), text: v.optional(text) }),
        v.check((given) => (given.values === undefined) !== (given.text === undefined), 'either values or text'),
      )
    : listOf(word),
);

const state = { registers: v.optional(mapOf(word)), cells: v.optional(mapOf(cells)) };

/** What a case may say for itself, or take from the top of the spec. */
const inherited = {
  points: v.optional(v.pipe(text, v.regex(/^\d{1,9}(\.\d{1,3})?$/, 'a number, such as 2 or 0.5'), v.transform(Number))),
  call: v.optional(word),
  define: v.optional(mapOf(word)),
  budget: v.optional(mapOf(whole(0))),
  'byte-sizes': v.optional(listOf(whole(2))),
};

const testCase = section({
  name: v.optional(word),
  ...inherited,
  set: v.optional(section(state)),
  input: v.optional(text),
  arguments: v.optional(listOf(text)),
  expect: v.optional(section({ ...state, output: v.optional(text), status: v.optional(whole(0)) })),
});

export const SPEC = section({
  version: text,
  title: v.optional(word),
  machine: word,
  settings: v.optional(mapOf(word)),
  program: v.optional(word),
  link: v.optional(listOf(word)),
  limits: v.optional(
    section({
      steps: v.optional(whole(1)),
      memory: v.optional(whole(1, 1024)),
      output: v.optional(whole(1, 2 ** 26)),
      seconds: v.optional(whole(1, 86_400)),
    }),
  ),
  ...inherited,
  cases: v.pipe(v.array(testCase, 'a list of cases, each starting with "- "'), v.nonEmpty('at least one case')),
});

export type RawSpec = v.InferOutput<typeof SPEC>;
export type RawCase = RawSpec['cases'][number];
