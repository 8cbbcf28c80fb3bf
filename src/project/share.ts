// Share links. The fragment is `v1=` and then the project as JSON, compressed by zlib, in URL-safe base 64.
// zlib's checksum is what tells a damaged link from a different program.
import { ByteBuffer } from '../core/byte-buffer.ts';
import { InputError } from '../core/errors.ts';
import { fromBase64, type Project, parseProject, toBase64 } from './project.ts';

const VERSION = 1;
const MAX_JSON_MIB = 16;
/** Chromium refuses addresses not much longer. */
const MAX_FRAGMENT_LENGTH = 2_000_000;
/** Its limit is 1,048,576, of which it keeps four for itself. */
const LONGEST_IN_FIREFOX = 1_048_572;

async function pipe(bytes: Uint8Array<ArrayBuffer>, through: GenericTransformStream): Promise<Uint8Array> {
  const reader = new Blob([bytes]).stream().pipeThrough<Uint8Array>(through).getReader();
  const result = new ByteBuffer();
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    result.write(part.value);
    if (result.length <= MAX_JSON_MIB * 2 ** 20) continue;
    await reader.cancel();
    throw new InputError(`it holds more than ${MAX_JSON_MIB} MiB`);
  }
  return result.bytes;
}

/** Any data, as it stands after the `=` of a link. Undefined when it is too large for one. */
export async function packed(data: object): Promise<string | undefined> {
  const json = new TextEncoder().encode(JSON.stringify(data));
  const text = toBase64(await pipe(json, new CompressionStream('deflate')));
  if (text.length > MAX_FRAGMENT_LENGTH || json.length > MAX_JSON_MIB * 2 ** 20) return undefined;
  return text.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/** What `packed` was given, as `parse` reads it. @throws InputError when the link is damaged. */
export async function unpacked<T>(text: string, parse: (data: unknown) => T): Promise<T> {
  try {
    const bytes = fromBase64(text.replaceAll('-', '+').replaceAll('_', '/'));
    return parse(JSON.parse(new TextDecoder().decode(await pipe(bytes, new DecompressionStream('deflate')))));
  } catch (error) {
    const cause = error instanceof InputError ? error.message : 'part of it is missing or was changed';
    throw new InputError(`This link is damaged: ${cause}. Ask for it again.`);
  }
}

/** Without the `#`. @throws InputError when the project is too large for a link. */
export async function shareFragment(project: Project): Promise<string> {
  const text = await packed(project);
  if (!text) throw new InputError('This program is too large for a link. Download its files instead.');
  return `v${VERSION}=${text}`;
}

/** What to tell of a whole address that not every browser opens. */
export function lengthWarning({ length }: string): string | undefined {
  if (length <= LONGEST_IN_FIREFOX) return undefined;
  const [has, most] = [length, LONGEST_IN_FIREFOX].map((count) => count.toLocaleString('en'));
  return `this link has ${has} characters, and Firefox opens none with more than ${most}; pass on the files instead`;
}

export function isShareFragment(fragment: string): boolean {
  return /^v\d+=/.test(fragment);
}

/** @throws InputError when the link is damaged or of a later version. */
export async function readShareFragment(fragment: string): Promise<Project> {
  const [, version, text] = /^v(\d+)=(.*)$/s.exec(fragment) ?? [];
  if (Number(version) > VERSION)
    throw new InputError(`This link is of version ${version}, which needs a later mixlab than this one.`);
  return unpacked(text, parseProject);
}
