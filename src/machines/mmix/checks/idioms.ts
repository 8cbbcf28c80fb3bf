// Habits of MMIX programmers that look like mistakes: counting on memory that starts clear, and on loads and stores
// that drop the low bits of an address.
import { OPCODES, type Opcode } from '../instructions.ts';
import type { MmixMachine } from '../machine.ts';

export interface Fields {
  readonly opcode: Opcode;
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

export function fieldsAt(machine: MmixMachine, address: bigint): Fields {
  const tetra = Number(machine.readCell(address, 4));
  return { opcode: OPCODES[tetra >>> 24], x: (tetra >> 16) & 0xff, y: (tetra >> 8) & 0xff, z: tetra & 0xff };
}

const LOOK_AHEAD = 12;

/** Whether the load at `address` asks if a flag is still zero, or fetches an indexed counter to store it back. */
export function expectsZero(machine: MmixMachine, address: bigint): boolean {
  const load = fieldsAt(machine, address);
  for (let i = 1; i <= LOOK_AHEAD; i++) {
    const { opcode, x, y, z } = fieldsAt(machine, address + BigInt(4 * i));
    if (/^P?BN?Z$/.test(opcode.mnemonic) && x === load.x) return true;
    const isStore = opcode.shape === 'memory' && opcode.x === 'reads';
    if (isStore && opcode.readsZ && load.opcode.readsZ && y === load.y && z === load.z) return true;
    const changesValue = opcode.x !== 'reads' && x === load.x;
    if (changesValue && !load.opcode.readsZ) return false;
  }
  return false;
}

/** A shift by this much takes a field out of a word, where a smaller one may halve an index that was never scaled. */
const FIELD_SHIFT = 8;
const LOW_BITS = 7;

/**
 * The registers whose low bits the program knows about: it has tested or masked them, set them as a tag, or left them
 * there in shifting a field out of a word.
 */
export class KnownLowBits {
  private readonly globals = new Set<number>();
  private locals = new Set<number>();
  private readonly callers: Set<number>[] = [];
  private readonly machine: MmixMachine;

  constructor(machine: MmixMachine) {
    this.machine = machine;
  }

  private holderOf(register: number): Set<number> {
    return register >= this.machine.readRegister('rG') ? this.globals : this.locals;
  }

  private has(register: number): boolean {
    return (this.locals.has(register) || this.globals.has(register)) && this.holderOf(register).has(register);
  }

  /** Whether they include an operand of the instruction. */
  covers({ opcode, y, z }: Fields): boolean {
    return (opcode.readsY && this.has(y)) || (opcode.readsZ && this.has(z));
  }

  /** Takes note of an instruction that has run. */
  follow(fields: Fields): void {
    const { opcode, x, y, z } = fields;
    const { mnemonic, shape, immediate } = opcode;
    if (shape === 'pushj' || shape === 'pushgo') {
      this.callers.push(new Set([...this.locals].filter((register) => register < x)));
      this.locals = new Set([...this.locals].filter((register) => register > x).map((register) => register - x - 1));
    } else if (shape === 'pop') this.locals = this.callers.pop() ?? new Set();
    else if (/^P?B(OD|EV)$/.test(mnemonic)) this.holderOf(x).add(x);
    else if (opcode.x === 'writes') {
      const known =
        (immediate && (/^SRU?$/.test(mnemonic) ? z >= FIELD_SHIFT : mnemonic === 'OR' && z > 0 && z <= LOW_BITS)) ||
        (/^(ADDU?|SUBU?|OR)$/.test(mnemonic) && this.covers(fields));
      if ((mnemonic === 'AND' && immediate && z <= LOW_BITS) || /^ZS(OD|EV)$/.test(mnemonic)) this.holderOf(y).add(y);
      if (known) this.holderOf(x).add(x);
      else if (this.has(x)) this.holderOf(x).delete(x);
    }
  }
}
