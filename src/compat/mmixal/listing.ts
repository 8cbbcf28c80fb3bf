// The listing of `mmixal -l`: a margin of 19 columns with a tetra or a value, and the source line beside the first.
import type { AssemblyEvent, BytesEvent } from '../../machines/mmix/assembler/events.ts';
import type { TableEntry } from '../../machines/mmix/assembler/object.ts';
import { hexDigits } from './byte-strings.ts';
import { complaintAbout } from './wording.ts';

const MARGIN = 19;
const ABSENT = '  ';
/** A row shows only this many bits of its address; the others get a row of their own when they change. */
const SHOWN_BITS = 12n;

const registerName = (register: bigint): string => `$${String(register).padStart(3, '0')}`;

class Listing {
  readonly rows: string[] = [];
  /** The source line, until it has been shown. */
  private text: string | undefined;
  /** The bytes of one tetra that this line has assembled so far. */
  private tetra: { readonly address: bigint; readonly bytes: string[] } | undefined;
  private page = 0n;
  private special = false;

  take(event: AssemblyEvent): void {
    if (event.kind === 'line') {
      this.endLine();
      this.text = event.text;
    } else if (event.kind === 'bytes') this.addBytes(event);
    else if (event.kind === 'meaning') this.showMeaning(event.register, event.value);
    else if (event.kind === 'problem') {
      const complaint = complaintAbout(event.problem);
      if (!complaint) return;
      const { level, text } = complaint;
      if (level === 'fatal error') this.endLine();
      if (this.text !== undefined) this.show('*'.repeat(MARGIN - 1));
      const stars = '*'.repeat({ warning: 12, error: 10, 'fatal error': 8 }[level]);
      this.rows.push(`${stars} ${level}: ${text}${level === 'warning' ? '' : '!'}`);
    } else {
      this.showTetra();
      if (event.kind !== 'fix') this.special = event.kind === 'special';
    }
  }

  endLine(): void {
    this.showTetra();
    if (this.text !== undefined) this.show('');
  }

  private show(margin: string): void {
    this.rows.push(this.text === undefined ? margin : margin.padEnd(MARGIN) + this.text);
    this.text = undefined;
  }

  private showMeaning(register: bigint | undefined, value: bigint | undefined): void {
    const digits = hexDigits(value ?? 0n);
    if (register === undefined) this.show(`(${digits})`);
    else if (value === undefined) this.show(`(${registerName(register)})`);
    else {
      this.show(`(${registerName(register)}=#${digits.slice(0, 8)}`);
      this.show(`         ${digits.slice(8)})`);
    }
  }

  private addBytes({ address, size, value, open }: BytesEvent): void {
    if (this.tetra && this.tetra.address >> 2n !== address >> 2n) this.showTetra();
    this.tetra ??= { address, bytes: [ABSENT, ABSENT, ABSENT, ABSENT] };
    const offset = Number(address & 3n);
    const digits = hexDigits(value, 2 * size);
    for (let i = 0; i < size; i++)
      this.tetra.bytes[offset + i] = i < size - open ? digits.slice(2 * i, 2 * i + 2) : 'xx';
    if (offset + size === 4) this.showTetra();
  }

  private showTetra(): void {
    if (!this.tetra) return;
    const { address, bytes } = this.tetra;
    this.tetra = undefined;
    if (!this.special && address >> SHOWN_BITS !== this.page) {
      this.page = address >> SHOWN_BITS;
      this.show(`${hexDigits(address)}:`);
    }
    this.show((this.special ? ' '.repeat(9) : ` ...${hexDigits(address).slice(-3)}: `) + bytes.join(''));
  }
}

function symbolRow({ symbol, kind, value, serial }: TableEntry): string {
  const shown = kind === 'undefined' ? '?' : kind === 'register' ? registerName(value) : `#${hexDigits(value)}`;
  return ` ${symbol.name} = ${shown} (${serial})`;
}

/** There is no `table` after a fatal error. */
export function listing(events: readonly AssemblyEvent[], table?: readonly TableEntry[]): string {
  const result = new Listing();
  for (const event of events) result.take(event);
  result.endLine();
  const mentioned = table?.filter(({ kind, symbol }) => kind !== 'undefined' || symbol.awaited.length > 0);
  const rows = mentioned ? [...result.rows, '', 'Symbol table:', ...mentioned.map(symbolRow)] : result.rows;
  return rows.map((row) => `${row}\n`).join('');
}
