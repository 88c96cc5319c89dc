// The network's name and the buttons above the canvas.

tf.widget("network-name", (element, context) => {
  const { ws } = context;
  const field = tf.field("Name of the network", "", (text) => tf.edits.setName(ws, text), { placeholder: "Untitled network" });
  element.append(field);
  context.draw("doc", () => {
    field.show(ws.doc.name ?? "");
    field.title = ws.doc.name ?? "";
  });
});

tf.widget("editor-tools", (element, context) => {
  const { ws } = context;
  const tools = tf.segments("Tool", [["draw", "Draw", "draw"], ["move", "Move", "move"]], (tool) => ws.set("tool", tool));
  tools.firstChild.title = "Click for a node; drag from node to node for an edge";
  tools.lastChild.title = "Drag nodes; shift-drag to select several";
  tf.put(
    element,
    tools,
    tf.button("Tidy the layout", () => tf.edits.tidy(ws).catch(tf.notifyError), { icon: "tidy", iconOnly: true }),
    tf.button("Fit the view", () => ws.emit("fit"), { icon: "fit", iconOnly: true }),
    tf.button("New", () => tf.edits.clear(ws), { icon: "clear", title: "Start on an empty canvas; Undo brings this one back" }),
  );
  context.draw("option:tool", () => tools.show(ws.get("tool", "draw")));
});
