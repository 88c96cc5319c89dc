// A sweep's axes, as the page's options hold them. Along x each kind keeps a range of its own.

import { parameters } from "../core/constants.js";
import { hasField } from "../core/document.js";
import { listsStable } from "../core/stable_list.js";
import * as whatIf from "./choices.js";

/** @typedef {"x" | "y"} Side */
/**
 * @typedef {object} Axis
 * @property {string} kind
 * @property {number | null} low
 * @property {number | null} high
 * @property {boolean} log
 * @property {number} [edge]
 * @property {string} [source]
 * @property {string} [target]
 */

/** The names of an axis's options. @param {Side} side @param {string} kind */
export const keysOf = (side, kind) =>
  side === "x"
    ? // Each kind keeps its own range, as in transferLow and transferHigh.
      { low: `${kind}Low`, high: `${kind}High`, log: "xLog", edge: "edge", source: "sender", target: "receiver" }
    : { low: "yLow", high: "yHigh", log: "yLog", edge: "yEdge", source: "ySender", target: "yReceiver" };

/** @param {any} doc */
export const kindsFor = (doc) => Object.keys(parameters).filter((kind) => kind !== "flux" || hasField(doc));

/** @param {any} ws @param {Side} side @returns {string | null} */
export function kindOf(ws, side) {
  const kind = side === "x" ? whatIf.sweptKind(ws) : whatIf.get(ws, "y");
  return kindsFor(ws.doc).includes(kind) ? kind : side === "x" ? "load" : null;
}

/** The nodes that edges join to this one, nearest first. @param {any} doc @param {string} start */
function reach(doc, start) {
  const neighbours = new Map(doc.nodes.map((/** @type {any} */ { id }) => [id, []]));
  for (const { source, target } of doc.edges) {
    neighbours.get(source)?.push(target);
    neighbours.get(target)?.push(source);
  }
  const reached = new Set([start]);
  for (const id of reached) for (const next of neighbours.get(id) ?? []) reached.add(next);
  return [...reached].slice(1);
}

/** By default from the largest supply to the largest demand, or else to the farthest node. @param {any} ws @param {Side} side */
export function endsOf(ws, side) {
  const keys = keysOf(side, "transfer");
  const p = new Map(ws.doc.nodes.map((/** @type {any} */ node) => [node.id, node.p ?? 0]));
  /** @type {(ids: string[], sign: number) => string} */
  const best = (ids, sign) => ids.reduce((most, id) => (sign * p.get(id) > sign * p.get(most) ? id : most), ids[0]);
  const source =
    whatIf.node(ws, keys.source) ??
    best(
      ws.doc.edges.flatMap((/** @type {any} */ e) => [e.source, e.target]),
      1,
    );
  return { source, target: whatIf.node(ws, keys.target) ?? best(reach(ws.doc, source).reverse(), -1) ?? source };
}

/** @param {any} ws @param {Side} side @returns {Axis | null} */
export function axisOf(ws, side) {
  const kind = kindOf(ws, side);
  if (!kind) return null;
  const [keys, { of }] = [keysOf(side, kind), parameters[kind]];
  const edges = ws.doc.edges.length;
  const edge = () =>
    side === "x" ? whatIf.edge(ws) : (whatIf.position(ws, keys.edge, edges) ?? (whatIf.edge(ws) + 1) % edges);
  return {
    kind,
    low: whatIf.number(ws, keys.low),
    high: whatIf.number(ws, keys.high),
    log: whatIf.get(ws, keys.log) === true,
    ...(of === "edge" ? { edge: edge() } : of && endsOf(ws, side)),
  };
}

/** @param {any} ws @returns {Axis[]} */
export const axesOf = (ws) => [axisOf(ws, "x"), axisOf(ws, "y")].filter((axis) => axis !== null);

/** Stable states don't depend on γ, so a sweep of γ is always of the solutions. @param {any} ws */
export const sweepsStable = (ws) => listsStable(ws) && ![kindOf(ws, "x"), kindOf(ws, "y")].includes("gamma");

/**
 * Which picture answers the question. Every load, and γ, have methods that are exact along the axis.
 * @param {any} ws
 * @returns {"map" | "loads" | "stairs" | "curves"}
 */
export function pictureOf(ws) {
  const [x, y] = axesOf(ws);
  if (y) return "map";
  if (x.kind === "gamma") return "stairs";
  return x.kind === "load" && x.low === null && x.high === null && !x.log && !listsStable(ws) ? "loads" : "curves";
}

/**
 * Set parts of an axis. With `afresh` its range starts anew, as for another edge.
 * @param {any} ws
 * @param {Side} side
 * @param {Record<string, unknown>} parts
 */
export function setAxis(ws, side, parts, afresh = false) {
  /** @type {Record<string, string>} */
  const keys = keysOf(side, kindOf(ws, side) ?? "");
  const named = Object.entries({ ...(afresh && { low: null, high: null }), ...parts }).map(([part, value]) => [
    keys[part],
    value,
  ]);
  whatIf.set(ws, { x: kindOf(ws, "x"), ...Object.fromEntries(named) });
}
