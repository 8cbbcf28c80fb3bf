// Finds out what one instruction does, for `step`: its accesses as they happen, and the registers by comparison.
import type { MemoryAccess, Step } from '../../../core/machine.ts';
import { joinOcta } from '../cpu/octa.ts';
import { type AccessListener, globalSlot } from '../cpu/registers.ts';
import { rBB, rG, rH, rJ, rL, rO, rR, rS, rWW, rXX, rYY, rZZ } from '../cpu/specials.ts';
import type { State } from '../cpu/state.ts';
import { SET_RESULT } from '../cpu/trips.ts';
import { OPCODES, SPECIAL_REGISTERS } from '../instructions.ts';
import { registerName, SPECIAL } from './register-names.ts';

const ORI = 0xc1;

/** The instruction that does what `tetra` does under this ropcode, as far as its effects on registers go. */
export function effective(tetra: number, ropcode: number): number {
  return ropcode === SET_RESULT ? (ORI << 24) | (tetra & 0xff0000) : tetra;
}

/** The registers that an instruction writes whatever their values, numbered as in register-names.ts. */
export function destinations(tetra: number): number[] {
  const { mnemonic, shape, x } = OPCODES[tetra >>> 24];
  const field = (tetra >> 16) & 0xff;
  const ids = x === 'writes' || x === 'updates' ? [field] : [];
  if (mnemonic === 'MULU') ids.push(SPECIAL + rH);
  else if (mnemonic === 'DIV' || mnemonic === 'DIVU') ids.push(SPECIAL + rR);
  else if (shape === 'pushj' || shape === 'pushgo') ids.push(SPECIAL + rJ);
  else if (shape === 'put') ids.push(SPECIAL + field);
  else if (mnemonic === 'TRAP') {
    if (tetra & 0xff00) ids.push(255);
    ids.push(...[rBB, rWW, rXX, rYY, rZZ].map((k) => SPECIAL + k));
  }
  return ids;
}

/** Whether the instruction can change what the names of general registers stand for. */
export function renames(tetra: number): boolean {
  const { shape } = OPCODES[tetra >>> 24];
  const field = (tetra >> 16) & 0xff;
  if (shape === 'put') return field === rL || field === rG;
  return shape === 'pushj' || shape === 'pushgo' || shape === 'pop' || shape === 'save' || shape === 'unsave';
}

export class Recorder {
  private readonly state: State;
  private accesses: MemoryAccess[] = [];
  private readonly globals = new Int32Array(512);
  private readonly locals = new Int32Array(512);
  private L = 0;
  private G = 0;
  /** rO less rS, in slots. */
  private depth = 0;

  constructor(state: State) {
    this.state = state;
  }

  begin(): void {
    const { registers, memory } = this.state;
    this.accesses = [];
    this.globals.set(memory.words.subarray(globalSlot(0), globalSlot(256)));
    this.locals.set(memory.words.subarray(registers.base, registers.base + 2 * registers.L));
    this.L = registers.L;
    this.G = registers.G;
    this.depth = registers.base - registers.oldest;
    registers.listener = this.listener;
  }

  /** `tetra` is the instruction that ran; nothing if it was refused. */
  end(tetra: number | undefined): Pick<Step, 'accesses' | 'registers'> {
    const { state } = this;
    const { registers, memory } = state;
    registers.listener = undefined;
    if (tetra === undefined) return { accesses: [], registers: [] };

    const ids = new Set(destinations(tetra));
    if (renames(tetra)) {
      for (let k = 0; k < 256; k++) {
        const slot = registers.slot(k);
        if (memory.words[slot] !== this.half(k, 0) || memory.words[slot + 1] !== this.half(k, 1)) ids.add(k);
      }
      if (registers.rO !== this.before(SPECIAL + rO)) ids.add(SPECIAL + rO);
    }
    if (this.changed(255)) ids.add(255);
    for (let k = 0; k < SPECIAL_REGISTERS.length; k++) if (this.changed(k)) ids.add(SPECIAL + k);
    if (registers.L !== this.L) ids.add(SPECIAL + rL);
    if (registers.G !== this.G) ids.add(SPECIAL + rG);
    return {
      accesses: this.accesses,
      registers: Array.from(ids, (id) => ({ name: registerName(id), before: this.before(id) })),
    };
  }

  private readonly listener: AccessListener = (kind, address, size, by) => {
    const before: bigint[] = [];
    if (kind === 'write') {
      for (let cell = address & ~7n; cell < address + BigInt(size); cell += 8n)
        before.push(this.state.memory.read(cell, 8));
    }
    this.accesses.push({ kind, address, size, ...(by && { by }), ...(kind === 'write' && { before }) });
  };

  private changed(k: number): boolean {
    const { registers } = this.state;
    return registers.low(k) !== this.globals[2 * k] || registers.high(k) !== this.globals[2 * k + 1];
  }

  /** The low (0) or high (1) half of $k as it was. */
  private half(k: number, which: number): number {
    return k >= this.G ? this.globals[2 * k + which] : k < this.L ? this.locals[2 * k + which] : 0;
  }

  private before(id: number): bigint {
    if (id < SPECIAL) return joinOcta(this.half(id, 1), this.half(id, 0));
    const k = id - SPECIAL;
    if (k === rL || k === rG) return BigInt(k === rL ? this.L : this.G);
    if (k === rO) return BigInt.asUintN(64, this.before(SPECIAL + rS) + BigInt(4 * this.depth));
    return joinOcta(this.globals[2 * k + 1], this.globals[2 * k]);
  }
}
