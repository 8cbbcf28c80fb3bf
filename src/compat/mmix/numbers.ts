// Octas as MMIXware prints and reads them: signed, hexadecimal, floating, and as lists of bytes.

const SIGN = 1n << 63n;
const FRACTION_BITS = 52n;
const HIDDEN_BIT = 1n << FRACTION_BITS;
const INFINITY = 0x7ffn << FRACTION_BITS;
const STANDARD_NAN = INFINITY | (HIDDEN_BIT >> 1n);
/** A float is its 53-bit significand times 2 to the power of its exponent field less this. */
const BIAS = 1075;
/** A plain decimal may have this many digits; a longer one gets an exponent. */
const PLAIN_DIGITS = 17;

export const decimal = (octa: bigint): string => String(BigInt.asIntN(64, octa));

export const hex = (octa: bigint): string => `#${BigInt.asUintN(64, octa).toString(16)}`;

/**
 * The shortest digits, and the power of ten of the last, of a number between `low` and `high`, both times
 * 2^`exponent`. Of several it takes the middle one, where JavaScript would take the one nearest to the float.
 */
function shortest(low: bigint, high: bigint, exponent: number, closed: boolean): readonly [string, number] {
  const [up, down] = [BigInt(Math.max(exponent, 0)), BigInt(Math.max(-exponent, 0))];
  for (let power = Math.ceil(Math.log10(Number(high)) + exponent * Math.log10(2)) + 1; ; power--) {
    const scale = 10n ** BigInt(Math.max(-power, 0));
    const unit = (10n ** BigInt(Math.max(power, 0))) << down;
    const [from, to] = [(low << up) * scale, (high << up) * scale];
    const [first, last] = [from / unit + 1n, (closed ? to : to - 1n) / unit];
    if (first <= last) return [String((first + last) / 2n), power];
    if (closed && from % unit === 0n) return [String(from / unit), power];
  }
}

function layOut([digits, power]: readonly [string, number]): string {
  const whole = digits.length + power;
  if (whole > PLAIN_DIGITS || -power > PLAIN_DIGITS) {
    return `${digits[0]}${digits.length > 1 ? '.' : ''}${digits.slice(1)}e${whole - 1}`;
  }
  if (whole < 0) return `.${'0'.repeat(-whole)}${digits}`;
  return `${digits.slice(0, whole).padEnd(whole, '0')}.${digits.slice(whole)}`;
}

/** The shortest text that reads back as the same bits. A NaN shows its fraction, as in `NaN.25`. */
export function floating(octa: bigint): string {
  if (octa & SIGN) return `-${floating(octa ^ SIGN)}`;
  if (octa === 0n) return '0.';
  if (octa === INFINITY) return 'Inf';
  if (octa === STANDARD_NAN) return 'NaN';
  const field = Number(octa >> FRACTION_BITS);
  const fraction = octa & (HIDDEN_BIT - 1n);
  const notNumber = octa > INFINITY;
  // In quarters of the last place, since the floats below a power of 2 are twice as dense as those above.
  const quarters = 4n * (field === 0 || notNumber ? fraction : fraction + HIDDEN_BIT);
  const exponent = (notNumber ? -Number(FRACTION_BITS) : Math.max(field, 1) - BIAS) - 2;
  const digits = shortest(quarters - (fraction === 0n ? 1n : 2n), quarters + 2n, exponent, octa % 2n === 0n);
  return (notNumber ? 'NaN' : '') + layOut(digits);
}

/** As the operands of BYTE, without leading zeros. */
export function byteList(octa: bigint): string {
  let bytes = '';
  for (let rest = octa; rest > 0n; rest >>= 8n) bytes = String.fromCharCode(Number(rest & 0xffn)) + bytes;
  const item = (text: string): string =>
    /[ -~]/.test(text) ? `"${text}"` : text === '\0' ? '0' : hex(BigInt(text.charCodeAt(0)));
  return (bytes.match(/[ -~]+|[^ -~]/g) ?? ['\0']).map(item).join(',');
}

function bitsOf(value: number): bigint {
  return new BigUint64Array(Float64Array.of(value).buffer)[0];
}

export interface Constant {
  readonly value: bigint;
  readonly isFloat: boolean;
  readonly length: number;
}

/** The decimal or floating constant that `text` starts with. */
export function leadingConstant(text: string): Constant | undefined {
  const match = /^([-+]?)(?:NaN(\.\d+)?|(Inf)|((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?))/.exec(text);
  if (!match) return undefined;
  const [{ length }, sign, nanFraction, infinite, number] = match;
  if (number && /^\d+$/.test(number))
    return { value: BigInt.asUintN(64, BigInt(sign + number)), isFloat: false, length };
  let magnitude = number ? bitsOf(Number(number)) : infinite ? INFINITY : STANDARD_NAN;
  if (nanFraction) {
    const fraction = bitsOf(Number(`1${nanFraction}`)) - bitsOf(1);
    magnitude = INFINITY + (fraction === 0n ? 1n : fraction === HIDDEN_BIT ? fraction - 1n : fraction);
  }
  return { value: sign === '-' ? magnitude | SIGN : magnitude, isFloat: true, length };
}
