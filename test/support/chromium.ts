// Chromium, and `mixlab ide` for it to visit. The browser tests and the benchmark share these.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { type Browser, chromium } from 'playwright-core';

const MIXLAB = fileURLToPath(new URL('../../dist/bin/mixlab.cjs', import.meta.url));

export function findOnPath(names: readonly string[]): string | undefined {
  const paths = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  return paths.find(existsSync);
}

/** Named by the variable CHROMIUM, or else on PATH. */
export function findChromium(): string | undefined {
  return process.env.CHROMIUM ?? findOnPath(['chromium', 'chromium-browser', 'google-chrome']);
}

export function launchChromium(): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error('Chromium was not found: install it, or name it in the variable CHROMIUM');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}

export interface Served {
  readonly address: string;
  /** Interrupts the command, and returns its exit status. */
  stop(): Promise<number | null>;
}

export async function serveIde(...args: string[]): Promise<Served> {
  const child = spawn(process.execPath, [MIXLAB, 'ide', '--no-open', '--port', '0', ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), exited]);
  const address = /http\S+/.exec(line)?.[0];
  if (!address) throw new Error(`mixlab ide did not start: ${line}`);
  const stop = async (): Promise<number | null> => {
    child.kill('SIGINT');
    return (await exited)[0];
  };
  return { address, stop };
}
