// The prompt's commands that show and set registers and memory. The place, the format and the value last used stay
// in force for the next command.
import { rA, rG, rI, rL, rN, STATUS_LIMIT } from '../../machines/mmix/cpu/specials.ts';
import { SPECIAL_REGISTERS } from '../../machines/mmix/instructions.ts';
import { byteList, decimal, floating, hex, leadingConstant } from './numbers.ts';
import type { Simulator } from './simulator.ts';

/** What is left of a command. */
export class Cursor {
  rest: string;

  constructor(text: string) {
    this.rest = text;
  }

  /** Takes what `pattern`, which starts with `^`, matches. */
  take(pattern: RegExp): RegExpExecArray | undefined {
    const match = pattern.exec(this.rest) ?? undefined;
    this.rest = this.rest.slice(match?.[0].length ?? 0);
    return match;
  }

  /** Takes the digits of a number, which is 0 if there are none. */
  number(radix: 10 | 16): bigint {
    const digits = this.take(radix === 10 ? /^\d*/ : /^[\da-f]*/i)?.[0];
    return BigInt.asUintN(64, BigInt(`${radix === 10 ? '' : '0x'}0${digits}`));
  }
}

const FORMATS: Readonly<Record<string, (octa: bigint) => string>> = {
  '!': decimal,
  '#': hex,
  '.': floating,
  '"': byteList,
};
const NEGATIVE = 1n << 63n;

/** A register or an octa. */
interface Place {
  readonly name: string;
  read(): bigint;
  write(value: bigint): void;
}

export class Inspector {
  /** Added to every address that the user gives. */
  segment = 0n;
  private readonly machine: Simulator;
  /** `l`, `g`, `$` or `M`, and the number or address. */
  private space = 'l';
  private index = 0n;
  private format = '!';
  private assigned: bigint | undefined;

  constructor(machine: Simulator) {
    this.machine = machine;
  }

  address(command: Cursor): bigint {
    return BigInt.asUintN(64, this.segment + command.number(16));
  }

  /** Takes in a command of ours, and tells how many places it is about. Nothing if it is not ours. */
  parse(command: Cursor): bigint | undefined {
    let count = 1n;
    if (command.take(/^\+/)) {
      if (/^\d/.test(command.rest)) count = command.number(10);
      if (count > 0n) this.advance();
    } else if (this.parsePlace(command) || /^[!#."=]/.test(command.rest)) this.assigned = undefined;
    else return undefined;
    const format = command.take(/^[!#."]/)?.[0];
    if (format) this.format = format;
    else if (command.take(/^=/)) this.assigned = this.parseValue(command);
    return count;
  }

  /** Carries out the command just parsed, a row at a time. */
  *rows(count: bigint): Generator<string> {
    for (let done = 0n; done < count; done++) {
      if (done > 0n) this.advance();
      const place = this.place();
      if (this.assigned !== undefined) place.write(this.assigned);
      yield `${place.name}=${FORMATS[this.format](place.read())}\n`;
    }
  }

  private advance(): void {
    this.index = BigInt.asUintN(64, this.index + (this.space === 'M' ? 8n : 1n));
  }

  private parsePlace(command: Cursor): boolean {
    const name = /^r([A-Z])\1?/.exec(command.rest)?.[0];
    const special = SPECIAL_REGISTERS.findIndex((register) => register.name === name);
    const space = command.take(special < 0 ? /^[lg$M]/ : /^r(.)\1?/)?.[0];
    if (space === undefined) return false;
    if (special >= 0) [this.space, this.index] = ['g', BigInt(special)];
    else [this.space, this.index] = [space, space === 'M' ? this.address(command) & ~7n : command.number(10)];
    return true;
  }

  /** The form of the value also becomes the format. */
  private parseValue(command: Cursor): bigint {
    if (/^["']/.test(command.rest)) return this.parseBytes(command, 0n);
    const constant = leadingConstant(command.rest);
    command.rest = command.rest.slice(constant?.length ?? 0);
    const hexadecimal = !constant && command.take(/^#/);
    const value = hexadecimal ? command.number(16) : (constant?.value ?? 0n);
    this.format = hexadecimal ? '#' : constant?.isFloat ? '.' : '!';
    return command.rest[0] === ',' ? this.parseBytes(command, value & 0xffn) : value;
  }

  /** A list like the operands of BYTE, of which the last eight bytes count. */
  private parseBytes(command: Cursor, first: bigint): bigint {
    this.format = '"';
    let value = first;
    const append = (byte: bigint): void => {
      value = BigInt.asUintN(64, (value << 8n) | (byte & 0xffn));
    };
    for (let more = true; more; more = command.rest[0] === ',') {
      if (command.take(/^,\n/)) break;
      command.take(/^,/);
      const quoted = command.take(/^(?:'(.)'|"([^"\n]*)["\n]?)/);
      if (quoted) for (const character of quoted[1] ?? quoted[2]) append(BigInt(character.charCodeAt(0)));
      else if (command.take(/^#/)) append(command.number(16));
      else if (/^\d/.test(command.rest)) append(command.number(10));
    }
    return value;
  }

  private place(): Place {
    const { machine, index } = this;
    const { memory, registers } = machine.state;
    const k = Number(index & 0xffn);
    const slot = (name: string, at: number): Place => ({
      name,
      read: () => registers.read(at),
      write: (value) => registers.write(at, value),
    });
    const blank = (name: string): Place => ({ name, read: () => 0n, write: () => {} });
    if (this.space === 'g')
      return { name: `g[${k}]`, read: () => machine.global(k), write: (value) => this.setGlobal(k, value) };
    if (this.space === 'l') {
      const ringIndex = machine.ringIndex(8n * index);
      return slot(`l[${ringIndex}]`, registers.ringSlot(ringIndex));
    }
    if (this.space === 'M') {
      const name = `M8[${hex(index)}]`;
      if (index >= NEGATIVE) return blank(name);
      return { name, read: () => memory.read(index, 8), write: (value) => machine.writeCell(index, value) };
    }
    if (registers.isMarginal(k)) return blank(`$${k}`);
    const home = k >= registers.G ? `g[${k}]` : `l[${machine.ringIndex(registers.rO + BigInt(8 * k))}]`;
    return slot(`$${k}=${home}`, registers.slot(k));
  }

  /** A value that the register cannot take is ignored, which the reply shows. */
  private setGlobal(k: number, value: bigint): void {
    const { state } = this.machine;
    const fixed = k >= rN && k <= rG && k !== rI;
    if (k === rL) state.registers.L = Math.min(state.registers.L, Number(value));
    else if (!fixed && (k !== rA || value < STATUS_LIMIT)) state.setGlobal(k, value);
  }
}
