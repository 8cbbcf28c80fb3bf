// The mixlab command. A subcommand's code loads only when it is called.
import { InputError } from '../core/errors.ts';
import { didYouMean } from '../core/suggest.ts';
import { formatTable } from '../core/table.ts';
import { MACHINES } from '../machines/registry.ts';
import { Arguments, type Command, EXIT, helpText } from '../node/arguments.ts';
import { runCommand, version } from '../node/command.ts';
import { stderr, stdout } from '../node/output.ts';

const COMMANDS = new Map<string, readonly [summary: string, load: () => Promise<{ command: Command }>]>([
  ['run', ['assemble a program and run it', () => import('./run.ts')]],
  ['asm', ['write an object file, a listing, a symbol table or a cross reference', () => import('./asm.ts')]],
  ['disasm', ['print a program as source text', () => import('./disasm.ts')]],
  ['link', ['join MIX modules and libraries into a program', () => import('./link.ts')]],
  ['debug', ['step through a run, forward and backward', () => import('./debug.ts')]],
  ['profile', ['list a program with the times that each line ran, and its cost', () => import('./profile.ts')]],
  ['analyze', ['give those times as formulas, and their averages over many inputs', () => import('./analyze.ts')]],
  ['timing', ['chart how the CDC 6600 overlaps the instructions of a run', () => import('./timing.ts')]],
  ['check', ['run a program and report the mistakes that a plain run hides', () => import('./check.ts')]],
  ['sweep', ['plot the cost against a symbol, and fit a formula to it', () => import('./sweep.ts')]],
  ['test', ['run the cases of a spec on one program or on a whole class', () => import('./test.ts')]],
  ['spec', ['write a spec for test, and make a link or a handout of it', () => import('./spec.ts')]],
  ['lesson', ['check a lesson or a course for the IDE, and make a link of it', () => import('./lesson.ts')]],
  ['ide', ['open the IDE in a browser', () => import('./ide.ts')]],
  [
    'lsp',
    ['serve an editor: diagnostics, completion, renaming and formatting', () => import('../editor/lsp/command.ts')],
  ],
  ['dap', ['serve an editor as its debugger', () => import('../editor/dap/command.ts')]],
]);

function overview(): string {
  const commands = formatTable(
    [...COMMANDS].map(([name, [summary]]) => [name, summary]),
    '',
    '  ',
  );
  const machines = formatTable(
    MACHINES.map(({ title, extensions }) => [title, extensions.join(' ')]),
    '',
    '  ',
  );
  return `Usage: mixlab COMMAND FILE [options]

Commands:
${commands}
The machine follows from the file:
${machines}
Examples:
  mixlab run primes.mixal
  mixlab run --help
`;
}

async function main([name, ...words]: readonly string[]): Promise<number> {
  if (name === undefined) {
    stderr.write(overview());
    return EXIT.usage;
  }
  if (name === 'help' && words.length > 0) return main([words[0], '--help']);
  if (['help', '--help', '-h', '--version', '-V'].includes(name)) {
    stdout.write(name === '--version' || name === '-V' ? `${version()}\n` : overview());
    return EXIT.ok;
  }
  const found = COMMANDS.get(name === 'analyse' ? 'analyze' : name);
  if (!found) {
    const advice = name.includes('.')
      ? `; did you mean mixlab run ${name}?`
      : didYouMean(name, [...COMMANDS.keys(), '--help', '--version']);
    throw new InputError(`${name} is not a command${advice || '; mixlab --help lists them'}`);
  }
  const { command } = await found[1]();
  const args = new Arguments(words, command.options);
  if (!args.has('help')) return command.run(args);
  stdout.write(helpText(name, command));
  return EXIT.ok;
}

void runCommand('mixlab', () => main(process.argv.slice(2)));
