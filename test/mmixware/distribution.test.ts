// The programs that come with MMIXware, which are not ours to keep: these tests exist only where $MMIXWARE is set.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { translate } from '../../src/compat/mmixal/translate.ts';
import { MMIXWARE, peerIn, tetras } from './recordings.ts';
import { runMmix } from './world.ts';

const read = (name: string) => readFileSync(join(MMIXWARE, name));

test.runIf(MMIXWARE)("Knuth's torture test prints the same", async () => {
  const files = { 'silly.mms': read('silly.mms'), 'silly.run': read('silly.run') };
  const peer = peerIn(files);
  peer.run('mmixal', ['silly.mms']);
  const { object } = translate('silly.mms', files['silly.mms'], false);
  const ours = await runMmix(['-i', 'silly'], { ...files, 'silly.mmo': object }, 'i silly.run\n');
  expect(ours).toEqual(peer.run('mmix', ['-i', 'silly'], 'i silly.run\n'));
  expect(ours.stdout).toContain('1243 instructions, 99 mems, 2557 oops');
});

test.runIf(MMIXWARE)('every example gives the same listing, messages and object file', () => {
  const names = readdirSync(MMIXWARE).filter((name) => name.endsWith('.mms'));
  expect(names).toContain('silly.mms');
  for (const name of names) {
    const peer = peerIn({ [name]: read(name) });
    const { stderr } = peer.run('mmixal', ['-x', '-b', '500', '-l', 'list', '-o', 'object', name]);
    const { object, listing, messages } = translate(name, read(name), true);
    expect([messages, listing()], name).toEqual([stderr, peer.read('list').toString('latin1')]);
    // Without Main, MMIXware writes a symbol table that cannot be read.
    if (!stderr.includes('undefined symbol: Main')) expect(tetras(object), name).toBe(tetras(peer.read('object')));
  }
});
