// The panel of phases on a circle. torusflow/figures/solutions/phases.py draws it; this links it to the other panels.

import { colours } from "../core/colours.js";
import { svg, typeScale } from "../core/dom.js";
import { format, same } from "../core/format.js";
import { widget } from "../core/widgets.js";
import { label } from "./annotations.js";
import { edgeIsLit, onDial, scene } from "./scene.js";
import { solutionPlot } from "./solution_plot.js";

/** @typedef {import("./solution_plot.js").Kind} Kind */

/** @type {Kind["linkOf"]} */
function linkOf({ data, customdata }, { answer }) {
  const { role, winding } = data.meta;
  if (role === "nodes") return { node: answer.model.nodes[customdata]?.id };
  return role === "chords" ? { edge: customdata } : { winding };
}

/**
 * The positions of the ends of each edge that is lit.
 * @param {any} hover
 * @param {any} answer
 * @returns {[number, number][]}
 */
function litEdges(hover, answer) {
  if (hover.edge === undefined && hover.cycle === undefined) return [];
  const drawing = scene(answer.model, { cycles: answer.cycles });
  return drawing.edges
    .filter(edgeIsLit(drawing, hover))
    .map((/** @type {any} */ { from, to }) => [from.index, to.index]);
}

/** @type {Kind["light"]} */
function light(hover, { meta, answer, solution }, pixels) {
  const { ink } = colours.theme();
  const size = meta.dot * typeScale();
  const node = answer.model.nodes.findIndex((/** @type {any} */ { id }) => id === hover.node);
  const edges = litEdges(hover, answer);
  return meta.circles.map((/** @type {any} */ circle) => {
    const { theta } = [solution, ...answer.solutions].find(({ winding }) => same(winding, circle.winding)) ?? {};
    if (!theta) return null;
    const at = (/** @type {number} */ index, radius = 1) => {
      const angle = onDial(theta[index], meta.zoom);
      return [pixels.x(circle.x + radius * Math.cos(angle)), pixels.y(circle.y + radius * Math.sin(angle))];
    };
    const ring = (/** @type {number[]} */ [cx, cy], /** @type {number} */ r, width = 2.5) =>
      svg("circle", { cx, cy, r, fill: "none", stroke: ink, "stroke-width": width });
    const [x, y] = [pixels.x(circle.x), pixels.y(circle.y)];
    const chord = { stroke: ink, "stroke-width": 0.35 * size, "stroke-linecap": "round" };
    return [
      edges.map(([from, to]) => svg("path", { d: `M${at(from)}L${at(to)}`, ...chord })),
      node >= 0 && ring(at(node), 0.7 * size),
      node >= 0 &&
        !meta.rim &&
        label(format.shorten(hover.node, 12), ...at(node, 0.76), { size: 13 * typeScale(), "font-weight": 800 }),
      meta.rim && same(circle.winding, hover.winding) && ring([x, y], pixels.x(circle.x + meta.rim) - x, 1.5),
    ];
  });
}

widget("phase-circle", (/** @type {HTMLElement} */ element, /** @type {any} */ context) =>
  solutionPlot(element, context, {
    channel: "phases",
    label: "The phases on a circle",
    options: ["circles", "phaseZoom", "angleUnit"],
    linkOf,
    light,
    // Lessons have students watch the phases while they drag the load.
    following: { rest: 300, pace: 300 },
  }),
);
