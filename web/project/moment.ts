// A moment of a run, as the end of a link tells it: `&at=120&typed.35=17%0A`. It is the number of instructions done,
// and all that the user did on the way there, each with the number of instructions done by then.
import { InputError } from '../../src/core/errors.ts';

const KINDS = ['typed', 'key', 'end', 'set', 'resume'] as const;

export interface Deed {
  /** Typing in the console, a key on the screen, the end of the input, a new value, or going on after a halt. */
  readonly kind: (typeof KINDS)[number];
  readonly time: number;
  /** What was typed. For a new value it is `REGISTER=VALUE` or `[ADDRESS]=VALUE`, with a decimal address. */
  readonly text: string;
}

export interface Moment {
  readonly time: number;
  /** Earliest first. */
  readonly deeds: readonly Deed[];
}

const FIELD = new RegExp(`^(at|${KINDS.join('|')})[.=]`);

/** What follows the program in a link's fragment. */
export function momentSuffix({ time, deeds }: Moment): string {
  const fields = deeds.map((deed) => [`${deed.kind}.${deed.time}`, deed.text]);
  return `&${new URLSearchParams([['at', String(time)], ...fields])}`;
}

function countIn(text: string): number {
  if (/^\d+$/.test(text)) return Math.min(Number(text), Number.MAX_SAFE_INTEGER);
  throw new InputError(`The moment in this link is damaged: "${text.slice(0, 40)}" is not a number of instructions.`);
}

/** A fragment's own part, and the part that tells a moment, which is empty or starts with `&`. */
export function splitFragment(fragment: string): [program: string, suffix: string] {
  const [first, ...others] = fragment.split('&');
  const join = (isMoment: boolean): string =>
    others.flatMap((field) => (FIELD.test(field) === isMoment ? `&${field}` : [])).join('');
  return [first + join(false), join(true)];
}

/** A deed without a time is done at the start. @throws InputError when a time is not a number. */
export function readMoment(suffix: string): Moment {
  const fields = new URLSearchParams(suffix);
  const time = countIn(fields.get('at') ?? '0');
  const deeds = [...fields].flatMap(([name, text]) => {
    const kind = KINDS.find((known) => known === name.split('.')[0]);
    return kind ? { kind, time: Math.min(countIn(name.slice(kind.length + 1) || '0'), time), text } : [];
  });
  return { time, deeds: deeds.sort((a, b) => a.time - b.time) };
}
