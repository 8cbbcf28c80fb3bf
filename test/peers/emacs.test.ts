// A real Emacs, set up with the very lines that docs/learning/editors.md gives.
import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { blocks } from '../docs/pages.ts';
import { binary, folder, root } from '../support/command.ts';

test('Emacs leaves labels in column 1 as they are typed, and Eglot formats the file', () => {
  const [setup] = blocks(readFileSync(join(root, 'docs/learning/editors.md'), 'utf8'), 'elisp');
  const cwd = folder({ 'init.el': setup });
  symlinkSync(binary('mixlab'), join(cwd, 'mixlab'));
  execFileSync(
    'emacs',
    ['--batch', '-f', 'package-initialize', '-l', 'init.el', '-l', join(root, 'test/peers/emacs.el')],
    {
      cwd,
      env: { ...process.env, HOME: cwd, PATH: cwd + delimiter + process.env.PATH },
      stdio: 'pipe',
      timeout: 150_000,
    },
  );
  const lines = (name: string) => readFileSync(join(cwd, name), 'utf8').split('\n');
  expect(lines('p.mixal')).toEqual(['START ENTA 7', '2H JMP *+1', ' HLT', ' END START', '']);
  expect(lines('typed.mms')).toEqual([' LOC #100', 'Main SET $0,7%2;Next SWYM', ':Done\tTRAP 0,Halt,0', '']);
  expect(lines('p.mms')).toEqual([
    '        LOC   #100',
    'Main    SET   $0,7%2;Next SWYM',
    ':Done   TRAP  0,Halt,0',
    '',
  ]);
});
