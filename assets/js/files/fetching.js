// Ask the server to write a file, with a notice that can call it off.

import { ask } from "../core/channel.js";
import { notify } from "../controls/overlays.js";
import { showWaiting } from "./open.js";

/**
 * The first reply with a file is taken, so a search that is still running gives what it has.
 * @param {any} ws
 * @param {string} name The file's.
 * @param {string} channel
 * @param {object} options
 * @param {object} network
 * @returns {Promise<any>} The handler's data, or null if there is none. The user has then been told why.
 */
export async function askForFile(ws, name, channel, options, network) {
  const waiting = new AbortController();
  const done = showWaiting(`Writing ${name}…`, () => waiting.abort());
  try {
    const settings = { signal: waiting.signal, stopped: ws.searchStopped, early: true, patient: false };
    const data = await ask(channel, options, network, settings);
    if (data.remark) notify(data.remark, { lasting: true });
    return data;
  } catch (error) {
    if (!waiting.signal.aborted) notify(`Can't save ${name}. ${/** @type {Error} */ (error).message}`, { error: true });
    return null;
  } finally {
    done();
  }
}
