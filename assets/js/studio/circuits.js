// A grid's single circuits: those of the selected edge, and those that are out of service.

import { button, h, put, putKeepingFocus } from "../core/dom.js";
import { format } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { widget } from "../core/widgets.js";
import { field } from "../controls/fields.js";
import { notifyError } from "../controls/overlays.js";
import { convert } from "../views/grid_following.js";

/** @typedef {import("../replies.js").Circuit} Circuit */

const MOST_LISTED = 40;
const NAMES = { r: "Resistance r", x: "Reactance x", rating: "Rating in MW" };

/** @param {any} ws @param {Circuit} circuit @param {object} changes */
const change = (ws, { source, target, number }, changes) =>
  convert(ws, "grid-circuit", { source, target, number, ...changes });

/** @param {any} ws @param {Circuit} circuit */
const switcher = (ws, circuit) =>
  button(
    circuit.inService ? "Open" : "Close",
    () => change(ws, circuit, { inService: !circuit.inService }).catch(notifyError),
    {
      "aria-label": `${circuit.inService ? "Open" : "Close"} circuit ${circuit.number + 1} of ${circuit.source}–${circuit.target}`,
    },
  );

/** @param {any} ws @param {Circuit} circuit */
const fields = (ws, circuit) =>
  /** @type {const} */ (["r", "x", "rating"]).map((key) => {
    const label = `${NAMES[key]} of circuit ${circuit.number + 1}`;
    const commit = (/** @type {string} */ text) =>
      change(ws, circuit, { [key]: key === "rating" && !text.trim() ? 0 : format.parse(text, NAMES[key]) });
    const value = circuit[key];
    return field(label, value === null ? "" : Number(value.toPrecision(4)), commit, {
      placeholder: "none",
      "data-focus": label,
    });
  });

// With `ends` in its config, the circuits between those two nodes. Without, the lines to close again.
widget("circuits", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws, config } = context;
  const query = liveQuery(context, {
    channel: "grid-circuits",
    events: "doc",
    options: () => ws.doc.case && { ends: config.ends },
    network: () => ({ ...ws.model, gamma: 0, load: 1, case: ws.doc.case }),
    rest: 300,
  });
  context.draw("reply", () => {
    const circuits = query.reply.error ? [] : (query.data?.circuits ?? []).slice(0, MOST_LISTED);
    const caption = (/** @type {string} */ words) => h("span", { class: "caption" }, words);
    element.classList.toggle("is-list", !config.ends);
    if (!circuits.length) put(element);
    else if (config.ends)
      putKeepingFocus(
        element,
        ["r (pu)", "x (pu)", "MW", ""].map(caption),
        circuits.map((one) => [fields(ws, one), switcher(ws, one)]),
      );
    else
      put(
        element,
        caption("Out of service"),
        h("span"),
        circuits.map((one) => [h("span", null, `${one.source}–${one.target}`), switcher(ws, one)]),
      );
  });
});
