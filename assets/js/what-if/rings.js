// The paper's experiment: a ring of its own, which leaves the user's network alone.

const { whatIf } = tf;

tf.widget("ring-experiment", async (element, context) => {
  const { ws: outer, config, signal } = context;
  const { network } = await tf.ask("example", { key: config.example });
  if (signal.aborted) return;
  const ring = new tf.Workspace({ ...network, gamma: Math.PI / 2 });
  const [load, winding] = [`${config.example}.load`, `${config.example}.winding`];

  // The page's options hold each ring's state, and the quantity that both show.
  context.draw(whatIf.events(`quantity ${load} ${winding}`), () => {
    const chosen = whatIf.get(outer, winding);
    const [quantity, scale] = [whatIf.quantity(outer), Math.max(0, whatIf.number(outer, load, 1))];
    ring.edit((doc) => (doc.load = scale));
    ring.setAll({
      "what-if.quantity": quantity,
      winding: Array.isArray(chosen) && chosen.every(Number.isInteger) ? chosen : null,
    });
  });
  const remember = () =>
    whatIf.set(outer, { quantity: whatIf.quantity(ring), [load]: ring.doc.load, [winding]: ring.get("winding") });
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
