// A ready example for each view: a gallery network, and the options that tell its story.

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

tf.widget("motion-examples", (element, context) => {
  const { ws } = context;
  const open = (view, { key, winding, options }) => {
    const named = Object.entries({ view, ...options }).map(([name, value]) => [`dynamics.${name}`, value]);
    tf.openExample(key, ws, { ...Object.fromEntries(named), ...(winding && { winding }) }).catch(tf.notifyError);
  };
  context.draw("option:dynamics.view", () => {
    const { view } = new tf.Scenario(ws);
    const title = "Opens its own network; Undo brings yours back";
    tf.put(
      element,
      tf.h("span", { class: "caption" }, "Example:"),
      EXAMPLES[view].map((example) => tf.button(example.words, () => open(view, example), { title })),
    );
  });
});
