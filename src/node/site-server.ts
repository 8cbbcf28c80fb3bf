// The server behind `mixlab ide`. It answers from a table of the site's files made at the start, so no request names a
// path on the disk, and only to requests addressed to this machine, so no other site can read the user's file. To write
// that file, a request must also come from the IDE's own page, and show the key, which the server never gives out.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { text as textOf } from 'node:stream/consumers';
import { escapeMarkup } from '../analysis/markup.ts';
import { InputError } from '../core/errors.ts';
import type { Course } from '../project/course.ts';
import { checkSize } from '../project/project.ts';
import type { ServedFile } from './served-file.ts';
import { causeOf, errorCode } from './system-error.ts';

export const LOOPBACK = '127.0.0.1';
/** A browser keeps saved programs apart by port, so the same one is used whenever it is free. */
export const USUAL_PORT = 10_090;

export interface Site {
  /** Holds the built IDE. */
  readonly folder: string;
  readonly file?: ServedFile;
  /** In place of a file: reads the course to open, as students get it. @throws InputError when it has a fault. */
  readonly course?: () => Promise<Course>;
}

interface Answer {
  readonly status: number;
  readonly type: string;
  readonly body: string | Uint8Array;
  /** Of the user's file. */
  readonly version?: string;
}

const PAGE = '/index.html';
const TEXT = 'text/plain; charset=utf-8';
const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

function readSite({ folder, file, course }: Site): Map<string, Answer> {
  const answers = new Map<string, Answer>();
  try {
    for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
      if (!statSync(join(folder, name)).isFile()) continue;
      const body = readFileSync(join(folder, name));
      answers.set(`/${name.replaceAll('\\', '/')}`, { status: 200, type: TYPES[extname(name)] ?? TEXT, body });
    }
  } catch (error) {
    throw new InputError(`cannot read the IDE in ${folder}: ${causeOf(error)}`);
  }
  const facts = file
    ? `data-file="${escapeMarkup(file.name)}" data-machine="${file.machine}" data-id="${file.id}"${file.isWritable ? ' data-saves' : ''}`
    : `data-file=""${course ? ' data-course' : ''}`;
  const body = String(answers.get(PAGE)?.body).replace('<html ', () => `<html ${facts} `);
  return answers.set(PAGE, { status: 200, type: TYPES['.html'], body });
}

const refusal = (status: number, body: string): Answer => ({ status, type: TEXT, body });

/** Gives the file out, or for PUT replaces its text. A page that shows a key is told if that is not this server's. */
async function userFile(request: IncomingMessage, file: ServedFile): Promise<Answer> {
  const { authorization, origin, host, 'if-match': version, 'content-length': length } = request.headers;
  const writes = request.method === 'PUT';
  if ((writes || authorization !== undefined) && !file.accepts(authorization?.replace(/^Bearer /, '') ?? ''))
    return refusal(403, `only the address that mixlab ide --save has printed saves to ${file.name}`);
  try {
    if (!writes) {
      const present = file.read();
      return { status: 200, type: 'application/octet-stream', body: present.bytes, version: present.version };
    }
    if (origin !== `http://${host}`.toLowerCase()) return refusal(403, `only the IDE's own page saves to ${file.name}`);
    if (version === undefined || length === undefined) return refusal(400, 'a save needs a version and a length');
    checkSize(file.name, Number(length));
    const done = file.write(await textOf(request), version);
    return done ? { status: 200, type: TEXT, body: '' } : refusal(412, `${file.name} has changed on the disk`);
  } catch (error) {
    if (error instanceof InputError) return refusal(writes ? 422 : 404, error.message);
    throw error;
  }
}

async function userCourse(read: () => Promise<Course>): Promise<Answer> {
  try {
    return { status: 200, type: TYPES['.json'], body: JSON.stringify(await read()) };
  } catch (error) {
    if (error instanceof InputError) return refusal(422, error.message);
    throw error;
  }
}

/** A forwarded port may have another number, so only the name counts. */
const isLocal = (host = ''): boolean => /^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(host);

async function answer(request: IncomingMessage, { file, course }: Site, files: Map<string, Answer>): Promise<Answer> {
  const { method, url = '', headers } = request;
  if (!isLocal(headers.host)) return refusal(403, `mixlab ide answers only to ${LOOPBACK} and localhost`);
  const path = url.replace(/\?.*/s, '');
  // A page may outlive the command that served it, and then meet another on its port.
  const id = /^\/file\?id=(.*)/s.exec(url)?.[1];
  if (id !== undefined && id !== file?.id) return refusal(410, 'mixlab ide no longer serves the file of this page');
  const writes = method === 'PUT' && path === '/file' && file?.isWritable;
  if (method !== 'GET' && method !== 'HEAD' && !writes) return refusal(405, 'mixlab ide only gives files out');
  if (path === '/file' && file) return userFile(request, file);
  if (path === '/course' && course) return userCourse(course);
  return files.get(path === '/' ? PAGE : path) ?? refusal(404, 'there is no such file');
}

/** A server of the site, not yet listening. @throws InputError when the site is missing. */
export function siteServer(site: Site): Server {
  const files = readSite(site);
  // A worker takes its policy from the header of its own script, not from the page's element.
  const policy = /Content-Security-Policy"\s+content="([^"]+)"/.exec(String(files.get(PAGE)?.body))?.[1] ?? '';
  return createServer(async (request, response) => {
    // A request fails here if its sender goes away in the middle of it.
    const { status, type, body, version } = await answer(request, site, files).catch((error: unknown) =>
      refusal(500, causeOf(error)),
    );
    response.writeHead(status, {
      'Content-Type': type,
      'Content-Length': Buffer.byteLength(body),
      'Cache-Control':
        status === 200 && request.url?.startsWith('/assets/') ? 'max-age=31536000, immutable' : 'no-store',
      'Content-Security-Policy': policy,
      'Cross-Origin-Resource-Policy': 'same-origin',
      'X-Content-Type-Options': 'nosniff',
      Allow: site.file?.isWritable ? 'GET, HEAD, PUT' : 'GET, HEAD',
      ...(version && { ETag: version }),
    });
    response.end(body);
  });
}

/** Listens on the first of `ports` that is free, and returns it. 0 stands for any. @throws InputError if none is. */
export async function listen(server: Server, ports: readonly number[]): Promise<number> {
  const [port, ...others] = ports;
  try {
    await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, LOOPBACK, resolve));
    return (server.address() as AddressInfo).port;
  } catch (error) {
    if (others.length > 0) return listen(server, others);
    const cause = errorCode(error) === 'EADDRINUSE' ? 'it is in use; choose another with --port' : causeOf(error);
    throw new InputError(`cannot listen on port ${port}: ${cause}`);
  }
}
