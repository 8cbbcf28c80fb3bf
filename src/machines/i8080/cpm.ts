// The console services of CP/M 2.2, as in Digital Research's Interface Guide and Alteration Guide. Each way into the
// system is a JMP in memory, as programs expect. While that JMP is unchanged, going there has the service done at once.
import type { AddressRange } from '../../core/machine.ts';
import { LineEditor } from '../../kit/devices/line-editor.ts';
import type { Teletype } from '../../kit/devices/teletype.ts';
import { Fault, type Processor } from '../../kit/processor/processor.ts';
import { A, B, C, D, E, H, hex, MEMORY_SIZE, WORD } from './instructions.ts';

/** What CP/M needs of the processor. */
interface Computer extends Processor {
  readonly memory: Uint8Array;
  readonly registers: Uint8Array;
  readonly teletype: Teletype;
  sp: number;
  wordAt(address: number): number;
  pair(first: number): number;
  setPair(first: number, word: number): void;
}

/** Where a program is loaded. */
export const TPA = 0x100;
export const [SYSTEM, BDOS, BIOS] = [0xfe00, 0xfe06, 0xff00];
export const BIOS_CALLS =
  'BOOT WBOOT CONST CONIN CONOUT LIST PUNCH READER HOME SELDSK SETTRK SETSEC SETDMA READ WRITE'.split(' ');
const WARM_BOOT = BIOS + 3;
const JMP = 0xc3;
/** Where each JMP is, and where it leads. */
const JUMPS: ReadonlyMap<number, number> = new Map([
  [0, WARM_BOOT],
  [5, BDOS],
  ...[BDOS, ...BIOS_CALLS.map((_, i) => BIOS + 3 * i)].map((address) => [address, address] as const),
]);
/** The two file names of a command line, which are blank. */
const [FILE_NAMES, NAME_LENGTH] = [[0x5d, 0x6d], 11];
const [BLANK, DOLLAR] = [32, 36];
const VERSION = 0x22;
/** The functions that reset, choose or name a disk, a buffer or a user. Without files they have nothing to do. */
const HARMLESS = [13, 14, 25, 26, 32];

/** The memory that CP/M gives a value: page zero, and all from the first stack up. */
export const SYSTEM_MEMORY: readonly AddressRange[] = [
  { address: 0n, size: TPA },
  { address: BigInt(SYSTEM - 2), size: MEMORY_SIZE - SYSTEM + 2 },
];

/** A quick test that most addresses fail, and that every way into the system passes. */
export const isNearSystem = (address: number): boolean => address <= 5 || address >= SYSTEM;

export class Cpm {
  isLoaded = false;
  /** It has state of its own, so it belongs in `Layout.parts` too. */
  readonly editor: LineEditor;
  private readonly cpu: Computer;

  constructor(cpu: Computer) {
    this.cpu = cpu;
    this.editor = new LineEditor(cpu.teletype);
  }

  /** To be called before the program is put in memory. The stack holds a return to address 0. */
  load(lowest: number): void {
    const { cpu } = this;
    this.isLoaded = true;
    for (const [address, target] of JUMPS) cpu.memory.set([JMP, target & 0xff, target >> 8], address);
    if (lowest >= TPA) for (const name of FILE_NAMES) cpu.memory.fill(BLANK, name, name + NAME_LENGTH);
    cpu.sp = SYSTEM - 2;
  }

  /** The entry of the system to which `address` leads, if it leads to one. */
  entryAt(address: number): number | undefined {
    const entry = this.isLoaded ? JUMPS.get(address) : undefined;
    return this.cpu.memory[address] === JMP && this.cpu.wordAt(address + 1) === entry ? entry : undefined;
  }

  isExit(address: number): boolean {
    return address === 0 || address === WARM_BOOT ? this.entryAt(address) !== undefined : false;
  }

  /** A return to any other entry runs the JMP there. */
  returnTo(address: number): void {
    if (this.isExit(address) && !this.cpu.halted) this.exit();
  }

  /** Does the service at `address`, if there is one. @throws Fault before any register has changed. */
  serves(address: number): boolean {
    return isNearSystem(address) && this.isLoaded && this.serve(address);
  }

  private serve(address: number): boolean {
    const { cpu } = this;
    const entry = this.entryAt(address);
    if (entry === BDOS) {
      cpu.setPair(H, this.bdos(cpu.registers[C], cpu.registers[E]) ?? 0);
      [cpu.registers[B], cpu.registers[A]] = cpu.registers.subarray(H, H + 2);
    } else if (entry !== undefined) cpu.registers[A] = this.bios(BIOS_CALLS[(entry - BIOS) / 3]) ?? cpu.registers[A];
    return entry !== undefined;
  }

  private exit(): undefined {
    this.cpu.halt('returned to CP/M');
  }

  private bios(name: string): number | undefined {
    if (name === 'BOOT' || name === 'WBOOT') return this.exit();
    if (name === 'CONST') return this.cpu.teletype.testKey() ? 0xff : 0;
    if (name === 'CONIN') return this.key();
    if (name === 'CONOUT' || name === 'LIST') return this.print(this.cpu.registers[C]);
    throw new Fault(`this calls ${name} of CP/M's BIOS, but mixlab has only the console`);
  }

  private bdos(service: number, e: number): number | undefined {
    const { teletype } = this.cpu;
    if (service === 0) return this.exit();
    if (service === 1) return this.editor.echo(this.key());
    if (service === 2 || service === 5 || (service === 6 && e < 0xfe)) return this.print(e);
    if (service === 6 && e === 0xff) return teletype.testKey() ? teletype.takeKey() : 0;
    if (service === 6 || service === 11) return teletype.testKey() ? 0xff : 0;
    if (service === 9) return this.printString(this.cpu.pair(D));
    if (service === 10) return this.readLine(this.cpu.pair(D));
    if (service === 12) return VERSION;
    if (HARMLESS.includes(service)) return 0;
    throw new Fault(
      `this asks CP/M for function ${service} (C = ${hex(service, 8)}H), but mixlab has only those of the console`,
    );
  }

  private print(code: number): undefined {
    this.cpu.teletype.write(code);
  }

  private key(): number {
    return this.cpu.teletype.readOrFault();
  }

  private printString(start: number): undefined {
    const { memory, observer } = this.cpu;
    const end = memory.subarray(0, start < SYSTEM ? SYSTEM : undefined).indexOf(DOLLAR, start);
    if (end < 0) throw new Fault(`the string at ${hex(start)}H, which CP/M is to print, has no $ at its end`);
    observer?.read(start, end + 1 - start, 'machine');
    for (const code of memory.subarray(start, end)) this.print(code);
  }

  /** The buffer has its size, then gets the length of the line and the line. */
  private readLine(buffer: number): undefined {
    const { memory, observer } = this.cpu;
    const line = this.editor.read(Math.max(memory[buffer], 1));
    observer?.read(buffer, 1, 'machine');
    for (const [i, byte] of [line.length, ...line].entries()) {
      observer?.write((buffer + 1 + i) & WORD, 1, 'machine');
      memory[(buffer + 1 + i) & WORD] = byte;
    }
  }
}
