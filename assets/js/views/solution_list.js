// The list of solutions, with paging, sorting and a filter, and the facts of the chosen one.

const ORDERS = [
  ["winding", "least winding"],
  ["largest_angle", "largest angle"],
  ["congestion", "congestion"],
  ["energy", "energy"],
];
const TOOLS_FROM = 9;

function row(ws, solution) {
  const { winding, label, largestAngle, energy } = solution;
  const meter = tf.h("span", { class: "meter", style: `--share: ${(100 * largestAngle) / (ws.answer.gamma || 1)}%` });
  return tf.h(
    "button",
    {
      type: "button",
      class: "solution",
      style: `--cell: ${tf.colours.cell(winding)}`,
      "aria-pressed": solution === ws.solution,
      "data-focus": label,
      title: `Winding ${label}`,
      onclick: () => ws.select(winding),
      // A running search redraws the rows, which would swallow a click between press and release.
      onpointerdown: (event) => event.pointerType === "mouse" && ws.select(winding),
      onpointerenter: () => ws.point({ winding }),
      onpointerleave: () => ws.point(),
    },
    tf.h("span", { class: "solution-name" }, tf.h("i", { class: "swatch" }), winding.length ? label : "no cycles"),
    tf.h("span", { class: "solution-angle" }, meter, tf.format.angle(largestAngle, ws)),
    tf.h("span", null, tf.format.number(energy)),
  );
}

function filterTools(ws) {
  const { box } = ws.answer;
  const wanted = ws.get("filter");
  const [cycle, number] = wanted?.[0] in box ? wanted : [];
  const filter = (value) => ws.setAll({ filter: value, page: null });
  const free = box.map((_, index) => index).filter((index) => box[index] > 0 || index === cycle);
  const cycles = [[null, "any winding"], ...free.map((index) => [index, `σ${index + 1} =`])];
  const reach = Math.max(box[cycle] ?? 0, Math.abs(number ?? 0));
  const numbers = Array.from({ length: Math.min(2 * reach + 1, 20001) }, (_, i) => [
    reach - i,
    tf.format.signed(reach - i),
  ]);
  return [
    tf
      .select("Filter by cycle", cycles, (index) => filter(index === null ? null : [index, number ?? 0]), {
        "data-focus": "cycle",
      })
      .show(cycle ?? null),
    cycle !== undefined &&
      tf.select("Its winding number", numbers, (u) => filter([cycle, u]), { "data-focus": "number" }).show(number),
  ];
}

function tools(ws) {
  const { answer } = ws;
  if (!answer.pages || (Number(answer.count) < TOOLS_FROM && answer.pages === "1" && !ws.get("filter"))) return null;
  const sorting = {
    "data-focus": "sort",
    disabled: !answer.sortable,
    title: answer.sortable ? "Sort" : "Too many to sort: filter them first",
  };
  const sort = tf.select("Sort by", ORDERS, (order) => ws.setAll({ sort: order, page: null }), sorting);
  return [
    sort.show(answer.sortable ? ws.get("sort") : null),
    filterTools(ws),
    ws.get("filter") && tf.h("span", { class: "caption" }, `${answer.matching} match`),
    answer.pages !== "1" &&
      tf.pager(BigInt(answer.page), BigInt(answer.pages), (page) => ws.set("page", String(page)), "solutions"),
  ];
}

tf.widget("solution-list", (element, context) => {
  const { ws } = context;
  const [controls, rows] = [
    tf.h("div", { class: "solution-tools" }),
    tf.h("div", { class: "solution-rows", role: "group", "aria-label": "Solutions" }),
  ];
  const head = tf.h(
    "div",
    { class: "solution solution-head", "aria-hidden": true },
    ["Winding", "Largest angle", "Energy"].map((title) => tf.h("span", null, title)),
  );
  tf.put(element, controls, head, rows);
  rows.addEventListener("keydown", (event) => {
    const next = { ArrowDown: event.target.nextElementSibling, ArrowUp: event.target.previousElementSibling }[
      event.key
    ];
    if (!next) return;
    event.preventDefault();
    next.focus();
    next.click();
  });
  const listed = () => (ws.answer?.model.nodes.length && ws.answer.solutions) || [];
  let drawn = null;
  context.draw("answer", () => {
    const { page, pages, sortable, box, count, matching } = ws.answer ?? {};
    const state = [
      page,
      pages,
      sortable,
      box,
      Number(count) < TOOLS_FROM,
      Boolean(ws.solution),
      ws.get("sort"),
      ws.get("filter") && [ws.get("filter"), matching],
    ];
    // Redrawing would close an open menu.
    if (!tf.same(state, drawn)) tf.putKeepingFocus(controls, ws.solution && tools(ws));
    drawn = state;
  });
  context.draw("answer solution option:angleUnit", () => {
    head.style.display = listed().length ? "" : "none";
    tf.putKeepingFocus(
      rows,
      listed().map((solution) => row(ws, solution)),
    );
  });
  context.on("hover", () =>
    listed().forEach(({ winding }, i) =>
      rows.children[i]?.classList.toggle("is-lit", tf.same(winding, ws.hover.winding)),
    ),
  );
});

tf.widget("solution-facts", (element, context) => {
  const { ws } = context;
  let decayRate = null;
  const fact = (name, value, title) => tf.h("div", { title }, tf.h("dt", null, name), tf.h("dd", null, value));
  const redraw = context.draw("solution", () => {
    const { solution } = ws;
    if (tf.nothingToShow(ws)) return tf.put(element);
    return tf.put(
      element,
      tf.h(
        "dl",
        null,
        fact("Congestion", tf.format.number(solution.congestion), "The largest |flow| / weight"),
        fact("Decay rate", tf.format.number(decayRate), "The slowest rate at which a small disturbance dies out"),
        fact(
          "Residual",
          solution.residual.toExponential(0).replace("0e+0", "0"),
          "The largest imbalance at a node, checked from the phases",
        ),
      ),
    );
  });
  const options = () => ws.solution && { winding: ws.solution.winding };
  const show = ({ data }) => {
    decayRate = data?.decayRate;
    redraw();
  };
  context.request("stability", "solution", options, show, { pace: 500 });
});
