// `--define NAME=VALUE`: new operands for EQU lines.
import { InputError } from '../../../core/errors.ts';
import type { SourceFile } from '../../../core/source.ts';
import { didYouMean } from '../../../core/suggest.ts';
import type { Line, Range } from './line.ts';
import { type Parsed, parseWValue, type WValue } from './syntax.ts';

export class Defines {
  private readonly values: ReadonlyMap<string, string>;
  private readonly used = new Set<string>();
  /** The names that a source spells just as they were given. The others may match in another case. */
  private readonly exact = new Set<string>();
  /** The names on all the EQU lines seen. */
  private readonly constants: string[] = [];

  constructor(values: Readonly<Record<string, string>> | undefined, sources: readonly SourceFile[]) {
    this.values = new Map(Object.entries(values ?? {}));
    for (const { text } of this.values.size > 0 ? sources : []) {
      for (const [, label] of text.matchAll(/^[ \t]*(\S+)[ \t]+EQU\b/gim))
        if (this.values.has(label)) this.exact.add(label);
    }
  }

  /**
   * The new operand for `name`, on a line of its own whose faults are reported at `place`.
   * @throws InputError when it is not a W-value.
   */
  operandFor(name: string, source: Line, place: Range): { line: Line; parsed: Parsed<WValue> } | undefined {
    if (this.values.size === 0) return undefined;
    this.constants.push(name);
    const key = this.keyFor(name);
    if (key === undefined) return undefined;
    this.used.add(key);
    const text = String(this.values.get(key)).trim();
    const line: Line = { text, span: () => source.span(place), origin: () => source.origin(place) };
    const parsed = parseWValue(line, { start: 0, end: text.length });
    if (parsed.fault) {
      throw new InputError(`cannot define ${key} as "${text}": ${text ? parsed.fault.message : 'it needs a value'}`);
    }
    return { line, parsed };
  }

  /** @throws InputError when a name was on no EQU line. */
  checkAllUsed(): void {
    for (const name of this.values.keys()) {
      if (this.used.has(name)) continue;
      throw new InputError(`cannot define ${name}: no EQU line has that label${didYouMean(name, this.constants)}`);
    }
  }

  private keyFor(name: string): string | undefined {
    if (this.values.has(name)) return name;
    return [...this.values.keys()].find((key) => key.toUpperCase() === name.toUpperCase() && !this.exact.has(key));
  }
}
