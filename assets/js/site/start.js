// A static site: the app's own pages, with files and a Web Worker in the server's place.

import { embedded, root } from "../core/address.js";
import { withoutServer } from "../core/connection.js";
import { answerRenderer } from "../core/dash_adapter.js";
import { setTransport } from "../core/transport.js";
import { facts } from "./facts.js";
import { keepOffline, registerOffline } from "./offline.js";
import { askPython, startPython } from "./python.js";
import { readyReply } from "./ready.js";

// Python waits this long at most for the first picture, which it would otherwise slow down.
const HEAD_START_MS = 1500;
// The rest of the site is fetched once the questions that waited for Python have been answered.
const KEEP_AFTER_MS = 2000;

let loading = true;
let begin = () => {};
/** @type {Promise<void>} */
const wanted = new Promise((resolve) => (begin = resolve));

const started = Promise.all([wanted, registerOffline()]).then(async () => {
  const works = await startPython();
  loading = false;
  if (!works) return;
  document.documentElement.dataset.python = "live";
  // A reader of someone's page has not asked for the whole site.
  if (!embedded) setTimeout(keepOffline, KEEP_AFTER_MS);
});

withoutServer();
answerRenderer(JSON.parse(JSON.stringify(facts.renderer).replaceAll(facts.standIn, root)), root + facts.plotly);
setTimeout(begin, HEAD_START_MS);

setTransport(async (name, /** @type {any} */ message) => {
  if (loading) {
    if (message.poll) return { running: true };
    const reply = await readyReply(name, message);
    if (reply && name === "answer") setTimeout(begin, 50);
    if (reply) return reply;
    begin();
    await started;
  }
  return askPython(name, message);
});
