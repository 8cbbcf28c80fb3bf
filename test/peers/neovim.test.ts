// Drives the language server from a real editor, set up with the very lines that docs/learning/editors.md gives.
import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { binary, folder, root } from '../support/command.ts';

test('Neovim shows a mistake, fixes it, follows 1B, renames its label and formats the file', () => {
  const [, setup] = /```lua\n(.*?)```/s.exec(readFileSync(join(root, 'docs/learning/editors.md'), 'utf8'));
  const cwd = folder({
    // 5000 fits in an address only at the larger byte size.
    'init.lua': setup.replace('byteSize = 64', 'byteSize = 100'),
    'p.mixal': 'START ENT1 5000\r\n1H\tDEC1 1 zählen 😀\r\nΔ\tJ1PP 1B\r\n HLT\r\n END START\r\n',
    'session.lua': readFileSync(join(root, 'test/peers/neovim.lua')),
  });
  symlinkSync(binary('mixlab'), join(cwd, 'mixlab'));
  const homes = ['CONFIG', 'DATA', 'STATE', 'CACHE'].map((kind) => [`XDG_${kind}_HOME`, cwd]);
  execFileSync('nvim', ['--headless', '-n', '-i', 'NONE', '-u', 'init.lua', '-c', 'luafile session.lua'], {
    cwd,
    env: { ...process.env, ...Object.fromEntries(homes), PATH: cwd + delimiter + process.env.PATH },
    stdio: 'pipe',
    timeout: 150_000,
  });

  // Neovim counts columns in bytes, of which Δ has two.
  expect(JSON.parse(readFileSync(join(cwd, 'seen.json'), 'utf8'))).toEqual({
    diagnostics: [[3, 4, expect.stringContaining('did you mean J1P?')]],
    definition: 2,
  });
  expect(readFileSync(join(cwd, 'p.mixal'), 'utf8').split('\r\n')).toEqual([
    'START      ENT1 5000',
    'AGAIN      DEC1 1              zählen 😀',
    'Δ          J1P  AGAIN',
    '           HLT',
    '           END  START',
    '',
  ]);
});
