// The table of breakpoints and watchpoints, with their conditions and counts.
import type { SourceLine } from '../core/diagnostic.ts';
import { InputError } from '../core/errors.ts';
import { codeAt, type Machine, type Probes, type Step } from '../core/machine.ts';
import { didYouMean } from '../core/suggest.ts';
import type { Convenience, Expression } from './expression/types.ts';
import { parseExpression } from './expression.ts';
import { addressesOfLine, findFile, programWithLines } from './locations.ts';
import { unlessRefused } from './names.ts';
import { mergeProbes, type Place } from './place.ts';
import { type ValueChange, type Watcher, watcherOf } from './watchers.ts';

/** A watch on a register fires when its value changes; one on memory, at every access of that kind, unless it has `changesOnly`. */
export type Trigger =
  | ({ readonly kind: 'line' } & SourceLine)
  | { readonly kind: 'address'; readonly address: bigint; readonly others?: readonly bigint[] }
  | { readonly kind: 'opcode'; readonly mnemonic: string }
  | {
      readonly kind: 'watch';
      readonly place: Place;
      readonly access: 'write' | 'read' | 'any';
      readonly changesOnly?: boolean;
    }
  /** Fires when the expression's value changes. */
  | { readonly kind: 'value'; readonly expression: string };

export interface BreakpointOptions {
  /** An expression; the breakpoint counts only where it is not 0. Empty for none. */
  readonly condition?: string;
  /** How many more hits to pass over. */
  readonly ignore?: number;
  readonly enabled?: boolean;
  /** Removed once it has stopped the run. */
  readonly temporary?: boolean;
}

export interface Breakpoint extends Required<BreakpointOptions> {
  readonly id: number;
  /** A line without code has been moved to the next that has some. */
  readonly trigger: Trigger;
  /** Of a line or address. */
  readonly addresses: readonly bigint[];
  /** How often a move, in either direction, has met it with its condition true. */
  readonly hits: number;
}

/** A breakpoint met. One whose condition cannot be worked out is met too, and `problem` says why. */
export interface Hit {
  readonly breakpoint: Breakpoint;
  readonly problem?: string;
  /** For a watch on a value. */
  readonly change?: ValueChange;
}

export interface InstructionSet {
  mnemonics(): readonly string[];
  /** Whether a probe for this mnemonic picks the next instruction. */
  wouldStopFor(mnemonic: string): boolean;
}

type Mutable<T> = { -readonly [K in keyof T]: T[K] };

/** Has the last word on whether a hit, already counted, stops the run. Only going forward is the machine at the hit. */
export type Judge = (breakpoint: Breakpoint) => boolean;

interface Entry {
  readonly breakpoint: Mutable<Breakpoint>;
  readonly judge: Judge | undefined;
  readonly watcher: Watcher | undefined;
  test: Expression | undefined;
}

function probesOf({ breakpoint: { trigger, addresses }, watcher }: Entry): Probes {
  return watcher?.probes ?? (trigger.kind === 'opcode' ? { mnemonics: [trigger.mnemonic] } : { addresses });
}

/** The side of the table that its user sees. */
export type BreakpointTable = Pick<
  Breakpoints,
  'list' | 'add' | 'update' | 'remove' | 'clear' | 'mnemonics' | 'nextId'
>;

/** The instructions that call a built-in routine directly, and so run it without ever being at its address. */
function callsOfBuiltIn(machine: Machine, routine: bigint): bigint[] {
  const { symbols, placements } = machine.program;
  if (!symbols.some(({ builtIn, value }) => builtIn && BigInt(value) === routine)) return [];
  const calls: bigint[] = [];
  for (const { address, size } of placements.filter(({ kind }) => kind === 'code')) {
    for (let at = address; at < address + BigInt(size); ) {
      const instruction = machine.decode(at);
      if (instruction.flow !== 'jump' && instruction.flow !== 'branch' && instruction.target === routine)
        calls.push(at);
      at += BigInt(instruction.size);
    }
  }
  return calls;
}

export class Breakpoints {
  /** The number that the next breakpoint gets. Raise it to keep the numbers of an earlier table. */
  nextId = 1;
  private readonly machine: Machine;
  private readonly instructions: InstructionSet;
  private readonly convenience: Convenience | undefined;
  /** Whether a probe for one mnemonic picks the instructions that decode as another, as `je` does `jz`. */
  private readonly synonyms = new Map<string, boolean>();
  private entries: Entry[] = [];
  private merged: Probes | undefined;

  constructor(machine: Machine, instructions: InstructionSet, convenience?: Convenience) {
    this.convenience = convenience;
    this.machine = machine;
    this.instructions = instructions;
  }

  /** The same object until the table changes. */
  get probes(): Probes {
    this.merged ??= mergeProbes(this.entries.filter(({ breakpoint }) => breakpoint.enabled).map(probesOf));
    return this.merged;
  }

  /** Whether a watch needs to see every instruction. */
  get stepsAll(): boolean {
    return this.entries.some(({ breakpoint, watcher }) => breakpoint.enabled && watcher?.stepsAll);
  }

  /** Whether a register is watched, and `after` can do without the steps that write it. */
  get sifts(): boolean {
    const needsSteps = this.entries.some(({ breakpoint, watcher }) => breakpoint.enabled && watcher?.needsSteps);
    return !needsSteps && !!this.probes.registers?.length;
  }

  /** Watches on values start afresh from the present point. */
  resume(): void {
    for (const { breakpoint, watcher } of this.entries) if (breakpoint.enabled) watcher?.resume?.();
  }

  /** The operations that a breakpoint can be set on. */
  mnemonics(): readonly string[] {
    return this.instructions.mnemonics();
  }

  list(): readonly Breakpoint[] {
    return this.entries.map(({ breakpoint }) => breakpoint);
  }

  /** @throws InputError for a place that does not exist, or a wrong condition. */
  add(trigger: Trigger, options: BreakpointOptions = {}, judge?: Judge): Breakpoint {
    const defaults = { condition: '', ignore: 0, enabled: true, temporary: false, hits: 0 };
    const entry: Entry = {
      breakpoint: { id: this.nextId, ...this.resolve(trigger), ...defaults },
      judge,
      watcher: watcherOf(this.machine, trigger, this.convenience),
      test: undefined,
    };
    this.configure(entry, options);
    this.nextId++;
    this.entries.push(entry);
    return entry.breakpoint;
  }

  update(id: number, options: BreakpointOptions): Breakpoint {
    const entry = this.entry(id);
    this.configure(entry, options);
    return entry.breakpoint;
  }

  remove(id: number): void {
    this.entries = this.entries.toSpliced(this.entries.indexOf(this.entry(id)), 1);
    this.merged = undefined;
  }

  clear(): void {
    this.entries = [];
    this.merged = undefined;
  }

  /** The breakpoints on the next instruction whose conditions hold. */
  before(): Hit[] {
    const { machine } = this;
    const { pc } = machine;
    return this.meeting(({ breakpoint: { trigger, addresses } }) =>
      trigger.kind === 'opcode' ? this.isNext(trigger.mnemonic) : addresses.includes(pc),
    );
  }

  /** The watchpoints that the instruction just done fired, and whose conditions now hold. */
  after(step?: Step): Hit[] {
    return this.meeting(({ watcher }) => watcher?.fires(step) ?? false);
  }

  /** Counts the hits, and returns those that stop the run. */
  count(hits: readonly Hit[]): Hit[] {
    return hits.filter(({ breakpoint: { id }, problem }) => {
      const { breakpoint, judge } = this.entries.find((entry) => entry.breakpoint.id === id) ?? {};
      if (!breakpoint || problem) return breakpoint !== undefined;
      breakpoint.hits++;
      if (breakpoint.ignore > 0) {
        breakpoint.ignore--;
        return false;
      }
      if (judge && !judge(breakpoint)) return false;
      if (breakpoint.temporary) this.remove(id);
      return true;
    });
  }

  /** For a run that starts over. */
  resetHits(): void {
    for (const { breakpoint } of this.entries) breakpoint.hits = 0;
  }

  private meeting(concerns: (entry: Entry) => boolean | ValueChange): Hit[] {
    const hits: Hit[] = [];
    for (const entry of this.entries) {
      const { breakpoint, test } = entry;
      const met = breakpoint.enabled && concerns(entry);
      if (!met) continue;
      const hit = met === true ? { breakpoint } : { breakpoint, change: met };
      try {
        if (!test || Number(test.value()) !== 0) hits.push(hit);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        hits.push({ ...hit, problem: error.message });
      }
    }
    return hits;
  }

  private isNext(mnemonic: string): boolean {
    const { machine } = this;
    const next = unlessRefused(() => machine.decode(machine.pc).mnemonic);
    if (next === undefined) return false;
    if (next === mnemonic) return true;
    const key = `${mnemonic} ${next}`;
    if (!this.synonyms.has(key)) this.synonyms.set(key, this.instructions.wouldStopFor(mnemonic));
    return this.synonyms.get(key) === true;
  }

  private entry(id: number): Entry {
    const entry = this.entries.find(({ breakpoint }) => breakpoint.id === id);
    if (!entry) throw new InputError(`there is no breakpoint ${id}`);
    return entry;
  }

  private configure(entry: Entry, options: BreakpointOptions): void {
    const { breakpoint } = entry;
    const { condition = breakpoint.condition, ignore = breakpoint.ignore } = options;
    const { enabled = breakpoint.enabled, temporary = breakpoint.temporary } = options;
    if (!Number.isSafeInteger(ignore) || ignore < 0) throw new InputError(`cannot pass over ${ignore} hits`);
    const context = { scope: breakpoint.addresses[0], convenience: this.convenience };
    entry.test = condition.trim() === '' ? undefined : parseExpression(this.machine, condition, context);
    Object.assign(breakpoint, { condition: condition.trim(), ignore, enabled, temporary });
    this.merged = undefined;
  }

  private resolve(trigger: Trigger): Pick<Breakpoint, 'trigger' | 'addresses'> {
    const { machine } = this;
    if (trigger.kind === 'line') {
      const file = findFile(machine.program, trigger.file);
      const { line, addresses } = addressesOfLine(programWithLines(machine), { file, line: trigger.line });
      return { trigger: { kind: 'line', file, line }, addresses: addresses.map((address) => codeAt(machine, address)) };
    }
    if (trigger.kind === 'address') {
      const all = [trigger.address, ...(trigger.others ?? [])];
      for (const address of all) machine.readCell(address, 1);
      return {
        trigger,
        addresses: all.flatMap((address) => [
          ...callsOfBuiltIn(machine, address),
          machine.decode(codeAt(machine, machine.qualify?.(address) ?? address)).address,
        ]),
      };
    }
    if (trigger.kind === 'opcode') {
      const known = this.mnemonics();
      const mnemonic = known.find((name) => name.toUpperCase() === trigger.mnemonic.toUpperCase());
      if (mnemonic) return { trigger: { kind: 'opcode', mnemonic }, addresses: [] };
      throw new InputError(`${trigger.mnemonic} is not an instruction${didYouMean(trigger.mnemonic, known)}`);
    }
    if (trigger.kind === 'value') return { trigger, addresses: [] };
    const { place, access } = trigger;
    if (place.kind === 'pc') throw new InputError('pc changes at every instruction; set a breakpoint instead');
    if (place.kind === 'memory') machine.readCell(place.address, 1);
    else if (access === 'write') machine.readRegister(place.name);
    else throw new InputError('a register can be watched for changes, but not for reading');
    return { trigger, addresses: [] };
  }
}
