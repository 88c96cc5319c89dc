// Where each cycle's label goes: inside the cycle, clear of edges and of other labels.

import { clamp } from "../core/format.js";
import { bounds } from "./scene.js";

const GRID = 11;

export function inside({ x, y }, polygon) {
  let within = false;
  polygon.forEach((a, i) => {
    const b = polygon[(i + 1) % polygon.length];
    if (a.y > y !== b.y > y && x < a.x + ((y - a.y) / (b.y - a.y)) * (b.x - a.x)) within = !within;
  });
  return within;
}

export const distanceToEdge = (point, { from, to }) => {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const t = clamp(((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return Math.hypot(point.x - from.x - t * dx, point.y - from.y - t * dy);
};

function place(cycle, edges, taken, spacing) {
  const { left, top, width, height } = bounds(cycle.nodes);
  const centre = { x: left + width / 2, y: top + height / 2 };
  const near = edges.filter((edge) => distanceToEdge(centre, edge) < (width + height) / 2).slice(0, 300);
  let best = { ...centre, score: -Infinity };
  for (let cell = 0; cell < GRID * GRID; cell++) {
    const point = {
      x: left + (width * ((cell % GRID) + 0.5)) / GRID,
      y: top + (height * (Math.floor(cell / GRID) + 0.5)) / GRID,
    };
    if (!inside(point, cycle.nodes)) continue;
    const room = Math.min(
      1.5 * spacing,
      ...near.map((edge) => distanceToEdge(point, edge)),
      ...taken.map((other) => 0.7 * Math.hypot((point.x - other.x) / 2, point.y - other.y)),
    );
    const score = room - 0.04 * Math.hypot(point.x - centre.x, point.y - centre.y);
    if (score > best.score) best = { ...point, score };
  }
  return best;
}

/** Twice the area; positive if the cycle runs clockwise on the screen. */
const area = ({ nodes }) =>
  nodes.reduce((sum, a, i) => sum + a.x * nodes[(i + 1) % nodes.length].y - a.y * nodes[(i + 1) % nodes.length].x, 0);

/** A map from each cycle's index to {x, y, clockwise}. Small cycles choose first. */
export const cyclePlaces = (scene, cycles) => {
  const places = new Map();
  for (const cycle of cycles.toSorted((a, b) => Math.abs(area(a)) - Math.abs(area(b)))) {
    const { x, y } = place(cycle, scene.edges, [...places.values()], scene.spacing);
    places.set(cycle.index, { x, y, clockwise: area(cycle) > 0 });
  }
  return places;
};
