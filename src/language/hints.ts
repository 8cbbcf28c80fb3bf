// What an editor can show beside each line: the address that it fills, and what its instruction costs.
import type { Placement } from '../core/program.ts';
import { plural } from '../core/value.ts';
import type { Analysis } from './analysis.ts';
import type { LineRange } from './format.ts';

export interface Hint {
  readonly line: number;
  /** Of the first thing that the line made. */
  readonly address: string;
  /** Absent for data, and while the source has errors. */
  readonly cost?: string;
}

/** A macro that makes more instructions than this has them counted instead. */
const MAX_COSTS = 4;

function costText(analysis: Analysis, placements: readonly Placement[]): string | undefined {
  const { program } = analysis.assembly;
  const code = placements.filter(({ kind }) => kind === 'code');
  if (!program || code.length === 0) return undefined;
  if (code.length > MAX_COSTS) return plural(code.length, 'instruction');
  const costs = code.map((placement) => analysis.definition.language.costOf(program, placement));
  return costs.includes(undefined) ? undefined : costs.join('; ');
}

/** The code of a macro is shown at each call, and not in its body. */
export function hintsFor(analysis: Analysis, range?: LineRange): Hint[] {
  const hints: Hint[] = [];
  const last = Math.min(range?.last ?? Number.POSITIVE_INFINITY, analysis.lines.length);
  for (let line = Math.max(range?.first ?? 1, 1); line <= last; line++) {
    const own = analysis.placementsOn(line).filter((placement) => {
      const outermost = placement.calls?.at(-1) ?? placement;
      return placement.kind !== 'literal' && outermost.line === line && outermost.file === analysis.file;
    });
    if (own.length === 0) continue;
    hints.push({
      line,
      address: analysis.definition.language.addressText(own[0].address),
      cost: costText(analysis, own),
    });
  }
  return hints;
}
