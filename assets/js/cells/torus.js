// The cells on a doughnut that unrolls, or in the cube of three phases.

const [RING, TUBE, TILT, TWIST, FLAT, FLAT_FROM] = [2.3, 1, 0.72, 3.62, 0.88, 0.93];
const UNROLL_MS = 3400;
const MOST_NODES_OFFERED = 400;

const turned = (x, y, angle) => [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle)];

/** The same map as `bend` in torusflow/figures/torus.py; a browser test compares them. */
function bent(trace, unroll) {
  const [ring, tube] = [Math.max(1 - 2 * unroll, 1e-6), tf.clamp(2 - 2 * unroll, 1e-6, 1)];
  const [ringRadius, tubeRadius] = [(FLAT + (RING - FLAT) * ring) / ring, (FLAT + (TUBE - FLAT) * tube) / tube];
  const [x, y, z] = [[...trace.x], [...trace.y], [...trace.z]];
  trace.x.forEach((u, i) => {
    if (u === null) return;
    const [roundTube, radius] = [tube * (trace.y[i] + TWIST * ring), tubeRadius + trace.z[i]];
    const reach = ringRadius + radius * Math.cos(roundTube) - tubeRadius + TUBE * tube;
    const [right, back] = turned(reach * Math.sin(ring * u), ringRadius - RING * ring - reach * Math.cos(ring * u), Math.PI * ring);
    [x[i], y[i], z[i]] = [right, ...turned(back, radius * Math.sin(roundTube), TILT * tube)];
  });
  return { ...trace, x, y, z, visible: trace.meta.role !== (unroll >= FLAT_FROM ? "round" : "flat") };
}

/** Plotly sizes a scene by its height, so in a narrow frame the doughnut has to shrink. */
function fitted(layout, frame) {
  if (!layout.scene) return layout;
  const side = layout.scene.aspectratio.x * Math.min(1, frame.clientWidth / frame.clientHeight || 1);
  return { ...layout, scene: { ...layout.scene, aspectratio: { x: side, y: side, z: side } } };
}

/** A slider and a button for the option `cells.unroll`, in per cent. `draw(share)` shows a frame. */
function unrolling(context, draw) {
  const { ws } = context;
  let playing = null;
  const stored = () => tf.clamp(Number(ws.get("cells.unroll")) || 0, 0, 100);
  const value = () => playing?.value ?? stored();
  const stopAt = (percent) => {
    playing = null;
    ws.set("cells.unroll", Math.round(tf.clamp(percent, 0, 100)));
    show();
  };
  const slider = tf.slider("Unrolled", { unit: "%", slide: stopAt });
  const button = tf.button("", () => (playing ? stopAt(playing.value) : play()), { class: "is-primary" });

  function show() {
    slider.show({ value: Math.round(value()), min: 0, max: 100, step: 1 });
    const words = playing ? "Pause" : stored() > 50 ? "Roll up" : "Unroll";
    if (button.textContent !== words) tf.put(button, tf.icon(playing ? "pause" : "play"), words);
    return draw(value() / 100);
  }

  async function play() {
    const [from, to, began] = [stored(), stored() > 50 ? 0 : 100, performance.now()];
    const run = (playing = { value: from });
    for (let share = tf.reducedMotion() ? 1 : 0; share < 1; share = (performance.now() - began) / UNROLL_MS) {
      run.value = from + ((to - from) * (1 - Math.cos(Math.PI * share))) / 2;
      await show();
      await new Promise(requestAnimationFrame);
      if (playing !== run || context.signal.aborted) return;
    }
    stopAt(to);
  }

  return { controls: [button, slider], redraw: context.draw("option:cells.unroll resize", show) };
}

function nodeMenus(ws, chosen) {
  const ids = [...new Set([...ws.doc.nodes.slice(0, MOST_NODES_OFFERED).map((node) => node.id), ...chosen])];
  const options = ids.map((id) => [id, tf.cells.phaseName(id)]);
  const names = chosen.length === 2 ? ["Round the ring", "Round the tube"] : ["x", "y", "z"];
  return chosen.map((id, i) => {
    const choose = (other) => ws.set("cells.nodes", tf.cells.withChoice(chosen, i, other));
    return tf.h("label", null, names[i], tf.select(`Phase: ${names[i]}`, options, choose, { "data-focus": `node-${i}` }).show(id));
  });
}

// Config: {controls: false} leaves the picture alone.
tf.widget("cells-torus", (element, context) => {
  const { ws, config } = context;
  // Two plots, because each shape keeps its own camera.
  const doughnut = tf.cells.plot(element, context, { label: "The winding cells on a doughnut", camera: "cells.torusCamera" });
  const cube = tf.cells.plot(element, context, { label: "The winding cells in the cube of three phases", camera: "cells.cubeCamera" });
  const keepAxes = tf.cells.keepAxes(context, "cells.nodes");
  let latest = null;
  let listed = null;
  const unroll = unrolling(context, (share) => {
    if (!latest || latest.cube) return null;
    return doughnut.show({ layout: fitted(latest.figure.layout, doughnut.frame), data: latest.figure.data.map((trace) => bent(trace, share)) });
  });
  const energy = tf.place("option-toggle", { key: "cells.energy", label: "Energy contours", value: false });
  const shape = tf.segments("Shape", [["doughnut", "Doughnut"], ["cube", "Cube"]], (value) => ws.set("cells.shape", value));
  const [apart, menus] = [tf.cells.apartSlider(ws, "cells.cubeApart"), tf.h("div", { class: "cells-axes" })];
  const forDoughnut = tf.h("div", { class: "cells-slice" }, unroll.controls, energy);
  element.append(tf.h("div", { class: "cells-side", hidden: config.controls === false }, shape, forDoughnut, apart, menus));

  const showControls = context.draw("option:cells.cubeApart", () => {
    const isCube = Boolean(latest?.cube);
    doughnut.frame.hidden = forDoughnut.hidden = isCube;
    cube.frame.hidden = apart.hidden = !isCube;
    shape.show(isCube ? "cube" : "doughnut");
    apart.show(latest?.apart ?? 0);
    if (!latest || tf.same(listed, [latest.nodes, ws.doc.nodes.length])) return;
    listed = [latest.nodes, ws.doc.nodes.length];
    tf.putKeepingFocus(menus, nodeMenus(ws, latest.nodes));
  });
  const keys = ["shape", "nodes", "energy", "hidden"];
  const options = () => ({
    ...tf.cells.options(ws),
    ...Object.fromEntries(keys.map((key) => [key, ws.get(`cells.${key}`)])),
    apart: ws.get("cells.cubeApart"),
  });
  const events = `${tf.cells.EVENTS} option:cells.cubeApart ${keys.map((key) => `option:cells.${key}`).join(" ")}`;
  context.request("cells-torus", events, options, ({ data, error }) => {
    if (error) [doughnut, cube].forEach((plot) => plot.fail(error));
    if (!data) return;
    latest = data;
    keepAxes(ws.doc.nodes.length > 3 ? data.nodes : null);
    showControls();
    if (data.cube) cube.show(data.figure);
    else unroll.redraw();
  });
});
