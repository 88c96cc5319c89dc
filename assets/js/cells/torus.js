// The cells on a doughnut that unrolls, or in the cube of three phases.

import { button as makeButton, h, icon, put, putKeepingFocus, reducedMotion } from "../core/dom.js";
import { clamp, same } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { hasWebGL } from "../core/webgl.js";
import { place, widget } from "../core/widgets.js";
import { segments, select, slider as makeSlider } from "../controls/fields.js";
import { cellPlot, cells } from "./choice.js";
import { doughnut as makeDoughnut } from "./doughnut.js";

const CAMERA = "cells.torusCamera";
const UNROLL_MS = 3400;
const MOST_NODES_OFFERED = 400;

/** A button and a slider for the option `cells.unroll`, in per cent. */
function unrolling(context, doughnut) {
  const { ws } = context;
  let playing = null;
  const stored = () => clamp(Number(ws.get("cells.unroll")) || 0, 0, 100);
  const value = () => playing?.value ?? stored();
  const stopAt = (percent) => {
    playing = null;
    ws.set("cells.unroll", Math.round(clamp(percent, 0, 100)));
    show();
  };
  const slider = makeSlider("Unrolled", { unit: "%", slide: stopAt });
  const button = makeButton("", () => (playing ? stopAt(playing.value) : play()), { class: "is-primary" });

  function show(eye = {}) {
    slider.show({ value: Math.round(value()), min: 0, max: 100, step: 1 });
    const words = playing ? "Pause" : stored() > 50 ? "Roll up" : "Unroll";
    if (button.textContent !== words) put(button, icon(playing ? "pause" : "play"), words);
    doughnut.pose({ unroll: value() / 100, ...eye });
  }

  /** The eye comes home on the way, so that the square ends up face on. */
  async function play() {
    const [from, to, began, { turn, lean }] = [stored(), stored() > 50 ? 0 : 100, performance.now(), doughnut.eye()];
    const run = (playing = { value: from });
    for (let share = reducedMotion() ? 1 : 0; share < 1; share = (performance.now() - began) / UNROLL_MS) {
      const left = (1 + Math.cos(Math.PI * share)) / 2;
      run.value = to + (from - to) * left;
      show({ turn: turn * left, lean: lean * left });
      await new Promise(requestAnimationFrame);
      if (playing !== run || context.signal.aborted) return;
    }
    ws.set(CAMERA, null);
    stopAt(to);
    doughnut.pose({ turn: 0, lean: 0 });
  }

  context.draw("option:cells.unroll", show);
  return [button, slider];
}

function nodeMenus(ws, chosen) {
  const ids = [...new Set([...ws.doc.nodes.slice(0, MOST_NODES_OFFERED).map((node) => node.id), ...chosen])];
  const options = ids.map((id) => [id, cells.phaseName(id)]);
  const names = chosen.length === 2 ? ["Round the ring", "Round the tube"] : ["x", "y", "z"];
  return chosen.map((id, i) => {
    const choose = (other) => ws.set("cells.nodes", cells.withChoice(chosen, i, other));
    return h(
      "label",
      null,
      names[i],
      select(`Phase: ${names[i]}`, options, choose, { "data-focus": `node-${i}` }).show(id),
    );
  });
}

// Config: {controls: false} leaves the picture alone.
widget("cells-torus", (element, context) => {
  const { ws, config } = context;
  const doughnut = makeDoughnut(context, { camera: CAMERA, onClick: (piece) => cells.choose(ws, piece) });
  const [note, sentence] = [h("p", { class: "cells-note" }), h("p", { class: "sentence" })];
  const round = element.appendChild(h("div", { class: "cells-round" }, note, doughnut.element, sentence));
  const cube = cellPlot(element, context, {
    label: "The winding cells in the cube of three phases",
    camera: "cells.cubeCamera",
  });
  const keepAxes = cells.keepAxes(context, "cells.nodes");
  let latest = null;
  let listed = null;
  const energy = place("option-toggle", { key: "cells.energy", label: "Energy contours", value: false });
  const shape = segments(
    "Shape",
    [
      ["doughnut", "Doughnut"],
      ["cube", "Cube"],
    ],
    (value) => ws.set("cells.shape", value),
  );
  const [apart, menus] = [cells.apartSlider(ws, "cells.cubeApart"), h("div", { class: "cells-axes" })];
  const forDoughnut = h("div", { class: "cells-slice" }, hasWebGL() && unrolling(context, doughnut), energy);
  element.append(
    h(
      "div",
      { class: "cells-side", hidden: config.controls === false },
      hasWebGL() && shape,
      forDoughnut,
      apart,
      menus,
    ),
  );

  const showControls = context.draw("option:cells.cubeApart", () => {
    const isCube = Boolean(latest?.cube);
    round.hidden = forDoughnut.hidden = isCube;
    cube.frame.hidden = apart.hidden = !isCube;
    shape.show(isCube ? "cube" : "doughnut");
    apart.show(latest?.apart ?? 0);
    if (!latest || same(listed, [latest.nodes, ws.doc.nodes.length])) return;
    listed = [latest.nodes, ws.doc.nodes.length];
    putKeepingFocus(menus, nodeMenus(ws, latest.nodes));
  });
  const keys = ["shape", "nodes", "energy", "hidden"];
  const options = () => ({
    ...cells.options(ws),
    ...Object.fromEntries(keys.map((key) => [key, ws.get(`cells.${key}`)])),
    apart: ws.get("cells.cubeApart"),
    ...(!hasWebGL() && { shape: "doughnut" }),
  });
  const events = `${cells.EVENTS} option:cells.cubeApart ${keys.map((key) => `option:cells.${key}`).join(" ")}`;
  liveQuery(context, { channel: "cells-torus", events, options }, ({ data, error }) => {
    if (!data && !error) return;
    sentence.textContent = error ?? data.sentence ?? "";
    doughnut.element.style.visibility = sentence.textContent ? "hidden" : "";
    note.textContent = data?.sheet?.note ?? "";
    if (error) return cube.fail(error);
    latest = data;
    keepAxes(ws.doc.nodes.length > 3 ? data.nodes : null);
    showControls();
    if (data.cube) cube.show(data.figure);
    else if (data.sheet) doughnut.show({ ...data.sheet, names: data.nodes.map(cells.phaseName) });
  });
});
