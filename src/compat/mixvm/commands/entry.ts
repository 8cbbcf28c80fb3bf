// What a command of the prompt is, and the readers of arguments that several use.
import { InputError } from '../../../core/errors.ts';
import type { Session } from '../session.ts';

export interface Entry {
  /** What follows the name. */
  readonly usage?: string;
  readonly help: string;
  /** An InputError becomes the reply `ERROR: message`. */
  act(session: Session, argument: string): void | Promise<void>;
}

export type Entries = Readonly<Record<string, Entry>>;

export const REGISTER_USAGE = 'A|X|J|I1..I6';

export function invalid(argument: string): InputError {
  return new InputError(`Invalid argument: ${argument}`);
}

export function required(argument: string, complaint = 'Missing argument'): string {
  if (argument === '') throw new InputError(complaint);
  return argument;
}

/** Decimal digits; `absent` when there is no argument. */
export function count(argument: string, absent: number): number {
  if (!/^\d{0,15}$/.test(argument)) throw invalid(argument);
  return argument === '' ? absent : Number(argument);
}

/** The machine's name for a register that the user calls A, X, J or I1 to I6. */
export function registerNamed(name: string): string | undefined {
  return /^(?:[AXJ]|I[1-6])$/.test(name) ? `r${name}` : undefined;
}
