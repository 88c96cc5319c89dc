// The projection iteration in one cell: on the graph, against its guarantee, and as γ varies.

const LABELLED_EDGES = 24;

const iterationRun = (context) =>
  tf.solverRun(context, "solver-iteration", {
    events: "option:solver.cell option:angleUnit",
    options: (ws) => ({ cell: tf.solverCell(ws), unit: ws.get("angleUnit") }),
  });

const frameOf = ({ data, frame }) => data.frames[Math.min(frame, data.frames.length - 1)];

/** Chooses the cell: one of the solutions, or with the arrows any winding number on any cycle. */
tf.widget("solver-cell", (element, context) => {
  const { ws, config } = context;
  let cycle = null;
  const draw = context.draw("answer solution option:solver.cell", () => {
    const { cycles = [], solutions = [], box } = ws.answer ?? {};
    if (!cycles.length) return tf.put(element);
    const cell = tf.solverCell(ws);
    const choose = (winding) => winding && ws.set("solver.cell", winding);
    const listed = solutions.map(({ winding, label }) => [winding, `Winding ${label}`]);
    const other = listed.some(([winding]) => tf.same(winding, cell))
      ? []
      : [[null, listed.length ? "Go to a solution…" : "No solution to go to"]];
    const menu = tf
      .select("Cell of a solution", [...other, ...listed], choose, { "data-focus": "solution" })
      .show(cell);
    if (config.brief) return tf.putKeepingFocus(element, menu);
    cycle = Math.min(cycle ?? Math.max(cell.findIndex(Boolean), 0), cycles.length - 1);
    const names = cycles.map((_, index) => [index, `σ${index + 1}`]);
    const turn = (label, icon, by) => {
      const disabled = Math.abs(cell[cycle] + by) > box[cycle] + 1;
      return tf.button(label, () => choose(cell.with(cycle, cell[cycle] + by)), {
        icon,
        iconOnly: true,
        disabled,
        "data-focus": icon,
      });
    };
    tf.putKeepingFocus(
      element,
      tf.h("span", { class: "caption" }, "Solution:"),
      menu,
      tf.h("span", { class: "caption" }, "or turn cycle"),
      tf.select("Cycle to turn", names, (index) => ((cycle = index), draw()), { "data-focus": "cycle" }).show(cycle),
      tf.h(
        "span",
        { class: "pager" },
        turn("One turn less", "back", -1),
        tf.h("strong", null, tf.format.signed(cell[cycle])),
        turn("One turn more", "forward", 1),
      ),
    );
  });
});

tf.widget("solver-iteration", (element, context) => {
  const [{ ws }, run] = [context, iterationRun(context)];
  const [body, verdict] = [tf.h("div", { class: "solver-body" }), tf.h("div", { class: "verdict" })];
  const view = tf.graphView(body, context);
  const count = () => run.data?.frames.length ?? 0;
  const stepper = tf.stepper(context, run, {
    label: "Step of the iteration",
    count,
    words: () =>
      `Step ${frameOf(run).step.toLocaleString("en")} of ${run.data.frames.at(-1).step.toLocaleString("en")}`,
    pause: (frame) => Math.max(700 / (1 + frame / 3), 60),
  });
  body.append(verdict, stepper);
  tf.runCover(context, run, body, { status: true });

  stepper.replayOn(() => run.data.winding);

  tf.followRun(context, run, "doc theme", () => {
    if (!run.data) return;
    const [{ frames, winding, label, cycles, injections }, frame] = [run.data, frameOf(run)];
    const flowScale = tf.largest([...frames[0].flows, ...frames.at(-1).flows]);
    const edgeLabels =
      frame.flows.length <= LABELLED_EDGES
        ? frame.flows.map((flow) => tf.format.flow(Math.abs(flow), ws.doc, { unit: false }))
        : null;
    const alarms = frame.loads.map((load) => load > 1);
    view.show(tf.runScene(ws, run.data, { ...frame, winding, cycles, injections, flowScale, edgeLabels, alarms }));
    const early = frame.step
      ? "The angles that these flows need don't yet add up to the cell's turns, so more circulation follows."
      : "The cut flow balances every node, but takes no account of the cell's turns.";
    tf.put(
      verdict,
      tf.h("strong", null, tf.cellName(winding, winding.length ? `Winding ${label}` : "The only cell")),
      tf.h("p", null, frame === frames.at(-1) ? run.data.verdict : early),
    );
  });
});

tf.widget("solver-error", (element, context) => {
  const run = iterationRun(context);
  tf.runPlot(
    context,
    run,
    "The error at each step, beside the guarantee",
    (data) => data.error,
    () => frameOf(run).step,
  );
});

tf.widget("solver-rate", (element, context) => {
  tf.runPlot(context, iterationRun(context), "Steps needed against the angle limit", (data) => data.rate);
});
