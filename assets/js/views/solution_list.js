// The list of solutions, with paging, sorting and a filter, and the facts of the chosen one.

import { colours } from "../core/colours.js";
import { hasField } from "../core/document.js";
import { h, put, putKeepingFocus, typeScale } from "../core/dom.js";
import { format, largest, same } from "../core/format.js";
import { putChanges } from "../core/patch.js";
import { isBeyond } from "../core/stable_list.js";
import { widget } from "../core/widgets.js";
import { select } from "../controls/fields.js";
import { pager } from "../controls/table.js";
import { isOverloaded, percent } from "./loading.js";
import { tilePainter } from "./state_tile.js";

const ORDERS = [
  ["winding", "least winding"],
  ["largest_angle", "largest angle"],
  ["congestion", "congestion"],
  ["energy", "energy"],
];
const TOOLS_FROM = 9;
const MOST_TILED_EDGES = 1500;
const [NARROWEST_TILE, TILE_WORDS] = [86, 30];
const OPERABLE = { true: ["✓", "It can be operated"], false: ["✗", "It can't be operated"], null: ["?", "Not known to be operable"] };

/** The last column's title and value: what tells this network's solutions apart best. */
function lastColumn({ model }, { loadings, losses, energy }) {
  if (loadings) return ["Loading", percent(largest(loadings)), isOverloaded(largest(loadings))];
  return losses === undefined
    ? ["Energy", format.number(energy)]
    : ["Losses", format.flow(losses, model, { unit: false })];
}

function marks(ws, solution) {
  const operable = OPERABLE[ws.operable?.get(String(solution.winding))];
  return [
    isBeyond(solution, ws.answer.gamma) && h("small", { class: "solution-mark" }, "beyond γ"),
    operable && h("small", { class: "solution-mark is-operable", title: operable[1], role: "img", "aria-label": operable[1] }, operable[0]),
  ];
}

function tileName({ answer }, { winding, label }) {
  const vortices = winding.reduce((sum, u) => sum + Math.abs(u), 0);
  if (hasField(answer.model)) return `${vortices} ${vortices === 1 ? "vortex" : "vortices"}`;
  return !winding.length ? "no cycles" : label.length > 16 ? `${format.plural(winding.filter(Boolean).length, "cycle")} wound` : label;
}

/** As many columns as make the tiles largest while all fit, or else as many narrow ones as do. */
function tileColumns(count, aspect, { clientWidth: width, clientHeight: height }) {
  const most = Math.max(1, Math.floor(width / (NARROWEST_TILE * typeScale())));
  const size = (columns) => Math.min(width / columns / aspect, height / Math.ceil(count / columns) - TILE_WORDS * typeScale());
  const columns = Array.from({ length: Math.min(most, count) }, (_, i) => i + 1).reduce((a, b) => (size(b) > size(a) + 1 ? b : a), 1);
  const least = (NARROWEST_TILE * typeScale() - 20) / Math.max(aspect, 1);
  return size(columns) < least ? [Math.min(most, count), least] : [columns, size(columns) - 6];
}

function row(ws, solution, painter) {
  const { winding, label, largestAngle, state } = solution;
  const [, value, over] = lastColumn(ws.answer, solution);
  const share = Math.min(100, (100 * largestAngle) / (ws.answer.gamma || 1));
  const meter = h("span", { class: "meter", style: `--share: ${share}%` });
  const name = (words) => h("span", { class: "solution-name" }, h("i", { class: "swatch" }), words, marks(ws, solution));
  return h(
    "button",
    {
      type: "button",
      class: "solution",
      style: `--cell: ${colours.cell(winding)}`,
      "aria-pressed": solution === ws.solution,
      // Not the label, which different winding vectors may share: a row that stays keeps its listeners.
      "data-focus": `winding ${winding} ${state ?? ""}`,
      title: `Winding ${label}`,
      onclick: () => ws.select(winding, state),
      // A running search redraws the rows, which would swallow a click between press and release.
      onpointerdown: (event) => event.pointerType === "mouse" && ws.select(winding, state),
      onpointerenter: () => ws.point({ winding }),
      onpointerleave: () => ws.point(),
    },
    painter
      ? [painter.picture(solution), name(tileName(ws, solution))]
      : [
          name(winding.length ? label : "no cycles"),
          h("span", { class: "solution-angle" }, meter, format.angle(largestAngle, ws)),
          h("span", { class: over ? "is-overloaded" : null }, value),
        ],
  );
}

function filterTools(ws) {
  const ranges = ws.answer.windingRanges;
  const wanted = ws.get("filter");
  const [cycle, number] = wanted?.[0] in ranges ? wanted : [];
  const filter = (value) => ws.setAll({ filter: value, page: null });
  const free = [...ranges.keys()].filter((index) => ranges[index][1] > ranges[index][0] || index === cycle);
  const cycles = [[null, "any winding"], ...free.map((index) => [index, `σ${index + 1} =`])];
  const span = [...(ranges[cycle] ?? [0]), number ?? 0];
  const [least, most] = [Math.min(...span), Math.max(...span)];
  const numbers = Array.from({ length: Math.min(most - least + 1, 20001) }, (_, i) => [
    most - i,
    format.signed(most - i),
  ]);
  return [
    select("Filter by cycle", cycles, (index) => filter(index === null ? null : [index, number ?? 0]), {
      "data-focus": "cycle",
    }).show(cycle ?? null),
    cycle !== undefined &&
      select("Its winding number", numbers, (u) => filter([cycle, u]), { "data-focus": "number" }).show(number),
  ];
}

function tools(ws, tiled) {
  const { answer } = ws;
  if (!answer.pages || (Number(answer.count) < TOOLS_FROM && answer.pages === "1" && !ws.get("filter"))) return null;
  const sorting = {
    "data-focus": "sort",
    disabled: !answer.sortable,
    title: answer.sortable ? "Sort" : "Too many to sort: filter them first",
  };
  const orders = ORDERS.filter(([order]) => order !== "energy" || !answer.noEnergy);
  // An unfinished list comes by its largest angle unless another order is asked for.
  if (answer.stable) orders.splice(0, Infinity, ["winding", answer.noEnergy ? "least stressed" : "least energy"], ...ORDERS.slice(1, 3));
  else if (!answer.complete)
    orders.splice(0, 2, [ws.get("sort") === "largest_angle" ? "largest_angle" : "winding", "least stressed"]);
  const sort = select("Sort by", orders, (order) => ws.setAll({ sort: order, page: null }), sorting);
  return [
    !tiled && sort.show(answer.sortable ? ws.get("sort") : null),
    (!tiled || ws.get("filter")) && filterTools(ws),
    ws.get("filter") && h("span", { class: "caption" }, `${answer.matching} match`),
    answer.pages !== "1" &&
      pager(BigInt(answer.page), BigInt(answer.pages), (page) => ws.set("page", String(page)), "solutions"),
  ];
}

widget("solution-list", (element, context) => {
  const { ws } = context;
  const [controls, rows] = [
    h("div", { class: "solution-tools" }),
    h("div", { class: "solution-rows", role: "group", "aria-label": "Solutions" }),
  ];
  const head = h(
    "div",
    { class: "solution solution-head", "aria-hidden": true },
    ["Winding", "Largest angle", "Energy"].map((title) => h("span", null, title)),
  );
  put(element, controls, head, rows);
  rows.addEventListener("keydown", (event) => {
    const across = tiled() ? Number(rows.style.getPropertyValue("--across")) : 1;
    const step = { ArrowDown: across, ArrowUp: -across, ...(tiled() && { ArrowRight: 1, ArrowLeft: -1 }) }[event.key];
    const next = rows.children[[...rows.children].indexOf(event.target) + step];
    if (!next) return;
    event.preventDefault();
    next.focus();
    next.click();
  });
  const listed = () => (ws.answer?.model.nodes.length && ws.answer.solutions) || [];
  const tiled = () =>
    ws.get("list", context.config.list) === "wall" && ws.doc.edges.length <= MOST_TILED_EDGES;
  let [drawn, arranged, sizes] = [null, null, 0];
  context.on("resize", () => sizes++);
  context.draw("answer option:list", () => {
    const { page, pages, sortable, windingRanges, noEnergy, count, matching, complete } = ws.answer ?? {};
    const state = [
      tiled(),
      ws.answer?.stable,
      page,
      pages,
      sortable,
      windingRanges,
      noEnergy,
      complete,
      Number(count) < TOOLS_FROM,
      Boolean(ws.solution),
      ws.get("sort"),
      ws.get("filter") && [ws.get("filter"), matching],
    ];
    // Redrawing would close an open menu.
    if (!same(state, drawn)) putKeepingFocus(controls, ws.solution && tools(ws, tiled()));
    drawn = state;
  });
  context.draw("answer solution drawing operable theme resize option:list option:angleUnit", () => {
    head.style.display = listed().length && !tiled() ? "" : "none";
    rows.classList.toggle("is-wall", tiled());
    const painter = tiled() && listed().length > 0 && tilePainter(ws.doc, ws.answer);
    // Measuring costs a layout, so it waits until the tiles could change their size.
    const shape = painter && [listed().length, painter.aspect, sizes, controls.childElementCount];
    if (painter && !same(shape, arranged)) {
      const [across, height] = tileColumns(listed().length, painter.aspect, rows);
      rows.style.cssText = `--across: ${across}; --tile: ${Math.floor(height)}px`;
    }
    arranged = shape;
    if (listed().length) putChanges(head.lastChild, lastColumn(ws.answer, listed()[0])[0]);
    putChanges(
      rows,
      listed().map((solution) => row(ws, solution, painter)),
    );
  });
  context.on("hover", () =>
    listed().forEach(({ winding }, i) => rows.children[i]?.classList.toggle("is-lit", same(winding, ws.hover.winding))),
  );
});
