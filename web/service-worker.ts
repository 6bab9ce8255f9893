// Keeps one build of the client, whole, so that it starts with no network. A new build waits until
// the page has saved everything and asks it to take over.
declare const self: ServiceWorkerGlobalScope;
/** The build puts these in. */
declare const CLIENT_BUILD: { id: string; files: string[] };

const { scope } = self.registration;
const PREFIX = `russet ${scope} `;
const cacheName = PREFIX + CLIENT_BUILD.id;

async function fillCache() {
  const cache = await caches.open(cacheName);
  // A file with a hash in its name may come from the browser's own cache.
  const toRequest = (name: string) =>
    new Request(name, { cache: name.startsWith('assets/') ? 'default' : 'reload' });
  // Some hosts redirect `index.html` to its folder, and a page cannot come from a redirect.
  const page = new Request(scope, { cache: 'reload', headers: { accept: 'text/html' } });
  await cache.addAll([page, ...CLIENT_BUILD.files.map(toRequest)]);
}

async function removeOtherBuilds() {
  const others = (await caches.keys()).filter(
    (name) => name.startsWith(PREFIX) && name !== cacheName,
  );
  await Promise.all(others.map((name) => caches.delete(name)));
}

async function answer(request: Request) {
  const [address] = request.url.split(/[?#]/);
  const isPage = address === scope || address === `${scope}index.html`;
  const options = { cacheName, ignoreVary: true };
  return (await caches.match(isPage ? scope : request, options)) ?? fetch(request);
}

self.addEventListener('install', (event) => event.waitUntil(fillCache()));
self.addEventListener('activate', (event) =>
  event.waitUntil(Promise.all([removeOtherBuilds(), self.clients.claim()])),
);
self.addEventListener('fetch', (event) => event.respondWith(answer(event.request)));
self.addEventListener('message', () => self.skipWaiting());

export {};
