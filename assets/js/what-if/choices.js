// The page's options, each read with a default for what doesn't fit this network, and their controls.

const QUANTITIES = [
  ["congestion", "Congestion"],
  ["loop_flow", "Loop flow"],
  ["flow", "Edge flow"],
  ["edge_energy", "Edge energy"],
  ["energy", "Total energy"],
  ["largest_angle", "Largest angle"],
];
// A longer menu is no help; the drawing offers the rest.
const LONGEST_MENU = 2000;

const { whatIf } = tf;

whatIf.get = (ws, name) => ws.get(`what-if.${name}`);

whatIf.set = (ws, options) =>
  ws.setAll(Object.fromEntries(Object.entries(options).map(([name, value]) => [`what-if.${name}`, value])));

/** The events for changes to these space-separated options. */
whatIf.events = (names) => names.replace(/\S+/g, "option:what-if.$&");

whatIf.number = (ws, name, fallback = null) =>
  Number.isFinite(whatIf.get(ws, name)) ? whatIf.get(ws, name) : fallback;

whatIf.position = (ws, name, size) => {
  const value = whatIf.get(ws, name);
  return Number.isInteger(value) && value >= 0 && value < size ? value : null;
};

whatIf.node = (ws, name) => ws.doc.nodes.find(({ id }) => id === whatIf.get(ws, name))?.id ?? null;

whatIf.edge = (ws) => whatIf.position(ws, "edge", ws.doc.edges.length) ?? 0;

/** Another edge has another weight, so the range of its sweep starts afresh. */
whatIf.chooseEdge = (ws, edge) =>
  edge !== whatIf.edge(ws) && whatIf.set(ws, { edge, weightLow: null, weightHigh: null });

whatIf.edgeName = (edge) => (edge ? `${edge.source}–${edge.target}` : "");

whatIf.quantity = (ws) => (QUANTITIES.find(([key]) => key === whatIf.get(ws, "quantity")) ?? QUANTITIES[0])[0];

/** What a handler needs to draw a branch diagram. */
whatIf.figureOptions = (ws) => {
  const quantity = whatIf.quantity(ws);
  return {
    theme: tf.theme(),
    quantity,
    ...(["flow", "edge_energy"].includes(quantity) && { edge: whatIf.edge(ws) }),
    ...(quantity === "loop_flow" && { cycle: whatIf.position(ws, "cycle", ws.doc.edges.length) }),
  };
};

whatIf.labelled = (words, ...controls) => tf.h("span", { class: "what-if-control" }, words, controls);

/** A menu whose entries change. Has `show(options, value)`, and is rebuilt only when they do. */
whatIf.menu = (label, choose) => {
  const element = tf.h("span", { class: "what-if-menu" });
  let listed = null;
  const show = (options, value) => {
    const offered = options.filter(([option], i) => i < LONGEST_MENU || tf.same(option, value));
    if (!tf.same(offered, listed))
      tf.putKeepingFocus(element, tf.select(label, (listed = offered), choose, { "data-focus": label }));
    element.firstChild.show(value);
  };
  return Object.assign(element, { show });
};

whatIf.edgeMenu = (context, label) => {
  const { ws } = context;
  const menu = whatIf.menu(label, (edge) => whatIf.chooseEdge(ws, edge));
  const entry = (edge, i) => [i, tf.format.shorten(whatIf.edgeName(edge), 24)];
  context.draw(`doc ${whatIf.events("edge")}`, () => menu.show(ws.doc.edges.map(entry), whatIf.edge(ws)));
  return menu;
};

whatIf.nodeEntries = (doc) => doc.nodes.map(({ id }) => [id, tf.format.shorten(id, 14)]);

/** A field for a number option, shown times `scale()`. Emptying it brings the default back. Has `refresh()`. */
whatIf.numberField = (context, label, name, value, scale = () => 1) => {
  const commit = (text) =>
    whatIf.set(context.ws, { [name]: text.trim() ? tf.format.parse(text, label) / scale() : null });
  const field = tf.field(label, "", commit, { inputmode: "decimal" });
  const show = () => field.show(value() === null ? "" : Number((value() * scale()).toPrecision(6)));
  return Object.assign(field, { refresh: context.draw("doc view", show) });
};

/** The choice of what a branch diagram shows. `cycle()` is the cycle on show. Has `refresh()`. */
whatIf.quantityTools = (context, cycle) => {
  const { ws } = context;
  const quantities = whatIf.menu("Quantity", (quantity) => whatIf.set(ws, { quantity }));
  const cycles = whatIf.menu("Cycle", (position) => whatIf.set(ws, { cycle: position }));
  const edges = whatIf.edgeMenu(context, "Edge shown");
  const refresh = context.draw(`answer ${whatIf.events("quantity cycle")}`, () => {
    const [basis, quantity] = [ws.answer?.cycles, whatIf.quantity(ws)];
    quantities.show(
      QUANTITIES.filter(([key]) => key !== "loop_flow" || basis?.length !== 0),
      quantity,
    );
    cycles.show(
      (basis ?? []).map((_, i) => [i, `σ${i + 1}`]),
      cycle(),
    );
    cycles.hidden = quantity !== "loop_flow" || !(basis?.length > 1);
    edges.hidden = !["flow", "edge_energy"].includes(quantity);
  });
  return Object.assign(whatIf.labelled("Show", quantities, cycles, edges), { refresh });
};
