// What pictures need to know of the System/360: how operands are addressed, and the save areas of the standard linkage.
import type { AddressForm, SaveArea } from '../../core/panels.ts';
import type { Cpu } from './cpu/cpu.ts';
import { fieldIn } from './formats.ts';
import { operationIn } from './instructions.ts';

const AREA_REGISTER = 13;
const [WORD, ADDRESS_MASK] = [4, 0xffffff];

const SAVED: SaveArea['cells'] = [
  { name: 'spare' },
  { name: 'previous' },
  { name: 'next' },
  { name: 'R14', holds: 'return' },
  { name: 'R15', holds: 'entry' },
  ...Array.from({ length: AREA_REGISTER }, (_, number) => ({ name: `R${number}` })),
];

/** Branches, shifts and LA form an address, but reach no operand with it. */
export function addressForms(bytes: Uint8Array): AddressForm[] {
  const operation = operationIn(bytes);
  if (!operation || /^(B|LA$|S[LR]D?[AL]$)/.test(operation.mnemonic)) return [];
  const named = (number: number): string | undefined => (number > 0 ? `R${number}` : undefined);
  return operation.format.operands.flatMap((operand) => {
    if (operand.kind !== 'address') return [];
    const field = fieldIn(bytes, operand);
    const [base, index] = [named(field >> 12), operand.index && named(fieldIn(bytes, operand.index))];
    return base || index ? { displacement: BigInt(field & 0xfff), base, index } : [];
  });
}

/** From the one that R13 points to, by the address of the previous one that each holds. */
export function saveAreas({ r, bytes }: Cpu, most: number): SaveArea[] {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const isArea = (at: number): boolean => at > 0 && at % WORD === 0 && at + WORD * SAVED.length <= bytes.length;
  const chain = new Set<number>();
  for (let at = r[AREA_REGISTER] & ADDRESS_MASK; isArea(at) && !chain.has(at) && chain.size < most; ) {
    chain.add(at);
    at = words.getUint32(at + WORD) & ADDRESS_MASK;
  }
  return [...chain].map((at, i) => ({ address: BigInt(at), cells: SAVED, ...(i === 0 && { pointer: 'R13' }) }));
}
