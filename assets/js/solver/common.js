// What the solver page's panels share: the chosen cell, and one request for several panels.

import { colours } from "../core/colours.js";
import { h } from "../core/dom.js";
import { same } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { plot as makePlot } from "../core/plot.js";
import { status as makeStatus } from "../controls/fields.js";
import { edgeKeys } from "../core/document.js";
import { scene } from "../views/scene.js";

const runs = new WeakMap();

/** The cell on show: the option, else a solution that winds, as the zero cell has little to see. */
export const solverCell = (ws) => {
  const size = ws.answer?.cycles?.length ?? 0;
  const given = ws.get("solver.cell");
  if (Array.isArray(given) && given.length === size && given.every(Number.isInteger)) return given;
  const winding = [ws.solution, ...(ws.answer?.solutions ?? [])].find((solution) => solution?.winding.some(Boolean));
  return winding?.winding ?? Array(size).fill(0);
};

/** Why there is nothing to show yet, or "". */
export const solverObstacle = ({ doc }) =>
  doc.edges.length ? "" : "There is nothing to solve yet. Draw some edges in the studio, or open an example.";

/** A request's latest `reply` and `data`, and the `frame` on show. It announces "reply" and "frame". */
class Run extends EventTarget {
  reply = {};
  data = null;
  frame = 0;
  members = new Set();

  constructor(name, { events = "", options, covers }) {
    super();
    const wanted = (ws) => (ws.answer && !solverObstacle(ws) ? options(ws) : null);
    this.spec = { channel: name, events: `model theme answer solution ${events}`, options: wanted };
    if (covers) this.spec.covers = (_, next, asked) => this.data && covers(this.data, next, asked);
  }

  /** The widgets share one query. */
  follow(context) {
    this.job = liveQuery(context, this.spec, (reply) => reply === this.reply || this.#receive(reply));
    context.on("reply", () => !this.job.reply.message && this.reply.message && this.#receive(this.job.reply));
  }

  #receive(reply) {
    this.reply = reply;
    // A reply with nothing in it only says that the work goes on.
    if (reply.data && Object.keys(reply.data).length) this.data = { ...reply.data, model: reply.message.network };
    else if (!reply.running) this.data = null;
    this.dispatchEvent(new Event("reply"));
  }

  show(frame) {
    this.frame = frame;
    this.dispatchEvent(new Event("frame"));
  }
}

/**
 * The workspace's run of a channel. `options(ws)` is asked again after `events`, and sent if it changed,
 * unless `covers(data, options, previous)` says that the data in hand will do.
 */
export const solverRun = (context, name, settings) => {
  const named = runs.get(context.ws) ?? runs.set(context.ws, new Map()).get(context.ws);
  const run = named.get(name) ?? named.set(name, new Run(name, settings)).get(name);
  run.members.add(context);
  run.follow(context);
  context.onEnd(() => {
    run.members.delete(context);
    if (!run.members.size) named.delete(name);
  });
  return run;
};

/** Call `draw` whenever the run or any of the workspace's `events` has news. */
export const followRun = (context, run, events, draw) => {
  const later = context.draw(events, draw);
  for (const event of ["reply", "frame"]) context.listen(run, event, later);
};

/** Hide `body` behind a sentence while a run has no data. With `status`, also show its progress. */
export const runCover = (context, run, body, { status = false } = {}) => {
  const words = h("p", { class: "sentence" });
  const line = makeStatus({ stop: () => run.job.cancel(), again: () => run.job.again() });
  context.element.append(body, words, ...(status ? [line] : []));
  followRun(context, run, "doc", () => {
    body.classList.toggle("is-covered", !run.data);
    words.textContent = run.data
      ? ""
      : solverObstacle(context.ws) || run.reply.error || (run.reply.cutShort ? "Stopped." : "Working…");
    line.show(run.reply.error ? {} : run.reply);
  });
};

/** Data by position fits the drawing only while both have the same nodes and edges. */
export const runScene = (ws, { model }, state) => {
  const shape = ({ nodes, edges }) => [nodes.map((node) => node.id), edgeKeys(edges)];
  return scene(ws.doc, model === ws.model || same(shape(model), shape(ws.doc)) ? state : {});
};

/** A cell's name with its colour. */
export const cellName = (winding, label) =>
  h("span", { style: `--cell: ${colours.cell(winding)}` }, h("i", { class: "swatch" }), label);

/** A plot of a run's figure, with a line at the step on show. `place(data)` gives its x, or null. */
export const runPlot = (context, run, label, figureOf, place = () => null) => {
  const body = h("div", { class: "solver-body" });
  const plot = makePlot(body, context, { label });
  runCover(context, run, body);
  let drawn = [];
  followRun(context, run, "theme", () => {
    if (!run.data) return;
    const [figure, x] = [figureOf(run.data), place(run.data)];
    if (drawn[0] === figure && drawn[1] === x) return;
    drawn = [figure, x];
    const line = {
      type: "line",
      x0: x,
      x1: x,
      yref: "paper",
      y0: 0,
      y1: 1,
      line: { color: colours.theme().muted, width: 1.5, dash: "dot" },
    };
    plot.show(x === null || !figure.data.length ? figure : { ...figure, layout: { ...figure.layout, shapes: [line] } });
  });
};
