// Numbers as people read and type them.

import { limits } from "./constants.js";

const minus = (text) => text.replace(/^-/, "−");

export const format = {
  /** A number to some significant digits, with a true minus sign. Whole digits are never rounded away. */
  number(value, digits = 3) {
    if (!Number.isFinite(value)) return "–";
    const size = Math.abs(value);
    if (size < 1e-12) return "0";
    if (size < 1e-3 || size >= 1e7) return minus(Number(value.toPrecision(digits)).toExponential());
    return minus(String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits))));
  },

  /** Four digits of a capacity, rounded down so that typing them stays within it. */
  below(value) {
    const step = 10 ** (Math.floor(Math.log10(value || 1)) - 3);
    return format.number(Math.floor(value / step + 1e-8) * step, 4);
  },

  /** A number for a field: all its digits, without the noise of a change of unit. */
  exact: (value) => Number(value.toPrecision(12)),

  signed: (value, digits) => (value >= 1e-12 ? "+" : "") + format.number(value, digits),

  /** An angle in the unit that the workspace has chosen. */
  angle: (radians, ws) =>
    ws?.get("angleUnit") === "rad"
      ? `${minus(String(Number(radians.toFixed(3))))} rad`
      : `${minus(String(Number(((radians * 180) / Math.PI).toFixed(1))))}°`,

  /** What a flow or an injection is multiplied by for display, and its unit. */
  flowUnit: (doc) => (doc.base_mva ? { scale: doc.base_mva, name: "MW" } : { scale: 1, name: "" }),

  flow(value, doc, { signed = false, unit = true } = {}) {
    const { scale, name } = format.flowUnit(doc);
    return format[signed ? "signed" : "number"](value * scale) + (unit && name ? ` ${name}` : "");
  },

  plural: (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`,

  shorten: (text, width) => (text.length > width ? `${text.slice(0, width - 1)}…` : text),

  /** Read a typed number, or throw an error that begins with `what`. */
  parse(text, what) {
    const clean = text.trim().replace(/^[−–]/, "-");
    if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(clean)) {
      throw new Error(`${what} “${clean}” could mean two things. Use a decimal point and no commas.`);
    }
    const [, above, below] = /^([+-]?\d{1,9})\/([1-9]\d{0,8})$/.exec(clean) ?? [];
    if (below) return above / below;
    const plain = clean.replace(",", ".");
    if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain)) {
      throw new Error(`${what} must be a number, such as 0.5, not “${format.shorten(clean, 20)}”.`);
    }
    if (!(Math.abs(plain) <= limits.MAX_MAGNITUDE)) throw new Error(`${what} is too large. Use a larger unit.`);
    return Number(plain);
  },
};

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The same angle in [−π, π). */
export const wrap = (angle) => angle - 2 * Math.PI * Math.floor((angle + Math.PI) / (2 * Math.PI));

/** Equality of plain data. */
export const same = (a, b) => a === b || JSON.stringify(a) === JSON.stringify(b);

export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
