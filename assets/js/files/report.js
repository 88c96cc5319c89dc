// The import report: what was merged, dropped, balanced or assumed.

let hide = () => {};

/** A card that stays until it is closed or the network changes. */
tf.showImportReport = (ws, { title, network, notes, onlyNodes, undoable }) => {
  hide();
  const size = `${tf.format.plural(network.nodes.length, "node")}, ${tf.format.plural(network.edges.length, "edge")}`;
  const heading = onlyNodes ? `Took the injections from ${title}` : `Opened ${title}`;
  const isWarning = (note) => /^Warning|did you mean/.test(note);
  const controller = new AbortController();
  const undo = undoable && tf.button("Undo", () => ws.undo(), { icon: "undo", "aria-label": "Undo the import" });
  const card = tf.h(
    "section",
    { class: "import-report", role: "status", "aria-label": "Import report" },
    tf.h(
      "div",
      { class: "import-head" },
      tf.h("div", null, tf.h("h2", null, heading), tf.h("p", { class: "caption" }, size)),
      undo,
      tf.button("Close the report", () => hide(), { icon: "close", iconOnly: true }),
    ),
    notes.length > 0 &&
      tf.h(
        "ul",
        { tabindex: 0 },
        notes
          .toSorted((a, b) => isWarning(b) - isWarning(a))
          .map((note) => tf.h("li", { class: isWarning(note) ? "is-warning" : null }, note)),
      ),
  );
  const timer = notes.length ? null : setTimeout(() => hide(), 6000);
  hide = () => {
    clearTimeout(timer);
    controller.abort();
    card.remove();
  };
  // After an edit, the notes may be out of date, and Undo would take back that edit instead.
  ws.on("doc", () => hide(), controller.signal);
  addEventListener("keydown", (event) => event.key === "Escape" && hide(), { signal: controller.signal });
  document.body.append(card);
};
