// MDK and MMIXware. They are slow, so each runs a workload once, however many suites ask.
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from '../src/core/report.ts';
import { ours, peer, scratch, time } from './harness.ts';
import type { Workload } from './workloads.ts';

/** Both are NaN when the peer is missing. */
export interface PeerRun {
  readonly seconds: number;
  /** Millions of instructions a second, less the time of a program that only halts. */
  readonly rate: number;
}

export interface Peer {
  readonly name: string;
  /** The file of a program that only halts. */
  readonly idle: string;
  /** Runs the workload's `slowFile`, which must print what it does under mixlab. */
  run(workload: Workload): PeerRun;
}

/** `prepare` assembles a file, and returns the command that runs it. */
function peerOf(
  name: string,
  path: string | undefined,
  idleName: string,
  idleText: string,
  prepare: (file: string) => string[],
): Peer {
  const idle = join(scratch, idleName);
  writeFileSync(idle, idleText);
  const runs = new Map<string, PeerRun>();
  function measure(file: string): PeerRun {
    if (!path) return { seconds: Number.NaN, rate: Number.NaN };
    const { instructions, output }: Report = JSON.parse(time(ours('mixlab', 'run', file, '--json'), 1).stdout);
    const { seconds, stdout } = time(prepare(file), 1);
    if (!stdout.includes(output.trim())) throw new Error(`${file} printed ${output}, but under ${name} ${stdout}`);
    return { seconds, rate: instructions / (seconds - time(prepare(idle), 5).seconds) / 1e6 };
  }
  function run({ slowFile }: Workload): PeerRun {
    const known = runs.get(slowFile) ?? measure(slowFile);
    runs.set(slowFile, known);
    return known;
  }
  return { name, idle, run };
}

// Ours are called mixasm and mixvm too, so PATH cannot tell which is MDK's.
const MDK_FOLDER = process.env.MDK ?? '/usr/bin';
const MMIXWARE_FOLDER = process.env.MMIXWARE ?? scratch;

export const MDK = peerOf('MDK', peer('mixvm', MDK_FOLDER), 'idle.mixal', 'START HLT\n END START\n', (file) => {
  copyFileSync(file, join(scratch, 'peer.mixal'));
  time([join(MDK_FOLDER, 'mixasm'), 'peer.mixal'], 1);
  return [join(MDK_FOLDER, 'mixvm'), '-r', 'peer.mix'];
});

const HALTS = ' LOC #100\nMain SET $255,0\n TRAP 0,Halt,0\n';

export const MMIXWARE = peerOf('MMIXware', peer('mmix', MMIXWARE_FOLDER), 'idle.mms', HALTS, (file) => {
  time([join(MMIXWARE_FOLDER, 'mmixal'), '-b', '200', '-o', 'peer.mmo', file], 1);
  return [join(MMIXWARE_FOLDER, 'mmix'), 'peer.mmo'];
});
