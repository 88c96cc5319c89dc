// Each solution's basin with its confidence interval, beside its cell's share of the torus.

const SAMPLES = [1000, 100, 10_000, 100_000];
const TINY = 0.0005;

/** A reply whose sampling ended early counts as cut short. */
tf.withReason = (reply) => ({ ...reply, cutShort: reply.cutShort ?? (reply.running ? null : reply.data?.reason) });

const percent = (share) => (share > 0 && share < TINY ? "<0.1%" : `${(100 * share).toFixed(1)}%`);

tf.widget("basin-settings", (element, context) => {
  const { ws } = context;
  const options = SAMPLES.toSorted((a, b) => a - b).map((count) => [count, tf.format.plural(count, "start")]);
  const samples = tf.select("Number of starts", options, (count) => ws.set("dynamics.samples", count));
  const seed = tf.field("Seed", 0, (text) => {
    const value = tf.format.parse(text, "The seed");
    if (!Number.isInteger(value) || value < 0 || value > 1e9)
      throw new Error("The seed must be a whole number from 0 to 1e9.");
    ws.set("dynamics.basinSeed", value);
  });
  tf.put(element, samples, tf.h("span", { class: "caption" }, "seed"), seed);
  context.draw("view", () => {
    samples.show(sampling(ws).samples);
    seed.show(sampling(ws).seed);
  });
});

function sampling(ws) {
  return {
    samples: SAMPLES.find((count) => count === ws.get("dynamics.samples")) ?? SAMPLES[0],
    seed: new tf.Scenario(ws).whole("basinSeed"),
  };
}

function row(ws, { winding, label, note, fraction, low, high, cell, exact }) {
  const colour = winding ? tf.colours.cell(winding) : "var(--line)";
  const style = `--cell: ${colour}; --basin: ${100 * fraction}%; --low: ${100 * low}%; --high: ${100 * high}%; --volume: ${100 * (cell ?? 0)}%`;
  const cells = [
    tf.h("span", null, tf.h("span", { class: "swatch" }), label),
    tf.h(
      "span",
      { class: "basin-bars" },
      tf.h("i", { class: "basin-bar" }),
      tf.h("i", { class: "basin-interval" }),
      cell > 0 && tf.h("i", { class: "basin-cell" }),
    ),
    tf.h("b", null, percent(fraction)),
    tf.h("span", { class: "caption" }, `${(100 * low).toFixed(1)}–${(100 * high).toFixed(1)}`),
    tf.h("span", null, cell == null ? "" : cell < TINY ? "<0.1%" : `${exact ? "" : "≈"}${percent(cell)}`),
  ];
  if (!winding) return tf.h("div", { class: "basin", style, title: note }, cells);
  const start = () => {
    new tf.Scenario(ws).begin({ start: "solution" });
    ws.select(winding);
  };
  const pointing = { onpointerenter: () => ws.point({ winding }), onpointerleave: () => ws.point() };
  return tf.h(
    "button",
    {
      type: "button",
      class: "basin",
      style,
      title: `Start from winding ${label}`,
      "data-focus": winding.join(),
      onclick: start,
      ...pointing,
    },
    cells,
  );
}

tf.widget("basin-list", (element, context) => {
  const { ws } = context;
  const list = tf.h("div", { class: "basin-rows" });
  const status = tf.status({ stop: () => job.cancel(), again: () => job.send() });
  tf.put(element, list, status);
  const head = () =>
    tf.h(
      "div",
      { class: "basin basin-head caption" },
      ["Winding", "", "Basin", "95% range", "Cell"].map((words) => tf.h("span", null, words)),
    );
  const onReply = (reply) => {
    const { data } = reply;
    status.show(tf.withReason(reply));
    const rows = data?.samples ? [head(), data.rows.map((basin) => row(ws, basin))] : [];
    tf.putKeepingFocus(list, rows, data?.note && tf.h("p", { class: "caption" }, data.note));
  };
  const job = context.request(
    "basins",
    "model option:dynamics.samples option:dynamics.basinSeed",
    () => sampling(ws),
    onReply,
    { pace: 400 },
  );
});
