// Names for the files that we make from text of a user's.
import { encodeText } from '../../core/source.ts';

/** It leaves room for an ending within the 255 that file systems allow. */
const LONGEST_NAME_BYTES = 200;

/** A name that any system can hold. Of a long one the end is kept, which has an id or an extension. */
export function portableName(name: string): string {
  const safe = [
    ...name.replace(/^[.\s-]+|[\p{Cc}\p{Cf}<>:"/\\|?*]/gu, '_').replace(/^(con|prn|aux|nul|com\d|lpt\d)\./i, '$1_'),
  ];
  while (encodeText(safe.join('')).length > LONGEST_NAME_BYTES) safe.splice(0, Math.ceil(safe.length / 8));
  return safe.join('');
}
