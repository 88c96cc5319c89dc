// A Plotly figure of the solutions that a handler draws: asking for it, linked pointing, and a sentence when there is none.

import { h, put, svg, typeScale } from "../core/dom.js";
import { same } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { plot } from "../core/plot.js";
import { pixelsOf } from "../core/plotly_adapter.js";
import { nothingToShow } from "./nothing_to_show.js";

// Sizes are sent in steps, so that most screens ask for the same figure.
const SIZE_STEP = 20;
// Plotly is slow to draw, so these panels follow a drag less closely than the count and the canvas.
export const FOLLOWING = { rest: 300, pace: 600 };

/**
 * @typedef {object} Shown What a plot holds at the moment.
 * @property {any} meta The figure's `layout.meta`.
 * @property {any} answer The answer that it was drawn for.
 * @property {any} solution The solution that was chosen then.
 */

/**
 * @typedef {object} Kind
 * @property {string} channel
 * @property {string} label For screen readers.
 * @property {string[]} options The options that the figure depends on, besides those of the list.
 * @property {(point: any, shown: Shown) => object} linkOf What a point of the figure stands for, as for `ws.point`.
 * @property {(hover: any, shown: Shown, pixels: import("../core/plotly_adapter.js").Pixels) => any} light
 *   SVG marks for what is pointed at in any panel. A Plotly redraw would be too slow to follow a pointer.
 * @property {{rest: number, pace: number}} [following]
 */

/**
 * Say why a plot is empty, in its place; "" shows the plot again.
 * @param {HTMLElement} element
 * @param {HTMLElement} node
 */
export function sentenceFor(element, node) {
  const sentence = element.appendChild(h("p", { class: "sentence" }));
  return (/** @type {string} */ text) => {
    sentence.textContent = text;
    node.style.visibility = text ? "hidden" : "";
  };
}

/**
 * @param {HTMLElement} element
 * @param {any} context
 * @param {Kind} kind
 */
export function solutionPlot(element, context, { channel, label, options, linkOf, light, following = FOLLOWING }) {
  const { ws } = context;
  /** @type {Shown | null} */
  let shown = null;
  const link = (/** @type {any} */ event) => (shown && event.points[0] ? linkOf(event.points[0], shown) : {});
  /** @param {any} event */
  function choose(event) {
    const { winding } = /** @type {any} */ (link(event));
    if (ws.answer.solutions.some((/** @type {any} */ listed) => same(listed.winding, winding))) ws.select(winding);
  }
  const events = {
    plotly_hover: (/** @type {any} */ event) => ws.point(link(event)),
    plotly_click: choose,
    plotly_afterplot: () => relight(),
    plotly_relayouting: () => put(marks),
  };
  const view = plot(element, context, { label, events, zoomable: `${channel}Ranges` });
  const marks = element.appendChild(svg("svg", { class: "layer is-inert", "aria-hidden": true }));
  const say = sentenceFor(element, view.node);

  function relight() {
    const pixels = pixelsOf(view.node);
    put(marks, shown?.meta && pixels && !nothingToShow(ws) && light(ws.hover, shown, pixels));
  }

  const stepped = (/** @type {number} */ length) =>
    SIZE_STEP * Math.max(1, Math.round(length / typeScale() / SIZE_STEP));
  function wanted() {
    if (nothingToShow(ws)) return null;
    const chosen = ["page", "sort", "filter", ...options].map((key) => [key, ws.get(key)]);
    const size = { width: stepped(element.clientWidth), height: stepped(element.clientHeight) };
    const listed = ws.answer.stable ? ws.answer.solutions.map((/** @type {any} */ { theta }) => theta) : undefined;
    return { ...Object.fromEntries(chosen), ...size, listed, winding: ws.solution.winding };
  }

  /** @param {any} reply */
  async function show({ data, error }) {
    if (error) return say(error);
    if (!data || nothingToShow(ws)) return;
    shown = { meta: data.figure.layout.meta, answer: ws.answer, solution: ws.solution };
    await view.show(data.figure);
    say(nothingToShow(ws));
  }

  const changes = options.map((key) => `option:${key}`).join(" ");
  context.draw("answer solution", () => nothingToShow(ws) && (say(nothingToShow(ws)), relight()));
  context.on("hover", relight);
  // A link or a scene sets a zoom together with the options that it is for.
  const outdates = (/** @type {string[]} */ keys) =>
    options.some((key) => keys.includes(key)) && !keys.includes(`${channel}Ranges`);
  context.on("view", (/** @type {string[]} */ keys) => outdates(keys) && view.resetZoom());
  const asking = { channel, events: `answer solution theme resize ${changes}`, options: wanted, ...following };
  const query = liveQuery(context, asking, show);
  // A new answer to the same question, as when a list is paged, leaves the figure as it is.
  context.on(
    "answer solution",
    () => shown && query.current && Object.assign(shown, { answer: ws.answer, solution: ws.solution }),
  );
}
