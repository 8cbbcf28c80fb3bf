// "Did you mean ...?": the candidate nearest to a mistyped word.

/** Edits needed to turn `a` into `b`, a swap of neighbours counting as one. */
function distance(a: string, b: string): number {
  let older: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    older = above;
    above = row;
  }
  return above[b.length];
}

/** Folds case, and the look-alikes that scanned books confuse: O and 0; I, l and 1. */
function fold(word: string): string {
  return word.replaceAll('l', '1').toUpperCase().replaceAll('O', '0').replaceAll('I', '1');
}

/** The kinds of character in a word, as bits; those that `fold` could confuse share one. Nothing unless it is ASCII. */
function kindsIn(word: string): number | undefined {
  let bits = 0;
  for (let i = 0; i < word.length; i++) {
    const code = word.charCodeAt(i);
    if (code >= KINDS.length) return undefined;
    KINDS[code] ||= 1 << (fold(word[i].toLowerCase()).charCodeAt(0) % 32);
    bits |= KINDS[code];
  }
  return bits;
}

/** By character code. Each is worked out when it is first met, since most runs suggest nothing. */
const KINDS = new Int32Array(128);

/** No more than the edits between two words: each kind of character that only one of them has takes an edit. */
function leastDistance(a: number | undefined, b: number | undefined): number {
  if (a === undefined || b === undefined) return 0;
  let count = 0;
  for (let [left, right] = [a & ~b, b & ~a]; left | right; left &= left - 1, right &= right - 1) count++;
  return count;
}

const LONGEST_WORD = 64;

/** The nearest candidate, the earliest of equals, or nothing when none is near enough to be obvious. */
export function suggest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_WORD) return undefined;
  const upper = word.toUpperCase();
  const folded = fold(word);
  const kinds = kindsIn(word);
  let best: string | undefined;
  let bound = word.length <= 2 ? 1 : word.length <= 5 ? 2 : 3;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) >= bound) continue;
    if (leastDistance(kinds, kindsIn(candidate)) >= bound) continue;
    const edits = fold(candidate) === folded ? 0 : distance(upper, candidate.toUpperCase());
    if (edits < bound) [best, bound] = [candidate, edits];
  }
  return best;
}

/** "; did you mean X?" to end a message with, or nothing. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const near = suggest(word, candidates);
  return near === undefined ? '' : `; did you mean ${near}?`;
}
