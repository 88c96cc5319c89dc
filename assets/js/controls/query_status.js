// The line under a live query's figure: progress with a Stop button, an error, or why the result is incomplete.

import { status } from "./fields.js";

/**
 * A handler's own `reason` for an incomplete result is shown too, with no button, as it would answer the same again.
 * @param {{signal: AbortSignal}} context
 * @param {import("../core/live_query.js").LiveQuery<any>} query
 * @returns {HTMLElement}
 */
export function queryStatus({ signal }, query) {
  const line = status({ stop: () => query.cancel(), again: () => query.again() });
  const show = () => {
    const { reply } = query;
    const reason = (!reply.running && reply.data?.reason) || undefined;
    line.show({ ...reply, cutShort: reply.cutShort ?? reason, repeatable: Boolean(reply.cutShort) });
  };
  query.listeners.add(show);
  signal.addEventListener("abort", () => query.listeners.delete(show));
  show();
  return line;
}
