// Each solution's basin with its confidence interval, beside its cell's share of the torus.

import { colours } from "../core/colours.js";
import { h, put, putKeepingFocus } from "../core/dom.js";
import { format } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { widget } from "../core/widgets.js";
import { field, select, status as makeStatus } from "../controls/fields.js";
import { popover } from "../controls/overlays.js";
import { Scenario } from "./scenario.js";

const SAMPLES = [1000, 100, 10_000, 100_000];
const TINY = 0.0005;

/** A reply whose sampling ended early counts as cut short. */
export const withReason = (reply) => ({
  ...reply,
  cutShort: reply.cutShort ?? (reply.running ? null : reply.data?.reason),
});

const percent = (share) => (share > 0 && share < TINY ? "<0.1%" : `${(100 * share).toFixed(1)}%`);

widget("basin-settings", (element, context) => {
  const { ws } = context;
  const options = SAMPLES.toSorted((a, b) => a - b).map((count) => [count, format.plural(count, "start")]);
  const samples = select("Number of starts", options, (count) => ws.set("dynamics.samples", count));
  const seed = field("Seed", 0, (text) => {
    const value = format.parse(text, "The seed");
    if (!Number.isInteger(value) || value < 0 || value > 1e9)
      throw new Error("The seed must be a whole number from 0 to 1e9.");
    ws.set("dynamics.basinSeed", value);
  });
  const form = h("div", { class: "motion-row more-settings" }, samples, h("label", null, "Seed ", seed));
  put(element, popover("Sampling", () => form, { class: "chip" }));
  context.draw("view", () => {
    samples.show(sampling(ws).samples);
    seed.show(sampling(ws).seed);
  });
});

function sampling(ws) {
  return {
    samples: SAMPLES.find((count) => count === ws.get("dynamics.samples")) ?? SAMPLES[0],
    seed: new Scenario(ws).whole("basinSeed"),
  };
}

function row(ws, { winding, state, label, note, fraction, low, high, cell, exact }) {
  const colour = winding ? colours.cell(winding) : "var(--line)";
  const style = `--cell: ${colour}; --basin: ${100 * fraction}%; --low: ${100 * low}%; --high: ${100 * high}%; --volume: ${100 * (cell ?? 0)}%`;
  const cells = [
    h("span", null, h("span", { class: "swatch" }), label, state && h("small", { class: "solution-mark" }, "beyond γ")),
    h(
      "span",
      { class: "basin-bars" },
      h("i", { class: "basin-bar" }),
      h("i", { class: "basin-interval" }),
      cell > 0 && h("i", { class: "basin-cell" }),
    ),
    h("b", null, percent(fraction)),
    h("span", { class: "caption" }, `${(100 * low).toFixed(1)}–${(100 * high).toFixed(1)}`),
    h("span", null, cell == null ? "" : cell < TINY ? "<0.1%" : `${exact ? "" : "≈"}${percent(cell)}`),
  ];
  if (!winding) return h("div", { class: "basin", style, title: note }, cells);
  const start = () => {
    new Scenario(ws).begin({ start: "solution" });
    ws.setAll({ winding, state, ...(state && { states: "stable" }) });
  };
  const pointing = { onpointerenter: () => ws.point({ winding }), onpointerleave: () => ws.point() };
  return h(
    "button",
    {
      type: "button",
      class: "basin",
      style,
      title: `Start from winding ${label}`,
      "data-focus": `${winding} ${state}`,
      onclick: start,
      ...pointing,
    },
    cells,
  );
}

widget("basin-list", (element, context) => {
  const { ws } = context;
  const list = h("div", { class: "basin-rows" });
  const status = makeStatus({ stop: () => job.cancel(), again: () => job.again() });
  put(element, list, status);
  const head = () =>
    h(
      "div",
      { class: "basin basin-head caption" },
      ["Winding", "", "Basin", "95% range", "Cell"].map((words) => h("span", null, words)),
    );
  const onReply = (reply) => {
    const { data } = reply;
    status.show(withReason(reply));
    const rows = data?.samples ? [head(), data.rows.map((basin) => row(ws, basin))] : [];
    putKeepingFocus(list, rows, data?.note && h("p", { class: "caption" }, data.note));
  };
  const events = "model option:dynamics.samples option:dynamics.basinSeed";
  const job = liveQuery(context, { channel: "basins", events, options: sampling, pace: 400 }, onReply);
});
