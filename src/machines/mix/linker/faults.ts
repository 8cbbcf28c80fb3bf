// The errors and warnings of one link.
import type { Diagnostic, Span } from '../../../core/diagnostic.ts';
import { MAX_DIAGNOSTICS } from '../../../core/source-limits.ts';

export class LinkFaults {
  readonly diagnostics: Diagnostic[] = [];
  readonly warnings: Diagnostic[] = [];

  /** `other` is a second place that matters, and what to say of it. */
  add(place: Span, code: string, message: string, hint?: string, other?: readonly [Span, string]): undefined {
    if (this.isFull) return;
    const notes = other && [{ ...other[0], message: other[1] }];
    this.diagnostics.push({
      severity: 'error',
      code,
      ...place,
      message,
      ...(hint && { hint }),
      ...(notes && { notes }),
    });
  }

  get isFull(): boolean {
    return this.diagnostics.length === MAX_DIAGNOSTICS;
  }

  get any(): boolean {
    return this.diagnostics.length > 0;
  }
}
