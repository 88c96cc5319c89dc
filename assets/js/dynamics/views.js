// The page's tabs. The two memories share one.

import { put, reducedMotion } from "../core/dom.js";
import { widget } from "../core/widgets.js";
import { segments, select } from "../controls/fields.js";

const VIEW = "dynamics.view";
// In degrees: enough to see the network settle, and too little to leave most states.
const OPENING_NOISE = 35;

widget("motion-views", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws, config } = context;
  const show = (/** @type {string} */ view) => ws.set(VIEW, view);
  const [tabs, memories] = [segments("View", config.views, show), select("Kind of memory", config.memories, show)];
  put(element, tabs, memories);
  // A state at rest would make a still picture and flat charts.
  const untouched = !Object.keys(ws.view).some((key) => key.startsWith("dynamics."));
  if (untouched && !reducedMotion()) ws.set("dynamics.noise", OPENING_NOISE);
  context.draw(`option:${VIEW}`, () => {
    const view = ws.get(VIEW, config.views[0][0]);
    memories.hidden = !config.memories.some((/** @type {string[]} */ [key]) => key === view);
    tabs.show(memories.hidden ? view : config.memories[0][0]);
    memories.show(view);
  });
});
