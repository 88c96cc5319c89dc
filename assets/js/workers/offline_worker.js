// A site's service worker. What is under files/ never changes, so the cache answers first. For the rest the
// host answers first, so that a rebuilt site shows at the next load. The user's work is in neither.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const { scope } = worker.registration;
const CACHE = `torusflow ${scope}`;
const RECORD = `${scope}torusflow-site.json`;
// On a network that hangs, the kept page is better than none.
const PATIENCE_MS = 3000;

/** @param {string} address */
const isLasting = (address) => address.startsWith(`${scope}files/`);

/** @param {string} address */
const isHelp = (address) => address.startsWith(`${scope}help/`);

/** @type {Map<string, Promise<unknown>>} Files on their way into the cache. */
const arriving = new Map();

/** @param {string} address */
async function lasting(address) {
  const cache = await caches.open(CACHE);
  await arriving.get(address);
  const kept = await cache.match(address);
  if (kept) return kept;
  const response = await fetch(address);
  if (response.ok) {
    // A full disk only means that the file is fetched again.
    const stored = cache.put(address, response.clone()).catch(() => {});
    arriving.set(address, stored);
    void stored.then(() => arriving.delete(address));
  }
  return response;
}

/** @param {Request} request */
async function changing(request) {
  const { origin, pathname, search } = new URL(request.url);
  const cache = await caches.open(CACHE);
  const address = origin + pathname;
  const navigating = request.mode === "navigate";
  if (navigating && (await cache.match(`${address}/index.html`))) return Response.redirect(`${address}/${search}`);
  const kept = await cache.match(address.endsWith("/") ? `${address}index.html` : address);
  // Hosts let browsers reuse a page for minutes, by when the files that it names may be gone.
  const fresh = fetch(request, navigating ? { cache: "no-cache" } : undefined);
  if (!kept) return fresh;
  /** @type {Promise<Response>} */
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept));
  const answered = fresh.then((response) => (response.status < 500 ? response : kept));
  return Promise.race([answered.catch(() => kept), late]);
}

/** @param {string} address */
async function fetched(address) {
  const response = await (isLasting(address) ? lasting(address) : fetch(address, { cache: "no-cache" }));
  if (!response.ok) throw new Error(`${address} is missing.`);
  // Read to the end, and without a host's redirect, which a navigation would refuse.
  return new Response(await response.blob(), {
    headers: { "Content-Type": response.headers.get("Content-Type") ?? "" },
  });
}

/**
 * Some hosts refuse files whose ending they don't know. The app works without a file of the manual.
 * @param {string} address
 */
const offered = (address) => fetched(address).catch(() => null);

/** Keep the host's present build whole. Only then do its pages replace those of the build before. */
async function keep() {
  const cache = await caches.open(CACHE);
  const record = await fetched(RECORD);
  const text = await record.clone().text();
  /** @type {string[]} */
  const names = JSON.parse(text).files;
  const addresses = names.filter((name) => !name.startsWith(".")).map((name) => new URL(name, scope).href);
  const held = new Set((await cache.keys()).map(({ url }) => url));
  const isWhole = addresses.every((address) => held.has(address) || isHelp(address));
  if (text === (await (await cache.match(RECORD))?.text()) && isWhole) return;
  for (const address of addresses.filter((address) => isLasting(address) && !held.has(address))) {
    await fetched(address);
    await arriving.get(address);
    if (!(await cache.match(address))) throw new Error("There is no room.");
  }
  const others = addresses.filter((address) => !isLasting(address));
  const responses = await Promise.all(others.map((address) => (isHelp(address) ? offered : fetched)(address)));
  await Promise.all(responses.map((response, index) => response && cache.put(others[index], response)));
  for (const address of held) if (!addresses.includes(address)) await cache.delete(address);
  await cache.put(RECORD, record);
}

worker.addEventListener("install", () => void worker.skipWaiting());
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));

worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET" || !request.url.startsWith(scope)) return;
  event.respondWith(isLasting(request.url) ? lasting(request.url) : changing(request));
});

worker.addEventListener("message", (event) => {
  const ending = keep().then(
    () => "ready",
    async () => ((await caches.match(RECORD, { cacheName: CACHE })) ? "ready" : "incomplete"),
  );
  event.waitUntil(ending.then((state) => event.ports[0].postMessage(state)));
});
