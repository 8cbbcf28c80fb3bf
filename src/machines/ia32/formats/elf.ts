// The parts of the ELF32 format (System V ABI, chapters 4 and 5) that a static executable for the 80386 uses.

export const ELF_MAGIC: readonly number[] = [0x7f, 0x45, 0x4c, 0x46];

/** The fields of a record in order, each with its size in bytes. */
type Shape = Readonly<Record<string, 1 | 2 | 4>>;

export type Fields<S extends Shape> = Record<keyof S, number>;

// biome-ignore format: one record
export const FILE_HEADER = {
  magic: 4, wordSize: 1, byteOrder: 1, identVersion: 1, abi: 1, padding1: 4, padding2: 4,
  type: 2, machine: 2, version: 4, entry: 4, segmentTable: 4, sectionTable: 4, flags: 4,
  headerSize: 2, segmentSize: 2, segmentCount: 2, sectionSize: 2, sectionCount: 2, namesSection: 2,
} as const;
export const SEGMENT = {
  type: 4,
  offset: 4,
  address: 4,
  physical: 4,
  fileSize: 4,
  size: 4,
  flags: 4,
  align: 4,
} as const;
// biome-ignore format: one record
export const SECTION = { name: 4, type: 4, flags: 4, address: 4, offset: 4, size: 4, link: 4, info: 4, align: 4, entrySize: 4 } as const;
export const SYMBOL = { name: 4, value: 4, size: 4, info: 1, other: 1, section: 2 } as const;

export const [ELFCLASS32, ELFCLASS64, LITTLE_ENDIAN, EM_386] = [1, 2, 1, 3];
export const [ET_REL, ET_EXEC, ET_DYN] = [1, 2, 3];
export const [PT_LOAD, PT_INTERP] = [1, 3];
export const [PF_X, PF_W, PF_R] = [1, 2, 4];
export const [SHT_PROGBITS, SHT_SYMTAB, SHT_STRTAB, SHT_NOBITS] = [1, 2, 3, 8];
export const [SHF_WRITE, SHF_ALLOC, SHF_EXECINSTR] = [1, 2, 4];
export const [SHN_UNDEF, SHN_ABS] = [0, 0xfff1];
/** Symbols of a higher type name sections, files and the like. */
export const STT_FUNC = 2;
export const STB_GLOBAL = 1;

export function isElf(bytes: Uint8Array): boolean {
  return ELF_MAGIC.every((byte, i) => bytes[i] === byte);
}

export function sizeOf(shape: Shape): number {
  return Object.values(shape).reduce<number>((sum, size) => sum + size, 0);
}

/** `bytes` must hold the whole record. */
export function unpack<S extends Shape>(shape: S, bytes: Uint8Array): Fields<S> {
  const fields: Record<string, number> = {};
  let start = 0;
  for (const name in shape) {
    let value = 0;
    for (let i = shape[name] - 1; i >= 0; i--) value = value * 256 + (bytes[start + i] ?? 0);
    fields[name] = value;
    start += shape[name];
  }
  return fields as Fields<S>;
}

/** Fields that are left out are zero. */
export function pack<S extends Shape>(shape: S, fields: Partial<Fields<S>>): number[] {
  return Object.entries(shape).flatMap(([name, size]) =>
    Array.from({ length: size }, (_, i) => ((fields[name] ?? 0) >>> (8 * i)) & 0xff),
  );
}
