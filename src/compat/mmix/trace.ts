// The rows of a trace and of the profile: instructions, the traffic of the register stack, and the counts.
import { rA, rB, rD, rE, rH, rJ, rM, rP, rR, rW, rX, rY, rZ } from '../../machines/mmix/cpu/specials.ts';
import { OPCODES, SPECIAL_REGISTERS } from '../../machines/mmix/instructions.ts';
import { hexDigits } from '../mmixal/byte-strings.ts';
import { effectOf } from './effects.ts';
import { AS_IT_IS, type Before, WITH_OPERANDS } from './operands.ts';
import { TRIP_EVENT } from './options.ts';
import { type Simulator, tetraKey } from './simulator.ts';

/** Stands for the instructions that ran untraced. */
export const GAP_ROW = ` ${'.'.repeat(47)}\n`;

/** These tell of rL in their own way. */
const SHOW_RL = ['pushj', 'pushgo', 'pop', 'unsave', 'put'];
/** What SAVE stores above the global registers, but for rG and rA. */
const SAVED_SPECIALS = [rB, rD, rE, rH, rJ, rM, rR, rP, rW, rX, rY, rZ].map((k) => SPECIAL_REGISTERS[k].name);
const PACKED = '(rG,rA)';

export function countedRow(count: number, address: bigint, tetra: number): string {
  return `${String(count).padStart(10)}. ${hexDigits(address)}: ${hexDigits(tetra, 8)} (${OPCODES[tetra >>> 24].name})`;
}

function heading(machine: Simulator, { address, tetra, ropcode, opcode }: Before): string {
  if (ropcode < 0) return countedRow(machine.fetchCounts().get(tetraKey(address)) ?? 0, address, tetra);
  const digits = hexDigits(tetra, 8);
  const shown =
    ropcode === WITH_OPERANDS ? `${digits.slice(0, 4)}rYrZ (${opcode.name})` : `..${digits.slice(2, 4)}..rZ (SET)`;
  return `           (${hexDigits(address)}: ${ropcode === AS_IT_IS ? `${digits} (${opcode.name})` : shown})`;
}

export function refusalRow(machine: Simulator, before: Before, kind: string): string {
  return `${heading(machine, before)} ${kind} instruction!\n`;
}

/** The row of the instruction that has just run. */
export function instructionRow(machine: Simulator, before: Before): string {
  const { raised, tripped } = machine.interpreter;
  const { pcLo, registers } = machine.state;
  const grown = registers.L !== before.rL && !SHOW_RL.includes(before.opcode.shape) ? `rL=${registers.L}, ` : '';
  const recorded = tripped ? raised & ~(TRIP_EVENT >> (pcLo >> 4)) : raised;
  const status = recorded ? `, rA=#${hexDigits(machine.global(rA), 5)}` : '';
  const handler = tripped ? `, -> #${hexDigits(pcLo, 2)}` : '';
  return `${heading(machine, before)} ${grown}${effectOf(machine, before)}${status}${handler}\n`;
}

export interface StackAccess {
  readonly kind: 'read' | 'write';
  readonly address: bigint;
}

/** A row for each octa that the instruction just run has moved between registers and the stack. */
export function stackRows(machine: Simulator, { opcode }: Before, accesses: readonly StackAccess[]): string {
  // The context that SAVE and UNSAVE move, from its top. The local registers lie below it.
  const context: string[] = [];
  if (opcode.shape === 'save' || opcode.shape === 'unsave') {
    context.push(PACKED, ...SAVED_SPECIALS.toReversed());
    for (let k = 255; k >= machine.state.registers.G; k--) context.push(`g[${k}]`);
  }
  const row = ({ kind, address }: StackAccess, index: number): string => {
    const register =
      context[kind === 'read' ? index : accesses.length - 1 - index] ?? `l[${machine.ringIndex(address)}]`;
    const [cell, value] = [`M8[#${hexDigits(address)}]`, `#${hexDigits(machine.state.memory.read(address, 8))}`];
    if (kind === 'write') return `${cell}=${register}=${value}, rS+=8`;
    return `${register === PACKED ? '' : 'rS-=8, '}${register}=${cell}=${value}`;
  };
  return accesses.map((access, index) => `${' '.repeat(13)}${row(access, index)}\n`).join('');
}

export function countsRow({ instructions, cost, guesses }: Simulator): string {
  const counted = (count: number, noun: string, ending = 's'): string => `${count} ${noun}${count === 1 ? '' : ending}`;
  const spent = [counted(instructions, 'instruction'), counted(cost.mems, 'mem'), counted(cost.oops, 'oop')];
  return `  ${spent.join(', ')}; ${counted(guesses.good, 'good guess', 'es')}, ${guesses.bad} bad\n`;
}
