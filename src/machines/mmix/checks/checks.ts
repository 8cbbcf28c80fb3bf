// MMIX's own checks, for what the machine allows in silence: marginal registers read as zero, the low bits of an
// address are dropped, and a second PUSHJ replaces rJ.
import type { MachineChecks, MachineWatcher, ReportFinding } from '../../../core/checks.ts';
import type { AddressRange, Step } from '../../../core/machine.ts';
import { inSpace, spaceOf, withoutSpace } from '../../../core/spaces.ts';
import { POOL_SEGMENT } from '../cpu/layout.ts';
import { joinOcta } from '../cpu/octa.ts';
import type { MmixMachine } from '../machine.ts';
import type { MmixProgram } from '../program.ts';
import { MASKED_FAULT, maskedFault } from '../system/checks.ts';
import { KERNEL } from '../system/map.ts';
import { expectsZero, type Fields, fieldsAt, KnownLowBits } from './idioms.ts';

interface Call {
  readonly address: bigint;
  /** The last call that this subroutine made. */
  nested?: bigint;
}

/** With the same register for Y and Z, these give a result that does not depend on it. */
const SELF_CANCELLING = /^(XOR|NXOR|SUBU?|CMPU?|ANDN|ORN)$/;

class MmixWatcher implements MachineWatcher {
  private readonly machine: MmixMachine;
  private readonly report: ReportFinding;
  private calls: Call[] = [];
  /** By address space: the calls of a user program that a trap has interrupted. */
  private readonly interrupted = new Map<number, Call[]>();
  private readonly knownLowBits: KnownLowBits;
  private fields: Fields;
  private address = 0n;
  private leftMain = false;
  /** $Y + $Z of a load or store. */
  private operandAddress = 0n;

  constructor(machine: MmixMachine, report: ReportFinding) {
    this.machine = machine;
    this.report = report;
    this.knownLowBits = new KnownLowBits(machine);
    this.fields = fieldsAt(machine, machine.pc);
  }

  before(): void {
    const { machine } = this;
    this.address = machine.pc;
    this.fields = fieldsAt(machine, machine.pc);
    const { opcode, y, z } = this.fields;
    const { shape, readsZ } = opcode;
    this.checkOperands(this.fields);
    if (shape === 'memory') {
      this.operandAddress = machine.readRegister(`$${y}`) + (readsZ ? machine.readRegister(`$${z}`) : BigInt(z));
    } else if (shape === 'pop') this.checkReturn();
  }

  expectsZero(): boolean {
    return expectsZero(this.machine, this.address);
  }

  returnedFromMain(): boolean {
    return this.leftMain;
  }

  private checkOperands({ opcode, x, y, z }: Fields): void {
    const { machine } = this;
    if (y === z && opcode.readsZ && SELF_CANCELLING.test(opcode.mnemonic)) return;
    const locals = Number(machine.readRegister('rL'));
    // A conditional set keeps $X without looking at it.
    const readsX = opcode.x === 'reads' || (opcode.x === 'updates' && !opcode.mnemonic.startsWith('CS'));
    const marginal = [opcode.readsY ? y : -1, opcode.readsZ ? z : -1, readsX ? x : -1].find(
      (k) => k >= locals && k < machine.readRegister('rG'),
    );
    if (marginal === undefined) return;
    this.report({
      code: 'marginal-register',
      address: machine.pc,
      message: `this reads $${marginal}, which is marginal (rL = ${locals}) and so gives zero`,
      hint: 'set it first; after PUSHJ $X, the registers above $X keep only what the subroutine returned',
    });
  }

  private checkReturn(): void {
    const call = this.calls.at(-1);
    if (call?.nested === undefined || call.nested === call.address) return;
    if (this.machine.readRegister('rJ') !== withoutSpace(call.nested) + 4n) return;
    this.report({
      code: 'return-address-lost',
      address: call.nested,
      message: 'this call replaces rJ, and the subroutine that makes it does not restore rJ before its POP',
      hint: 'save rJ with GET in a local register below the one that is pushed, and PUT it back before POP',
      notes: [{ address: this.machine.pc, message: 'this goes back to just after that call, not to its own caller' }],
      fatal: true,
    });
  }

  after(step: Step): void {
    const masked = maskedFault(this.machine, step.address);
    if (masked) this.report(masked);
    // An instruction that traps and leaves rO alone has pushed and popped nothing, whatever it was.
    if (!step.trap || step.registers.some(({ name }) => name === 'rO') || step.accesses.length > 0) this.follow(step);
    const [from, to] = [step.address, this.machine.pc].map((address) => withoutSpace(address) < KERNEL);
    if (from && !to) {
      this.interrupted.set(spaceOf(step.address), this.calls);
      this.calls = [];
    } else if (to && !from) this.calls = this.interrupted.get(spaceOf(this.machine.pc)) ?? [];
  }

  private follow({ address, accesses }: Step): void {
    const { shape, mnemonic } = this.fields.opcode;
    const meant = shape === 'memory' && this.knownLowBits.covers(this.fields);
    this.knownLowBits.follow(this.fields);
    this.leftMain = shape === 'pop' && this.calls.length === 0;
    if (shape === 'pushj' || shape === 'pushgo') {
      const caller = this.calls.at(-1);
      if (caller) caller.nested = address;
      this.calls.push({ address });
    } else if (shape === 'pop') this.calls.pop();
    else if (shape === 'save' || shape === 'unsave') this.calls = [];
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
