// The studio's words on stability: a label for the chosen solution, and a line on stable states beyond γ.

import { button, h, put } from "../core/dom.js";
import { format, same } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { navigate } from "../core/navigation.js";
import { widget } from "../core/widgets.js";

// As in torusflow/analysis/landscape/cell_starts.py: larger networks need not be asked about.
const MOST_NODES = 40;
// An angle this far past γ still counts as on the limit.
const TOLERANCE = 1e-9;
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
    else if (query.current && same(query.data.winding, ws.solution.winding)) show(query.data.stable);
    else put(element);
  });
});

widget("stable-beyond", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const withoutGamma = (/** @type {any} */ model) => JSON.stringify({ ...model, gamma: null });
  /** @type {{about: string, angles: number[], theta: number[][]} | null} */
  let found = null;

  function draw() {
    const angles = found?.about === withoutGamma(ws.model) ? found.angles : [];
    const beyond = angles.filter((angle) => angle > ws.doc.gamma + TOLERANCE);
    if (!found || !beyond.length) return put(element);
    const nearest = Math.min(...beyond);
    const theta = found.theta[angles.indexOf(nearest)];
    const look = () => {
      const state = { theta, winding: ws.get("winding") };
      ws.setAll({ "landscape.state": state, "landscape.view": null, "landscape.pass": null });
      navigate("/landscape");
    };
    const words = `${format.plural(beyond.length, "stable state")} found beyond γ, ${beyond.length > 1 ? "from" : "at"} ${format.angle(nearest, ws)}`;
    put(element, button(words, look, { class: "caption", title: "See it in the landscape. There may be more." }));
  }

  const options = () => (ws.doc.nodes.length <= MOST_NODES && found?.about !== withoutGamma(ws.model) ? {} : null);
  const onReply = (/** @type {any} */ { data, message }) => {
    if (data) found = { ...data, about: withoutGamma(message.network) };
    draw();
  };
  liveQuery(context, { channel: "stable-angles", events: "model", options, rest: 400 }, onReply);
  context.on("model option:angleUnit", draw);
});
