// The colours of AC voltages: pale at 1 per unit, warm below and cool above.

export const VOLTAGES = ["#a63603", "#fd8d3c", "#f2f0eb", "#6baed6", "#08519c"];
export const LOWEST_VOLTAGE = 0.9;
export const HIGHEST_VOLTAGE = 1.1;

/** @param {number} size Per unit. */
export function voltageColour(size) {
  const share = Math.min(Math.max((size - LOWEST_VOLTAGE) / (HIGHEST_VOLTAGE - LOWEST_VOLTAGE), 0), 0.9999);
  const place = share * (VOLTAGES.length - 1);
  const [below, above] = VOLTAGES.slice(Math.floor(place));
  const channel = (/** @type {number} */ at) => {
    const [from, to] = [below, above].map((colour) => parseInt(colour.slice(at, at + 2), 16));
    return Math.round(from + (place % 1) * (to - from))
      .toString(16)
      .padStart(2, "0");
  };
  return `#${[1, 3, 5].map(channel).join("")}`;
}
