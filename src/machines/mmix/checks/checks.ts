// MMIX's own checks, for what the machine allows in silence: marginal registers read as zero, the low bits of an
// address are dropped, and a second PUSHJ replaces rJ.
import type { MachineChecks, MachineWatcher, ReportFinding } from '../../../core/checks.ts';
import type { AddressRange, Step } from '../../../core/machine.ts';
import { inSpace } from '../../../core/spaces.ts';
import { POOL_SEGMENT } from '../cpu/layout.ts';
import { joinOcta } from '../cpu/octa.ts';
import { TRAP_CALLS } from '../instructions.ts';
import type { MmixMachine } from '../machine.ts';
import type { MmixProgram } from '../program.ts';
import { MASKED_FAULT, maskedFault } from '../system/checks.ts';
import { KERNEL } from '../system/map.ts';
import { expectsZero, type Fields, fieldsAt, KnownLowBits } from './idioms.ts';
import { Linkage } from './linkage.ts';

/** With the same register for Y and Z, these give a result that does not depend on it. */
const SELF_CANCELLING = /^(XOR|NXOR|SUBU?|CMPU?|ANDN|ORN)$/;
const INPUT_CALLS = /^F(read|gets|getws)$/;

class MmixWatcher implements MachineWatcher {
  private readonly machine: MmixMachine;
  private readonly report: ReportFinding;
  private readonly linkage: Linkage;
  /** The marginal registers that have been reported since the last call or return: one lost value is one mistake. */
  private readonly blamed = new Set<number>();
  /** The size of each buffer that has been handed to an input call, by its address. */
  private readonly inputs = new Map<bigint, bigint>();
  private readonly knownLowBits: KnownLowBits;
  private fields: Fields;
  private address = 0n;
  /** $Y + $Z of a load or store. */
  private operandAddress = 0n;

  constructor(machine: MmixMachine, report: ReportFinding) {
    this.machine = machine;
    this.report = report;
    this.linkage = new Linkage(machine, report);
    this.knownLowBits = new KnownLowBits(machine);
    this.fields = fieldsAt(machine, machine.pc);
  }

  before(): void {
    const { machine } = this;
    this.address = machine.pc;
    this.fields = fieldsAt(machine, machine.pc);
    const { opcode, y, z } = this.fields;
    const { shape, readsZ } = opcode;
    if (this.linkage.check(this.fields)) this.checkOperands(this.fields);
    if (shape === 'memory') {
      this.operandAddress = machine.readRegister(`$${y}`) + (readsZ ? machine.readRegister(`$${z}`) : BigInt(z));
    }
  }

  expectsZero(): boolean {
    return expectsZero(this.machine, this.address);
  }

  returnedFromMain(): boolean {
    return this.linkage.leftMain;
  }

  awaits(address: bigint): boolean {
    return [...this.inputs].some(([start, size]) => address >= start && address - start < size);
  }

  private checkOperands({ opcode, x, y, z }: Fields): void {
    const { machine } = this;
    if (y === z && opcode.readsZ && SELF_CANCELLING.test(opcode.mnemonic)) return;
    if (opcode.mnemonic === 'AND' && opcode.immediate && z === 0) return;
    const locals = Number(machine.readRegister('rL'));
    // A conditional set keeps $X without looking at it.
    const readsX = opcode.x === 'reads' || (opcode.x === 'updates' && !opcode.mnemonic.startsWith('CS'));
    const marginal = [opcode.readsY ? y : -1, opcode.readsZ ? z : -1, readsX ? x : -1].find(
      (k) => k >= locals && k < machine.readRegister('rG'),
    );
    if (marginal === undefined || this.blamed.has(marginal)) return;
    this.blamed.add(marginal);
    this.report({
      code: 'marginal-register',
      address: machine.pc,
      message: `this reads $${marginal}, which is marginal (rL = ${locals}) and so gives zero`,
      hint: 'set it first; after PUSHJ $X, the registers above $X keep only what the subroutine returned',
    });
  }

  after(step: Step): void {
    const masked = maskedFault(this.machine, step.address);
    if (masked) this.report(masked);
    // An instruction that traps and leaves rO alone has pushed and popped nothing, whatever it was.
    if (!step.trap || step.registers.some(({ name }) => name === 'rO') || step.accesses.length > 0) this.follow(step);
    this.linkage.followSpace(step);
  }

  private follow({ address, accesses }: Step): void {
    const { shape, mnemonic } = this.fields.opcode;
    const meant = shape === 'memory' && this.knownLowBits.covers(this.fields);
    this.knownLowBits.follow(this.fields);
    this.linkage.follow(this.fields, address);
    if (/^(pushj|pushgo|pop|unsave)$/.test(shape)) this.blamed.clear();
    if (mnemonic === 'TRAP' && accesses[0]?.by === 'device' && INPUT_CALLS.test(TRAP_CALLS[this.fields.y] ?? '')) {
      const [start, size] = [0n, 8n].map((offset) => this.machine.readCell(accesses[0].address + offset));
      this.inputs.set(start, size);
    }
    const access = shape === 'memory' ? accesses.find(({ by }) => !by) : undefined;
    if (!access || meant || this.operandAddress % BigInt(access.size) === 0n) return;
    const [given, used] = [BigInt.asUintN(64, this.operandAddress), access.address].map((at) =>
      this.machine.formatAddress(at),
    );
    this.report({
      code: 'misaligned-address',
      address,
      message: `this ${mnemonic} is given the address ${given}, which is not a multiple of ${access.size}, and uses ${used}`,
      hint: `count an index in steps of ${access.size}, and align the data`,
    });
  }
}

/**
 * The command line lies at the start of the pool segment, whose first octabyte tells where it ends. A kernel may
 * count on all of physical memory, which is zero or was filled by the boot, and on its devices.
 */
function prefilled(machine: MmixMachine): AddressRange[] {
  const { programs } = machine.program;
  const pool = joinOcta(POOL_SEGMENT, 0);
  const pools = programs && programs.length > 1 ? programs.map((_, k) => inSpace(k + 1, pool)) : [pool];
  const lines = pools.map((address) => ({ address, size: Math.max(Number(machine.readCell(address) - pool), 0) }));
  return programs ? [...lines, { address: KERNEL, size: Number(KERNEL) }] : lines;
}

export const checks: MachineChecks<MmixProgram, MmixMachine> = {
  checks: [
    { code: 'marginal-register', summary: 'an instruction reads a marginal register' },
    { code: 'return-address-lost', summary: 'a subroutine makes a call without saving rJ' },
    { code: 'misaligned-address', summary: 'a load or store is given an address that is not a multiple of its size' },
    MASKED_FAULT,
  ],
  watch: (machine, report) => new MmixWatcher(machine, report),
  prefilled,
  startsClear: true,
  hasLoader: ({ programs }) => programs?.some(({ program }) => program.sources.length === 0) ?? false,
};
