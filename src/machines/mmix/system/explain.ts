// The translation of an address, step by step, for a person.
import type { AddressWalk, WalkRow } from '../../../core/spaces.ts';
import { hex } from '../disassembler.ts';
import { KERNEL, MEMORY_END } from './map.ts';
import { describeTranslation, type Mapping, protectionText } from './page-table.ts';
import type { VirtualMemory } from './virtual-memory.ts';

/** What a load or store would use, or else a fetch: the cache has the last word, even when it is stale. */
export function explain(memory: VirtualMemory, mapping: Mapping, address: bigint): AddressWalk {
  if (address >= KERNEL) {
    const physical = address - KERNEL;
    const rows = [{ name: 'address', value: address, meaning: 'negative: it only loses its sign bit' }];
    const what = physical < MEMORY_END ? 'memory' : 'a device';
    return { rows, physical, summary: `physical address ${hex(physical)}, in ${what}, for the kernel alone` };
  }
  const rows: WalkRow[] = [{ name: 'rV', value: mapping.rV, meaning: mapping.describe() }];
  if (mapping.flaw) return { rows, summary: `no translation: ${mapping.flaw}` };
  const walked = mapping.inSoftware
    ? 'the kernel will be asked for one'
    : mapping.walk(address, memory.readTable, rows);
  const caches = { 'data cache': memory.forData, 'instruction cache': memory.forInstructions };
  let used: bigint | undefined;
  for (const [name, cache] of Object.entries(caches)) {
    const cached = cache.get(mapping.key(address));
    if (cached === undefined) continue;
    const stale = !mapping.inSoftware && cached !== walked ? '; stale, until LDVTS or SYNC 6' : '';
    rows.push({ name, value: cached, meaning: describeTranslation(cached) + stale });
    used ??= cached;
  }
  const translation = used ?? walked;
  if (typeof translation === 'string') return { rows, summary: `no translation: ${translation}` };
  const physical = mapping.physical(translation, address);
  return { rows, physical, summary: `physical address ${hex(physical)}, ${protectionText(translation)}` };
}
