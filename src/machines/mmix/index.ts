// The public API of MMIX, published as `mixlab/mmix`.
export { assemble, type MmixAssembleOptions } from './assembler/assemble.ts';
export { type MmixSettings, mmix } from './definition.ts';
export { MmixMachine, type MmixOptions } from './machine.ts';
export type { MmixProgram } from './program.ts';
