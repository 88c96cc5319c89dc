// What the outage and reinforcement panels share: a drawing coloured by a row for each edge, and its key.

import { colours } from "../core/colours.js";
import { button, h, typeScale } from "../core/dom.js";
import { clamp } from "../core/format.js";
import { edgeKeys } from "../core/document.js";
import { scene as makeScene } from "../views/scene.js";
import { tryChange } from "./trials.js";

// With more edges than this, only the remarkable ones carry a label.
const LABEL_ALL_UP_TO = 20;

/** `look(edge)` gives {colour, width, label, dashed, remarkable}, or null for an edge without a result yet. */
export const edgeScene = (doc, look) => {
  const scene = makeScene(doc, { bare: true });
  // The labels here are the edges'; injections would crowd them out.
  for (const node of scene.nodes) node.note = "";
  for (const edge of scene.edges) {
    const { colour, width, label, dashed, remarkable } = look(edge.index) ?? {
      colour: colours.theme().grid,
      width: 2,
    };
    const labelled = remarkable || scene.edges.length <= LABEL_ALL_UP_TO;
    Object.assign(edge, { colour, width, alarm: Boolean(dashed), label: (labelled && label) || "" });
  }
  return scene;
};

export const keyLine = (words, colour, dashed = false) =>
  h(
    "span",
    { class: "legend-scale" },
    h("i", { class: "key-line", style: `border-top: 4px ${dashed ? "dotted" : "solid"} ${colour}` }),
    words,
  );

export const keyScale = (title, stops, low, high) => {
  const bar = h("span", { class: "legend-bar", style: `background: linear-gradient(90deg, ${stops.join(", ")})` });
  return h("span", { class: "legend-scale" }, h("strong", null, title), low, bar, high);
};

/** A column of buttons that compare the network with a change. `trial(row, keys)` gives the change, if any. */
export const tryColumn = (analysis, words, trial) => {
  const keys = edgeKeys(analysis.ws.doc.edges);
  return {
    title: "Try it",
    cell: (row) =>
      trial(row, keys) &&
      button("Try", () => analysis.fits && tryChange(analysis.ws, trial(row, keys)), {
        class: "try-button",
        title: "Compare with this change. Your network stays as it is.",
        "aria-label": words(row),
      }),
  };
};

/** As many rows as fit in the window. */
export const tallPage = () =>
  clamp(Math.floor((innerHeight / typeScale() - 320) / 24.4), 8, innerWidth > 1000 ? 40 : 12);
