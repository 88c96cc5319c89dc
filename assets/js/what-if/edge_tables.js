// What the outage and reinforcement panels share: a drawing coloured by a row for each edge, and its key.

const { whatIf } = tf;

// With more edges than this, only the remarkable ones carry a label.
const LABEL_ALL_UP_TO = 20;

/** `look(edge)` gives {colour, width, label, dashed, remarkable}, or null for an edge without a result yet. */
whatIf.edgeScene = (doc, look) => {
  const scene = tf.scene(doc);
  // The labels here are the edges'; injections would crowd them out.
  for (const node of scene.nodes) node.note = "";
  for (const edge of scene.edges) {
    const { colour, width, label, dashed, remarkable } = look(edge.index) ?? {
      colour: tf.colours.theme().grid,
      width: 2,
    };
    const labelled = remarkable || scene.edges.length <= LABEL_ALL_UP_TO;
    Object.assign(edge, { colour, width, alarm: Boolean(dashed), label: (labelled && label) || "" });
  }
  return scene;
};

whatIf.keyLine = (words, colour, dashed = false) =>
  tf.h(
    "span",
    { class: "legend-scale" },
    tf.h("i", { class: "key-line", style: `border-top: 4px ${dashed ? "dotted" : "solid"} ${colour}` }),
    words,
  );

whatIf.keyScale = (title, stops, low, high) => {
  const bar = tf.h("span", { class: "legend-bar", style: `background: linear-gradient(90deg, ${stops.join(", ")})` });
  return tf.h("span", { class: "legend-scale" }, tf.h("strong", null, title), low, bar, high);
};

/** A column of buttons that make a row's edit and show it beside the network as it was. */
whatIf.tryColumn = (analysis, words, edit) => ({
  title: "Try it",
  cell: (row) =>
    edit(row) &&
    tf.button("Try", () => analysis.fits && whatIf.tryEdit(analysis.ws, edit(row)), {
      class: "try-button",
      title: "Make this change and compare",
      "aria-label": words(row),
    }),
});

/** As many rows as fit in the window. */
whatIf.tallPage = () =>
  tf.clamp(Math.floor((innerHeight / tf.typeScale() - 320) / 24.4), 8, innerWidth > 1000 ? 40 : 12);
