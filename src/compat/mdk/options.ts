// Command lines as GNU programs read them: clustered letters, long options that may be shortened, options after
// operands, and `--`. Both commands also answer -h, -u and -v in the same way.
import { didYouMean } from '../../core/suggest.ts';
import { version } from '../../node/command.ts';
import type { World } from './world.ts';

export interface Option<Name extends string> {
  readonly name: Name;
  readonly letter?: string;
  /** An `optional` value can only be given as `--name=VALUE`. */
  readonly value?: 'required' | 'optional';
  readonly help: string;
}

export interface Command<Name extends string> {
  readonly name: string;
  readonly title: string;
  readonly synopsis: string;
  readonly example: string;
  readonly options: readonly Option<Name>[];
}

export interface CommandLine<Name extends string> {
  /** An option without a value has the empty one. */
  readonly given: ReadonlyMap<Name | Standard, string>;
  readonly operands: readonly string[];
}

type Standard = 'help' | 'usage' | 'version';

const STANDARD: readonly Option<Standard>[] = [
  { name: 'help', letter: 'h', help: 'show this summary' },
  { name: 'usage', letter: 'u', help: 'the same' },
  { name: 'version', letter: 'v', help: 'show the version' },
];

/** Takes options off the front of `rest` into `given`, and returns a complaint if they are wrong. */
type OptionReader = <Name extends string>(
  word: string,
  rest: string[],
  options: readonly Option<Name>[],
  given: Map<Name, string>,
) => string | undefined;

const readLong: OptionReader = (word, rest, options, given) => {
  const [, name, attached]: (string | undefined)[] = /^--([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
  const [option, rival] = options.filter((candidate) => name && candidate.name.startsWith(name));
  if (!option) {
    const names = options.map((each) => `--${each.name}`);
    return `unrecognized option '${word}'${didYouMean(word, names)}`;
  }
  if (rival) return `option '${word}' is ambiguous; possibilities: '--${option.name}' '--${rival.name}'`;
  if (attached !== undefined && !option.value) return `option '--${option.name}' doesn't allow an argument`;
  const value = attached ?? (option.value === 'required' ? rest.shift() : '');
  if (value === undefined) return `option '--${option.name}' requires an argument`;
  given.set(option.name, value);
  return undefined;
};

const readLetters: OptionReader = (word, rest, options, given) => {
  for (let at = 1; at < word.length; at++) {
    const option = options.find(({ letter }) => letter === word[at]);
    if (!option) return `invalid option -- '${word[at]}'`;
    const value = option.value === 'required' ? word.slice(at + 1) || rest.shift() : '';
    if (value === undefined) return `option requires an argument -- '${word[at]}'`;
    given.set(option.name, value);
    if (option.value === 'required') break;
  }
  return undefined;
};

function summary({ name, synopsis, example }: Command<string>, options: readonly Option<string>[]): string {
  const rows = options.map((option) => {
    const value = { required: '=FILE', optional: '[=FILE]', none: '' }[option.value ?? 'none'];
    return `  ${option.letter ? `-${option.letter},` : '   '} ${`--${option.name}${value}`.padEnd(16)}${option.help}\n`;
  });
  return `Usage: ${name} ${synopsis}\n${rows.join('')}Example: ${example}\n`;
}

/** The options and operands; or the exit status, when the command has nothing more to do. */
export function readCommandLine<Name extends string>(
  command: Command<Name>,
  args: readonly string[],
  world: World,
): CommandLine<Name> | number {
  const options: readonly Option<Name | Standard>[] = [...command.options, ...STANDARD];
  const given = new Map<Name | Standard, string>();
  const operands: string[] = [];
  const rest = [...args];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === '--') operands.push(...rest.splice(0));
    else if (!/^-./s.test(word)) operands.push(word);
    else {
      const complaint = (word.startsWith('--') ? readLong : readLetters)(word, rest, options, given);
      if (complaint === undefined) continue;
      world.err(`${command.name}: ${complaint}\n(Try: ${command.name} -h)\n`);
      return 1;
    }
  }
  if (given.has('help') || given.has('usage')) world.err(summary(command, options));
  else if (given.has('version'))
    world.err(`${command.name}, ${command.title} (mixlab ${version()}, compatible with GNU MDK 1.3.0)\n`);
  else return { given, operands };
  return 0;
}
