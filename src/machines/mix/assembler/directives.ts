// The operations of MIXAL that are not machine instructions (TAOCP 1.3.2).

export interface Directive {
  readonly operands: string;
  readonly meaning: string;
  /** It can do without an operand. */
  readonly bare?: boolean;
}

const TABLE = {
  EQU: { operands: 'W-value', meaning: 'give the label this value' },
  ORIG: { operands: 'W-value', meaning: 'assemble the following words from this address on' },
  CON: { operands: 'W-value', meaning: 'a word with this value' },
  ALF: { operands: 'five characters', meaning: 'a word of character codes', bare: true },
  END: { operands: 'W-value', meaning: 'end the program, place its literals, and start at this address', bare: true },
} satisfies Record<string, Directive>;

export type DirectiveName = keyof typeof TABLE;

export const DIRECTIVES: ReadonlyMap<string, Directive> = new Map(Object.entries(TABLE));

export function isDirective(name: string): name is DirectiveName {
  return DIRECTIVES.has(name);
}
