// A test spec once it has been read: plain data, which can be sent to a worker. Values stay text until a submission
// gives the symbols in them a meaning.
import { InputError } from '../../core/errors.ts';
import type { Settings } from '../../core/settings.ts';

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

export interface TestCase {
  readonly name: string;
  readonly line: number;
  readonly points: number;
  readonly defines: Readonly<Record<string, string>>;
  /** The case runs once under each, and must pass under all. The label is empty for the spec's own settings. */
  readonly variants: readonly { readonly label: string; readonly settings: Settings }[];
  readonly set: readonly Assignment[];
  readonly input: string;
  readonly arguments: readonly string[];
  /** The subroutine to call in place of the main program. */
  readonly call?: string;
  readonly output?: string;
  readonly status?: number;
  readonly expected: readonly Assignment[];
  readonly budgets: readonly Budget[];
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

export interface TestSpec {
  readonly file: string;
  readonly title: string;
  /** Its name in the registry. */
  readonly machine: string;
  /** These two name files relative to the spec: the program to test when no submission is given, and modules to link. */
  readonly program?: string;
  readonly link: readonly string[];
  readonly limits: Limits;
  readonly cases: readonly TestCase[];
}

/** A fault of the spec's, for which no submission is to blame. */
export class SpecError extends InputError {
  constructor(file: string, line: number, message: string) {
    super(`${file}:${line}: ${message}`);
  }
}
