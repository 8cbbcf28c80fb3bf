// Remembers which translated instructions a program has changed, so that one which keeps changing is left to the
// interpreter for a while. Times are counts of instructions, which a debugger may wind back.

/** An instruction that is rewritten n times, for n of 2 or more, stays untranslated for 2^n times this many steps. */
const QUARANTINE = 2 ** 20;

export class Rewrites {
  private readonly known = new Map<number, { readonly count: number; readonly at: number }>();

  note(address: number, now: number): void {
    this.known.set(address, { count: (this.known.get(address)?.count ?? 0) + 1, at: now });
  }

  isVolatile(address: number, now: number): boolean {
    const { count = 0, at = 0 } = this.known.get(address) ?? {};
    return count >= 2 && Math.abs(now - at) < QUARANTINE * 2 ** count;
  }
}
