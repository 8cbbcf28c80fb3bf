// Every machine. Tools learn of machines here and nowhere else.
import type { MachineEntry } from '../core/definition.ts';

export const MACHINES: readonly MachineEntry[] = [];
