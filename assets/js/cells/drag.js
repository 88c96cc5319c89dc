// Drag the phases. The server cuts the plane into cells once; all that moves is worked out here.

import { colours } from "../core/colours.js";
import { palette } from "../core/constants.js";
import { button, h, icon, put, putKeepingFocus } from "../core/dom.js";
import { same, wrap } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { place, widget } from "../core/widgets.js";
import { select } from "../controls/fields.js";
import { cells } from "./choice.js";
import { doughnut as makeDoughnut, holds } from "./doughnut.js";
import { spiral } from "./drag_spiral.js";
import { square as makeSquare } from "./drag_square.js";
import { sums } from "./drag_sums.js";

const TURN = 2 * Math.PI;
const SECONDS_A_TURN = 7;

/** The steps round the cycle, their sum in turns, and the point in the plane of two phases. */
function measure({ cycle, pair, anchors, shifts }, theta) {
  const angles = cycle.map((node, i) => wrap(theta[cycle[(i + 1) % cycle.length]] - theta[node] - shifts[i]));
  const steps = angles.map((angle, i) => angle + shifts[i]);
  const winding = Math.round(steps.reduce((sum, step) => sum + step) / TURN) + 0;
  return { angles, steps, winding, point: pair.map((node, i) => wrap(theta[node] - theta[anchors[i]])) };
}

/** The piece that holds the point. On a wall, it is the one that agrees with the winding number. */
const pieceAt = ({ pieces, row }, { point, winding }) =>
  pieces.find((piece) => piece.winding[row] === winding && holds(piece, point));

/** The plane as a doughnut, which rolls so that the point stays in view. */
function rolled(context) {
  const doughnut = makeDoughnut(context, { camera: "cells.dragCamera" });
  return {
    element: doughnut.element,
    build: ({ pieces, pair, ids }) => doughnut.show({ pieces, names: pair.map((node) => cells.phaseName(ids[node])) }),
    update: ({ point, stale }) =>
      stale || doughnut.pose({ point, twist: Math.PI / 2 + 0.5 * Math.cos(point[0]) - point[1] }),
  };
}

// Config: {controls: false} leaves out the buttons.
widget("cells-drag", (element, context) => {
  const { ws, config } = context;
  let plane = null;
  let theta = [];
  /** The node that the pointer or the Turn button is moving, or "point" for both phases of the plane. */
  let moving = null;
  let turning = false;
  /** Whether the plane on show is out of date, because a phase that it holds has moved. */
  let stale = false;

  const actions = {
    grab(node) {
      turning = false;
      moving = node;
      // With three nodes, the plane is the whole torus, whichever of them moves.
      if (node === "point" || theta.length === 3 || plane.pair.includes(node)) return update();
      const place = plane.cycle.indexOf(node);
      const partner = place < 0 ? plane.pair[0] : plane.cycle[(place + 1) % plane.cycle.length];
      stale = true;
      ws.setAll({ "cells.pair": [node, partner].map((index) => plane.ids[index]), "cells.phases": [...theta] });
      update();
    },
    turn(node, angle) {
      theta[node] = wrap(angle);
      update();
    },
    place(point) {
      plane.pair.forEach((node, i) => (theta[node] = wrap(point[i] + theta[plane.anchors[i]])));
      update();
    },
    release() {
      moving = null;
      turning = false;
      ws.set("cells.phases", [...theta]);
      update();
    },
  };
  const [square, doughnut] = [makeSquare(context, actions), rolled(context)];
  const views = [spiral(context, actions), square, doughnut, sums(context)];
  const roll = place("option-toggle", { key: "cells.rolled", label: "Doughnut", value: false });
  const [menu, readout] = [h("span"), h("strong", { class: "cells-readout", role: "status" })];
  const play = button("", () => (turning ? actions.release() : turnByItself()), { class: "is-primary" });
  const reset = button("Reset", () => {
    moving = null;
    turning = false;
    ws.set("cells.phases", null);
    job.again();
  });
  const bar = h("div", { class: "cells-bar", hidden: config.controls === false }, play, reset, menu, roll, readout);
  const pictures = h(
    "div",
    { class: "cells-drag-pictures" },
    views.map((view) => view.element),
  );
  const sentence = h("p", { class: "sentence" });
  element.append(bar, pictures, sentence);

  function update() {
    const words = turning ? "Pause" : "Turn a phase";
    if (play.textContent !== words) put(play, icon(turning ? "pause" : "play"), words);
    if (!plane) return;
    const state = measure(plane, theta);
    const piece = stale ? undefined : pieceAt(plane, state);
    const colour = piece ? colours.cell(piece.winding) : palette.ZERO_CELL;
    for (const view of views) view.update({ ...state, theta, moving, piece, colour, stale });
    const place = piece ? `In cell ${piece.label}` : "";
    if (readout.textContent !== place) readout.textContent = place;
  }

  function turnByItself() {
    const node = plane.pair[0];
    actions.grab(node);
    const run = (turning = { last: performance.now() });
    const frame = () => {
      if (turning !== run || context.signal.aborted) return;
      const now = performance.now();
      actions.turn(node, theta[node] + (TURN * Math.min(now - run.last, 100)) / (1000 * SECONDS_A_TURN));
      run.last = now;
      requestAnimationFrame(frame);
    };
    frame();
  }

  function build() {
    square.element.hidden = ws.get("cells.rolled") === true && !plane?.crowded;
    doughnut.element.hidden = !square.element.hidden;
    if (plane) for (const view of views) view.build(plane);
    update();
  }

  function receive({ data, error, superseded }) {
    if (superseded || !(data || error)) return;
    const sameNodes = same(plane?.ids, data?.ids);
    if (!sameNodes) [moving, turning] = [null, false];
    plane = data?.cycle ? data : null;
    stale = false;
    sentence.textContent = error ?? data.sentence ?? "";
    pictures.style.visibility = plane ? "" : "hidden";
    play.disabled = reset.disabled = !plane;
    if (!plane) readout.textContent = "";
    if (plane && moving === null) theta = [...plane.theta];
    const cycles = (data?.lengths ?? []).map((length, i) => [i, `Cycle σ${i + 1}, ${length} edges`]);
    const choose = (row) => ws.setAll({ "cells.cycle": row, "cells.pair": null });
    putKeepingFocus(
      menu,
      cycles.length > 1 && select("Cycle to follow", cycles, choose, { "data-focus": "cycle" }).show(data.row),
    );
    build();
  }

  const options = () => ({
    ...cells.options(ws),
    cycle: ws.get("cells.cycle"),
    nodes: ws.get("cells.pair"),
    phases: moving === null ? ws.get("cells.phases") : [...theta],
  });
  // A cell that is chosen elsewhere takes over from the Turn button.
  context.on(
    "option:winding option:cells.asked option:cells.cycle",
    () => turning && ([moving, turning] = [null, false]),
  );
  const events = `${cells.EVENTS} option:cells.cycle option:cells.pair option:cells.phases`;
  const job = liveQuery(context, { channel: "cells-plane", events, options }, receive);
  context.on("resize option:angleUnit option:cells.rolled", build);
});
