// Makes each edit of a grid in its case: it says what the edit means there, and with losses the voltages follow.

import { ask } from "../core/channel.js";
import { same } from "../core/format.js";
import { notify, notifyError } from "../controls/overlays.js";

/** The parts of a document that a new conversion of its case replaces. */
const CONVERTED = ["nodes", "edges", "case", "doubts", "balance", "slack", "cycles"];

/** @param {Record<string, unknown>} doc @param {Record<string, unknown>} network */
function takeParts(doc, network) {
  for (const key of CONVERTED) {
    if (key in network) doc[key] = network[key];
    else delete doc[key];
  }
}

/** The sliders may move meanwhile, but any other edit would be lost. @param {any} ws @param {any} sent */
const unchanged = (ws, sent) => CONVERTED.every((key) => same(ws.doc[key], sent[key]));

/** @param {any} ws */
const circuitry = ({ model: { nodes, edges, balance, slack } }) => [nodes, edges, balance, slack];

/** @type {WeakMap<object, unknown>} For each workspace, what its case was last made to agree with. */
const settled = new WeakMap();

/**
 * Have the case converted again, as one step that Undo takes back.
 * @param {any} ws
 * @param {"grid-losses" | "grid-share" | "grid-circuit"} channel
 * @param {object} options
 */
export async function convert(ws, channel, options = {}) {
  const sent = ws.doc;
  const { network } = await ask(channel, options, sent);
  if (!unchanged(ws, sent)) throw new Error("The network changed while its case was converted. Try again.");
  // The positions of the selected edges would be another's.
  if (network.edges.length !== sent.edges.length) ws.pick();
  ws.edit((/** @type {any} */ doc) => takeParts(doc, network));
  settled.set(ws, circuitry(ws));
}

/** @param {any} ws */
export function keepCaseFollowing(ws) {
  /** @type {string[]} */
  let said = [];
  async function follow() {
    if (!ws.doc.case || ws.gesture !== null || same(circuitry(ws), settled.get(ws))) return;
    const [sent, undone] = [ws.doc, ws.future.length > 0];
    settled.set(ws, circuitry(ws));
    const { meanings = [], network } = await ask("grid-follow", {}, sent);
    if (!same(circuitry(ws), settled.get(ws))) return;
    const news = meanings.filter((words) => !said.includes(words));
    said = network ? [] : meanings;
    if (news.length && !undone) notify(news.slice(0, 2).join(" "));
    if (!network) return;
    if (!unchanged(ws, sent)) return settled.delete(ws) && soon();
    ws.amend((/** @type {any} */ doc) => takeParts(doc, network));
    settled.set(ws, circuitry(ws));
  }
  const soon = () => queueMicrotask(() => void follow().catch(notifyError));
  settled.set(ws, circuitry(ws));
  ws.on("doc", (/** @type {{opened: boolean}} */ { opened }) => opened && settled.set(ws, circuitry(ws)));
  ws.on("model release", soon);
}
