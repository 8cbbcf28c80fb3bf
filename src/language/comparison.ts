// Whether edits left a program as it was. Formatting and renaming assemble their result and ask here before they offer it.
import type { Diagnostic } from '../core/diagnostic.ts';
import type { Analysis } from './analysis.ts';

/** Compares plain data, maps and byte arrays. Minus zero is not zero. */
function sameData(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return Object.is(a, b);
  if (a instanceof Uint8Array && b instanceof Uint8Array) return a.length === b.length && a.every((x, i) => x === b[i]);
  if (a instanceof Map && b instanceof Map)
    return a.size === b.size && [...a].every(([key, value]) => sameData(value, b.get(key)));
  const [left, right] = [Object.values(a), Object.values(b)];
  return left.length === right.length && left.every((value, i) => sameData(value, right[i]));
}

/** The faults that `after` has on a line where `before` had none of that kind. */
export function newFaults(before: Analysis, after: Analysis): Diagnostic[] {
  const keyOf = ({ file, line, code }: Diagnostic): string => `${line}:${code}:${file}`;
  const old = new Set(before.diagnostics.map(keyOf));
  return after.diagnostics.filter((diagnostic) => !old.has(keyOf(diagnostic)));
}

/** While errors keep a source from making a program, the same lines must fill the same memory. */
export function sameProgram(before: Analysis, after: Analysis): boolean {
  const { language } = before.definition;
  const [a, b] = [before.assembly, after.assembly];
  if (a.program) return b.program !== undefined && sameData(language.image(a.program), language.image(b.program));
  return (
    a.placements.length === b.placements.length &&
    a.placements.every(({ line, address, size, kind }, i) => {
      const other = b.placements[i];
      return line === other.line && address === other.address && size === other.size && kind === other.kind;
    })
  );
}
