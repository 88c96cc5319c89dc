// What the page's live queries have in common.

const PACE_MS = 120;

/**
 * A spec for `liveQuery` that asks nothing while there is no edge.
 * @template {string} Name
 * @param {import("../core/live_query.js").Spec<Name> & {fixed?: (ws: any) => object | null}} spec
 *   `fixed` overrides the parts of the model that don't matter, so that changing them asks nothing.
 * @returns {import("../core/live_query.js").Spec<Name>}
 */
export const analysisSpec = ({ options = () => ({}), fixed, ...rest }) => ({
  pace: PACE_MS,
  options: (ws) => ws.doc.edges.length > 0 && options(ws),
  network: (ws) => ({ ...ws.model, ...fixed?.(ws) }),
  ...rest,
});

/**
 * Why there is nothing to show; "" if there is something.
 * @param {import("../core/live_query.js").LiveQuery<any>} query
 * @returns {string}
 */
export function absenceOf({ ws, data, reply }) {
  if (!ws.doc.edges.length) return "Draw a network in the studio, or open an example, and this fills in.";
  if (data) return data.sentence ?? "";
  return reply.error || reply.cutShort ? "There is no result to show." : "Working…";
}
