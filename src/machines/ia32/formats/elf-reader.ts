// Reads a static ELF32 executable: its loadable segments, and its symbols if it has them.

import type { InputFile } from '../../../core/definition.ts';
import { InputError } from '../../../core/errors.ts';
import type { ProgramSymbol } from '../../../core/program.ts';
import { plural } from '../../../core/value.ts';
import { type Ia32Program, LINUX_ADDRESSES, type Segment } from '../program.ts';
import * as elf from './elf.ts';
import { isKernel } from './multiboot.ts';

type Header = elf.Fields<typeof elf.FILE_HEADER>;
type Section = elf.Fields<typeof elf.SECTION>;

const MAX_NAME_BYTES = 4096;

const hex = (value: number): string => `0x${value.toString(16)}`;

class ElfFile {
  private readonly file: InputFile;
  private readonly decoder = new TextDecoder();

  constructor(file: InputFile) {
    this.file = file;
  }

  refuse(reason: string): InputError {
    return new InputError(`${this.file.name} ${reason}`);
  }

  slice(what: string, offset: number, size: number): Uint8Array {
    const { length } = this.file.bytes;
    if (size === 0 || offset + size <= length) return this.file.bytes.subarray(offset, offset + size);
    throw this.refuse(
      `is damaged or cut short: ${what} should end at byte ${offset + size}, but the file has ${length}`,
    );
  }

  table<S extends Record<string, 1 | 2 | 4>>(
    what: string,
    shape: S,
    offset: number,
    count: number,
    size: number,
  ): elf.Fields<S>[] {
    if (count > 0 && size !== elf.sizeOf(shape))
      throw this.refuse(`is damaged: an entry of ${what} has ${plural(size, 'byte')}, not ${elf.sizeOf(shape)}`);
    const bytes = this.slice(what, offset, count * size);
    return Array.from({ length: count }, (_, i) => elf.unpack(shape, bytes.subarray(i * size)));
  }

  /** The name at `offset` in a string table. */
  name(strings: Section | undefined, offset: number): string {
    if (!strings) return '';
    const bytes = this.slice('a string table', strings.offset, strings.size).subarray(offset, offset + MAX_NAME_BYTES);
    if (offset >= strings.size)
      throw this.refuse(`is damaged: a name starts at byte ${offset} of a string table of ${strings.size}`);
    return this.decoder.decode(bytes.subarray(0, bytes.includes(0) ? bytes.indexOf(0) : undefined));
  }
}

function readHeader(file: ElfFile): Header {
  const header = elf.unpack(elf.FILE_HEADER, file.slice('the ELF header', 0, elf.sizeOf(elf.FILE_HEADER)));
  if (header.wordSize === elf.ELFCLASS64)
    throw file.refuse('is a 64-bit program; build it with nasm -f elf32 and ld -m elf_i386, or gcc -m32');
  if (header.wordSize !== elf.ELFCLASS32 || header.byteOrder !== elf.LITTLE_ENDIAN || header.machine !== elf.EM_386) {
    throw file.refuse('is an ELF file for another processor than the 80386');
  }
  if (header.type === elf.ET_REL)
    throw file.refuse('is an object file that is not linked yet; link it with ld -m elf_i386');
  if (header.type === elf.ET_DYN)
    throw file.refuse('is a shared library or a position-independent program; build it with -static -no-pie');
  if (header.type !== elf.ET_EXEC) throw file.refuse(`is not an executable: its ELF type is ${header.type}`);
  return header;
}

function readSegments(file: ElfFile, header: Header, sections: readonly Section[], kernel: boolean): Segment[] {
  const entries = file.table(
    'the table of segments',
    elf.SEGMENT,
    header.segmentTable,
    header.segmentCount,
    header.segmentSize,
  );
  if (entries.some(({ type }) => type === elf.PT_INTERP))
    throw file.refuse('needs shared libraries; build it with -static');
  const loaded = entries
    .filter(({ type, size }) => type === elf.PT_LOAD && size > 0)
    .sort((a, b) => a.address - b.address);
  const [low, high] = kernel ? [0, 2 ** 32] : LINUX_ADDRESSES;
  return loaded.map(({ offset, address, physical, fileSize, size, flags }, i) => {
    const what = `the segment at ${hex(address)}`;
    if (fileSize > size)
      throw file.refuse(`is damaged: ${what} has ${plural(fileSize, 'byte')} in the file, but only ${size} in memory`);
    if (i > 0 && loaded[i - 1].address + loaded[i - 1].size > address)
      throw file.refuse(`is damaged: ${what} overlaps the one before it`);
    if (address < low || address + size > high)
      throw file.refuse(`cannot be loaded: ${what} does not lie between ${hex(low)} and ${hex(high)}`);
    const first = sections.find(
      (section) =>
        section.flags & elf.SHF_ALLOC &&
        section.size > 0 &&
        address <= section.address &&
        section.address < address + size,
    );
    const [writable, executable] = [(flags & elf.PF_W) !== 0, (flags & elf.PF_X) !== 0];
    const usual = executable ? '.text' : writable ? '.data' : offset === 0 ? '.headers' : '.rodata';
    const name = (first && file.name(sections[header.namesSection], first.name)) || usual;
    const bytes = new Uint8Array(file.slice(what, offset, fileSize));
    const moved = kernel && physical !== address && { physical };
    return { name, address, ...moved, size, bytes, writable, executable };
  });
}

function readSymbols(file: ElfFile, sections: readonly Section[]): ProgramSymbol[] {
  const table = sections.find(({ type }) => type === elf.SHT_SYMTAB);
  if (!table) return [];
  const count = Math.floor(table.size / elf.sizeOf(elf.SYMBOL));
  const symbols = file
    .table('the symbol table', elf.SYMBOL, table.offset, count, table.entrySize)
    .filter(({ name, info, section }) => name !== 0 && (info & 0xf) <= elf.STT_FUNC && section !== elf.SHN_UNDEF);
  const seen = new Set<string>();
  // Static functions of different files may share a name. Global symbols come last in the table, and keep theirs.
  return symbols
    .reverse()
    .map(({ name: offset, value, section }): ProgramSymbol => {
      const name = file.name(sections[table.link], offset);
      const local = seen.has(name) || name.startsWith('..@');
      seen.add(name);
      return {
        name,
        value,
        kind: section === elf.SHN_ABS ? 'constant' : 'label',
        ...(local && { local }),
        references: [],
      };
    })
    .reverse();
}

/** @throws InputError for a file that is damaged, or is not a static executable for the 80386. */
export function readElf(input: InputFile): Ia32Program {
  const file = new ElfFile(input);
  if (!elf.isElf(input.bytes)) throw file.refuse('is not an ELF file');
  const header = readHeader(file);
  const sections = file.table(
    'the table of sections',
    elf.SECTION,
    header.sectionTable,
    header.sectionCount,
    header.sectionSize,
  );
  const kernel = isKernel(input);
  const segments = readSegments(file, header, sections, kernel);
  const { entry } = header;
  const holdsEntry = ({ address, physical = address, size, executable }: Segment): boolean =>
    (executable || kernel) && [address, physical].some((start) => start <= entry && entry < start + size);
  if (!segments.some(holdsEntry)) {
    throw file.refuse(`starts at ${hex(entry)}, where it has no code`);
  }
  const symbols = readSymbols(file, sections);
  return {
    machine: 'ia32',
    environment: 'linux',
    ...(kernel && { loader: 'multiboot' }),
    entry: BigInt(entry),
    segments,
    symbols,
    sources: [],
    placements: [],
  };
}
