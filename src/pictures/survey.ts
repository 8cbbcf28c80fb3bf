// What a program's instructions tell of its data: which registers they address it by, and under which names.
import { type Machine, type RegisterInfo, runningProgram } from '../core/machine.ts';
import type { AddressForm } from '../core/panels.ts';
import { type Placement, type Program, type ProgramSymbol, placementAt } from '../core/program.ts';
import { type SelectedFrame, selectFrame } from '../debug/frames.ts';
import { unlessRefused } from '../debug/names.ts';

/** An operand in memory, with the symbols on its line. */
export interface Use extends AddressForm {
  readonly instruction: bigint;
  readonly symbols: readonly ProgramSymbol[];
}

const MOST_FRAMES = 64;

const symbolsByLine = new WeakMap<Program, Map<string, ProgramSymbol[]>>();

function symbolsOf(program: Program, placement: Placement | undefined): ProgramSymbol[] {
  const lines = symbolsByLine.get(program) ?? new Map<string, ProgramSymbol[]>();
  if (!symbolsByLine.has(program)) {
    for (const symbol of program.symbols)
      for (const { file, line } of symbol.references)
        lines.set(`${line} ${file}`, [...(lines.get(`${line} ${file}`) ?? []), symbol]);
    symbolsByLine.set(program, lines);
  }
  return placement ? (lines.get(`${placement.line} ${placement.file}`) ?? []) : [];
}

/** Programs change their own instructions, so a survey is made afresh for each moment that is drawn. */
export class Survey {
  readonly machine: Machine;
  readonly program: Program;
  readonly uses: readonly Use[];
  /** The registers that are halves of pairs. */
  readonly pairs: readonly RegisterInfo[];
  private readonly routines = new Map<bigint, { code: Set<bigint>; symbols: Set<ProgramSymbol> }>();

  constructor(machine: Machine) {
    this.machine = machine;
    this.program = runningProgram(machine);
    this.pairs = machine.registers().filter(({ pair }) => pair);
    this.uses = this.program.placements.flatMap((placement) => {
      const { kind, address } = placement;
      const forms = (kind === 'code' && unlessRefused(() => machine.addressForms?.(address))) || [];
      return forms.map((form) => ({ ...form, instruction: address, symbols: symbolsOf(this.program, placement) }));
    });
  }

  /** Those whose registers mean now what they mean there. With a register stack, each subroutine has its own. */
  usesInForce(): readonly Use[] {
    if (!this.machine.registerStack) return this.uses;
    const { code } = this.routineAt(this.machine.callStack(1)[0].entry);
    return this.uses.filter(({ instruction }) => code.has(instruction));
  }

  /** The symbols that the subroutine with this entry uses, or else the main program. */
  namesAt(entry: bigint | undefined): readonly ProgramSymbol[] {
    return [...this.routineAt(entry).symbols];
  }

  /** Of several names for registers, the first that a subroutine under way uses, from the innermost out. */
  userOf(names: readonly ProgramSymbol[]): { symbol: ProgramSymbol; frame?: SelectedFrame } | undefined {
    const frames = this.machine.callStack(MOST_FRAMES);
    for (const [depth, { entry }] of frames.entries()) {
      const symbol = names.find((name) => this.routineAt(entry).symbols.has(name));
      if (symbol) return { symbol, frame: selectFrame(frames, depth) };
    }
    return undefined;
  }

  /** Whether the line names a place in memory, and so does not go by a pointer alone. */
  namesLabel({ symbols }: Use): boolean {
    return symbols.some(({ kind }) => kind === 'label');
  }

  /** All that control can reach from an entry without a call. */
  private routineAt(entry: bigint = this.program.entry): { code: Set<bigint>; symbols: Set<ProgramSymbol> } {
    const known = this.routines.get(entry);
    if (known) return known;
    const routine = { code: new Set([entry]), symbols: new Set<ProgramSymbol>() };
    for (const address of routine.code) {
      const placement = placementAt(this.program, address);
      const instruction = placement && unlessRefused(() => this.machine.decode(address));
      if (!instruction) continue;
      const { flow, target, size } = instruction;
      for (const symbol of symbolsOf(this.program, placement)) routine.symbols.add(symbol);
      if (flow === 'next' || flow === 'branch' || flow === 'call') routine.code.add(address + BigInt(size));
      if (target !== undefined && flow !== 'call') routine.code.add(target);
    }
    this.routines.set(entry, routine);
    return routine;
  }
}

/** The value that occurs most often; of several, the first. */
export function commonest<T>(values: readonly T[]): T | undefined {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}
