// Charts that come from many runs: recall, escape times and synchrony. Each fills in while its sampling goes on.

import { colours } from "../core/colours.js";
import { h } from "../core/dom.js";
import { liveQuery } from "../core/live_query.js";
import { plot as makePlot } from "../core/plot.js";
import { widget } from "../core/widgets.js";
import { status as makeStatus } from "../controls/fields.js";
import { withReason } from "./basins.js";
import { Scenario } from "./scenario.js";

/**
 * @typedef {object} Sampling
 * @property {string} channel
 * @property {string} label What the chart shows, for a screen reader.
 * @property {string} events After which the options may have changed.
 * @property {() => object} options
 * @property {() => number} [now] Where a slider stands on the x-axis.
 */

/**
 * A figure with its note and its progress. It asks again only when the network or its options change.
 * @param {HTMLElement} element
 * @param {any} context
 * @param {Sampling} sampling
 */
export function sampledChart(element, context, { channel, label, events, options, now }) {
  element.classList.add("sampled-chart");
  const note = element.appendChild(h("p", { class: "caption" }));
  const plot = makePlot(element, context, { label });
  const status = element.appendChild(makeStatus({ stop: () => job.cancel(), again: () => job.again() }));
  /** @type {any} */
  let figure = null;
  /** @type {unknown[]} */
  let drawn = [];

  function show() {
    plot.node.hidden = !figure;
    const x = figure?.data.length ? now?.() : undefined;
    if (!figure || (drawn[0] === figure && drawn[1] === x)) return;
    drawn = [figure, x];
    const line = { color: colours.theme().ink, width: 1.5 };
    const marks = x === undefined ? [] : [{ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line }];
    plot.show({ ...figure, layout: { ...figure.layout, shapes: [...(figure.layout.shapes ?? []), ...marks] } });
  }

  /** @param {any} reply */
  function onReply(reply) {
    status.show(withReason(reply));
    figure = reply.data?.figure ?? (reply.running ? figure : null);
    note.textContent = reply.data?.note ?? "";
    note.hidden = !note.textContent;
    show();
  }

  const job = liveQuery(context, { channel, events: `theme ${events}`, options, pace: 400 }, onReply);
  context.on("view", show);
}

/**
 * @param {string} name
 * @param {(scenario: any) => Sampling} describe
 */
const chart = (name, describe) =>
  widget(name, (/** @type {HTMLElement} */ element, /** @type {any} */ context) =>
    sampledChart(element, context, describe(new Scenario(context.ws, context.config.view))),
  );

chart("recall-chart", (scenario) => ({
  channel: "recall",
  label: "Recall rate against noise",
  events: "model option:winding",
  options: () => ({ winding: scenario.ws.get("winding") }),
  now: () => scenario.setting("noise"),
}));

chart("escape-chart", (scenario) => ({
  channel: "escapes",
  label: "Mean time to escape against the noise, measured and predicted",
  events: "model option:winding option:dynamics.view option:dynamics.inertia option:dynamics.damping",
  options: () => ({ winding: scenario.ws.get("winding"), ...scenario.swing }),
  now: () => scenario.setting("temperature"),
}));

chart("synchrony-chart", (scenario) => ({
  channel: "synchrony",
  label: "Order parameter against the coupling",
  events: "model option:dynamics.temperature",
  options: () => ({ temperature: scenario.setting("temperature") }),
}));
