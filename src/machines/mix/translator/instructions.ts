// Translated code for each instruction, but for where a jump leads: the counterpart of cpu/interpreter.ts.
import { brIf, Label, loop, when } from '../../../wasm/code.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { isIndexRegister } from '../cpu/arithmetic.ts';
import { ACTIONS } from '../cpu/options.ts';
import { byteOffset, OVERFLOW, rA, rI1, rJ, rX } from '../cpu/state.ts';
import type { Decoded } from '../decoded.ts';
import { WHOLE_WORD } from '../word.ts';
import { type Address, checkCells, fitted, hoped, hopeFor, leaveIf, operandAt, readCell, type Site } from './access.ts';
import {
  addToIndex,
  addToWord,
  bitwise,
  divide,
  multiply,
  shift,
  shiftBits,
  toCharacters,
  toNumber,
} from './arithmetic.ts';
import { DECLINED } from './floats.ts';
import { type Int, registerOffset } from './frame.ts';
import { fromWord, negated, plus, type WordValue } from './values.ts';

const MOST_UNROLLED = 16;

function load(site: Site, register: number, v: WordValue): void {
  if (isIndexRegister(register) && v.bytes > 2) leaveIf(site, i64.ge_u(v.magnitude, site.words.addressSize));
  site.frame.setRegister(register, v);
}

function store(site: Site, address: Address): void {
  const { frame, bytes } = site;
  const { code, field } = site.instruction;
  const cell = checkCells(site, 'write', address);
  let source = plus(i64.const(0), 0);
  if (code - 24 === rJ) source = { ...fromWord(frame.keep(frame.load(registerOffset(rJ)))), bytes: 2 };
  else if (code < 32) source = frame.register(code - 24);
  frame.emit(
    cell.store(
      field === WHOLE_WORD
        ? source.word
        : bytes.withField(hoped(site, fromWord(frame.keep(cell.load()))), field, source),
    ),
  );
}

function move(site: Site, address: Address): void {
  const { frame } = site;
  const count = site.instruction.field;
  const source = checkCells(site, 'read', address, count);
  const target = checkCells(site, 'write', { value: frame.index(rI1) }, count);
  if (count <= MOST_UNROLLED) frame.emit(Array.from({ length: count }, (_, i) => target.store(source.load(i), i)));
  else {
    const [i, again] = [frame.keep(i32.const(0)), new Label()];
    frame.emit(loop(again, target.store(source.load(i), i), brIf(i32.lt_u(i.tee(i32.add(i, 1)), count), again)));
  }
  frame.setIndex(rI1, i32.add(frame.index(rI1), count), undefined, true);
}

/** INC, DEC, ENT and ENN. */
function transferAddress(site: Site, { value, constant, zero }: Address): void {
  const { frame } = site;
  const { code, field } = site.instruction;
  const register = code & 7;
  const minus = field % 2 === 1;
  const amount = minus ? i32.sub(0, value) : value;
  const known = constant === undefined ? undefined : minus ? -constant : constant;
  if (field < 2) {
    if (isIndexRegister(register)) addToIndex(site, register, amount, known);
    else
      addToWord(site, register, i64.extend_i32_s(amount), known === undefined ? undefined : known < 0 ? 'down' : 'up');
    return;
  }
  const signOfZero = !minus ? zero : typeof zero === 'number' ? -1 - zero : i32.xor(zero, -1);
  const positive = known !== undefined && (known > 0 || (known === 0 && signOfZero === 0));
  if (isIndexRegister(register)) frame.setIndex(register, amount, known ? undefined : signOfZero, positive);
  // Adding the sign of zero tips just that value over to the negative side.
  else frame.setWord(register, i64.extend_i32_s(i32.add(amount, i32.shr_s(i32.add(amount, signOfZero), 31))), positive);
}

function compare(site: Site, address: Address): void {
  const { frame, bytes, instruction } = site;
  const v = operandAt(site, address);
  frame.emit(
    frame.comparison.set(
      i64.sub(bytes.fieldOf(frame.register(instruction.code & 7), instruction.field).integer, v.integer),
    ),
  );
}

const BINARY32_INFINITY = 0x7f800000;

/** What has no code here is done by the interpreter's own, called without leaving. */
function floatingPoint(site: Site, address: Address): void {
  const { frame } = site;
  const { mnemonic, addressRole } = site.instruction.operation;
  const v = addressRole === 'read' ? readCell(site, address) : undefined;
  // Translated code has no room for an unordered comparison.
  const compared = v && mnemonic.startsWith('F32CMP') ? [v, frame.register(mnemonic === 'F32CMPA' ? rA : rX)] : [];
  for (const { magnitude } of compared) leaveIf(site, i64.gt_u(i64.and(magnitude, 2 ** 31 - 1), BINARY32_INFINITY));
  const a = frame.register(rA).word;
  const result = site.floats.result(mnemonic, a, v?.word ?? a);
  const callOut = site.callOut(address.value);
  if (result) {
    const word = frame.keep(result);
    frame.emit(
      when(
        i64.eq(word, DECLINED),
        callOut,
        frame.aside(() => frame.setWord(rA, word)),
      ),
    );
  } else frame.emit(callOut);
}

function optional(site: Site, address: Address): void {
  const { mnemonic, models } = site.instruction.operation;
  const combine = { AND: i64.and, OR: i64.or, ORR: i64.or, XOR: i64.xor }[mnemonic];
  if (combine) bitwise(site, combine, readCell(site, address), models?.includes('mixture') ?? false);
  else if (mnemonic === 'SLB' || mnemonic === 'SRB') shiftBits(site, fitted(site, address));
  else if (mnemonic === 'OCT') toCharacters(site, 8);
  else floatingPoint(site, address);
}

/** Which of rA and rX an instruction takes apart into sign and magnitude. */
function computedFrom({ code, field, operation }: Decoded): number[] {
  if (ACTIONS[operation.mnemonic] && !operation.binary) return [];
  if (code >= 1 && code <= 6)
    return code === 4 || (code === 5 && field < 2) || (code === 6 && field >= 2) ? [rA, rX] : [rA];
  const takesApart = code >= 56 || (code >= 48 && field < 2) || (code >= 24 && code < 32 && field !== WHOLE_WORD);
  return takesApart && !isIndexRegister(code & 7) ? [code & 7] : [];
}

/** Writes the code of an instruction that is not a jump. */
export function emitInstruction(site: Site, address: Address): void {
  const { code, field, operation } = site.instruction;
  hopeFor(site, ...computedFrom(site.instruction));
  if (ACTIONS[operation.mnemonic]) optional(site, address);
  else if (code === 1 || code === 2) {
    const v = operandAt(site, address);
    addToWord(site, rA, code === 1 ? v.integer : negated(v).integer, v.sign ? undefined : code === 1 ? 'up' : 'down');
  } else if (code === 3) multiply(site, operandAt(site, address));
  else if (code === 4) divide(site, operandAt(site, address));
  else if (code === 5 && field === 0) toNumber(site);
  else if (code === 5) toCharacters(site, 10);
  else if (code === 6) shift(site, fitted(site, address));
  else if (code === 7 && field === 0) fitted(site, address);
  else if (code === 7) move(site, address);
  else if (code >= 56) compare(site, address);
  else if (code >= 48) transferAddress(site, fitted(site, address));
  else if (code >= 24) store(site, address);
  else if (field === WHOLE_WORD && (code === 8 || code === 15)) load(site, code & 7, readCell(site, address));
  else if (code >= 16) load(site, code & 7, negated(operandAt(site, address)));
  else if (code >= 8) load(site, code & 7, operandAt(site, address));
}

/** Less, equal, greater and their opposites, in the order of F. */
const TESTS = ['lt_s', 'eq', 'gt_s', 'ge_s', 'ne', 'le_s'] as const;

/** When a jump is taken; nothing if always. */
export function jumpCondition({ frame, instruction: { code, field } }: Site): Int | undefined {
  if (code === 39) {
    if (field === 2 || field === 3) return frame.keep(i32.eq(i32.load(byteOffset(OVERFLOW)), field === 2 ? 1 : 0));
    if (field >= 4 && field <= 9) return i64[TESTS[field - 4]](frame.comparison, 0);
    return field === 12 ? i32.const(0) : undefined;
  }
  if (isIndexRegister(code & 7)) return i32[TESTS[field]](frame.index(code & 7), 0);
  const { word, magnitude } = frame.register(code & 7);
  if (field >= 6) return i64.eq(i64.and(magnitude, 1), field - 6);
  // The two zeros are the words -1 and 0.
  if (field === 1 || field === 4) return i64[field === 1 ? 'le_u' : 'gt_u'](i64.add(word, 1), 1);
  return i64[TESTS[field]](word, field === 0 || field === 3 ? -1 : 0);
}
