// The course of the `mmix` command: options, loading, prompts and runs in turn, and the closing reports.
import { InputError } from '../../core/errors.ts';
import { nameBytes } from '../mmixal/byte-strings.ts';
import { dumpOf } from './dump.ts';
import { type Environment, Exit, panic, STATUS } from './environment.ts';
import { USAGE } from './help.ts';
import { loadObjectFile } from './object-file.ts';
import { applyOption, Options } from './options.ts';
import { Prompt } from './prompt.ts';
import { Run } from './run.ts';
import { Simulator } from './simulator.ts';
import { Terminal } from './terminal.ts';

const LEAST_RING = 256;

async function simulate(args: readonly string[], options: Options, terminal: Terminal): Promise<number> {
  if (args[0] === '--help') throw new Exit(0, USAGE);
  const commandLine = [...args];
  for (; commandLine[0]?.startsWith('-'); commandLine.shift()) {
    const known = applyOption(options, commandLine[0].slice(1), (name) => terminal.readFrom(name));
    if (!known) throw new Exit(STATUS.usage, USAGE);
  }
  if (commandLine.length === 0) throw new Exit(STATUS.usage, USAGE);
  const object = loadObjectFile(terminal.environment, commandLine[0]);
  const ringSize = Math.max(options.ringSize, LEAST_RING);
  if (!Number.isInteger(Math.log2(ringSize))) throw panic('The number of local registers must be a power of 2');
  // Any run may come to show how often an instruction has run: it takes only a refusal, or Ctrl-C.
  const machine = new Simulator(object.program, {
    host: terminal,
    args: commandLine,
    ringSize,
    profile: true,
    maxMemory: Infinity,
  });
  if (options.dumpFile !== undefined) {
    if (terminal.environment.writeFile(options.dumpFile, dumpOf(machine.state.memory))) return 0;
    terminal.cannotOpen(options.dumpFile);
  }

  machine.unstart();
  const run = new Run(machine, options, terminal, object);
  const prompt = new Prompt(run, options, terminal);
  for (;;) {
    const decision = options.interactive ? await prompt.converse() : 'continue';
    if (decision === 'quit' || run.halted) break;
    await run.toBreak(decision === 'step');
    options.interactive ||= options.interactiveAfterBreak;
  }
  if (options.profile) run.printProfile();
  if (options.interactive || options.profile || options.statistics) terminal.print(run.statistics());
  machine.close();
  return Number(machine.global(255) & 0xffn);
}

/** Returns the exit status: the low byte of $255, unless the simulator itself fails. */
export async function mmix(args: readonly string[], environment: Environment): Promise<number> {
  const options = new Options();
  const terminal = new Terminal(environment, () => options.interactive);
  try {
    return await simulate(args, options, terminal);
  } catch (error) {
    const exit = error instanceof InputError ? panic(nameBytes(error.message)) : error;
    if (!(exit instanceof Exit)) throw error;
    terminal.warn(exit.message);
    return exit.status;
  }
}
