// The paper's experiment: a ring of its own, which leaves the user's network alone.

const { whatIf } = tf;

tf.widget("ring-experiment", async (element, context) => {
  const { ws: outer, config, signal } = context;
  const { network } = await tf.ask("example", { key: config.example });
  if (signal.aborted) return;
  const ring = new tf.Workspace({ ...network, gamma: Math.PI / 2, load: whatIf.number(outer, `${config.example}.load`, 1) });
  const winding = whatIf.get(outer, `${config.example}.winding`);
  if (Array.isArray(winding) && winding.every(Number.isInteger)) ring.select(winding);

  // Both rings show the same quantity, and the page's options remember their states.
  context.draw(whatIf.events("quantity"), () => whatIf.set(ring, { quantity: whatIf.quantity(outer) }));
  const remember = () =>
    whatIf.set(outer, {
      quantity: whatIf.quantity(ring),
      [`${config.example}.load`]: ring.doc.load,
      [`${config.example}.winding`]: ring.get("winding"),
    });
  ring.on("doc view", remember, signal);
  tf.keepSolved(ring, signal);

  const open = tf.button("Open in the studio", () => {
    outer.open(ring.doc, { winding: ring.get("winding") });
    tf.navigate("/");
  });
  const state = tf.h("div", { class: "ring-state" }, tf.place("state-title"), tf.place("state-view"), open);
  const holder = tf.h(
    "div",
    { class: "ring-parts" },
    tf.place("branch-diagram"),
    state,
    tf.place("capacity-table", { brief: true }),
  );
  element.append(Object.assign(holder, { workspace: ring }));
});
