// What `mmotype` prints for an object file: a line for each record, and a complaint for each flaw.
import { TEXT_END } from '../../machines/mmix/formats/mmo.ts';
import { type Flaw, ObjectReader, type ObjectRecord, type Origin } from '../../machines/mmix/formats/mmo-records.ts';
import type { StoredSymbol } from '../../machines/mmix/formats/symbol-trie.ts';
import { byteString, hexDigits } from '../mmixal/byte-strings.ts';

export interface DescribeOptions {
  readonly symbolsOnly: boolean;
  /** Also show every tetra of the file as it is read. */
  readonly verbose: boolean;
  /** `line` is a byte string. */
  readonly print: (line: string, stream: 'stdout' | 'stderr') => void;
}

/** `count` tetras have been read. */
type Complaint = (count: number, found: number) => string;

const inTetra =
  (text: string): Complaint =>
  (count) =>
    `Error in tetra ${count}: ${text}!`;

const COMPLAINTS: Readonly<Record<Flaw, Complaint>> = {
  'not-an-object': () => 'Input is not an MMO file (first two bytes are wrong)!',
  version: (_, found) => `Warning: I'm reading this file as version 1, not version ${found}!`,
  truncated: (count) => `Unexpected end of file after ${count} tetras!`,
  quote: inTetra('YZ field of lop_quote should be 1'),
  loc: inTetra('Z field of lop_loc should be 1 or 2'),
  fixo: inTetra('Z field of lop_fixo should be 1 or 2'),
  'fixrx-width': inTetra('YZ field of lop_fixrx should be 16 or 24'),
  'fixrx-distance': inTetra('increment of lop_fixrx is too large'),
  'file-renamed': inTetra('Two file names with the same number'),
  'file-unnamed': inTetra('No name given for newly selected file'),
  'line-without-file': inTetra('No file was selected for lop_line'),
  'second-preamble': inTetra("Can't have another preamble"),
  'post-y': inTetra('Y field of lop_post should be zero'),
  'post-z': inTetra('Z field of lop_post must be 32 or more'),
  'early-stab': inTetra('Symbol table must follow postamble'),
  'early-end': inTetra("Symbol table can't end before it begins"),
  'unknown-command': inTetra('Unknown lopcode'),
  'no-stab': () => 'Symbol table does not follow the postamble!',
  'stab-yz': () => 'YZ field of lop_stab should be zero!',
  padding: () => 'Nonzero byte follows the symbol table!',
  'no-end': () => "The symbol table isn't followed by lop_end!",
  'end-count': (_, found) => `YZ field at lop_end should have been ${found}!`,
  'trailing-bytes': () => 'Extra bytes follow the lop_end!',
};

/** Other flaws leave the status 0. */
const STATUSES: Readonly<Partial<Record<Flaw, number>>> = { truncated: 253, 'not-an-object': 251, 'no-stab': 250 };

/** In the layout of C's asctime, in the local time zone. */
function dateText(seconds: number): string {
  const date = new Date(1000 * seconds);
  const [weekday, month] = date.toDateString().split(' ');
  const day = String(date.getDate()).padStart(2);
  return `${weekday} ${month} ${day} ${date.toTimeString().slice(0, 8)} ${date.getFullYear()}`;
}

function symbolLine({ name, kind, value, length, serial }: StoredSymbol): string {
  const text = byteString(Uint8Array.from(name, (character) => (character > 0xff ? '?'.charCodeAt(0) : character)));
  const shown = kind === 'register' ? `$${String(value).padStart(3, '0')}` : `#${hexDigits(value, 2 * length)}`;
  return `    ${text} = ${kind === 'undefined' ? '?' : shown} (${serial})`;
}

/** Returns the exit status. */
export function describeObject(bytes: Uint8Array, { symbolsOnly, verbose, print }: DescribeOptions): number {
  const reader = new ObjectReader(bytes);
  let namedFile: Uint8Array | undefined;
  const source = (origin: Origin | undefined): string => {
    if (!origin) return '';
    const name = origin.file === namedFile ? '' : `"${byteString(origin.file)}", `;
    namedFile = origin.file;
    return ` (${name}line ${origin.line})`;
  };
  const lineFor = (record: Exclude<ObjectRecord, { kind: 'flaw' }>): string | undefined => {
    if (record.kind === 'symbols') return `Symbol table (beginning at tetra ${reader.count}):`;
    if (record.kind === 'symbol') return symbolLine(record.symbol);
    if (record.kind === 'end') return verbose ? `Symbol table ends at tetra ${reader.count}.` : undefined;
    if (symbolsOnly) return undefined;
    switch (record.kind) {
      case 'preamble':
        if (record.index === 0) return `File was created ${dateText(record.tetra)}`;
        return `Preamble data ${hexDigits(record.tetra, 8)}`;
      case 'data':
      case 'fix': {
        const { address, tetra, origin } = record;
        return `${hexDigits(address)}: ${hexDigits(tetra, 8)}${address < TEXT_END ? source(origin) : ''}`;
      }
      case 'fix-octa':
        return `${hexDigits(record.address)}: ${hexDigits(record.value)}`;
      case 'special':
        return `Special data ${record.type} at loc ${hexDigits(record.address)}${source(record.origin)}`;
      case 'special-data':
        return ' '.repeat(19) + hexDigits(record.tetra, 8);
      case 'global':
        return `g${String(record.register).padStart(3, '0')}: ${record.value === 0n ? 0 : hexDigits(record.value)}`;
    }
  };

  let status = 0;
  let echoed = 0;
  for (const record of reader.records()) {
    while (verbose && echoed < reader.count) print(`  ${hexDigits(reader.tetraAt(echoed++), 8)}`, 'stdout');
    if (record.kind === 'flaw') {
      print(COMPLAINTS[record.flaw](reader.count, record.found ?? 0), 'stderr');
      status = STATUSES[record.flaw] ?? status;
    } else {
      const line = lineFor(record);
      if (line !== undefined) print(line, 'stdout');
    }
  }
  return status;
}
