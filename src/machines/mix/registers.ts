// MIX's registers and indicators by name.
import { InputError } from '../../core/errors.ts';
import type { RegisterInfo } from '../../core/machine.ts';
import { didYouMean } from '../../core/suggest.ts';
import { formatValue, type Value } from '../../core/value.ts';
import { COMPARISON, GREATER, OVERFLOW, REGISTERS, rA, rJ, rX, type State, UNORDERED } from './cpu/state.ts';
import { REGISTER_NAMES } from './instructions.ts';
import { isNegative, magnitudeOf, type Word, wordOf } from './word.ts';

export const REGISTER_INFO: readonly RegisterInfo[] = [
  ...['rA', 'rX'].map((name) => ({ name, group: 'Registers' })),
  ...REGISTER_NAMES.filter((name) => /[IJ]/.test(name)).map((name) => ({ name, group: 'Index and jump registers' })),
  { name: 'OV', group: 'Indicators' },
  { name: 'CI', group: 'Indicators', labels: ['L', 'E', 'G', 'U'] },
];

/** In the order of their slots in the state. */
export const SLOT_NAMES: readonly string[] = [...REGISTER_NAMES, 'OV', 'CI'];

export function slotOf(name: string): number {
  const index = SLOT_NAMES.indexOf(name);
  if (index < 0)
    throw new InputError(
      `MIX has no register ${name}${didYouMean(name, SLOT_NAMES) || `; it has ${SLOT_NAMES.join(', ')}`}`,
    );
  return REGISTERS + index;
}

/** The word for a value, if `slot` can hold it. `name` is for the error. */
export function wordFor({ words, model }: State, slot: number, name: string, value: Value): Word {
  const register = slot - REGISTERS;
  let most = (register <= rA || register === rX ? words.wordSize : words.addressSize) - 1;
  if (slot === OVERFLOW) most = 1;
  if (slot === COMPARISON) most = model.name === 'mixture' ? UNORDERED : GREATER;
  const word = wordOf(Number(value));
  if (Number.isInteger(word) && magnitudeOf(word) <= most && !(register >= rJ && isNegative(word))) return word;
  throw new InputError(`${name} holds ${register >= rJ ? 0 : -most} to ${most}, not ${formatValue(value)}`);
}
