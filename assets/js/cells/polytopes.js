// The cells as polytopes, with the choice of axes and the sliders of a slice.

import { button, h, put, putKeepingFocus } from "../core/dom.js";
import { format, same } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { hasWebGL } from "../core/webgl.js";
import { widget } from "../core/widgets.js";
import { segments, select } from "../controls/fields.js";
import { fold } from "../controls/fold.js";
import { cellPlot, cells } from "./choice.js";

const { edgeName } = cells;

/** A slider for each angle that the slice holds. `show(held)` takes [edge, radians] pairs. */
function heldSliders(ws) {
  const element = h("div", { class: "cells-held" });
  let rows = [];
  const moved = () => cells.list(ws, "cells.held").filter(Array.isArray);

  function row(edge) {
    const slide = () =>
      ws.set("cells.held", [...moved().filter(([other]) => !same(other, edge)), [edge, (range.value * Math.PI) / 180]]);
    const range = h("input", {
      type: "range",
      min: -180,
      max: 180,
      step: 1,
      "aria-label": `Held angle ${edgeName(edge)}`,
      oninput: slide,
    });
    const value = h("output");
    const show = (given) => {
      const angle = Number(moved().find(([other]) => same(other, edge))?.[1] ?? given);
      range.value = (angle * 180) / Math.PI;
      value.textContent = format.angle(angle, ws);
      value.classList.toggle("is-over", Math.abs(angle) > ws.doc.gamma + 1e-8);
    };
    return { edge, show, element: h("label", null, h("span", null, edgeName(edge)), value, range) };
  }

  function show(held) {
    if (
      !same(
        held.map(([edge]) => edge),
        rows.map(({ edge }) => edge),
      )
    ) {
      rows = held.map(([edge]) => row(edge));
      put(
        element,
        rows.map((item) => item.element),
      );
    }
    rows.forEach((item, i) => item.show(held[i][1]));
  }
  return Object.assign(element, { show });
}

/** The column beside a slice. `show(data)` takes the server's reply. */
function sliceControls(ws) {
  const dimensions = segments(
    "Dimensions of the slice",
    [
      [2, "2-D"],
      [3, "3-D"],
    ],
    (count) => ws.set("cells.dimensions", count),
  );
  const [axes, held] = [h("div", { class: "cells-axes" }), heldSliders(ws)];
  const [refusal, heading] = [h("p", { class: "status is-error", role: "alert" }), h("p", { class: "caption" })];
  const reset = button("Reset", () => ws.set("cells.held", null), {
    title: "Put the slice back through the chosen cell",
  });
  const heldHead = h("div", { class: "cells-held-head" }, heading, reset);
  let listed = null;

  function show(data) {
    dimensions.show(data.axes.length);
    if (!same(listed, [data.axes, data.edges, data.refusal])) {
      listed = [data.axes, data.edges, data.refusal];
      const options = data.edges.map((edge) => [edge, edgeName(edge)]);
      const menus = data.axes.map((edge, i) => {
        const choose = (chosen) =>
          ws.setAll({ "cells.axes": cells.withChoice(data.axes, i, chosen), "cells.held": null });
        return h(
          "label",
          null,
          "xyz"[i],
          select(`Axis ${"xyz"[i]}`, options, choose, { "data-focus": `axis-${i}` }).show(edge),
        );
      });
      putKeepingFocus(axes, menus);
    }
    Object.assign(refusal, { textContent: data.refusal, hidden: !data.refusal });
    const rest = data.dimensions - data.axes.length;
    heldHead.hidden = !rest;
    heading.textContent = rest > data.held.length ? `Held: nearest ${data.held.length}` : "Held fixed";
    reset.disabled = !ws.get("cells.held");
    held.show(data.held);
  }
  const choice = hasWebGL() ? dimensions : h("p", { class: "caption" }, "2-D, as this browser has no WebGL.");
  const folded = fold(ws, "cells.slice", "Axes and slice", h("div", { class: "cells-slice" }, choice, axes, heldHead, held));
  return Object.assign(h("div", { class: "cells-slice" }, refusal, folded), { show });
}

// Config: {controls: false} leaves the picture alone.
widget("cells-polytopes", (element, context) => {
  const { ws, config } = context;
  const plot = cellPlot(element, context, { label: "The winding cells as polytopes", camera: "cells.camera" });
  const [apart, slice] = [cells.apartSlider(ws, "cells.apart"), sliceControls(ws)];
  const side = element.appendChild(h("div", { class: "cells-side", hidden: true }, apart, slice));
  const keys = ["dimensions", "axes", "held", "apart", "hidden"];
  const keepAxes = cells.keepAxes(context, "cells.axes");
  let latest = null;

  const showControls = context.draw("option:cells.held option:cells.apart option:angleUnit", () => {
    side.hidden = config.controls === false || !(latest?.dimensions > 1);
    if (side.hidden) return;
    slice.hidden = latest.dimensions < 3;
    apart.show(latest.apart);
    slice.show(latest);
  });
  const options = () => ({
    ...cells.options(ws),
    ...Object.fromEntries(keys.map((key) => [key, ws.get(`cells.${key}`)])),
    ...(!hasWebGL() && { dimensions: 2 }),
  });
  const events = `${cells.EVENTS} ${keys.map((key) => `option:cells.${key}`).join(" ")}`;
  liveQuery(context, { channel: "cells-polytopes", events, options }, ({ data, error }) => {
    if (error) plot.fail(error);
    if (!data) return;
    latest = data;
    keepAxes(data.dimensions > 3 ? data.axes : null);
    showControls();
    plot.show(data.figure);
  });
});
