// What an instruction has just done, in the notation of MMIXware's traces: `$2=l[2] = 5 + 8 = 13`.
import * as special from '../../machines/mmix/cpu/specials.ts';
import { relativeDistance, SPECIAL_REGISTERS, TRAP_CALLS } from '../../machines/mmix/instructions.ts';
import { hexDigits } from '../mmixal/byte-strings.ts';
import { decimal, floating, hex } from './numbers.ts';
import type { Before } from './operands.ts';
import type { Simulator } from './simulator.ts';

/** The sign between two operands. A mnemonic that ends in U has that of the same without it. */
const OPERATORS: Readonly<Record<string, string>> = {
  ...{ ADD: '+', SUB: '-', NEG: '-', MUL: '*', DIV: '/', CMP: 'cmp', SL: '<<', SR: '>>', INC: '+' },
  ...{ '2ADD': '<<1+', '4ADD': '<<2+', '8ADD': '<<3+', '16ADD': '<<4+' },
  ...{ OR: '|', ORN: '|~', NOR: '~|', XOR: '^', AND: '&', ANDN: '\\', NAND: '~&', NXOR: '~^' },
  ...{ FADD: '+', FSUB: '-', FMUL: '*', FDIV: '/', FREM: 'rem' },
};

/** In opcode order. */
const CONDITIONS = ['<0', '==0', '>0', ' odd', '>=0', '!=0', '<=0', ' even'];
/** By the rounding mode in rA. */
const BRACKETS = ['()', '[]', '^^', '__'];
const SIZES: Readonly<Record<string, number>> = { B: 1, W: 2, T: 4, H: 4, S: 4 };
const HANDLES = ['StdIn', 'StdOut', 'StdErr'];
const FIRST_BITWISE = 0xc0;
const FIRST_PROBABLE_BRANCH = 0x50;

class Effect {
  private readonly machine: Simulator;
  private readonly before: Before;
  private readonly mnemonic: string;
  private readonly register: number;
  /** The new $X. */
  private readonly result: bigint;

  constructor(machine: Simulator, before: Before) {
    this.machine = machine;
    this.before = before;
    this.mnemonic = before.opcode.mnemonic;
    this.register = (before.tetra >> 16) & 0xff;
    const moved = this.register === 255 && machine.started && machine.interpreter.tripped;
    this.result = moved ? machine.global(special.rB) : machine.general(this.register);
  }

  text(): string {
    const { opcode, y, z, tetra } = this.before;
    const { mnemonic, result } = this;
    switch (opcode.shape) {
      case 'integer':
      case 'negate':
        return this.assigns(this.integer());
      case 'float':
        return this.assigns(this.float());
      case 'round':
      case 'convert':
        return this.assigns(this.conversion());
      case 'wyde': {
        const operator = OPERATORS[mnemonic.replace(/M?[HL]$/, '')];
        return this.assigns(operator ? `${hex(y)} ${operator} ${hex(z)} = ${hex(result)}` : hex(z));
      }
      case 'memory':
      case 'hint':
        return this.atAddress();
      case 'branch':
        return mnemonic === 'GETA' ? this.assigns(hex(result)) : this.branch();
      case 'jump':
        return `-> ${this.target()}`;
      case 'pushj':
      case 'pushgo':
        return this.push();
      case 'pop':
        return this.pop();
      case 'get':
        return this.assigns(`${SPECIAL_REGISTERS[tetra & 0xff].name} = ${hex(result)}`);
      case 'put':
        if (this.register !== special.rL) return `${SPECIAL_REGISTERS[this.register].name} = ${decimal(z)} = ${hex(z)}`;
        return `rL = min(rL,${z >> 32n ? hex(z) : z}) = ${this.machine.global(special.rL)}`;
      case 'save':
        return this.assigns(hex(result));
      case 'unsave':
        return `${hex(z & ~7n)}: rG=${this.machine.global(special.rG)}, ..., rL=${this.machine.global(special.rL)}`;
      case 'code':
        return mnemonic === 'RESUME' ? `{${this.hexOf(special.rX)}} -> ${this.hexOf(special.rW)}` : '';
      case 'free':
        if (mnemonic !== 'TRIP') return mnemonic === 'TRAP' ? this.trap() : '';
        return `${this.specials(special.rW, special.rX, special.rY, special.rZ, special.rB)}, g[255]=${this.hexOf(255)}`;
    }
  }

  private hexOf(k: number): string {
    return hex(this.machine.global(k));
  }

  private specials(...numbers: number[]): string {
    return numbers.map((k) => `${SPECIAL_REGISTERS[k].name}=${this.hexOf(k)}`).join(', ');
  }

  private assigns(value: string): string {
    const { machine, register } = this;
    const { G, rO } = machine.state.registers;
    const home = register >= G ? `g[${register}]` : `l[${machine.ringIndex(rO + BigInt(8 * register))}]`;
    return `$${register}=${home} = ${value}`;
  }

  /** `text` between the marks of a rounding mode: that of a Y field, or else the current one. */
  private rounded(text: string, field = 0n): string {
    const mode = field > 0n ? field : this.machine.global(special.rA) >> BigInt(special.ROUNDING_SHIFT);
    const [left, right] = BRACKETS[Number(mode & 3n)];
    return left + text + right;
  }

  /** `$Y` joined to `$Z`, or to a constant Z unless that is 0. */
  private joined(sign: string): string {
    const { opcode, y, z } = this.before;
    return hex(y) + (!opcode.immediate ? sign + hex(z) : z === 0n ? '' : sign + decimal(z));
  }

  private target(): string {
    return hex(this.before.address + BigInt(4 * relativeDistance(this.before.tetra)));
  }

  private integer(): string {
    const { opcode, x, y, z } = this.before;
    const { mnemonic, result } = this;
    const { code, name, immediate, shape } = opcode;
    if ((name === 'ADDUI' || name === 'ORI') && BigInt.asUintN(32, z) === 0n) return `${decimal(y)} = ${hex(result)}`;
    if (/^[CZ]S/.test(mnemonic)) {
      const otherwise = mnemonic[0] === 'C' ? decimal(x) : 0;
      return `${decimal(y)}${CONDITIONS[(code >> 1) & 7]}? ${decimal(z)}: ${otherwise} = ${decimal(result)}`;
    }
    if (mnemonic === 'SADD') return `nu(${this.joined('\\')}) = ${result}`;

    const number = mnemonic.endsWith('U') || code >= FIRST_BITWISE ? hex : decimal;
    const right = immediate ? decimal(z) : /^S[LR]/.test(mnemonic) ? hex(z) : number(z);
    const outcome = mnemonic === 'CMPU' ? decimal(result) : number(result);
    if (mnemonic === 'MUX') return `${this.hexOf(special.rM)}? ${hex(y)}: ${right} = ${outcome}`;
    const left =
      mnemonic === 'DIVU' ? this.hexOf(special.rD) + hexDigits(y) : shape === 'negate' ? decimal(y) : number(y);
    const text = `${left} ${OPERATORS[mnemonic.replace(/U$/, '')] ?? mnemonic.toLowerCase()} ${right} = ${outcome}`;
    if (mnemonic === 'MULU') return `${text}, ${this.specials(special.rH)}`;
    return mnemonic.startsWith('DIV') ? `${text}, rR=${number(this.machine.global(special.rR))}` : text;
  }

  private float(): string {
    const { mnemonic, result } = this;
    const [y, z] = [floating(this.before.y), floating(this.before.z)];
    if (mnemonic in OPERATORS) return `${y} ${this.rounded(OPERATORS[mnemonic])} ${z} = ${floating(result)}`;
    const epsilon = mnemonic.endsWith('E') ? ` (${floating(this.machine.global(special.rE))})` : '';
    // The second closing parenthesis is MMIXware's.
    if (mnemonic.startsWith('FCMP')) return `${y} cmp ${z}${epsilon && `${epsilon})`} = ${decimal(result)}`;
    return `[${y}(${mnemonic.startsWith('FUN') ? '||' : '=='})${z}${epsilon}] = ${decimal(result)}`;
  }

  private conversion(): string {
    const { opcode, y, z } = this.before;
    const { mnemonic, result } = this;
    const integer = mnemonic.endsWith('U') && !opcode.immediate ? hex : decimal;
    const name = this.rounded(mnemonic.replace(/U$|^F(?=SQRT|INT)/, '').toLowerCase(), y);
    const operand = opcode.shape === 'convert' ? integer(z) : floating(z);
    return `${name} ${operand} = ${mnemonic.startsWith('FIX') ? integer(result) : floating(result)}`;
  }

  private atAddress(): string {
    const { opcode, x, y, z } = this.before;
    const { mnemonic, result, machine } = this;
    const sum = this.joined('+');
    if (mnemonic === 'GO') return this.assigns(`${hex(result)}, -> ${sum}`);
    if (opcode.mems === 0) return `[${sum} .. ${hex(y + z + BigInt(this.register))}]`;

    const size = SIZES[mnemonic[2]] ?? 8;
    const octa = BigInt.asUintN(64, y + z) & ~7n;
    const whole = `M8[${hex(octa)}]=${hex(machine.state.memory.read(octa, 8))}`;
    if (mnemonic === 'CSWAP') {
      const outcome = result === 0n ? this.specials(special.rP) : whole;
      return this.assigns(`[M8[${sum}]==${decimal(this.before.rP)}] = ${result}, ${outcome}`);
    }
    const cell = `M${size}[${sum}]`;
    const number = mnemonic.includes('U') ? hex : decimal;
    if (mnemonic === 'LDSF') return this.assigns(`(${cell}) = ${floating(result)}`);
    if (mnemonic === 'LDHT') return this.assigns(`${cell}<<32 = ${hex(result)}`);
    if (mnemonic.startsWith('LD')) return this.assigns(`${cell} = ${number(result)}`);
    if (mnemonic === 'STSF') return `${this.rounded(cell)} = ${floating(x)}, ${whole}`;
    if (mnemonic === 'STHT') return `${cell} = ${hex(x)}>>32, ${whole}`;
    return `${cell} = ${mnemonic === 'STCO' ? this.register : number(x)}${size < 8 ? `, ${whole}` : ''}`;
  }

  private branch(): string {
    const { opcode, x, badGuesses } = this.before;
    const badGuess = this.machine.state.badGuesses > badGuesses;
    const taken = badGuess === opcode.code < FIRST_PROBABLE_BRANCH;
    const answer = taken ? `Yes, -> ${this.target()}` : 'No';
    return `${decimal(x)}${CONDITIONS[(opcode.code >> 1) & 7]}?  ${answer}${badGuess ? ' (bad guess)' : ''}`;
  }

  private push(): string {
    const { L, rO } = this.machine.state.registers;
    const hole = `l[${this.machine.ringIndex(rO - 8n)}]=${BigInt.asUintN(64, rO - this.before.rO) / 8n - 1n}`;
    const target = this.mnemonic === 'PUSHJ' ? this.target() : this.joined('+');
    return `${hole}, rO=${hex(rO)}, rL=${L}, ${this.specials(special.rJ)}, -> ${target}`;
  }

  private pop(): string {
    const { machine, before } = this;
    const { L, rO } = machine.state.registers;
    const hole = Number(BigInt.asUintN(64, before.rO - rO) / 8n) - 1;
    const filled = L > hole ? `l[${machine.ringIndex(before.rO - 8n)}]=${hex(machine.general(hole))}, ` : '';
    const offset = 4 * (before.tetra & 0xffff);
    return `${filled}rL=${L}, rO=${hex(rO)}, -> ${this.hexOf(special.rJ)}${offset === 0 ? '' : `+${offset}`}`;
  }

  private trap(): string {
    const { tetra, trapArguments } = this.before;
    const [argument, first, second] = trapArguments;
    const service = TRAP_CALLS[(tetra >> 8) & 0xff];
    if (service === 'Halt') return `Halt(${tetra & 0xff})`;
    const list: (string | number)[] = [HANDLES[tetra & 0xff] ?? tetra & 0xff];
    if (service === 'Fseek') list.push(decimal(argument));
    else if (service === 'Fputs' || service === 'Fputws') list.push(hex(argument));
    else if (service !== 'Fclose' && service !== 'Ftell') {
      list.push(`M8[${hex(argument)}]=${hex(first)}`, `M8[${hex(argument + 8n)}]=${decimal(second)}`);
    }
    return `$255 = ${service}(${list.join(',')}) = ${decimal(this.machine.general(255))}`;
  }
}

export function effectOf(machine: Simulator, before: Before): string {
  return new Effect(machine, before).text();
}
