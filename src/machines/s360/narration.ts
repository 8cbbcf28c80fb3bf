// The terms of the System/360's instructions, for the narrator: registers, and fields as numbers, text or packed decimal.
import { mapped, type Narration, type Reading, type Scene, type Term } from '../../core/narration.ts';
import type { Value } from '../../core/value.ts';
import { fromEbcdic } from './data/ebcdic.ts';
import { bytesOf, hexBytes } from './data/hex.ts';
import { floatValue, LONG, unpackFloat } from './data/hex-float.ts';
import { readPacked, signedValue } from './data/packed.ts';
import { FORMATS, fieldIn, type Operand } from './formats.ts';
import { OPERATIONS, type Operation, operationIn } from './instructions.ts';
import type { S360Machine } from './machine.ts';
import { SERVICES } from './system/services.ts';

const ADDRESS = 0xffffff;
const LONGEST_SHOWN = 24;
const SERVICE_WORDS: Readonly<Record<number, string>> = {
  [SERVICES.exit]: 'to end the run',
  [SERVICES.storage]: 'to give or take back storage',
  [SERVICES.abend]: 'for an abnormal end',
  [SERVICES.writeToOperator]: 'to write to the operator',
};

/** C'...' if all its bytes are characters, and otherwise X'...'. */
function asText(term: Term): Term {
  const reading = (value: Value): string => {
    const bytes = bytesOf(BigInt(value), (term.bits ?? 8) / 8);
    const [text, more] = [fromEbcdic(bytes, '\0'), bytes.length > LONGEST_SHOWN ? '…' : ''];
    return /^[ -~]+$/.test(text)
      ? `C'${text.slice(0, LONGEST_SHOWN)}${more}'`
      : `X'${hexBytes(bytes.subarray(0, LONGEST_SHOWN))}${more}'`;
  };
  return { ...term, reading };
}

/** A field that holds no valid number stays bits. */
function asPacked(term: Term): Term {
  const length = (term.bits ?? 8) / 8;
  const [before, after] = [term.before, term.after].map((value) =>
    readPacked(bytesOf(BigInt(value), length), 0, length),
  );
  if (!after) return { ...term, reading: 'bits' };
  return {
    ...term,
    before: signedValue(before ?? after),
    after: signedValue(after),
    bits: undefined,
    reading: 'signed',
  };
}

function asFloat(term: Term, isShort: boolean): Term {
  const long = (bits: Value): bigint =>
    term.bits === 32 ? BigInt(bits) << 32n : isShort ? (BigInt(bits) >> 32n) << 32n : BigInt(bits);
  const reading = (number: Value): string =>
    String(Number(Number(number).toPrecision(isShort ? 7 : 15))).replace(/^-?\d+$/, '$&.0');
  return mapped(term, (bits) => floatValue(unpackFloat(LONG, long(bits))), { reading });
}

class Operands {
  private readonly scene: Scene;
  private readonly bytes: Uint8Array;
  private readonly operation: Operation;
  /** As the line writes them, if it has this very instruction. */
  private readonly written: readonly string[];

  constructor(scene: Scene, bytes: Uint8Array, operation: Operation) {
    const [, mnemonic, operands = ''] = /^\S*\s+(\S+)\s+(\S+)/.exec(scene.source ?? '') ?? [];
    this.scene = scene;
    this.bytes = bytes;
    this.operation = operation;
    this.written = mnemonic?.toUpperCase() === operation.mnemonic ? operands.split(/,(?![^(]*\))/) : [];
  }

  /** `position` is that of the operand that names it, which may do so by a symbol. */
  general(number: number, position = -1): Term {
    const own = this.written[position] ?? '';
    return this.scene.register(`R${number}`, /^[A-Z]\w*$/i.test(own) ? { name: own } : {});
  }

  private addressOf(operand: Operand & { kind: 'address' }): { address: number; index?: Term; base?: Term } {
    const { bytes } = this;
    const numbers = [operand.index ? fieldIn(bytes, operand.index) : 0, fieldIn(bytes, { at: operand.at, digits: 1 })];
    const [index, base] = numbers.map((number) => (number ? this.general(number) : undefined));
    const sum =
      fieldIn(bytes, { at: operand.at + 1, digits: 3 }) + Number(index?.before ?? 0) + Number(base?.before ?? 0);
    return { address: sum & ADDRESS, index, base };
  }

  private sizeOf(operand: Operand & { kind: 'address' }): number {
    const { boundary, format, mnemonic } = this.operation;
    const { length } = operand.length || format !== FORMATS.SS ? operand : { length: { at: 2, digits: 2 } };
    if (length && !(mnemonic.startsWith('TR') && !operand.length)) return fieldIn(this.bytes, length) + 1;
    return { XDECO: 12, XHEXO: 8 }[mnemonic] ?? boundary;
  }

  private storage(operand: Operand & { kind: 'address' }, position: number): Term {
    const { scene, operation } = this;
    const { mnemonic, format } = operation;
    const { address, index, base } = this.addressOf(operand);
    if (format === FORMATS.RSshift) return scene.number(address & 63);
    const isNamed = /^[A-Z=*]/i.test(this.written[position] ?? '') && !/\(.*,.*\)/.test(this.written[position]);
    const how = isNamed ? (index ? 'indexed' : 'direct') : 'pointed';
    if (mnemonic === 'LA') return index || base ? scene.address(address, how) : scene.number(address);
    const way = [index, base].flatMap((register) => register?.name ?? []).join(' + ');
    const note = isNamed
      ? index && `with ${scene.shown(index)}`
      : this.written.length > 0 && way
        ? `by way of ${way}`
        : undefined;
    const [written] = /^[A-Z][\w+-]*(?=$|\(\d+\)$)/i.exec((!index && this.written[position]) || '') ?? [];
    const cell = scene.cell(address, this.sizeOf(operand), how, { note, ...(written && { name: written }) });
    if (this.written[position]?.startsWith('=V(')) return scene.address(cell.before, 'pointed');
    if (operation.floating) return asFloat(cell, cell.bits === 32);
    const isPacked =
      /^(ZAP|[ASMDC]P|SRP|CV[BD])$/.test(mnemonic) || (position === 0 ? /^PACK$/ : /^(UNPK|ED|EDMK)$/).test(mnemonic);
    // DP leaves two numbers in its first field.
    if (isPacked) return asPacked(mnemonic === 'DP' ? { ...cell, after: cell.before } : cell);
    const isBits = /^([NOX][IC]|TM|MVO)$/.test(mnemonic);
    return isBits
      ? { ...cell, reading: 'bits' }
      : operation.boundary === 1 && !/^(IC|STC)$/.test(mnemonic)
        ? asText(cell)
        : cell;
  }

  term(operand: Operand, position: number): Term {
    const { scene, operation } = this;
    const { mnemonic, floating, meaning } = operation;
    if (operand.kind === 'address') return this.storage(operand, position);
    const value = fieldIn(this.bytes, operand);
    if (operand.kind === 'mask') return { before: value, after: value };
    if (operand.kind === 'immediate') {
      const byte = scene.number(value, { bits: 8, reading: 'bits' });
      return /^(MVI|CLI)$/.test(mnemonic) ? asText(byte) : byte;
    }
    if (floating) return asFloat(scene.register(`F${value}`), meaning.includes('short') && !mnemonic.startsWith('ME'));
    const register = this.general(value, position);
    const lastByte = { name: `the last byte of ${register.name}`, bits: 8, reading: 'unsigned' } as const;
    return /^(IC|STC)$/.test(mnemonic) ? mapped(register, (word) => Number(word) & 0xff, lastByte) : register;
  }
}

/** LA also serves to count: what it adds to a register is then worth showing. */
function addressPhrase(
  operands: Operands,
  bytes: Uint8Array,
  source: string | undefined,
): { phrase: string; terms: Record<string, Term> } | undefined {
  const [index, base, displacement] = [bytes[1] & 15, bytes[2] >> 4, 256 * (bytes[2] & 15) + bytes[3]];
  if (!/\sLA\s+\w+,\d+\(/i.test(source ?? '') || index + base === 0) return undefined;
  const registers = [index, base].filter(Boolean).map((number) => operands.general(number));
  const sum = [...registers.map((_, i) => `PART${i}`), ...(displacement ? [displacement] : [])].join(' + ');
  const parts = registers.map((register, i) => [`PART${i}`, mapped(register, (word) => Number(word) & ADDRESS)]);
  return { phrase: `%1 ← ${sum}`, terms: Object.fromEntries(parts) };
}

export const narration: Narration<S360Machine> = {
  scriptOf(_, scene) {
    const { address, size, flow } = scene.instruction;
    const bytes = bytesOf(BigInt(scene.cell(address, size).before), size);
    const decoded = operationIn(bytes);
    if (!decoded) return {};
    // BZ is the same instruction as BE, but the line's name for it tells what is being tested.
    const named = OPERATIONS.get(/^\S*\s+(\w+)/.exec(scene.source ?? '')?.[1].toUpperCase() ?? '');
    const operation = named?.code === decoded.code ? named : decoded;
    const { mnemonic, format, phrase = '' } = operation;
    const [first, second] = [bytes[1] >> 4, bytes[1] & 15];
    if (mnemonic === 'SVC')
      return {
        phrase: `ask the operating system ${(!scene.step.trap && SERVICE_WORDS[bytes[1]]) || 'for a service'} (SVC ${bytes[1]})`,
      };
    if (scene.step.trap?.startsWith('program')) return { phrase: 'trap' };
    const operands = new Operands(scene, bytes, operation);
    if (/^BA[LS]R$/.test(mnemonic) && second === 0)
      return {
        phrase: '%1 ← the address of the next instruction',
        terms: { '%1': operands.general(first, 0) },
        reading: 'bits',
      };
    if (!phrase || phrase === 'jump') return flow === 'next' && phrase ? { phrase: 'do nothing' } : {};

    const isBranch = flow === 'branch';
    const own = format.operands.map((operand, i) =>
      isBranch && operand.kind === 'address' ? undefined : operands.term(operand, i),
    );
    const [EVEN, ODD] = [operands.general(first, 0), operands.general(first | 1)];
    const terms: Record<string, Term | undefined> = {
      ...Object.fromEntries(
        own.map((term, i) => [
          `%${i + 1}`,
          term && phrase.includes(`&%${i + 1}`) ? { ...term, name: term.name ?? 'a literal' } : term,
        ]),
      ),
      CC: scene.register('CC', { reading: 'unsigned' }),
      ...(operation.evenRegisters > 0 && { ODD, PAIR: scene.joined(`${EVEN.name}:${ODD.name}`, EVEN, ODD) }),
      ...(mnemonic.startsWith('BX') && { LIMIT: operands.general(second | 1) }),
      RANGE: { name: `R${first} to R${second}`, before: 0, after: 0 },
    };
    if (mnemonic === 'DP') {
      const [{ address: start }] = scene.accesses.filter(({ kind }) => kind === 'write');
      const parts = [scene.cell(start, first - second), scene.cell(start + BigInt(first - second), second + 1)];
      [terms.QUOTIENT, terms.REST] = parts.map(asPacked);
    }
    const isSelf = format === FORMATS.RR && first === second;
    const counting = mnemonic === 'LA' ? addressPhrase(operands, bytes, scene.source) : undefined;
    const idiom = isSelf && (mnemonic === 'LTR' ? 'compare %1 with 0' : /^(SL?|X)R$/.test(mnemonic) && '%1 ← 0');
    const reading: Reading = /^([ASC]LR?|S[LR]D?L)$/.test(mnemonic)
      ? 'unsigned'
      : /^(ICM|STCM|CLM|TRT|EDMK|EX)$/.test(mnemonic)
        ? 'bits'
        : 'signed';
    const tellsCode = /^(TM|TRT|CLM|CD?S|XREAD|XDECI|XHEXI)$/.test(mnemonic) ? '; CC ← the outcome' : '';
    return {
      phrase:
        (counting?.phrase ??
          (idiom || (flow === 'next' ? phrase.replace(/(; )?jump .*/, '') : phrase) || 'do nothing')) + tellsCode,
      terms: { ...terms, ...counting?.terms },
      reading,
      quiet: /^(LM|STM|XREAD|DP|[ASM]X[DR]R?)$/.test(mnemonic) || undefined,
    };
  },
  pattern: (value, bits) =>
    `X'${value
      .toString(16)
      .toUpperCase()
      .padStart(bits / 4, '0')}'`,
  quiet: /^CC$/,
  bigEndian: true,
};
