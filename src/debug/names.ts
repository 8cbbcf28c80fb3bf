// What a name means in an expression: a symbol of the program, a register, or one of the debugger's own.
import { InputError } from '../core/errors.ts';
import type { Machine } from '../core/machine.ts';
import { findSymbol, type Program, type ProgramSymbol, placementAt } from '../core/program.ts';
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

/**
 * The symbol that the source near `address` writes so: `n` for `Move:n`, or `.loop` for `main.loop`.
 * Of several, it is the one that is named nearest to that line.
 */
function symbolInScope(program: Program, name: string, address: bigint): ProgramSymbol | undefined {
  const ending = name.startsWith('.') ? name : `:${name}`;
  const alike = program.symbols.filter(
    (symbol) => !symbol.local && (symbol.name === name || symbol.name.endsWith(ending)),
  );
  if (alike.length < 2) return alike[0];
  const here = placementAt(program, address);
  const distance = ({ definition, references }: ProgramSymbol): number =>
    [definition, ...references].reduce(
      (least, span) => (here && span?.file === here.file ? Math.min(least, Math.abs(span.line - here.line)) : least),
      Number.MAX_SAFE_INTEGER,
    );
  return alike.toSorted((a, b) => distance(a) - distance(b) || a.name.length - b.name.length)[0];
}

/**
 * The program's own symbols come first, as the source at `scope` sees them. A leading `:` asks for the symbol without
 * a prefix, and a leading `$` for the register of that name.
 */
export function meaningOf(machine: Machine, name: string, scope: bigint = machine.pc): Meaning {
  const { program } = machine;
  const scoped = symbolInScope(program, name, scope);
  const symbol = scoped ?? findSymbol(program, name) ?? findSymbol(program, name.replace(/^:/, ''));
  const ofSymbol: Meaning | undefined =
    symbol?.kind === 'register' ? registerNamed(machine, `$${symbol.value}`) : symbol && { kind: 'symbol', symbol };
  const isOwn = scoped !== undefined && (scoped.definition !== undefined || scoped.kind !== 'constant');
  const meaning =
    (isOwn ? ofSymbol : undefined) ??
    builtIn(machine, name) ??
    ofSymbol ??
    (name.startsWith('$') ? builtIn(machine, name.slice(1)) : undefined);
  if (meaning) return meaning;
  throw new InputError(`${name} is neither a symbol nor a register${didYouMean(name, knownNames(machine))}`);
}
