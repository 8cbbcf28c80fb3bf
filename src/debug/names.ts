// What a name means in an expression: a symbol of the program, a register, or one of the debugger's own.
import { InputError } from '../core/errors.ts';
import type { Machine } from '../core/machine.ts';
import { findSymbol, type ProgramSymbol } from '../core/program.ts';
import { didYouMean } from '../core/suggest.ts';
import type { Place } from './place.ts';

export type Meaning = Place | { readonly kind: 'symbol'; readonly symbol: ProgramSymbol } | { readonly kind: 'count' };

/** What `attempt` returns, or nothing if the machine refuses. */
export function unlessRefused<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** In either case. A machine may know more registers than it lists. */
function registerNamed(machine: Machine, name: string): Place | undefined {
  const listed = machine.registers().map((info) => info.name);
  const upper = name.toUpperCase();
  const found =
    listed.find((known) => known === name) ??
    listed.find((known) => known.toUpperCase() === upper) ??
    [upper, name].find((spelling) => unlessRefused(() => machine.readRegister(spelling)) !== undefined);
  return found === undefined ? undefined : { kind: 'register', name: found };
}

function builtIn(machine: Machine, name: string): Meaning | undefined {
  const lower = name.toLowerCase();
  if (lower === 'pc') return { kind: 'pc' };
  return lower === 'instructions' ? { kind: 'count' } : registerNamed(machine, name);
}

/** Every name that an expression can use now. */
export function knownNames(machine: Machine): string[] {
  const symbols = machine.program.symbols.filter(({ local }) => !local).map(({ name }) => name);
  return [...new Set([...symbols, ...machine.registers().map(({ name }) => name), 'pc', 'instructions'])];
}

/** The program's own symbols come first; a leading `$` asks for the register of that name. */
export function meaningOf(machine: Machine, name: string): Meaning {
  const symbol = findSymbol(machine.program, name) ?? findSymbol(machine.program, name.replace(/^:/, ''));
  const ofSymbol: Meaning | undefined =
    symbol?.kind === 'register' ? registerNamed(machine, `$${symbol.value}`) : symbol && { kind: 'symbol', symbol };
  const isOwn = symbol?.name === name && (symbol.definition !== undefined || symbol.kind !== 'constant');
  const meaning =
    (isOwn ? ofSymbol : undefined) ??
    builtIn(machine, name) ??
    ofSymbol ??
    (name.startsWith('$') ? builtIn(machine, name.slice(1)) : undefined);
  if (meaning) return meaning;
  throw new InputError(`${name} is neither a symbol nor a register${didYouMean(name, knownNames(machine))}`);
}
