// The memory dump of `mmix -D`, which MMIXware's pipeline simulator reads: runs of octas that are not zero, each
// with its address in front and a zero behind.
import { PAGE_SIZE } from '../../machines/mmix/cpu/layout.ts';
import type { Memory } from '../../machines/mmix/cpu/memory.ts';

export function dumpOf(memory: Memory): Uint8Array {
  const octas: bigint[] = [];
  let next: bigint | undefined;
  for (const page of memory.pages()) {
    const view = new DataView(memory.readBytes(page, PAGE_SIZE).buffer);
    for (let offset = 0; offset < PAGE_SIZE; offset += 8) {
      const [address, octa] = [page + BigInt(offset), view.getBigUint64(offset)];
      if (octa === 0n) continue;
      if (address !== next) octas.push(...(next === undefined ? [address] : [0n, address]));
      octas.push(octa);
      next = address + 8n;
    }
  }
  const dump = new DataView(new ArrayBuffer(8 * (octas.length + 1)));
  for (const [index, octa] of octas.entries()) dump.setBigUint64(8 * index, octa);
  return new Uint8Array(dump.buffer);
}
