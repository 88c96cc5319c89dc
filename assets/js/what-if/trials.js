// A change that is only tried: it is compared with the network, which stays as it is unless the change is kept.

import { edgeKeys } from "../core/document.js";
import { button, putKeepingFocus } from "../core/dom.js";
import { navigate } from "../core/navigation.js";
import { widget } from "../core/widgets.js";
import { withWeight } from "../views/edge_fields.js";
import * as whatIf from "./choices.js";

/**
 * An edge is named by its key, which outlasts edits to other edges.
 * @typedef {{remove: string} | {reinforce: string, factor: number} | {add: Record<string, unknown>}} Trial
 */

/**
 * What the trial changes in the document; null if there is none, or if it doesn't fit, as a link's may not.
 * @param {any} ws
 * @returns {{edges: object[], cycles?: undefined} | null}
 */
export function trialChanges(ws) {
  const [trial, edges] = [whatIf.get(ws, "trial") ?? {}, ws.doc.edges];
  const known = (/** @type {unknown} */ id) => ws.doc.nodes.some((/** @type {{id: string}} */ node) => node.id === id);
  if (trial.add)
    return known(trial.add.source) && known(trial.add.target)
      ? { edges: [...edges, trial.add], cycles: undefined }
      : null;
  const position = edgeKeys(edges).indexOf(trial.remove ?? trial.reinforce);
  if (position < 0) return null;
  if (trial.remove) return { edges: edges.toSpliced(position, 1), cycles: undefined };
  const stronger = withWeight(edges[position], trial.factor * (edges[position].weight ?? 1));
  if (stronger.rating) stronger.rating *= trial.factor;
  return { edges: edges.with(position, stronger) };
}

/**
 * @param {any} ws
 * @param {Trial} trial
 */
export const tryChange = (ws, trial) => whatIf.set(ws, { trial, match: null, tab: "compare", compare: null });

widget("trial-tools", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  function keep() {
    // An earlier pin stays, so that several changes are compared with the network as it first was.
    const [pinned, changes] = [whatIf.get(ws, "pinned") ?? ws.doc, trialChanges(ws)];
    ws.setAll({ "what-if.trial": null, "what-if.match": null, winding: ws.solution?.winding, state: ws.get("state") });
    const change = (/** @type {any} */ doc) => {
      Object.assign(doc, changes);
      if (!doc.cycles) delete doc.cycles;
    };
    ws.edit(change, null, { "what-if.pinned": pinned });
  }
  const back = () => whatIf.set(ws, { trial: null, tab: whatIf.get(ws, "trial").remove ? "outages" : "reinforcement" });
  context.draw(`doc ${whatIf.events("trial")}`, () =>
    putKeepingFocus(
      element,
      trialChanges(ws)
        ? [button("Keep this change", keep), button("Discard", back, { class: "is-primary" })]
        : button("Open in the studio", () => navigate("/")),
    ),
  );
});
