// The outermost frame of every command: it flushes output, sets the exit status, and lets no exception escape.
import { InputError } from '../core/errors.ts';
import { printable } from '../core/source.ts';
import { ClosedPipe, Output, stderr } from './output.ts';

/** Set by the build. */
declare const MIXLAB_VERSION: string;

export const version = (): string => MIXLAB_VERSION;

/** As in sysexits.h. */
const INTERNAL_ERROR = 70;

/** `main` returns the exit status. An InputError is printed after `name`, and gives `usageStatus`. */
export async function runCommand(name: string, main: () => number | Promise<number>, usageStatus = 2): Promise<void> {
  try {
    process.exitCode = await main();
    Output.flush();
  } catch (error) {
    if (error instanceof ClosedPipe) return;
    const expected = error instanceof InputError;
    process.exitCode = expected ? usageStatus : INTERNAL_ERROR;
    const detail = error instanceof Error ? (process.env.MIXLAB_DEBUG ? error.stack : error.message) : undefined;
    const message = expected
      ? error.message
      : `internal error, please report it (MIXLAB_DEBUG=1 shows where): ${detail ?? error}`;
    try {
      stderr.write(`${name}: ${printable(message)}\n`);
      Output.flush();
    } catch {
      // Standard error is gone too; the status must speak for itself.
    }
  }
}
