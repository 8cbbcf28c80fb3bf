// The public API of IA-32, published as `mixlab/ia32`.
export { assemble, type Ia32Settings } from './assembler/assemble.ts';
export { Ia32Machine } from './machine.ts';
export type { Ia32Program } from './program.ts';
