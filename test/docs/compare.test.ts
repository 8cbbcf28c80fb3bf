// examples/compare has one task for every machine, and docs/machines/compare.md has its figures.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findSymbol } from '../../src/core/program.ts';
import { formatCost } from '../../src/core/report.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { root } from '../support/command.ts';

const TABLE = [31, 41, 59, 26, 53, 97, 58, 79];
const rows = readFileSync(join(root, 'docs/machines/compare.md'), 'utf8')
  .split('\n')
  .map((line) => line.split('|').map((cell) => cell.trim()));

test.each(MACHINES)('$title finds the maximum, as the page says', async (entry) => {
  const file = `maximum${entry.extensions[0]}`;
  const definition = await entry.load();
  const { program, diagnostics } = definition.assemble(readFileSync(join(root, 'examples/compare', file), 'utf8'));
  expect(diagnostics).toEqual([]);
  const machine = definition.create(program);
  expect(machine.run(1000).reason).toBe('halt');
  // A cell of the System/360 is a byte, and its words have the low byte last.
  const best = BigInt(findSymbol(program, 'BEST').value) + (entry.name === 's360' ? 3n : 0n);
  expect(Number(machine.readCell(best))).toBe(Math.max(...TABLE));

  const code = program.placements.filter(({ kind }) => kind === 'code');
  const [, , written, size, executed, cost] = rows.find((cells) => cells[1]?.includes(`/${file})`));
  expect([...[written, size, executed].map((cell) => Number.parseInt(cell, 10)), cost]).toEqual([
    code.length,
    code.reduce((sum, { size }) => sum + size, 0),
    machine.instructions,
    formatCost(machine.cost),
  ]);
});
