// Fetches a workspace's solutions at the top of the γ slider, in a lull, so that the slider needs no request.

import { ChannelClient } from "./channel_client.js";
import { answerBelow, topKey } from "./gamma_filter.js";

const LULL_MS = 300;
// On a larger network the server would start a job for it.
const MOST_NODES_AND_EDGES = 600;
const MOST_SOLUTIONS = 500;

/**
 * Returns a function that gives the answer for the present model, or null if the server must be asked.
 * @param {any} ws
 * @param {AbortSignal} [signal]
 */
export function keepTopList(ws, signal) {
  /** @type {{key: string, top: any} | null} `top` is null while it is on its way, or if there is none. */
  let known = null;
  let timer = 0;
  const key = () => topKey(ws.model, ws.get("sort"));

  const channel = new ChannelClient("answer-at-top", (/** @type {any} */ { data, running, failed, message }) => {
    // Asking again would turn a slow search into a job.
    if (running || failed) channel.close();
    else if (data?.solutions && message.key === known?.key) known = { key: message.key, top: data };
  });

  function fetchList() {
    const { answer, model } = ws;
    const small = model.nodes.length + model.edges.length <= MOST_NODES_AND_EDGES;
    if (!ws.gammaSliders || answer?.stable || !small || !answer?.complete || !(Number(answer.count) <= MOST_SOLUTIONS))
      return;
    if (known?.key === key() || (ws.gesture ?? "gamma") !== "gamma") return;
    known = { key: key(), top: null };
    channel.send({ network: model, options: { sort: ws.get("sort") }, key: known.key });
  }

  ws.on(
    "answer release gamma-slider",
    () => {
      clearTimeout(timer);
      if (ws.gesture === "gamma") fetchList();
      else if (ws.gesture === null)
        timer = setTimeout(fetchList, ws.answer?.model === ws.model && !known ? 0 : LULL_MS);
    },
    signal,
  );
  signal?.addEventListener("abort", () => (clearTimeout(timer), channel.close()));

  return (/** @type {object} */ options) =>
    known?.top && known.key === key() ? answerBelow(known.top, ws.model.gamma, options) : null;
}
