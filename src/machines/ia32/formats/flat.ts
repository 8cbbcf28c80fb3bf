// The .com files of DOS, and boot sectors: nothing but the bytes that are loaded.
import type { InputFile } from '../../../core/definition.ts';
import { InputError } from '../../../core/errors.ts';
import { baseOf, COM_ORIGIN, type Ia32Program, MAX_COM_BYTES, originOf } from '../program.ts';

/** Whether the file starts as the .exe files of DOS and Windows do. DOS goes by this, whatever the file's name. */
function isExe(bytes: Uint8Array): boolean {
  return String.fromCharCode(bytes[0], bytes[1]) === 'MZ';
}

/** One sector that ends with the mark that the BIOS looks for. */
export function isBootSector(bytes: Uint8Array): boolean {
  return bytes.length === 512 && bytes[510] === 0x55 && bytes[511] === 0xaa;
}

/** @throws InputError for a file that would not be loaded. */
export function readFlat({ name, bytes }: InputFile, environment: 'dos' | 'boot'): Ia32Program {
  if (bytes.length === 0) throw new InputError(`${name} is empty`);
  if (environment === 'dos' && isExe(bytes))
    throw new InputError(`${name} is an .exe program; only .com programs and static ELF32 files run`);
  const most = MAX_COM_BYTES + COM_ORIGIN - originOf(environment);
  const kind = environment === 'dos' ? 'a .com program' : 'a boot program';
  if (bytes.length > most) throw new InputError(`${name} has ${bytes.length} bytes, and ${kind} has at most ${most}`);
  const address = baseOf(environment) + originOf(environment);
  const segment = {
    name: '.text',
    address,
    size: bytes.length,
    bytes: Uint8Array.from(bytes),
    writable: true,
    executable: true,
  };
  return {
    machine: 'ia32',
    environment,
    entry: BigInt(address),
    segments: [segment],
    symbols: [],
    sources: [],
    placements: [],
  };
}

export function writeFlat({ segments }: Ia32Program): Uint8Array {
  return segments[0].bytes.slice();
}
