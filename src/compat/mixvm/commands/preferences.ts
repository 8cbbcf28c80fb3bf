// The commands that show and change what the configuration file keeps.
import { resolve } from 'node:path';
import { InputError } from '../../../core/errors.ts';
import { type Key, makeFolder, type Switch } from '../settings.ts';
import { type Entries, type Entry, required } from './entry.ts';

function switcher(key: Switch, help: string): Entry {
  return {
    usage: 'on|off',
    help,
    act({ settings }, argument) {
      if (!['on', 'off'].includes(required(argument))) throw new InputError(`Wrong argument: ${argument}`);
      settings.set(key, argument);
    },
  };
}

function shower(key: Key, title: string, help: string): Entry {
  return { help, act: (session) => session.say(`${title}: ${session.settings.get(key)}`) };
}

function commandSetter(key: Key, verb: string): Entry {
  return {
    usage: 'COMMAND',
    help: `Choose what ${verb} runs; %s stands for the file`,
    act: ({ settings }, command) => settings.set(key, required(command)),
  };
}

export const PREFERENCES: Entries = {
  strace: switcher('Tracing', 'Whether each instruction is shown as it runs'),
  stime: switcher('Timing', 'Whether the running time is shown after run and next'),
  slog: switcher('Logs', 'Whether commands report what they did'),
  pddir: shower('Devices.dir', 'Device directory', "Show the folder of the devices' files"),
  sddir: {
    usage: 'FOLDER',
    help: "Choose the folder of the devices' files",
    act({ settings, world }, folder) {
      makeFolder(resolve(world.cwd, required(folder)));
      settings.set('Devices.dir', folder);
    },
  },
  pedit: shower('Editor', 'Edit command', 'Show what edit runs'),
  sedit: commandSetter('Editor', 'edit'),
  pasm: shower('Assembler', 'Compile command', 'Show what compile runs'),
  sasm: commandSetter('Assembler', 'compile'),
  prompt: {
    usage: 'TEXT',
    help: 'Choose the prompt',
    act: ({ settings }, text) => settings.set('Prompt', text || settings.get('Prompt')),
  },
};
