// `--define NAME=VALUE`: new operands for EQU lines.
import { NewValues } from '../../../core/defines.ts';
import type { AssembleOptions } from '../../../core/definition.ts';
import { InputError } from '../../../core/errors.ts';
import type { SourceFile } from '../../../core/source.ts';
import type { Line, Range } from './line.ts';
import { type Parsed, parseWValue, type WValue } from './syntax.ts';

export class Defines extends NewValues {
  /** A name means the label that a source spells just so; failing that, any that differs in case alone. */
  constructor(sources: readonly SourceFile[], values: AssembleOptions['defines'] = {}) {
    const exact = new Set<string>();
    for (const { text } of Object.keys(values).length > 0 ? sources : []) {
      for (const [, label] of text.matchAll(/^[ \t]*(\S+)[ \t]+EQU\b/gim))
        if (Object.hasOwn(values, label)) exact.add(label);
    }
    super(values, (name) => (exact.has(name) ? `=${name}` : name.toUpperCase()));
  }

  /**
   * The new operand for `name`, on a line of its own whose faults are reported at `place`.
   * @throws InputError when it is not a W-value.
   */
  operandFor(name: string, source: Line, place: Range): { line: Line; parsed: Parsed<WValue> } | undefined {
    const text = this.textFor(name);
    if (text === undefined) return undefined;
    const line: Line = { text, span: () => source.span(place), origin: () => source.origin(place) };
    const parsed = parseWValue(line, { start: 0, end: text.length });
    if (parsed.fault) throw new InputError(`cannot define ${name} as "${text}": ${parsed.fault.message}`);
    return { line, parsed };
  }
}
