// The findings of a run as diagnostics: each once, on its source line, unless it is switched off.
import type { Finding } from '../../core/checks.ts';
import type { Diagnostic, SourceLine, Span } from '../../core/diagnostic.ts';
import type { Machine } from '../../core/machine.ts';
import { type Placement, placementAt, sourceText } from '../../core/program.ts';
import { lineKey } from '../profile/profile.ts';
import type { Switches } from './switches.ts';

type Place = Pick<Placement, 'file' | 'line' | 'calls'>;

interface PlacedFinding extends Pick<Finding, 'code' | 'message' | 'hint'> {
  readonly place: Place;
  readonly notes: readonly { readonly place: Place; readonly message: string }[];
}

/** Code that a program makes as it runs has no end of addresses to complain of. */
const MOST_WITHOUT_SOURCE = 20;

export class Findings {
  readonly list: Diagnostic[] = [];
  private readonly seen = new Set<string>();
  private readonly machine: Machine;
  private readonly switches: Switches;
  private withoutSource = 0;

  constructor(machine: Machine, switches: Switches) {
    this.machine = machine;
    this.switches = switches;
  }

  isOn(code: string): boolean {
    return this.switches.isOn(code);
  }

  /** Returns whether the check is on at that place. */
  report({ code, address, message, hint, notes = [] }: Finding): boolean {
    const { program } = this.machine;
    const placed = notes.flatMap((note) => {
      const place = placementAt(program, note.address);
      return place ? [{ place, message: note.message }] : [];
    });
    const place = placementAt(program, address);
    if (place) return this.add({ code, place, message, hint, notes: placed });
    if (!this.switches.isOn(code)) return false;
    const file = `address ${this.machine.formatAddress(address)}`;
    if (this.withoutSource < MOST_WITHOUT_SOURCE) {
      const before = this.list.length;
      this.add({ code, place: { file, line: 0 }, message, hint, notes: placed });
      this.withoutSource += this.list.length - before;
    }
    return true;
  }

  add({ code, place, message, hint, notes }: PlacedFinding): boolean {
    const calls = place.calls ?? [];
    if (!this.switches.isOn(code, [place, ...calls, ...notes.map((note) => note.place)])) return false;
    if (this.seen.size === this.seen.add(`${code} ${lineKey(place)}`).size) return true;
    const remarks = [...calls.map((call) => ({ place: call, message: 'in the macro called here' })), ...notes];
    this.list.push({
      severity: 'warning',
      code,
      ...this.spanOf(place),
      message,
      hint,
      ...(remarks.length > 0 && {
        notes: remarks.map((note) => ({ ...this.spanOf(note.place), message: note.message })),
      }),
    });
    return true;
  }

  /** The first word of the line, or the second after a label: mostly the operation. */
  private spanOf({ file, line }: SourceLine): Span {
    const text = sourceText(this.machine.program, { file, line }) ?? '';
    const [, lead = '', word = ''] = /^(\S*\s+)(\S+)/.exec(text) ?? /^()(\S*)/.exec(text) ?? [];
    return { file, line, column: lead.length + 1, length: word.length };
  }
}
