// Reads a sentence as a student would, and holds what it says against what the machine then does. It shares no code with
// the narrator.
import { formatValue } from '../../src/core/value.ts';
import type { Debugger } from '../../src/debug/debugger.ts';

const NUMBER = String.raw`\(?-?(?:0x[\da-f]+|#[\da-f]+|X'[\dA-F]+'|\d[\dA-F]*H|@\d+|\d+B?)\)?(?![\w.'])`;
const ASIDE = String.raw`(?: \([^()]*\))?`;
const FORMULA = new RegExp(
  `[=←] (${NUMBER}) ([+−×/]|and not|and|or|xor) (${NUMBER})(?: = (${NUMBER})|, which does not fit)`,
);
const RESULT = new RegExp(String.raw`^([\w$]+) ← (?:.*(?: = |which is | becomes ))?(${NUMBER})${ASIDE}$`);
const RELATION = new RegExp(
  `because (?:[^=;]+ = )?(${NUMBER})${ASIDE} (equals|differs from|is less than|is at most|is greater than|is at least) (?:[^=;()]+ = )?(${NUMBER})${ASIDE}(;|$)`,
);
const SIGN = new RegExp(
  `(?:because|tests) [^=;]+ = (${NUMBER})${ASIDE}(?:, which)? is (not )?(zero|positive|negative|odd|even)\\b(?! or)`,
);
const VERDICT = new RegExp(
  `^compares (?:[^=]+ = )?(${NUMBER})${ASIDE} with (?:[^=]+ = )?(${NUMBER})${ASIDE}: .*(less|greater|equal)(;|$)`,
);
/** What is left of a phrase whose names were not all filled in. */
const RAW =
  /undefined|\[object|%\d|&[A-Z%$]|[{|]\w[^}]*\||\[[<>=≠≤≥]|\b(SRC|DST|CELL|PAIR|ACC|SECOND|[XAB][ijk])\b(?! =| ←| \+|,|\[|\))|\$[XYZ]\b|(?<![\w'])[A-Z]+'(\s|$)|; ;|: ;|^[;:]|^$/;

const WORD_BITS = { pdp8: 12, pdp11: 16 };

function numberIn(machine: string, text: string): bigint {
  const [, minus, numeral] = /^\(?(-?)(.*?)\)?$/.exec(text);
  const bits = WORD_BITS[machine];
  const digits = numeral
    .replace(/^#(.*)|^X'(.*)'|^(.*)H$/, '0x$1$2$3')
    .replace(/^@(\d+)$|^(\d+)B$/, '0o$1$2')
    .replace(/^\d+$/, bits ? '0o$&' : '$&');
  return (minus ? -1n : 1n) * BigInt(digits);
}

/** Whether two numbers have the same bits in some word that holds both. */
const sameBits = (a: bigint, b: bigint): boolean =>
  a === b ||
  [8, 12, 16, 18, 32, 48, 60, 64].some((bits) =>
    [0n, 1n].some((ones) => {
      const [low, high] = a < b ? [a, b] : [b, a];
      return low <= 0n && high - low + ones === 2n ** BigInt(bits);
    }),
  );

function wrongSum(machine: string, sentence: string): boolean {
  const [, left, operator, right, result] = FORMULA.exec(sentence) ?? [];
  if (!operator) return false;
  const bits = WORD_BITS[machine];
  const [a, b] = [left, right].map((text) => numberIn(machine, text));
  const exact = {
    '+': a + b,
    '−': a - b,
    '×': a * b,
    '/': b ? a / b : 0n,
    and: a & b,
    'and not': a & ~b,
    or: a | b,
    xor: a ^ b,
  }[operator];
  if (result === undefined) return false;
  const claimed = numberIn(machine, result);
  // Octal words have no signs written, and MMIX rounds a quotient down.
  if (bits)
    return '+−'.includes(operator) ? (exact - claimed) % 256n !== 0n : !'×/'.includes(operator) && exact !== claimed;
  if (operator === '/') return b !== 0n && claimed !== exact && !(machine === 'mmix' && claimed === exact - 1n);
  return !sameBits(exact, claimed);
}

function wrongReason(machine: string, sentence: string): boolean {
  if (WORD_BITS[machine]) return false;
  const [, left, relation, right] = RELATION.exec(sentence) ?? [];
  const [, first, second, verdict] = VERDICT.exec(sentence) ?? [];
  const [, tested, not, sign] = SIGN.exec(sentence) ?? [];
  const [a, b = 0n] = (relation ? [left, right] : verdict ? [first, second] : sign ? [tested] : []).map((text) =>
    numberIn(machine, text),
  );
  const truths = {
    ...{ equals: a === b, 'differs from': a !== b, 'is less than': a < b, 'is at most': a <= b },
    ...{ 'is greater than': a > b, 'is at least': a >= b, less: a < b, greater: a > b, equal: a === b },
    ...(a !== undefined && {
      zero: a === 0n,
      positive: a > 0n,
      negative: a < 0n,
      odd: a % 2n !== 0n,
      even: a % 2n === 0n,
    }),
  };
  const claim = relation ?? verdict ?? sign;
  // Minus zero has the sign minus.
  return claim !== undefined && tested !== '-0' && truths[claim] === Boolean(!relation && !verdict && not);
}

/** Runs the next instruction, and lists the claims of its sentence that have proved false. `printed` is all output so far. */
export function falseClaims(
  debug: Debugger,
  sentence: string,
  printed: () => string,
): { wrong: string[]; stopped: boolean } {
  const { machine } = debug;
  const { program, pc } = machine;
  const words = sentence.replace(/"(\\.|[^"\\])*"|C'.*?'|'.'/g, '""');
  const [earlier, labels] = [printed().length, program.symbols.filter(({ kind }) => kind === 'label')];
  const size = BigInt(sentence.startsWith('cannot run') ? 0 : machine.decode(pc).size);
  const { reason, effect } = debug.step().finish();
  const wrong = [];
  const check = (claim: string, isFalse: unknown) => isFalse && wrong.push(claim);

  check('unfilled', RAW.test(words));
  check('sum', wrongSum(program.machine, words));
  check('reason', wrongReason(program.machine, words));
  check('fault', sentence.startsWith('cannot run') !== (reason === 'fault'));
  check(
    'end',
    /^(halts|stops)|the program ends|ends? the run/.test(words) !== (reason === 'halt') &&
      !/^(asks|stops the (tele|front|inter|dev))|^cannot/.test(words),
  );
  const [, text] = /prints (?:the line )?("(?:\\.|[^"\\])*")/.exec(sentence) ?? [];
  check('output', text && !printed().slice(earlier).startsWith(JSON.parse(text)) && /^[ -~]*$/.test(text));
  check('silence', printed().length > earlier && !words.includes('prints'));
  if (reason !== 'done' || effect?.trap || /goes to|^does not run/.test(words))
    return { wrong, stopped: reason !== 'done' };

  const goes = /(^|; )(jumps to|calls (?!the |\w+ of CP)|returns|skips the next|then it runs again)/.test(words);
  check('way', goes ? machine.pc === pc + size && /because/.test(words) : machine.pc !== pc + size);
  const [, goal] = /(?:^|; )jumps to ([^\s,;]+)(,|;|$)/.exec(words) ?? [];
  const own = program.packed ? [] : labels.filter(({ name }) => name === goal);
  check('goal', own.length > 0 && !own.some(({ value }) => BigInt(value) === machine.pc));
  for (const clause of words.split('; ')) {
    const [, name, value] = RESULT.exec(clause.replace(/ \([^()]*\)?$/, '')) ?? [];
    const isRegister =
      machine.registers().some((info) => info.name === name) && !labels.some((label) => label.name === name);
    if (
      !isRegister ||
      machine.notationOf?.(name) ||
      words.includes(`; ${name} becomes`) ||
      /, because|, [\w$]+ ←/.test(clause)
    )
      continue;
    check(
      `value of ${name}`,
      !sameBits(numberIn(program.machine, value), BigInt(formatValue(machine.readRegister(name)))),
    );
  }
  return { wrong, stopped: false };
}
