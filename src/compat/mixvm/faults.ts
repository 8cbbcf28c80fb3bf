// A fault as MDK reports it, by its kind and the instruction, followed by our own account of the cause.
import type { Stop } from '../../core/machine.ts';
import { traceLine } from './execution.ts';
import type { Session } from './session.ts';

/** The first pattern that our message matches gives MDK's name for the fault. */
const KINDS: readonly (readonly [RegExp, string])[] = [
  [/^IN .*(?:is refused by|can only be written)/, 'Cannot access device for reading'],
  [/^OUT .*(?:is refused by|can only be read)|limit on memory/, 'Cannot access device for writing'],
  [/names unit/, 'Invalid device number'],
  [/^IOC .*is refused by/, 'Cannot access device'],
  [/shifts by|would put/, 'Invalid M-value'],
  [/has F =|is no instruction/, 'Invalid fspec'],
  [/memory|address/, 'Invalid memory address'],
];

export function reportFault(session: Session, { message }: Stop): void {
  session.complain(`${KINDS.find(([pattern]) => pattern.test(message))?.[1] ?? 'Unexpected error'}:`);
  session.complain(traceLine(session));
  session.complain(message);
}
