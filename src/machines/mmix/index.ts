// The public names of `mixlab/mmix`.
export { type MmixSettings, mmix } from './definition.ts';
export type { MmixMachine } from './machine.ts';
export type { MmixProgram } from './program.ts';
