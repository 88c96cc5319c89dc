// A shifter: its sweep, its slider, its best settings for the chosen solution, and a full turn.

import { button, h, put, putKeepingFocus, reducedMotion } from "../core/dom.js";
import { format } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { widget } from "../core/widgets.js";
import { slider } from "../controls/fields.js";
import { queryStatus } from "../controls/query_status.js";
import { absenceOf, analysisSpec } from "./queries.js";
import { percent } from "./common.js";
import { diagram } from "./diagram.js";
import * as whatIf from "./choices.js";

/**
 * @typedef {object} Turn
 * @property {number} direction
 * @property {string} text
 * @property {number[] | null} end The winding of the solution in which it ends.
 * @property {[shift: number, winding: number[]][]} path
 */

const DEGREE = Math.PI / 180;
// The model's own limit.
const LARGEST_SHIFT = 8 * Math.PI;
const TURN_MS = 2500;
const FRAME_MS = 50;

/** @param {any} ws */
const shiftOf = (ws) => ws.doc.edges[whatIf.edge(ws)]?.shift ?? 0;

/**
 * In radians. By default a full turn each way; on a grid, what a real shifter could do and some more.
 * @param {any} ws
 */
function shiftRange(ws) {
  const step = ws.doc.base_mva ? Math.PI / 4 : 2 * Math.PI;
  const reach = step * Math.max(1, Math.ceil(Math.abs(shiftOf(ws)) / step - 1e-9));
  return { low: whatIf.number(ws, "shiftLow", -reach), high: whatIf.number(ws, "shiftHigh", reach) };
}

/**
 * @param {any} ws
 * @param {number} shift
 * @param {string | null} [gesture]
 * @param {number[] | null} [winding] The state to choose in the same step.
 */
function setShift(ws, shift, gesture = null, winding = null) {
  const edge = whatIf.edge(ws);
  // The edge and the range are defaults that follow the shifts, and must not move under the pointer.
  const { low, high } = shiftRange(ws);
  const kept = low <= shift && shift <= high;
  whatIf.set(ws, { edge, shiftLow: kept ? low : null, shiftHigh: kept ? high : null });
  ws.edit(
    (/** @type {any} */ doc) => {
      if (Math.abs(shift) > 1e-8) doc.edges[edge].shift = shift;
      else delete doc.edges[edge].shift;
    },
    gesture,
    winding ? { winding } : {},
  );
}

/** @param {any} ws */
const shiftOptions = (ws) => ({ ...whatIf.figureOptions(ws), edge: whatIf.edge(ws) });

const SHIFT_SWEEP = analysisSpec({
  channel: "sweep",
  options: (/** @type {any} */ ws) => ({
    ...shiftOptions(ws),
    axes: [{ kind: "shift", edge: whatIf.edge(ws), ...shiftRange(ws) }],
  }),
  fixed: (/** @type {any} */ ws) => ({
    edges: ws.model.edges.map((/** @type {object} */ edge, /** @type {number} */ i) =>
      i === whatIf.edge(ws) ? { ...edge, shift: undefined } : edge,
    ),
    version: Math.max(2, ws.model.version),
  }),
});

const SHIFTER = analysisSpec({
  channel: "shifter",
  options: (/** @type {any} */ ws) => whatIf.chosenOptions(ws, shiftOptions(ws)),
  rest: Infinity,
  pace: 0,
});

/**
 * The arrows that show where the chosen state would slip to, for a diagram against the shift.
 * @param {any} context
 * @param {() => boolean} wanted
 */
export function slipArrows(context, wanted = () => true) {
  const shifter = liveQuery(context, { ...SHIFTER, options: (ws) => wanted() && SHIFTER.options?.(ws) });
  return () => (shifter.reply.error ? [] : (shifter.data?.arrows ?? []));
}

// For lessons. The What if page has the general sweep.
widget("shift-sweep", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const sweep = liveQuery(context, SHIFT_SWEEP);
  diagram(element, context, sweep, {
    name: "Shift sweep",
    now: () => shiftOf(ws),
    take: (/** @type {number} */ shift, /** @type {number[]} */ winding) =>
      sweep.fits && setShift(ws, shift, null, winding),
    marks: slipArrows(context),
  });
});

widget("shift-slider", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const control = slider("Shift s", {
    unit: "°",
    slide: (/** @type {number} */ degrees) => setShift(ws, degrees * DEGREE, "shift"),
    type(/** @type {number} */ degrees) {
      if (Math.abs(degrees * DEGREE) > LARGEST_SHIFT) throw new Error("Give a shift from −1440° to 1440°.");
      setShift(ws, degrees * DEGREE);
    },
    release: () => ws.endGesture(),
  });
  element.append(control);
  context.draw("doc view answer", () => {
    const [{ low, high }, value] = [shiftRange(ws), shiftOf(ws) / DEGREE];
    const [min, max] = [low, high].map((end) => Math.round(end / DEGREE));
    control.show({ value, min, max, step: max - min > 200 ? 1 : 0.25, text: String(Number(value.toFixed(2))) });
  });
});

/**
 * Take the shift round, with the state at each stage, and put it back. Any other edit ends the turn.
 * @param {any} context
 * @param {Turn} turn
 */
async function play({ ws, signal }, turn) {
  const start = shiftOf(ws);
  const path = reducedMotion() ? [] : turn.path.filter(([shift]) => Math.abs(shift) <= LARGEST_SHIFT);
  const { low, high } = shiftRange(ws);
  const began = performance.now();
  for (let share = 0; share < 1 && path.length; share = (performance.now() - began) / TURN_MS) {
    const [shift, winding] = path[Math.floor(share * path.length)];
    setShift(ws, shift, "turn", winding);
    const doc = ws.doc;
    await new Promise((done) => setTimeout(done, FRAME_MS));
    if (ws.doc !== doc) return;
    if (signal.aborted) break;
  }
  setShift(ws, start, "turn", turn.end);
  whatIf.set(ws, { shiftLow: low, shiftHigh: high });
  ws.endGesture();
}

widget("shifter-answers", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const analysis = liveQuery(context, SHIFTER);
  const list = h("div", { class: "shifter-list" });
  element.append(list, queryStatus(context, analysis));
  const degrees = (/** @type {number} */ shift) => `${format.number(Number((shift / DEGREE).toFixed(2)), 4)}°`;
  context.draw("doc reply solution view", () => {
    const { data, reply } = analysis;
    if (reply.error || !data || absenceOf(analysis))
      return put(list, h("p", null, reply.error ? "" : absenceOf(analysis)));
    // While the shift or the choice moves, these are the answers for where it was.
    const stale = !analysis.current;
    /** @type {(label: string, act: (() => unknown) | null, ...words: unknown[]) => unknown[]} */
    const row = (label, act, ...words) => [
      button(label, () => act?.(), { disabled: stale || !act, "data-focus": label }),
      h("p", null, words),
    ];
    const { least, cancelling, cycle = 0, turns = [] } = data;
    const loading = (/** @type {number} */ share) =>
      `${percent(share)} of ${whatIf.rated(ws.doc) ? "rating" : "the angle limit"}`;
    list.classList.toggle("is-stale", stale);
    return putKeepingFocus(
      list,
      least &&
        row(
          "Least loading",
          () => setShift(ws, least.shift),
          "At ",
          h("b", null, degrees(least.shift)),
          ` the fullest edge is at ${loading(least.loading)}.`,
        ),
      cancelling !== undefined &&
        (cancelling
          ? row(
              "No loop flow",
              () => setShift(ws, cancelling.shift),
              "At ",
              h("b", null, degrees(cancelling.shift)),
              ` none is left round σ${cycle + 1}.`,
            )
          : row("No loop flow", null, `This state meets a limit before the loop flow round σ${cycle + 1} is gone.`)),
      turns.map((/** @type {Turn} */ turn) =>
        row(`Turn ${turn.direction > 0 ? "+" : "−"}360°`, turn.end && (() => play(context, turn)), turn.text),
      ),
    );
  });
});
