// GNU MDK's mixvm: its options, a run without the prompt, and the loop that reads commands.
import { type Command, type CommandLine, readCommandLine } from '../mdk/options.ts';
import type { World } from '../mdk/world.ts';
import { COMMAND_NAMES, perform } from './commands/table.ts';
import type { Keyboard } from './keyboard.ts';
import { Session } from './session.ts';

type OptionName = 'run' | 'dump' | 'time' | 'noinit' | 'emacs';

const MIXVM: Command<OptionName> = {
  name: 'mixvm',
  title: 'MIX virtual machine',
  synopsis: '[-vhurdtq] [--emacs] [FILE[.mix]]',
  example: 'mixvm -r -t primes.mix',
  options: [
    { name: 'run', letter: 'r', value: 'optional', help: 'run the file and exit, without the prompt' },
    { name: 'dump', letter: 'd', help: 'with -r: show the registers and flags at the end' },
    { name: 'time', letter: 't', help: 'with -r: show the running time in MIX units' },
    { name: 'noinit', letter: 'q', help: 'accepted for scripts; no Scheme file is read at the start' },
    { name: 'emacs', help: "mark the current source line for Emacs's GUD" },
  ],
};

/** As a shell reports a command that Ctrl-C ended. */
const INTERRUPTED = 130;

async function runOnce(session: Session, file: string, given: CommandLine<OptionName>['given']): Promise<void> {
  session.settings.set('Timing', given.has('time') ? 'on' : 'off');
  await perform(session, 'load', file);
  if (session.failed) return;
  await perform(session, 'run', '');
  if (given.has('dump')) await perform(session, 'pall', '');
}

async function converse(session: Session, file: string | undefined): Promise<void> {
  const { settings, keyboard } = session;
  const history = settings.readHistory();
  const typed: string[] = [];
  try {
    if (file !== undefined) await perform(session, 'load', file);
    while (!session.ending) {
      const line = await keyboard.readCommand({ text: settings.prompt, history, words: COMMAND_NAMES });
      const [, name, argument] = /^(\(|\S*)\s*(.*)$/s.exec((line ?? 'quit').trim()) ?? [];
      if (name === '') continue;
      if (line !== undefined) for (const list of [history, typed]) list.push(line);
      await perform(session, name === '(' ? 'scm' : name, argument);
    }
  } finally {
    settings.save(typed);
  }
}

/** @returns the exit status: 1 if a program could not be loaded or went wrong, unless someone at a terminal saw it. */
export async function mixvm(args: readonly string[], world: World, keyboard: Keyboard): Promise<number> {
  const line = readCommandLine(MIXVM, args, world);
  if (typeof line === 'number') return line;
  const { given, operands } = line;
  const files = [given.get('run') ?? '', ...operands].filter((name) => name !== '');
  if (files.length > 1 || (given.has('run') && files.length === 0)) {
    world.err(`*** Error: ${files.length > 1 ? 'Too many input files' : 'Missing code file'}.\n`);
    return 1;
  }
  const attended = !given.has('run') && keyboard.isTerminal;
  const session = new Session(world, keyboard, { attended, emacs: given.has('emacs') });
  await (given.has('run') ? runOnce(session, files[0], given) : converse(session, files[0]));
  if (session.ending === 'signal') return INTERRUPTED;
  return session.failed && !attended ? 1 : 0;
}
