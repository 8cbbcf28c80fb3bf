// MMIX against MMIXware, whose folder the variable MMIXWARE names.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runContest } from '../engines.ts';
import { peer, type Suite, scratch, time } from '../harness.ts';

export const suite: Suite = {
  title: 'MMIX',
  run() {
    const idle = join(scratch, 'idle.mms');
    writeFileSync(idle, ' LOC #100\nMain TRAP 0,Halt,0\n');
    const folder = process.env.MMIXWARE ?? scratch;
    const mmix = peer('mmix', folder);
    const peerCommand = (file: string): string[] => {
      time([join(folder, 'mmixal'), '-b', '200', '-o', 'peer.mmo', file], 1);
      return [join(folder, 'mmix'), 'peer.mmo'];
    };
    runContest({
      folder: 'mmix',
      idle,
      peerName: 'MMIXware',
      peerCommand: mmix ? peerCommand : undefined,
      targets: { interpreter: 2, mean: 60, each: 25 },
    });
  },
};
