// Plain-text tables.

/** Lines up the columns, two blanks apart. `align` has an `r` for each column that goes to the right, else an `l`. */
export function formatTable(rows: readonly (readonly string[])[], align = '', indent = ''): string {
  const widths: number[] = [];
  for (const row of rows) for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  const pad = (cell: string, i: number, row: readonly string[]): string =>
    align[i] === 'r' ? cell.padStart(widths[i]) : i + 1 < row.length ? cell.padEnd(widths[i]) : cell;
  return rows.map((row) => `${(indent + row.map(pad).join('  ')).trimEnd()}\n`).join('');
}
