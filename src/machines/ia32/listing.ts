// The listing: each source line with its address and bytes. The lines that a macro call produced follow the call.
import type { SourceLine } from '../../core/diagnostic.ts';
import { type Placement, sourceText } from '../../core/program.ts';
import { linesOf } from '../../core/source.ts';
import { hexBytes } from './decoder.ts';
import { disassemble } from './disassembler.ts';
import { addressText, bytesAt, type Ia32Program } from './program.ts';

const BYTES_PER_ROW = 8;
const MAX_ROWS = 4;
const BYTES_WIDTH = 3 * BYTES_PER_ROW - 1;

const keyOf = ({ file, line }: SourceLine): string => `${line}:${file}`;

/** Address and bytes, on as many rows as they need. A long run is cut short. */
function cells(program: Ia32Program, { address: start, size, kind }: Placement): string[] {
  const cell = (offset: number, text: string): string => `${addressText(program, Number(start) + offset)}  ${text}`;
  if (kind === 'reserved') return [cell(0, `<${size} reserved>`)];
  const count = Math.ceil(size / BYTES_PER_ROW);
  return Array.from({ length: Math.min(count, MAX_ROWS) }, (_, row) => {
    const offset = row * BYTES_PER_ROW;
    if (row === MAX_ROWS - 1 && count > MAX_ROWS) return cell(offset, `<${size - offset} more>`);
    return cell(offset, hexBytes(bytesAt(program, Number(start) + offset, Math.min(size - offset, BYTES_PER_ROW))));
  });
}

export function listing(program: Ia32Program): string {
  if (program.sources.length === 0) return disassemble(program);
  const byLine = new Map<string, Placement[]>();
  for (const placement of program.placements) {
    const key = keyOf(placement.calls?.at(-1) ?? placement);
    const list = byLine.get(key) ?? [];
    list.push(placement);
    byLine.set(key, list);
  }
  const width = addressText(program, Number(program.entry)).length + 2 + BYTES_WIDTH;
  const rows: string[] = [];
  const add = (margin: string, [first = '', ...more]: readonly string[], text: string): void => {
    rows.push(
      `${margin.padStart(5)}  ${first.padEnd(width)}  ${text}`.trimEnd(),
      ...more.map((cell) => `${' '.repeat(7)}${cell}`),
    );
  };
  for (const source of program.sources) {
    if (program.sources.length > 1) rows.push(`${rows.length > 0 ? '\n' : ''}${source.name}:`);
    for (const [index, text] of linesOf(source).entries()) {
      const placements = byLine.get(keyOf({ file: source.name, line: index + 1 })) ?? [];
      const own = placements[0]?.calls ? undefined : placements[0];
      add(String(index + 1), own ? cells(program, own) : [], text);
      for (const placement of placements.slice(own ? 1 : 0)) {
        add('+', cells(program, placement), placement.calls ? (sourceText(program, placement) ?? '') : '');
      }
    }
  }
  return `${rows.join('\n')}\n`;
}
