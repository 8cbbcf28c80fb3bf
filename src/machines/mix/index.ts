// The public names of `mixlab/mix`.
export { type MixSettings, mix } from './definition.ts';
export type { Device } from './devices/device.ts';
export type { MixMachine } from './machine.ts';
export type { MixProgram } from './program.ts';
