// The palette of torusflow/figures/drawing/palette.py, and the light or dark theme.

import { palette } from "./constants.js";
import { clamp } from "./format.js";

const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

// Finer than the eye can tell, and each shade is mixed once: animations ask for hundreds in a frame.
const SHADES = 720;
const mixedShades = new Map();

function along(stops, share) {
  const shades = mixedShades.get(stops) ?? mixedShades.set(stops, Array(SHADES + 1)).get(stops);
  const shade = Math.round(clamp(share || 0, 0, 1) * SHADES);
  return (shades[shade] ??= mix(stops, shade / SHADES));
}

function mix(stops, share) {
  const place = share * (stops.length - 1);
  const index = Math.min(Math.floor(place), stops.length - 2);
  const [from, to] = [channels(stops[index]), channels(stops[index + 1])];
  const mixed = from.map((value, i) => Math.round(value + (to[i] - value) * (place - index)));
  return `#${mixed.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
}

export const theme = () => document.documentElement.dataset.theme;

export const setTheme = (theme) => {
  document.documentElement.dataset.theme = theme;
  window.dispatchEvent(new Event("tf-theme"));
};

export const colours = {
  /** ink, muted, grid, line and paper of the present theme. */
  theme: () => palette.THEMES[theme()],

  phase: (theta) => along(palette.PHASE, (((theta / (2 * Math.PI)) % 1) + 1) % 1),

  /** `share` is 0 for an idle edge and 1 for one at the angle limit. */
  loading: (share) => along(palette.LOADING[theme()], share),

  /** The same rule as `cell_colour` in Python; a browser test compares them. */
  cell(winding) {
    const first = winding.find((u) => u !== 0);
    if (first === undefined) return palette.ZERO_CELL;
    const code = winding.reduce((sum, u, position) => sum + u * (1 + 2 * position), 0) || 6 * Math.sign(first);
    return palette.CELLS[(2 * (Math.abs(code) - 1) + (code < 0)) % palette.CELLS.length];
  },

  /** Dark or white, whichever reads better on this colour. */
  textOn(hex) {
    const [red, green, blue] = channels(hex).map((value) => (value / 255) ** 2.2);
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.19 ? "#10141d" : "#ffffff";
  },
};
