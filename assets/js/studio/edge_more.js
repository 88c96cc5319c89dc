// The part of an edge's card that is behind "More": its optional fields.

import { h } from "../core/dom.js";
import { format } from "../core/format.js";
import { field, slider } from "../controls/fields.js";
import { notify, notifyError } from "../controls/overlays.js";
import { EDGE_FIELDS, setField, shownValue, typeField, unitOf } from "../views/edge_fields.js";

const TURN = 2 * Math.PI;
/** @type {Record<string, [string, number, number]>} The fields that get a slider, with its label and ends. */
const SLIDERS = { shift: ["Shift s", -TURN, TURN], lag: ["Lag φ (losses)", 0, 1.4] };

/** @param {string} key */
const helpOf = (key) => EDGE_FIELDS[key].meaning.replace(/^./, (/** @type {string} */ first) => first.toUpperCase());

// Whoever opened it for one edge will want it for the next.
let wasOpen = false;

/**
 * How a cycle's winding number counts an edge's angle: +1 from target to source, −1 the other way, else 0.
 * @param {string[]} cycle
 * @param {{source: string, target: string}} edge
 */
function direction(cycle, { source, target }) {
  const steps = (/** @type {string} */ from, /** @type {string} */ to) =>
    cycle.some((id, i) => id === from && cycle[(i + 1) % cycle.length] === to);
  return Number(steps(target, source)) - Number(steps(source, target));
}

/**
 * A whole turn of a shifter is no shift at all, so the dial returns to 0. The state that was followed round
 * stays chosen, and is then one with another winding number.
 * @param {any} ws
 * @param {number} index
 */
function finishTurn(ws, index) {
  const { doc, answer, solution } = ws;
  const edge = doc.edges[index];
  const turns = Math.round((edge?.shift ?? 0) / TURN);
  if (!turns || Math.abs(edge.shift - turns * TURN) > 1e-9 || !solution || !answer.complete) return;
  const joinsSame = (/** @type {any} */ other) => direction([other.source, other.target, ""], edge) !== 0;
  // Only the first of parallel edges counts in a winding number.
  const counts = doc.edges.findIndex(joinsSame) === index;
  const changes = answer.cycles.map((/** @type {string[]} */ cycle) => (counts ? -turns * direction(cycle, edge) : 0));
  const winding = solution.winding.map((/** @type {number} */ u, /** @type {number} */ i) => u + changes[i]);
  setField(ws, [index], "shift", null, "shift");
  ws.select(winding);
  const cycle = changes.findIndex(Boolean);
  const left = cycle < 0 ? "" : ` This state now has winding ${format.signed(winding[cycle])} on σ${cycle + 1}.`;
  notify(`A full turn is the same as no shift, so the shifter is back at 0.${left}`);
}

/**
 * @param {any} ws
 * @param {number[]} indices The selected edges.
 * @returns {{element: HTMLElement, update: () => void}}
 */
export function edgeMore(ws, indices) {
  const edge = () => ws.doc.edges[indices[0]];
  let turned = false;

  /** @param {string} key @param {string} label @param {number} least @param {number} most */
  function angleSlider(key, label, least, most) {
    const unit = h("span");
    const set = (/** @type {number} */ value) => setField(ws, indices, key, value, key);
    const control = slider(label, {
      unit,
      type: set,
      slide(/** @type {number} */ value) {
        // In radians no step lands on a whole turn, so the ends stand for it.
        const { scale } = unitOf(ws, key);
        try {
          set(Math.min(Math.max(value, least * scale), most * scale));
        } catch (error) {
          notifyError(error);
          update();
        }
      },
      release() {
        turned = key === "shift" && indices.length === 1;
        if (!turned) ws.endGesture();
        update();
      },
    });
    control.title = helpOf(key);
    const show = () => {
      const { scale, name } = unitOf(ws, key);
      const step = name === "°" ? 1 : 0.01;
      const [min, max] = [least, most].map(
        (end) => Math.sign(end) * step * Math.ceil(Math.abs(end * scale) / step - 1e-6),
      );
      const value = shownValue(ws, edge(), key) ?? 0;
      unit.textContent = name;
      control.show({ value, min, max, step, text: String(Number(value.toPrecision(5))) });
    };
    return { control, show };
  }

  /** @param {string} key */
  function typedField(key) {
    const [title, help] = [EDGE_FIELDS[key].label, helpOf(key)];
    const input = field(title, "", (/** @type {string} */ text) => typeField(ws, indices, key, text), {
      placeholder: "none",
    });
    const unit = h("span", { class: "inspector-unit" });
    const show = () => {
      unit.textContent = unitOf(ws, key).name;
      input.show(shownValue(ws, edge(), key) ?? "");
    };
    return {
      control: h("label", { class: "inspector-row is-short", title: help }, h("span", null, title), input, unit),
      show,
    };
  }

  const parts = Object.keys(EDGE_FIELDS).map((key) =>
    SLIDERS[key] ? angleSlider(key, ...SLIDERS[key]) : typedField(key),
  );
  const open = wasOpen || Object.keys(EDGE_FIELDS).some((key) => edge()[key]);
  const summary = h("summary", { onclick: () => (wasOpen = !element.open) }, "More");
  const element = h(
    "details",
    { class: "inspector-more", open },
    summary,
    parts.map(({ control }) => control),
  );

  function update() {
    // The state at the end of the turn is known only once its answer is in.
    if (turned && ws.answer?.model === ws.model && !ws.answer.running) {
      turned = false;
      finishTurn(ws, indices[0]);
      ws.endGesture();
    }
    for (const { show } of parts) show();
  }
  return { element, update };
}
