// A subcommand's options and help. Node's own parser splits the words: loading a library for it would add a tenth to
// the time of a short run.
import { parseArgs } from 'node:util';
import { InputError } from '../core/errors.ts';
import { oneOf } from '../core/settings.ts';
import { didYouMean } from '../core/suggest.ts';
import { formatTable } from '../core/table.ts';

export const EXIT = { ok: 0, rejected: 1, usage: 2, fault: 3, limit: 4, interrupted: 130 } as const;

export interface Option {
  readonly name: string;
  readonly short?: string;
  /** Stands for the value in help. A flag has none. */
  readonly placeholder?: string;
  readonly help: string;
  /** A heading in help, other than "Options". */
  readonly group?: string;
}

export interface Command {
  /** What follows the command's name, as in `FILE [options]`. */
  readonly usage: string;
  readonly description: string;
  readonly options: readonly Option[];
  /** Whole command lines. */
  readonly examples: readonly string[];
  /** Returns the exit status. */
  run(args: Arguments): number | Promise<number>;
}

const HELP: Option = { name: 'help', short: 'h', help: 'show this text' };

export class Arguments {
  readonly positionals: string[] = [];
  /** The words after `--`. */
  readonly passed: string[] = [];
  private readonly values = new Map<string, string[]>();

  constructor(words: readonly string[], declared: readonly Option[]) {
    const options = [...declared, HELP];
    const config = options.map(({ name, short, placeholder }) => [
      name,
      { type: placeholder ? 'string' : 'boolean', ...(short && { short }) },
    ]);
    const { tokens } = parseArgs({
      args: [...words],
      options: Object.fromEntries(config),
      strict: false,
      tokens: true,
    });
    let rest = this.positionals;
    for (const token of tokens) {
      if (token.kind === 'option-terminator') rest = this.passed;
      else if (token.kind === 'positional') rest.push(token.value);
      else {
        const option = options.find(({ name }) => name === token.name);
        const { rawName, value } = token;
        if (!option)
          throw new InputError(
            `unknown option ${rawName}${
              didYouMean(
                rawName,
                options.map(({ name }) => `--${name}`),
              ) || '; --help lists them'
            }`,
          );
        if (option.placeholder && (value === undefined || (!token.inlineValue && /^--[a-z]/.test(value)))) {
          throw new InputError(`${rawName} needs a value: ${rawName} ${option.placeholder}`);
        }
        if (!option.placeholder && value !== undefined) throw new InputError(`${rawName} takes no value`);
        this.values.set(option.name, [...this.list(option.name), value ?? '']);
      }
    }
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  /** Every value given to a repeated option. */
  list(name: string): readonly string[] {
    return this.values.get(name) ?? [];
  }

  text(name: string): string | undefined {
    return this.list(name).at(-1);
  }

  choice<T extends string>(name: string, choices: readonly T[]): T | undefined {
    return this.has(name) ? oneOf(`--${name}`, this.text(name), choices) : undefined;
  }

  /** Also takes `1e9` and `1_000_000`. */
  integer(name: string, least = 0): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const value = /^\d[\d_]*(e\d+)?$/.test(text) ? Number(text.replaceAll('_', '')) : Number.NaN;
    if (Number.isSafeInteger(value) && value >= least) return value;
    throw new InputError(`--${name} needs a whole number${least > 0 ? ` of at least ${least}` : ''}, not "${text}"`);
  }
}

export function helpText(name: string, { usage, description, options, examples }: Command): string {
  const all = [...options, HELP];
  const label = ({ name, short, placeholder }: Option): string =>
    `${short ? `-${short}, ` : ''}--${name} ${placeholder ?? ''}`.trim();
  const rows = formatTable(
    all.map((option) => [label(option), option.help]),
    '',
    '  ',
  ).split('\n');
  const groups = [...new Set([undefined, ...all.map(({ group }) => group)])].map(
    (group) => `${group ?? 'Options'}:\n${rows.filter((_, i) => all[i] && all[i].group === group).join('\n')}\n`,
  );
  const shown = `Examples:\n${examples.map((example) => `  ${example}\n`).join('')}`;
  return [`Usage: mixlab ${name} ${usage}\n`, `${description}\n`, ...groups, shown].join('\n');
}
