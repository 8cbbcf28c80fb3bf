// MMIX against MMIXware, whose folder the variable MMIXWARE names.
import { runContest } from '../engines.ts';
import type { Suite } from '../harness.ts';
import { MMIXWARE } from '../peers.ts';

export const suite: Suite = {
  title: 'MMIX',
  run() {
    runContest({ folder: 'mmix', rival: MMIXWARE, targets: { interpreter: 2, mean: 103, each: 40 } });
  },
};
