// Mouse and touch on the canvas. Cytoscape's tap events cover both.
//
// Draw: tap the background for a node; drag a node onto another for an edge, or onto the background to move it.
// Move: dragged nodes follow the pointer, and a tap on the background adds nothing.

import { isTyping, put, svg } from "../core/dom.js";
import { edits } from "../views/edits.js";
import { notifyError } from "../controls/overlays.js";
import { label } from "../views/annotations.js";

const DRAG_PIXELS = 5;
const SNAP_PIXELS = 8;

const attempt = (edit) => {
  try {
    edit();
  } catch (error) {
    notifyError(error);
  }
};

export const bindGestures = (cy, context, { sketch, cycleAt, radius, preview }) => {
  const { ws, element } = context;
  const drawing = () => ws.get("tool", "draw") === "draw";
  const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
  const onScreen = ({ x, y }) => ({ x: x * cy.zoom() + cy.pan().x, y: y * cy.zoom() + cy.pan().y });
  let drag = null;
  cy.autoungrabify(true);

  function nodeNear(position) {
    const nearest = ws.doc.nodes.reduce(
      (best, node) => (!best || distance(node, position) < distance(best, position) ? node : best),
      null,
    );
    return nearest && distance(nearest, position) * cy.zoom() < radius() + SNAP_PIXELS ? nearest : null;
  }

  /** Where the dragged node, and any selected with it, would go. */
  function moved(position) {
    const ids = new Set(ws.picked.nodes.includes(drag.node.id) ? ws.picked.nodes : [drag.node.id]);
    const shift = (node) => ({ x: node.x + position.x - drag.start.x, y: node.y + position.y - drag.start.y });
    return new Map(ws.doc.nodes.filter((node) => ids.has(node.id)).map((node) => [node.id, shift(node)]));
  }

  function showSketch(position) {
    const other = nodeNear(position);
    const joins = other && other.id !== drag.node.id;
    const [from, to] = [onScreen(drag.node), onScreen(joins ? other : position)];
    const pen = {
      stroke: "var(--accent)",
      "stroke-width": joins ? 3.5 : 2,
      "stroke-dasharray": joins ? null : "5 5",
      fill: "none",
    };
    put(
      sketch,
      svg("line", { x1: from.x, y1: from.y, x2: to.x, y2: to.y, ...pen }),
      svg("circle", { cx: to.x, cy: to.y, r: radius() + 3 * Boolean(joins), ...pen }),
      label(joins ? "join" : "move here", to.x, to.y - radius() - 13),
    );
  }

  function endDrag() {
    if (drag?.far && !drawing()) preview(null);
    drag = null;
    put(sketch);
  }

  function pointedAt(target, { x, y }) {
    const cycle = target === cy ? cycleAt(x, y) : undefined;
    const { node, edge } = target === cy ? {} : target.data();
    return node !== undefined ? { node } : edge !== undefined ? { edge } : cycle !== undefined ? { cycle } : {};
  }

  function toggle(kind, item, adding) {
    const chosen = ws.picked[kind];
    if (!adding) ws.pick({ [kind]: [item] });
    else
      ws.pick({
        ...ws.picked,
        [kind]: chosen.includes(item) ? chosen.filter((other) => other !== item) : [...chosen, item],
      });
  }

  cy.on("tapstart", "node", ({ target, position, originalEvent }) => {
    const node = ws.doc.nodes.find(({ id }) => id === target.data("node"));
    drag = originalEvent?.shiftKey || ws.get("tool") === "vortex" ? null : { node, start: { ...position }, far: false };
  });

  cy.on("tapdrag", ({ position, originalEvent }) => {
    if (!drag) return;
    if (originalEvent?.touches?.length > 1) return endDrag();
    drag.far ||= distance(position, drag.start) * cy.zoom() > DRAG_PIXELS;
    if (drag.far && drawing()) showSketch(position);
    else if (drag.far) preview(moved(position));
  });

  cy.on("tapend", ({ position }) => {
    if (drag?.far) {
      const other = drawing() && nodeNear(position);
      const { x, y } = onScreen(position);
      const inside = x > 0 && y > 0 && x < element.clientWidth && y < element.clientHeight;
      if (other && other.id !== drag.node.id) attempt(() => edits.addEdge(ws, drag.node.id, other.id));
      else if (!other && inside) edits.move(ws, moved(position));
    }
    endDrag();
  });

  cy.on("tap", ({ target, position, renderedPosition, originalEvent }) => {
    if (ws.get("tool") === "vortex") return;
    const node = target === cy ? nodeNear(position)?.id : target.data("node");
    // A finger can't hover, so its tap points too, and on a cycle's label does nothing else.
    if (originalEvent?.touches) {
      ws.point(node === undefined ? pointedAt(target, renderedPosition) : { node });
      if (ws.hover.cycle !== undefined) return ws.pick();
    }
    if (node !== undefined) toggle("nodes", node, originalEvent?.shiftKey);
    else if (target !== cy) toggle("edges", target.data("edge"), originalEvent?.shiftKey);
    else if (ws.picked.nodes.length || ws.picked.edges.length) ws.pick();
    else if (drawing()) attempt(() => edits.addNode(ws, position));
  });

  cy.on("boxstart", () => ws.pick());
  cy.on("box", "node", ({ target }) => ws.pick({ nodes: [...ws.picked.nodes, target.data("node")] }));

  cy.on("mousemove", ({ target, renderedPosition }) => {
    if (!element.matches(":hover")) return;
    ws.point(pointedAt(target, renderedPosition));
    element.style.cursor = target !== cy ? "pointer" : ws.get("tool") === "move" ? "grab" : "crosshair";
  });
  context.listen(element, "pointerleave", () => ws.point());
  // Cytoscape keeps the focus where it was, which would leave a field uncommitted and swallow shortcuts.
  context.listen(element, "pointerdown", () => document.activeElement?.blur(), { capture: true });

  context.listen(document, "keydown", (event) => {
    if (isTyping(event)) return;
    const { nodes, edges } = ws.picked;
    if (["Delete", "Backspace"].includes(event.key) && nodes.length + edges.length) edits.remove(ws, ws.picked);
    if (event.key === "Escape") {
      endDrag();
      ws.pick();
    }
  });
};
