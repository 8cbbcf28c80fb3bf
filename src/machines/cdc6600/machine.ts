// The CDC 6600 under the Machine contract. A subroutine starts with its entry word, in which RJ plants the jump back.
import type { Frame, Instruction, MachineOptions, Part } from '../../core/machine.ts';
import type { AddressForm, Timing } from '../../core/panels.ts';
import { formatDecimal } from '../../core/radix.ts';
import type { Signs } from '../../core/signs.ts';
import { cellAddress, SLOTS, slotAddress, slotOf, wordOf } from '../../core/slots.ts';
import type { Address, Value } from '../../core/value.ts';
import type { PackedProgram } from '../../kit/assembler/packing.ts';
import { BY_TOOL } from '../../kit/processor/call-stack.ts';
import { PackedMachine } from '../../kit/processor/packed.ts';
import { type Cdc6600Settings, Cpu } from './cpu.ts';
import { textOf } from './display-code.ts';
import { ADDRESS_BITS, JP, LT, MEMORY_SIZE, PS, RJ, SUMS, transferOf, WORD_BITS } from './instructions.ts';
import { ONES_COMPLEMENT, setWord, wordIn } from './integers.ts';
import { serviceOf } from './services.ts';
import {
  addressText,
  constantOf,
  encodingOf,
  endsWord,
  instructionText,
  isInstruction,
  parcelsOf,
  realText,
  statementOf,
} from './text.ts';

export type Cdc6600Program = PackedProgram;

/** The words that some RJ of the program names. */
export function entryWords(program: Cdc6600Program): Set<number> {
  const entries = new Set<number>();
  for (const { address, kind } of program.placements) {
    const word = kind === 'code' ? program.cells.get(wordOf(Number(address))) : undefined;
    const parcels = word === undefined ? [] : parcelsOf(word, slotOf(Number(address)));
    if (parcels[0] >> 6 === RJ << 3) entries.add(constantOf(parcels));
  }
  return entries;
}

export class Cdc6600Machine extends PackedMachine<Cpu, Cdc6600Program> {
  readonly signs: Signs = ONES_COMPLEMENT;
  private entries: ReadonlySet<number> | undefined;

  constructor(program: Cdc6600Program, options: MachineOptions & Cdc6600Settings = {}) {
    super(program, new Cpu(options.host, options), options);
    for (const [address, word] of program.cells) setWord(this.cpu.memory, address, word);
  }

  /** Whether a call of the subroutine with this entry word is under way. */
  isCalled(entry: number): boolean {
    return this.cpu.calls.has(entry);
  }

  holdsReturn(address: bigint): boolean {
    const word = Number(cellAddress(this.program, address));
    this.entries ??= entryWords(this.program);
    return this.entries.has(word) || this.isCalled(word);
  }

  private flowOf(address: number, parcels: readonly number[]): { flow: Instruction['flow']; target?: number } {
    const [code, constant] = [parcels[0] >> 9, constantOf(parcels)];
    if (slotOf(address) === 0 && this.holdsReturn(BigInt(address))) return { flow: 'return' };
    if (!isInstruction(parcels) || code === PS || serviceOf(parcels[0]) === 'ENDRUN') return { flow: 'halt' };
    if (code > LT || parcels.length === SLOTS) return { flow: 'next' };
    if (code === RJ) return { flow: 'call', target: constant + 1 };
    if (code === JP) return { flow: 'jump', target: parcels[0] & 0o700 ? undefined : constant };
    return { flow: endsWord(parcels) ? 'jump' : 'branch', target: constant };
  }

  /** One that never goes on to the rest of its word counts as reaching to the word's end, which is where RJ returns. */
  protected instructionAt(address: number): Omit<Instruction, 'address'> {
    const [word, slot] = [wordIn(this.cpu.memory, wordOf(address)), slotOf(address)];
    const parcels = parcelsOf(word, slot);
    const { flow, target } = this.flowOf(address, parcels);
    return {
      size: endsWord(parcels) ? SLOTS - slot : parcels.length,
      ...(isInstruction(parcels) && { mnemonic: statementOf(word, slot)[0] }),
      text: instructionText(word, slot),
      encoding: encodingOf(parcels),
      flow,
      ...(target !== undefined && target < MEMORY_SIZE && { target: BigInt(slotAddress(target)) }),
    };
  }

  addressForms(address: bigint): readonly AddressForm[] {
    const parcels = parcelsOf(wordIn(this.cpu.memory, wordOf(Number(address))), slotOf(Number(address)));
    const [parcel] = parcels;
    if (!transferOf(parcel)) return [];
    const sum = SUMS[(parcel >> 9) & 7];
    const first = sum[0] + ((parcel >> 3) & 7);
    // B0 is always zero.
    if (first === 'B0') return [];
    if (parcels.length > 1)
      return [{ displacement: BigInt(this.signs.signed(BigInt(constantOf(parcels)), ADDRESS_BITS)), index: first }];
    // What is added to an A register is a step, and A then holds the address.
    if (sum[0] === 'A' || sum[2] === '-' || (parcel & 7) === 0) return [{ displacement: 0n, base: first }];
    return [{ displacement: 0n, base: first, index: `B${parcel & 7}` }];
  }

  formatAddress(address: Address): string {
    return addressText(address);
  }

  views(value: Value, _?: Address, bits: number = WORD_BITS): readonly Part[] {
    if (value < 0 || BigInt(value) >> BigInt(bits)) return [];
    const word = BigInt(value);
    const decimal = { name: 'decimal', text: formatDecimal(this, this.signs.signed(word, bits)) };
    if (bits < WORD_BITS) return [decimal];
    return [decimal, { name: 'float', text: realText(word) }, { name: 'characters', text: `"${textOf(word)}"` }];
  }

  callStack(): readonly Frame[] {
    return this.cpu.calls.frames(this.program.entry);
  }

  /** @throws InputError for an address that leaves no room for the subroutine's first instruction. */
  call(address: Address): void {
    const entry = this.existing(address);
    this.pc = BigInt(entry + 1);
    this.cpu.returnJump(entry, BY_TOOL);
  }

  timing(most: number): readonly Timing[] | undefined {
    return this.cpu.scoreboard?.latest(most);
  }
}
