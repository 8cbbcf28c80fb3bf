// A typed line that a machine cannot take is asked for again. From a file or a pipe it stays a fault.
import { expect, test } from 'vitest';
import { MemoryHost } from '../../src/core/memory-host.ts';
import { Debugger } from '../../src/debug/debugger.ts';
import { assembled } from '../debug/support.ts';
import { binary, folder } from '../support/command.ts';
import { live } from '../support/live.ts';

const echo = (unit: number) => `S IN 100(${unit})\n OUT 100(18)\n HLT\n END S\n`;

class Typist extends MemoryHost {
  reasons: string[] = [];

  askAgain(_position: number, reason: string) {
    this.reasons.push(reason);
    return true;
  }
}

async function debuggerOf(machine: string, source: string, host: MemoryHost) {
  const { definition, program } = await assembled(machine, source);
  return new Debugger(definition, program, { host });
}

const CASES = [
  { machine: 'mix', source: echo(19), input: 'hi!\nwhy?\nhi.\n', reasons: [/"!" in column 3/, /"\?"/], prints: 'HI.' },
  { machine: 'mix', source: echo(16), input: `${'A'.repeat(81)}\nB\n`, reasons: [/81 characters/], prints: 'B' },
  {
    machine: 'b5500',
    source: 'S: LITC 3\n COM\n LITC 1\n COM\n ZP1\n END S\n',
    input: '7 é\n8\n',
    reasons: [/"é", which is not a number/],
    prints: '8',
  },
];

test.each(CASES)('$machine asks again until it can print $prints, but not in a replay', async (one) => {
  const host = new Typist({ input: one.input });
  const debug = await debuggerOf(one.machine, one.source, host);
  for (let round = 0; round < 2; round++) {
    debug.goTo(0).finish();
    expect(debug.continue().finish().stop?.reason).toBe('halt');
  }
  expect(host.reasons).toEqual(one.reasons.map((reason) => expect.stringMatching(reason)));
  expect(host.stdout).toBe(`${one.prints}\n`);
});

test('input that nobody types is a fault', async () => {
  const debug = await debuggerOf('mix', echo(19), new MemoryHost({ input: 'hi!\nhi\n' }));
  expect(debug.continue().finish().stop).toMatchObject({ reason: 'fault', message: expect.stringContaining('"!"') });
});

test.each(['run p.mixal', 'debug p.mixal -x commands'])('mixlab %s asks again at a terminal', async (words) => {
  const env = { NODE: process.execPath, MIXLAB: binary('mixlab'), SHELL: '/bin/sh' };
  const place = folder({ 'p.mixal': echo(19), commands: 'run\nquit\n' });
  const { until, type } = live('script', ['-qec', `"$NODE" "$MIXLAB" ${words}`, '/dev/null'], place, env);
  type('hi!\n');
  expect(await until(/again|fault/)).toMatch(/not a MIX character; type the line again/);
  type('hello\n');
  expect(await until(/halted|fault/i)).toMatch(/HELLO.*halted/is);
});
