// One run of a program from the command line, from assembly to report: the common ground of `run` and the commands
// that watch a run.
import { parseCells } from '../core/addresses.ts';
import { ByteBuffer } from '../core/byte-buffer.ts';
import type { Machine, MachineOptions, Stop } from '../core/machine.ts';
import type { Assembly } from '../core/program.ts';
import { type Report, rejectedReport, runReport } from '../core/report.ts';
import { framed } from '../core/screen.ts';
import { decodeBytes } from '../core/source.ts';
import { type Arguments, EXIT } from '../node/arguments.ts';
import { drive } from '../node/drive.ts';
import { NodeHost } from '../node/host.ts';
import { stderr, stdout } from '../node/output.ts';
import { assembleRequest, fileSystemFor, machineOptions, type ProgramRequest } from '../node/program.ts';
import { printCells, printDiagnostics, printJson, printStop } from './messages.ts';
import type { ScreenTerminal } from './screen.ts';

/** A report holds the output as one string, so a program that prints without end must be stopped. */
const MAX_REPORTED_MIB = 64;

export interface Execution {
  readonly machine: Machine;
  readonly stop: Stop;
  report(): Report;
  /** The exit status that goes with the stop. */
  readonly status: number;
  /** Tells a person how the run ended, and shows the cells of `--dump`. */
  printSummary(): void;
}

export interface ExecuteOptions {
  readonly machineOptions?: MachineOptions;
  /** Supplies what runs the machine in place of `machine.run`. */
  readonly runner?: (machine: Machine) => (budget: number) => Stop;
}

/** Shows the diagnostics: to a person always, and in a report of its own if they reject the program. */
export function tellAssembly(args: Arguments, request: ProgramRequest, assembly: Assembly): void {
  if (!args.has('json')) printDiagnostics(assembly);
  else if (!assembly.program) printJson(rejectedReport(request.entry.name, assembly.diagnostics));
}

export function assembleAndTell(args: Arguments, request: ProgramRequest): Assembly {
  const assembly = assembleRequest(request);
  tellAssembly(args, request, assembly);
  return assembly;
}

/** A trace would be drawn over. */
function drawsScreen(args: Arguments, { runner }: ExecuteOptions): boolean {
  return !args.has('json') && !runner && process.env.TERM !== 'dumb' && stdout.isTerminal;
}

/** Returns nothing if the source was rejected, which it has then said. */
export async function execute(
  args: Arguments,
  request: ProgramRequest,
  options: ExecuteOptions = {},
): Promise<Execution | undefined> {
  const maxSteps = args.integer('max-steps');
  const output = new ByteBuffer();
  const limit = MAX_REPORTED_MIB * 2 ** 20;
  const capture = (bytes: Uint8Array): void => void (output.length <= limit && output.write(bytes));
  let terminal: ScreenTerminal | undefined;
  const show = (bytes: Uint8Array): void => (terminal ? terminal.print(bytes) : stdout.write(bytes));
  const host = new NodeHost({
    files: fileSystemFor(args, request),
    capture: args.has('json') ? capture : show,
    teletype: request.entry.teletype,
    wantsKeys: () => machine.wantsKeys ?? false,
  });
  const creation = { ...machineOptions(args, request), ...options.machineOptions, host };
  const { program, diagnostics } = assembleAndTell(args, request);
  if (!program) return undefined;

  const machine: Machine = request.definition.create(program, creation);
  try {
    if (machine.screen?.(true) && drawsScreen(args, options))
      terminal = new (await import('./screen.ts')).ScreenTerminal(machine);
    const cells = args.list('dump').flatMap((range) => parseCells(machine, range));
    // A cell that does not exist is refused before the run, not after it.
    for (const address of cells) machine.readCell(address);
    const run = options.runner?.(machine) ?? ((budget: number) => machine.run(budget));
    const guarded = (budget: number): Stop => {
      const stop = terminal ? terminal.run(run, budget) : run(budget);
      if (output.length <= limit) return stop;
      return {
        reason: 'limit',
        address: machine.pc,
        message: `the output passed ${MAX_REPORTED_MIB} MiB, the most that a report holds`,
      };
    };
    const { stop, interrupted } = await drive(machine, { host, maxSteps, run: guarded, progress: !terminal });
    return {
      machine,
      stop,
      report: () => runReport(machine, stop, { cells, diagnostics, output: decodeBytes(output.bytes).text }),
      status: interrupted
        ? EXIT.interrupted
        : stop.reason === 'halt'
          ? EXIT.ok
          : stop.reason === 'fault'
            ? EXIT.fault
            : EXIT.limit,
      printSummary() {
        const screen = !terminal && machine.screen?.();
        if (screen) stderr.write(framed(screen));
        for (const { advice } of machine.devices?.() ?? []) if (advice) stderr.write(`note: ${advice}\n`);
        printStop(machine, stop);
        printCells(machine, cells);
      },
    };
  } finally {
    terminal?.close();
    machine.close();
  }
}
