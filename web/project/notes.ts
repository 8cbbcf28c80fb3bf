// What is remembered beside a program: where it came from, and its breakpoints and watches. Notes have storage keys of
// their own, so a tab with an earlier mixlab, which knows nothing of them, neither trips over them nor drops them.
import * as v from 'valibot';
import type { LineBreakpoint, Watch } from '../view.ts';

const VERSION = 1;

export type Store = Pick<Storage, 'getItem' | 'setItem' | 'removeItem' | 'key' | 'length'>;

/** What a program is a copy of. */
export interface Origin {
  /** Names an example, a link or a file on the disk. */
  readonly source: string;
  /** For a file: the digest of what it held when the copy last agreed with it. */
  readonly digest?: string;
  /** For a copy made in an embedded page: which embedding. */
  readonly frame?: string;
}

export interface Notes {
  readonly origin?: Origin;
  readonly breakpoints: readonly LineBreakpoint[];
  readonly watches: readonly Watch[];
}

export const NO_NOTES: Notes = { origin: undefined, breakpoints: [], watches: [] };

const Text = v.optional(v.string());

export const NotesSchema: v.GenericSchema<unknown, Notes> = v.object({
  origin: v.optional(v.object({ source: v.string(), digest: Text, frame: Text })),
  breakpoints: v.array(
    v.object({ file: v.string(), line: v.pipe(v.number(), v.integer(), v.minValue(1)), condition: Text }),
  ),
  watches: v.array(v.object({ place: v.string(), access: v.picklist(['write', 'read', 'any']) })),
});

/** A short name for a text. Browsers have their own hashes only on pages that come over HTTPS. */
export function digestOf(text: string): string {
  const lanes = [0x01000193, 0x5bd1e995].map((factor) => {
    let hash = text.length;
    for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ text.charCodeAt(i), factor) + 1;
    return (hash >>> 0).toString(36);
  });
  return lanes.join('-');
}

/** Notes by the id of a saved program, or by the origin of one that has not been changed. No method throws. */
export class Notebook {
  private readonly store: Store | undefined;
  private readonly prefix: string;

  constructor(store: Store | undefined, prefix: string) {
    this.store = store;
    this.prefix = prefix;
  }

  read(key: string): Notes {
    const result = v.safeParse(NotesSchema, this.stored(key));
    return result.success && !this.isLater(key) ? result.output : NO_NOTES;
  }

  /** Notes of a later mixlab are left as they are. */
  write(key: string, { origin, breakpoints, watches }: Notes): void {
    try {
      if (this.isLater(key)) return;
      if (!origin && breakpoints.length + watches.length === 0) this.store?.removeItem(this.prefix + key);
      else this.store?.setItem(this.prefix + key, JSON.stringify({ version: VERSION, origin, breakpoints, watches }));
    } catch {
      // They then last until the page is closed. A full store is reported when the program itself does not fit.
    }
  }

  private isLater(key: string): boolean {
    return v.is(v.object({ version: v.pipe(v.number(), v.gtValue(VERSION)) }), this.stored(key));
  }

  private stored(key: string): unknown {
    try {
      return JSON.parse(this.store?.getItem(this.prefix + key) ?? '');
    } catch {
      return undefined;
    }
  }
}
