// The cycle basis: click one of its cycles, then the cycle that is to take its place.

import { ask } from "../core/channel.js";
import { colours } from "../core/colours.js";
import { button, h, put, putKeepingFocus, svg } from "../core/dom.js";
import { format } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { widget } from "../core/widgets.js";
import { select } from "../controls/fields.js";
import { fold } from "../controls/fold.js";
import { notifyError } from "../controls/overlays.js";
import { graphView } from "../views/graph_view.js";
import { edgeIsLit, fit, scene as makeScene, sceneOf } from "../views/scene.js";
import { cells } from "./choice.js";

const THUMBNAIL = { width: 72, height: 52 };
const MOST_SHOWN = 24;

const sumName = (terms) => terms.map(([row, sign], i) => `${sign < 0 ? "−" : i ? "+" : ""}σ${row + 1}`).join("");

/** A cycle with an arrowhead, over the network round it. A large network is cut to the cycle's surroundings. */
function thumbnail(scene, ids) {
  const nodes = ids.map((id) => scene.byId.get(id));
  const { zoom, x, y } = fit(scene.nodes.length <= 40 ? scene.nodes : nodes, THUMBNAIL.width, THUMBNAIL.height, 7);
  const at = (node) => [node.x * zoom + x, node.y * zoom + y];
  const inView = (node) => at(node).every((value) => value > -20 && value < THUMBNAIL.width + 20);
  const edges = scene.edges.filter(({ from, to }) => inView(from) && inView(to)).slice(0, 300);
  const steps = nodes.map((node, i) => [at(node), at(nodes[(i + 1) % nodes.length])]);
  const length = ([[x1, y1], [x2, y2]]) => Math.hypot(x2 - x1, y2 - y1);
  const [[x1, y1], [x2, y2]] = steps.reduce((longest, step) => (length(step) > length(longest) + 0.5 ? step : longest));
  const place = `translate(${(x1 + x2) / 2} ${(y1 + y2) / 2}) rotate(${(Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI})`;
  return svg(
    "svg",
    { viewBox: `0 0 ${THUMBNAIL.width} ${THUMBNAIL.height}`, "aria-hidden": true },
    svg("path", { class: "cycle-ground", d: edges.map(({ from, to }) => `M${at(from)}L${at(to)}`).join("") }),
    svg("polygon", { class: "cycle-path", points: nodes.map(at).join(" ") }),
    svg("path", { class: "cycle-arrow", d: "M5 0L-4 4.5V-4.5Z", transform: place }),
  );
}

/** Change the document's basis, and rename the cells that the options mention. */
async function changeBasis(ws, cycles) {
  const { model } = ws;
  const windings = [ws.solution?.winding ?? null, ws.get("cells.asked"), ...cells.list(ws, "cells.hidden")];
  try {
    const [winding, asked, ...hidden] = (await ask("cells-relabel", { cycles, windings }, model)).windings;
    if (ws.model !== model) return;
    const renamed = {
      winding: ws.get("winding") && winding,
      "cells.asked": asked,
      "cells.hidden": hidden.length ? hidden.filter(Boolean) : null,
    };
    // The choice is the same cell, so the pictures stay in place.
    const kept = Object.fromEntries(["state", "cells.held", "cells.phases"].map((key) => [key, ws.get(key)]));
    const row = ws.get("cells.cycle");
    ws.edit((doc) => (cycles ? (doc.cycles = cycles) : delete doc.cycles), null, { ...kept, ...renamed, filter: null });
    // The new cycle takes the place of the old one, and stays the one in hand.
    ws.addEventListener("answer", () => ws.set("cells.cycle", row), { once: true });
  } catch (error) {
    notifyError(error);
  }
}

widget("cells-basis", (element, context) => {
  const { ws } = context;
  const chooseRow = (row) => ws.set("cells.cycle", row);
  const view = graphView(element, context, { onClick: ({ cycle }) => cycle !== undefined && chooseRow(cycle) });
  const picker = element.appendChild(h("div", { class: "cycle-picker" }));
  let latest = null;
  // Flows are left out, as the cells don't depend on them.
  const drawNetwork = context.draw("doc answer solution theme", () => {
    const { doc } = ws;
    const scene = sceneOf(ws, {
      flows: null,
      loads: null,
      alarms: null,
      edgeLabels: null,
      injections: doc.nodes.map(() => 0),
      cycles: latest?.cycles,
    });
    const chosen = edgeIsLit(scene, { cycle: latest?.row });
    for (const edge of scene.edges.filter(chosen)) Object.assign(edge, { colour: colours.theme().ink, width: 4 });
    view.show(scene);
  });

  function tile(scene, name, ids, onclick, attributes) {
    const title = `${name}: ${format.shorten(ids.join(" → "), 120)}`;
    return h(
      "button",
      { type: "button", title, onclick, "data-focus": name, ...attributes },
      thumbnail(scene, ids),
      h("span", null, name),
    );
  }

  function draw() {
    const { cycles, row, offers, doc } = latest;
    if (!cycles.length)
      return void put(
        picker,
        h("p", { class: "caption" }, "This network has no cycle, so there is no basis to choose."),
      );
    const scene = makeScene(doc);
    scene.byId = new Map(scene.nodes.map((node) => [node.id, node]));
    const pointing = (cycle) => ({ onpointerenter: () => ws.point({ cycle }), onpointerleave: () => ws.point() });
    const own =
      cycles.length <= MOST_SHOWN
        ? cycles.map((ids, i) =>
            tile(scene, `σ${i + 1}`, ids, () => chooseRow(i), { "aria-pressed": i === row, ...pointing(i) }),
          )
        : select(
            "Basis cycle",
            cycles.map((ids, i) => [i, `σ${i + 1}: ${format.shorten(ids.join(" "), 28)}`]),
            chooseRow,
            { "data-focus": "menu" },
          ).show(row);
    const swaps = offers.map(({ cycle, terms }) =>
      tile(scene, sumName(terms), cycle, () => changeBasis(ws, cycles.with(row, cycle))),
    );
    const shortest = button("Shortest", () => changeBasis(ws, null), {
      disabled: !doc.cycles,
      title: "Go back to a basis of shortest cycles",
    });
    putKeepingFocus(
      picker,
      h("p", { class: "caption" }, doc.faces ? "With a field, the cycles are the faces" : "In the basis"),
      h("div", { class: "cycle-tiles", role: "group", "aria-label": "Cycles of the basis" }, own),
      !doc.faces &&
        fold(
          ws,
          "cells.swaps",
          `Swap σ${row + 1} for another cycle`,
          h("div", { class: "cycle-tiles", role: "group", "aria-label": "Cycles to swap in" }, swaps),
          shortest,
        ),
    );
    const pressed = picker.querySelector("[aria-pressed=true]");
    if (pressed) pressed.parentElement.scrollTop = pressed.offsetTop - 16;
    drawNetwork();
  }

  // The basis depends on the graph alone, so a moving slider asks for nothing.
  const network = () => ({ ...ws.model, gamma: 0, load: 1 });
  const options = () => ({ cycle: ws.get("cells.cycle") });
  liveQuery(context, { channel: "cells-basis", events: "model option:cells.cycle", network, options }, ({ data, error, superseded }) => {
    if (superseded) return;
    latest = data && { ...data, doc: ws.doc };
    if (error)
      put(
        picker,
        h("p", { class: "status is-error" }, error),
        button("Use the shortest cycles", () => ws.edit((doc) => delete doc.cycles)),
      );
    else draw();
  });
  // Positions are no part of the question.
  context.on("drawing", () => latest?.doc.edges === ws.doc.edges && latest.doc.nodes.length === ws.doc.nodes.length && ((latest.doc = ws.doc), draw()));
});
