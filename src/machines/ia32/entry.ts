// IA-32 in the registry of machines.
import type { MachineEntry } from '../../core/definition.ts';
import { isElf } from './formats/elf.ts';

export const ia32Entry: MachineEntry = {
  name: 'ia32',
  title: 'IA-32',
  extensions: ['.asm', '.nasm', '.com', '.elf'],
  recognises: isElf,
  settings: [
    {
      key: 'environment',
      kind: 'text',
      choices: ['linux', 'dos'],
      help: 'what the source is for; by default dos if it has org or starts with bits 16',
      stage: 'assemble',
    },
  ],
  takesArguments: true,
  load: async () => (await import('./definition.ts')).ia32,
};
