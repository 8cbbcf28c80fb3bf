// The workloads of MIX and MMIX, which are the files of bench/mix and bench/mmix.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { quick, root, scratch } from './harness.ts';

export interface Workload {
  readonly name: string;
  readonly file: string;
  /** Whether it is one of a machine's standard four, which bench/native.c has too. */
  readonly standard: boolean;
  /** What the slow commands run: the same file, or in the quick form a copy that does about a tenth of the work. */
  readonly slowFile: string;
}

/** The standard workloads, each with the symbol that sets its length and a value that makes it short. */
const STANDARD: Readonly<Record<string, readonly [string, number] | undefined>> = {
  'mix/sort': ['ROUNDS', 10],
  'mix/divide': ['N', 700],
  'mix/calls': ['N', 31],
  'mix/lists': ['ROUNDS', 2],
  'mmix/sieve': ['Rounds', 1],
  'mmix/calls': ['N', 31],
  'mmix/mandel': ['Size', 160],
  'mmix/hash': ['Steps', 32],
};

function shortCopy(file: string, [symbol, value]: readonly [string, number]): string {
  const copy = join(scratch, `short-${parse(file).base}`);
  const definition = new RegExp(`^(${symbol}\\s+(?:EQU|IS)\\s+)\\S+`, 'm');
  const text = readFileSync(file, 'utf8');
  if (!definition.test(text)) throw new Error(`${file} does not define ${symbol}`);
  writeFileSync(copy, text.replace(definition, `$1${value}`));
  return copy;
}

/** The quick form has only the standard four. */
export function workloads(folder: string): Workload[] {
  return readdirSync(join(root, 'bench', folder)).flatMap((base) => {
    const [{ name }, file] = [parse(base), join(root, 'bench', folder, base)];
    const length = STANDARD[`${folder}/${name}`];
    if (!quick) return { name, file, standard: length !== undefined, slowFile: file };
    return length ? { name, file, standard: true, slowFile: shortCopy(file, length) } : [];
  });
}
