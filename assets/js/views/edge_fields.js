// An edge's fields as people read and type them, by the table in torusflow/model/fields.py.

import { fields } from "../core/constants.js";
import { format } from "../core/format.js";

/** The optional fields that the editor offers. */
export const EDGE_FIELDS = Object.fromEntries(Object.entries(fields.edge).filter(([, field]) => field.edited));

/**
 * Why a value is wrong for this edge, or "".
 * @param {string} key @param {number} value @param {any} edge
 */
function faultOf(key, value, edge) {
  const { label, bounds, default: usual } = EDGE_FIELDS[key];
  const { least = -Infinity, most = Infinity, strict, words } = bounds ?? {};
  if (strict ? !(least < value && value < most) : !(least <= value && value <= most))
    return `The ${label.toLowerCase()} must be ${words}.${usual === null ? " Leave it empty for none." : ""}`;
  const isSine = (edge.function ?? "sin") === "sin";
  return key === "lag" && value && !isSine ? "Only a sine edge can have a lag. Make it a sine first." : "";
}

/**
 * An edge with another weight, and with the fields that scale with it in step.
 * @param {Record<string, any>} edge
 * @param {number} weight
 * @returns {Record<string, any>}
 */
export function withWeight(edge, weight) {
  const scaled = Object.keys(edge)
    .filter((key) => fields.edge[key]?.scales)
    .map((key) => [key, Number(((edge[key] * weight) / (edge.weight ?? 1)).toPrecision(13))]);
  return { ...edge, ...Object.fromEntries(scaled), weight };
}

/**
 * What a field is multiplied by for display, and its unit.
 * @param {any} ws
 * @param {string} key
 * @returns {{scale: number, name: string}}
 */
export function unitOf(ws, key) {
  const { unit } = EDGE_FIELDS[key];
  if (unit !== "angle") return unit === "flow" ? format.flowUnit(ws.doc) : { scale: 1, name: "" };
  return ws.get("angleUnit") === "rad" ? { scale: 1, name: "rad" } : { scale: 180 / Math.PI, name: "°" };
}

/**
 * An edge's field in the unit shown, or null if it has none.
 * @param {any} ws @param {any} edge @param {string} key
 */
export const shownValue = (ws, edge, key) =>
  edge[key] ? Number((edge[key] * unitOf(ws, key).scale).toPrecision(7)) : null;

/**
 * Set a field of some edges, in the unit shown; null removes it. A wrong value throws a message that names the edge.
 * @param {any} ws @param {number[]} indices @param {string} key @param {number | null} shown @param {string | null} gesture
 */
export function setField(ws, indices, key, shown, gesture = null) {
  const value = shown === null ? null : shown / unitOf(ws, key).scale;
  for (const edge of indices.map((index) => ws.doc.edges[index])) {
    const fault = value !== null && faultOf(key, value, edge);
    if (fault) throw new Error(`Edge ${edge.source}–${edge.target}: ${fault}`);
  }
  ws.edit((/** @type {any} */ doc) => {
    for (const index of indices) {
      if (value) doc.edges[index][key] = value;
      else delete doc.edges[index][key];
    }
  }, gesture);
}

/** @param {any} ws @param {number[]} indices @param {string} key @param {string} text */
export function typeField(ws, indices, key, text) {
  const plain = text.replace(/°\s*$/, "").trim();
  setField(ws, indices, key, plain ? format.parse(plain, `The ${EDGE_FIELDS[key].label.toLowerCase()}`) : null);
}
