// The world of the `mmix` command on Node: the standard streams, all of the user's files, and Ctrl-C.
import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { InputError } from '../../core/errors.ts';
import { NodeFileSystem } from '../../node/file-system.ts';
import { readInputFile, writeAtomically } from '../../node/files.ts';
import { Output, pause, stderr, stdout } from '../../node/output.ts';
import { errorCode } from '../../node/system-error.ts';
import type { Environment, LineSource } from './environment.ts';

const CHUNK = 0x10000;

/** Blocks until something comes. Empty at the end of the file, or if it cannot be read. */
function readChunk(descriptor: number): string {
  Output.flush();
  const chunk = Buffer.allocUnsafe(CHUNK);
  for (;;) {
    try {
      return chunk.toString('latin1', 0, readSync(descriptor, chunk));
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN' && errorCode(error) !== 'EINTR') return '';
      pause(2);
    }
  }
}

function linesFrom(descriptor: number, atEnd?: () => void): LineSource {
  let held = '';
  let ended = false;
  return (limit = CHUNK) => {
    while (!ended && held.length < limit && !held.includes('\n')) {
      const chunk = readChunk(descriptor);
      held += chunk;
      ended = chunk === '';
      if (ended) atEnd?.();
    }
    const line = held.slice(0, Math.min(held.indexOf('\n') + 1 || limit, limit));
    held = held.slice(line.length);
    return line || undefined;
  };
}

/** What `action` gives, or nothing if a file cannot be used. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError || errorCode(error) !== undefined) return undefined;
    throw error;
  }
}

function openLines(name: string): LineSource | undefined {
  const descriptor = openSync(name, 'r');
  if (!fstatSync(descriptor).isDirectory()) return linesFrom(descriptor, () => closeSync(descriptor));
  closeSync(descriptor);
  return undefined;
}

export function nodeEnvironment(): Environment {
  let listening = false;
  let pressed = false;
  return {
    write: (bytes, stream) => (stream === 'stdout' ? stdout : stderr).write(bytes),
    readLine: linesFrom(0),
    openLines: (name) => attempt(() => openLines(name)),
    readFile: (name) => attempt(() => ({ bytes: readInputFile(name).bytes, modified: statSync(name).mtimeMs / 1000 })),
    writeFile: (name, bytes) => attempt(() => [writeAtomically(name, bytes)]) !== undefined,
    files: new NodeFileSystem(),
    // Until a run has lasted long enough to ask, Ctrl-C ends the command as it does any other.
    async interrupted() {
      if (!listening) process.on('SIGINT', () => (pressed = true));
      listening = true;
      Output.flush();
      await new Promise(setImmediate);
      const answer = pressed;
      pressed = false;
      return answer;
    },
  };
}
