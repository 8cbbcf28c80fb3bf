// Runs our `mmix` in process, on files and input that are held in memory.
import { mmix } from '../../src/compat/mmix/command.ts';
import type { Environment, LineSource } from '../../src/compat/mmix/environment.ts';

export const latin1 = (bytes: Uint8Array) => Buffer.from(bytes).toString('latin1');

function linesOf(text: string): LineSource {
  let at = 0;
  return (limit = Infinity) => {
    const line = text.slice(at, Math.min(text.indexOf('\n', at) + 1 || text.length, at + limit));
    at += line.length;
    return line || undefined;
  };
}

/** Files that the command writes are added to `files`. */
export async function runMmix(
  args: string[],
  files: Record<string, Uint8Array>,
  input = '',
  overrides: Partial<Environment> = {},
) {
  const output = { stdout: '', stderr: '' };
  const status = await mmix(args, {
    write: (bytes, stream) => {
      output[stream] += latin1(bytes);
    },
    readLine: linesOf(input),
    openLines: (name) => files[name] && linesOf(latin1(files[name])),
    readFile: (name) => files[name] && { bytes: files[name], modified: 0 },
    writeFile: (name, bytes) => Boolean(Object.assign(files, { [name]: bytes })),
    interrupted: async () => false,
    ...overrides,
  });
  return { ...output, status };
}
