// What is typed in the debug console: input for the program, an expression, or one of a few commands.
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Span } from '../../core/diagnostic.ts';
import { InputError } from '../../core/errors.ts';
import type { Machine } from '../../core/machine.ts';
import type { WalkRow } from '../../core/spaces.ts';
import { formatTable } from '../../core/table.ts';
import { knownNames } from '../../debug/names.ts';
import { tableNamed, walkFor } from '../../debug/walks.ts';
import { hexText } from '../../debug/wording.ts';
import type { Debuggee } from './debuggee.ts';
import { spellingOf } from './variables.ts';

const END_OF_INPUT = /^\s*\^D\s*$/i;

/** Whether the line is for the program. It then gets it. */
export function typedAsInput(debuggee: Debuggee, line: string): boolean {
  if (END_OF_INPUT.test(line)) debuggee.type();
  else if (line.startsWith('>')) debuggee.type(line.slice(1));
  else if (debuggee.running && debuggee.console.takesInput) debuggee.type(line);
  else return false;
  return true;
}

function rowsText(machine: Machine, rows: readonly WalkRow[]): string {
  return formatTable(
    rows.map(({ name, address, value, meaning }) => [
      name,
      address === undefined ? '' : machine.formatAddress(address),
      value === undefined ? '' : hexText(machine, value),
      meaning,
    ]),
  );
}

/** The answer to `translate ADDRESS` on a machine with virtual memory, or to `info TABLE` on one with that table. */
export function translationIn({ machine, debug }: Debuggee, line: string): string | undefined {
  const [, command, rest] = /^\s*(translate|info)\s+(.+?)\s*$/.exec(line) ?? [];
  const table = command === 'info' ? tableNamed(machine, rest) : undefined;
  if (table) return `${table.name}: ${table.summary}\n${rowsText(machine, table.rows)}`;
  if (command !== 'translate' || !machine.explainAddress) return undefined;
  const { rows, summary } = walkFor(machine, rest, (text) => debug.evaluate(text));
  return rowsText(machine, rows) + summary;
}

/** The answer to `explain`. */
export async function explanationIn({ definition, debug, machine, ending }: Debuggee): Promise<string> {
  if (ending?.reason === 'halt' && !machine.resumeButton)
    throw new InputError('the program has halted, so no instruction is next');
  const { explanationText } = await import('../../debug/narration/explanation.ts');
  return (await explanationText(definition, debug)).trimEnd();
}

/** The full name of a symbol that is written `text` on this line, as under a prefix it may be written short. */
export function nameOnLine({ program }: Machine, text: string, file: string, line: number): string {
  const isHere = (span?: Span): boolean => span?.file === file && span.line === line && span.length === text.length;
  const found = program.symbols.find(
    ({ name, local, definition, references }) =>
      !local && name.endsWith(text) && [definition, ...references].some(isHere),
  );
  return found ? spellingOf(program, found) : text;
}

/** For the word that ends `typed`. */
export function completionsFor(machine: Machine, typed: string): DebugProtocol.CompletionItem[] {
  const [word] = /[\p{L}\p{N}_.:?@$]*$/u.exec(typed.slice(-200)) ?? [''];
  return knownNames(machine)
    .filter((name) => name.toUpperCase().startsWith(word.toUpperCase()))
    .map((label) => ({ label, type: 'variable', length: word.length }));
}
