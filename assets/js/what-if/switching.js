// What closing each line again does to the chosen state, and playing that run.

import { colours } from "../core/colours.js";
import { palette } from "../core/constants.js";
import { button, h, put } from "../core/dom.js";
import { format } from "../core/format.js";
import { navigate } from "../core/navigation.js";
import { widget } from "../core/widgets.js";
import { popover } from "../controls/overlays.js";
import { analysisSpec } from "./queries.js";
import * as whatIf from "./choices.js";

/** @typedef {import("../replies.js").SwitchRow} SwitchRow */

// The run shows the state at rest for this share of the outage first.
const LEAD = 0.15;

export const EFFECTS = {
  clears: "clears the loop flow",
  creates: "creates a loop flow",
  changes: "changes the state",
  unlocks: "loses synchrony",
  unknown: "not known",
  returns: "returns",
  splits: "splits",
};

/** @param {any} ws */
const inertiaOf = (ws) => whatIf.number(ws, "inertia", 0);

export const SWITCHING = analysisSpec({
  channel: "switching",
  options: (ws) => whatIf.chosenOptions(ws, { inertia: inertiaOf(ws), openTime: whatIf.number(ws, "openTime") }),
});

/** An edge on the drawing, by its effect. @param {SwitchRow["effect"]} effect */
export function effectLook(effect) {
  const { ink, line } = colours.theme();
  const colour = {
    clears: "#1b9e8c",
    creates: "#e69f00",
    changes: "#8a6fd1",
    unlocks: palette.DANGER,
    unknown: line,
    returns: line,
    splits: ink,
  }[effect];
  const plain = effect === "returns";
  return {
    colour,
    width: plain ? 2.5 : effect === "splits" ? 3.5 : 7,
    dashed: ["splits", "unknown"].includes(effect),
    label: plain ? "" : effect,
    remarkable: !plain,
  };
}

/** @param {any} ws @param {SwitchRow} row */
function play(ws, { edge, openTime }) {
  const { source, target } = ws.doc.edges[edge];
  const [line, time] = [{ edge, ends: [source, target] }, Number((LEAD * Number(openTime)).toPrecision(1))];
  const events = [
    { time, kind: "trip", ...line },
    { time: time + Number(openTime), kind: "close", ...line },
  ];
  const run = {
    view: "grid",
    start: "solution",
    noise: 0,
    temperature: 0,
    inertia: inertiaOf(ws),
    damping: 1,
    events,
    pausedAt: null,
  };
  ws.setAll(Object.fromEntries(Object.entries(run).map(([name, value]) => [`dynamics.${name}`, value])));
  navigate("/dynamics");
}

/** The table's columns. A row's `closed` is its `SwitchRow`, once that is known. @param {any} ws */
export function switchingColumns(ws) {
  /** @typedef {{closed?: SwitchRow}} Row */
  const words = (/** @type {Row} */ { closed }) => (closed ? EFFECTS[closed.effect] : null);
  /** @param {Row} row */
  function cell({ closed }) {
    if (!closed?.openTime) return closed ? "–" : "…";
    const name = whatIf.edgeName(ws.doc.edges[closed.edge]);
    return button(EFFECTS[closed.effect], () => play(ws, closed), {
      icon: "play",
      class: `try-button is-${closed.effect}`,
      title: `Play the switching of ${name}${closed.winding?.length ? `, which ends in winding ${closed.label}` : ""}`,
    });
  }
  const time = (/** @type {Row} */ { closed }) => closed?.criticalTime ?? null;
  return [
    { title: "Once closed", value: words, cell },
    { title: "Critical time", value: time, cell: (/** @type {Row} */ row) => format.number(time(row) ?? NaN, 4) },
  ];
}

widget("switching-settings", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const open = whatIf.numberField(context, "How long a line is open", "openTime", () => whatIf.number(ws, "openTime"));
  open.input.placeholder = "to rest";
  const inertia = whatIf.numberField(context, "Inertia M", "inertia", () => inertiaOf(ws));
  const form = h(
    "div",
    { class: "more-settings" },
    whatIf.labelled("A line is open for", open),
    whatIf.labelled("Inertia M", inertia, "with damping D = 1"),
  );
  put(
    element,
    popover("Timing", () => form, { class: "chip" }),
  );
});
