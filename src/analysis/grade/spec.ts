// A test spec once it has been read: plain data, which can be sent to a worker. Values stay text until a submission
// gives the symbols in them a meaning.
import type { InputFile } from '../../core/definition.ts';
import { InputError } from '../../core/errors.ts';
import type { Settings } from '../../core/settings.ts';
import { didYouMean } from '../../core/suggest.ts';

/** A register, or consecutive cells, with values. */
export interface Assignment {
  readonly kind: 'register' | 'cells';
  /** The register's name, or the first address. */
  readonly target: string;
  readonly values: readonly string[];
  /** In addresses, where the cells are smaller than the machine's own. */
  readonly size?: number;
  /** Set when the values are the bytes of a text. */
  readonly isText?: boolean;
  /** In the spec. */
  readonly line: number;
}

export interface Budget {
  /** `instructions`, or a unit of cost. */
  readonly measure: string;
  readonly most: number;
  readonly line: number;
}

/** For how long students may not see a case. Only Gradescope knows the dates; elsewhere all three mean always. */
export type Hiding = 'always' | 'until-due' | 'until-published';

export interface TestCase {
  readonly name: string;
  /** Its place in the spec's list, and its name there. The cases of one draw share both. */
  readonly entry: { readonly index: number; readonly name: string };
  readonly line: number;
  readonly points: number;
  readonly hidden?: Hiding;
  readonly defines: Readonly<Record<string, string>>;
  /** The case runs once under each, and must pass under all. The label is empty for the spec's own settings. */
  readonly variants: readonly { readonly label: string; readonly settings: Settings }[];
  readonly set: readonly Assignment[];
  /** The arguments of the call. The first is pushed last. */
  readonly stack: readonly string[];
  readonly input: string;
  readonly arguments: readonly string[];
  /** What the program may include and open, by the names that it uses. */
  readonly files: readonly InputFile[];
  /** The subroutine to call in place of the main program. */
  readonly call?: string;
  readonly output?: string;
  readonly screen?: string;
  readonly status?: number;
  readonly expected: readonly Assignment[];
  /** The text of each file that the program must leave. */
  readonly written: Readonly<Record<string, string>>;
  readonly budgets: readonly Budget[];
  /** The mnemonics that the submission may not run. */
  readonly forbidden: readonly string[];
  /** The codes of the checks that must find nothing. */
  readonly checks: readonly string[];
}

export interface Limits {
  /** Instructions in one run. */
  readonly steps: number;
  /** In MiB. */
  readonly memory: number;
  /** Bytes in one run. */
  readonly output: number;
  /** For a whole submission, assembly included. Only a grader with threads can hold it to this. */
  readonly seconds: number;
}

export const DEFAULT_LIMITS: Limits = { steps: 10_000_000, memory: 64, output: 2 ** 16, seconds: 60 };

export interface TestSpec {
  readonly file: string;
  readonly title: string;
  /** The prose of the comment that the spec opens with. */
  readonly task: string;
  /** The same in the lines that it was written in. */
  readonly writtenTask?: string;
  /** Its name in the registry. */
  readonly machine: string;
  readonly settings: Settings;
  /** These four name files relative to the spec. This is the one to test when no submission is given. */
  readonly program?: string;
  readonly solution?: string;
  readonly starter?: string;
  readonly link: readonly string[];
  /** The files of `link`, if the spec was read with its files. */
  readonly modules: readonly InputFile[];
  /** The address of the IDE that students use. */
  readonly ide?: string;
  readonly limits: Limits;
  readonly cases: readonly TestCase[];
}

/** A fault of the spec's, for which no submission is to blame. */
export class SpecError extends InputError {
  constructor(file: string, line: number, message: string) {
    super(`${file}:${line}: ${message}`);
  }
}

/** An InputError from `action` is the spec's fault. */
export function blameSpec<T>(file: string, line: number, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError && !(error instanceof SpecError)
      ? new SpecError(file, line, error.message)
      : error;
  }
}

/** The case of that name, or else all of the draw of that name, or else the case of that number. */
export function casesNamed({ file, cases }: TestSpec, wanted: string): TestCase[] {
  const tests: ((testCase: TestCase, index: number) => boolean)[] = [
    ({ name }) => name === wanted,
    ({ entry }) => entry.name === wanted,
    (_, index) => String(index + 1) === wanted,
  ];
  const found = tests.map((test) => cases.filter(test)).find(({ length }) => length > 0);
  if (found) return found;
  const names = cases.map(({ name }) => name);
  const some = names.slice(0, 8).map((name) => `"${name}"`);
  const list = `; it has ${some.join(', ')}${names.length > some.length ? ', ...' : ''}`;
  throw new InputError(`${file} has no case "${wanted}"${didYouMean(wanted, names) || list}`);
}
