// Sees every request to the server through: it waits while the server is away, says so, and then sends again.
// Handlers change nothing, so repeats are safe.

import { root } from "./address.js";
import { limits } from "./constants.js";
import { button, h } from "./dom.js";

const HEARTBEAT_MS = 5000;
const RETRY_MS = 1000;
const PATIENCE_MS = 20_000;
const SLOWEST_BYTES_PER_MS = 50;
// A request that fails this often while the server is there is itself the cause.
const ATTEMPTS = 3;
const PROXY_FAILURES = [502, 503, 504];
const TOO_LARGE = "This is more than the server accepts in one request. Use a smaller file or network.";

const plainFetch = window.fetch.bind(window);
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
let checking = null;

const LONGEST_RETRY_MS = 60_000;
const failed = new Set();
let [retryTimer, retryPause] = [null, HEARTBEAT_MS];

function showBanner() {
  const title = connection.away ? "The server is not answering." : failed.size && "Some results are out of date.";
  const shown = document.querySelector(".connection");
  if (shown?.firstChild.textContent === title) return;
  shown?.remove();
  if (!title) return;
  const text = connection.away ? "Your drawing is safe. Results will catch up." : "The server could not answer.";
  document.body.append(
    h("div", { class: "connection", role: "alert" }, h("b", null, title), text, button("Try again", retryNow)),
  );
}

let wake = () => {};

function retryNow() {
  wake();
  for (const client of [...failed]) client.retry();
}

function showAway(away) {
  if (away === connection.away) return;
  connection.away = away;
  if (away) for (const client of [...connection.awaited]) client.markStale(true);
  else retryNow();
  showBanner();
}

/** What the channels' clients share with the connection. */
export const connection = {
  away: false,
  /** The clients that wait for a reply. Their results are stale while the server is away. */
  awaited: new Set(),
  /** A client whose request has failed is tried again: by the button, when the server returns, and ever more rarely. */
  noteFailure(client, hasFailed) {
    if (hasFailed) failed.add(client);
    else if (!failed.delete(client)) return;
    if (!failed.size) {
      clearTimeout(retryTimer);
      [retryTimer, retryPause] = [null, HEARTBEAT_MS];
    } else if (hasFailed) {
      retryTimer ??= setTimeout(() => {
        [retryTimer, retryPause] = [null, Math.min(2 * retryPause, LONGEST_RETRY_MS)];
        retryNow();
      }, retryPause);
    }
    showBanner();
  },
};

let serverless = false;

/** A static site has no server that could be away. */
export const withoutServer = () => (serverless = true);

const isThere = () =>
  serverless ||
  plainFetch(`${root}healthz`, { cache: "no-store", signal: AbortSignal.timeout(HEARTBEAT_MS) }).then(
    (response) => response.ok,
    () => false,
  );

/** Resolves once the server answers: to true if it had been away. */
export function whenServerAnswers() {
  checking ??= (async () => {
    let misses = 0;
    while (!(await isThere())) {
      // One miss may be a worker that is being replaced.
      if (++misses > 1) showAway(true);
      await Promise.race([sleep(misses > 1 ? RETRY_MS : RETRY_MS / 4), new Promise((resolve) => (wake = resolve))]);
    }
    showAway(false);
    checking = null;
    return misses > 1;
  })();
  return checking;
}

/** One try, with the whole body read. Null if the connection broke or hung. */
async function attempt(url, init) {
  try {
    const response = await plainFetch(url, {
      ...init,
      signal: AbortSignal.timeout(PATIENCE_MS + init.body.length / SLOWEST_BYTES_PER_MS),
    });
    if (PROXY_FAILURES.includes(response.status)) return null;
    // Read here, under the time-out, and only once: each read waits for a turn of the page's thread.
    const { status, ok, headers } = response;
    return { status, ok, headers, text: await response.text() };
  } catch {
    return null;
  }
}

/** The response, as {status, ok, headers, text}. It rejects with a sentence for the user. */
export async function persist(url, init) {
  const tooLarge = () => Object.assign(new Error(TOO_LARGE), { refused: true });
  if (init.body.length > limits.MAX_REQUEST_BYTES) throw tooLarge();
  for (let failures = 0; failures < ATTEMPTS;) {
    const response = await attempt(url, init);
    if (response?.status === 413) throw tooLarge();
    if (response?.status === 204 || (response?.ok && response.headers.get("Content-Type")?.includes("json")))
      return response;
    // Anything else, such as a proxy's sign-in page, is no reply.
    if (!(await whenServerAnswers())) await sleep((++failures * RETRY_MS) / 4);
  }
  throw new Error("The server could not answer this request. Your work is kept.");
}

export const startHeartbeat = () => setInterval(() => document.hidden || whenServerAnswers(), HEARTBEAT_MS);
