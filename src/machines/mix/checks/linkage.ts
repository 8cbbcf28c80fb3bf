// return-address-lost. An STJ that replaces an unused return address is normal after a subroutine has left by another
// exit. It is a mistake when the new call comes from inside the subroutine, or when the exit is then taken twice.
import type { ReportFinding, Watcher } from '../../../core/checks.ts';
import type { Step } from '../../../core/machine.ts';
import type { Cursor } from './cursor.ts';

interface Link {
  readonly returnAddress: number;
  /** Whether a jump has taken it, or an instruction has read it, perhaps to keep it in a stack. */
  used: boolean;
  returned: boolean;
  /** The STJ that saved it, and the unused return address that it replaced. */
  readonly loss?: { readonly at: bigint; readonly address: number; readonly call: number };
}

export class Linkage implements Watcher {
  /** By the cell that holds the return address. */
  private readonly links = new Map<number, Link>();
  /** The cell from which a return address was last loaded, perhaps for a jump through an index register. */
  private loaded: number | undefined;
  private readonly cursor: Cursor;
  private readonly report: ReportFinding;

  constructor(cursor: Cursor, report: ReportFinding) {
    this.cursor = cursor;
    this.report = report;
  }

  after({ address, accesses, registers }: Step): void {
    const { operation, location } = this.cursor;
    const jumped =
      operation?.addressRole === 'jump' &&
      (operation.mnemonic === 'JSJ' || registers.some(({ name }) => name === 'rJ'));
    if (jumped) this.returnThrough(this.isReturnByIndex() ? (this.loaded ?? location) : location);
    for (const { kind, by, address: cell } of accesses) {
      if (by) continue;
      const link = this.links.get(Number(cell));
      if (kind === 'write' && operation?.mnemonic === 'STJ') this.save(address, Number(cell));
      else if (kind === 'write') this.links.delete(Number(cell));
      else if (jumped) this.returnThrough(Number(cell));
      else if (link) {
        link.used = true;
        this.loaded = Number(cell);
      }
    }
  }

  private isReturnByIndex(): boolean {
    const { machine, indexes, location } = this.cursor;
    const link = this.loaded === undefined ? undefined : this.links.get(this.loaded);
    return !this.links.has(location) && indexes.some((name) => machine.readRegister(name) === link?.returnAddress);
  }

  private save(at: bigint, cell: number): void {
    const { machine } = this.cursor;
    const returnAddress = machine.readRegister('rJ');
    const old = this.links.get(cell);
    const replaces = old && !old.used && old.returnAddress !== returnAddress;
    const loss = replaces
      ? { at, address: old.returnAddress, call: returnAddress - 1 }
      : old?.used
        ? undefined
        : old?.loss;
    const link = { returnAddress, used: false, returned: false, loss };
    this.links.set(cell, link);
    const fromInside = returnAddress > at && returnAddress <= cell && machine.decode(cell).flow === 'return';
    if (replaces && fromInside && this.isOneRoutine(Number(at), cell)) this.lost(link, false);
  }

  /** Whether no other subroutine, nor the main program, starts between the two cells. */
  private isOneRoutine(first: number, last: number): boolean {
    const { machine } = this.cursor;
    for (let cell = first + 1; cell < last; cell++) {
      if (machine.decode(cell).mnemonic === 'STJ' || BigInt(cell) === machine.program.entry) return false;
    }
    return true;
  }

  private returnThrough(cell: number): void {
    const link = this.links.get(cell);
    if (!link) return;
    if (cell === this.loaded) this.loaded = undefined;
    if (link.returned) this.lost(link, true);
    link.used = link.returned = true;
  }

  private lost({ loss }: Link, fatal: boolean): void {
    if (!loss) return;
    this.report({
      code: 'return-address-lost',
      address: loss.at,
      message: `this STJ replaces the return address ${loss.address} before the subroutine has gone back there`,
      hint: 'a subroutine that is entered again before it returns must keep its return addresses in a stack',
      notes: [
        { address: BigInt(loss.address - 1), message: 'this call can no longer return' },
        { address: BigInt(loss.call), message: 'this entered the subroutine again' },
      ],
      fatal,
    });
  }
}
