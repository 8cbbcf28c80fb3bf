// A profile as one page that needs no other file and runs no script.
import { formatCost, type Report } from '../../core/report.ts';
import { plural } from '../../core/value.ts';
import { escapeMarkup } from '../markup.ts';
import { type Listing, type ListingRow, MACRO_NOTE } from './listing.ts';

const STYLE = `
:root { color-scheme: light dark; --ink: #1f2328; --faint: #59636e; --rule: #d8dee4; --paper: #fff; --heat: #e8590c;
  --cold: #eaf1fb }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e6edf3; --faint: #9ba5b0; --rule: #363d46; --paper: #14171c; --heat: #ff8a3d; --cold: #1b2a40 }
}
body { margin: 2rem auto; padding: 0 1.5rem; max-width: 76rem; font: 15px/1.5 system-ui, sans-serif;
  color: var(--ink); background: var(--paper) }
h1 { font-size: 1.4rem; margin: 0; overflow-wrap: anywhere }
h2 { font-size: 1.05rem; margin: 2rem 0 .5rem; overflow-wrap: anywhere }
p { margin: .25rem 0; color: var(--faint) }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 13px }
th, td { padding: 1px .6rem; text-align: right; white-space: nowrap }
th { position: sticky; top: 0; background: var(--paper); box-shadow: 0 1px var(--rule); padding-block: .3rem }
.listing { width: 100% }
.name, .source { text-align: left }
.source { width: 100% }
td.source { font-family: ui-monospace, Menlo, Consolas, monospace; white-space: pre-wrap; overflow-wrap: anywhere }
td.place, .idle { color: var(--faint) }
td.place { border-right: 1px solid var(--rule) }
.listing td:first-child { font-weight: 600 }
.heat { min-width: 5rem }
.heat div { height: .7em; background: var(--heat); border-radius: 0 2px 2px 0 }
.never { background: var(--cold) }
tbody tr:hover { background: color-mix(in srgb, var(--rule) 45%, transparent) }
@media print { .heat div, .never { print-color-adjust: exact } }
`;

const cell = (tag: 'th' | 'td', text: string, kind?: string): string =>
  `<${tag}${kind ? ` class="${kind}"` : ''}>${escapeMarkup(text)}</${tag}>`;

function rowHtml({ figures, heat, place, text, neverRun }: ListingRow, columns: number): string {
  const kind = neverRun ? ' class="never"' : figures.length === 0 ? ' class="idle"' : '';
  const numbers = Array.from({ length: columns }, (_, i) => cell('td', figures[i] ?? '')).join('');
  const bar = `<td class="heat">${heat > 0 ? `<div style="width:${(100 * heat).toFixed(1)}%"></div>` : ''}</td>`;
  return `<tr${kind}>${numbers}${bar}${cell('td', place, 'place')}${cell('td', text, 'source')}</tr>\n`;
}

export function profileHtml(title: string, listing: Listing, { stop, instructions, cost }: Report): string {
  const { headings, sections, subroutines, neverRun, hasMacros } = listing;
  const figures = headings.map((heading) => cell('th', heading)).join('');
  const head = `${figures}${cell('th', 'Heat', 'name')}${cell('th', 'Line')}${cell('th', 'Source', 'source')}`;
  const tables = sections.map(
    (section) => `<h2>${escapeMarkup(section.title)}</h2>
<table class="listing"><thead><tr>${head}</tr></thead><tbody>
${section.rows.map((row) => rowHtml(row, headings.length)).join('')}</tbody></table>\n`,
  );
  const [totalsHead, ...totals] = subroutines.map(
    (row, i) =>
      `<tr>${row.map((text, j) => cell(i === 0 ? 'th' : 'td', text, j === 0 ? 'name' : undefined)).join('')}</tr>\n`,
  );
  const remarks = [
    [plural(instructions, 'instruction'), formatCost(cost)].filter(Boolean).join(', '),
    ...(stop.reason === 'halt' ? [] : [`The program did not halt: ${stop.message}`]),
    ...neverRun.map((lines) => `Never run, and shaded blue, in ${lines}`),
    ...(hasMacros ? [MACRO_NOTE] : []),
  ];
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Profile of ${escapeMarkup(title)}</title>
<style>${STYLE}</style>
<main>
<h1>Profile of ${escapeMarkup(title)}</h1>
${remarks.map((remark) => `<p>${escapeMarkup(remark)}</p>\n`).join('')}<h2>Subroutines</h2>
<table><thead>${totalsHead}</thead><tbody>
${totals.join('')}</tbody></table>
${tables.join('')}</main>
</html>
`;
}
