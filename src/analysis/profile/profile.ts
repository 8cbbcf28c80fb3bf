// Frequency counts (TAOCP 1.3.2): a machine's counts by address, gathered by source line and by subroutine.

import type { SourceLine } from '../../core/diagnostic.ts';
import type { Cost, Machine, ProfileEntry } from '../../core/machine.ts';
import { isMeantToRun } from '../../core/machine.ts';
import { type Placement, placementAt } from '../../core/program.ts';
import { decimalAddress } from '../../core/spaces.ts';
import { type Executed, executedBy, sumCosts } from './executed.ts';
import { type SubroutineProfile, subroutinesOf } from './subroutines.ts';

export interface Counts {
  readonly count: number;
  readonly cost: Cost;
  /** Both are present where a conditional jump has run. */
  readonly taken?: number;
  readonly notTaken?: number;
}

export interface LineProfile extends SourceLine, Counts {}

export interface AddressProfile extends Counts {
  /** Decimal. */
  readonly address: string;
  readonly text: string;
}

export interface Profile {
  /** Every line that holds an instruction, or ran as one. A line in a macro has the sum over its expansions. */
  readonly lines: readonly LineProfile[];
  /** Every line that calls a macro, with the cost of the whole expansion, which `lines` has too. */
  readonly macroCalls: readonly LineProfile[];
  /** Instructions that ran and have no source line. */
  readonly elsewhere: readonly AddressProfile[];
  /** Costliest first. */
  readonly subroutines: readonly SubroutineProfile[];
}

export const lineKey = ({ file, line }: SourceLine): string => `${line}:${file}`;

/** Tells apart the uses of one source line: each chain of macro calls that led to it, and each copy of it. */
export function useOf({ calls = [], repeated, address }: Placement): string {
  return calls.map(lineKey).join('\n') + (repeated ? `@${address}` : '');
}

function countsOf(count: number, executed: readonly Executed[], zero: Cost): Counts {
  const branches = executed.filter(({ conditional }) => conditional);
  const taken = branches.reduce((sum, branch) => sum + branch.taken, 0);
  const notTaken = branches.reduce((sum, branch) => sum + branch.count, 0) - taken;
  const cost = sumCosts([zero, ...executed.map((entry) => entry.cost)]);
  return { count, cost, ...(branches.length > 0 && { taken, notTaken }) };
}

/** What has run of each line, apart for each chain of macro calls that led to the line, and for each copy of it. */
class LineTally {
  private readonly lines = new Map<string, { place: SourceLine; uses: Map<string, Executed[]> }>();

  add(
    [{ file, line }, ...callers]: readonly SourceLine[],
    executed: readonly Executed[],
    chain = callers.map(lineKey).join('\n'),
  ): void {
    const key = lineKey({ file, line });
    const entry = this.lines.get(key) ?? { place: { file, line }, uses: new Map<string, Executed[]>() };
    const use = entry.uses.get(chain) ?? [];
    for (const instruction of executed) use.push(instruction);
    entry.uses.set(chain, use);
    this.lines.set(key, entry);
  }

  /** `times` tells how often one use of a line ran. */
  profiles(times: (use: readonly Executed[]) => number, zero: Cost, files: readonly string[]): LineProfile[] {
    return [...this.lines.values()]
      .map(({ place, uses }) => {
        const count = [...uses.values()].reduce((sum, use) => sum + (use.length > 0 ? times(use) : 0), 0);
        return { ...place, ...countsOf(count, [...uses.values()].flat(), zero) };
      })
      .sort((a, b) => files.indexOf(a.file) - files.indexOf(b.file) || a.line - b.line);
  }
}

/** A line of several instructions counts as often as the busiest. */
function timesRun(use: readonly Executed[]): number {
  return use.reduce((most, { count }) => Math.max(most, count), 0);
}

/** An expansion may loop back to its own first instruction, which is no new call. */
function timesEntered(use: readonly Executed[]): number {
  const [first] = use;
  return use.reduce((count, { target, taken }) => count - (target === first.address ? taken : 0), first.count);
}

/** The part of a program that a profile is confined to. */
export interface ProfiledPart {
  readonly entry: bigint;
  readonly entries: number;
  /** The code that it may run. */
  readonly addresses: ReadonlySet<bigint>;
}

function noCost(machine: Machine, executed: readonly Executed[]): Cost {
  return Object.fromEntries(Object.keys(executed[0]?.cost ?? machine.cost).map((unit) => [unit, 0]));
}

/** Of these placements. One that has not run is listed only if `isListed` says so. */
function byLine(
  machine: Machine,
  executed: readonly Executed[],
  placements: readonly Placement[],
  isListed: (placement: Placement) => boolean,
): Pick<Profile, 'lines' | 'macroCalls'> {
  const { sources } = machine.program;
  const zero = noCost(machine, executed);
  const byPlacement = new Map<Placement | undefined, Executed[]>();
  for (const entry of executed) {
    if (byPlacement.has(entry.placement)) byPlacement.get(entry.placement)?.push(entry);
    else byPlacement.set(entry.placement, [entry]);
  }
  const [lines, macroCalls, expansions] = [new LineTally(), new LineTally(), new LineTally()];
  for (const placement of placements) {
    const ran = byPlacement.get(placement) ?? [];
    if (ran.length === 0 && !isListed(placement)) continue;
    const { calls = [] } = placement;
    lines.add([placement], ran, useOf(placement));
    // A recursive macro has one line several times in a chain, and must not be charged as many times.
    const charged = new Set<string>();
    for (let i = calls.length - 1; i >= 0; i--) {
      expansions.add(calls.slice(i), ran);
      if (charged.size < charged.add(lineKey(calls[i])).size) macroCalls.add(calls.slice(i), ran);
    }
  }
  const files = [...new Set([...sources.map(({ name }) => name), ...placements.map(({ file }) => file)])];
  const entered = expansions.profiles(timesEntered, zero, files);
  return {
    lines: lines.profiles(timesRun, zero, files),
    macroCalls: macroCalls
      .profiles(timesEntered, zero, files)
      .map(({ file, line, cost }, i) => ({ file, line, count: entered[i].count, cost })),
  };
}

/** As in `profileOf`, for only the lines that `isWanted` picks. It costs little more in a long program than in a short one. */
export function profileOfLines(
  machine: Machine,
  counts: readonly ProfileEntry[],
  isWanted: (line: SourceLine) => boolean,
): LineProfile[] {
  const { program } = machine;
  const placements = program.placements.filter((placement) => isWanted(placement) || placement.calls?.some(isWanted));
  const own = new Set<Placement | undefined>(placements);
  const executed = executedBy(
    machine,
    counts.filter(({ address }) => own.has(placementAt(program, address))),
  );
  const { lines, macroCalls } = byLine(machine, executed, placements, (placement) => isMeantToRun(machine, placement));
  return [...lines, ...macroCalls].filter(isWanted);
}

/** The counts so far of a machine made with the `profile` option. A debugger has `counts` of its own. */
export function profileOf(
  machine: Machine,
  counts: readonly ProfileEntry[] = machine.profile(),
  part?: ProfiledPart,
): Profile {
  const executed = executedBy(machine, counts);
  const zero = noCost(machine, executed);
  const isListed = (placement: Placement): boolean =>
    isMeantToRun(machine, placement) && part?.addresses.has(placement.address) !== false;
  return {
    ...byLine(machine, executed, machine.program.placements, isListed),
    elsewhere: executed
      .filter(({ placement }) => !placement)
      .map((entry) => ({
        address: decimalAddress(entry.address, machine.program),
        text: entry.text,
        ...countsOf(entry.count, [entry], zero),
      })),
    subroutines: subroutinesOf(machine, executed, part && [part.entry, part.entries]),
  };
}
