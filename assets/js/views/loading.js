// How near each edge is to its limit, as `loads_of` in torusflow/figures/solutions/solution_marks.py has it.

// Rounding must not turn a line at its rating into an overloaded one.
const OVERLOAD = 1 + 1e-8;

/**
 * A flow function's value h(δ).
 * @param {any} spec As in the document: "sin", "linear" or {fourier}.
 * @param {number} delta
 */
export function flowAt(spec, delta) {
  /** @type {number[]} */
  const coefficients = spec?.fourier ?? [1];
  return spec === "linear" ? delta : coefficients.reduce((sum, b, k) => sum + b * Math.sin((k + 1) * delta), 0);
}

/** The largest angle that an edge may have. */
export const reachOf = (/** @type {any} */ edge, /** @type {number} */ gamma) =>
  Math.min(gamma, edge.max_angle ?? Infinity, edge.lag ? Math.PI / 2 - Math.abs(edge.lag) : Infinity);

/**
 * For each edge, its flow as a share of its rating, or without one of the most that its angle limit lets it carry.
 * @param {any} answer
 * @param {any} solution
 * @returns {number[]}
 */
export const loadsOf = ({ model, gamma }, { angles, loadings }) =>
  model.edges.map((/** @type {any} */ edge, /** @type {number} */ i) => {
    if (edge.rating && loadings) return loadings[i];
    const most = flowAt(edge.function, reachOf(edge, gamma));
    return Math.min(Math.abs(flowAt(edge.function, angles[i])) / (most || 1), 1);
  });

export const isOverloaded = (/** @type {number} */ load) => load > OVERLOAD;

/** A share as a whole percentage. Only a full load is called 100%. */
export function percent(/** @type {number} */ load) {
  const whole = Math.round(100 * load);
  if (whole !== 100 || Math.abs(load - 1) <= 1e-8) return `${whole}%`;
  return `${(load > 1 ? Math.ceil(1000 * load) : Math.floor(1000 * load)) / 10}%`;
}
