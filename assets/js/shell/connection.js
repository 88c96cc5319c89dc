// Sees every request to a callback through: it waits while the server is away, says so, and then sends again.
// Handlers change nothing, so repeats are safe.

const CALLBACKS = "_dash-update-component";
const HEARTBEAT_MS = 5000;
const RETRY_MS = 1000;
const PATIENCE_MS = 20_000;
const SLOWEST_BYTES_PER_MS = 50;
// A request that fails this often while the server is there is itself the cause.
const ATTEMPTS = 3;
const PROXY_FAILURES = [502, 503, 504];

// A page that was saved as a file has no server, and no root.
const { root } = document.documentElement.dataset;
const plainFetch = window.fetch.bind(window);
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
let checking = null;

// Under a prefix, the server also answers at the bare address and without the last slash.
if (root && !location.pathname.startsWith(root)) {
  const rest = `${location.pathname}/` === root ? "" : location.pathname.slice(1);
  history.replaceState(history.state, "", root + rest + location.search + location.hash);
}

function showAway(away) {
  if (!away) return document.querySelector(".connection")?.remove();
  if (document.querySelector(".connection")) return;
  const text = "Your drawing is safe. Results will catch up.";
  document.body.append(
    tf.h("div", { class: "connection", role: "alert" }, tf.h("b", null, "The server is not answering."), text),
  );
}

const isThere = () =>
  plainFetch(`${root}healthz`, { cache: "no-store", signal: AbortSignal.timeout(HEARTBEAT_MS) }).then(
    (response) => response.ok,
    () => false,
  );

/** Resolves once the server answers: to true if it had been away. */
function whenThere() {
  checking ??= (async () => {
    let misses = 0;
    while (!(await isThere())) {
      // One miss may be a worker that is being replaced.
      if (++misses > 1) showAway(true);
      await sleep(misses > 1 ? RETRY_MS : RETRY_MS / 4);
    }
    showAway(false);
    checking = null;
    return misses > 1;
  })();
  return checking;
}

tf.whenServerAnswers = whenThere;

/** One try, with the whole body read. Null if the connection broke or hung. */
async function attempt(url, init) {
  try {
    const response = await plainFetch(url, {
      ...init,
      signal: AbortSignal.timeout(PATIENCE_MS + init.body.length / SLOWEST_BYTES_PER_MS),
    });
    if (PROXY_FAILURES.includes(response.status)) return null;
    // A copy, because the time-out could still abort the original's body while Dash reads it.
    const body = await response.arrayBuffer();
    return new Response(response.status === 204 ? null : body, response);
  } catch {
    return null;
  }
}

/** The callback's response. It rejects with a sentence for the user. */
async function persist(url, init) {
  const tooLarge = "This is more than the server accepts in one request. Use a smaller file or network.";
  if (init.body.length > tf.limits.MAX_REQUEST_BYTES) throw new Error(tooLarge);
  for (let failures = 0; failures < ATTEMPTS;) {
    const response = await attempt(url, init);
    if (response?.status === 413) throw new Error(tooLarge);
    if (response?.status === 204 || (response?.ok && response.headers.get("Content-Type")?.includes("json")))
      return response;
    // Anything else, such as a proxy's sign-in page, is no reply.
    if (!(await whenThere())) await sleep((++failures * RETRY_MS) / 4);
  }
  throw new Error("The server could not answer this request. Your work is kept: try again, or reload the page.");
}

/** Call a channel's callback as Dash's renderer would, without the frames that it takes on each way. */
tf.callChannel = async (name, message) => {
  const [request, reply] = [`${name}-request`, `${name}-reply`];
  const body = JSON.stringify({
    output: `${reply}.data`,
    outputs: { id: reply, property: "data" },
    inputs: [{ id: request, property: "data", value: message }],
    changedPropIds: [`${request}.data`],
  });
  const response = await persist(root + CALLBACKS, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body,
  });
  return (await response.json()).response[reply].data;
};

// The renderer asks for each page's layout, and has no hook for a failed request. 204 tells it to change nothing.
window.fetch = (url, init) =>
  String(url).includes(CALLBACKS) && typeof init?.body === "string"
    ? persist(url, init).catch((error) => (tf.notifyError(error), new Response(null, { status: 204 })))
    : plainFetch(url, init);

if (root) setInterval(() => document.hidden || whenThere(), HEARTBEAT_MS);
