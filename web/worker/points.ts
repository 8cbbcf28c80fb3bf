// The page's breakpoints and watchpoints, set in a debugger. One that cannot be set is kept, with the reason.
import { InputError } from '../../src/core/errors.ts';
import type { Breakpoint, Hit, Trigger } from '../../src/debug/breakpoints.ts';
import type { Debugger } from '../../src/debug/debugger.ts';
import { parsePlace } from '../../src/debug/expression.ts';
import { unlessRefused } from '../../src/debug/names.ts';
import { readPlace } from '../../src/debug/place.ts';
import type { LineBreakpoint, PointsView, Watch } from '../view.ts';
import { readingText } from './readings.ts';

interface Entry<T> {
  readonly wanted: T;
  readonly set?: Breakpoint;
  readonly problem?: string;
}

export class Points {
  private readonly debug: Debugger;
  private lines: Entry<LineBreakpoint>[] = [];
  private watched: Entry<Watch>[] = [];

  constructor(debug: Debugger, watches: readonly Watch[]) {
    this.debug = debug;
    this.watched = watches.map((watch) => this.watchEntry(watch));
  }

  get watches(): Watch[] {
    return this.watched.map(({ wanted }) => wanted);
  }

  setLines(breakpoints: readonly LineBreakpoint[]): void {
    for (const { set } of this.lines) if (set) this.debug.breakpoints.remove(set.id);
    this.lines = breakpoints.map((point) =>
      this.entry(point, () => ({ kind: 'line', file: point.file, line: point.line }), point.condition),
    );
  }

  /** @throws InputError for a place that cannot be watched. */
  watch(watch: Watch): void {
    if (this.watches.some(({ place, access }) => place === watch.place && access === watch.access)) return;
    const entry = this.watchEntry(watch);
    if (entry.problem) throw new InputError(entry.problem);
    this.watched.push(entry);
  }

  unwatch(index: number): void {
    for (const { set } of this.watched.splice(index, 1)) if (set) this.debug.breakpoints.remove(set.id);
  }

  /** Why the run stopped, as in "breakpoint on line 12". */
  describe({ breakpoint, problem }: Hit): string {
    const watch = this.watched.find(({ set }) => set === breakpoint)?.wanted;
    const { trigger } = breakpoint;
    const what = trigger.kind === 'line' ? `breakpoint on line ${trigger.line}` : `watchpoint on ${watch?.place}`;
    return problem ? `${what}, whose condition fails: ${problem}` : what;
  }

  view(): PointsView {
    return {
      lines: this.lines.map(({ wanted: { file, line }, set, problem }) => ({
        file,
        line,
        hits: set?.hits ?? 0,
        problem,
      })),
      watches: this.watched.map(({ wanted, set, problem }) => ({ ...wanted, value: this.valueOf(set), problem })),
    };
  }

  private valueOf(breakpoint: Breakpoint | undefined): string | undefined {
    const { machine } = this.debug;
    if (breakpoint?.trigger.kind !== 'watch') return undefined;
    const { place } = breakpoint.trigger;
    if (place.kind === 'memory' && place.size > machine.cellSize) return undefined;
    return unlessRefused(() => readingText(machine, readPlace(machine, place), place));
  }

  private watchEntry(watch: Watch): Entry<Watch> {
    const { place, access } = watch;
    return this.entry(watch, () => ({ kind: 'watch', place: parsePlace(this.debug.machine, place), access }));
  }

  private entry<T>(wanted: T, trigger: () => Trigger, condition?: string): Entry<T> {
    try {
      return { wanted, set: this.debug.breakpoints.add(trigger(), { condition }) };
    } catch (error) {
      if (error instanceof InputError) return { wanted, problem: error.message };
      throw error;
    }
  }
}
