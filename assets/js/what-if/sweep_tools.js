// The controls of the sweep: what varies along each axis, and a click away its ranges.

import { parameters } from "../core/constants.js";
import { h, put } from "../core/dom.js";
import { format } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { place, widget } from "../core/widgets.js";
import { field } from "../controls/fields.js";
import { popover } from "../controls/overlays.js";
import { axisOf, kindOf, kindsFor, pictureOf, setAxis } from "./axes.js";
import { RANGES } from "./sweep_query.js";
import * as whatIf from "./choices.js";

/** @typedef {import("./axes.js").Side} Side */

const SIDES = /** @type {const} */ (["x", "y"]);
const NAMES = { x: "Parameter", y: "Second parameter" };

/** @param {any} context @param {Side} side */
function axisMenus(context, side) {
  const { ws } = context;
  const own = side === "x" ? "" : " (second)";
  const choose = (/** @type {string | null} */ kind) => {
    const y = kindOf(ws, "y");
    if (side === "y") whatIf.set(ws, { x: kindOf(ws, "x"), y: kind, yLow: null, yHigh: null, yLog: null });
    else whatIf.set(ws, { x: kind, xLog: null, y: y === kind && !parameters[String(y)].of ? null : y });
  };
  const kinds = whatIf.menu(NAMES[side], choose);
  const edges = whatIf.menu(`Edge to sweep${own}`, (/** @type {number} */ edge) => setAxis(ws, side, { edge }, true));
  const node = (/** @type {string} */ label, /** @type {string} */ end) =>
    whatIf.menu(label + own, (/** @type {string} */ id) => {
      const { source, target } = axisOf(ws, side) ?? {};
      setAxis(ws, side, { source, target, [end]: id }, true);
    });
  const [from, to, arrow] = [node("Sender", "source"), node("Receiver", "target"), h("span", null, "→")];
  context.draw("doc view answer", () => {
    const axis = axisOf(ws, side);
    const of = axis ? parameters[axis.kind].of : "";
    const free = kindsFor(ws.doc).filter((kind) => side === "x" || parameters[kind].of || kind !== kindOf(ws, "x"));
    const offered = free.map((kind) => [kind, parameters[kind].title]);
    kinds.show(side === "x" ? offered : [[null, "nothing else"], ...offered], axis?.kind ?? null);
    [edges.hidden, from.hidden] = [of !== "edge", of !== "node" && of !== "pair"];
    to.hidden = arrow.hidden = of !== "pair";
    const entry = (/** @type {any} */ edge, /** @type {number} */ i) => [i, format.shorten(whatIf.edgeName(edge), 24)];
    if (!edges.hidden) edges.show(ws.doc.edges.map(entry), axis?.edge);
    if (!from.hidden) from.show(whatIf.nodeEntries(ws.doc), axis?.source);
    if (!to.hidden) to.show(whatIf.nodeEntries(ws.doc), axis?.target);
  });
  return whatIf.labelled(side === "x" ? "Vary" : "and", kinds, edges, from, arrow, to);
}

widget("sweep-tools", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const [opener, box] = popover("Range", () => place("sweep-ranges"), { class: "chip" });
  // Emptied, so that its widget stops asking.
  box.addEventListener("toggle", (/** @type {any} */ event) => event.newState === "closed" && put(box));
  put(
    element,
    SIDES.map((side) => axisMenus(context, side)),
    opener,
    box,
  );
});

widget("sweep-ranges", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const ranges = liveQuery(context, RANGES);

  /** @param {Side} side @param {number} index */
  function row(side, index) {
    const what = kindOf(ws, side)?.replace("gamma", "γ") + (side === "x" ? "" : " (second)");
    const scale = () => ranges.data?.axes[index]?.scale ?? 1;
    const ends = /** @type {const} */ (["low", "high"]).map((end) => {
      const label = `${end === "low" ? "Lowest" : "Highest"} ${what}`;
      const commit = (/** @type {string} */ text) =>
        setAxis(ws, side, { [end]: text.trim() ? format.parse(text, label) / scale() : null });
      return { end, input: field(label, "", commit, { inputmode: "decimal" }) };
    });
    const log = h("input", { type: "checkbox", onchange: () => setAxis(ws, side, { log: log.checked || null }) });
    const [title, unit, logLabel] = [h("strong"), h("span"), h("label", null, log, " log")];
    context.draw("view reply", () => {
      const [axis, range] = [axisOf(ws, side), ranges.data?.axes[index]];
      const shown = (/** @type {number | null | undefined} */ value) =>
        value == null ? "" : String(Number((value * scale()).toPrecision(6)));
      const whole = pictureOf(ws) === "loads";
      for (const { end, input } of ends) {
        input.show(shown(axis?.[end]));
        input.input.placeholder = whole && end === "high" ? "all" : shown(range?.[end]);
      }
      [title.textContent, unit.textContent, log.checked] = [range?.label ?? "", range?.unit ?? "", axis?.log];
      ends[0].input.input.disabled = logLabel.hidden = pictureOf(ws) === "stairs";
    });
    return h(
      "div",
      null,
      title,
      h("div", { class: "what-if-control" }, ends[0].input, "to", ends[1].input, unit, logLabel),
    );
  }

  put(
    element,
    SIDES.map((side, index) => kindOf(ws, side) && row(side, index)),
    place("states-switch"),
    place("option-toggle", { key: "what-if.folds", label: "Follow curves past the limits", value: true }),
  );
});
