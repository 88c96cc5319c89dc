// The exported page: the app's own views, fed with answers that torusflow/handlers/standalone.py has put in the file.

import { setTransport } from "../core/transport.js";
import { button, download, fileName, h } from "../core/dom.js";
import { format, same } from "../core/format.js";
import { mainWorkspace } from "../core/main_workspace.js";
import { plot as makePlot } from "../core/plot.js";
import { startTapHovering } from "../core/touch.js";
import { place, startWidgets, widget } from "../core/widgets.js";
import { table as makeTable } from "../controls/table.js";
import { resultColumns, settingColumns } from "../views/edge_columns.js";

function panel(name, title, caption, body, tools) {
  const head = h(
    "div",
    { class: "panel-head" },
    typeof title === "string" ? h("h2", null, title) : title,
    tools && h("div", { class: "panel-tools" }, tools),
  );
  return h(
    "section",
    { class: "panel", "data-panel": name },
    head,
    caption && h("p", { class: "caption" }, caption),
    h("div", { class: "panel-body" }, body),
  );
}

const choice = (key, label, options) => place("option-choice", { key, label, options: Object.entries(options) });

/** A table with a row for each node or edge. `columns` are [title, value of the row's position]. */
function table(name, columns) {
  widget(`standalone-${name}`, (element, context) => {
    const view = element.appendChild(makeTable({ name, pageSize: 10 }));
    const rows = context.ws.doc[name].map((_, index) => index);
    context.draw("solution option:angleUnit", () =>
      view.show(
        columns().map(([title, value]) => ({ title, value })),
        rows,
      ),
    );
  });
  return place(`standalone-${name}`);
}

function tables(ws) {
  const { nodes, edges } = ws.doc;
  const { scale, name } = format.flowUnit(ws.doc);
  const flow = (title, values) => [name ? `${title} (${name})` : title, (i) => values && values[i] * scale];
  const angle = (title, values) => {
    const [unit, factor] = ws.get("angleUnit") === "rad" ? ["rad", 1] : ["°", 180 / Math.PI];
    return [`${title} (${unit})`, (i) => values && values[i] * factor];
  };
  const nodeColumns = () => [
    ["Node", (i) => nodes[i].id],
    flow("Injection p", ws.solution?.injections ?? ws.answer.injections),
    angle("Phase θ", ws.solution?.theta),
  ];
  const ends = [
    ["Source", (i) => edges[i].source],
    ["Target", (i) => edges[i].target],
  ];
  const edgeColumns = () => [
    ...ends,
    ["Weight", (i) => edges[i].weight],
    ...[...settingColumns(ws, { used: true }), ...resultColumns(ws, ws.solution)].map(({ title, value }) => [
      title,
      (index) => value({ ...edges[index], index }),
    ]),
    angle("Angle δ", ws.solution?.angles),
  ];
  return [
    panel("nodes", "Nodes", "", table("nodes", nodeColumns)),
    panel("edges", "Edges", "", table("edges", edgeColumns)),
  ];
}

function layout(ws, { remark, diagnosis }) {
  const { doc } = ws;
  const sizes = `${format.plural(doc.nodes.length, "node")}, ${format.plural(doc.edges.length, "edge")}`;
  const settings = `Angle limit γ = ${format.angle(doc.gamma, ws)}, load scale P = ${format.number(doc.load ?? 1, 6)}.`;
  const save = () => download(`${fileName(doc.name)}.json`, JSON.stringify(doc), "application/json");
  const words = [
    h("h1", null, doc.name || "Untitled network"),
    h("p", { class: "caption" }, `${sizes}. ${settings} Solved by torusflow.`),
  ];
  const status = diagnosis ? h("p", { class: "callout" }, diagnosis.text) : place("search-status");
  const solutions = [
    status,
    remark && h("p", { class: "callout" }, remark),
    place("solution-list", { list: "wall" }),
    h("div", { class: "about-the-chosen" }, place("solution-facts")),
  ];
  const parts = choice("flow", "Part of the flow", { total: "Total", cut: "Cut", cycle: "Cycle" });
  return h(
    "main",
    { class: "page standalone-page" },
    h(
      "div",
      { class: "heading" },
      h("div", { class: "heading-words" }, words),
      button("Save the network", save, { icon: "save" }),
    ),
    place("doubts", { editable: false }),
    h(
      "div",
      { class: "standalone-grid" },
      panel("network", "Network", "Colours are phases, and arrows are flows.", [place("graph-view", { zoomed: true }), place("legend")]),
      panel(
        "cells",
        "Winding cells",
        "Each holds at most one solution, in its solid part. Drag solids to turn them.",
        place("standalone-cells"),
      ),
      panel("solutions", place("solution-count"), "", solutions),
      panel(
        "phases",
        "Phases",
        "",
        place("phase-circle"),
        choice("circles", "Solutions shown", { one: "One", all: "All" }),
      ),
    ),
    h("div", { class: "standalone-more" }, panel("loops", "Loop flows", "", place("loop-flows"), parts), tables(ws)),
  );
}

function start(data) {
  const ws = mainWorkspace;
  ws.reset(data.network, { ...data.options, winding: data.winding });
  ws.setAnswer({ ...data.answer, model: ws.model });
  ws.diagnosis = data.diagnosis && { ...data.diagnosis, model: ws.model };
  const unpacked = ({ traces, layout }) =>
    structuredClone({ data: traces.map((index) => data.traces[index]), layout: data.layouts[layout] });
  const panels = {
    phases: ({ circles, phaseZoom }) => (circles === "all" ? "all" : phaseZoom === false ? "whole" : "one"),
    "loop-flows": ({ flow }) => flow ?? "total",
  };
  // Besides those figures, the views ask a server only for the figures under "Details".
  setTransport(async (name, { options }) => ({
    data: panels[name] ? { figure: unpacked(ws.solution.panels[panels[name](options)]) } : { ...data.facts, ...ws.solution },
  }));
  widget("standalone-cells", (element, context) => {
    const isListed = (winding) => ws.answer.solutions.some((solution) => same(solution.winding, winding));
    const choose = ({ points }) => isListed(points[0]?.data.meta?.winding) && ws.select(points[0].data.meta.winding);
    const plot = makePlot(element, context, {
      label: "The winding cells as polytopes",
      camera: "cellCamera",
      events: { plotly_click: choose },
    });
    context.draw("solution", () => plot.show(unpacked(ws.solution?.figure ?? data.figure)));
  });
  document.body.prepend(layout(ws, data));
  startTapHovering();
  startWidgets();
}

start(JSON.parse(document.getElementById("results").textContent));
// For browser tests, as in shell/handle.js.
Object.assign(window, { tf: { main: mainWorkspace, same } });
