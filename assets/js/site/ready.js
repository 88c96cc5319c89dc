// Replies that were worked out when the site was built, so that figures show before Python has loaded.

import { root } from "../core/address.js";
import { Workspace } from "../core/workspace.js";
import { facts } from "./facts.js";

/**
 * @typedef {object} Ready
 * @property {string} channel
 * @property {Record<string, unknown>} read Every option that the handler looked at, as it found it.
 * @property {boolean} rough It was drawn for a panel of another size.
 * @property {string} file
 */

/** @typedef {{network: object | null, replies: Ready[]}} Scene Without a network, its replies hold for any. */

/**
 * Equality of JSON data, in which a missing key, undefined and null are the same.
 * @param {any} a
 * @param {any} b
 * @returns {boolean}
 */
function equal(a, b) {
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return (a ?? null) === (b ?? null);
  return Array.isArray(a) === Array.isArray(b) && Object.keys({ ...a, ...b }).every((key) => equal(a[key], b[key]));
}

/** @type {(path: string) => Promise<any>} */
const read = async (path) => (await fetch(root + path)).json();

/** @type {Promise<Scene[]>} */
const scenes = read(facts.ready).catch(() => []);

/**
 * Most messages carry a workspace's model of the document. Some add its case, or spell out a load of 1.
 * @param {any} doc
 * @param {any} [asked]
 */
const isNetwork = (doc, asked) =>
  equal(doc, asked) ||
  equal({ load: 1, ...new Workspace(doc).model, case: asked?.case && doc.case }, { load: 1, ...asked });

/**
 * The reply that the handler would give to this message, if the site has it.
 * @param {string} channel
 * @param {{network?: object, options?: Record<string, unknown>}} message
 * @returns {Promise<object | undefined>}
 */
export async function readyReply(channel, { network, options = {} }) {
  const found = (await scenes)
    .filter((scene) => !scene.network || isNetwork(scene.network, network))
    .flatMap((scene) => scene.replies)
    .find(
      (ready) => ready.channel === channel && Object.keys(ready.read).every((k) => equal(ready.read[k], options[k])),
    );
  if (!found) return undefined;
  try {
    // While a reply is `running`, the widget asks again, and so gets its own size from Python.
    return { data: await read(found.file), running: found.rough };
  } catch {
    return undefined;
  }
}
