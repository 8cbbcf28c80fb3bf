// mixlab ide
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { accessSync, constants, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { InputFile } from '../core/definition.ts';
import { InputError } from '../core/errors.ts';
import { entryFor, entryNamed } from '../core/load.ts';
import { sourceFile } from '../core/source.ts';
import { MACHINES } from '../machines/registry.ts';
import { type Arguments, type Command, EXIT } from '../node/arguments.ts';
import { readInputFile } from '../node/files.ts';
import { Output, stderr, stdout } from '../node/output.ts';
import { ServedFile } from '../node/served-file.ts';
import { LOOPBACK, listen, type Site, siteServer, USUAL_PORT } from '../node/site-server.ts';
import { causeOf } from '../node/system-error.ts';
import { interruptibly } from '../node/tasks.ts';

/** This module is built into dist/bin/chunks. */
const SITE = '../../web';
const LAST_PORT = 65_535;
const KEY_BYTES = 16;

const OPENERS: Readonly<Record<string, readonly string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

function openBrowser(address: string): void {
  const [opener, ...words] = OPENERS[process.platform] ?? ['xdg-open'];
  const failed = (): void => {
    stderr.write('no browser could be started; open that address in one\n');
    Output.flush();
  };
  spawn(opener, [...words, address], { stdio: 'ignore', detached: true })
    .on('error', failed)
    .on('exit', (status) => status && failed())
    .unref();
}

/** @throws InputError unless it is text, and may be written. */
function checkSavable({ name, bytes }: InputFile): void {
  try {
    sourceFile(name, bytes);
    accessSync(name, constants.W_OK);
  } catch (error) {
    throw new InputError(
      `--save cannot write ${name}: ${error instanceof InputError ? error.message : causeOf(error)}`,
    );
  }
}

function namedFile(args: Arguments, key: string | undefined): ServedFile | undefined {
  const [path, second] = [...args.positionals, ...args.passed];
  const machine = args.text('machine');
  if (second !== undefined) throw new InputError(`the IDE starts with one file; drop ${second} on its page`);
  if (path === undefined && machine !== undefined) throw new InputError('--machine needs a file to go with it');
  if (path === undefined && key !== undefined) throw new InputError('--save needs a file to save to');
  if (path === undefined) return undefined;
  const file = readInputFile(path);
  if (!statSync(path).isFile())
    throw new InputError(`${path} is not a plain file, which the IDE reads at every reload`);
  if (key !== undefined) checkSavable(file);
  const entry = machine === undefined ? entryFor(MACHINES, file) : entryNamed(MACHINES, machine);
  return new ServedFile(path, entry.name, key);
}

/** Reads the lesson or course that is named, if one is: once now, so that a fault in it is told in the terminal. */
async function namedCourse(args: Arguments): Promise<Site['course']> {
  const [path, second] = [...args.positionals, ...args.passed];
  if (!/\.md$/i.test(path ?? '') || second !== undefined || args.has('machine')) return undefined;
  if (args.has('save')) throw new InputError('--save does not go with a lesson');
  const { readCourseAt } = await import('../node/course-files.ts');
  await readCourseAt(path);
  return async () => (await readCourseAt(path)).course;
}

export const command: Command = {
  usage: '[FILE] [options]',
  description: `Serves the IDE on ${LOOPBACK} and opens it in a browser, until Ctrl-C.
The IDE works on a copy of FILE, which it keeps in the browser; only with --save does it change the file itself.
A FILE that ends in .md is a lesson or a course, which opens as students will see it.`,
  options: [
    { name: 'save', help: 'save changes to FILE itself, from the address that is printed' },
    { name: 'port', placeholder: 'N', help: `${USUAL_PORT} by default, if it is free; 0 takes any free port` },
    { name: 'no-open', help: 'only print the address' },
    { name: 'machine', placeholder: 'NAME', help: 'the machine for FILE; by default it follows from the file' },
  ],
  examples: ['mixlab ide', 'mixlab ide primes.mixal --save', 'mixlab ide primes.mixal --port 8000 --no-open'],

  async run(args) {
    const wanted = args.integer('port');
    if (wanted !== undefined && wanted > LAST_PORT)
      throw new InputError(`--port needs a number up to ${LAST_PORT}, not ${wanted}`);
    const key = args.has('save') ? randomBytes(KEY_BYTES).toString('hex') : undefined;
    const course = await namedCourse(args);
    const file = course ? undefined : namedFile(args, key);
    const server = siteServer({ folder: fileURLToPath(new URL(SITE, import.meta.url)), file, course });
    const port = await listen(server, wanted === undefined ? [USUAL_PORT, 0] : [wanted]);
    const address = `http://${LOOPBACK}:${port}/${key === undefined ? '' : `#key=${key}`}`;
    try {
      await interruptibly((signal) => {
        stdout.write(`The IDE is at ${address} (Ctrl-C stops it)\n`);
        if (file?.isWritable) stderr.write(`that address saves to ${file.name}, so keep it to yourself\n`);
        if (wanted === undefined && port !== USUAL_PORT)
          stderr.write(`port ${USUAL_PORT} is in use, and programs saved there do not show on this one\n`);
        Output.flush();
        if (!args.has('no-open')) openBrowser(address);
        return once(signal, 'abort');
      });
    } finally {
      server.close().closeAllConnections();
    }
    return EXIT.ok;
  },
};
