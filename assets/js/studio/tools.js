// The network's name and the buttons above the canvas.

tf.widget("network-name", (element, context) => {
  const { ws } = context;
  const field = tf.field("Name of the network", "", (text) => tf.edits.setName(ws, text), {
    placeholder: "Untitled network",
  });
  element.append(field);
  context.draw("doc", () => {
    field.show(ws.doc.name ?? "");
    field.title = ws.doc.name ?? "";
  });
});

tf.widget("editor-hint", (element, context) => {
  const click = matchMedia("(pointer: coarse)").matches ? "Tap" : "Click";
  const hints = {
    draw: `${click} to add a node, and drag from node to node for an edge. ${click} either to edit it.`,
    move: `Drag a node to move it, or the background to pan. ${click} a node or an edge to edit it.`,
  };
  context.draw("option:tool", () => tf.put(element, context.ws.get("tool") === "move" ? hints.move : hints.draw));
});

tf.widget("editor-tools", (element, context) => {
  const { ws } = context;
  const tools = tf.segments(
    "Tool",
    [
      ["draw", "Draw", "draw"],
      ["move", "Move", "move"],
    ],
    (tool) => ws.set("tool", tool),
  );
  tools.lastChild.title = "Shift-drag to select several";
  tf.put(
    element,
    tools,
    tf.button("Tidy the layout", () => tf.edits.tidy(ws).catch(tf.notifyError), { icon: "tidy", iconOnly: true }),
    tf.button("Fit the view", () => ws.emit("fit"), { icon: "fit", iconOnly: true }),
    tf.button("New", () => tf.edits.clear(ws), {
      icon: "clear",
      title: "Start on an empty canvas; Undo brings this one back",
    }),
  );
  context.draw("option:tool", () => tools.show(ws.get("tool", "draw")));
});
