// Chooses, again and again, between a machine's interpreter and its translated code, and decides when to translate.
// It samples: code is hot when the interpreter keeps being found in it. Translation is paid for out of time already
// spent interpreting, so a short program never translates and one that keeps rewriting itself loses little.

/** A machine's two ways to run. `Outcome` is whatever makes the interpreter stop early. */
export interface Engines<Outcome> {
  /** Runs `budget` instructions, unless it has an outcome first. */
  interpret(budget: number): Outcome | undefined;
  /** Runs translated code from the next instruction, if any starts there. Returns how many it ran, at most `budget`. */
  enter(budget: number): number;
  /** Translates the code around the next instruction. Returns how many instructions, or 0 if nothing was to be gained. */
  translate(): number;
  /** What it costs to try translated code and then interpret a single instruction, if less than usual. */
  readonly switchPrice?: number;
}

// All prices are in interpreted instructions.
/** Until V8 has optimised an interpreter it is slow, and so is optimising it, so translating pays much sooner. */
const COLD_PRICE = 2_000;
const WARM_PRICE = 300_000;
const LEAST_DISCOUNTED = 1 / 4;
const PRICE_PER_TRANSLATION = 40_000;
const PRICE_PER_INSTRUCTION = 2_000;
const LEAST_MARKUP = 1 / 16;
const MOST_MARKUP = 128;
/** What it costs to try translated code and then interpret a single instruction. */
const SWITCH_PRICE = 8;
/** What a tool that goes step by step spends on each instruction. */
const OUTCOME_PRICE = 60;
/** How far switching may run at a loss before the interpreter is left alone for a while. */
const OVERDRAFT = 64 * SWITCH_PRICE;
/** Enough to walk a long way from where a budget ran out to the next place where translated code starts. */
const MOST_SAVED = 2048 * SWITCH_PRICE;
const SHORTEST_STRETCH = 61;
const LONGEST_STRETCH = 16_381;
/** V8 optimises a hot function in the background but cannot move a running call over to the result. */
const SLICE = 1 << 20;

/** For tests: translate at the first chance and whatever it costs. */
export const tuning = { eager: false };

/** How much all the machines of this process have interpreted. */
let interpreted = 0;

/** What is left of a price while the interpreter is cold, and each of its instructions dear. */
const discount = (): number => Math.min(Math.max(interpreted / WARM_PRICE, LEAST_DISCOUNTED), 1);

export class Dispatcher<Outcome> {
  private readonly engines: Engines<Outcome>;
  /** Instructions still to interpret before the next translation. */
  private debt = Math.min(COLD_PRICE + interpreted, WARM_PRICE);
  private translations = 0;
  private markup = LEAST_MARKUP / 2;
  /** What the last translation cost, and what translated code has saved since. */
  private cost = 0;
  private earned = 0;
  /** What entering translated code has gained lately, less what switching has cost. */
  private balance = -OVERDRAFT;
  private stretch = LONGEST_STRETCH >> 3;

  constructor(engines: Engines<Outcome>) {
    this.engines = engines;
  }

  /** Runs exactly `budget` instructions, unless the interpreter has an outcome first. */
  advance(budget: number): Outcome | undefined {
    const { engines } = this;
    const { switchPrice = SWITCH_PRICE } = engines;
    for (let left = budget; left > 0; ) {
      if (tuning.eager && this.translations < 50 && engines.translate() > 0) this.translations++;
      let count = 1;
      if (this.balance > -OVERDRAFT || tuning.eager) {
        const done = engines.enter(Math.min(left, SLICE));
        left -= done;
        this.earned += done - switchPrice;
        this.balance = Math.min(this.balance + done - switchPrice, MOST_SAVED);
        if (this.balance >= OVERDRAFT) this.stretch = SHORTEST_STRETCH;
        // After a long run it is most likely the slice that has ended, at a place where the code can go on.
        if (left === 0 || done > SLICE / 2) continue;
        // Where translated code keeps giving up is as good a sample as where the interpreter lingers.
        if (this.debt <= 0 && this.translate()) continue;
      } else {
        if (this.debt <= 0 && this.translate()) continue;
        count = Math.min(left, this.stretch);
        this.stretch = Math.min(2 * this.stretch + 1, LONGEST_STRETCH);
        if (this.translations > 0) this.balance = 0;
      }
      const outcome = engines.interpret(count);
      this.debt -= outcome === undefined ? count + SWITCH_PRICE : OUTCOME_PRICE;
      if (outcome !== undefined) return outcome;
      left -= count;
      interpreted += count;
    }
    return undefined;
  }

  private translate(): boolean {
    const size = this.engines.translate();
    if (size === 0) {
      this.debt = LONGEST_STRETCH / 4;
      return false;
    }
    // The first translations come on easy terms. Each that has not earned its cost by the next doubles the price.
    this.translations++;
    this.markup =
      this.earned > this.cost ? Math.max(this.markup / 2, LEAST_MARKUP) : Math.min(this.markup * 2, MOST_MARKUP);
    this.cost = PRICE_PER_TRANSLATION + PRICE_PER_INSTRUCTION * size;
    this.earned = 0;
    this.debt = this.cost * this.markup * discount();
    this.balance = 0;
    this.stretch = SHORTEST_STRETCH;
    return true;
  }
}
