// The vocabulary of the .mmo format: big-endian tetras, of which those that start with #98 are loader commands.

export const ESCAPE = 0x98;
export const VERSION = 1;

/** The second byte of a loader command. */
export const LOP = {
  quote: 0,
  loc: 1,
  skip: 2,
  fixo: 3,
  fixr: 4,
  fixrx: 5,
  file: 6,
  line: 7,
  spec: 8,
  pre: 9,
  post: 10,
  stab: 11,
  end: 12,
} as const;

/** Source lines are recorded only below this address, the start of the data segment. */
export const TEXT_END = 1n << 61n;

export function startsLikeObject(bytes: Uint8Array): boolean {
  return bytes[0] === ESCAPE && bytes[1] === LOP.pre;
}

/** The address of the tetra after the one that holds `address`. */
export function nextTetra(address: bigint): bigint {
  return BigInt.asUintN(64, (address | 3n) + 1n);
}

/** A copy of an object file that claims to have been made at `time`, in seconds since 1970, if it has a time stamp. */
export function stamped(object: Uint8Array, time: number): Uint8Array {
  const copy = new Uint8Array(object);
  if (copy[3] > 0) new DataView(copy.buffer).setUint32(4, time);
  return copy;
}
