// Four methods from one start, side by side.

const PAPER_START = [0, Math.PI / 3, Math.PI / 2, (2 * Math.PI) / 3, 0];

/** The start: the option if it fits the network, else one that the server picks near the cell's answer. */
tf.solverStart = (ws) => {
  const start = ws.get("solver.start");
  if (Array.isArray(start) && start.length === ws.doc.nodes.length && start.every(Number.isFinite)) return { start };
  const seed = ws.get("solver.seed");
  return { cell: tf.solverCell(ws), seed: Number.isInteger(seed) ? Math.abs(seed) % 2 ** 32 : 0 };
};

const raceRun = (context) =>
  tf.solverRun(context, "solver-race", {
    events: "option:solver.start option:solver.seed option:solver.cell",
    options: tf.solverStart,
  });

const stepOf = ({ data, frame }) => data.steps[Math.min(frame, data.steps.length - 1)];

tf.widget("solver-start", (element, { ws }) => {
  const phases = (phase) => ws.set("solver.start", ws.doc.nodes.map(phase));
  const near = () => ws.setAll({ "solver.start": null, "solver.seed": (tf.solverStart(ws).seed ?? 0) + 1 });
  const paper = () =>
    tf.openExample("pentagon", ws, { "solver.view": "race", "solver.start": PAPER_START }).catch(tf.notifyError);
  tf.put(
    element,
    tf.h("span", { class: "caption" }, "Start:"),
    tf.button("Near the answer", near),
    tf.button("Random", () => phases(() => Math.round(6283 * Math.random() - 3141) / 1000)),
    tf.button("All phases 0", () => phases(() => 0)),
    tf.button("The paper’s pentagon", paper, {
      class: "is-primary",
      title: "Opens the pentagon; Undo brings your network back",
    }),
  );
});

function lane(ws, run, { method, name, frames, steps, seconds, text, outcome }) {
  const { theta, winding, label } = frames[Math.min(run.frame, frames.length - 1)];
  const finished = stepOf(run) >= steps;
  const scene = tf.runScene(ws, run.data, { theta, winding });
  const marks = scene.nodes[0]?.theta === undefined ? null : tf.phaseMarks(scene, 62, { named: false });
  const effort = finished
    ? `${tf.format.plural(steps, "step")}, ${tf.format.number(Math.max(1000 * seconds, 0.1), 2)} ms`
    : `step ${stepOf(run)}`;
  const strayed = !tf.same(winding, frames[0].winding);
  return tf.h(
    "div",
    { class: `lane ${finished ? `is-${outcome}` : ""} ${strayed ? "has-strayed" : ""}`, "data-method": method },
    tf.svg(
      "svg",
      { viewBox: "-72 -72 144 144", role: "img", "aria-label": `Phases of ${name}` },
      tf.phaseRing(62, 3),
      marks,
    ),
    tf.h(
      "div",
      null,
      tf.h("h3", null, name),
      tf.h("p", { class: "caption" }, effort),
      winding.length > 0 && tf.h("p", { class: "lane-cell" }, tf.cellName(winding, `in cell ${label}`)),
      tf.h(
        "p",
        { class: "lane-outcome", title: finished && text },
        finished ? text : strayed ? "Has left its cell." : "",
      ),
    ),
  );
}

tf.widget("solver-lanes", (element, context) => {
  const [{ ws }, run] = [context, raceRun(context)];
  const lanes = tf.h("div", { class: "lanes" });
  const count = () => run.data?.steps.length ?? 0;
  const stepper = tf.stepper(context, run, {
    label: "Step of the race",
    count,
    words: () => `Step ${stepOf(run).toLocaleString("en")}`,
    pause: (frame) => (frame < 8 ? 650 : Math.max(2000 / frame - 30, 35)),
  });
  tf.runCover(context, run, tf.h("div", { class: "solver-body" }, lanes, stepper), { status: true });

  stepper.replayOn(() => ({ ...run.reply.message.options, theme: null }));

  tf.followRun(
    context,
    run,
    "doc theme",
    () =>
      run.data &&
      tf.put(
        lanes,
        run.data.lanes.map((data) => lane(ws, run, data)),
      ),
  );
});

tf.widget("solver-mismatch", (element, context) => {
  const run = raceRun(context);
  tf.runPlot(
    context,
    run,
    "Each method's mismatch at each step",
    (data) => data.figure,
    () => stepOf(run) + 1,
  );
});
