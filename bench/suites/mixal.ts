// The MIXAL assembler on large input: four times the source should take about four times as long.
import { assemble } from '../../src/machines/mix/assembler/assemble.ts';
import { figure, printTable, round, type Suite } from '../harness.ts';

const SMALL = 20_000;
const GROWTH = 4;

/** Each makes line number i of a source. */
const SHAPES: Readonly<Record<string, (i: number) => string>> = {
  'A chain of future references': (i) => `S${i} EQU S${i + 1}+1`,
  'Instructions with local labels': (i) => (i % 1000 === 0 ? ' ORIG 0' : '1H LDA 1F,2(1:3)'),
  'Undefined symbols': (i) => ` CON U${i}`,
  'Unknown operations': (i) => ` LDQ${i} 0`,
};

function milliseconds(line: (i: number) => string, count: number): number {
  const source = Array.from({ length: count }, (_, i) => line(i)).join('\n');
  const times = [1, 2, 3].map(() => {
    const start = performance.now();
    assemble(source);
    return performance.now() - start;
  });
  return Math.min(...times);
}

export const suite: Suite = {
  title: 'The MIXAL assembler',
  run() {
    const rows = Object.entries(SHAPES).map(([name, line]) => {
      const [small, large] = [SMALL, GROWTH * SMALL].map((count) => milliseconds(line, count));
      return { name, small, large };
    });
    printTable([
      ['Source', `ms for ${SMALL} lines`, `ms for ${GROWTH * SMALL}`, 'Ratio'],
      ...rows.map(({ name, small, large }) => [name, ...[small, large, large / small].map(round)]),
    ]);
    // Quadratic time would give 16.
    figure('The worst ratio', Math.max(...rows.map(({ small, large }) => large / small)), { atMost: 2 * GROWTH });
  },
};
