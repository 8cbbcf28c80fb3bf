// What an x86 program asks of Linux, DOS, the BIOS or a built-in library, by name.
import type { Scene, Script } from '../../../core/narration.ts';
import { placementAt } from '../../../core/program.ts';
import { AFTER_MAIN } from '../library/stub.ts';
import type { Ia32Machine } from '../machine.ts';
import { furtherCalls } from '../system/linux.ts';
import { BASIC_CALLS } from '../system/linux-basic.ts';
import type { Operands } from './operands.ts';

const ARGUMENTS = ['EBX', 'ECX', 'EDX', 'ESI', 'EDI', 'EBP'];

/** By interrupt: who serves it, and the usual functions by the number in AH. */
// biome-ignore format: a line for each group
const PC_SERVICES: Readonly<Record<number, readonly [server: string, functions: Readonly<Record<number, string>>]>> = {
  16: ['the BIOS', {
    0: 'to set the video mode', 2: 'to move the cursor', 3: 'where the cursor is', 6: 'to scroll up', 7: 'to scroll down',
    9: 'to write a character in colour', 10: 'to write a character', 12: 'to set a pixel', 14: 'to print a character', 19: 'to write a string',
  }],
  19: ['the BIOS', { 0: 'to reset the disk', 2: 'to read sectors', 3: 'to write sectors', 66: 'to read sectors' }],
  22: ['the BIOS', { 0: 'for a key', 1: 'whether a key is waiting', 16: 'for a key', 17: 'whether a key is waiting' }],
  26: ['the BIOS', { 0: 'for the ticks of the clock' }],
  33: ['DOS', {
    1: 'for a key, with echo', 2: 'to print a character', 6: 'to use the console directly', 7: 'for a key', 8: 'for a key',
    9: 'to print a string', 10: 'for a line', 11: 'whether a key is waiting', 37: 'to set an interrupt vector',
    42: 'for the date', 44: 'for the time', 53: 'for an interrupt vector', 60: 'to create a file', 61: 'to open a file',
    62: 'to close a file', 63: 'to read from a file', 64: 'to write to a file', 65: 'to delete a file',
    66: 'to move within a file', 76: 'to end the run',
  }],
};

const hex = (value: number): string => `0x${value.toString(16).padStart(2, '0')}`;

/** A service also writes to the screen, its own variables and the free part of the stack. None of that is news. */
function privateWrites({ program, regions }: Ia32Machine, scene: Scene): bigint[] {
  const top = BigInt(scene.register('ESP').before);
  const isShared = (address: bigint): boolean =>
    placementAt(program, address) !== undefined ||
    regions.some(
      ({ name, start, end }) =>
        address < end && (name === 'stack' ? address >= top : name === 'heap' && address >= start),
    );
  return scene.step.accesses.map(({ address }) => address).filter((address) => !isShared(address));
}

function linuxCall(scene: Scene): Script {
  const number = scene.register('EAX').before;
  const [name, [, call] = []] =
    Object.entries({ ...BASIC_CALLS, ...furtherCalls() }).find(([, [own]]) => own === number) ?? [];
  if (!call) return { phrase: `ask Linux for system call ${number}` };
  // Each function takes the process, and then the arguments that it looks at.
  const registers = ARGUMENTS.slice(0, Math.max(call.length - 1, 0));
  const terms = Object.fromEntries(registers.map((register) => [register, scene.register(register)]));
  return { phrase: `ask Linux for ${name}${registers.length > 0 ? ` with ${registers.join(', ')}` : ''}`, terms };
}

export function interrupt(machine: Ia32Machine, scene: Scene, operands: Operands, vector: number): Script {
  const { environment, loader } = machine.program;
  const fellThrough = !scene.step.trap && scene.register('ESP').after === scene.register('ESP').before;
  if (!fellThrough) return { phrase: `raise interrupt ${hex(vector)}`, quiet: true };
  if (environment === 'linux' && !loader) return linuxCall(scene);
  const ah = (Number(scene.register('EAX').before) >> 8) & 0xff;
  const [server, functions] = PC_SERVICES[vector] ?? [];
  const wish = functions?.[ah] ?? 'for a service';
  const phrase = functions
    ? `ask ${server} ${wish} (function ${hex(ah)})`
    : `call the service of interrupt ${hex(vector)}`;
  return {
    phrase,
    terms: operands.changedParts(),
    quiet: wish.startsWith('to print') || privateWrites(machine, scene),
  };
}

/** A routine of a built-in library runs within the instruction that calls it, below the stack pointer. */
export function routine(machine: Ia32Machine, scene: Scene): Script | undefined {
  const { address, target = address, flow, text, mnemonic } = scene.instruction;
  const own = /^\(built-in (.*)\)$/.exec(text)?.[1];
  const isServed = mnemonic === 'call' && flow !== 'call';
  const name = own ?? (isServed ? /^\(built-in (.*)\)$/.exec(machine.decode(target).text)?.[1] : undefined);
  if (!name) return undefined;
  if (name === AFTER_MAIN) return { phrase: 'end the run, since main has returned' };
  return {
    phrase: `${own ? 'run' : 'call'} the library's ${name}`,
    quiet: ['ESP', 'ECX', 'EDX', ...privateWrites(machine, scene)],
  };
}
