// A state as a small network for the wall. It is drawn here, and not by Plotly, as it follows the sliders.

import { colours } from "../core/colours.js";
import { svg } from "../core/dom.js";
import { clamp, format, largest } from "../core/format.js";
import { loadsOf } from "./loading.js";
import { bounds, onDial } from "./scene.js";

/** @typedef {import("../replies.js").State} State */
/** @typedef {{x: number, y: number}} Point */

const LOAD_STEPS = 4;
const PHASE_STEPS = 24;
const MOST_ARROWS = 60;
const MOST_DOTS = 150;
const MOST_NUMBERS = 12;

/** @param {Point} point */
const at = ({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`;

/**
 * One path for all the pieces that look alike.
 * @param {[look: number, piece: string][]} pieces
 * @param {(look: number) => object} style
 */
function paths(pieces, style) {
  const joined = new Map();
  for (const [look, piece] of pieces) joined.set(look, (joined.get(look) ?? "") + piece);
  return [...joined].sort(([a], [b]) => a - b).map(([look, d]) => svg("path", { d, ...style(look) }));
}

/** @param {Point} from @param {Point} to @param {number} size */
function arrowhead(from, to, size) {
  const scale = size / (Math.hypot(to.x - from.x, to.y - from.y) || 1);
  const [dx, dy] = [scale * (to.x - from.x), scale * (to.y - from.y)];
  const corner = (/** @type {number} */ along, /** @type {number} */ aside) =>
    at({ x: (from.x + to.x) / 2 + along * dx - aside * dy, y: (from.y + to.y) / 2 + along * dy + aside * dx });
  return `M${corner(1, 0)}L${corner(-0.8, 0.8)}L${corner(-0.8, -0.8)}Z`;
}

/**
 * What the tiles of one answer share. `picture(state)` draws one, and `aspect` is its width over its height.
 * @param {any} doc
 * @param {any} answer
 */
export function tilePainter(doc, answer) {
  const box = bounds(doc.nodes);
  const unit = 100 / (Math.max(box.width, box.height) || 1);
  /** @type {Map<string, Point>} */
  const places = new Map(
    doc.nodes.map((/** @type {any} */ n) => [n.id, { x: unit * (n.x - box.left), y: unit * (n.y - box.top) }]),
  );
  const place = (/** @type {string} */ id) => places.get(id) ?? { x: 0, y: 0 };
  /** @type {Point[][]} */
  const ends = answer.model.edges.map((/** @type {any} */ { source, target }) => [place(source), place(target)]);
  const lengths = ends.map(([a, b]) => Math.hypot(a.x - b.x, a.y - b.y)).sort((a, b) => a - b);
  const mark = clamp((lengths[lengths.length >> 2] ?? 40) / 6.5, 0.8, 4.6);
  const [width, height] = [Math.max(unit * box.width, 30) + 4 * mark, Math.max(unit * box.height, 30) + 4 * mark];
  const viewBox = `${(unit * box.width - width) / 2} ${(unit * box.height - height) / 2} ${width} ${height}`;
  const scale = largest(answer.solutions.map((/** @type {State} */ { flows }) => largest(flows))) || 1;

  /** @param {State} state */
  function picture(state) {
    const { winding, flows, theta, phaseRange } = state;
    /** @type {{turns: number, corners: Point[]}[]} */
    const wound = winding.flatMap((turns, i) => (turns ? [{ turns, corners: answer.cycles[i].map(place) }] : []));
    const mean = (/** @type {Point[]} */ corners, /** @type {"x" | "y"} */ axis) =>
      corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length;
    const strongest = [...flows.keys()].sort((a, b) => Math.abs(flows[b]) - Math.abs(flows[a])).slice(0, MOST_ARROWS);
    const arrows = strongest
      .filter((edge) => Math.abs(flows[edge]) > 0.02 * scale)
      .map((edge) => {
        const [from, to] = flows[edge] > 0 ? ends[edge] : ends[edge].toReversed();
        return arrowhead(from, to, mark * (0.3 + 0.8 * Math.sqrt(Math.abs(flows[edge]) / scale)));
      });
    const step = (2 * Math.PI) / PHASE_STEPS;
    const dots = theta.length <= MOST_DOTS ? theta : [];
    return svg(
      "svg",
      { viewBox, "aria-hidden": true, "stroke-linecap": "round" },
      wound.length > 0 &&
        svg("path", {
          d: wound.map(({ corners }) => `M${corners.map(at).join("L")}Z`).join(""),
          fill: colours.cell(winding),
          opacity: 0.45,
        }),
      paths(
        loadsOf(answer, state).map((load, i) => [
          Math.round(LOAD_STEPS * Math.min(load, 1)),
          `M${at(ends[i][0])}L${at(ends[i][1])}`,
        ]),
        (look) => ({ stroke: colours.loading(look / LOAD_STEPS), "stroke-width": mark * (0.3 + 0.06 * look) }),
      ),
      svg("path", { d: arrows.join(""), fill: colours.theme().ink }),
      paths(
        dots.map((phase, i) => [
          Math.round(onDial(phase, phaseRange) / step),
          `M${at(place(answer.model.nodes[i].id))}h0`,
        ]),
        (look) => ({ stroke: colours.phase(look * step), "stroke-width": 1.7 * mark }),
      ),
      (wound.length <= MOST_NUMBERS ? wound : []).map(({ turns, corners }) =>
        svg(
          "text",
          {
            x: mean(corners, "x"),
            y: mean(corners, "y"),
            dy: "0.35em",
            "font-size": 3 * mark,
            fill: colours.theme().ink,
          },
          format.signed(turns),
        ),
      ),
    );
  }
  return { picture, aspect: width / height };
}
