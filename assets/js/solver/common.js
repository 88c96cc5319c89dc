// What the solver page's panels share: the chosen cell, and one request for several panels.

const runs = new WeakMap();

/** The cell on show: the option, else a solution that winds, as the zero cell has little to see. */
tf.solverCell = (ws) => {
  const size = ws.answer?.cycles?.length ?? 0;
  const given = ws.get("solver.cell");
  if (Array.isArray(given) && given.length === size && given.every(Number.isInteger)) return given;
  const winding = [ws.solution, ...(ws.answer?.solutions ?? [])].find((solution) => solution?.winding.some(Boolean));
  return winding?.winding ?? Array(size).fill(0);
};

/** Why there is nothing to show yet, or "". */
tf.solverObstacle = ({ doc }) =>
  doc.edges.length ? "" : "There is nothing to solve yet. Draw some edges in the studio, or open an example.";

/** A request's latest `reply` and `data`, and the `frame` on show. It announces "reply" and "frame". */
class Run extends EventTarget {
  reply = {};
  data = null;
  frame = 0;
  members = new Set();

  constructor(name, { events = "", options, covers }) {
    super();
    Object.assign(this, { name, events, options, covers });
  }

  /** One of the widgets carries the request for all. */
  lead(context) {
    const { ws } = context;
    let asked = null;
    const wanted = () => (ws.answer && !tf.solverObstacle(ws) ? this.options(ws) : null);
    const ask = () => {
      asked = wanted();
      if (!asked) this.#receive({});
      return asked;
    };
    this.leader = context;
    this.job = context.request(this.name, "model theme", ask, (reply) => this.#receive(reply));
    context.on(`answer solution ${this.events}`.trim(), () => {
      const next = wanted();
      const covered =
        next && this.data && this.reply.message.network === ws.model && this.covers?.(this.data, next, asked);
      if (!covered && !tf.same(next, asked)) this.job.send();
    });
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
tf.solverRun = (context, name, settings) => {
  const named = runs.get(context.ws) ?? runs.set(context.ws, new Map()).get(context.ws);
  const run = named.get(name) ?? named.set(name, new Run(name, settings)).get(name);
  run.members.add(context);
  if (run.members.size === 1) run.lead(context);
  context.onEnd(() => {
    run.members.delete(context);
    if (!run.members.size) named.delete(name);
    else if (run.leader === context) run.lead([...run.members][0]);
  });
  return run;
};

/** Call `draw` whenever the run or any of the workspace's `events` has news. */
tf.followRun = (context, run, events, draw) => {
  const later = context.draw(events, draw);
  for (const event of ["reply", "frame"]) context.listen(run, event, later);
};

/** Hide `body` behind a sentence while a run has no data. With `status`, also show its progress. */
tf.runCover = (context, run, body, { status = false } = {}) => {
  const words = tf.h("p", { class: "sentence" });
  const line = tf.status({ stop: () => run.job.cancel(), again: () => run.job.send() });
  context.element.append(body, words, ...(status ? [line] : []));
  tf.followRun(context, run, "doc", () => {
    body.classList.toggle("is-covered", !run.data);
    words.textContent = run.data
      ? ""
      : tf.solverObstacle(context.ws) || run.reply.error || (run.reply.cutShort ? "Stopped." : "Working…");
    line.show(run.reply.error ? {} : run.reply);
  });
};

/** Data by position fits the drawing only while both have the same nodes and edges. */
tf.runScene = (ws, { model }, state) => {
  const shape = ({ nodes, edges }) => [nodes.map((node) => node.id), tf.edgeKeys(edges)];
  return tf.scene(ws.doc, model === ws.model || tf.same(shape(model), shape(ws.doc)) ? state : {});
};

/** A cell's name with its colour. */
tf.cellName = (winding, label) =>
  tf.h("span", { style: `--cell: ${tf.colours.cell(winding)}` }, tf.h("i", { class: "swatch" }), label);

/** A plot of a run's figure, with a line at the step on show. `place(data)` gives its x, or null. */
tf.runPlot = (context, run, label, figureOf, place = () => null) => {
  const body = tf.h("div", { class: "solver-body" });
  const plot = tf.plot(body, context, { label });
  tf.runCover(context, run, body);
  let drawn = [];
  tf.followRun(context, run, "theme", () => {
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
      line: { color: tf.colours.theme().muted, width: 1.5, dash: "dot" },
    };
    plot.show(x === null || !figure.data.length ? figure : { ...figure, layout: { ...figure.layout, shapes: [line] } });
  });
};
