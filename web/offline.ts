// The service worker: it keeps a copy of the whole site, and answers from it when the network does not.

/** Set by the build: every file of the site, and a hash of them all. */
declare const MIXLAB_SITE: { readonly files: readonly string[]; readonly hash: string };

interface LastingEvent extends Event {
  waitUntil(work: Promise<unknown>): void;
}

interface FetchEvent extends Event {
  readonly request: Request;
  respondWith(response: Promise<Response>): void;
}

/** The part of the service worker's scope that is used here; TypeScript cannot load its types beside the DOM's. */
declare const self: {
  readonly registration: { readonly scope: string };
  readonly clients: { claim(): Promise<void> };
  addEventListener(type: 'install' | 'activate', listener: (event: LastingEvent) => void): void;
  addEventListener(type: 'fetch', listener: (event: FetchEvent) => void): void;
};

const { scope } = self.registration;
/** Several copies of the site may share a host. */
const FAMILY = `mixlab ${scope} `;
const CACHE = FAMILY + MIXLAB_SITE.hash;
const PAGE = 'index.html';

async function fill(): Promise<void> {
  const fresh = (file: string): Request => new Request(file, { cache: file === PAGE ? 'reload' : 'default' });
  await (await caches.open(CACHE)).addAll(MIXLAB_SITE.files.map(fresh));
}

async function dropOlderCopies(): Promise<void> {
  for (const name of await caches.keys()) if (name.startsWith(FAMILY) && name !== CACHE) await caches.delete(name);
  await self.clients.claim();
}

/** The page comes from the network if it can. Other files have a hash in their names, so a copy is never out of date. */
async function answer(request: Request, file: string): Promise<Response> {
  const kept = await (await caches.open(CACHE)).match(file, { ignoreVary: true });
  if (!kept) return fetch(request);
  // A host may redirect index.html, and a redirected response cannot answer a navigation.
  return file === PAGE ? fetch(request).catch(() => new Response(kept.body, kept)) : kept;
}

self.addEventListener('install', (event) => event.waitUntil(fill()));
self.addEventListener('activate', (event) => event.waitUntil(dropOlderCopies()));
self.addEventListener('fetch', (event) => {
  const { url, method } = event.request;
  const file = url.slice(scope.length).replace(/[?#].*/s, '') || PAGE;
  if (method === 'GET' && url.startsWith(scope) && MIXLAB_SITE.files.includes(file))
    event.respondWith(answer(event.request, file));
});

export {};
