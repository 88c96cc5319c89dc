// A workspace's answer while it lists all stable states. The server sends the lowest, and the browser pages them.

import { ChannelClient } from "./channel_client.js";
import { same } from "./format.js";

/** @typedef {import("../replies.js").Answer} Answer */
/** @typedef {import("../replies.js").State} State */

/** @type {Record<string, "largestAngle" | "congestion">} */
const ORDERS = { largest_angle: "largestAngle", congestion: "congestion" };
// As ANGLE_TOLERANCE in torusflow/model/angles.py.
const TOLERANCE = 1e-9;

/** @param {any} ws */
export const listsStable = (ws) => ws.get("states") === "stable";

/** @param {State} state @param {number} gamma */
export const isBeyond = ({ state, ownLimits, largestAngle }, gamma) =>
  Boolean(state) && (!ownLimits || largestAngle > gamma + TOLERANCE);

/** @param {any} ws @param {Answer} list */
function pageOf(ws, { solutions = [], chosen, pageSize = 1, count }) {
  const [filter, order] = [ws.get("filter"), ORDERS[ws.get("sort")]];
  const matching = solutions.filter(({ winding }) => !filter || winding[filter[0]] === filter[1]);
  if (order) matching.sort((a, b) => a[order] - b[order]);
  const pages = Math.max(1, Math.ceil(matching.length / pageSize));
  const page = Math.min(Number(ws.get("page")) || 0, pages - 1);
  const inCell = [...solutions, chosen].filter((one) => one && same(one.winding, ws.get("winding")));
  return {
    solutions: matching.slice(page * pageSize, (page + 1) * pageSize),
    chosen: inCell.find((one) => one?.state === ws.get("state")) ?? inCell[0] ?? solutions[0] ?? null,
    page: String(page),
    pages: String(pages),
    matching: matching.length.toLocaleString("en"),
    sortable: true,
    onlyLowest: String(solutions.length) === count ? null : solutions.length,
  };
}

/**
 * Returns `update()`, which asks only if the list in hand won't do, and `close()`.
 * @param {any} ws
 * @param {(answer: any, message: any) => void} adopt
 * @param {(stale: boolean) => void} onStale
 */
export function stableList(ws, adopt, onStale) {
  /** @type {any} */
  let sent = null;
  /** @type {import("./channel_client.js").Reply<Answer> | null} */
  let latest = null;
  // γ plays no part in the list.
  const keyOf = () => JSON.stringify({ ...ws.model, gamma: null });

  function publish() {
    const { data, error, running, waiting, cutShort, message } = latest ?? {};
    if (!data && !error) return;
    const model = message.key === keyOf() ? ws.model : message.network;
    const reason = ws.searchStopped && running ? "You stopped the search." : (cutShort ?? data?.reason);
    const list = data && !error ? { ...data, ...pageOf(ws, data), reason } : { problem: error };
    const status = { running: Boolean(running) && !ws.searchStopped, waiting };
    adopt({ ...list, ...status, stable: true, gamma: model.gamma, model }, { ...message, network: model });
  }

  const client = new ChannelClient(
    "stable-list",
    (reply) => {
      // A job begins again what the first reply has shown.
      const behind = reply.running && reply.message.poll && !reply.data;
      if ((reply.failed && ws.answer) || behind || reply.message.opening !== sent?.opening) return;
      latest = reply;
      publish();
    },
    onStale,
  );

  function holdsChoice() {
    const winding = ws.get("winding");
    const { solutions = [], chosen, complete, count } = latest?.data ?? {};
    const known = [...solutions, chosen, ws.placed?.model === ws.model && ws.placed.state];
    const whole = complete && String(solutions.length) === count;
    return !winding || whole || same(winding, sent.options.winding) || known.some((one) => same(one?.winding, winding));
  }

  return {
    /** @param {number} opening Counts the networks that were opened, as a reply for another is no use. */
    update(opening) {
      const key = keyOf();
      const asked = sent?.key === key && sent.opening === opening;
      if (asked && ws.searchStopped) client.close();
      if (asked && (ws.searchStopped || (!sent.stopped && holdsChoice()))) {
        sent.stopped = ws.searchStopped;
        if (latest?.message.key === key && latest.message.opening === opening) publish();
        return;
      }
      const options = { winding: ws.get("winding"), state: ws.get("state"), earlier: ws.earlier };
      client.send({ ...(sent = { network: ws.model, options, key, opening }) });
    },
    close() {
      sent = latest = null;
      client.close();
    },
  };
}
