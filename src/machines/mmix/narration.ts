// The terms of MMIX's instructions, for the narrator: registers by their aliases, cells, calls and the services of TRAP.
import { mapped, type Narration, type Reading, type Scene, type Script, type Term } from '../../core/narration.ts';
import type { Value } from '../../core/value.ts';
import { floatOf, highTetra, lowTetra } from './cpu/octa.ts';
import { hex, relativeTarget } from './disassembler.ts';
import { OPCODES, type Opcode, SPECIAL_REGISTERS } from './instructions.ts';
import type { MmixMachine } from './machine.ts';
import { TRIP_CAUSES } from './os/system-calls.ts';

const MOST_ARGUMENTS = 4;
/** What a call of the operating system leaves in the machine for itself. */
const TRAP_REGISTERS = ['rBB', 'rWW', 'rXX', 'rYY', 'rZZ'];

const floatText = (number: Value): string => (Object.is(number, -0) ? '-0' : String(number)).replace(/^-?\d+$/, '$&.0');

function asFloat(term: Term): Term {
  const float = (bits: Value): number =>
    term.bits === 32
      ? new Float32Array(Uint32Array.of(Number(bits)).buffer)[0]
      : floatOf(highTetra(BigInt(bits)), lowTetra(BigInt(bits)));
  return mapped(term, float, { reading: floatText });
}

/** A line may also name it by counting from an alias, as in `call+1`. */
function general(scene: Scene, number: number): Term {
  const counted = [...(scene.source ?? '').matchAll(/([\w:]+)\+(\d)\b/g)].find(
    ([, alias, offset]) => scene.alias(number - Number(offset)) === alias,
  );
  return scene.register(`$${number}`, {
    name: scene.alias(number) ?? counted?.[0] ?? `$${number}`,
    reading: undefined,
  });
}

function special(scene: Scene, number: number): Term | undefined {
  const name = SPECIAL_REGISTERS.at(number)?.name;
  return name ? scene.register(name, name === 'rJ' ? { reading: 'code' } : {}) : undefined;
}

/** "with $3 = 5, $4 = 2", for the registers from `first` on that a call passes or a return hands back. */
function passing(scene: Scene, lead: string, first: number, count: number): Script {
  const terms = Array.from({ length: Math.min(count, MOST_ARGUMENTS) }, (_, i) => general(scene, first + i));
  const names = terms.map((_, i) => `%${i}`).join(', ') + (count > MOST_ARGUMENTS ? ' and more' : '');
  return {
    phrase: count > 0 ? `jump with ${lead}${count > 1 ? 's' : ''} ${names}` : 'jump',
    terms: Object.fromEntries(terms.map((term, i) => [`%${i}`, term])),
  };
}

function trap(scene: Scene): Script {
  const [, service, handle] = /^TRAP 0,([A-Z]\w+),(\w+)$/.exec(scene.instruction.text) ?? [];
  const call = service ? `call the system's ${service}` : 'call the operating system';
  if (service === 'Halt' && !scene.step.trap)
    return { phrase: handle === '0' ? 'halt' : 'report the trip', quiet: true };
  const file = /^\d/.test(handle ?? '') ? `file ${handle}` : handle;
  return { phrase: file && service !== 'Halt' ? `${call} on ${file}` : call, quiet: TRAP_REGISTERS };
}

/** The cell at $Y + $Z. A register other than the base that the assembler chose is worth a word. */
function cellOf(scene: Scene, { immediate }: Opcode, y: Term, z: Term): Term | undefined {
  const [access] = scene.accesses;
  if (!access) return undefined;
  const isByLabel = immediate && scene.source !== undefined && !scene.source.includes(`${y.name}`);
  const note = immediate ? `by way of ${y.name}` : `by way of ${y.name} + ${z.name}`;
  const cell = scene.cell(access.address, access.size, isByLabel ? 'direct' : 'pointed', {
    note: isByLabel ? undefined : note,
  });
  const field = immediate && !isByLabel && z.name;
  return field ? { ...cell, name: `the ${field} field at ${y.name}`, note: undefined } : cell;
}

/** The arithmetic exceptions that the instruction newly records in rA. */
function events(scene: Scene): string {
  const { before, after } = scene.register('rA');
  const raised = Number(BigInt(after) & ~BigInt(before));
  const causes = TRIP_CAUSES.filter((_, i) => i > 0 && raised & (0x100 >> i));
  return causes.length > 0 ? `; note ${causes.join(' and ')} in &rA` : '';
}

/** By zero, or too large. MMIX then gives results that are defined, but are no quotient and remainder. */
function lacksQuotient(mnemonic: string, y: Term, z: Term, rD: Term): boolean {
  if (mnemonic === 'DIVU') return rD.before >= z.before;
  return mnemonic === 'DIV' && (Number(z.before) === 0 || (y.before === 2n ** 63n && z.before === 2n ** 64n - 1n));
}

/** MMIXAL's SET and LDA are other instructions, and its NEG with two operands subtracts from 0. */
function idiomOf({ mnemonic, immediate, shape }: Opcode, y: number, z: number, source = ''): string | undefined {
  if (mnemonic === 'OR' && immediate && z === 0) return '$X ← $Y';
  if (mnemonic === 'ADDU' && immediate && /\sLDA\s+[^,\s]+,[^,\s]+(\s|$)/.test(source)) return '$X ← ADDRESS';
  return shape === 'negate' && y === 0 ? '$X ← −$Z' : undefined;
}

function readingOf({ mnemonic }: Opcode): Reading | undefined {
  if (/^([BWT]DIF|SADD|MUX|MX?OR|SETH|SETMH|(LD|ST)HT)$/.test(mnemonic)) return 'bits';
  return /^(MULU|DIVU|CMPU|SRU|ODIF|(LD|ST)[BWT]U|S?FLOTU|FIXU)$/.test(mnemonic) ? 'unsigned' : 'signed';
}

export const narration: Narration<MmixMachine> = {
  scriptOf(machine, scene) {
    const { address } = scene.instruction;
    const tetra = Number(machine.readCell(address, 4));
    const opcode = OPCODES[tetra >>> 24];
    const { mnemonic, shape, immediate } = opcode;
    const [x, y, z, yz] = [(tetra >> 16) & 0xff, (tetra >> 8) & 0xff, tetra & 0xff, tetra & 0xffff];
    const locals = Number(machine.readRegister('rL'));
    if (mnemonic === 'TRAP') return trap(scene);
    if (shape === 'pushj' || shape === 'pushgo') return passing(scene, 'the argument', x + 1, locals - x - 1);
    if (shape === 'pop') return passing(scene, 'the result', 0, x);
    if (!opcode.phrase) return { quiet: true };

    let [$X, $Y, $Z] = [general(scene, x), general(scene, y), immediate ? scene.number(z) : general(scene, z)];
    let M = cellOf(scene, opcode, $Y, $Z);
    if (shape === 'float' || shape === 'round') [$Y, $Z] = [$Y, $Z].map(asFloat);
    if (/^S?F(?!CMP|UN|EQL|IX)|SF$/.test(mnemonic)) [$X, M] = [asFloat($X), M && asFloat(M)];
    if (mnemonic === 'CMPU' || mnemonic === 'SADD') $X = { ...$X, reading: 'signed' };
    const place = shape === 'wyde' ? BigInt(48 - 16 * (opcode.code & 3)) : 0n;
    const target = mnemonic === 'ADDU' && immediate ? BigInt($Y.before) + BigInt(z) : relativeTarget(tetra, address);
    const rD = scene.register('rD');
    const terms = {
      $X,
      $Y,
      $Z,
      M,
      X: scene.number(x),
      Y: scene.number(y),
      YZ: scene.number(BigInt(yz) << place),
      ADDRESS: target === undefined ? undefined : scene.address(BigInt.asUintN(64, target)),
      SPECIAL: shape === 'get' || shape === 'put' ? special(scene, shape === 'get' ? z : x) : undefined,
      DIVIDEND: mnemonic === 'DIVU' && rD.before ? scene.joined(`rD:${$Y.name}`, rD, $Y) : $Y,
    };
    const reading = terms.SPECIAL?.reading ?? readingOf(opcode);
    if (lacksQuotient(mnemonic, $Y, $Z, rD))
      return { phrase: `find no quotient of DIVIDEND by $Z that fits${events(scene)}`, terms, reading };
    const phrase = idiomOf(opcode, y, z, scene.source) ?? opcode.phrase;
    if (shape === 'save' || shape === 'unsave') return { phrase, terms, quiet: true };
    const quiet = scene.register('rH').after ? [] : ['rH'];
    return { phrase: phrase + (shape === 'put' ? '' : events(scene)), terms, reading, quiet };
  },
  pattern: (value) => hex(value),
  isAddress: (value) => value >> 61n > 0n && value >> 61n < 4n && BigInt.asUintN(61, value) < 2n ** 40n,
  quiet: /^r[AILOSU]$/,
  bigEndian: true,
};
