// The words on a drawing: cycles with their winding numbers, injections, long names and flows.
// A label that would cover a node or another label is left out.

import { colours } from "../core/colours.js";
import { hasField } from "../core/document.js";
import { svg, typeScale } from "../core/dom.js";
import { clamp, format } from "../core/format.js";
import { putChanges } from "../core/patch.js";
import { cyclePlaces } from "./cycle_places.js";
import { edgeWords, shifterSymbol } from "./edge_marks.js";
import { alongEdge, markSize, NODE_RADIUS } from "./scene.js";

const MOST_CYCLES = 40;
const MOST_LABELLED_NODES = 160;
const NOTES_WHEN_CROWDED = 10;
const MOST_DETAILED_EDGES = 24;
const SHORT_NAME = 3;

/** The name inside a node's disc; a longer one is written beside it. */
export const nameInside = (node, size) => (node.id.length <= SHORT_NAME && size > 0.5 ? node.id : "");

/** Text with a halo, so that it reads over lines. */
export const label = (text, x, y, { size = 12, fill = colours.theme().ink, ...attributes } = {}) => {
  const halo = {
    stroke: colours.theme().paper,
    "stroke-width": 3,
    "stroke-linejoin": "round",
    "paint-order": "stroke",
  };
  return svg(
    "text",
    { x, y, dy: "0.35em", "font-size": size, "text-anchor": "middle", fill, ...halo, ...attributes },
    text,
  );
};

const ruler = document.createElement("canvas").getContext("2d");

/** The width of a label in pixels. */
export const textWidth = (text, size, weight = 400) => {
  ruler.font = `${weight} ${size}px Inter, sans-serif`;
  return ruler.measureText(text).width;
};

class Space {
  boxes = [];

  constructor(width, height) {
    Object.assign(this, { width, height });
  }

  take(x, y, width, height) {
    this.boxes.push({ x, y, width, height });
  }

  isFree(x, y, width, height) {
    const onScreen = x > width / 2 && x < this.width - width / 2 && y > height / 2 && y < this.height - height / 2;
    return (
      onScreen &&
      !this.boxes.some((b) => Math.abs(b.x - x) < (b.width + width) / 2 && Math.abs(b.y - y) < (b.height + height) / 2)
    );
  }
}

function cycleLabel(cycle, { x, y, clockwise }, { tint, lit, type, space }) {
  const theme = colours.theme();
  const number = cycle.winding === undefined ? "" : format.signed(cycle.winding);
  const name = `σ${cycle.index + 1}`;
  const [width, height] = [(24 + 7 * (name.length + number.length) + (number ? 5 : 0)) * type, 20 * type];
  if (!lit && !cycle.winding && !space.isFree(x, y, width, height)) return null;
  space.take(x, y, width, height);
  const fill = cycle.winding ? tint : theme.paper;
  const ink = cycle.winding ? colours.textOn(tint) : theme.muted;
  const left = -width / type / 2;
  const turn = {
    d: "M-4 1.5A4.3 4.3 0 1 1 1 4.2M3.5 5.8L1 4.2L2.6 1.6",
    fill: "none",
    stroke: ink,
    "stroke-width": 1.3,
  };
  return svg(
    "g",
    { transform: `translate(${x} ${y}) scale(${type})`, class: "cycle-label", "data-cycle": cycle.index },
    svg("rect", {
      x: left,
      y: -10,
      width: -2 * left,
      height: 20,
      rx: 10,
      fill,
      stroke: lit ? theme.ink : theme.grid,
    }),
    svg("path", {
      ...turn,
      "stroke-linecap": "round",
      transform: `translate(${left + 11} 0) scale(${clockwise ? 1 : -1} 1)`,
    }),
    svg(
      "text",
      { x: left + 18, dy: "0.35em", "font-size": 11.5, fill: ink },
      name,
      svg("tspan", { dx: 5, "font-weight": 700 }, number),
    ),
  );
}

/** With a field, a face's winding number is the number of vortices on it. */
function vortexDisc(cycle, { x, y }, { tint, size, space }) {
  const [radius, ink] = [Math.max(17 * size, 3), colours.textOn(tint)];
  const sign = cycle.winding > 0 ? "+" : "−";
  space.take(x, y, 2 * radius, 2 * radius);
  return svg(
    "g",
    { transform: `translate(${x} ${y})`, class: "vortex", "data-cycle": cycle.index },
    svg("circle", { r: radius, fill: tint }),
    radius > 5 &&
      svg(
        "text",
        { dy: "0.35em", "text-anchor": "middle", "font-size": 1.15 * radius, "font-weight": 700, fill: ink },
        Math.abs(cycle.winding) > 1 ? format.signed(cycle.winding) : sign,
      ),
  );
}

const centre = ({ nodes }) => ({
  x: nodes.reduce((sum, { x }) => sum + x, 0) / nodes.length,
  y: nodes.reduce((sum, { y }) => sum + y, 0) / nodes.length,
});

/** Directions from a node, widest gap between its edges first. A wide gap offers three. */
function openDirections(node, neighbours) {
  const angles = neighbours.map((other) => Math.atan2(other.y - node.y, other.x - node.x)).sort((a, b) => a - b);
  if (!angles.length) return [Math.PI / 2];
  return angles
    .map((angle, i) => ({ angle, gap: (angles[i + 1] ?? angles[0] + 2 * Math.PI) - angle }))
    .sort((a, b) => b.gap - a.gap)
    .flatMap(({ angle, gap }) => (gap > 2.5 ? [1 / 2, 1 / 3, 2 / 3] : [1 / 2]).map((share) => angle + share * gap));
}

function nodeLabels(scene, nodes, { at, size, type, space, singled = false }) {
  if (!nodes.length) return null;
  const neighbours = new Map(nodes.map((node) => [node, []]));
  for (const { from, to } of scene.edges) {
    neighbours.get(from)?.push(to);
    neighbours.get(to)?.push(from);
  }
  const theme = colours.theme();
  const notes = size > 0.75 ? Infinity : NOTES_WHEN_CROWDED;
  return nodes
    .toSorted((a, b) => Math.abs(b.injection) - Math.abs(a.injection))
    .map((node, rank) => {
      const named = node.name && (singled || size > 0.6);
      const name = format.shorten([nameInside(node, size) ? "" : node.id, named ? node.name : ""].join(" ").trim(), 22);
      const text = [name, rank < notes ? node.note : ""].filter(Boolean).join("  ");
      if (!text) return null;
      const supplies = node.injection > 0;
      const weight = supplies || singled ? 700 : 500;
      const [width, height, radius] = [textWidth(text, 11.5 * type, weight) + 4, 12 * type, NODE_RADIUS * size + 4];
      for (const angle of openDirections(node, neighbours.get(node))) {
        const push = (component, extent) => component * radius + (clamp(2 * component, -1, 1) * extent) / 2;
        const [x, y] = [at(node).x + push(Math.cos(angle), width), at(node).y + push(Math.sin(angle), height)];
        if (!singled && !space.isFree(x, y, width, height)) continue;
        space.take(x, y, width, height);
        return label(text, x, y, {
          size: 11.5 * type,
          fill: supplies || name ? theme.ink : theme.muted,
          "font-weight": weight,
        });
      }
      return null;
    });
}

/** `words` is {text, …attributes}. A label is tried on both sides of its edge. */
function edgeLabel(edge, { text, clear, ...style }, { at, type, space }) {
  const [width, height] = [textWidth(text, 11 * type, style["font-weight"]) + 2, 12 * type];
  for (const share of [0.5, 0.35, 0.65]) {
    const point = alongEdge(edge, share);
    const [sin, cos] = [Math.sin(point.angle), Math.cos(point.angle)];
    // Beside a slanted edge, the label's nearest corner keeps clear of the line.
    const [aside, above] = [sin * clear + (clamp(5 * sin, -1, 1) * width) / 2, cos * clear + (clamp(2 * cos, -1, 1) * height) / 2];
    for (const side of [1, -1]) {
      const [x, y] = [at(point).x + side * aside, at(point).y - side * above];
      if (!space.isFree(x, y, width, height)) continue;
      space.take(x, y, width, height);
      return label(text, x, y, { size: 11 * type, class: "edge-label", ...style });
    }
  }
  return null;
}

/** The symbols and labels of the edges. Those that are `urgent` go first, and also on a crowded drawing. */
function edgeNotes(scene, edges, tools, urgent) {
  const roomy = tools.size > 0.75 && edges.length <= MOST_DETAILED_EDGES;
  return edges
    .map((edge) => [edge, edgeWords(scene, edge, roomy)])
    .filter(([, words]) => words && words.urgent === urgent)
    .sort(([a], [b]) => (b.loading ?? 0) - (a.loading ?? 0))
    .slice(0, urgent && !roomy ? 2 * NOTES_WHEN_CROWDED : 300)
    .map(([edge, { style, short }]) => edgeLabel(edge, style, tools) ?? (short ? edgeLabel(edge, { ...style, text: short }, tools) : null));
}

/** All of a scene that its annotations depend on. */
const wording = ({ doc, nodes, edges, cycles, tint, radians, bare }) => [
  [doc.edges, doc.base_mva, hasField(doc), tint, radians, bare],
  nodes.map(({ id, name, x, y, note }) => [id, name, x, y, note]),
  edges.map(({ label, loading }) => [label, loading]),
  cycles.map(({ index, nodes, winding }) => [index, winding, nodes.map((node) => node.index)]),
];

/** Two SVG groups, for under and over a drawing. `draw(scene, viewport, hover, picked ids)`; `cycleAt(x, y)` finds a label. */
export const annotations = () => {
  const [under, over] = [svg("g"), svg("g", { "pointer-events": "none" })];
  let cached = { key: null, places: new Map() };
  let spots = [];
  let drawn = null;

  function placesFor(scene, cycles) {
    const key = JSON.stringify([
      scene.edges.length,
      cycles.map(({ index, nodes }) => [index, nodes.map(({ x, y }) => [x, y])]),
    ]);
    if (key !== cached.key) cached = { key, places: cyclePlaces(scene, cycles) };
    return cached.places;
  }

  function draw(scene, { zoom, x, y, width, height }, hover = {}, picked = []) {
    // Most steps of a slider change only colours, which are not drawn here.
    const look = [zoom, x, y, width, height, hover, picked, colours.theme(), typeScale(), document.fonts.status];
    const words = JSON.stringify([look, wording(scene)]);
    if (words === drawn) return;
    drawn = words;
    const at = (point) => ({ x: point.x * zoom + x, y: point.y * zoom + y });
    const onScreen = (point) =>
      Math.abs(at(point).x - width / 2) < width / 2 && Math.abs(at(point).y - height / 2) < height / 2;
    const size = markSize(scene, zoom);
    const tools = {
      at,
      size,
      type: typeScale() * clamp(size, 0.85, 1),
      space: new Space(width, height),
      tint: scene.tint,
    };
    const visible = scene.nodes.filter(onScreen);
    const labelled = visible.length <= MOST_LABELLED_NODES && size > 0.35 ? visible : [];
    const edges = scene.edges.filter((edge) => onScreen(edge.from) || onScreen(edge.to));
    // In a crowd, the node that is pointed at or picked is still named.
    const singled = size > 0.75 ? [] : visible.filter(({ id }) => id === hover.node || id === picked[0]);
    const disc = 1.7 * NODE_RADIUS * size;
    for (const node of labelled) tools.space.take(at(node).x, at(node).y, disc, disc);

    const field = hasField(scene.doc);
    const all = !field && scene.cycles.length <= MOST_CYCLES && (size > 0.4 || scene.cycles.length <= 3);
    const winding = scene.cycles.filter((cycle) => cycle.winding).slice(0, field ? Infinity : MOST_CYCLES);
    const pointed = scene.cycles.filter((cycle) => cycle.index === hover.cycle);
    const cycles = field ? [] : [...new Set([...pointed, ...winding, ...(all ? scene.cycles : [])])];
    const places = placesFor(
      scene,
      cycles.toSorted((a, b) => a.index - b.index),
    );
    spots = cycles.map((cycle) => ({ index: cycle.index, ...places.get(cycle.index), ...at(places.get(cycle.index)) }));
    const outline = (cycle) => cycle.nodes.map((node) => `${at(node).x},${at(node).y}`).join(" ");
    putChanges(
      under,
      winding.map((cycle) => svg("polygon", { points: outline(cycle), fill: scene.tint, opacity: 0.13 })),
      pointed.map((cycle) => svg("polygon", { points: outline(cycle), fill: colours.theme().ink, opacity: 0.08 })),
    );
    putChanges(
      over,
      field && winding.map((cycle) => vortexDisc(cycle, at(centre(cycle)), tools)),
      cycles.map((cycle, i) => cycleLabel(cycle, spots[i], { ...tools, lit: cycle.index === hover.cycle })),
      edges.map((edge) => scene.doc.edges[edge.index].shift && shifterSymbol(edge, tools)).filter(Boolean),
      nodeLabels(scene, singled, { ...tools, singled: true }),
      edgeNotes(scene, edges, tools, true),
      nodeLabels(scene, labelled.filter((node) => !singled.includes(node)), tools),
      labelled.length > 0 && edgeNotes(scene, edges, tools, false),
    );
  }

  const cycleAt = (x, y) => spots.find((spot) => Math.abs(spot.x - x) < 26 && Math.abs(spot.y - y) < 11)?.index;
  return { under, over, draw, cycleAt };
};
