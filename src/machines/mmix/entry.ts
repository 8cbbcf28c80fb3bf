// What the tools know of MMIX before they load it.
import type { MachineEntry } from '../../core/definition.ts';
import { startsLikeObject } from './formats/mmo.ts';

export const mmixEntry: MachineEntry = {
  name: 'mmix',
  title: 'MMIX',
  extensions: ['.mms', '.mmo'],
  recognises: startsLikeObject,
  takesArguments: true,
  settings: [
    {
      key: 'expand',
      kind: 'flag',
      help: 'reach an address that is far from every base register by extra instructions, which use $255',
      stage: 'assemble',
    },
  ],
  load: async () => (await import('./definition.ts')).mmix,
};
