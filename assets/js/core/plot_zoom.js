// Zooming and panning a flat plot with buttons and keys, beside Plotly's own wheel and drag.

import { ARROWS, button, h, isTouchScreen } from "./dom.js";

const STEP = 1.5;
const KEY_PAN = 0.15;
/** @type {Record<string, number>} */
const KEY_ZOOMS = { "+": 1 / STEP, "=": 1 / STEP, "-": STEP };

/**
 * Keeps the user's zoom of the plot in `node` through every redraw.
 * The plot calls `place(layout)` before each redraw, and `moved()` when Plotly has changed the ranges.
 * @param {any} node
 * @param {any} context
 * @param {string} key The option that holds the ranges, so that links and scenes keep them.
 * @param {() => void} render
 */
export function plotZoom(node, context, key, render) {
  /** @type {number[][] | null} The ranges of x and y, once the user has changed them. */
  let ranges = null;
  const isRange = (/** @type {any} */ range) =>
    Array.isArray(range) && range.length === 2 && range.every(Number.isFinite) && range[0] < range[1];
  const shown = () => [node.layout.xaxis.range, node.layout.yaxis.range].map((range) => [...range]);

  /** @param {number[][] | null} next */
  const set = (next) => context.ws.set(key, next);

  /** @param {number} factor @param {number[]} shifts Shares of the width and the height. */
  function change(factor, shifts = [0, 0]) {
    if (!node.layout?.xaxis?.range) return;
    const around = (/** @type {number[]} */ [low, high], /** @type {number} */ axis) =>
      [-factor, factor].map((side) => (low + high) / 2 + (side / 2 + shifts[axis]) * (high - low));
    set(shown().map(around));
  }

  const reset = () => ranges && set(null);
  const small = (/** @type {string} */ icon) => ({ icon, iconOnly: true });
  const tools = h(
    "div",
    { class: "plot-tools" },
    button("Show the whole figure", reset, small("fit")),
    button("Zoom out", () => change(STEP), small("subtract")),
    button("Zoom in", () => change(1 / STEP), small("add")),
  );
  node.after(tools);
  function follow() {
    const given = context.ws.get(key);
    ranges = Array.isArray(given) && given.length === 2 && given.every(isRange) ? given : null;
    tools.classList.toggle("is-zoomed", Boolean(ranges));
  }
  follow();
  context.on(`option:${key}`, () => (follow(), render()));
  node.ariaLabel += ". Plus and minus zoom, arrow keys pan, and 0 shows all.";
  node.tabIndex = 0;
  context.listen(node, "keydown", (/** @type {KeyboardEvent} */ event) => {
    const [direction, factor] = [ranges && ARROWS[event.key], KEY_ZOOMS[event.key]];
    if (event.ctrlKey || event.metaKey || event.altKey || !(direction || factor || event.key === "0")) return;
    event.preventDefault();
    event.stopPropagation();
    if (direction) change(1, [KEY_PAN * direction[0], -KEY_PAN * direction[1]]);
    else if (factor) change(factor);
    else reset();
  });

  return {
    reset,
    moved: () => set(shown()),
    /** @param {any} layout */
    place(layout) {
      if (ranges && layout.xaxis?.range) [layout.xaxis.range, layout.yaxis.range] = structuredClone(ranges);
      // A finger scrolls the page until there is something to pan to.
      if (!ranges && isTouchScreen()) layout.dragmode = false;
    },
  };
}
