// Translated code for each instruction but the jumps: the counterpart of cpu/operators.ts.
import { brIf, Label, loop, when } from '../../../wasm/code.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { isIndexRegister } from '../cpu/arithmetic.ts';
import { rA, rI1, rJ } from '../cpu/state.ts';
import type { Family } from '../instructions.ts';
import { WHOLE_WORD } from '../word.ts';
import { type Address, checkCells, fitted, indexedBy, operandAt, readCell, wordIn } from './access.ts';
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
import { registerOffset } from './frame.ts';
import { bounded, opposite } from './ranges.ts';
import { hoped, hopeFor, leaveIf, type Site } from './site.ts';
import { fromWord, negated, plus, type WordValue, ZERO } from './values.ts';

const MOST_UNROLLED = 16;

type Sign = '+' | '-';

function load(site: Site, v: WordValue): void {
  const { register } = site.instruction.operation;
  if (isIndexRegister(register) && v.bytes > 2) leaveIf(site, i64.ge_u(v.magnitude, site.words.addressSize));
  site.frame.setRegister(register, v);
}

/** The register in the operation's name, about to be taken apart into sign and magnitude. */
function takenApart(site: Site): WordValue {
  const { register } = site.instruction.operation;
  if (!isIndexRegister(register)) hopeFor(site, register);
  return site.frame.register(register);
}

function store(site: Site, address: Address, source: WordValue): void {
  const { frame, bytes } = site;
  const { field } = site.instruction;
  const cell = checkCells(site, 'write', address);
  const old = field === WHOLE_WORD ? undefined : hoped(site, wordIn(site, address, cell));
  const word = frame.hold(old ? bytes.withField(old, field, source) : source.word);
  const { sign } = old && field >= 8 ? old : source;
  frame.emit(cell.store(word));
  frame.cells.overwrite(address.sum);
  frame.cells.note(address.sum, (sign ? fromWord : plus)(word, old ? 5 : source.bytes));
}

function move(site: Site, address: Address): void {
  const { frame } = site;
  const count = site.instruction.field;
  if (count === 0) {
    fitted(site, address);
    return;
  }
  const source = checkCells(site, 'read', address, count);
  const target = checkCells(site, 'write', indexedBy(site, 0, rI1), count);
  if (count <= MOST_UNROLLED) frame.emit(Array.from({ length: count }, (_, i) => target.store(source.load(i), i)));
  else {
    const [i, again] = [frame.keep(i32.const(0)), new Label()];
    frame.emit(loop(again, target.store(source.load(i), i), brIf(i32.lt_u(i.tee(i32.add(i, 1)), count), again)));
  }
  const { value, range } = indexedBy(site, count, rI1);
  frame.setIndex(rI1, value, 0, range);
  frame.cells.overwrite();
}

/** M, or -M. */
function signedAddress(site: Site, address: Address, sign: Sign): Address {
  const { value, range, zero } = fitted(site, address);
  if (sign === '+') return { value, range, zero };
  return {
    value: i32.sub(0, value),
    range: opposite(range),
    zero: typeof zero === 'number' ? -1 - zero : i32.xor(zero, -1),
  };
}

function increase(site: Site, address: Address, sign: Sign): void {
  const { register } = site.instruction.operation;
  const { value, range } = signedAddress(site, address, sign);
  if (isIndexRegister(register)) addToIndex(site, register, value, range);
  else addToWord(site, register, i64.extend_i32_s(value), range);
}

function enter(site: Site, address: Address, sign: Sign): void {
  const { frame } = site;
  const { register } = site.instruction.operation;
  const { value, range, zero } = signedAddress(site, address, sign);
  const bounds = bounded(range, zero === 0);
  if (isIndexRegister(register)) frame.setIndex(register, value, zero, range);
  else if (bounds.isPlus) frame.setWord(register, i64.extend_i32_u(value), bounds);
  // Adding the sign of zero tips just that value over to the negative side.
  else frame.setWord(register, i64.extend_i32_s(i32.add(value, i32.shr_s(i32.add(value, zero), 31))), bounds);
}

function add(site: Site, address: Address, sign: Sign): void {
  const v = operandAt(site, address);
  const range = site.bytes.boundsOf(v);
  if (sign === '+') addToWord(site, rA, v.integer, range);
  else addToWord(site, rA, negated(v).integer, opposite(range));
}

function compare(site: Site, address: Address): void {
  const { frame, bytes, instruction } = site;
  const own = bytes.fieldOf(takenApart(site), instruction.field);
  frame.emit(frame.comparison.set(i64.sub(own.integer, operandAt(site, address).integer)));
}

const BINARY32_INFINITY = 0x7f800000;

/** What has no code here is done by the interpreter's own, called without leaving. */
function floatingPoint(site: Site, address: Address): void {
  const { frame } = site;
  const { family, register, addressRole } = site.instruction.operation;
  const v = addressRole === 'read' ? readCell(site, address) : undefined;
  // Translated code has no room for an unordered comparison.
  const compared = v && family === 'F32CMPr' ? [v, frame.register(register)] : [];
  for (const { magnitude } of compared) leaveIf(site, i64.gt_u(i64.and(magnitude, 2 ** 31 - 1), BINARY32_INFINITY));
  const a = frame.register(rA).word;
  const result = site.floats.result(family, a, v?.word ?? a);
  const callOut = site.callOut(address.value);
  // Whichever way it goes, nothing is known of rA and rX after `callOut`.
  if (result) {
    const word = frame.keep(result);
    const done = family === 'FCMP' ? frame.comparison.set(word) : frame.branch(() => frame.setWord(rA, word));
    frame.emit(when(i64.eq(word, DECLINED), callOut, done));
  } else frame.emit(callOut);
}

const EMITTERS: Partial<Record<Family, (site: Site, address: Address) => void>> = {
  NOP: () => {},
  ADD: (site, m) => add(site, m, '+'),
  SUB: (site, m) => add(site, m, '-'),
  MUL: (site, m) => multiply(site, operandAt(site, m)),
  DIV: (site, m) => divide(site, operandAt(site, m)),
  NUM: toNumber,
  CHAR: (site) => toCharacters(site, 10),
  OCT: (site) => toCharacters(site, 8),
  SLA: (site, m) => shift(site, 'A', 'left', m),
  SRA: (site, m) => shift(site, 'A', 'right', m),
  SLAX: (site, m) => shift(site, 'AX', 'left', m),
  SRAX: (site, m) => shift(site, 'AX', 'right', m),
  SLC: (site, m) => shift(site, 'circle', 'left', m),
  SRC: (site, m) => shift(site, 'circle', 'right', m),
  SLB: (site, m) => shiftBits(site, 'left', m),
  SRB: (site, m) => shiftBits(site, 'right', m),
  MOVE: move,
  LDr: (site, m) => {
    // A whole word goes into rA or rX as it is, so there is no need for a bet on its sign.
    const { field, operation } = site.instruction;
    load(site, field === WHOLE_WORD && !isIndexRegister(operation.register) ? readCell(site, m) : operandAt(site, m));
  },
  LDrN: (site, m) => load(site, negated(operandAt(site, m))),
  STr: (site, m) => {
    const { field, operation } = site.instruction;
    store(site, m, field === WHOLE_WORD ? site.frame.register(operation.register) : takenApart(site));
  },
  STJ: (site, m) => store(site, m, { ...fromWord(site.frame.keep(site.frame.load(registerOffset(rJ)))), bytes: 2 }),
  STZ: (site, m) => store(site, m, ZERO),
  INCr: (site, m) => increase(site, m, '+'),
  DECr: (site, m) => increase(site, m, '-'),
  ENTr: (site, m) => enter(site, m, '+'),
  ENNr: (site, m) => enter(site, m, '-'),
  CMPr: compare,
  AND: (site, m) => bitwise(site, i64.and, m),
  OR: (site, m) => bitwise(site, i64.or, m),
  ORR: (site, m) => bitwise(site, i64.or, m),
  XOR: (site, m) => bitwise(site, i64.xor, m),
};

/** Writes the code of an instruction that is not a jump. */
export function emitInstruction(site: Site, address: Address): void {
  (EMITTERS[site.instruction.operation.family] ?? floatingPoint)(site, address);
}
