// The public names of `mixlab/ia32`.
export type { Ia32Settings } from './assembler/assemble.ts';
export { ia32 } from './definition.ts';
export type { Ia32Machine } from './machine.ts';
export type { Ia32Program } from './program.ts';
