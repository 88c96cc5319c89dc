// The paper's algorithm: the basis, the box of candidates, and each candidate's fate.

const MOST_CYCLES = 200;
const MARKS = { solved: "✓", empty: "×", undecided: "?" };
const VERDICTS = { solved: "a solution", empty: "no solution", undecided: "undecided" };

const indexOf = (data, winding) => data.fates.findIndex((fate) => tf.same(fate.winding, winding));

const boxRun = (context) =>
  tf.solverRun(context, "solver-box", {
    events: "option:solver.cell",
    options: (ws) => ({ cell: tf.solverCell(ws) }),
    covers: (data, { cell }) => indexOf(data, cell) >= 0,
  });

/** The candidate on show: the stepper's while it plays, else the chosen cell, else the page's first. */
function fateOf(run, ws) {
  const { fates } = run.data;
  return fates[run.playing?.() ? run.frame : indexOf(run.data, tf.solverCell(ws))] ?? fates[0];
}

tf.widget("solver-basis", (element, context) => {
  const [{ ws }, run] = [context, boxRun(context)];
  const [rows, total] = [tf.h("div", { class: "basis-rows" }), tf.h("p", { class: "basis-total" })];
  const body = tf.h("div", { class: "solver-body" });
  const view = tf.graphView(body, context);
  body.append(rows, total);
  tf.runCover(context, run, body);
  tf.followRun(context, run, "doc theme", () => {
    if (!run.data) return;
    const edgeColours = ws.doc.edges.map(() => tf.colours.theme().muted);
    view.show(
      tf.runScene(ws, run.data, { cycles: run.data.cycles, injections: ws.doc.nodes.map(() => 0), edgeColours }),
    );
  });
  const row = (cycle, index) => {
    const reach = run.data.reach[index];
    const [point, leave] = [() => ws.point({ cycle: index }), () => ws.point()];
    return tf.h(
      "div",
      { class: "basis-row", tabindex: 0, onpointerenter: point, onfocus: point, onpointerleave: leave, onblur: leave },
      tf.h("strong", null, `σ${index + 1}`),
      tf.h("span", null, `${cycle.length} edges × ${tf.format.angle(run.data.model.gamma ?? ws.answer.gamma, ws)}`),
      tf.h("strong", { class: reach ? "" : "is-fixed" }, reach ? `−${reach} … +${reach}` : "only 0"),
      tf.h("span", { class: "caption" }, cycle.slice(0, 30).join(" → ")),
    );
  };
  let drawn = null;
  tf.followRun(context, run, "option:angleUnit hover", () => {
    if (!run.data || !ws.answer) return;
    const { cycles, reach, size, model } = run.data;
    const key = JSON.stringify([cycles, model.gamma, ws.get("angleUnit")]);
    if (key !== drawn) {
      drawn = key;
      const rest = cycles.length > MOST_CYCLES && `and ${tf.format.plural(cycles.length - MOST_CYCLES, "more cycle")}`;
      tf.put(
        rows,
        cycles.slice(0, MOST_CYCLES).map(row),
        rest,
        !cycles.length && "This network has no cycle, so nothing can wind. The injections alone fix every flow.",
      );
      const counts = new Map();
      for (const choices of reach
        .filter(Boolean)
        .map((r) => 2 * r + 1)
        .sort((a, b) => a - b))
        counts.set(choices, (counts.get(choices) ?? 0) + 1);
      const factors = [...counts].map(([choices, times], i) => [
        i ? " × " : "",
        times > 3 ? [String(choices), tf.h("sup", null, String(times))] : Array(times).fill(choices).join(" × "),
      ]);
      tf.put(
        total,
        reach.filter(Boolean).length > 1 && [factors, " = "],
        tf.h("b", null, size),
        size === "1" ? " candidate" : " candidates",
      );
    }
    [...rows.children].forEach((child, index) => child.classList.toggle("is-lit", index === ws.hover.cycle));
  });
});

/** With one or two cycles that can turn, the tiles stand at their winding numbers; else in rows. */
function arrangement({ reach, count, span }, width, height) {
  const open = reach.map((_, index) => index).filter((index) => reach[index]);
  const [across, up] = open;
  if (!span && open.length <= 2 && (open.length === 2 || count <= 7)) {
    const [columns, rows] = [2 * (reach[across] ?? 0) + 1, 2 * (reach[up] ?? 0) + 1];
    return {
      columns,
      rows,
      place: (winding) =>
        `grid-area: ${(reach[up] ?? 0) - (winding[up] ?? 0) + 1} / ${(winding[across] ?? 0) + (reach[across] ?? 0) + 1};`,
    };
  }
  const columns = Math.ceil(Math.sqrt((count * width) / (height || 1)));
  return { columns, rows: Math.ceil(count / columns), place: () => "" };
}

tf.widget("solver-box", (element, context) => {
  const [{ ws }, run] = [context, boxRun(context)];
  const choose = (winding) => (stepper.stop(), ws.set("solver.cell", winding), run.show(run.frame));
  const count = () => run.data?.fates.length ?? 0;
  const stepper = tf.stepper(context, run, {
    label: "Candidate",
    count,
    words: () => `${run.frame + 1} of ${run.data.count}`,
    pause: (frame) =>
      run.data?.fates[frame]?.status === "solved" && count() < 30 ? 900 : tf.clamp(6000 / count(), 50, 700),
    chosen: () => ws.set("solver.cell", run.data.fates[run.frame].winding),
  });
  run.playing = () => stepper.playing;
  const [tiles, tally, pages] = [
    tf.h("div", { class: "tiles", role: "group", "aria-label": "Candidates" }),
    tf.h("p", { class: "box-tally" }),
    tf.h("div", { class: "box-pages" }),
  ];
  const room = tf.h("div", { class: "tile-room" }, tiles);
  tf.runCover(context, run, tf.h("div", { class: "solver-body" }, room, tally, pages, stepper), { status: true });

  function drawTiles({ fates }) {
    const { columns, rows, place } = arrangement(run.data, room.clientWidth, room.clientHeight);
    const side = Math.min(room.clientWidth / columns, room.clientHeight / rows, 130 * tf.typeScale());
    const named = side > 9 * tf.typeScale() * Math.max(...fates.map((fate) => fate.label.length));
    tiles.style.cssText = `--side: ${Math.floor(side)}px; grid-template-columns: repeat(${columns}, var(--side))`;
    const tile = ({ winding, label, status }, index) => {
      const [colour, name] = [tf.colours.cell(winding), `${label}: ${VERDICTS[status]}`];
      const style = `${place(winding)} --cell: ${colour}; --on-cell: ${tf.colours.textOn(colour)}`;
      const attributes = {
        type: "button",
        class: `tile is-${status}`,
        style,
        title: name,
        "aria-label": name,
        "data-focus": index,
        onclick: () => choose(winding),
      };
      return tf.h("button", attributes, tf.h("b", null, MARKS[status]), named && tf.h("span", null, label));
    };
    tf.putKeepingFocus(tiles, fates.map(tile));
  }

  function drawPages({ span, size, previous, next }) {
    const turn = (label, icon, to) =>
      tf.button(label, () => choose(to), { icon, iconOnly: true, disabled: !to, "data-focus": icon });
    tf.putKeepingFocus(
      pages,
      span && [
        tf.h(
          "span",
          { class: "pager" },
          turn("Earlier candidates", "back", previous),
          `${span} of ${size}`,
          turn("Later candidates", "forward", next),
        ),
        tf.place("solver-cell", { brief: true }),
      ],
    );
  }

  let [drawn, paged, introduced] = [[], null, tf.reducedMotion() || Boolean(ws.get("solver.cell"))];
  tf.followRun(context, run, "resize theme answer solution option:solver.cell", () => {
    const { data } = run;
    if (!data) return;
    if (paged !== (paged = `${data.span} ${data.size}`)) drawPages(data);
    const state = [data, room.clientWidth, room.clientHeight];
    if (state.some((value, i) => value !== drawn[i])) drawTiles(data);
    drawn = state;
    if (!introduced && !run.reply.running) {
      introduced = true;
      return stepper.play();
    }
    const index = data.fates.indexOf(fateOf(run, ws));
    if (index !== run.frame) return run.show(index);
    const tried = stepper.playing ? data.fates.slice(0, index + 1) : data.fates;
    [...tiles.children].forEach((tile, i) => {
      tile.classList.toggle("is-waiting", i >= tried.length);
      tile.setAttribute("aria-pressed", i === index);
      tile.tabIndex = i === index ? 0 : -1;
    });
    const having = (status) => tried.filter((fate) => fate.status === status).length;
    const undecided = having("undecided") ? `, ${having("undecided")} undecided` : "";
    tf.put(
      tally,
      `${tried.length} tried${data.span ? " on this page" : ""}: `,
      tf.h("b", null, tf.format.plural(having("solved"), "solution")),
      `, ${having("empty")} empty${undecided}`,
    );
  });
});

tf.widget("solver-fate", (element, context) => {
  const [{ ws }, run] = [context, boxRun(context)];
  const [body, verdict] = [tf.h("div", { class: "solver-body" }), tf.h("div", { class: "verdict" })];
  const view = tf.graphView(body, context);
  const inside = tf.button(
    "Watch it being solved",
    () => ws.setAll({ "solver.cell": fateOf(run, ws).winding, "solver.view": "iteration" }),
    { icon: "play" },
  );
  body.append(tf.h("div", { class: "fate-foot" }, verdict, inside));
  tf.runCover(context, run, body);
  tf.followRun(context, run, "doc theme answer solution option:solver.cell", () => {
    if (!run.data) return;
    const fate = fateOf(run, ws);
    const over = new Set(fate.overloaded);
    const alarms = run.data.model.edges.map((_, index) => over.has(index));
    view.show(tf.runScene(ws, run.data, { ...fate, cycles: run.data.cycles, injections: run.data.injections, alarms }));
    const name = fate.winding.length ? `Winding ${fate.label}` : "The only cell";
    tf.put(
      verdict,
      tf.h("strong", null, tf.cellName(fate.winding, `${name}: ${VERDICTS[fate.status]}`)),
      tf.h("p", null, fate.reason),
    );
  });
});
