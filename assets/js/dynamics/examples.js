// A ready example for each view: a gallery network, and the options that tell its story.

import { put } from "../core/dom.js";
import { openExample } from "../core/opening.js";
import { widget } from "../core/widgets.js";
import { menu, notifyError } from "../controls/overlays.js";
import { Scenario } from "./scenario.js";

const LINE = { edge: 0, ends: ["1", "2"] };

const EXAMPLES = {
  grid: [
    {
      words: "Trip and close",
      key: "lake-loop",
      options: {
        start: "solution",
        inertia: 1,
        damping: 1,
        events: [
          { time: 3, kind: "trip", ...LINE },
          { time: 11, kind: "close", ...LINE },
        ],
      },
    },
    {
      words: "Hop with noise",
      key: "ring-12",
      winding: [1],
      options: { start: "solution", temperature: 0.28, seed: 0, question: "escape" },
    },
    { words: "Basins of twisted states", key: "neighbour-ring-3", options: { start: "random", seed: 0, question: "basins" } },
    { words: "Kuramoto", key: "kuramoto", options: { start: "random", seed: 0, question: "synchrony" } },
  ],
  springs: [
    {
      words: "A twist that holds",
      key: "spring-ring",
      options: { start: "random", seed: 1, inertia: 1, damping: 0.5 },
    },
  ],
  swarm: [
    { words: "Flocking", key: "ring-12", options: { start: "random", seed: 0, turning: 0 } },
    {
      words: "Circling",
      key: "ring-12",
      winding: [1],
      options: { start: "solution", noise: 30, seed: 0, turning: 0.3 },
    },
  ],
  memory: [
    {
      words: "Four ternary digits",
      key: "pentagon-chain-4",
      winding: [1, 0, -1, 1],
      options: { start: "solution", noise: 25, seed: 0 },
    },
  ],
};

widget("motion-examples", (element, context) => {
  const { ws } = context;
  const open = (view, { key, winding, options }) => {
    const named = Object.entries({ view, ...options }).map(([name, value]) => [`dynamics.${name}`, value]);
    openExample(key, ws, { ...Object.fromEntries(named), ...(winding && { winding }) }).catch(notifyError);
  };
  context.draw("option:dynamics.view", () => {
    const { view } = new Scenario(ws);
    const items = EXAMPLES[view].map((example) => [example.words, () => open(view, example)]);
    put(element, menu("Ready runs", () => ["These open a network; Undo brings yours back", ...items]));
  });
});
