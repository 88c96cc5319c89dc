// The panel of loop flows. torusflow/figures/solutions/loop_flows.py draws it; this links it to the other panels.

import { colours } from "../core/colours.js";
import { svg } from "../core/dom.js";
import { same } from "../core/format.js";
import { widget } from "../core/widgets.js";
import { solutionPlot } from "./solution_plot.js";

/** @typedef {import("./solution_plot.js").Kind} Kind */

/** @type {Kind["linkOf"]} */
const linkOf = ({ customdata: [cycle, solution] }, { meta }) => ({ cycle, winding: meta.windings[solution] });

/** @type {Kind["light"]} */
function light(hover, { meta }, pixels) {
  /** @type {(middle: number, width: number, fill: string, opacity: number) => SVGElement} */
  const band = (middle, width, fill, opacity) => {
    const [left, right] = [pixels.x(middle - width / 2), pixels.x(middle + width / 2)];
    return svg("rect", { x: left, y: pixels.top, width: right - left, height: pixels.height, rx: 3, fill, opacity });
  };
  const place = meta.cycles.indexOf(hover.cycle);
  const bar = meta.windings.findIndex((/** @type {number[]} */ winding) => same(winding, hover.winding));
  const offset = (bar - (meta.windings.length - 1) / 2) * meta.step;
  return [
    place >= 0 && band(place, 1, colours.theme().ink, 0.07),
    bar >= 0 && [...meta.cycles.keys()].map((i) => band(i + offset, meta.step, colours.cell(hover.winding), 0.22)),
  ];
}

widget("loop-flows", (/** @type {HTMLElement} */ element, /** @type {any} */ context) =>
  solutionPlot(element, context, {
    channel: "loop-flows",
    label: "Loop flows by cycle and solution",
    options: ["flow"],
    linkOf,
    light,
  }),
);
