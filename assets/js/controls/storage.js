// The user's work in the browser's storage. Each tab keeps its own; a new tab starts from the latest.

import { embedded } from "../core/address.js";
import { download } from "../core/dom.js";
import { notify } from "./overlays.js";

const KEY = "torusflow.work";
const VERSION = 1;
// Browsers allow about five million characters for a site.
const HISTORY_CHARACTERS = 1_000_000;

const isNetwork = (doc) =>
  doc?.format === "torusflow" &&
  Array.isArray(doc.nodes) &&
  Array.isArray(doc.edges) &&
  [...doc.nodes, ...doc.edges].every((item) => item && typeof item === "object");

function places() {
  if (embedded) return [];
  try {
    return [sessionStorage, localStorage];
  } catch {
    return []; // Storage is blocked, as in some frames.
  }
}

const sizes = new WeakMap();
const sizeOf = (state) => sizes.get(state) ?? sizes.set(state, JSON.stringify(state).length).get(state);

/** Drop the largest states first, so that a big example never pushes out a small drawing. */
function within(states, budget) {
  const kept = new Set();
  for (const state of states.toReversed().sort((a, b) => a.doc.nodes.length - b.doc.nodes.length)) {
    if ((budget -= sizeOf(state)) >= 0) kept.add(state);
  }
  return states.filter((state) => kept.has(state));
}

function save(ws) {
  for (const budget of [HISTORY_CHARACTERS, 0]) {
    const work = {
      version: VERSION,
      doc: ws.doc,
      view: ws.view,
      past: within(ws.past, budget),
      future: within(ws.future, budget / 4),
    };
    const text = JSON.stringify(work);
    try {
      places().forEach((place) => place.setItem(KEY, text));
      return places().length > 0;
    } catch {
      // Full: try again without the history.
    }
  }
  return false;
}

let paused = false;
let flushNow = () => {};

export const storage = {
  /** Put the saved work, if any, into `ws`. Work that can't be read is set aside, never overwritten. */
  load(ws) {
    for (const place of places()) {
      const text = place.getItem(KEY);
      if (text === null) continue;
      try {
        const work = JSON.parse(text);
        if (work.version !== VERSION || !isNetwork(work.doc)) throw new Error("unreadable");
        const states = (list) => (list ?? []).filter((state) => isNetwork(state?.doc));
        Object.assign(ws, { past: states(work.past), future: states(work.future) });
        return ws.reset(work.doc, work.view);
      } catch {
        place.removeItem(KEY);
        place.setItem(`${KEY}.unread`, text);
        const action = ["Download it", () => download("torusflow-saved-work.json", text)];
        notify("The work saved in this browser is damaged or from a newer torusflow.", { error: true, action });
      }
    }
  },

  /** Save the workspace soon after each change, and at once when the page goes away. */
  keep(ws) {
    let timer = null;
    let warned = false;
    const flush = () => {
      if (timer === null) return;
      clearTimeout(timer);
      timer = null;
      const saved = save(ws);
      if (!saved && !warned)
        notify("The browser can't keep this network over a reload. Save it as a file.", { error: true });
      warned = !saved;
    };
    ws.on("doc view", () => paused || (timer ??= setTimeout(flush, 400)));
    flushNow = flush;
    addEventListener("pagehide", flush);
    document.addEventListener("visibilitychange", flush);
  },

  /** Save the work as it is, and none of the changes that follow, until `pause(false)`. */
  pause(on = true) {
    flushNow();
    paused = on;
  },

  /** Ask the browser not to clear the storage by itself. Resolves to whether it has promised that. */
  persist: async () => !embedded && Boolean(await navigator.storage?.persist?.().catch(() => false)),

  /** Read a small preference, or with `value` write it. With `thisTab`, other tabs don't see it. */
  preference(name, value, { thisTab = false } = {}) {
    try {
      const place = places()[thisTab ? 0 : 1];
      if (value !== undefined) place.setItem(`torusflow.${name}`, value);
      return place.getItem(`torusflow.${name}`);
    } catch {
      return null;
    }
  },
};
