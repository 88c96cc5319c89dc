// The network's name and the buttons above the canvas.

import { button, isTouchScreen, put } from "../core/dom.js";
import { place, widget } from "../core/widgets.js";
import { edits } from "../views/edits.js";
import { field as makeField, segments } from "../controls/fields.js";
import { menu, notifyError } from "../controls/overlays.js";

widget("network-name", (element, context) => {
  const { ws } = context;
  const field = makeField("Name of the network", "", (text) => edits.setName(ws, text), {
    placeholder: "Untitled network",
  });
  element.append(field);
  context.draw("doc", () => {
    field.show(ws.doc.name ?? "");
    field.title = ws.doc.name ?? "";
  });
});

widget("editor-hint", (element, context) => {
  const click = isTouchScreen() ? "Tap" : "Click";
  const hints = {
    draw: `${click} to add a node, and drag from node to node for an edge. ${click} either to edit it.`,
    move: `Drag a node to move it, or the background to pan. ${click} a node or an edge to edit it.`,
    vortex: `${click} a face to add or remove a vortex. With Shift it turns the other way.`,
  };
  context.draw("option:tool", () => put(element, hints[context.ws.get("tool")] ?? hints.draw));
});

widget("editor-tools", (element, context) => {
  const { ws } = context;
  const tools = segments(
    "Tool",
    [
      ["draw", "Draw", "draw"],
      ["move", "Move", "move"],
      ["vortex", "Vortex", "vortex"],
    ],
    (tool) => ws.set("tool", tool),
  );
  tools.children[1].title = "Shift-drag to select several";
  put(
    element,
    tools,
    context.config.find && place("node-finder"),
    menu(
      "Arrange",
      () => [
        ["Fit the view", () => ws.emit("fit")],
        ["Tidy the layout", () => edits.tidy(ws).catch(notifyError)],
      ],
      { icon: "fit", iconOnly: true },
    ),
    button("New", () => edits.clear(ws), {
      icon: "clear",
      title: "Start on an empty canvas; Undo brings this one back",
    }),
  );
  context.draw("option:tool", () => tools.show(ws.get("tool", "draw")));
});
