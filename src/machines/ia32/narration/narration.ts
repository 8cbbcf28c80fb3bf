// The terms of x86's instructions, for the narrator: the operands that are written, and those that go without saying.
import type { Narration, Reading, Scene, Script, Term } from '../../../core/narration.ts';
import { placementAt } from '../../../core/program.ts';
import { type Decoded, decode } from '../decoder.ts';
import type { Ia32Machine } from '../machine.ts';
import { AX, BP, CX, DI, DX, Operands, SI } from './operands.ts';
import { interrupt, routine } from './services.ts';
import { unitScript } from './units.ts';

const AH = 4;
/** Below these, a number is not taken for an address. */
const [KERNEL_START, LINUX_START] = [0x100000n, 0x8000000n];

function readingOf({ form: { operation }, operands }: Decoded): Reading | undefined {
  if (operands.some(({ kind }) => kind === 'segment' || kind === 'special')) return 'bits';
  if (/^(test|bt.?|bswap|sh[lr]d|in|out)$/.test(operation)) return 'bits';
  if (/^(mul|div|movzx|shr|loop.*|jcxz)$/.test(operation)) return 'unsigned';
  return /^(imul|idiv|movsx|sar|neg|cbw|cwd)$/.test(operation) ? 'signed' : undefined;
}

/** The accumulator and its upper half, the counter, and the cells of a string instruction. */
function implied(scene: Scene, decoded: Decoded, operands: Operands): Record<string, Term | undefined> {
  const { form, operandSize, addressSize } = decoded;
  const size = form.width ?? decoded.operands[0]?.size ?? operandSize;
  if (size !== 1 && size !== 2 && size !== 4) return {};
  const [ACC, HIGH] = [operands.general(AX, size), operands.general(size === 1 ? AH : DX, size)];
  const isString = /^(movs|cmps|stos|lods|scas)$/.test(form.operation);
  const [first, last] = [scene.accesses[0], scene.accesses.at(-1)];
  const [source, target] = [SI, DI].map(
    (number): Term => ({ ...operands.general(number, addressSize), reading: 'address' }),
  );
  return {
    ACC,
    HIGH,
    AL: operands.general(AX, 1),
    PAIR: size === 1 ? operands.general(AX, 2) : scene.joined(`${HIGH.name}:${ACC.name}`, HIGH, ACC),
    COUNT: operands.general(CX, addressSize),
    BP: operands.general(BP, operandSize),
    ...(form.operation === 'cbw' && { WIDE: ACC, NARROW: operands.general(AX, size / 2) }),
    ...(form.operation === 'xlat' && first && { SOURCE: scene.cell(first.address, 1, 'pointed') }),
    ...(isString &&
      first &&
      last && {
        SOURCE: scene.cell(first.address, size, 'pointed'),
        TARGET: scene.cell(last.address, size, 'pointed'),
        source,
        target,
      }),
  };
}

function scriptOf(machine: Ia32Machine, scene: Scene): Script {
  const served = routine(machine, scene);
  if (served) return served;
  const bytes = scene.instruction.encoding
    .flatMap((part) => part.text.split(' '))
    .map((byte) => Number.parseInt(byte, 16));
  const decoded = decode(bytes, 0, machine.codeBits);
  if (decoded.kind !== 'instruction') return {};
  const { operation, phrase } = decoded.form;
  const [first, second] = decoded.operands;
  const operands = new Operands(machine, scene, decoded);
  if (operation === 'into')
    return {
      phrase: scene.register('OF').before ? 'raise interrupt 4, because OF is 1' : 'do nothing, because OF is 0',
      quiet: true,
    };
  if (operation === 'int' && first.kind === 'immediate') return interrupt(machine, scene, operands, first.value);
  if (operation === 'hlt') return { phrase: scene.step.stop ? 'halt' : 'wait for an interrupt' };

  const own = decoded.operands.map((operand, i) => operands.term(operand, i));
  const unit = unitScript(scene, decoded, own);
  if (unit) return unit;
  const plain = scene.instruction.flow === 'next' ? decoded.form.meaning : 'jump';
  if (!phrase)
    return {
      phrase: plain,
      terms: operands.changedParts(),
      reading: 'bits',
      quiet: /^(push|pop)[af]$/.test(operation) || undefined,
    };
  const terms: Record<string, Term | undefined> = {
    ...Object.fromEntries(own.map((term, i) => [`%${i + 1}`, term])),
    ...(operation === 'imul' && { FACTOR: own.at(-2), LAST: own.at(-1) }),
    CF: scene.register('CF', { bits: 1 }),
    ZF: scene.register('ZF', { bits: 1 }),
    ...implied(scene, decoded, operands),
  };
  const script: Script = {
    phrase,
    terms,
    reading: readingOf(decoded),
    quiet: /^(push|pop|enter|leave|xchg)$/.test(operation) || undefined,
  };
  if (second?.kind === 'memory' && operation === 'lea') {
    const sum = operands.sum(second);
    return { phrase: `%1 ← ${sum.formula}`, terms: { ...terms, ...sum.terms } };
  }
  if (decoded.repeat && /^(movs|cmps|stos|lods|scas)$/.test(operation) && !terms.SOURCE)
    return { phrase: 'do nothing, since COUNT', terms };
  const isSelf = first?.kind === 'register' && second?.kind === 'register' && first.number === second.number;
  if (isSelf && /^(xor|sub)$/.test(operation)) return { phrase: '%1 ← 0', terms };
  if (isSelf && /^(test|or|and)$/.test(operation)) return { phrase: 'compare %1 with 0', terms, quiet: true };
  return script;
}

export const narration: Narration<Ia32Machine> = {
  scriptOf,
  pattern: (value) => `0x${value.toString(16)}`,
  isAddress: (value, { regions, program }) =>
    program.loader
      ? value >= KERNEL_START && placementAt(program, value) !== undefined
      : value >= LINUX_START &&
        program.environment === 'linux' &&
        regions.some(({ start, end }) => value >= start && value <= end),
  quiet: /^(EFLAGS|[CPAZSOTID]F|F[ST]W|MXCSR)$/,
  carries: ['CF', 'OF'],
};
