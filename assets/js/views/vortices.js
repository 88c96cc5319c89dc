// The Vortex tool on any drawing: a click on a face, or the arrow keys and Enter, adds or removes a vortex.

import { ask } from "../core/channel.js";
import { hasField, withoutCase } from "../core/document.js";
import { ARROWS, h, put, svg } from "../core/dom.js";
import { liveQuery } from "../core/live_query.js";
import { listsStable } from "../core/stable_list.js";
import { inside } from "./cycle_places.js";

/** @typedef {{x: number, y: number}} Point */

const CLICK_PIXELS = 6;

/** @param {any} ws */
const active = (ws) => ws.get("tool") === "vortex";

/** A field's faces are written down. Without one, they come from the positions. @param {any} ws */
const drawnNetwork = (ws) => (hasField(ws.doc) ? ws.model : withoutCase(ws.doc));

const FACES = {
  channel: /** @type {const} */ ("faces"),
  events: "drawing option:tool",
  options: (/** @type {any} */ ws) => active(ws) && {},
  network: drawnNetwork,
};

/**
 * @param {any} ws
 * @param {number} face
 * @param {boolean} opposite
 * @returns {Promise<string>} What happened, if the vortex did not simply stay.
 */
async function toggle(ws, face, opposite) {
  const { model } = ws;
  const { state, within, slipped, text } = await ask(
    "vortex",
    { face, opposite, from: ws.solution?.theta },
    drawnNetwork(ws),
  );
  if (!state || ws.model !== model) return text;
  const stable = listsStable(ws) || !within;
  const beyond = !listsStable(ws) && !within ? " This state is beyond γ, so all stable states are now listed." : "";
  ws.placed = { model, slipped, state: stable ? state : { ...state, state: undefined } };
  ws.setAll({ winding: state.winding, state: stable ? state.state : null, states: stable ? "stable" : null });
  ws.emit("solution");
  return (text + beyond).trim();
}

/** @param {Point[]} corners */
const middle = (corners) => ({
  x: corners.reduce((sum, { x }) => sum + x, 0) / corners.length,
  y: corners.reduce((sum, { y }) => sum + y, 0) / corners.length,
});

/**
 * The face that lies most nearly in a direction from this one.
 * @param {Point[][]} outlines
 * @param {number} from
 * @param {number[]} direction
 */
function neighbour(outlines, from, [dx, dy]) {
  const [middles, start] = [outlines.map(middle), middle(outlines[from])];
  const costs = middles.map(({ x, y }) => {
    const [along, aside] = [(x - start.x) * dx + (y - start.y) * dy, (x - start.x) * dy - (y - start.y) * dx];
    return along > 1 ? along + 3 * Math.abs(aside) : Infinity;
  });
  const least = Math.min(...costs);
  return least < Infinity ? costs.indexOf(least) : from;
}

/**
 * @param {HTMLElement} element The drawing.
 * @param {any} context
 * @param {() => ({zoom: number} & Point) | null} viewport
 */
export function bindVortices(element, context, viewport) {
  const { ws } = context;
  const query = liveQuery(context, FACES);
  const mark = svg("svg", { class: "layer is-inert", "aria-hidden": true });
  const note = h("p", { class: "vortex-note", role: "status" });
  element.append(mark, note);
  let pointed = -1;
  /** @type {PointerEvent | null} */
  let pressed = null;
  // Each click starts from the state that the one before it left.
  let queue = Promise.resolve();

  /** @returns {Point[][]} */
  function outlines() {
    const view = active(ws) && !query.reply.error && query.fits && viewport();
    if (!view) return [];
    const places = new Map(
      ws.doc.nodes.map((/** @type {any} */ n) => [n.id, { x: n.x * view.zoom + view.x, y: n.y * view.zoom + view.y }]),
    );
    return (query.data?.faces ?? []).map((ids) => ids.map((id) => places.get(id)));
  }

  /** @param {number} face */
  function point(face) {
    const points = outlines()[(pointed = face)]?.map(({ x, y }) => `${x},${y}`);
    put(mark, points && svg("polygon", { class: "vortex-face", points: points.join(" ") }));
  }

  /** @param {PointerEvent} event */
  function faceAt({ clientX, clientY }) {
    const { left, top } = element.getBoundingClientRect();
    return outlines().findIndex((corners) => inside({ x: clientX - left, y: clientY - top }, corners));
  }

  /** @param {number} face @param {boolean} opposite */
  function place(face, opposite) {
    if (face < 0) return;
    const say = (/** @type {string} */ text) => void (note.textContent = text);
    queue = queue.then(() => toggle(ws, face, opposite)).then(say, (error) => say(error.message));
  }

  const early = { capture: true };
  context.listen(element, "pointerdown", (/** @type {PointerEvent} */ event) => (pressed = event), early);
  context.listen(element, "pointermove", (/** @type {PointerEvent} */ event) => active(ws) && point(faceAt(event)));
  context.listen(element, "pointerleave", () => point(-1));
  const release = (/** @type {PointerEvent} */ event) => {
    const moved = pressed ? Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) : Infinity;
    if (moved < CLICK_PIXELS) place(faceAt(event), event.shiftKey);
  };
  context.listen(element, "pointerup", release, early);
  const onKey = (/** @type {KeyboardEvent} */ event) => {
    const [faces, direction] = [outlines(), /** @type {Record<string, number[]>} */ (ARROWS)[event.key]];
    if (!faces.length || !(direction || ["Enter", " "].includes(event.key))) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (!faces[pointed]) point(0);
    else if (direction) point(neighbour(faces, pointed, direction));
    else return place(pointed, event.shiftKey);
    note.textContent = `Face ${pointed + 1} of ${faces.length}. Enter adds or removes a vortex.`;
  };
  context.listen(element, "keydown", onKey, early);
  context.draw("reply option:tool", () => {
    note.textContent = (active(ws) && query.reply.error) || "";
    if (active(ws)) Object.assign(element, { tabIndex: 0, role: "group", ariaLabel: element.ariaLabel ?? "Faces" });
    else point(-1);
  });
  context.on("model", () => query.reply.error || (note.textContent = ""));
}
