// The floating point of TAOCP 4.2.1 as WebAssembly functions: the counterpart of cpu/floating-point.ts. Up to byte size
// 100 every exact result is a quotient of 64-bit integers. They decline a zero result and an exponent out of range.
import { br, either, Label, type Local, loop, ret, type Statement, when } from '../../../wasm/code.ts';
import type { Callee, WasmModule } from '../../../wasm/module.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { EPSILON } from '../cpu/options.ts';
import { byteOffset } from '../cpu/state.ts';
import type { Model } from '../model.ts';
import type { WordFormat } from '../word.ts';
import type { Frame, Int } from './frame.ts';
import { Bytes, fromWord, type Long } from './values.ts';

/** Returned in place of a word, for the interpreter's code to take over. */
export const DECLINED = 2 ** 52;

type Binary = Callee<readonly ['i64', 'i64'], 'i64'>;

interface Unpacked {
  readonly sign: Local<'i64'>;
  readonly exponent: Local<'i64'>;
  readonly fraction: Local<'i64'>;
}

/** The most bytes by which FADD aligns its operands. Further down, v cannot change a normalised u. */
const REACH = 5;

function repeatWhile(condition: Int, ...body: Statement[]): Statement {
  const again = new Label();
  return loop(again, when(condition, [body, br(again)]));
}

const declineIf = (condition: Int): Statement => when(condition, ret(i64.const(DECLINED)));

/** Adds each function to the module when it is first needed. */
export class Floats {
  private readonly module: WasmModule;
  private readonly words: WordFormat;
  private readonly bytes: Bytes;
  private readonly excess: number;
  /** The tolerance of FCMP. */
  private readonly epsilon: Long;
  private readonly made = new Map<string, Binary>();
  private rounder: Callee<readonly ['i64', 'i64', 'i64', 'i64'], 'i64'> | undefined;

  constructor(module: WasmModule, { words, name }: Model, { load }: Frame) {
    this.module = module;
    this.words = words;
    this.bytes = new Bytes(words);
    this.excess = words.byteSize >> 1;
    this.epsilon = name === 'peterson' ? i64.const(0) : fromWord(load(byteOffset(EPSILON))).magnitude;
  }

  /** From the words in rA and in the cell, the new rA; for FCMP, -1, 0 or 1. Nothing if the operation has no code here. */
  result(mnemonic: string, a: Long, v: Long): Long | undefined {
    const { bytes, excess, words } = this;
    switch (mnemonic) {
      case 'FLOT':
        return this.rounded(i64.shr_s(a, 63), i64.const(excess + 4), i64.xor(a, i64.shr_s(a, 63)), i64.const(1));
      case 'FADD':
      case 'FSUB':
        return this.binary('FADD', (x, y) => this.sum(x, y)).call(a, mnemonic === 'FADD' ? v : i64.xor(v, -1));
      case 'FMUL':
        return this.binary(mnemonic, (x, y) => {
          const exponent = i64.sub(i64.add(x.exponent, y.exponent), excess);
          const product = i64.mul(x.fraction, y.fraction);
          return ret(this.rounded(i64.xor(x.sign, y.sign), exponent, product, i64.const(words.powers[4])));
        }).call(a, v);
      case 'FDIV':
        return this.binary(mnemonic, (x, y) => {
          const exponent = i64.add(i64.sub(x.exponent, y.exponent), excess + 1);
          const quotient = this.rounded(i64.xor(x.sign, y.sign), exponent, bytes.up(x.fraction, 3), y.fraction);
          return [declineIf(i64.eqz(y.fraction)), ret(quotient)];
        }).call(a, v);
      case 'FIX':
        return this.binary(mnemonic, (x, _, scale) => this.fixed(x, scale)).call(a, 0);
      case 'FCMP':
        return this.binary(mnemonic, (x, y, scale) => this.order(x, y, scale)).call(a, v);
      default:
        return undefined;
    }
  }

  private binary(name: string, write: (x: Unpacked, y: Unpacked, spare: Local<'i64'>) => Statement): Binary {
    const known = this.made.get(name);
    if (known) return known;
    const fn = this.module.function(['i64', 'i64'], 'i64');
    const [x, y] = fn.parameters.map((fraction) => ({ sign: fn.local('i64'), exponent: fn.local('i64'), fraction }));
    fn.body = [
      [x, y].map(({ sign, exponent, fraction }) => [
        fraction.set(i64.xor(fraction, sign.tee(i64.shr_s(fraction, 63)))),
        fraction.set(i64.sub(fraction, this.bytes.up(exponent.tee(this.bytes.down(fraction, 4)), 4))),
      ]),
      write(x, y, fn.local('i64')),
    ];
    this.made.set(name, fn);
    return fn;
  }

  private sum(x: Unpacked, y: Unpacked): Statement {
    const { bytes, words } = this;
    const aligned = (u: Unpacked, v: Unpacked): Statement => [
      when(i64.gt_s(i64.sub(u.exponent, v.exponent), REACH), [
        declineIf(i64.lt_u(u.fraction, words.powers[3])),
        v.fraction.set(0),
        v.exponent.set(i64.sub(u.exponent, REACH)),
      ]),
      repeatWhile(
        i64.gt_s(v.exponent, i64.sub(u.exponent, REACH)),
        v.fraction.set(bytes.up(v.fraction, 1)),
        v.exponent.set(i64.sub(v.exponent, 1)),
      ),
      v.fraction.set(i64.select(i64.eq(u.sign, v.sign), v.fraction, i64.sub(0, v.fraction))),
      v.sign.set(i64.shr_s(u.fraction.tee(i64.add(bytes.up(u.fraction, REACH), v.fraction)), 63)),
      ret(
        this.rounded(
          i64.xor(u.sign, v.sign),
          u.exponent,
          i64.sub(i64.xor(u.fraction, v.sign), v.sign),
          i64.const(words.powers[REACH]),
        ),
      ),
    ];
    return [when(i64.lt_s(x.exponent, y.exponent), aligned(y, x)), aligned(x, y)];
  }

  /** Sets `scale` to the byte size to the power `count`, which is not negative. Beyond REACH it makes no difference. */
  private power(scale: Local<'i64'>, count: Long): Statement {
    const powers = this.words.powers.slice(0, REACH);
    const power = powers.reduceRight<Long>(
      (higher, value, k) => i64.select(i64.eq(count, k), value, higher),
      i64.const(this.words.powers[REACH]),
    );
    return scale.set(power);
  }

  /** Whether a quotient is rounded up, given twice its remainder. A tie goes the way that makes it plus q odd. */
  private carry(quotient: Long, twiceRest: Long, divisor: Long): Long {
    const tieGoesUp = i32.and(i64.eq(twiceRest, divisor), i64.eqz(i64.and(i64.add(quotient, this.excess), 1)));
    return i64.extend_i32_u(i32.or(i64.gt_u(twiceRest, divisor), tieGoesUp));
  }

  private fixed({ sign, exponent, fraction }: Unpacked, scale: Local<'i64'>): Statement {
    const [places, whole] = [i64.sub(this.excess + 4, exponent), exponent];
    return [
      declineIf(i64.lt_s(places, 0)),
      this.power(scale, places),
      whole.set(i64.div_u(fraction, scale)),
      ret(
        i64.xor(sign, i64.add(whole, this.carry(whole, i64.shl(i64.sub(fraction, i64.mul(whole, scale)), 1), scale))),
      ),
    ];
  }

  private order(x: Unpacked, y: Unpacked, scale: Local<'i64'>): Statement {
    const { bytes, words } = this;
    const normalised = ({ exponent, fraction }: Unpacked): Statement =>
      when(i64.lt_u(fraction, words.powers[3]), [declineIf(i64.ne(fraction, 0)), exponent.set(-1)]);
    const magnitude = ({ exponent, fraction }: Unpacked): Long => i64.add(bytes.up(exponent, 4), fraction);
    // In units of the last byte of the tolerance, rounded up.
    const compared = (u: Unpacked, v: Unpacked, ifPlus: number): Statement => {
      const [large, small] = [bytes.up(u.fraction, 1), bytes.up(v.fraction, 1)];
      const difference = either(
        i64.eq(u.sign, v.sign),
        i64.sub(large, i64.div_u(small, scale)),
        i64.add(large, i64.div_u(i64.add(small, i64.sub(scale, 1)), scale)),
      );
      const unequal = i64.select(i64.eqz(u.sign), ifPlus, -ifPlus);
      return [
        this.power(scale, i64.sub(u.exponent, v.exponent)),
        ret(i64.select(i64.le_u(difference, this.epsilon), 0, unequal)),
      ];
    };
    return [[x, y].map(normalised), when(i64.lt_s(magnitude(x), magnitude(y)), compared(y, x, -1)), compared(x, y, 1)];
  }

  /** The word nearest to the one with this exponent and the fraction `numerator` / `denominator`, in last bytes. */
  private rounded(sign: Long, exponent: Long, numerator: Long, denominator: Long): Long {
    this.rounder ??= this.makeRounder();
    return this.rounder.call(sign, exponent, numerator, denominator);
  }

  private makeRounder(): Callee<readonly ['i64', 'i64', 'i64', 'i64'], 'i64'> {
    const { bytes, words } = this;
    const fn = this.module.function(['i64', 'i64', 'i64', 'i64'], 'i64');
    const [sign, e, numerator, denominator] = fn.parameters;
    const [fraction, twiceRest] = [fn.local('i64'), fn.local('i64')];
    fn.body = [
      declineIf(i64.eqz(numerator)),
      repeatWhile(
        i64.lt_u(numerator, bytes.up(denominator, 3)),
        numerator.set(bytes.up(numerator, 1)),
        e.set(i64.sub(e, 1)),
      ),
      repeatWhile(
        i64.ge_u(bytes.down(numerator, 4), denominator),
        denominator.set(bytes.up(denominator, 1)),
        e.set(i64.add(e, 1)),
      ),
      fraction.set(i64.div_u(numerator, denominator)),
      twiceRest.set(i64.shl(i64.sub(numerator, i64.mul(fraction, denominator)), 1)),
      fraction.set(i64.add(fraction, this.carry(fraction, twiceRest, denominator))),
      when(i64.eq(fraction, words.powers[4]), [fraction.set(words.powers[3]), e.set(i64.add(e, 1))]),
      declineIf(i64.ge_u(e, words.byteSize)),
      ret(i64.xor(sign, i64.add(bytes.up(e, 4), fraction))),
    ];
    return fn;
  }
}
