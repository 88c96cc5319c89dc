// A scene: what a drawing of the network shows, whichever renderer draws it.

import { colours } from "../core/colours.js";
import { palette } from "../core/constants.js";
import { edgeKeys } from "../core/document.js";
import { typeScale } from "../core/dom.js";
import { clamp, format, largest, same, wrap } from "../core/format.js";
import { isOverloaded, loadsOf } from "./loading.js";
import { voltageColour } from "./voltages.js";

const BEND = 34;
// As in torusflow/figures/solutions/solution_marks.py: a zoomed range of phases is stretched over this much of the circle.
const DIAL = 1.5 * Math.PI;

export const NODE_RADIUS = 14;

export const bounds = (points) => {
  if (!points.length) return { left: 0, top: 0, width: 0, height: 0 };
  const span = (axis) =>
    points.reduce(([low, high], p) => [Math.min(low, p[axis]), Math.max(high, p[axis])], [Infinity, -Infinity]);
  const [[left, right], [top, bottom]] = [span("x"), span("y")];
  return { left, top, width: right - left, height: bottom - top };
};

/** The zoom and pan that show all the points in a box of this size. */
export const fit = (points, width, height, margin = 54, mostZoom = 1.7) => {
  const box = bounds(points);
  const room = (size) => Math.max(size - 2 * margin, size / 2);
  const zoom = Math.min(room(width) / (box.width || 1), room(height) / (box.height || 1), mostZoom) || 1;
  return { zoom, x: width / 2 - zoom * (box.left + box.width / 2), y: height / 2 - zoom * (box.top + box.height / 2) };
};

/** The zoom and pan that show a box of the drawing, given by its centre and size, on any screen. */
export function viewOf(part, width, height) {
  const zoom = clamp(Math.min(width / part.width, height / part.height), 1e-3, 1e3);
  return { zoom, x: width / 2 - zoom * part.x, y: height / 2 - zoom * part.y };
}

/** How large marks are on screen, from 0 to about 1: they shrink only where neighbours would touch. */
export const markSize = (scene, zoom) => {
  const room = (scene.spacing * zoom) / 56;
  // In a crowd they shrink further, so that the edges show between them.
  return clamp(room * clamp(0.3 + 1.4 * room, 0, 1), 0.1, 1.1 * typeScale());
};

/** Where a phase is drawn on the circle, which also gives its colour. `range` is the [low, high] that is zoomed to. */
export const onDial = (theta, range) => (range ? DIAL * ((wrap(theta) - range[0]) / (range[1] - range[0]) - 0.5) : theta);

/** The range that the colours of the chosen solution's phases are fitted to, or null for the whole circle. */
export const phaseRangeOf = (ws) => (ws.get("phaseZoom") !== false && ws.solution?.phaseRange) || null;

const pairOf = (a, b) => (a < b ? `${a}\n${b}` : `${b}\n${a}`);

/** Parallel edges fan out; `bend` is how far the curve's control point lies to the side. */
function bends(edges) {
  const groups = new Map();
  edges.forEach(({ source, target }, index) => {
    const pair = pairOf(source, target);
    (groups.get(pair) ?? groups.set(pair, []).get(pair)).push(index);
  });
  const result = [];
  for (const group of groups.values()) {
    group.forEach((index, i) => {
      result[index] = (i - (group.length - 1) / 2) * BEND * (edges[index].source < edges[index].target ? 1 : -1);
    });
  }
  return result;
}

/** Where weights differ, a width for each edge that grows with its weight, as in torusflow/figures/solutions/network.py. */
function weightWidths(edges) {
  const sorted = Float64Array.from(edges, ({ weight }) => weight ?? 1).sort();
  if (!(sorted.at(-1) > sorted[0])) return null;
  const [middle, power] = [sorted[(sorted.length - 1) >> 1], Math.min(0.8, Math.log(5) / Math.log(sorted.at(-1) / sorted[0]))];
  return edges.map(({ weight }) => clamp(3.2 * ((weight ?? 1) / middle) ** power, 1.4, 8));
}

/** The point a share `t` along a scene's edge, with the direction there. */
export const alongEdge = ({ from, to, bend }, t) => {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const length = Math.hypot(dx, dy) || 1;
  const [side, turn] = [(2 * t * (1 - t) * bend) / length, ((2 - 4 * t) * bend) / length];
  return {
    x: from.x + t * dx - side * dy,
    y: from.y + t * dy + side * dx,
    angle: Math.atan2(dy + turn * dx, dx - turn * dy),
    length,
  };
};

/**
 * `state` holds optional arrays in the document's order. For nodes: theta, injections, nodeColours.
 * For edges: flows, loads (0 to 1), loadings (shares of the ratings), edgeColours, edgeLabels, alarms (true marks an edge as over the limit).
 * Also cycles (lists of ids) with winding, flowScale, the flow at which arrows are largest, and phaseRange.
 * `radians` writes shifts and lags in that unit, and `bare` leaves out the labels of weights, lags and ratings.
 */
export const scene = (doc, state = {}) => {
  const theme = colours.theme();
  // A sliver of shared losses on every node would only crowd the drawing.
  const sliver = Math.max(0.01 * largest(state.injections?.map((value) => value ?? 0) ?? []), 1e-12);
  const nodes = doc.nodes.map(({ id, x, y, p, name }, index) => {
    const theta = state.theta?.[index];
    const colour = state.nodeColours?.[index] ?? (theta === undefined ? theme.grid : colours.phase(onDial(theta, state.phaseRange)));
    const injection = state.injections?.[index] ?? (p ?? 0) * (doc.load ?? 1);
    const note = Math.abs(injection) > (p ? 1e-12 : sliver) ? format.flow(injection, doc, { signed: true }) : "";
    return { id, name, index, x: x ?? 0, y: y ?? 0, colour, ink: colours.textOn(colour), theta, injection, note };
  });
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const [bendOf, widths] = [bends(doc.edges), weightWidths(doc.edges)];
  const flowScale = state.flowScale ?? largest(state.flows?.map((flow) => flow ?? 0) ?? []);
  const edges = doc.edges.map(({ source, target, rating }, index) => {
    const [load, flow] = [state.loads?.[index] ?? 0, state.flows?.[index] ?? 0];
    const loading = rating ? state.loadings?.[index] : undefined;
    const alarm = Boolean(state.alarms?.[index]) || isOverloaded(loading);
    return {
      index,
      from: byId.get(source),
      to: byId.get(target),
      bend: bendOf[index],
      colour: alarm ? palette.DANGER : (state.edgeColours?.[index] ?? colours.loading(load)),
      width: alarm ? Math.max(5, widths?.[index] ?? 0) : (widths?.[index] ?? 2.5 + 3 * Math.min(load, 1)),
      alarm,
      flow,
      load,
      loading,
      pace: flowScale > 1e-10 ? clamp(flow / flowScale, -1, 1) : 0,
      label: state.edgeLabels?.[index] ?? "",
    };
  });
  const joined = state.cycles?.length ? new Set(doc.edges.map((edge) => pairOf(edge.source, edge.target))) : null;
  const cycles = (state.cycles ?? [])
    .map((ids, index) => {
      const pairs = new Set(ids.map((id, i) => pairOf(id, ids[(i + 1) % ids.length])));
      return { index, nodes: ids.map((id) => byId.get(id)), pairs, winding: state.winding?.[index] };
    })
    .filter((cycle) => [...cycle.pairs].every((pair) => joined.has(pair)));
  const lengths = edges.map(({ from, to }) => Math.hypot(to.x - from.x, to.y - from.y)).sort((a, b) => a - b);
  const spacing = lengths[Math.floor(lengths.length / 4)] || 90;
  const tint = state.winding ? colours.cell(state.winding) : theme.line;
  return { doc, nodes, edges, cycles, spacing, tint, radians: state.radians, bare: state.bare };
};

/** The chosen part of a solution's flow: "total", "cut" or "cycle". */
export const flowPart = (part, total, cut) =>
  part === "cut" ? cut : part === "cycle" ? total.map((flow, i) => flow - cut[i]) : total;

/** Reorder arrays of `model` for `doc`. They differ for a moment after each edit. */
function aligner(model, doc) {
  const order = (from, to) => {
    const positions = new Map(from.map((key, index) => [key, index]));
    const picks = to.map((key) => positions.get(key));
    return (values) => values && picks.map((index) => values[index]);
  };
  const ids = ({ nodes }) => nodes.map((node) => node.id);
  return { nodes: order(ids(model), ids(doc)), edges: order(edgeKeys(model.edges), edgeKeys(doc.edges)) };
}

/** The scene of a workspace's chosen solution. `changes` override parts of its state. */
export const sceneOf = (ws, changes = {}, doc = ws.doc) => {
  const { answer, solution, diagnosis } = ws;
  const look = { radians: ws.get("angleUnit") === "rad", bare: ws.get("edgeLabels") === false };
  if (!answer?.cycles) return scene(doc, { ...look, ...changes });
  const align = aligner(answer.model, doc);
  const state = { ...look, cycles: answer.cycles, injections: align.nodes(solution?.injections ?? answer.injections) };
  if (solution) {
    // With losses, the arrows show the flow halfway along.
    const total = solution.flows.map((flow, i) => (solution.targetFlows ? (flow - solution.targetFlows[i]) / 2 : flow));
    const cut = solution.cutFlows ?? answer.cutFlows;
    const scale = largest([...total, ...cut]);
    const flows = flowPart(ws.get("flow"), total, cut).map((f) =>
      Math.abs(f) > 1e-7 * scale ? f : 0,
    );
    Object.assign(state, {
      winding: solution.winding,
      theta: align.nodes(solution.theta),
      phaseRange: changes.theta ? null : phaseRangeOf(ws),
      flows: align.edges(flows),
      flowScale: Math.max(scale, largest(flows)),
      loads: align.edges(loadsOf(answer, solution)),
      loadings: changes.flows || changes.loads ? null : align.edges(solution.loadings),
    });
    const { slipped, state: placed } = ws.placed?.model === answer.model ? ws.placed : {};
    if (slipped?.length && same(placed.winding, solution.winding)) state.alarms = doc.edges.map((_, i) => slipped.includes(i));
    const voltages = ws.get("voltages") && ws.voltages?.solution === solution && align.nodes(ws.voltages.sizes);
    if (voltages) state.nodeColours = voltages.map((size) => size && voltageColour(size));
    if (ws.get("flowLabels"))
      state.edgeLabels = state.flows.map((f) => f && format.flow(Math.abs(f), doc, { unit: false }));
  } else if (diagnosis) {
    const over = new Set(diagnosis.overloaded);
    state.alarms = aligner(diagnosis.model, doc).edges(diagnosis.model.edges.map((_, index) => over.has(index)));
  }
  return scene(doc, { ...state, ...changes });
};

/** What the scene of a workspace depends on. */
export const SCENE_EVENTS =
  "drawing answer solution voltages option:voltages theme option:flow option:flowLabels option:phaseZoom option:edgeLabels option:angleUnit";

/** Whether a scene's edge is lit by what the pointer is on. */
export const edgeIsLit = (scene, hover) => {
  const cycle = scene.cycles.find(({ index }) => index === hover.cycle);
  return (edge) => edge.index === hover.edge || Boolean(cycle?.pairs.has(pairOf(edge.from.id, edge.to.id)));
};
