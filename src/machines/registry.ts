// Every machine. Tools learn of machines here and nowhere else.
import type { MachineEntry } from '../core/definition.ts';
import { mixEntry } from './mix/entry.ts';

export const MACHINES: readonly MachineEntry[] = [mixEntry];
