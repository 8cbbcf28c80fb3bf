// The operands of an x86 instruction as the narrator's terms: parts of registers, cells, and the locals of a frame.
import { mapped, type Scene, type Term } from '../../../core/narration.ts';
import type { Decoded, MemoryOperand, Operand } from '../decoder.ts';
import type { Ia32Machine } from '../machine.ts';
import { GENERAL_REGISTERS, SEGMENT_REGISTERS } from '../register-names.ts';

export const [AX, CX, DX, SP, BP, SI, DI] = [0, 1, 2, 4, 5, 6, 7];

const REGISTER = /\b(e?[abcd]x|[abcd][lh]|e?[sd]i|e?[sb]p)\b/i;

export class Operands {
  private readonly machine: Ia32Machine;
  private readonly scene: Scene;
  private readonly decoded: Decoded;
  /** As the line writes them, in Intel's order; none if it does not have this very instruction. */
  private readonly written: readonly string[];

  constructor(machine: Ia32Machine, scene: Scene, decoded: Decoded) {
    const statement = (scene.source ?? '').replace(/[;#].*/, '').replace(/^\s*[\w.$@?]+:/, '');
    const [, mnemonic = '', list = ''] = /^\s*(\w+)\s+(.*)/.exec(statement) ?? [];
    const parts = list.split(/,(?![^(]*\))/).map((part) => part.replace(/\b(byte|[dqt]?word|ptr)\b/gi, '').trim());
    const isOwn =
      mnemonic.toLowerCase().startsWith(decoded.form.mnemonic.slice(0, 3)) && parts.length === decoded.operands.length;
    this.machine = machine;
    this.scene = scene;
    this.decoded = decoded;
    this.written = !isOwn ? [] : /%[a-z]/.test(list) && machine.program.syntax === 'gas' ? parts.reverse() : parts;
  }

  /** At size 1, the numbers 4 to 7 are AH to BH. */
  general(number: number, size: number): Term {
    const isHigh = size === 1 && number >= 4;
    const whole = this.scene.register(GENERAL_REGISTERS[4][isHigh ? number - 4 : number].toUpperCase());
    const name = GENERAL_REGISTERS[size as 1 | 2 | 4][number].toUpperCase();
    const part = mapped(whole, (value) => (Number(value) >>> (isHigh ? 8 : 0)) % 256 ** size, {
      name,
      bits: 8 * size,
      reading: undefined,
    });
    return number === SP && size > 1 ? { ...part, reading: 'address' } : part;
  }

  /** The narrowest part of each of the four data registers that holds all of its change. */
  changedParts(): Record<string, Term> {
    const narrowest = (number: number): Term => {
      const { before, after } = this.general(number, 4);
      const changed = (Number(before) ^ Number(after)) >>> 0;
      return this.general(number, changed > 0xffff || changed === 0 ? 4 : changed > 0xff ? 2 : 1);
    };
    return Object.fromEntries([0, 1, 2, 3].map((number) => [`part ${number}`, narrowest(number)]));
  }

  /** What a cell at an offset from EBP is to the subroutine, if EBP points to its frame. */
  private roleInFrame({ base, index, displacement }: MemoryOperand, address: bigint): string | undefined {
    const size = this.decoded.addressSize;
    const [{ returnAddress }] = this.machine.callStack(2);
    if (base !== BP || index >= 0 || size !== 4) return undefined;
    const link = this.scene.cell(address - BigInt(displacement - size), size).before;
    if (returnAddress !== undefined && BigInt(link) !== returnAddress) return undefined;
    if (displacement < 0) return 'a local';
    return returnAddress !== undefined && displacement >= 8 ? `argument ${(displacement >> 2) - 1}` : undefined;
  }

  private memory(operand: MemoryOperand, position: number): Term | undefined {
    const { scene, decoded } = this;
    const { base, index, displacement, size } = operand;
    const access = scene.accesses.at(decoded.form.operation === 'pop' ? -1 : 0);
    if (!access || size === 0) return undefined;
    const registers = [base, index]
      .filter((number) => number >= 0)
      .map((number) => this.general(number, decoded.addressSize));
    if (registers.length === 0) return scene.cell(access.address, size);
    const cell = scene.cell(access.address, size, 'indexed');
    if ((base === SP || base === BP) && cell.name?.startsWith('[0x')) {
      const offset = displacement === 0 ? '' : `${displacement < 0 ? '' : '+'}${displacement}`;
      const name = this.written[position] ?? `[${registers.map((each) => each.name).join('+')}${offset}]`;
      const role = this.roleInFrame(operand, access.address);
      return { ...cell, name, note: role && `${name} is ${role}` };
    }
    const counts = decoded.layout.displacement > 1 || index >= 0;
    const counter = registers[registers.length - 1];
    return { ...cell, note: counts ? `with ${scene.shown(counter)}` : `by way of ${counter.name}` };
  }

  term(operand: Operand, position: number): Term | undefined {
    const { scene } = this;
    switch (operand.kind) {
      case 'register': {
        const own = this.written[position] ?? '';
        const register = this.general(operand.number, operand.size);
        return /^[a-z_]\w*$/i.test(own) && !REGISTER.test(own) ? { ...register, name: own } : register;
      }
      case 'segment':
        return scene.register(SEGMENT_REGISTERS[operand.number].toUpperCase(), { bits: 16, reading: 'bits' });
      case 'special':
        return operand.bank === 'cr'
          ? scene.register(`CR${operand.number}`, { reading: 'bits' })
          : {
              name: `${operand.bank.toUpperCase()}${operand.number}`,
              before: 0,
              after: 0,
              reading: () => 'its contents',
            };
      case 'unit':
        return scene.register(`${operand.bank}${operand.number}`.toUpperCase());
      case 'immediate':
        return this.constant(operand.value, operand.size, position);
      case 'memory':
        return this.memory(operand, position);
      default:
        return undefined;
    }
  }

  /** In real mode a label stands for its offset, so only the line tells that a constant is an address. */
  private constant(value: number, size: number, position: number): Term {
    const own = this.scene.number(value, { bits: 8 * size });
    const [, offset, name] = /^(offset\s+|\$)?([a-z_.][\w.]*)$/i.exec(this.written[position] ?? '') ?? [];
    if (own.name || !name) return own;
    const isLabel = this.machine.program.symbols.some(
      (symbol) => symbol.kind === 'label' && symbol.name.toLowerCase() === name.toLowerCase(),
    );
    return isLabel && (offset || this.machine.program.syntax !== 'masm')
      ? { ...own, name: `the address of ${name}`, reading: 'address' }
      : { ...own, name };
  }

  /** What LEA works out, as a formula with its terms. */
  sum({ base, index, scale, displacement }: MemoryOperand): { formula: string; terms: Record<string, Term> } {
    const [BASE, INDEX] = [base, index].map((number) => this.general(Math.max(number, 0), this.decoded.addressSize));
    const parts = [...(base >= 0 ? ['BASE'] : []), ...(index >= 0 ? [scale > 1 ? `INDEX × ${scale}` : 'INDEX'] : [])];
    const OFFSET = this.scene.number(parts.length > 0 ? Math.abs(displacement) : displacement);
    const rest = parts.length === 0 ? 'OFFSET' : displacement === 0 ? '' : ` ${displacement < 0 ? '−' : '+'} OFFSET`;
    return { formula: parts.join(' + ') + rest, terms: { BASE, INDEX, OFFSET } };
  }
}
