// A sweep's chart in characters, for the terminal.
import { type Chart, tickLabel } from './chart.ts';
import { describeFit } from './fit.ts';

const MARKS = ['●', '○', '▲', '△', '■', '□', '◆', '◇'];
const SHARED_MARK = '*';
const LEAST_ROWS = 15;

export function textPlot({ x, y, series }: Chart, width = 80): string {
  const margin = Math.max(...y.ticks.map((tick) => tickLabel(tick).length));
  // Whole numbers of rows and columns between ticks keep each label level with its value.
  const [across, down] = [x.ticks.length - 1, y.ticks.length - 1];
  const columns = across * Math.max(Math.floor((width - margin - 8) / across), 1);
  const rows = down * Math.ceil(LEAST_ROWS / down);
  const grid = Array.from({ length: rows + 1 }, () => new Array<string>(columns + 1).fill(' '));
  for (const [i, { samples }] of series.entries()) {
    const mark = MARKS[i % MARKS.length];
    for (const [n, cost] of samples) {
      const [row, column] = [grid[Math.round(rows * y.place(cost))], Math.round(columns * x.place(n))];
      row[column] = row[column] === ' ' || row[column] === mark ? mark : SHARED_MARK;
    }
  }
  const lines = grid.map((cells, row) => {
    const tick = y.ticks[(row * down) / rows];
    return `${tick === undefined ? `${' '.repeat(margin)} │` : `${tickLabel(tick).padStart(margin)} ┤`}${cells.join('')}`;
  });
  const rule = Array.from({ length: columns + 1 }, (_, column) => ((column * across) % columns === 0 ? '┬' : '─'));
  const labels = x.ticks.reduce((line, tick, i) => {
    const label = tickLabel(tick);
    return `${line} `.padEnd(margin + 2 + (i * columns) / across - (label.length >> 1)) + label;
  }, '');
  const legend = series.map(
    ({ name, fit }, i) =>
      `${MARKS[i % MARKS.length]} ${name}: ${fit ? describeFit(fit) : 'too few points for a formula'}`,
  );
  const title = x.title.padStart(margin + 2 + ((columns + x.title.length) >> 1));
  return [y.title, ...lines.reverse(), `${' '.repeat(margin)} └${rule.join('')}`, labels, title, '', ...legend]
    .map((line) => `${line.trimEnd()}\n`)
    .join('');
}
