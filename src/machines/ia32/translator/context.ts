// What translated code takes for granted about the processor. Code is translated anew for each context that it runs in.
import type { CodeSegment } from '../cpu/ops/op.ts';
import { DS, ES, SS } from '../cpu/state/numbers.ts';
import type { State } from '../cpu/state/state.ts';

export interface Context {
  /** From 1 on. */
  readonly number: number;
  /** A bit for each segment register through which an offset is the address. */
  readonly flat: number;
  readonly stackMask: number;
  readonly user: boolean;
  readonly isPaged: boolean;
}

/** FS and GS never count as flat, so that loading them changes nothing. */
const MAY_BE_FLAT = [DS, ES, SS];

export class Contexts {
  private readonly bySegment = new WeakMap<CodeSegment, Context[]>();
  /** The same lists by what their segment holds, since the interpreter may forget a segment and make it again. */
  private readonly byName = new Map<string, Context[]>();
  private count = 0;

  /** The context of code in that segment, with the processor as it is. */
  of(segment: CodeSegment, { segments, stackMask, privilege, hosted, memory }: State): Context {
    let flat = 0;
    for (const register of MAY_BE_FLAT) if (segments.isFlat(register)) flat |= 1 << register;
    const user = privilege === 3 && !hosted;
    const isPaged = memory.paging !== undefined;
    const known = this.listFor(segment);
    for (const other of known)
      if (other.flat === flat && other.stackMask === stackMask && other.user === user && other.isPaged === isPaged)
        return other;
    const context = { number: ++this.count, flat, stackMask, user, isPaged };
    known.push(context);
    return context;
  }

  private listFor(segment: CodeSegment): Context[] {
    let list = this.bySegment.get(segment);
    if (!list) {
      const name = `${segment.selector} ${segment.base} ${segment.limit} ${segment.bits}`;
      list = this.byName.get(name) ?? [];
      this.byName.set(name, list);
      this.bySegment.set(segment, list);
    }
    return list;
  }
}
