// The network's settings that are behind "More": labels, ratings, a field, and a grid's AC model.

import { h, put } from "../core/dom.js";
import { format } from "../core/format.js";
import { place, widget } from "../core/widgets.js";
import { field } from "../controls/fields.js";
import { popover } from "../controls/overlays.js";

/** @param {any} ws @param {number | null} share */
const setMaxLoading = (ws, share) =>
  ws.edit((/** @type {any} */ doc) => (share === null ? delete doc.max_loading : (doc.max_loading = share)));

widget("max-loading", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  let share = 1;
  const box = h("input", { type: "checkbox", onchange: () => setMaxLoading(ws, box.checked ? share : null) });
  const most = field("Largest loading in percent", "", (/** @type {string} */ text) => {
    const typed = format.parse(text.replace(/%\s*$/, ""), "The largest loading");
    if (!(typed > 0)) throw new Error("The largest loading must be positive. Untick the box for no limit.");
    setMaxLoading(ws, typed / 100);
  });
  const note = h("p", { class: "caption" });
  put(element, h("div", { class: "slider-head" }, h("label", null, box, "Limit the loading to"), most, "%"), note);
  context.draw("doc", () => {
    share = ws.doc.max_loading ?? share;
    box.checked = Boolean(ws.doc.max_loading);
    most.show(format.exact(100 * share));
    const rated = ws.doc.edges.filter((/** @type {any} */ edge) => edge.rating).length;
    note.textContent = rated
      ? `${rated} of ${format.plural(ws.doc.edges.length, "edge")} rated. With the limit, a state past it is no solution.`
      : "No edge has a rating yet. Click an edge and open More to give it one.";
  });
});

widget("network-more", (/** @type {HTMLElement} */ element, /** @type {any} */ { ws }) => {
  const content = () =>
    h(
      "div",
      { class: "more-settings" },
      place("option-toggle", { key: "flowLabels", label: "Flow values on the drawing", value: false }),
      place("option-toggle", { key: "edgeLabels", label: "Weights, lags and ratings on the drawing", value: true }),
      place("max-loading"),
      ws.doc.case
        ? [
            place("option-toggle", { key: "voltages", label: "Colour the nodes by their AC voltage", value: false }),
            place("reactive-limits"),
            place("circuits"),
          ]
        : place("field-switch"),
    );
  put(element, popover("More", content, { class: "chip", "aria-label": "More settings" }));
});
