// The messages that users of MMIXware's assembler, and their scripts, expect for each problem.
import {
  type FieldName,
  type Problem,
  type ProblemDetails,
  type Wording,
  word,
} from '../../machines/mmix/assembler/problems.ts';
import { hexDigits } from './byte-strings.ts';

export interface Complaint {
  readonly level: 'warning' | 'error' | 'fatal error';
  readonly text: string;
}

const VERBS: Readonly<Record<string, string>> = {
  '-': 'negate',
  '~': 'complement',
  $: 'registerize',
  '*': 'multiply',
  '/': 'divide',
  '%': 'divide',
  '//': 'compute a ratio of',
  '<<': 'compute a bitwise shift of',
  '>>': 'compute a bitwise shift of',
  '&': 'compute bitwise and of',
  '|': 'compute bitwise or of',
  '^': 'compute bitwise xor of',
};

function badArithmetic({ operator, side, unknown }: ProblemDetails['bad-arithmetic']): string {
  if (side === 'only' || (operator !== '+' && operator !== '-')) return `can ${VERBS[operator]} pure values only`;
  const [verb, preposition] = operator === '+' ? ['add', 'to'] : ['subtract', 'from'];
  if (unknown) return `cannot ${verb}${side === 'left' ? ` ${preposition}` : ''} an undefined quantity`;
  return operator === '+' ? 'cannot add two register numbers' : 'cannot subtract register number from pure value';
}

function operandCount({ operation, count, allowed }: ProblemDetails['operand-count']): string {
  if (count > 3) return `too many operands for opcode \`${operation}'`;
  const two = allowed.includes(1) ? 'must not have two operands' : 'must have more than two operands';
  return `opcode \`${operation}' ${['needs more than one operand', two, 'must not have three operands'][count - 1]}`;
}

const room = (field: FieldName): string => ['one byte', 'two bytes', 'three bytes'][field.length - 1];
const inLocation = (address: bigint): string => `relative address in location #${hexDigits(address)}`;

/** For what MMIXware does not notice. */
const silent = (): undefined => undefined;

const TEXTS: Wording<string | undefined> = {
  'bad-label': ({ character }) => `label syntax error at \`${character}'`,
  'bad-local-label': ({ label }) => `improper local label \`${label}'`,
  'bad-operation': ({ character }) => `opcode syntax error at \`${character}'`,
  'unknown-operation': ({ operation }) => `unknown operation code \`${operation}'`,
  'missing-operation': ({ label }) => `no opcode; label \`${label}' will be ignored`,
  'unclosed-character': () => 'incomplete character constant',
  'bad-character': () => 'illegal character constant',
  'unclosed-string': () => 'incomplete string constant',
  'empty-string': () => 'null string is treated as zero',
  'bad-hexadecimal': () => 'illegal hexadecimal constant',
  'number-too-large': silent,
  'missing-operand': ({ character, previous }) =>
    `syntax error ${character === '' ? 'after' : 'at'} character \`${character || previous}'`,
  'missing-operator': ({ character }) => `syntax error at \`${character}'`,
  'unclosed-parenthesis': () => 'missing right parenthesis',
  'unopened-parenthesis': () => 'missing left parenthesis',
  'too-deep': () => 'expression is nested too deeply',
  'operand-in-comment': silent,
  'bad-arithmetic': badArithmetic,
  'serial-of-value': () => 'can take serial number of symbol only',
  'division-by-zero': () => 'division by zero',
  'bad-fraction': () => 'illegal fraction',
  'register-too-large': () => 'register number too large, will be reduced mod 256',
  'no-earlier-label': silent,
  'not-in-special-data': ({ operation }) => `cannot use \`${operation}' in special mode`,
  'future-in-special-data': silent,
  'unclosed-special-data': silent,
  'ignored-label': ({ operation }) => `label field of \`${operation}' instruction is ignored`,
  'duplicate-symbol': ({ label }) => `symbol \`${label}' is already defined`,
  'predefined-symbol': ({ label }) => `redefinition of predefined symbol \`${label}'`,
  'future-register': () => 'future reference cannot be to a register',
  'unknown-value': ({ field }) =>
    field === undefined ? 'undefined constant' : `${field === 'XYZ' ? 'the operand' : `${field} field`} is undefined`,
  'operand-count': operandCount,
  'wrong-kind': ({ operation, field, wanted }) =>
    `${field === 'XYZ' ? 'operand' : `${field} field`} of \`${operation}' should ${wanted === 'pure' ? 'not ' : ''}be a register number`,
  'field-too-large': ({ field }) => `${field} field doesn't fit in ${room(field)}`,
  'illegal-operand': silent,
  'register-as-data': () => 'register number used as a constant',
  'data-too-large': ({ size }) => `constant doesn't fit in ${size === 1 ? 'one byte' : `${size} bytes`}`,
  'misaligned-target': ({ from }) =>
    `${from === undefined ? 'relative address is' : inLocation(from)} not divisible by 4`,
  'target-too-far': ({ distance, bits, from }) => {
    if (from !== undefined) return `${inLocation(from)} is too far away`;
    const [reach, direction] = distance < 0n ? [2 ** bits, 'backward'] : [2 ** bits - 1, 'forward'];
    return `relative address is more than #${reach.toString(16)} tetrabytes ${direction}`;
  },
  'no-base-address': () => 'no base address is close enough to the address A',
  'bad-prefix': () => 'not a valid prefix',
  'special-type-too-large': () => "operand of `BSPEC' doesn't fit in two bytes",
  'too-many-globals': () => 'too many global registers',
  'local-is-global': ({ excess }) => `Danger: Must reduce the number of GREGs by ${excess}`,
};

export function complaintAbout(problem: Problem): Complaint | undefined {
  const text = word(TEXTS, problem);
  const level = problem.code === 'local-is-global' ? 'fatal error' : problem.failed ? 'error' : 'warning';
  return text === undefined ? undefined : { level, text };
}
