// The winding cells round the chosen solution, drawn by the server.

import { plot } from "../core/plot.js";
import { widget } from "../core/widgets.js";
import { liveQuery } from "../core/live_query.js";
import { nothingToShow } from "./nothing_to_show.js";
import { FOLLOWING, sentenceFor } from "./solution_plot.js";

widget("cell-view", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const view = plot(element, context, { label: "The winding cells as polytopes", camera: "cellCamera" });
  const say = sentenceFor(element, view.node);
  const options = () => {
    if (ws.answer?.cycles && ws.doc.nodes.length) return { winding: ws.solution?.winding };
    say(nothingToShow(ws));
    return null;
  };
  /** @param {any} reply */
  const show = ({ data, error }) => (error ? say(error) : data && view.show(data.figure).then(() => say("")));
  liveQuery(
    context,
    { channel: "cell", events: "answer solution theme", options, ...FOLLOWING, followsGamma: true },
    show,
  );
});
