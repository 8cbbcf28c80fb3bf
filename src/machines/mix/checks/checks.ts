// MIX's own checks, for the pitfalls of TAOCP 1.3.1, 1.4.1 and 1.4.4.
import type { MachineChecks, MachineWatcher, ReportFinding, Watcher } from '../../../core/checks.ts';
import type { MixMachine } from '../machine.ts';
import { MEMORY_SIZE } from '../model.ts';
import type { MixProgram } from '../program.ts';
import { Buffers } from './buffers.ts';
import { byteSizes } from './byte-size.ts';
import { Cursor } from './cursor.ts';
import { Linkage } from './linkage.ts';

/** The cell that the assembler gives to a symbol that is never defined lies among the literals, but is a variable. */
function watchLiterals({ program }: MixMachine, report: ReportFinding): Watcher {
  const literals = new Map(
    program.placements.flatMap(({ kind, address, text }) =>
      kind === 'literal' && text?.startsWith('=') ? [[address, text]] : [],
    ),
  );
  return {
    after({ address, accesses }) {
      for (const { kind, address: cell } of accesses) {
        if (kind !== 'write' || !literals.has(cell)) continue;
        report({
          code: 'literal-overwritten',
          address,
          message: `this stores into cell ${cell}, which holds the constant ${literals.get(cell)}`,
          hint: 'literals follow the last line; give a variable its own cell, and set room aside for a table with ORIG',
          notes: [{ address: cell, message: 'the literal is used here' }],
        });
      }
    },
  };
}

function canTestOverflow(machine: MixMachine): boolean {
  const cells = Array.from({ length: MEMORY_SIZE }, (_, cell) => cell);
  return cells.some((cell) => /^JN?OV$/.test(machine.decode(cell).mnemonic ?? ''));
}

function watchOverflow(cursor: Cursor, report: ReportFinding): Watcher {
  const { machine } = cursor;
  let raised: { readonly address: bigint; readonly mnemonic: string } | undefined;
  return {
    after({ address, registers }) {
      if (!registers.some(({ name }) => name === 'OV')) return;
      raised = machine.readRegister('OV') ? { address, mnemonic: cursor.operation?.mnemonic ?? '' } : undefined;
    },
    end({ reason }) {
      // A run that was cut short might have come to a test, if the program has one.
      if (!raised || (reason !== 'halt' && reason !== 'fault' && canTestOverflow(machine))) return;
      report({
        code: 'overflow-ignored',
        address: raised.address,
        message: `this ${raised.mnemonic} overflows, and nothing tests the overflow toggle afterwards`,
        hint:
          raised.mnemonic === 'DIV'
            ? 'DIV divides rA and rX together: clear rA, check the divisor, or follow it with JOV'
            : 'the result has lost its highest part; test with JOV, or write JOV *+1 if that is meant',
      });
    },
  };
}

function watch(machine: MixMachine, report: ReportFinding): MachineWatcher {
  const cursor = new Cursor(machine);
  const buffers = new Buffers(cursor, report);
  const watchers: Watcher[] = [
    buffers,
    new Linkage(cursor, report),
    watchOverflow(cursor, report),
    ...(machine.program.go ? [] : [watchLiterals(machine, report)]),
  ];
  return {
    before: () => cursor.advance(),
    after(step) {
      for (const watcher of watchers) watcher.after?.(step);
    },
    end(stop) {
      for (const watcher of watchers) watcher.end?.(stop);
    },
    // A cell read on the way to an indirect address is not the operand, and F does not apply to it.
    partsOf: ({ kind }) => (kind === 'read' && cursor.index >= 7 ? 0 : cursor.parts),
    awaits: (address) => buffers.isInput(Number(address)),
    copied: () => cursor.operation?.mnemonic === 'MOVE',
  };
}

export const checks: MachineChecks<MixProgram, MixMachine> = {
  checks: [
    { code: byteSizes.code, summary: 'the output or the ending changes with the byte size' },
    { code: 'buffer-in-transfer', summary: 'a buffer is used while its IN or OUT may be under way' },
    { code: 'literal-overwritten', summary: 'a store changes a literal constant' },
    { code: 'return-address-lost', summary: 'recursion through STJ replaces a return address that is still needed' },
    { code: 'overflow-ignored', summary: 'the overflow toggle is turned on and never tested' },
  ],
  watch,
  // The clock, and the cells in which an interrupt saves the registers.
  prefilled: () => [{ address: -10n, size: 10 }],
  hasLoader: ({ go }) => go === true,
  invariance: byteSizes,
};
