// The columns that tables of edges share. A row is the edge with its `index`.

import { format } from "../core/format.js";
import { EDGE_FIELDS, shownValue, unitOf } from "./edge_fields.js";
import { loadsOf } from "./loading.js";

/** @typedef {{title: string, value: (row: any) => number | null, key?: string}} Column */

/** @param {string} title @param {{name: string}} unit */
export const withUnit = (title, unit) => (unit.name ? `${title} (${unit.name})` : title);

/**
 * The optional fields; with `used`, only those that some edge has.
 * @param {any} ws
 * @returns {Column[]}
 */
export const settingColumns = (ws, { used = false } = {}) =>
  Object.entries(EDGE_FIELDS)
    .filter(([key]) => !used || ws.doc.edges.some((/** @type {any} */ edge) => edge[key]))
    .map(([key, { label }]) => ({
      key,
      title: withUnit(label, unitOf(ws, key)),
      value: (row) => shownValue(ws, row, key),
    }));

/**
 * The flow and the loading, and with losses what arrives at the target and what is lost.
 * @param {any} ws
 * @param {any} solution Null if there is none for the document as it stands.
 * @returns {Column[]}
 */
export function resultColumns(ws, solution) {
  const unit = format.flowUnit(ws.doc);
  const loads = solution && loadsOf(ws.answer, solution);
  /** @type {(title: string, at: (index: number) => number) => Column} */
  const flow = (title, at) => ({
    title: withUnit(title, unit),
    value: ({ index }) => solution && at(index) * unit.scale,
  });
  const { flows, targetFlows } = solution ?? {};
  const ends = ws.answer?.noEnergy
    ? [
        flow("Leaves source", (i) => flows[i]),
        flow("Reaches target", (i) => -targetFlows[i]),
        flow("Loss", (i) => flows[i] + targetFlows[i]),
      ]
    : [flow("Flow", (i) => flows[i])];
  return [...ends, { title: "Loading (%)", value: ({ index }) => loads && 100 * loads[index] }];
}
