// Joins a kernel and its user programs into the one program that the tools see, with the lines and symbols of all.
import { overlaps } from '../../../core/base-machine.ts';
import type { InputFile } from '../../../core/definition.ts';
import type { Diagnostic } from '../../../core/diagnostic.ts';
import { InputError } from '../../../core/errors.ts';
import type { AddressRange } from '../../../core/machine.ts';
import { type Assembly, type ProgramSymbol, placementAt } from '../../../core/program.ts';
import { inSpace, SPACE_LIMIT } from '../../../core/spaces.ts';
import { didYouMean } from '../../../core/suggest.ts';
import { hex } from '../disassembler.ts';
import { compareAddresses } from '../formats/image.ts';
import type { MemoryBlock, MmixProgram } from '../program.ts';
import { KERNEL, PROGRAM_TABLE } from './map.ts';

export interface Part {
  readonly name: string;
  readonly assembly: Assembly<MmixProgram>;
}

type Defines = Readonly<Record<string, string>>;

/** Reads or assembles each file, giving it those of the `defines` that it has a constant for. */
export function loadParts(
  files: readonly InputFile[],
  defines: Defines,
  load: (file: InputFile, defines: Defines) => Assembly<MmixProgram>,
): Part[] {
  const constants = new Set<string>();
  const bare = (name: string): string => name.replace(/^:/, '');
  const parts = files.map((file) => {
    const assembly = load(file, {});
    const own = assembly.symbols.filter(({ kind, definition }) => kind !== 'label' && definition);
    for (const { name } of own) constants.add(name);
    const given = Object.entries(defines).filter(([name]) => own.some((symbol) => symbol.name === bare(name)));
    return { name: file.name, assembly: given.length > 0 ? load(file, Object.fromEntries(given)) : assembly };
  });
  const unknown = Object.keys(defines).find((name) => !constants.has(bare(name)));
  if (unknown === undefined) return parts;
  throw new InputError(`no source here defines ${unknown} with IS${didYouMean(unknown, constants)}`);
}

const rangeOf = ({ address, bytes }: MemoryBlock): AddressRange => ({ address, size: bytes.length });

/** What keeps a part from being loaded as the kernel, or as a user program. */
function misplacement({ name, assembly: { program } }: Part, isKernel: boolean): Diagnostic[] {
  if (!program) return [];
  const error = (address: bigint, message: string, hint: string): Diagnostic[] => {
    const place = placementAt(program, address);
    if (program.sources.length === 0) throw new InputError(`${name}: ${message}; ${hint}`);
    const [file, line] = [place?.file ?? name, place?.line ?? 1];
    return [{ severity: 'error', code: 'misplaced', file, line, column: 1, length: 0, message, hint }];
  };
  const { entry, blocks } = program;
  if (isKernel && entry < KERNEL) {
    const hint = 'name the kernel first, and start it with LOC #8000000000000000';
    return error(entry, `a kernel starts at a negative address, but this Main is at ${hex(entry)}`, hint);
  }
  for (const low of isKernel ? blocks.filter(({ address }) => address < KERNEL) : []) {
    const twin = blocks.find((high) => overlaps(rangeOf(high), { ...rangeOf(low), address: low.address + KERNEL }));
    if (!twin) continue;
    const [, at] = [twin.address - KERNEL, low.address].sort(compareAddresses);
    return error(at, `${hex(at)} and ${hex(at + KERNEL)} are the same physical address`, 'move one of the two parts');
  }
  const limit = isKernel ? PROGRAM_TABLE - KERNEL : KERNEL;
  for (const { address, bytes } of blocks) {
    const start = isKernel ? address & ~KERNEL : address;
    if (start + BigInt(bytes.length) <= limit) continue;
    const at = start < limit ? address + limit - start : address;
    return isKernel
      ? error(
          at,
          `a kernel cannot be loaded at ${hex(at)}`,
          `keep its code and data from ${hex(KERNEL)} up to ${hex(PROGRAM_TABLE)}`,
        )
      : error(
          at,
          `a user program cannot be loaded at the negative address ${hex(at)}`,
          'only the first file is the kernel',
        );
  }
  return [];
}

/** For each part, a name that can stand before a colon in a symbol. */
function prefixesOf(parts: readonly Part[]): string[] {
  const taken = new Set<string>();
  return parts.map(({ name }) => {
    const stem = name
      .replace(/^.*[/\\]|\.[^./\\]*$/g, '')
      .replace(/[^\p{L}\p{N}_]/gu, '_')
      .replace(/^(?=\d|$)/, '_');
    let prefix = stem;
    for (let k = 2; taken.has(prefix); k++) prefix = `${stem}${k}`;
    taken.add(prefix);
    return prefix;
  });
}

/** A name that means different things in different parts gets the prefix of each. */
function mergeSymbols(lists: readonly (readonly ProgramSymbol[])[], prefixes: readonly string[]): ProgramSymbol[] {
  const first = new Map<string, ProgramSymbol>();
  const ambiguous = new Set<string>();
  for (const symbol of lists.flat()) {
    const known = first.get(symbol.name) ?? symbol;
    first.set(symbol.name, known);
    if (known.kind !== symbol.kind || known.value !== symbol.value) ambiguous.add(symbol.name);
  }
  return lists.flatMap((symbols, k) =>
    symbols.flatMap((symbol) => {
      if (symbol.local) return symbol;
      if (ambiguous.has(symbol.name)) return { ...symbol, name: `${prefixes[k]}:${symbol.name}` };
      return first.get(symbol.name) === symbol ? symbol : [];
    }),
  );
}

/** The first part is the kernel. */
export function joinSystem(parts: readonly Part[]): Assembly<MmixProgram> {
  const [kernel, ...users] = parts;
  if (users.length >= SPACE_LIMIT) throw new InputError(`a kernel can boot with at most ${SPACE_LIMIT - 1} programs`);
  const spaced = (address: bigint, k: number): bigint => inSpace(users.length > 1 && address < KERNEL ? k : 0, address);
  const symbols = parts.map(({ assembly }, k) =>
    assembly.symbols.map((symbol) =>
      symbol.kind === 'label' ? { ...symbol, value: spaced(BigInt(symbol.value), k) } : symbol,
    ),
  );
  const known = {
    sources: [
      ...new Map(
        parts.flatMap(({ assembly }) => assembly.sources.map((source) => [source.name, source] as const)),
      ).values(),
    ],
    symbols: mergeSymbols(symbols, prefixesOf(parts)),
    placements: parts.flatMap(({ assembly }, k) =>
      assembly.placements.map((placement) => ({ ...placement, address: spaced(placement.address, k) })),
    ),
  };
  // A file that is named twice has its say once.
  const distinct = parts.filter((part, k) => parts.findIndex(({ name }) => name === part.name) === k);
  const errors = parts.flatMap((part, k) => misplacement(part, k === 0));
  const diagnostics = [...distinct.flatMap(({ assembly }) => assembly.diagnostics), ...errors];
  const tokens = distinct.flatMap(({ assembly }) => assembly.tokens);
  const programs = users.flatMap(({ name, assembly: { program } }) => (program ? { name, program } : []));
  const otherEntries = programs.map(({ program }, k) => spaced(program.entry, k + 1));
  const { program } = kernel.assembly;
  const whole = program && programs.length === users.length && errors.length === 0;
  return { ...known, diagnostics, tokens, ...(whole && { program: { ...program, ...known, programs, otherEntries } }) };
}
