// What the translator has learnt of the running program. It outlasts any one translation.
import type { State } from '../cpu/state.ts';
import { formOf } from '../decoded.ts';
import type { MixProgram } from '../program.ts';
import type { Word } from '../word.ts';
import type { Bet } from './site.ts';

/** After this many translations have lost a bet, no more bets are made. */
const MOST_SURPRISES = 4;
/** A large one is dear to make again, and counts once more for each time that it has this many instructions. */
const DEAR_SIZE = 150;
/** Enough for an instruction that takes each byte of a word in turn, or each index register. */
const MOST_FORMS = 8;

export class Knowledge {
  readonly state: State;
  readonly program: MixProgram;
  /** Where the program was found running. */
  readonly roots = new Set<number>();
  /** Where it often needed to enter translated code and could not. */
  readonly wanted = new Set<number>();
  /** The cells that it changes. For an instruction, the address is read at run time, and the rest is checked then. */
  readonly patched = new Set<number>();
  /** For an instruction of which it changes more than the address: a word of each of the latest forms. */
  readonly forms = new Map<number, readonly Word[]>();
  private readonly lost: Record<Bet, Set<number>> = { sign: new Set(), overflow: new Set(), place: new Set() };
  private surprises = 0;

  constructor(state: State, program: MixProgram) {
    this.state = state;
    this.program = program;
  }

  bets(on: Bet, location: number): boolean {
    return this.surprises < MOST_SURPRISES && !this.lost[on].has(location);
  }

  /** Takes those of one translation, of `size` instructions. */
  noteLostBets(bets: readonly (readonly [on: Bet, location: number])[], size: number): void {
    for (const [on, location] of bets) this.lost[on].add(location);
    if (bets.length > 0) this.surprises += 1 + Math.floor(size / DEAR_SIZE);
  }

  noteForms(location: number, ...seen: Word[]): void {
    const { words } = this.state;
    for (const word of seen) {
      const known = this.forms.get(location) ?? [];
      if (known.every((other) => formOf(words, other) !== formOf(words, word)))
        this.forms.set(location, [...known, word].slice(-MOST_FORMS));
    }
  }
}
