// What the panels of the cells page share: the chosen cell, and a plot in which cells can be clicked.

import { dependOn } from "../core/dependent_options.js";
import { h } from "../core/dom.js";
import { clamp, format, same } from "../core/format.js";
import { plot as makePlot } from "../core/plot.js";
import { slider as makeSlider } from "../controls/fields.js";

// These options place a picture relative to the chosen solution, so a new choice drops them.
const RELATIVE = { "cells.asked": null, "cells.held": null, "cells.phases": null };
dependOn("choice", ...Object.keys(RELATIVE));
dependOn("cycle", "cells.cycle");

export const cells = {
  /** The events after which `options` may differ. */
  EVENTS: "model solution theme option:winding option:cells.asked",

  /** The options that name the chosen solution, and the cell without one that was clicked. */
  options: (ws) => ({ winding: ws.get("winding"), asked: ws.get("cells.asked") }),

  /** Select a cell's solution everywhere, or ask why it has none. */
  choose(ws, { winding, solved }) {
    ws.setAll(solved ? { ...RELATIVE, winding } : { "cells.asked": winding, "cells.phases": null });
  },

  /**
   * Default axes follow the solutions, so they could jump as γ moves. At the first edit, the option `key`
   * therefore takes the axes on show. Returns the function that is told of those.
   */
  keepAxes(context, key) {
    const { ws } = context;
    let shown = null;
    context.on("doc", ({ opened }) => (opened ? (shown = null) : ws.get(key) || ws.set(key, shown)));
    return (axes) => (shown = axes);
  },

  /** A list option, or none if it is something else. */
  list: (ws, key) => (Array.isArray(ws.get(key)) ? ws.get(key) : []),

  phaseName: (id) => `θ${/^\d+$/.test(id) ? "" : " "}${format.shorten(id, 10)}`,

  edgeName: (ends) => ends.map(cells.phaseName).join(" − "),

  /** Put `value` in a list of different things; if it is there already, the two swap places. */
  withChoice: (list, place, value) =>
    list.map((old, i) => (i === place ? value : same(old, value) ? list[place] : old)),

  /** A slider that pulls the cells apart. `show(percent)` gives the default. */
  apartSlider(ws, key) {
    const slider = makeSlider("Pull apart", { unit: "%", slide: (value) => ws.set(key, clamp(value, 0, 150)) });
    const show = slider.show;
    slider.show = (usual) =>
      show({ value: Number.isFinite(ws.get(key)) ? ws.get(key) : usual, min: 0, max: 150, step: 5 });
    return slider;
  },
};

/** The figure with the cell that the pointer is on in another panel stressed. */
function lit(figure, winding) {
  const stress = (trace) => {
    if (trace.type === "mesh3d") return { ...trace, opacity: Math.min(1, trace.opacity + 0.35) };
    if (trace.marker) return { ...trace, marker: { ...trace.marker, size: 1.4 * trace.marker.size } };
    return trace.line ? { ...trace, line: { ...trace.line, width: 2.5 * trace.line.width } } : trace;
  };
  return {
    ...figure,
    data: figure.data.map((trace) => (winding && same(trace.meta?.winding, winding) ? stress(trace) : trace)),
  };
}

/** Like `plot`, for cells. `show(figure)` draws, and `fail(text)` puts a sentence in its place. */
export const cellPlot = (element, context, options) => {
  const { ws } = context;
  const frame = element.appendChild(h("div", { class: "cells-plot" }));
  let figure = null;
  let stressed;
  const cellOf = (event) => (event.points[0]?.data.meta?.winding ? event.points[0].data.meta : null);
  const point = (cell) => ws.point(cell ? { winding: cell.winding } : {});
  const events = {
    plotly_hover: (event) => point(cellOf(event)),
    plotly_unhover: () => point(null),
    plotly_click: (event) => cellOf(event) && cells.choose(ws, cellOf(event)),
  };
  const plot = makePlot(frame, context, { ...options, events, onLabel: (name) => cells.choose(ws, JSON.parse(name)) });
  const sentence = frame.appendChild(h("p", { class: "sentence" }));
  context.listen(frame, "pointerleave", (event) => event.pointerType === "mouse" && point(null));

  const outside = () => (frame.matches(":hover") ? undefined : ws.hover.winding);
  const draw = () => plot.show(lit(figure, (stressed = outside())));
  context.on("hover", () => figure && !same(stressed, outside()) && draw());
  const say = (text) => {
    sentence.textContent = text;
    plot.node.style.visibility = text ? "hidden" : "";
  };
  return {
    frame,
    fail: say,
    show(next) {
      figure = next;
      say("");
      return draw();
    },
  };
};
