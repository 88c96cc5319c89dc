// What a student can change in the network of a lesson's figure: γ, the load, the flux and the shifts.

/** @typedef {{gamma: number, load: number, flux?: number, shifts?: number[]}} Settings */

/**
 * @param {{gamma: number, load?: number, flux?: number, edges: {shift?: number}[]}} doc
 * @returns {Settings}
 */
export function settingsOf({ gamma, load, flux, edges }) {
  const shifts = edges.map(({ shift }) => shift ?? 0);
  return { gamma, load: load ?? 1, ...(flux !== undefined && { flux }), ...(shifts.some(Boolean) && { shifts }) };
}

/**
 * The network with these settings, as far as they fit: they may come from a link.
 * @param {any} doc
 * @param {any} settings
 */
export function withSettings(doc, settings) {
  if (!settings) return doc;
  const numbers = ["gamma", "load"].filter((key) => Number.isFinite(settings[key]) && settings[key] >= 0);
  if (doc.faces && Number.isFinite(settings.flux)) numbers.push("flux");
  const edges = doc.edges.map((/** @type {{shift?: number}} */ edge, /** @type {number} */ i) => {
    const shift = Number.isFinite(settings.shifts?.[i]) ? settings.shifts[i] : 0;
    return shift === (edge.shift ?? 0) ? edge : { ...edge, shift };
  });
  return { ...doc, ...Object.fromEntries(numbers.map((key) => [key, settings[key]])), edges };
}
