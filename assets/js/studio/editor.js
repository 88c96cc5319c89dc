// The studio's canvas: the workspace's scene drawn with Cytoscape, between the layers that other drawings use too.

import { colours, theme } from "../core/colours.js";
import { edgeKeys } from "../core/document.js";
import { ARROWS, h, svg, typeScale } from "../core/dom.js";
import { clamp, same } from "../core/format.js";
import { widget } from "../core/widgets.js";
import { annotations, nameInside } from "../views/annotations.js";
import { flowArrows } from "../views/flow_arrows.js";
import { graphPicture } from "../views/graph_view.js";
import { bounds, edgeIsLit, fit as fitInto, markSize, NODE_RADIUS, SCENE_EVENTS, sceneOf, viewOf } from "../views/scene.js";
import { bindVortices } from "../views/vortices.js";
import { cytoscapeIn, drawDirectlyWhile } from "./cytoscape_adapter.js";
import { bindGestures } from "./gestures.js";

// From this many nodes on, a full redraw is too slow to follow a pan or a zoom.
const LARGE = 200;
// What is found is shown with about this many edge lengths round it.
const FOUND_EDGES = 7;
const KEY_PAN = 60;
const KEY_ZOOMS = { "+": -1, "=": -1, "-": 1 };

/** Styles are in the drawing's own units, so they are scaled to keep their size on the screen. */
function stylesheet(scale, size) {
  const theme = colours.theme();
  const accent = getComputedStyle(document.documentElement).getPropertyValue("--accent").trim();
  const [side, line] = [2 * NODE_RADIUS * scale, (scale * Math.max(size, 0.4)) / size];
  const glow = (colour, opacity) => ({
    "underlay-color": colour,
    "underlay-opacity": opacity,
    "underlay-padding": 7 * scale,
    "underlay-shape": "ellipse",
  });
  const text = {
    label: "data(name)",
    color: "data(ink)",
    "text-valign": "center",
    "font-size": 12.5 * scale,
    "font-weight": 600,
    "font-family": "Inter, sans-serif",
  };
  return [
    {
      selector: "core",
      style: { "active-bg-opacity": 0, "selection-box-color": accent, "selection-box-opacity": 0.15 },
    },
    { selector: "*", style: { "overlay-opacity": 0 } },
    {
      selector: "node",
      style: {
        width: side,
        height: side,
        "background-color": "data(colour)",
        "border-color": theme.paper,
        "border-width": 2 * scale,
        ...text,
      },
    },
    {
      selector: "edge",
      style: { width: (edge) => edge.data("width") * line, "line-color": "data(colour)", "curve-style": "straight" },
    },
    {
      selector: "edge[bend != 0]",
      style: {
        "curve-style": "unbundled-bezier",
        "control-point-distances": "data(bend)",
        "edge-distances": "node-position",
      },
    },
    { selector: "edge[?alarm]", style: { "line-style": "dashed", "line-dash-pattern": [9 * scale, 5 * scale] } },
    { selector: ".lit", style: glow(theme.ink, 0.18) },
    { selector: ".picked", style: glow(accent, 0.45) },
  ];
}

/** Make Cytoscape's elements match the scene, touching only what differs. */
function synchronise(cy, scene, size) {
  const keys = edgeKeys(scene.doc.edges);
  const wanted = [
    ...scene.nodes.map((node) => ({
      data: {
        id: `node ${node.id}`,
        node: node.id,
        name: nameInside(node, size),
        colour: node.colour,
        ink: node.ink,
      },
      position: { x: node.x, y: node.y },
    })),
    ...scene.edges.map(({ index, from, to, colour, width, bend, alarm }) => ({
      data: {
        id: `edge ${keys[index]}`,
        source: `node ${from.id}`,
        target: `node ${to.id}`,
        edge: index,
        colour,
        width,
        bend,
        alarm,
      },
    })),
  ];
  const ids = new Set(wanted.map(({ data }) => data.id));
  cy.batch(() => {
    cy.remove(cy.elements().filter((element) => !ids.has(element.id())));
    const fresh = wanted.filter(({ data, position }) => {
      const element = cy.getElementById(data.id);
      if (element.empty()) return true;
      if (Object.keys(data).some((name) => element.data(name) !== data[name])) element.data(data);
      if (position && !same(position, element.position())) element.position(position);
      return false;
    });
    if (fresh.length) cy.add(fresh);
  });
}

function start(element, context, cy) {
  const { ws } = context;
  // The component would copy every element into Dash at each of these; the workspace is the only truth.
  cy.removeListener("add remove dragfree tap mouseover mouseout select unselect resize viewport");
  cy.autounselectify(true).boxSelectionEnabled(true).minZoom(1e-3).maxZoom(1e3);
  // γ recolours only the edges, and then the pictures of the nodes still help.
  drawDirectlyWhile(cy, () => ws.doc.nodes.length < LARGE && ![null, "gamma"].includes(ws.gesture));
  const [notes, arrows, sketch] = [annotations(), flowArrows(context), svg("g")];
  const hint = h("p", { class: "sentence" });
  const layer = (css, ...groups) => svg("svg", { class: `layer is-inert ${css}`, "aria-hidden": true }, groups);
  element.append(layer("is-under", notes.under), arrows.canvas, layer("", notes.over, sketch), hint);
  let scene = null;
  let styled = null;
  let moving = null;
  let fitted = true;
  let resting = null;

  // Kept by `fit`, as measuring the element in the middle of a redraw would force a layout.
  let box = { width: 0, height: 0 };
  const viewport = () => ({ zoom: cy.zoom(), ...cy.pan(), ...box });

  /** Show the part that the option `viewport` names, or else the whole network. */
  function fit() {
    cy.resize();
    const [width, height, part] = [element.clientWidth, element.clientHeight, ws.get("viewport")];
    if (!width || !height) return;
    box = { width, height };
    const whole = () =>
      ws.doc.nodes.length ? fitInto(ws.doc.nodes, width, height, Math.min(54 * typeScale(), width / 9), 1.7 * typeScale() ** 2) : { zoom: 1, x: 0, y: 0 };
    const { zoom, x, y } = part ? viewOf(part, width, height) : whole();
    cy.viewport({ zoom, pan: { x, y } });
    fitted = !part;
  }

  function keepViewport() {
    const { x1, y1, w, h } = cy.extent();
    fitted = false;
    ws.set("viewport", { x: x1 + w / 2, y: y1 + h / 2, width: w, height: h });
  }

  function light() {
    const isLit = edgeIsLit(scene, ws.hover);
    const [nodes, edges] = [new Set(ws.picked.nodes), new Set(ws.picked.edges)];
    cy.batch(() =>
      cy.elements().forEach((item) => {
        const { node, edge } = item.data();
        const lit = item.isNode() ? node === ws.hover.node : isLit(scene.edges[edge]);
        const picked = nodes.has(node) || edges.has(edge);
        if (item.hasClass("lit") !== lit) item.toggleClass("lit", lit);
        if (item.hasClass("picked") !== picked) item.toggleClass("picked", picked);
      }),
    );
    notes.draw(scene, viewport(), ws.hover, ws.picked.nodes);
  }

  function draw() {
    const nodes = moving && ws.doc.nodes.map((node) => ({ ...node, ...moving.get(node.id) }));
    element.scene = scene = sceneOf(ws, {}, nodes ? { ...ws.doc, nodes } : ws.doc);
    const size = markSize(scene, cy.zoom());
    // Restyling is slow on a large network, so small changes of zoom skip it.
    const look = `${theme()} ${Math.round(12 * Math.log(size / cy.zoom()))} ${Math.round(6 * size)}`;
    if (look !== styled)
      cy.style()
        .fromJson(stylesheet(size / cy.zoom(), size))
        .update();
    styled = look;
    synchronise(cy, scene, size);
    light();
    arrows.draw(scene, viewport());
    const { length } = scene.nodes;
    hint.classList.toggle("is-low", length > 0);
    hint.textContent = !length
      ? "Click or tap anywhere to add a node."
      : length > 1 && !scene.edges.length
        ? "Drag from one node to another to join them."
        : "";
  }

  fit();
  const redraw = context.draw(SCENE_EVENTS, draw);
  context.on("hover pick", () => scene.doc.edges === ws.doc.edges && light());
  context.on("fit", () => (ws.set("viewport", null), fit()));
  context.on("find", ({ nodes = [], edges = [] }) => {
    const ids = [...nodes, ...edges.flatMap((index) => [ws.doc.edges[index].source, ws.doc.edges[index].target])];
    const { left, top, width, height } = bounds(ws.doc.nodes.filter(({ id }) => ids.includes(id)));
    // A drawing whose marks have their full size when it is all in view needs no zoom.
    const [whole, side] = [fitInto(ws.doc.nodes, element.clientWidth, element.clientHeight), FOUND_EDGES * scene.spacing];
    const part = { x: left + width / 2, y: top + height / 2, width: Math.max(side, 2 * width), height: Math.max(side, 2 * height) };
    ws.set("viewport", markSize(scene, whole.zoom) > 0.9 ? null : part);
    fit();
    redraw();
    ws.pick({ nodes, edges });
    element.scrollIntoView({ block: "nearest" });
  });
  context.on("doc", ({ opened }) => {
    const { zoom, x, y, width, height } = viewport();
    const outside = (node) =>
      Math.abs(node.x * zoom + x - width / 2) > width / 2 || Math.abs(node.y * zoom + y - height / 2) > height / 2;
    if (opened || (fitted && ws.doc.nodes.some(outside))) fit();
  });
  context.on("resize", () => {
    fit();
    redraw();
  });
  cy.on("viewport", () => {
    if (scene.nodes.length < LARGE) return redraw();
    // Cytoscape scales what it has drawn; the marks get their right size once the gesture rests.
    notes.draw(scene, viewport(), ws.hover, ws.picked.nodes);
    arrows.draw(scene, viewport());
    clearTimeout(resting);
    resting = setTimeout(redraw, 250);
  });
  function zoomOut(notches, x, y) {
    const whole = fitInto(ws.doc.nodes, element.clientWidth, element.clientHeight).zoom;
    const level = clamp(cy.zoom() * 1.25 ** -notches, whole / 5, Math.max(whole, 500 / scene.spacing));
    cy.zoom({ level, renderedPosition: { x, y } });
    keepViewport();
  }
  // Cytoscape's own wheel triples the size at each notch, which soon loses the network.
  const wheel = (event) => {
    event.preventDefault();
    event.stopPropagation();
    const { left, top } = element.getBoundingClientRect();
    const notches = clamp(event.deltaY / (event.deltaMode ? 3 : event.ctrlKey ? 25 : 100), -2, 2);
    zoomOut(notches, event.clientX - left, event.clientY - top);
  };
  Object.assign(element, {
    tabIndex: 0,
    role: "group",
    ariaLabel: "The drawing. Arrow keys pan; plus and minus zoom.",
  });
  context.listen(element, "keydown", (event) => {
    const [direction, notches] = [ARROWS[event.key], KEY_ZOOMS[event.key]];
    if (event.ctrlKey || event.metaKey || event.altKey || !(direction || notches)) return;
    event.preventDefault();
    if (notches) return zoomOut(notches, element.clientWidth / 2, element.clientHeight / 2);
    cy.panBy({ x: -KEY_PAN * direction[0], y: -KEY_PAN * direction[1] });
    keepViewport();
  });
  context.listen(element, "wheel", wheel, { capture: true, passive: false });
  cy.on("dragpan pinchzoom", keepViewport);
  // Cytoscape remembers where its box was, which is wrong once the page has shifted.
  context.listen(element, "pointerdown", () => cy.renderer().invalidateContainerClientCoordsCache(), { capture: true });
  context.onEnd(() => cy.removeListener("viewport"));
  document.fonts.ready.then(() => {
    styled = null;
    redraw();
  });

  bindGestures(cy, context, {
    sketch,
    cycleAt: notes.cycleAt,
    radius: () => NODE_RADIUS * markSize(scene, cy.zoom()),
    preview(positions) {
      moving = positions;
      redraw();
    },
  });
  bindVortices(element, context, viewport);
  element.asSvg = () => graphPicture(scene, element.clientWidth, element.clientHeight, viewport());
  element.dataset.ready = "true";
}

widget("editor", (element, context) => {
  // The component has no property for its instance; the version that keeps it here is pinned.
  const wait = () => {
    if (context.signal.aborted) return;
    const cy = cytoscapeIn(element.querySelector("#canvas"));
    if (cy && element.clientWidth) start(element, context, cy);
    else requestAnimationFrame(wait);
  };
  wait();
});
