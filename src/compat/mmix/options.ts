// The options of `mmix`, which are given on its command line or at its prompt.

const DEFAULT_GAP = 3;
const VERBOSE_GAP = 10;
const ALL_EXCEPTIONS = 0xff;
/** Stands for the TRIP instruction among the event bits. */
export const TRIP_EVENT = 0x100;

export class Options {
  /** Each instruction is traced this many times. */
  traceCount = 0;
  /** An instruction is traced when it raises one of these events. */
  tracedEvents = 0;
  traceStack = false;
  statistics = false;
  /** Whether traces and the profile show source lines, and how many lines that did not run they fill in. */
  traceSource = false;
  traceGap = 0;
  profile = false;
  profileSource = false;
  profileGap = 0;
  interactive = false;
  interactiveAfterBreak = false;
  ringSize = 0;
  dumpFile: string | undefined;
}

/** The number that `text` starts with, or 0. */
const leadingNumber = (text: string, radix = 10): number => Number.parseInt(text, radix) || 0;

/**
 * Applies one option, given without its dash. `-f` is passed on to `readFrom`.
 * @returns false if there is no such option.
 */
export function applyOption(options: Options, option: string, readFrom: (name: string) => void): boolean {
  const value = option.slice(1);
  const set = (changes: Partial<Options>): boolean => Boolean(Object.assign(options, changes));
  const gap = value === '' ? DEFAULT_GAP : leadingNumber(value);
  switch (option[0]) {
    case 't':
      return set({ traceCount: value.length >= 10 || leadingNumber(value) < 0 ? Infinity : leadingNumber(value) });
    case 'e': {
      // MMIXware obeys a mask only when it is shifted to the place of the enable bits, so both places count.
      const mask = value === '' ? ALL_EXCEPTIONS : leadingNumber(value, 16);
      return set({ tracedEvents: (mask & ALL_EXCEPTIONS) | ((mask >> 8) & (ALL_EXCEPTIONS | TRIP_EVENT)) });
    }
    case 'r':
      return set({ traceStack: true });
    case 's':
      return set({ statistics: true });
    case 'l':
      return set({ traceSource: true, traceGap: gap });
    case 'L':
      return set({ profile: true, profileSource: true, profileGap: gap });
    case 'P':
      return set({ profile: true });
    case 'v':
      return ['t-1', 'e', 'r', 's', `l${VERBOSE_GAP}`, `L${VERBOSE_GAP}`].every((part) =>
        applyOption(options, part, readFrom),
      );
    case 'q':
      set({ traceCount: 0, tracedEvents: 0, traceStack: false, statistics: false });
      return set({ traceSource: false, profile: false, profileSource: false });
    case 'i':
      return set({ interactive: true });
    case 'I':
      return set({ interactiveAfterBreak: true });
    case 'b':
      return true;
    case 'c':
      return set({ ringSize: leadingNumber(value) });
    case 'f':
      readFrom(value);
      return true;
    case 'D':
      return set({ dumpFile: value });
    default:
      return false;
  }
}
