// The address of a load or a store: $Y + $Z, or $Y + Z.
import type { AddressForm } from '../../../core/panels.ts';
import { OPCODES } from '../instructions.ts';

const SIZES: Readonly<Record<string, number>> = { B: 1, W: 2, T: 4, HT: 4, SF: 4 };

export function addressForms(tetra: number): AddressForm[] {
  const { mnemonic, immediate, mems } = OPCODES[tetra >>> 24];
  if (mems === 0 || !/^(LD|ST|CSWAP)/.test(mnemonic)) return [];
  const [base, z] = [`$${(tetra >> 8) & 0xff}`, tetra & 0xff];
  const size = SIZES[mnemonic.slice(2).replace(/U$/, '')] ?? 8;
  return [immediate ? { base, size, displacement: BigInt(z) } : { base, size, index: `$${z}`, displacement: 0n }];
}
