// The exported page: the app's own views, fed with answers that torusflow/web/standalone.py has put in the file.

function panel(name, title, caption, body, tools) {
  const head = tf.h(
    "div",
    { class: "panel-head" },
    typeof title === "string" ? tf.h("h2", null, title) : title,
    tools && tf.h("div", { class: "panel-tools" }, tools),
  );
  return tf.h(
    "section",
    { class: "panel", "data-panel": name },
    head,
    caption && tf.h("p", { class: "caption" }, caption),
    tf.h("div", { class: "panel-body" }, body),
  );
}

const choice = (key, label, options) => tf.place("option-choice", { key, label, options: Object.entries(options) });

/** A table with a row for each node or edge. `columns` are [title, value of the row's position]. */
function table(name, columns) {
  tf.widget(`standalone-${name}`, (element, context) => {
    const view = element.appendChild(tf.table({ name, pageSize: 10 }));
    const rows = context.ws.doc[name].map((_, index) => index);
    context.draw("solution option:angleUnit", () =>
      view.show(
        columns().map(([title, value]) => ({ title, value })),
        rows,
      ),
    );
  });
  return tf.place(`standalone-${name}`);
}

function tables(ws) {
  const { nodes, edges } = ws.doc;
  const { scale, name } = tf.format.flowUnit(ws.doc);
  const flow = (title, values) => [name ? `${title} (${name})` : title, (i) => values && values[i] * scale];
  const angle = (title, values) => {
    const [unit, factor] = ws.get("angleUnit") === "rad" ? ["rad", 1] : ["°", 180 / Math.PI];
    return [`${title} (${unit})`, (i) => values && values[i] * factor];
  };
  const nodeColumns = () => [
    ["Node", (i) => nodes[i].id],
    flow("Injection p", ws.answer.injections),
    angle("Phase θ", ws.solution?.theta),
  ];
  const ends = [
    ["Source", (i) => edges[i].source],
    ["Target", (i) => edges[i].target],
  ];
  const edgeColumns = () => [
    ...ends,
    ["Weight", (i) => edges[i].weight],
    flow("Flow f", ws.solution?.flows),
    angle("Angle δ", ws.solution?.angles),
  ];
  return [
    panel("nodes", "Nodes", "", table("nodes", nodeColumns)),
    panel("edges", "Edges", "", table("edges", edgeColumns)),
  ];
}

function layout(ws, { remark, diagnosis }) {
  const { doc } = ws;
  const sizes = `${tf.format.plural(doc.nodes.length, "node")}, ${tf.format.plural(doc.edges.length, "edge")}`;
  const settings = `Angle limit γ = ${tf.format.angle(doc.gamma, ws)}, load scale P = ${tf.format.number(doc.load ?? 1, 6)}.`;
  const save = () => tf.download(`${tf.fileName(doc.name)}.json`, JSON.stringify(doc), "application/json");
  const words = [
    tf.h("h1", null, doc.name || "Untitled network"),
    tf.h("p", { class: "caption" }, `${sizes}. ${settings} Solved by torusflow.`),
  ];
  const status = diagnosis ? tf.h("p", { class: "callout" }, diagnosis.text) : tf.place("search-status");
  const solutions = [
    status,
    remark && tf.h("p", { class: "callout" }, remark),
    tf.place("solution-list"),
    tf.place("solution-facts"),
  ];
  const parts = choice("flow", "Part of the flow", { total: "Total", cut: "Cut", cycle: "Cycle" });
  return tf.h(
    "main",
    { class: "page standalone-page" },
    tf.h(
      "div",
      { class: "heading" },
      tf.h("div", { class: "heading-words" }, words),
      tf.button("Save the network", save, { icon: "save" }),
    ),
    tf.h(
      "div",
      { class: "standalone-grid" },
      panel("network", "Network", "Colours are phases, and arrows are flows.", [
        tf.place("graph-view"),
        tf.place("legend"),
      ]),
      panel(
        "cells",
        "Winding cells",
        "Each holds at most one solution, in its solid part. Drag solids to turn them.",
        tf.place("standalone-cells"),
      ),
      panel("solutions", tf.place("solution-count"), "", solutions),
      panel(
        "phases",
        "Phases",
        "",
        tf.place("phase-circle"),
        choice("circles", "Solutions shown", { one: "One", all: "All" }),
      ),
    ),
    tf.h(
      "div",
      { class: "standalone-more" },
      panel("loops", "Loop flows", "", tf.place("loop-flows"), parts),
      tables(ws),
    ),
  );
}

tf.startStandalone = (data) => {
  const ws = (tf.main = new tf.Workspace(data.network, { ...data.options, winding: data.winding }));
  ws.setAnswer({ ...data.answer, model: ws.model });
  ws.diagnosis = data.diagnosis && { ...data.diagnosis, model: ws.model };
  // The only question that these views put to a server is for the decay rate.
  tf.Channel = class {
    constructor(_, onReply) {
      this.send = () => queueMicrotask(() => onReply({ data: ws.solution }));
    }
    close() {}
  };
  tf.widget("standalone-cells", (element, context) => {
    const isListed = (winding) => ws.answer.solutions.some((solution) => tf.same(solution.winding, winding));
    const choose = ({ points }) => isListed(points[0]?.data.meta?.winding) && ws.select(points[0].data.meta.winding);
    const plot = tf.plot(element, context, {
      label: "The winding cells as polytopes",
      camera: "cellCamera",
      events: { plotly_click: choose },
    });
    context.draw("solution", () => {
      const { traces, layout } = ws.solution?.figure ?? data.figure;
      plot.show({ data: traces.map((index) => structuredClone(data.traces[index])), layout });
    });
  });
  document.body.prepend(layout(ws, data));
  tf.startWidgets();
};
