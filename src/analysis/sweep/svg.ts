// A sweep's chart as an SVG image: a mark for each run, and a line for each formula, or through the marks where none fits.
import { escapeMarkup } from '../markup.ts';
import { type Chart, curve, tickLabel } from './chart.ts';
import { describeFit } from './fit.ts';

const WIDTH = 760;
const PLOT = { left: 64, top: 36, width: 668, height: 360 };
const LEGEND_TOP = PLOT.top + PLOT.height + 66;
const LEGEND_ROW = 22;
const LEGEND_CHARACTERS = 96;
const CROWDED = 60;
/** Told apart also by readers who confuse red and green, as are the shapes. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#a64d8c', '#8a6d00', '#444444'];
const SHAPES = [
  'M-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0',
  'M-.9-.9h1.8v1.8h-1.8z',
  'M0-1.25L1.15.85H-1.15z',
  'M0-1.25L1.25 0 0 1.25-1.25 0z',
];

const text = (x: number, y: number, anchor: string, content: string): string =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}">${escapeMarkup(content)}</text>`;

const mark = (index: number, x: number, y: number, size: number): string =>
  `<path d="${SHAPES[index % SHAPES.length]}" transform="translate(${x.toFixed(1)} ${y.toFixed(1)}) scale(${size})"/>`;

export function svgPlot({ x, y, series }: Chart): string {
  const across = (value: number): number => PLOT.left + PLOT.width * x.place(value);
  const down = (value: number): number => PLOT.top + PLOT.height * (1 - y.place(value));
  const bottom = PLOT.top + PLOT.height;
  const grid = [
    ...x.ticks.map((tick) => `M${across(tick).toFixed(1)} ${PLOT.top}v${PLOT.height}`),
    ...y.ticks.map((tick) => `M${PLOT.left} ${down(tick).toFixed(1)}h${PLOT.width}`),
  ];
  const legends = series.map(({ name, fit }) => (fit ? `${name}: ${describeFit(fit)}` : name));
  const drawn = series.map(({ samples, fit }, i) => {
    const colour = COLOURS[i % COLOURS.length];
    const line = (fit && !fit.poor ? curve(fit, samples) : samples)
      .filter(([, cost]) => y.place(cost) >= 0 && y.place(cost) <= 1)
      .map(([n, cost]) => `${across(n).toFixed(1)},${down(cost).toFixed(1)}`);
    return `<polyline points="${line.join(' ')}" fill="none" stroke="${colour}" stroke-width="1.5" opacity=".6"/>
<g fill="${colour}">${samples.map(([n, cost]) => mark(i, across(n), down(cost), samples.length > CROWDED ? 2 : 3.5)).join('')}
${mark(i, PLOT.left + 4, LEGEND_TOP + i * LEGEND_ROW - 4, 4.5)}</g>
${text(PLOT.left + 16, LEGEND_TOP + i * LEGEND_ROW, 'start', legends[i].length > LEGEND_CHARACTERS ? `…${legends[i].slice(1 - LEGEND_CHARACTERS)}` : legends[i])}`;
  });
  const height = LEGEND_TOP + series.length * LEGEND_ROW;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="system-ui, sans-serif" font-size="13" fill="#1f2328">
<title>${escapeMarkup(`${y.title} against ${x.title}`)}</title>
<desc>${escapeMarkup(legends.join('\n'))}</desc>
<rect width="100%" height="100%" fill="#fff"/>
<path d="${grid.join('')}" stroke="#e3e7eb"/>
<path d="M${PLOT.left} ${PLOT.top}v${PLOT.height}h${PLOT.width}" fill="none" stroke="#59636e"/>
${x.ticks.map((tick) => text(across(tick), bottom + 18, 'middle', tickLabel(tick))).join('')}
${y.ticks.map((tick) => text(PLOT.left - 8, down(tick) + 4, 'end', tickLabel(tick))).join('')}
<g font-weight="600">${text(PLOT.left + PLOT.width / 2, bottom + 40, 'middle', x.title)}${text(PLOT.left, PLOT.top - 14, 'start', y.title)}</g>
${drawn.join('\n')}
</svg>
`;
}
