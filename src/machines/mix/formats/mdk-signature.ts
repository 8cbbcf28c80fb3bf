// The first four bytes of GNU MDK's .mix files, which are in the byte order of the host that wrote them.

export const MDK_WITH_DEBUG = 0xbeefdead;
export const MDK_WITHOUT_DEBUG = 0xdeadbeef;

export interface MdkSignature {
  readonly debug: boolean;
  readonly littleEndian: boolean;
}

/** Nothing if the bytes are not MDK's object code. */
export function mdkSignature(bytes: Uint8Array): MdkSignature | undefined {
  if (bytes.length < 4) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, 4);
  for (const littleEndian of [true, false]) {
    const magic = view.getUint32(0, littleEndian);
    if (magic === MDK_WITH_DEBUG || magic === MDK_WITHOUT_DEBUG)
      return { debug: magic === MDK_WITH_DEBUG, littleEndian };
  }
  return undefined;
}
