// The phrases of the x87, MMX and SSE. Their mnemonics are built from a few stems, and so are these.
import { mapped, type Scene, type Script, type Term } from '../../../core/narration.ts';
import type { Value } from '../../../core/value.ts';
import type { Decoded } from '../decoder.ts';
import { floatParts } from '../float-bits.ts';

const SIGNS: Readonly<Record<string, string>> = { add: '+', sub: '−', mul: '×', div: '/' };
const DIGITS: Readonly<Record<number, number>> = { 4: 7, 8: 17, 10: 17 };

/** The float in the low `size` bytes. */
function asFloat(term: Term, size: number): Term {
  const number = (bits: Value): number => {
    const { kind, negative, significand, exponent } = floatParts(BigInt.asUintN(8 * size, BigInt(bits)), size);
    const magnitude =
      kind === 'finite'
        ? Number(significand) * 2 ** (exponent >> 1) * 2 ** (exponent - (exponent >> 1))
        : Number.POSITIVE_INFINITY;
    return kind === 'nan' ? Number.NaN : negative ? -magnitude : magnitude;
  };
  const reading = (value: Value): string =>
    String(Number(Number(value).toPrecision(DIGITS[size]))).replace(/^-?\d+$/, '$&.0');
  return mapped(term, number, { reading });
}

function x87(scene: Scene, { form: { mnemonic }, operands }: Decoded, own: readonly (Term | undefined)[]): Script {
  const pops = /p$/.test(mnemonic) && mnemonic !== 'fnop';
  const stacked = (i: number): Term => {
    const after = scene.register(`ST${Math.max(i - Number(pops), 0)}`).after;
    return asFloat({ ...scene.register(`ST${i}`), after }, 10);
  };
  const terms = operands.map((operand, i) => {
    const term = own[i];
    if (operand.kind === 'unit') return stacked(operand.number);
    return term && operand.kind === 'memory' && !/^f(i|b|n|ldcw)/.test(mnemonic) && operand.size in DIGITS
      ? asFloat(term, operand.size)
      : term;
  });
  const [TARGET, SOURCE] = terms.length === 2 ? terms : [stacked(0), terms[0] ?? stacked(1)];
  const [, stem, reversed] = /^fi?(add|sub|mul|div)(r?)p?$/.exec(mnemonic) ?? [];
  const pop = pops ? `; pop the x87 stack${mnemonic.endsWith('pp') ? ' twice' : ''}` : '';
  const script = (phrase: string): Script => ({ phrase, terms: { TARGET, SOURCE, TOP: stacked(0) }, quiet: true });
  if (stem)
    return script(`TARGET ← ${reversed ? 'SOURCE' : 'TARGET'} ${SIGNS[stem]} ${reversed ? 'TARGET' : 'SOURCE'}${pop}`);
  if (/^fi?ld$/.test(mnemonic)) return script('push SOURCE on the x87 stack');
  if (/^fld(1|z|pi|l..)$/.test(mnemonic)) return script("push TOP' on the x87 stack");
  if (mnemonic === 'fstp' && SOURCE?.name === 'ST0') return script('pop TARGET off the x87 stack');
  if (/^fi?stp?$/.test(mnemonic)) return script(`SOURCE ← TARGET${pop}`);
  if (/^f[iu]?comi?p*$/.test(mnemonic)) return script(`compare TARGET with SOURCE${pop}`);
  if (mnemonic === 'fxch') return script('exchange TARGET and SOURCE');
  const others = Array.from({ length: 7 }, (_, i) => `ST${i + 1}`);
  return { terms: { first: terms[0] }, quiet: others };
}

/** Nothing for an instruction of none of these units. */
export function unitScript(scene: Scene, decoded: Decoded, own: readonly (Term | undefined)[]): Script | undefined {
  const { operation, mnemonic, feature, meaning } = decoded.form;
  if (operation === 'x87') return x87(scene, decoded, own);
  if (!decoded.operands.some(({ kind }) => kind === 'unit') || !feature) return undefined;
  const [, stem, precision] = /^(add|sub|mul|div|mov|sqrt|min|max|u?comi)s([sd])$/.exec(mnemonic) ?? [];
  const [first, second] = own;
  if (!stem || !first || !second) return { phrase: meaning.replace(/; memory must.*/, ''), reading: 'bits' };
  const [TARGET, SOURCE] = [first, second].map((term) => asFloat(term, precision === 's' ? 4 : 8));
  const formulas: Readonly<Record<string, string>> = {
    mov: 'SOURCE',
    sqrt: 'the square root of SOURCE',
    min: 'the lesser of TARGET and SOURCE',
    max: 'the greater of TARGET and SOURCE',
  };
  const phrase = stem.endsWith('comi')
    ? 'compare TARGET with SOURCE'
    : `TARGET ← ${formulas[stem] ?? `TARGET ${SIGNS[stem]} SOURCE`}`;
  return { phrase, terms: { TARGET, SOURCE } };
}
