// Why an instruction cannot run. It is thrown before the instruction changes anything, and caught by the interpreter.

export class Refusal {
  /** `memory`: the cap on memory is reached. `input`: standard input has nothing yet. `stuck`: a kernel cannot go on. */
  readonly kind: 'privileged' | 'illegal' | 'memory' | 'input' | 'stuck';
  /** For the first two kinds, what follows the instruction's text in a message. */
  readonly cause: string;

  constructor(kind: Refusal['kind'], cause: string) {
    this.kind = kind;
    this.cause = cause;
  }
}

export const illegal = (cause: string): Refusal => new Refusal('illegal', cause);
export const privileged = (cause: string): Refusal => new Refusal('privileged', cause);
