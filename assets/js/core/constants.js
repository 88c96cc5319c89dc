// Values that Python owns. torusflow/web/bundle.py writes them ahead of the modules.

/** @type {Record<string, any>} */
const constants = Reflect.get(globalThis, "torusflowConstants");

/** The constants of torusflow/figures/drawing/palette.py. */
export const palette = constants.palette;

/** The constants of torusflow/model/limits.py. */
export const limits = constants.limits;

/**
 * The tables of torusflow/model/fields.py.
 * @type {Record<"network" | "node" | "edge", Record<string, any>>}
 */
export const fields = constants.fields;

/**
 * What a sweep can vary, from torusflow/analysis/what_if/sweeps/parameters.py.
 * @type {Record<string, {title: string, of: "" | "edge" | "node" | "pair"}>}
 */
export const parameters = constants.parameters;

/** The document that a first visit opens on. */
export const firstNetwork = constants.firstNetwork;

/** The solution that it opens on. */
export const firstWinding = constants.firstWinding;

/** The title and suffix of each format in torusflow/formats/registry.py that a network can be saved in. */
export const savedFormats = constants.savedFormats;
