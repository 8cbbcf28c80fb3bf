// What must be noted before an instruction runs, if its effect is to be told afterwards.
import { rP, rY, rZ } from '../../machines/mmix/cpu/specials.ts';
import { OPCODES, type Opcode } from '../../machines/mmix/instructions.ts';
import { HIDDEN_UNSAVE, type Simulator } from './simulator.ts';

/** The ropcodes of RESUME. */
export const AS_IT_IS = 0;
export const WITH_OPERANDS = 1;
export const SET_RESULT = 2;

const ORI = 0xc1;

export interface Before {
  readonly address: bigint;
  readonly tetra: number;
  /** That of ORI for an instruction that RESUME replaces by its result. */
  readonly opcode: Opcode;
  /** Negative for an instruction that comes from memory. */
  readonly ropcode: number;
  /** The contents of $X. */
  readonly x: bigint;
  /** The operands, be they registers or constants. */
  readonly y: bigint;
  readonly z: bigint;
  readonly rL: number;
  readonly rO: bigint;
  readonly rP: bigint;
  readonly badGuesses: number;
  /** For a TRAP: $255, and the two octas at that address. */
  readonly trapArguments: readonly bigint[];
}

function operandsOf(machine: Simulator, tetra: number, ropcode: number): readonly [y: bigint, z: bigint] {
  const { shape, readsY, readsZ, code } = OPCODES[tetra >>> 24];
  const [x, y, z] = [(tetra >> 16) & 0xff, (tetra >> 8) & 0xff, tetra & 0xff];
  if (ropcode === SET_RESULT) return [machine.global(rZ), 0n];
  if (ropcode === WITH_OPERANDS) return [machine.global(rY), machine.global(rZ)];
  if (shape === 'wyde') return [machine.general(x), BigInt(tetra & 0xffff) << BigInt(48 - 16 * (code & 3))];
  return [readsY ? machine.general(y) : BigInt(y), readsZ ? machine.general(z) : BigInt(z)];
}

export function noteBefore(machine: Simulator): Before {
  const { state, started } = machine;
  const tetra = started ? machine.interpreter.peek() >>> 0 : HIDDEN_UNSAVE;
  const ropcode = started ? state.ropcode : AS_IT_IS;
  const opcode = OPCODES[ropcode === SET_RESULT ? ORI : tetra >>> 24];
  const [y, z] = operandsOf(machine, tetra, ropcode);
  const argument = opcode.mnemonic === 'TRAP' ? machine.general(255) : undefined;
  return {
    address: started ? state.pc : BigInt.asUintN(64, state.pc - 4n),
    tetra,
    opcode,
    ropcode,
    x: machine.general((tetra >> 16) & 0xff),
    y,
    z,
    rL: state.registers.L,
    rO: state.registers.rO,
    rP: machine.global(rP),
    badGuesses: state.badGuesses,
    trapArguments:
      argument === undefined ? [] : [argument, state.memory.read(argument, 8), state.memory.read(argument + 8n, 8)],
  };
}
