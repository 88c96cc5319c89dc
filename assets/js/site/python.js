// Carries the channels to Python in a Web Worker, and long jobs to a second one.

import { root } from "../core/address.js";
import { facts } from "./facts.js";
import { hideProgress, showFailure, showProgress } from "./progress.js";

// A job that lasts this long is worth a second Python's memory.
const LASTING_MS = 1000;
// A second worker that says nothing for this long after its last job was closed is stuck in one step.
const GRACE_MS = 5000;
const CLOSED = "Python is not running in this browser. Your work is kept: reload the page.";

/** @typedef {[kind: string, key: string, text: string, stamp: string]} Change As in in_browser/store.py. */

/** @type {Map<number, (reply: object) => void>} */
const asked = new Map();
/** @type {Map<string, {post: string, since: number}>} The open jobs. */
const open = new Map();
/** @type {Map<string, string>} The latest outputs of searches, from which a new worker carries on. */
const searches = new Map();
/** @type {Worker | undefined} */
let first;
/** @type {{worker: Worker, live: boolean, working: boolean, heard: number} | null} */
let second = null;
let [lastId, failed, secondFailed] = [0, false, false];

/**
 * @param {boolean} isFirst
 * @param {(news: any) => void} listener
 */
function startWorker(isFirst, listener) {
  const worker = new Worker(root + facts.python.worker, { type: "module" });
  worker.addEventListener("message", ({ data }) => listener(data));
  worker.addEventListener("error", ({ message }) => listener({ failure: message ?? "Its script did not load." }));
  worker.postMessage({ start: { ...facts.python, root: new URL(root, location.href).href, isFirst } });
  return worker;
}

/** @param {string} change */
function note(change) {
  const [kind, key] = /** @type {Change} */ (JSON.parse(change));
  if (kind === "post") open.set(key, { post: change, since: performance.now() });
  else if (kind === "close") open.delete(key);
  else if (key.startsWith("search")) {
    searches.delete(key);
    searches.set(key, change);
    for (const old of [...searches.keys()].slice(0, -4)) searches.delete(old);
  }
}

function endSecond() {
  second?.worker.terminate();
  second = null;
  first?.postMessage({ alone: true });
}

function startSecond() {
  const worker = startWorker(false, (news) => {
    if (second?.worker !== worker) return;
    second.heard = performance.now();
    second.working = news.working ?? second.working;
    if (news.live) {
      second.live = true;
      first?.postMessage({ alone: false });
      for (const change of [...searches.values(), ...[...open.values()].map(({ post }) => post)])
        worker.postMessage({ change });
    } else if (news.change) {
      note(news.change);
      first?.postMessage(news);
    } else if (news.failure) {
      // Most likely for want of memory. The first worker carries on alone.
      secondFailed = true;
      endSecond();
    }
  });
  second = { worker, live: false, working: false, heard: performance.now() };
}

function watchJobs() {
  const now = performance.now();
  if (!second) {
    if (!secondFailed && [...open.values()].some(({ since }) => now - since > LASTING_MS)) startSecond();
    return;
  }
  const silence = second.live && second.working ? now - second.heard : 0;
  if (silence > GRACE_MS + (open.size ? 1000 * facts.python.timeLimit : 0)) {
    for (const key of open.keys()) first?.postMessage({ giveUp: key });
    endSecond();
  }
}

/** @param {string} cause */
function fail(cause) {
  failed = true;
  first?.terminate();
  endSecond();
  showFailure(`Python could not run here. ${cause} Your work is kept.`);
  for (const resolve of asked.values()) resolve({ error: CLOSED });
}

/** @returns {Promise<boolean>} Resolves once Python answers, or to false if it can't. */
export function startPython() {
  showProgress("Loading the solver", 0);
  setInterval(watchJobs, 250);
  return new Promise((resolve) => {
    first = startWorker(true, (news) => {
      if (news.progress) showProgress(news.progress, news.share);
      else if (news.failure) {
        fail(news.failure);
        resolve(false);
      } else if (news.change) {
        note(news.change);
        if (second?.live) second.worker.postMessage(news);
      } else {
        hideProgress();
        if (news.live) resolve(true);
        if (news.reply) asked.get(news.id)?.(JSON.parse(news.reply));
        asked.delete(news.id);
      }
    });
  });
}

/** @type {import("../core/transport.js").Transport} */
export function askPython(name, message) {
  if (failed) return Promise.resolve({ error: CLOSED });
  return new Promise((resolve) => {
    asked.set(++lastId, resolve);
    first?.postMessage({ id: lastId, name, message: JSON.stringify(message) });
  });
}
