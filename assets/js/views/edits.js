// Every change that the studio makes to a network. One that can't be made throws a message for the user.

import { ask } from "../core/channel.js";
import { limits } from "../core/constants.js";
import { format } from "../core/format.js";
import { withWeight } from "./edge_fields.js";
import { edgeKeys } from "../core/document.js";
import { bounds } from "./scene.js";
import { notify } from "../controls/overlays.js";

const round = (value) => Math.round(value * 10) / 10;

function checkRoom(count, most, noun) {
  if (count >= most) throw new Error(`A network can have ${most.toLocaleString("en")} ${noun}. Delete some first.`);
}

function checkEnds(doc, source, target) {
  const unknown = [source, target].find((id) => !doc.nodes.some((node) => node.id === id));
  if (unknown !== undefined) throw new Error(`There is no node “${unknown}”. Add it, or correct the id.`);
  if (source === target) throw new Error(`An edge from “${source}” to itself can carry no flow. Choose two nodes.`);
}

function checkText(text, what) {
  if (text.length > limits.MAX_LABEL_LENGTH)
    throw new Error(`${what} can have ${limits.MAX_LABEL_LENGTH} characters. Shorten it.`);
  if (/\p{Cc}/u.test(text)) throw new Error(`${what} holds a control character. Remove it.`);
}

/** Change which nodes are joined. A basis that came with the network goes once it no longer fits. */
function rewire(ws, change) {
  const pairs = ({ edges }) => new Set(edges.map(({ source, target }) => [source, target].sort().join("\n")));
  const before = pairs(ws.doc);
  ws.point();
  ws.edit((doc) => {
    change(doc);
    const after = pairs(doc);
    if (!doc.cycles || (after.size === before.size && [...after].every((pair) => before.has(pair)))) return;
    delete doc.cycles;
    notify("The edges changed, so a minimum cycle basis now labels the solutions.");
  });
}

function freeId(doc) {
  const used = new Set(doc.nodes.map((node) => node.id));
  let number = 1;
  while (used.has(String(number))) number++;
  return String(number);
}

export const edits = {
  /** Without a position, the node goes to the right of the drawing. */
  addNode(ws, position) {
    checkRoom(ws.doc.nodes.length, limits.MAX_NODES, "nodes");
    const { left, top, width } = bounds(ws.doc.nodes);
    const { x, y } = position ?? { x: left + width + 70, y: top + 70 * (ws.doc.nodes.length % 3) };
    ws.edit((doc) => doc.nodes.push({ id: freeId(doc), p: 0, x: round(x), y: round(y) }));
  },

  addEdge(ws, source, target) {
    checkRoom(ws.doc.edges.length, limits.MAX_EDGES, "edges");
    checkEnds(ws.doc, source, target);
    // Past 90° a sine edge would make the network unsolvable, so it takes after the others.
    const kind = ws.doc.gamma > Math.PI / 2 ? (ws.doc.edges.at(-1)?.function ?? "linear") : "sin";
    // On a grid, a weight of 1 would be a line of ten times the usual reactance.
    const weights = ws.doc.case ? ws.doc.edges.map((edge) => edge.weight ?? 1).sort((a, b) => a - b) : [];
    const weight = Number((weights[weights.length >> 1] ?? 1).toPrecision(2));
    rewire(ws, (doc) => doc.edges.push({ source, target, weight, function: kind }));
  },

  remove(ws, { nodes = [], edges = [] }) {
    const [goneNodes, goneEdges] = [new Set(nodes), new Set(edges)];
    ws.pick();
    rewire(ws, (doc) => {
      doc.nodes = doc.nodes.filter((node) => !goneNodes.has(node.id));
      doc.edges = doc.edges.filter(
        (edge, i) => !goneEdges.has(i) && !goneNodes.has(edge.source) && !goneNodes.has(edge.target),
      );
      if (doc.slack) doc.slack = doc.slack.filter((id) => !goneNodes.has(id));
    });
  },

  /** `positions` maps ids to {x, y}. */
  move(ws, positions) {
    ws.edit((doc) => {
      for (const node of doc.nodes) {
        const position = positions.get(node.id);
        if (position) Object.assign(node, { x: round(position.x), y: round(position.y) });
      }
    });
  },

  rename(ws, id, text) {
    const name = text.trim();
    if (!name) throw new Error("A node needs an id. Type one.");
    checkText(name, "An id");
    if (name !== id && ws.doc.nodes.some((node) => node.id === name))
      throw new Error(`The id “${name}” is taken. Choose another.`);
    const renamed = (other) => (other === id ? name : other);
    ws.edit((doc) => {
      for (const node of doc.nodes) node.id = renamed(node.id);
      for (const edge of doc.edges) Object.assign(edge, { source: renamed(edge.source), target: renamed(edge.target) });
      if (doc.slack) doc.slack = doc.slack.map(renamed);
      for (const part of ["cycles", "faces"]) if (doc[part]) doc[part] = doc[part].map((cycle) => cycle.map(renamed));
    });
    ws.pick({ ...ws.picked, nodes: ws.picked.nodes.map(renamed) });
  },

  setName(ws, text) {
    checkText(text, "The name");
    ws.edit((doc) => (doc.name = text.trim()));
  },

  /** `value` is in the unit shown, such as MW. */
  setInjection(ws, ids, value, gesture) {
    const p = value / format.flowUnit(ws.doc).scale;
    ws.edit((doc) => doc.nodes.filter((node) => ids.includes(node.id)).forEach((node) => (node.p = p)), gesture);
  },

  setWeight(ws, indices, weight, gesture) {
    if (!(weight >= limits.MIN_WEIGHT))
      throw new Error("The weight must be positive. To take the edge out, delete it.");
    ws.edit((doc) => indices.forEach((index) => (doc.edges[index] = withWeight(doc.edges[index], weight))), gesture);
  },

  setEnd(ws, index, end, id) {
    const edge = { ...ws.doc.edges[index], [end]: id.trim() };
    checkEnds(ws.doc, edge.source, edge.target);
    rewire(ws, (doc) => (doc.edges[index] = edge));
  },

  /** γ comes down with the function's limit, in the same step of the history. */
  async setFunction(ws, indices, spec) {
    const lagging = spec !== "sin" && indices.map((index) => ws.doc.edges[index]).find((edge) => edge.lag);
    if (lagging)
      throw new Error(`Edge ${lagging.source}–${lagging.target} has a lag, so it must be a sine. Set the lag to 0 first.`);
    const keys = edgeKeys(ws.doc.edges);
    const chosen = new Set(indices.map((index) => keys[index]));
    const { limit } = await ask("function-limit", { function: spec });
    if (ws.doc.gamma > limit)
      notify(`This function increases only up to ${format.angle(limit, ws)}, so γ is lowered to that.`);
    ws.edit((doc) => {
      edgeKeys(doc.edges).forEach((key, index) => chosen.has(key) && (doc.edges[index].function = spec));
      doc.gamma = Math.min(doc.gamma, limit);
    });
  },

  async tidy(ws) {
    const { positions } = await ask("tidy", {}, ws.doc);
    edits.move(ws, new Map(positions.map(([id, x, y]) => [id, { x, y }])));
    ws.emit("fit");
  },

  clear: (ws) => ws.open({ format: "torusflow", version: 1, name: "", gamma: 1.5, nodes: [], edges: [] }),
};
