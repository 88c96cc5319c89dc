// A label for the chosen solution: stable, or only marginal.

import { h, put } from "../core/dom.js";
import { same } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { widget } from "../core/widgets.js";

const MEANINGS = {
  Stable: "Every small disturbance dies out.",
  Marginal: "Edges at the peak of their flow leave some motion unopposed, so a small push may not die out.",
};

widget("stability-label", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const show = (/** @type {boolean} */ stable) => {
    const word = stable ? "Stable" : "Marginal";
    put(element, h("span", { class: stable ? "chip" : "chip is-warning", title: MEANINGS[word] }, word));
  };
  // A sine edge without a lag is stiff well inside 90°, and a linear one always, so most need no question.
  const plainlyStable = () =>
    ws.solution.largestAngle < 1.55 &&
    ws.doc.edges.every((/** @type {any} */ edge) => !edge.lag && typeof (edge.function ?? "sin") === "string");
  const options = () => ws.solution && !plainlyStable() && { winding: ws.solution.winding };
  const query = liveQuery(context, { channel: "stability-label", events: "solution", options, rest: 150 });
  context.draw("solution reply", () => {
    if (ws.solution && plainlyStable()) show(true);
    else if (query.current && same(query.data?.winding, ws.solution?.winding)) show(Boolean(query.data?.stable));
    else put(element);
  });
});
