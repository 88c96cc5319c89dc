// The header's undo, redo and theme buttons, and the line that names the network on other pages.

tf.widget("history-buttons", (element, context) => {
  const { ws } = context;
  const undo = tf.button("Undo", () => ws.undo(), { icon: "undo", iconOnly: true });
  const redo = tf.button("Redo", () => ws.redo(), { icon: "redo", iconOnly: true });
  tf.put(element, undo, redo);
  context.draw("doc", () => {
    undo.disabled = !ws.past.length;
    redo.disabled = !ws.future.length;
  });
  context.listen(document, "keydown", (event) => {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
    // A field keeps the shortcut only while it has typing of its own to undo.
    if (tf.isTyping(event) && (event.target.closest(".field")?.typing?.() ?? event.target.tagName !== "SELECT")) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) ws.redo();
    else ws.undo();
  });
});

tf.widget("theme-button", (element, context) => {
  context.draw("theme", () => {
    const other = tf.theme() === "dark" ? "light" : "dark";
    const change = () => {
      tf.storage.preference("theme", other);
      tf.setTheme(other);
    };
    const options = { icon: other === "dark" ? "moon" : "sun", iconOnly: true, "data-focus": "theme" };
    tf.putKeepingFocus(element, tf.button(`Switch to the ${other} theme`, change, options));
  });
});

tf.widget("network-summary", (element, context) => {
  context.draw("doc answer", () => {
    const { doc, answer } = context.ws;
    const name = doc.name || "Untitled network";
    const size = `${tf.format.plural(doc.nodes.length, "node")}, ${tf.countText(answer)}`;
    const words = answer?.problem ?? (doc.nodes.length ? size : "Empty: draw one in the studio");
    tf.put(element, tf.h("strong", { title: name }, name), tf.h("span", { class: "caption", title: words }, words));
  });
});
