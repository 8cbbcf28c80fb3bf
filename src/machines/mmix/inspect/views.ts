// The ways to read an octa besides its unsigned decimal value.
import type { Part } from '../../../core/machine.ts';
import { floatOf, hexOcta, highTetra, lowTetra } from '../cpu/octa.ts';
import { instructionText } from '../disassembler.ts';

export function views(octa: bigint): Part[] {
  const [hi, lo] = [highTetra(octa), lowTetra(octa)];
  const bytes = Array.from({ length: 8 }, (_, k) => ((k < 4 ? hi : lo) >>> (24 - 8 * (k % 4))) & 0xff);
  const float = floatOf(hi, lo);
  const tetras = hi === 0 ? [lo] : [hi, lo];
  return [
    { name: 'hex', text: hexOcta(octa) },
    { name: 'signed', text: String(BigInt.asIntN(64, octa)) },
    { name: 'float', text: Object.is(float, -0) ? '-0' : String(float).replace('Infinity', 'Inf') },
    { name: 'bytes', text: bytes.map((byte) => byte.toString(16).padStart(2, '0')).join(' ') },
    {
      name: 'characters',
      text: bytes.map((byte) => (byte >= 32 && byte < 127 ? String.fromCharCode(byte) : '.')).join(''),
    },
    { name: 'instruction', text: tetras.map((tetra) => instructionText(tetra >>> 0, 0n)).join('; ') },
  ];
}
