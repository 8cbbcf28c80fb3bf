// A whole program as MMIXAL source that assembles to the same memory, global registers and special data.
import { placementAt } from '../../core/program.ts';
import { PREDEFINED } from './assembler/predefined.ts';
import { decodeInstruction, hex, instructionText, isWritable, relativeTarget } from './disassembler.ts';
import { bytesAt } from './formats/image.ts';
import { TEXT_END } from './formats/mmo.ts';
import type { MemoryBlock, MmixProgram } from './program.ts';

/** A run may start at #f0, and trips go to the multiples of 16 up to #80. */
const OTHER_ENTRIES = [0x00, 0x10, 0x20, 0x30, 0x40, 0x50, 0x60, 0x70, 0x80, 0xf0].map(BigInt);
const USABLE_NAME = /^[\p{L}_][\p{L}\w:]*$/u;
const MAX_STRING = 32;
const LOWEST_GREG = 33;

const statement = (label: string, text: string, comment?: string): string => {
  const [operation, operands = ''] = text.split(/ (.*)/);
  const code = `${label.padEnd(11)} ${operation.padEnd(6)} ${operands}`;
  return comment === undefined ? code.trimEnd() : `${code.padEnd(43)} % ${comment}`;
};

const isPrintable = (byte: number): boolean => byte >= 0x20 && byte < 0x7f && byte !== 0x22;
const isText = (byte: number): boolean => isPrintable(byte) || [0, 0x09, 0x0a, 0x22].includes(byte);
const numberIn = (bytes: Uint8Array): bigint => bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);

function byteList(bytes: Uint8Array): string {
  const items: string[] = [];
  for (let at = 0, end = 0; at < bytes.length; at = end) {
    while (end < bytes.length && isPrintable(bytes[end])) end++;
    if (end > at) items.push(`"${String.fromCharCode(...bytes.subarray(at, end))}"`);
    else items.push(bytes[end++] === 0 ? '0' : hex(bytes[at]));
  }
  return items.join(',');
}

/** One statement for the first bytes of `bytes`, which lie at `address`, and how many it takes. */
function dataStatement(address: bigint, bytes: Uint8Array): readonly [text: string, size: number] {
  const misfit = bytes.findIndex((byte) => byte === 0 || !isText(byte));
  let size = misfit < 0 ? bytes.length : misfit + (bytes[misfit] === 0 ? 1 : 0);
  if (size < 4 || !isPrintable(bytes[1])) {
    const [name, width] = address % 8n === 0n && bytes.length >= 8 ? ['OCTA', 8] : ['TETRA', 4];
    if (address % 4n === 0n && bytes.length >= 4) return [`${name} ${hex(numberIn(bytes.subarray(0, width)))}`, width];
    size = Math.min(bytes.length, 4 - Number(address % 4n));
  }
  return [`BYTE ${byteList(bytes.subarray(0, size))}`, size];
}

class ProgramText {
  private readonly program: MmixProgram;
  private readonly labels = new Map<bigint, string>();
  private readonly taken = new Set(['Main', ...PREDEFINED.map(([name]) => name)]);
  private readonly reached = new Set<bigint>();
  private readonly lines: string[] = [];

  constructor(program: MmixProgram) {
    this.program = program;
    this.labels.set(program.entry, 'Main');
    for (const { name, kind, value, local } of program.symbols) {
      if (kind === 'label' && !local && USABLE_NAME.test(name)) this.label(BigInt(value), name);
    }
    this.explore();
  }

  write(): string {
    const { blocks, entry, globals, rG, specials } = this.program;
    const values = globals.slice(0, -1).reverse();
    for (const [index, value] of values.entries()) {
      const register = 254 - index;
      if (register < LOWEST_GREG || (value !== 0n && values.indexOf(value) < index)) {
        this.lines.push(`% No GREG can start $${register} with ${hex(value)}, as the object file does (rG is ${rG}).`);
        if (register >= LOWEST_GREG) this.lines.push(statement('', 'GREG 0', `$${register}`));
      } else this.lines.push(statement('', `GREG ${hex(value)}`, `$${register}`));
    }
    if (!bytesAt(blocks, entry, 1)) this.lines.push(statement('Main', `IS ${hex(entry)}`));
    for (const block of blocks) this.writeBlock(block);
    for (const { type, address, bytes } of specials) {
      this.lines.push('', statement('', `LOC ${hex(address)}`), statement('', `BSPEC ${type}`));
      for (let at = 0; at < bytes.length; at += 4) {
        this.lines.push(statement('', `TETRA ${hex(numberIn(bytes.subarray(at, at + 4)))}`));
      }
      this.lines.push(statement('', 'ESPEC'));
    }
    return `${this.lines.join('\n').replace(/^\n/, '')}\n`;
  }

  private label(address: bigint, name: string): void {
    if (this.labels.has(address) || this.taken.has(name) || !bytesAt(this.program.blocks, address, 1)) return;
    this.labels.set(address, name);
    this.taken.add(name);
  }

  private tetraAt(address: bigint): number | undefined {
    const bytes = address < TEXT_END ? bytesAt(this.program.blocks, address, 4) : undefined;
    return bytes && Number(numberIn(bytes));
  }

  /** Finds the instructions that a run can reach by relative addresses alone, and names their targets. */
  private explore(): void {
    const pending = [...OTHER_ENTRIES, this.program.entry & ~3n];
    for (let address = pending.pop(); address !== undefined; address = pending.pop()) {
      const tetra = this.tetraAt(address);
      if (tetra === undefined || this.reached.has(address)) continue;
      this.reached.add(address);
      const { flow, target } = decodeInstruction(address, tetra);
      const named = relativeTarget(tetra, address);
      if (named !== undefined) this.label(named, `L${named.toString(16)}`);
      if (target !== undefined) pending.push(target);
      if (flow === 'next' || flow === 'branch' || flow === 'call') pending.push(address + 4n);
    }
  }

  /** Text that no run is seen to reach still counts as code, unless it reads as characters. */
  private instructionAt(address: bigint): number | undefined {
    const tetra = address % 4n === 0n ? this.tetraAt(address) : undefined;
    if (tetra === undefined || !isWritable(tetra)) return undefined;
    if ([1n, 2n, 3n].some((offset) => this.labels.has(address + offset))) return undefined;
    if (this.program.sources.length > 0) return placementAt(this.program, address)?.kind === 'code' ? tetra : undefined;
    const characters = [24, 16, 8, 0].every((shift) => isText((tetra >>> shift) & 0xff));
    return this.reached.has(address) || !characters ? tetra : undefined;
  }

  private writeBlock({ address: start, bytes }: MemoryBlock): void {
    this.lines.push('', statement('', `LOC ${hex(start)}`));
    for (let offset = 0; offset < bytes.length; ) {
      const address = start + BigInt(offset);
      const tetra = this.instructionAt(address);
      const [text, size] =
        tetra === undefined
          ? dataStatement(address, bytes.subarray(offset, offset + this.dataLength(address)))
          : [instructionText(tetra, address, (target) => this.labels.get(target)), 4];
      this.lines.push(statement(this.labels.get(address) ?? '', text, hex(address)));
      offset += size;
    }
  }

  /** How far one statement of data may go: up to the next label or instruction. */
  private dataLength(address: bigint): number {
    for (let length = 1; length < MAX_STRING; length++) {
      const next = address + BigInt(length);
      if (this.labels.has(next) || this.instructionAt(next) !== undefined) return length;
    }
    return MAX_STRING;
  }
}

export function disassemble(program: MmixProgram): string {
  return new ProgramText(program).write();
}
