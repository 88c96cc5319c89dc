// The views and panels that links, decks, embeds and lessons of a release can name, and what stands for each.

import { upgradeOptions, upgradePanels } from "../core/released_options.js";
import * as whatIf from "./choices.js";

/** @typedef {import("../core/released_options.js").Options} Options */

/** @param {Options} options @param {any} doc */
const edgeKind = (options, doc) =>
  options["what-if.swept"] ?? (doc.edges.some((/** @type {any} */ edge) => edge.shift) ? "shift" : "weight");

upgradeOptions((options, doc) => {
  /** @type {Record<string, Options>} */
  const views = {
    capacity: { tab: "sweep", x: "load", loadLow: null, loadHigh: null },
    angle: { tab: "sweep", x: "gamma" },
    weight: { tab: "sweep", x: edgeKind(options, doc) },
    transfer: { tab: "sweep", x: "transfer" },
    scenarios: { tab: "compare" },
    solutions: { tab: "compare", compare: "solutions" },
  };
  const tab = options["what-if.tab"];
  if (!Object.hasOwn(views, tab)) return options;
  const today = Object.entries({ ...options, ...whatIf.prefixed(views[tab]) });
  return Object.fromEntries(today.filter(([, value]) => value !== null));
});

/** @type {Record<string, [today: string, kind: string]>} */
const SWEEP_PANELS = {
  branches: ["sweep", "load"],
  capacities: ["sweep-answers", "load"],
  "loaded-state": ["sweep-state", "load"],
  "count-map": ["sweep", "map"],
  staircase: ["sweep", "gamma"],
  steps: ["sweep-answers", "gamma"],
  margin: ["sweep-state", "gamma"],
  "weight-sweep": ["sweep", "edge"],
  "weight-cells": ["sweep-answers", "edge"],
  "weight-state": ["sweep-state", "edge"],
  "transfer-sweep": ["sweep", "transfer"],
  "transfer-cells": ["sweep-answers", "transfer"],
  "transfer-state": ["sweep-state", "transfer"],
};

upgradePanels(
  "/what-if",
  Object.fromEntries(Object.entries(SWEEP_PANELS).map(([name, [today]]) => [name, today])),
  (names, options, doc) => {
    const kinds = names.flatMap((name) => (Object.hasOwn(SWEEP_PANELS, name) ? [SWEEP_PANELS[name][1]] : []));
    if (kinds.includes("map")) return whatIf.prefixed({ x: "load", y: "gamma", yHigh: options["what-if.gammaHigh"] });
    return kinds.length ? whatIf.prefixed({ x: kinds[0] === "edge" ? edgeKind(options, doc) : kinds[0] }) : {};
  },
);
