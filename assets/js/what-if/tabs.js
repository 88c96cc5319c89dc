// The page's four views, and its ready examples.

import { put } from "../core/dom.js";
import { openExample } from "../core/opening.js";
import { widget } from "../core/widgets.js";
import { segments } from "../controls/fields.js";
import { menu, notifyError } from "../controls/overlays.js";
import * as whatIf from "./choices.js";

/** @type {[words: string, example: string, options: object, shared?: object][]} */
const EXAMPLES = [
  ["States against the coupling", "two-rings", { x: "coupling", quantity: "largest_angle" }],
  ["A map over the load and one weight", "two-rings", { x: "load", y: "weight" }],
  ["Least energy against the flux", "square-array-3", { x: "flux" }, { states: "stable" }],
  ["A SQUID’s largest current", "squid", { x: "flux", y: "load" }, { states: "stable" }],
  ["Which line leaves a loop flow?", "lake-loop", { tab: "outages", inertia: 1 }],
];

widget("what-if-tabs", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  /** @type {[key: string, words: string][]} */
  const views = context.config.views;
  // A trial that is left behind would stand in the place of the pinned network.
  const open = (/** @type {string} */ tab) => tab === whatIf.get(ws, "tab") || whatIf.set(ws, { tab, trial: null });
  const tabs = segments("Analysis", views, open);
  const items = () => [
    ["The paper’s two rings", () => open("rings")],
    "These open a network; Undo brings yours back",
    ...EXAMPLES.map(([words, key, options, shared]) => [
      words,
      () => openExample(key, ws, { ...whatIf.prefixed(options), ...shared }).catch(notifyError),
    ]),
  ];
  put(element, tabs, menu("Ready questions", items));
  context.onEnd(() => document.body.classList.remove("shows-rings"));
  context.draw(whatIf.events("tab"), () => {
    const tab = whatIf.get(ws, "tab");
    document.body.classList.toggle("shows-rings", tab === "rings");
    tabs.show(tab === "rings" || views.some(([key]) => key === tab) ? tab : views[0][0]);
  });
});
