// return-address-lost. PUSHJ replaces rJ, so a subroutine that makes a call must first GET rJ into a register that the
// call leaves alone, and PUT it back before its POP. A return address that is changed in any other way is taken as meant.
import type { ReportFinding } from '../../../core/checks.ts';
import type { Step } from '../../../core/machine.ts';
import { spaceOf, withoutSpace } from '../../../core/spaces.ts';
import { rJ } from '../cpu/specials.ts';
import type { MmixMachine } from '../machine.ts';
import { KERNEL } from '../system/map.ts';
import type { Fields } from './idioms.ts';

interface Call {
  readonly address: bigint;
  /** The calls that this subroutine has made, by the address to which each returns. */
  nested?: Map<bigint, bigint>;
  /** The register that holds its return address, and the call that has pushed that register away, if one has. */
  saved?: { readonly register: number; lostAt?: bigint };
}

const returnOf = (call: bigint): bigint => withoutSpace(call) + 4n;

export class Linkage {
  /** Whether the last instruction was a POP with no call under way. */
  leftMain = false;
  private calls: Call[] = [];
  /** By address space: the calls of a user program that a trap has interrupted. */
  private readonly interrupted = new Map<number, Call[]>();
  private readonly machine: MmixMachine;
  private readonly report: ReportFinding;

  constructor(machine: MmixMachine, report: ReportFinding) {
    this.machine = machine;
    this.report = report;
  }

  /** Returns whether the instruction that is about to run is free of this mistake. */
  check({ opcode, x, z }: Fields): boolean {
    const { machine } = this;
    const call = this.calls.at(-1);
    if (!call?.nested) return true;
    const lose = (address: bigint, message: string, note: string): false => {
      this.report({
        code: 'return-address-lost',
        address,
        message,
        hint: 'before the first call, GET rJ into a local register below the one that is pushed, and PUT it back before POP',
        notes: [{ address: machine.pc, message: note }],
        fatal: true,
      });
      return false;
    };
    if (opcode.shape === 'pop') {
      const target = machine.readRegister('rJ');
      const nested = target === returnOf(call.address) ? undefined : call.nested.get(target);
      if (nested === undefined) return true;
      return lose(
        nested,
        'this call replaces rJ, and the subroutine that makes it does not restore rJ before its POP',
        'this goes back to just after that call, not to its own caller',
      );
    }
    const { saved } = call;
    const restores = opcode.mnemonic === 'PUT' && x === rJ && opcode.readsZ && z === saved?.register;
    if (!restores || saved.lostAt === undefined || machine.readRegister(`$${z}`) === returnOf(call.address))
      return true;
    return lose(
      saved.lostAt,
      `this call does not keep $${z}, in which rJ was saved`,
      'this puts something other than the return address in rJ',
    );
  }

  /** Takes note of an instruction that has run. */
  follow({ opcode, x, z }: Fields, address: bigint): void {
    const { shape, mnemonic } = opcode;
    const call = this.calls.at(-1);
    this.leftMain = shape === 'pop' && !call;
    if (shape === 'pushj' || shape === 'pushgo') {
      if (call) this.noteNested(call, x, address);
      this.calls.push({ address });
    } else if (shape === 'pop') this.calls.pop();
    else if (shape === 'save' || shape === 'unsave') this.calls = [];
    else if (call && mnemonic === 'GET' && z === rJ) call.saved = { register: x };
    else if (call?.saved?.register === x && (opcode.x === 'writes' || opcode.x === 'updates')) call.saved = undefined;
  }

  private noteNested(call: Call, pushed: number, address: bigint): void {
    call.nested ??= new Map();
    call.nested.set(returnOf(address), address);
    const { saved } = call;
    if (saved && saved.register >= pushed && saved.register < this.machine.readRegister('rG')) saved.lostAt ??= address;
  }

  /** Sets a user program's calls aside while the kernel runs. */
  followSpace({ address }: Step): void {
    const { pc } = this.machine;
    const [from, to] = [address, pc].map((at) => withoutSpace(at) < KERNEL);
    if (from && !to) {
      this.interrupted.set(spaceOf(address), this.calls);
      this.calls = [];
    } else if (to && !from) this.calls = this.interrupted.get(spaceOf(pc)) ?? [];
  }
}
