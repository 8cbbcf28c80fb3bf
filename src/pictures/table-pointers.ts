// The pointers into a table: those that a remark names, or else those that the program's instructions index it with.
import type { ProgramSymbol } from '../core/program.ts';
import { addressFrom } from '../debug/expression/cells.ts';
import { commonest, type Survey, type Use } from './survey.ts';
import { signedNow, type Variable, variablesOf, workingRegisters } from './variables.ts';

export interface Extent {
  readonly first: bigint;
  /** Where index 0 would be, as the remark writes it, and the symbol for that. */
  readonly origin: bigint;
  readonly symbol?: ProgramSymbol;
  /** From one item to the next, in addresses. */
  readonly step: bigint;
  readonly length: number;
  readonly firstIndex: number;
}

export interface TablePointer {
  readonly name: string;
  /** Counted from the first item. Absent if it has no value now. */
  readonly at?: number;
  /** For when it is not drawn: a phrase to follow its name. */
  readonly text: string;
}

/** A variable that selects the item at `from` plus `scale` times its value. Without `from`, it holds an address. */
interface Selector {
  readonly variable: Variable;
  readonly from?: bigint;
  readonly scale?: bigint;
}

/** Below this, a register may hold the address of an item by chance. */
const LEAST_TELLING_ADDRESS = 1n << 16n;
/** A program may write `X-1,1` or `-2(R1)`: this many items off. */
const SLACK = 2n;

class Finder {
  private readonly survey: Survey;
  private readonly extent: Extent;
  private readonly segment: bigint;
  /** The registers that only say where the table, or all the data, begins. */
  private readonly bases = new Set<Variable['home']>();

  constructor(survey: Survey, extent: Extent) {
    this.survey = survey;
    this.extent = extent;
    this.segment = survey.machine.pointerBase?.() ?? 0n;
  }

  /** One for each variable. Of several ways in which it is used, the one that counts from the origin, or the commonest. */
  selectors(): Selector[] {
    const found = this.survey.usesInForce().flatMap((use) => this.selectorIn(use) ?? []);
    const holders = this.extent.first < LEAST_TELLING_ADDRESS + this.segment ? [] : workingRegisters(this.survey);
    const all: Selector[] = [...found, ...holders.map((variable) => ({ variable }))];
    return [...new Set(all.map(({ variable }) => variable.home))].flatMap((home) => {
      const own = all.filter(({ variable }) => variable.home === home);
      const starts = own.flatMap(({ from }) => from ?? []);
      if (starts.length === 0) return this.bases.has(home) ? [] : own[0];
      const from = starts.includes(this.extent.origin) ? this.extent.origin : commonest(starts);
      return own.find((selector) => selector.from === from) ?? [];
    });
  }

  /** Counted from the first item, and rounded down. */
  placeOf({ variable, from, scale = 1n }: Selector): number | undefined {
    const { first, step } = this.extent;
    const index = signedNow(this.survey.machine, variable);
    const address = from === undefined || index === undefined ? this.addressIn(variable) : from + scale * index;
    return address === undefined ? address : Math.floor(Number(address - first) / Number(step));
  }

  private addressIn({ value, isAddress }: Variable): bigint | undefined {
    const now = value();
    return now === undefined ? now : addressFrom(this.survey.machine, BigInt(now) + (isAddress ? 0n : this.segment));
  }

  private isNear(address: bigint): boolean {
    const { first, step, length } = this.extent;
    return address >= first - SLACK * step && address <= first + BigInt(length) * step;
  }

  /** Neighbouring tables are told apart by the names on the line. */
  private isAbout({ symbols }: Use, from: bigint): boolean {
    const { symbol, first, step, length } = this.extent;
    if (symbol && symbols.includes(symbol)) return true;
    const end = first + BigInt(length) * step;
    const isOther = ({ kind, value }: ProgramSymbol): boolean =>
      kind === 'label' ? value < first - step || value >= end : kind === 'constant' && BigInt(value) === end;
    return this.isNear(from) && !symbols.some(isOther);
  }

  private selectorIn(use: Use): Selector | undefined {
    const { base, index } = variablesOf(this.survey, use);
    const { displacement } = use;
    const scale = BigInt(use.scale ?? 1);
    if (base && index) {
      for (const [held, variable] of scale === 1n
        ? [
            [base, index],
            [index, base],
          ]
        : [[base, index]]) {
        const from = (this.addressIn(held) ?? 0n) + displacement;
        if (!this.isAbout(use, from)) continue;
        this.bases.add(held.home);
        return { variable, from, scale };
      }
      return undefined;
    }
    const from = addressFrom(this.survey.machine, this.segment + displacement);
    if (index && use.cell === undefined && this.isAbout(use, from)) return { variable: index, from, scale };
    // Where a line names a label, the assembler has chosen the base register.
    if (base && this.survey.namesLabel(use)) this.bases.add(base.home);
    const variable = base ?? index;
    const reach = SLACK * this.extent.step;
    const isPlain = scale === 1n && displacement >= -reach && displacement <= reach;
    return variable && isPlain ? { variable } : undefined;
  }
}

export function pointersInto(survey: Survey, extent: Extent, named: readonly Variable[] | undefined): TablePointer[] {
  const { first, step, length, firstIndex } = extent;
  const finder = new Finder(survey, extent);
  const selectors = finder.selectors();
  const isBeside = (at: number | undefined): boolean => at !== undefined && at >= -1 && at <= length;
  const pointer = (name: string, at: number | undefined): TablePointer => {
    const where = isBeside(at) ? `is at ${firstIndex + (at ?? 0)}` : 'is outside';
    return { name, at, text: at === undefined ? 'has no value now' : where };
  };
  if (!named)
    return selectors
      .map((selector) => pointer(selector.variable.name, finder.placeOf(selector)))
      .filter(({ at }) => isBeside(at));
  return named.map((variable) => {
    const used = selectors.find(({ variable: { home }, from }) => from !== undefined && home === variable.home);
    if (used) return pointer(variable.name, finder.placeOf({ ...used, variable }));
    const asIndex = finder.placeOf({ variable, from: first - BigInt(firstIndex) * step, scale: step });
    const asAddress = finder.placeOf({ variable });
    const isAddress = isBeside(asAddress) && (!isBeside(asIndex) || variable.isAddress);
    return pointer(variable.name, isAddress ? asAddress : asIndex);
  });
}
