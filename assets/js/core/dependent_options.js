// Options that name an edge or a cycle by its position, or that hold only for the chosen state.
// Pages register theirs, and the workspace keeps them true as the network and the choice change.

import { edgeKeys } from "./document.js";

/** @typedef {Record<string, any>} Options */

/** @type {Record<"edge" | "cycle" | "choice", string[]>} */
const dependents = { edge: [], cycle: [], choice: ["state"] };

/** @param {"edge" | "cycle" | "choice"} on @param {string[]} keys */
export const dependOn = (on, ...keys) => void dependents[on].push(...keys);

/** What a new choice drops. */
export const withoutChoice = () => Object.fromEntries(dependents.choice.map((key) => [key, null]));

/** @param {string[]} keys @param {Options} view @param {() => string[][]} names Those before, and those after. */
function moved(keys, view, names) {
  const given = keys.filter((key) => Number.isInteger(view[key]));
  const [before, after] = given.length ? names() : [];
  const places = given.map((key) => after.indexOf(before[view[key]]));
  return Object.fromEntries(given.map((key, i) => [key, places[i] < 0 ? null : places[i]]));
}

/** @param {Options} view @param {any[]} before @param {any[]} after */
export const movedEdges = (view, before, after) => moved(dependents.edge, view, () => [before, after].map(edgeKeys));

/** @param {Options} view @param {string[][]} before @param {string[][]} after */
export function movedCycles(view, before, after) {
  const names = () => [before, after].map((cycles) => cycles.map((ids) => ids.toSorted().join("\n")));
  const changes = moved(dependents.cycle, view, names);
  if (!view.filter) return changes;
  const { cycle } = moved(["cycle"], { cycle: view.filter[0] }, names);
  return { ...changes, filter: Number.isInteger(cycle) ? [cycle, view.filter[1]] : null };
}
