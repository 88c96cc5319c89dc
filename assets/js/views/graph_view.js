// The network as SVG, to look at and point at. The studio's editor draws the same scenes with Cytoscape.

import { colours } from "../core/colours.js";
import { h, put, svg } from "../core/dom.js";
import { clamp } from "../core/format.js";
import { widget } from "../core/widgets.js";
import { annotations, nameInside } from "./annotations.js";
import { flowArrows, stillArrows } from "./flow_arrows.js";
import { alongEdge, edgeIsLit, fit, markSize, NODE_RADIUS, SCENE_EVENTS, sceneOf, viewOf } from "./scene.js";
import { bindVortices } from "./vortices.js";

function edgePath(edge, at) {
  const [from, to, middle] = [at(edge.from), at(edge.to), at(alongEdge(edge, 0.5))];
  const control = `${2 * middle.x - (from.x + to.x) / 2} ${2 * middle.y - (from.y + to.y) / 2}`;
  return `M${from.x} ${from.y}Q${control} ${to.x} ${to.y}`;
}

/** The edges and nodes as SVG elements. Edges carry data-edge and nodes data-node, both positions. */
function marks(scene, { zoom, x, y }, hover) {
  const at = (point) => ({ x: point.x * zoom + x, y: point.y * zoom + y });
  const [size, theme, isLit] = [markSize(scene, zoom), colours.theme(), edgeIsLit(scene, hover)];
  const edges = scene.edges.map((edge) => {
    const line = { d: edgePath(edge, at), fill: "none", "stroke-linecap": "round" };
    return [
      scene.edges.length < 600 &&
        svg("path", {
          ...line,
          stroke: theme.ink,
          "stroke-width": 14 * size,
          opacity: isLit(edge) ? 0.18 : 0,
          "data-edge": edge.index,
        }),
      svg("path", {
        ...line,
        stroke: edge.colour,
        "stroke-width": edge.width * Math.max(size, 0.4),
        "stroke-dasharray": edge.alarm ? "5 9" : null,
        "data-edge": edge.index,
      }),
    ];
  });
  const nodes = scene.nodes.map((node) => {
    const [lit, name] = [node.id === hover.node, nameInside(node, size)];
    return svg(
      "g",
      { transform: `translate(${at(node).x} ${at(node).y}) scale(${size})`, "data-node": node.index },
      svg("circle", {
        r: NODE_RADIUS,
        fill: node.colour,
        stroke: lit ? theme.ink : theme.paper,
        "stroke-width": lit ? 3 : 2,
      }),
      name &&
        svg(
          "text",
          { dy: "0.35em", "text-anchor": "middle", "font-size": 12.5, "font-weight": 600, fill: node.ink },
          name,
        ),
    );
  });
  return [edges, nodes];
}

/** A finished picture of a scene, with its arrows at rest, that needs no stylesheet. */
export const graphPicture = (scene, width, height, view = fit(scene.nodes, width, height)) => {
  const viewport = { ...view, width, height };
  const notes = annotations();
  notes.draw(scene, viewport);
  const [edges, nodes] = marks(scene, viewport, {});
  return svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}` },
    notes.under,
    edges,
    stillArrows(scene, viewport),
    nodes,
    notes.over,
  );
};

/**
 * A drawing that fills `element` and links its pointing to the workspace. Returns {show(scene), viewport()}.
 * `onClick` gets {node: id}, {edge: index} or {cycle: index}.
 */
export const graphView = (element, context, { onClick, mostZoom, zoomed } = {}) => {
  const { ws } = context;
  const [notes, arrows, body] = [annotations(), flowArrows(context), svg("g")];
  const picture = svg("svg", { class: "layer", role: "img", "aria-label": "The network" }, notes.under, body);
  const holder = h(
    "div",
    { class: "drawing" },
    picture,
    arrows.canvas,
    svg("svg", { class: "layer is-inert", "aria-hidden": true }, notes.over),
  );
  element.append(holder);
  let scene = null;
  let viewport = null;

  function draw() {
    const [width, height] = [holder.clientWidth, holder.clientHeight];
    if (!scene || !width) return;
    const part = zoomed && ws.get("viewport");
    viewport = {
      ...(part ? viewOf(part, width, height) : fit(scene.nodes, width, height, clamp(Math.min(width, height) / 7, 26, 54), mostZoom)),
      width,
      height,
    };
    put(body, marks(scene, viewport, ws.hover));
    notes.draw(scene, viewport, ws.hover);
    arrows.draw(scene, viewport);
  }

  // By position, as the elements under the pointer are replaced at every redraw.
  function target(event) {
    const { left, top } = holder.getBoundingClientRect();
    const { node, edge } =
      document.elementFromPoint(event.clientX, event.clientY)?.closest("[data-node], [data-edge]")?.dataset ?? {};
    if (node !== undefined) return { node: scene.nodes[node].id };
    const cycle = notes.cycleAt(event.clientX - left, event.clientY - top);
    return cycle !== undefined ? { cycle } : edge !== undefined ? { edge: Number(edge) } : {};
  }

  holder.addEventListener("pointermove", (event) => {
    ws.point(target(event));
    if (onClick) holder.style.cursor = Object.keys(ws.hover).length ? "pointer" : "";
  });
  holder.addEventListener("pointerleave", () => ws.point());
  if (onClick)
    holder.addEventListener("pointerup", (event) => Object.keys(target(event)).length && onClick(target(event)));
  const observer = new ResizeObserver(draw);
  observer.observe(holder);
  context.onEnd(() => observer.disconnect());
  context.on("hover", draw);
  return {
    show(next) {
      holder.scene = scene = next;
      draw();
    },
    viewport: () => viewport,
  };
};

widget("graph-view", (element, context) => {
  const view = graphView(element, context, { mostZoom: context.config.mostZoom, zoomed: context.config.zoomed });
  context.draw(SCENE_EVENTS, () => view.show(sceneOf(context.ws)));
  bindVortices(element, context, view.viewport);
});
