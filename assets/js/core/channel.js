// A single question to a handler. For a result that follows the workspace, see live_query.js.

import { ChannelClient, isIdle } from "./channel_client.js";

/**
 * @typedef {object} AskSettings
 * @property {AbortSignal} [signal] Ends the question and its job. The promise then rejects with an AbortError.
 * @property {boolean} [stopped] The workspace's `searchStopped`, for a handler that reads the solutions.
 * @property {boolean} [early] Take the first reply with data, though a search or a job still runs.
 * @property {boolean} [patient] With false, reject when the server is away, and don't wait for it.
 */

/**
 * Ask once. It rejects with a sentence for the user; the error's `failed` is true if the connection was the cause.
 * @template {string} Name
 * @param {Name} channel
 * @param {object} [options]
 * @param {object | null} [network]
 * @param {AskSettings} [settings]
 * @returns {Promise<import("./channel_client.js").DataOf<Name>>}
 */
export function ask(channel, options = {}, network = null, { signal, stopped, early, patient = true } = {}) {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const end = (/** @type {() => void} */ settle) => {
      client.close();
      signal?.removeEventListener("abort", abort);
      settle();
    };
    const abort = () => end(() => reject(signal?.reason));
    const fail = (/** @type {string} */ text, failed = false) =>
      end(() => reject(Object.assign(new Error(text), { failed })));
    const client = new ChannelClient(
      channel,
      ({ data, error, failed, running, cutShort }) => {
        if (error || (cutShort && !data)) fail(String(error ?? cutShort), failed);
        else if (!running || (early && data)) end(() => resolve(data));
      },
      (stale) => stale && !patient && fail("The server is not answering. Try again when it is back.", true),
    );
    signal?.addEventListener("abort", abort);
    client.send({ network, options, stopped });
  });
}

export const channels = { idle: isIdle };
