// The page's options, each read with a default for what doesn't fit this network, and their controls.

import { theme } from "../core/colours.js";
import { dependOn } from "../core/dependent_options.js";
import { hasField } from "../core/document.js";
import { h, putKeepingFocus } from "../core/dom.js";
import { format, same } from "../core/format.js";
import { field as makeField, select } from "../controls/fields.js";

const QUANTITIES = [
  ["congestion", "Congestion"],
  ["loop_flow", "Loop flow"],
  ["flow", "Edge flow"],
  ["edge_energy", "Edge energy"],
  ["energy", "Total energy"],
  ["largest_angle", "Largest angle"],
  ["loading", "Worst loading"],
  ["losses", "Losses"],
];
// A longer menu is no help; the drawing offers the rest.
const LONGEST_MENU = 2000;

dependOn("edge", "what-if.edge", "what-if.yEdge");
dependOn("cycle", "what-if.cycle");

export const get = (ws, name) => ws.get(`what-if.${name}`);

export const prefixed = (options) =>
  Object.fromEntries(Object.entries(options).map(([name, value]) => [`what-if.${name}`, value]));

export const set = (ws, options) => ws.setAll(prefixed(options));

/** The events for changes to these space-separated options. */
export const events = (names) => names.replace(/\S+/g, "option:what-if.$&");

export const number = (ws, name, fallback = null) => (Number.isFinite(get(ws, name)) ? get(ws, name) : fallback);

export const position = (ws, name, size) => {
  const value = get(ws, name);
  return Number.isInteger(value) && value >= 0 && value < size ? value : null;
};

export const node = (ws, name) => ws.doc.nodes.find(({ id }) => id === get(ws, name))?.id ?? null;

export const rated = (doc) => doc.edges.some((item) => item.rating);

export const lossy = (doc) => doc.edges.some((item) => item.lag || item.source_offset || item.target_offset);

/** The parameter along x. It is the load, unless there is a field and nothing to load. */
export const sweptKind = (ws) => get(ws, "x") ?? (hasField(ws.doc) && !ws.doc.nodes.some(({ p }) => p) ? "flux" : "load");

/** Whether the edge in hand should be a shifter. In a lesson nothing names the parameter. */
const sweepsShift = (ws) => (get(ws, "x") ? get(ws, "x") === "shift" : ws.doc.edges.some((item) => item.shift));

/** A shift on a bridge does nothing, so by default the first shifter on a cycle, else the first edge on one. */
function firstShifter({ doc, answer }) {
  const steps = (answer?.cycles ?? []).flatMap((ids) => ids.map((id, i) => [id, ids.at(i - 1)].sort().join("\n")));
  const joined = new Set(steps);
  const onCycle = ({ source, target }) => !joined.size || joined.has([source, target].sort().join("\n"));
  const shifter = doc.edges.findIndex((item) => item.shift && onCycle(item));
  return shifter < 0 ? Math.max(doc.edges.findIndex(onCycle), 0) : shifter;
}

const defaults = new WeakMap();

export function edge(ws) {
  const chosen = position(ws, "edge", ws.doc.edges.length);
  if (chosen !== null || !sweepsShift(ws)) return chosen ?? 0;
  const { doc, answer } = ws;
  if (defaults.get(doc)?.answer !== answer || !defaults.has(doc)) defaults.set(doc, { answer, edge: firstShifter(ws) });
  return defaults.get(doc).edge;
}

/** Options for a handler that follows the chosen solution; null until there is an answer to choose from. */
export const chosenOptions = (ws, more = {}) => (ws.answer ? { ...more, winding: ws.solution?.winding ?? null } : null);

/** Workspaces whose diagram is narrow, so that its labels need more care. */
export const narrow = new WeakSet();

/** Another edge has another weight, so the range of its sweep starts afresh. */
export const chooseEdge = (ws, index) =>
  index !== edge(ws) && set(ws, { edge: index, weightLow: null, weightHigh: null, shiftLow: null, shiftHigh: null });

export const edgeName = (edge) => (edge ? `${edge.source}–${edge.target}` : "");

export function quantity(ws) {
  if (QUANTITIES.some(([key]) => key === get(ws, "quantity"))) return get(ws, "quantity");
  return { shift: "loop_flow", flux: lossy(ws.doc) ? "losses" : "energy" }[sweptKind(ws)] ?? "congestion";
}

/** What a handler needs to draw a branch diagram. */
export const figureOptions = (ws) => {
  const shown = quantity(ws);
  return {
    theme: theme(),
    ...(narrow.has(ws) && { width: 330, height: 300 }),
    quantity: shown,
    ...(["flow", "edge_energy"].includes(shown) && { edge: edge(ws) }),
    ...(shown === "loop_flow" && { cycle: position(ws, "cycle", ws.doc.edges.length) }),
  };
};

export const labelled = (words, ...controls) => h("span", { class: "what-if-control" }, words, controls);

/** A menu whose entries change. Has `show(options, value)`, and is rebuilt only when they do. */
export const menu = (label, choose) => {
  const element = h("span", { class: "what-if-menu" });
  let listed = null;
  const show = (options, value) => {
    const offered = options.filter(([option], i) => i < LONGEST_MENU || same(option, value));
    if (!same(offered, listed))
      putKeepingFocus(element, select(label, (listed = offered), choose, { "data-focus": label }));
    element.firstChild.show(value);
  };
  return Object.assign(element, { show });
};

export const edgeMenu = (context, label) => {
  const { ws } = context;
  const edges = menu(label, (edge) => chooseEdge(ws, edge));
  const entry = (edge, i) => [i, format.shorten(edgeName(edge), 24)];
  context.draw(`doc answer ${events("edge x")}`, () => edges.show(ws.doc.edges.map(entry), edge(ws)));
  return edges;
};

export const nodeEntries = (doc) => doc.nodes.map(({ id }) => [id, format.shorten(id, 14)]);

/** A field for a number option, shown times `scale()`. Emptying it brings the default back. Has `refresh()`. */
export const numberField = (context, label, name, value, scale = () => 1) => {
  const commit = (text) => set(context.ws, { [name]: text.trim() ? format.parse(text, label) / scale() : null });
  const field = makeField(label, "", commit, { inputmode: "decimal" });
  const show = () => field.show(value() === null ? "" : Number((value() * scale()).toPrecision(6)));
  return Object.assign(field, { refresh: context.draw("doc view", show) });
};

/** The choice of what a branch diagram shows. `cycle()` is the cycle on show. Has `refresh()`. */
export const quantityTools = (context, cycle) => {
  const { ws } = context;
  const quantities = menu("Quantity", (quantity) => set(ws, { quantity }));
  const cycles = menu("Cycle", (position) => set(ws, { cycle: position }));
  const edges = edgeMenu(context, "Edge shown");
  const refresh = context.draw(`answer ${events("quantity cycle x")}`, () => {
    const [basis, shown] = [ws.answer?.cycles, quantity(ws)];
    const absent = [...(lossy(ws.doc) ? ["energy", "edge_energy"] : ["losses"]), basis?.length === 0 && "loop_flow"];
    quantities.show(
      QUANTITIES.filter(([key]) => key === shown || !absent.includes(key)),
      shown,
    );
    cycles.show(
      (basis ?? []).map((_, i) => [i, `σ${i + 1}`]),
      cycle(),
    );
    cycles.hidden = shown !== "loop_flow" || !(basis?.length > 1);
    edges.hidden = !["flow", "edge_energy"].includes(shown);
  });
  return Object.assign(labelled("Show", quantities, cycles, edges), { refresh });
};
