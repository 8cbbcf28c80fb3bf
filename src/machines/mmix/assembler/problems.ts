// All that can be amiss in MMIXAL source, as facts without wording: `mixlab` and `mmixal` each put them their own way.
import type { Span } from '../../../core/diagnostic.ts';
import type { AssemblerSymbol } from './symbols.ts';

/** Where an operand goes. `XYZ` is also the single operand of a directive. */
export type FieldName = 'X' | 'Y' | 'Z' | 'YZ' | 'XYZ';

/** By code, what is known of a problem besides its place. */
export interface ProblemDetails {
  'bad-label': { readonly character: string };
  'bad-local-label': { readonly label: string };
  'bad-operation': { readonly character: string };
  'unknown-operation': { readonly operation: string; readonly label?: string; readonly afterSemicolon: boolean };
  'missing-operation': { readonly label: string };
  'unclosed-character': object;
  'bad-character': object;
  'unclosed-string': object;
  'empty-string': object;
  'bad-hexadecimal': object;
  'number-too-large': object;
  /** `character` is empty at the end of the field, which `previous` then ends. */
  'missing-operand': { readonly character: string; readonly previous: string };
  'missing-operator': { readonly character: string; readonly field: string };
  'unclosed-parenthesis': object;
  'unopened-parenthesis': object;
  'too-deep': object;
  'operand-in-comment': object;
  /** An operator was applied to a register or to a symbol that has no value yet; `side` is the guilty operand. */
  'bad-arithmetic': {
    readonly operator: string;
    readonly side: 'only' | 'left' | 'right';
    readonly unknown?: AssemblerSymbol;
  };
  'serial-of-value': object;
  'division-by-zero': object;
  'bad-fraction': object;
  'register-too-large': { readonly value: bigint };
  'no-earlier-label': { readonly name: string };
  'not-in-special-data': { readonly operation: string };
  'future-in-special-data': object;
  'unclosed-special-data': object;
  'ignored-label': { readonly operation: string };
  'duplicate-symbol': { readonly label: string; readonly first?: Span };
  'predefined-symbol': { readonly label: string };
  'future-register': { readonly label: string; readonly use: Span };
  /** `field` is absent in a list of data. */
  'unknown-value': { readonly field?: FieldName; readonly unknown: AssemblerSymbol };
  'operand-count': { readonly operation: string; readonly count: number; readonly allowed: readonly number[] };
  'wrong-kind': { readonly operation: string; readonly field: FieldName; readonly wanted: 'register' | 'pure' };
  'field-too-large': { readonly operation: string; readonly field: FieldName; readonly value: bigint };
  /** The operand fits its field, but makes an instruction that the machine refuses. */
  'illegal-operand': { readonly rule: string };
  'register-as-data': object;
  'data-too-large': { readonly size: number; readonly value: bigint };
  /** `from` is set when the target was a future reference: the address of the instruction that waited for it. */
  'misaligned-target': { readonly target: bigint; readonly from?: bigint };
  'target-too-far': { readonly distance: bigint; readonly bits: number; readonly from?: bigint };
  'no-base-address': { readonly address: bigint; readonly gap?: bigint };
  'bad-prefix': object;
  'special-type-too-large': object;
  'too-many-globals': object;
  /** Found at the end of the source, when the number of global registers is known. */
  'local-is-global': { readonly excess: number; readonly register: number };
}

export type ProblemCode = keyof ProblemDetails;

export type Problem<C extends ProblemCode = ProblemCode> = {
  [K in C]: {
    readonly code: K;
    readonly details: ProblemDetails[K];
    readonly span: Span;
    /** Whether the statement was given up. */
    readonly failed: boolean;
  };
}[C];

/** For each code, a way to put such a problem. */
export type Wording<R> = { readonly [K in ProblemCode]: (details: ProblemDetails[K]) => R };

export function word<R, C extends ProblemCode>(wording: Wording<R>, problem: Problem<C>): R {
  return wording[problem.code](problem.details);
}

/** A stretch of the line in hand, from index `at`. */
export interface Extent {
  readonly at: number;
  readonly length: number;
}

/** Where the parts of the assembler tell of problems. An `Extent` is in the line in hand. */
export interface Reporter {
  span(where: Extent): Span;
  /** Assembly of the statement goes on. */
  note<C extends ProblemCode>(code: C, where: Extent | Span, details: ProblemDetails[C]): void;
  /** Gives up the statement, by throwing `GIVE_UP`. */
  fail<C extends ProblemCode>(code: C, where: Extent | Span, details: ProblemDetails[C]): never;
}

/** Thrown to leave a statement. One object serves for all, since a file may have a million errors. */
export const GIVE_UP = new Error('the statement cannot be assembled');
