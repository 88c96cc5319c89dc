// Small pieces that the page's widgets share.

const { whatIf } = tf;

whatIf.toolbar = (...controls) => tf.h("div", { class: "what-if-tools" }, controls);

whatIf.swatch = ({ winding, label }) =>
  tf.h(
    "span",
    { class: "what-if-state", style: `--cell: ${tf.colours.cell(winding)}` },
    tf.h("i", { class: "swatch" }),
    winding.length ? label : "no cycles",
  );

whatIf.percent = (share) => (share == null ? "–" : `${tf.format.number(100 * share)}%`);

/** A number's text, marked if it comes from a search that was cut short. */
whatIf.atLeast = (text, complete) => (complete ? text : `≥ ${text}`);

whatIf.solutionsText = ({ count, countText }, complete = true) =>
  `${whatIf.atLeast(countText, complete)} solution${count === 1 ? "" : "s"}`;

/** A table column of flows, in the network's unit. */
whatIf.flowColumn = (title, doc, flow) => {
  const { scale, name } = tf.format.flowUnit(doc);
  return { title: name ? `${title} (${name})` : title, value: (row) => (flow(row) == null ? null : flow(row) * scale) };
};

/** Bars for the intervals of a cell, on a track from `low` to `high` with a tick at `now`. */
whatIf.rangeBars = (winding, ranges, [low, high], now) => {
  const place = (value) => `${(100 * (value - low)) / (high - low || 1)}%`;
  const bar = ([from, to]) => tf.h("i", { style: `left: ${place(from)}; width: ${place(low + to - from)}` });
  const tick = now >= low && now <= high && tf.h("b", { style: `left: ${place(now)}` });
  return tf.h("span", { class: "range-bars", style: `--cell: ${tf.colours.cell(winding)}` }, ranges.map(bar), tick);
};

/**
 * A table that gives way to a sentence. Returns `show(sentence, content)`; `content()` gives
 * {columns, rows, note?}. The table is `show.table`.
 */
whatIf.tableOrSentence = (element, options) => {
  const [note, sentence] = [tf.h("span", { class: "caption" }), tf.h("p", { class: "sentence" })];
  const table = tf.table({ footer: note, ...options });
  element.classList.add("what-if-table");
  element.append(table, sentence);
  const show = (words, content) => {
    sentence.textContent = words;
    table.hidden = Boolean(words);
    if (words) return;
    const shown = content();
    note.textContent = shown.note ?? "";
    table.show(shown.columns, shown.rows);
  };
  return Object.assign(show, { table });
};

/** Like `tableOrSentence`, for a drawing; `content()` gives its scene. */
whatIf.graphOrSentence = (element, context, options) => {
  const [frame, sentence] = [tf.h("div", { class: "what-if-frame" }), tf.h("p", { class: "sentence" })];
  element.classList.add("what-if-fill");
  element.append(frame);
  const view = tf.graphView(frame, context, options);
  frame.append(sentence);
  return (words, content) => {
    sentence.textContent = words;
    view.show(words ? tf.scene({ nodes: [], edges: [] }) : content());
  };
};

/** The same for a plot; `content()` gives its figure. `events` are as for `tf.plot`. */
whatIf.plotOrSentence = (element, context, label, events) => {
  const [frame, sentence] = [tf.h("div", { class: "what-if-frame" }), tf.h("p", { class: "sentence" })];
  element.classList.add("what-if-fill");
  element.append(frame);
  const plot = tf.plot(frame, context, { label, events });
  frame.append(sentence);
  return (words, content) => {
    sentence.textContent = words;
    plot.node.style.visibility = words ? "hidden" : "";
    if (!words) plot.show(content());
  };
};

/** A figure with the dotted lines that say where the network stands: `now` is {x, y}, in the axes' units. */
whatIf.withNow = (figure, now) => {
  if (!figure.data.length) return figure;
  const line = { color: tf.colours.theme().muted, width: 1.5, dash: "dot" };
  const shapes = Object.entries(now).map(([axis, value]) => {
    const other = axis === "x" ? "y" : "x";
    return {
      type: "line",
      line,
      [`${axis}0`]: value,
      [`${axis}1`]: value,
      [`${other}ref`]: "paper",
      [`${other}0`]: 0,
      [`${other}1`]: 1,
    };
  });
  return { ...figure, layout: { ...figure.layout, shapes } };
};

whatIf.csvButton = (name, rows) =>
  tf.button("CSV", () => tf.download(`${tf.fileName(name)}.csv`, tf.csv(rows()), "text/csv"), {
    icon: "save",
    class: "is-last",
    "aria-label": `Download ${name} as CSV`,
  });

/** A click handler for a drawing, which calls `choose(first, second)` after two nodes. `onFirst` gets the first, then null. */
whatIf.pairPicker = (onFirst, choose) => {
  let first = null;
  return (node) => {
    const before = first;
    onFirst((first = before === null ? node : null));
    if (before !== null && before !== node) choose(before, node);
  };
};

/** Pin the network as it is, make an edit, and show both. */
whatIf.tryEdit = (ws, edit) => {
  const pinned = ws.doc;
  edit();
  whatIf.set(ws, { pinned, match: null, tab: "scenarios" });
};

tf.widget("studio-link", (element) => element.append(tf.button("Open in the studio", () => tf.navigate("/"))));
