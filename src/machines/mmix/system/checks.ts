// System mode's own check. A fault whose bit is masked in rK passes in silence, as section 37 of the MMIX document
// allows; in a kernel it is seldom meant.
import type { CheckInfo, Finding } from '../../../core/checks.ts';
import type { MmixMachine } from '../machine.ts';
import { SystemMachine } from './machine.ts';

export const MASKED_FAULT: CheckInfo = {
  code: 'masked-fault',
  summary: "a kernel's instruction is refused, and rK masks the trap",
};

/** About the instruction at `address`, which has just run. */
export function maskedFault(machine: MmixMachine, address: bigint): Finding | undefined {
  const offence = machine instanceof SystemMachine && machine.maskedOffence();
  if (!offence) return undefined;
  return {
    code: MASKED_FAULT.code,
    address,
    message: offence,
    hint: 'rK masks the trap, so this only sets a bit of rQ: a load gives zero, and anything else does nothing',
  };
}
