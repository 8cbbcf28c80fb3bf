// The sources, symbols and source lines of linked modules as one set, so that the tools follow a program across files.
import type { SourceLine, Span } from '../../../core/diagnostic.ts';
import type { ProgramSymbol } from '../../../core/program.ts';
import type { SourceFile } from '../../../core/source.ts';
import type { DebugData } from '../formats/debug-data.ts';
import type { MixPlacement } from '../program.ts';
import type { Resolved } from './resolve.ts';

/** The cells that hold different overlays at different times. No one source line is right for them. */
function sharedCells(modules: readonly Resolved[]): Set<number> {
  const seen = new Set<number>();
  const shared = new Set<number>();
  for (const { base, module } of modules.filter(({ overlay }) => overlay)) {
    for (let address = base; address < base + module.length; address++)
      (seen.has(address) ? shared : seen).add(address);
  }
  return shared;
}

/** Where source text uses each external name. */
function usesInSource(modules: readonly Resolved[]): Map<string, Span[]> {
  const uses = new Map<string, Span[]>();
  for (const { module } of modules) {
    for (const { name, place } of module.externals) {
      const inSource = module.debug.sources.some((source) => source.name === place.file);
      if (inSource && !uses.get(name)?.push(place)) uses.set(name, [place]);
    }
  }
  return uses;
}

export function mergeDebugData(modules: readonly Resolved[]): DebugData {
  const sources = new Map<string, SourceFile>();
  const entries: ProgramSymbol[] = [];
  const others: ProgramSymbol[] = [];
  const placements: MixPlacement[] = [];
  const shared = sharedCells(modules);
  const uses = usesInSource(modules);
  for (const { module, base, cells } of modules) {
    // Modules assembled in different folders may have sources of one name.
    const renamed = new Map<string, string>();
    for (const source of module.debug.sources) {
      const taken = (sources.get(source.name) ?? source).text !== source.text;
      const name = taken ? `${source.name} (${module.name})` : source.name;
      renamed.set(source.name, name);
      sources.set(name, taken ? { ...source, name } : source);
    }
    const inFile = <T extends SourceLine>(place: T): T => ({ ...place, file: renamed.get(place.file) ?? place.file });
    const unseen = new Map(module.entries.map((entry) => [entry.name, entry.address]));
    for (const symbol of module.debug.symbols) {
      const name = symbol.name.toUpperCase();
      const isEntry = unseen.get(name) === symbol.value && unseen.delete(name);
      const elsewhere = isEntry ? (uses.get(name) ?? []) : [];
      (isEntry ? entries : others).push({
        ...symbol,
        value: symbol.kind === 'label' ? Number(symbol.value) + base : symbol.value,
        ...(symbol.definition && { definition: inFile(symbol.definition) }),
        references: [...symbol.references.map(inFile), ...elsewhere],
      });
    }
    for (const [name, address] of unseen) entries.push({ name, value: base + address, kind: 'label', references: [] });
    for (const placement of module.debug.placements) {
      const address = Number(placement.address);
      if (shared.has(base + address)) continue;
      const isInMemory = placement.value !== undefined && Object.is(placement.value, module.cells.get(address));
      placements.push({
        ...inFile(placement),
        address: BigInt(base + address),
        ...(isInMemory && { value: cells.get(base + address) }),
        ...(placement.calls && { calls: placement.calls.map(inFile) }),
      });
    }
  }
  // Where modules have private symbols of one name, a search by name finds the entry point first.
  return { sources: [...sources.values()], symbols: [...entries, ...others], placements };
}
