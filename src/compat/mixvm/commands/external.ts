// The commands that start other programs. A file's name reaches them as an argument, never as text for the shell:
// an object file from someone else can name any source.
import type { SpawnSyncReturns, StdioOptions } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../../core/errors.ts';
import { printable } from '../../../core/source.ts';
import { Output } from '../../../node/output.ts';
import { causeOf } from '../../../node/system-error.ts';
import { withExtension } from '../../mdk/world.ts';
import type { Session } from '../session.ts';
import type { Entries } from './entry.ts';

/** A word of a command that holds `%s`, with any quotes around it. */
const PLACEHOLDER = /"([^"]*)"|'([^']*)'|%s/g;
const VARIABLE = 'MIXVM_FILE';

/** A reference to a variable, in a form that the shell does not read again. */
function reference(index: number): string {
  return process.platform === 'win32' ? `"%${VARIABLE}${index}%"` : `"$${VARIABLE}${index}"`;
}

async function shell(
  session: Session,
  command: string,
  stdio: StdioOptions,
  files: readonly string[] = [],
): Promise<SpawnSyncReturns<string>> {
  const { spawnSync } = await import('node:child_process');
  const { cwd, env } = session.world;
  const names = files.map((_, index) => reference(index)).join(' ');
  const script =
    files.length === 0
      ? command
      : command.replace(PLACEHOLDER, (part) =>
          part === '%s' ? names : part.replaceAll('%s', part[0] + names + part[0]),
        );
  const variables = Object.fromEntries(files.map((file, index) => [VARIABLE + index, file]));
  Output.flush();
  // Ctrl-C is for the other program.
  const ignore = (): void => {};
  process.on('SIGINT', ignore);
  const result = spawnSync(script, { shell: true, cwd, env: { ...env, ...variables }, stdio, encoding: 'utf8' });
  await new Promise(setImmediate);
  process.off('SIGINT', ignore);
  if (result.error) throw new InputError(`Cannot run ${command}: ${causeOf(result.error)}`);
  return result;
}

/** The words that take the place of `%s`. An argument that is no file's name may hold options too. */
function filesFor(session: Session, key: 'Editor' | 'Assembler', argument: string): string[] {
  const { loaded, world, settings } = session;
  const name = argument || loaded.sourcePath;
  if (name === '') throw new InputError('MIXAL source file path not found');
  session.log(printable(settings.get(key).replaceAll('%s', () => name)));
  if (argument === '') return [resolve(world.cwd, name)];
  if ([name, withExtension(name, '.mixal')].some((file) => existsSync(resolve(world.cwd, file)))) return [name];
  return Array.from(name.matchAll(/"([^"]*)"|'([^']*)'|\S+/g), ([word, double, single]) => double ?? single ?? word);
}

/** Plain `mixasm` is ours, whatever else of that name is installed. */
async function compile(session: Session, argument: string): Promise<void> {
  const files = filesFor(session, 'Assembler', argument);
  const command = session.settings.get('Assembler');
  const result = { stdout: '', stderr: '' };
  if (/^mixasm(?: +[\w=./-]+)* +%s$/.test(command)) {
    const { mixasm } = await import('../../mixasm/command.ts');
    const err = (text: string): void => {
      result.stderr += text;
    };
    mixasm([...command.split(/ +/).slice(1, -1), ...files], { ...session.world, err });
  } else Object.assign(result, await shell(session, command, ['ignore', 'pipe', 'pipe'], files));
  for (const text of [result.stdout, result.stderr]) {
    if (text === '') session.log(text);
    else session.say(text);
  }
}

export const EXTERNAL: Entries = {
  edit: {
    usage: '[FILE]',
    help: "Open a source file in the editor, by default the program's",
    async act(session, argument) {
      await shell(session, session.settings.get('Editor'), 'inherit', filesFor(session, 'Editor', argument));
      session.log(' ...done');
    },
  },
  compile: { usage: '[FILE]', help: "Assemble a source file, by default the program's", act: compile },
  shell: {
    usage: 'COMMAND',
    help: 'Give a command to the shell',
    act: async (session, command) => void (command !== '' && (await shell(session, command, 'inherit'))),
  },
};
