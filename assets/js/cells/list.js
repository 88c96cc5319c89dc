// The cells with their shares of the torus, and a sentence about the chosen one.

import { colours } from "../core/colours.js";
import { button, h, put, putKeepingFocus } from "../core/dom.js";
import { clamp, format, largest, same } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { widget } from "../core/widgets.js";
import { nothingToShow } from "../views/nothing_to_show.js";
import { cells as cellChoice } from "./choice.js";

const percent = (fraction) => `${format.number(100 * fraction, 3)}%`;

/** A cell that a few samples hit may owe its place in the list to luck, so only its upper end counts. */
const isRare = ({ fraction, low, exact }) => !exact && low <= fraction / 2.5;

/** A sampled share is rounded to what its interval supports. */
function shareText(cell) {
  const { fraction, low, high, exact } = cell;
  if (exact) return fraction < 1e-13 ? "< 1e-11%" : percent(fraction);
  if (isRare(cell)) return `< ${format.number(100 * high, 1)}%`;
  const digits = clamp(Math.floor(Math.log10(fraction / (high - low))) + 1, 1, 3);
  return `≈ ${format.number(100 * fraction, digits)}%`;
}

function cellRow(ws, cell, { largest, chosen, hidden, ticks }) {
  const { winding, label, solved, fraction, low, high, exact } = cell;
  const shown = !hidden.some((other) => same(other, winding));
  const toggle = () =>
    ws.set("cells.hidden", shown ? [...hidden, winding] : hidden.filter((other) => !same(other, winding)));
  const interval = exact ? "exact" : `sampled; 95% interval ${percent(low)} to ${percent(high)}`;
  const words = [
    h("span", null, label),
    h("span", { class: "cell-dot" }, solved ? "●" : ""),
    h("span", null, shareText(cell)),
  ];
  const button = {
    type: "button",
    title: `${label}: ${solved ? "has a solution" : "no solution"}. Share ${interval}.`,
    "aria-pressed": same(winding, chosen),
    "data-focus": `cell ${winding}`,
    onclick: () => cellChoice.choose(ws, cell),
  };
  const style = `--cell: ${colours.cell(winding)}; --share: ${isRare(cell) ? 0 : (100 * fraction) / (largest || 1)}%`;
  return h(
    "div",
    { class: "cell-row", style, onpointerenter: () => ws.point({ winding }), onpointerleave: () => ws.point() },
    ticks && h("input", {
      type: "checkbox",
      checked: shown,
      "aria-label": `Show cell ${label}`,
      "data-focus": `show ${winding}`,
      onchange: toggle,
    }),
    h("button", button, words),
  );
}

widget("cells-list", (element, context) => {
  const { ws } = context;
  const [count, note] = [h("p", { class: "cells-count" }, "Counting…"), h("p", { class: "caption" })];
  const rows = h("div", { class: "cell-rows" });
  const showAll = button("Show the hidden cells", () => ws.set("cells.hidden", null), { hidden: true });
  const more = button("", () => ws.set("cells.all", !ws.get("cells.all") || null), { class: "chip", hidden: true });
  element.append(count, note, rows, showAll, more);
  // A lesson counts the cells, so there they are all listed.
  const listed = () =>
    (latest?.cells ?? []).filter((cell) => !context.config.brief || ws.get("cells.all") || cell.solved || same(cell.winding, ws.get("cells.asked")));
  let latest = null;

  const draw = context.draw("solution option:cells.asked option:cells.hidden option:cells.all", () => {
    if (!latest) return;
    const { cells, counted, complete, bound, samples } = latest;
    const number = h("b", { class: latest.count.length > 9 && "is-long" }, latest.count);
    put(
      count,
      h("span", null, !counted && "at least ", number, latest.count === "1" ? " cell" : " cells"),
      h("span", { class: "caption" }, ` upper bound ${bound}`),
    );
    const shares = samples ? `Shares are sampled (${samples.toLocaleString("en")} points).` : "Shares are exact.";
    note.textContent = `${complete ? "" : `${cells.length} are listed. `}${shares} ●\u00a0has\u00a0a\u00a0solution.`;
    const hidden = cellChoice.list(ws, "cells.hidden");
    const state = {
      largest: largest(cells.map((cell) => cell.fraction)),
      chosen: ws.get("cells.asked") ?? ws.solution?.winding,
      hidden,
    };
    putKeepingFocus(
      rows,
      listed().map((cell) => cellRow(ws, cell, { ...state, ticks: !context.config.brief || ws.get("cells.all") })),
    );
    showAll.hidden = !hidden.length;
    more.hidden = !context.config.brief;
    more.textContent = ws.get("cells.all") ? "Only the cells with a solution" : "All cells, and which to draw";
  });
  context.on("hover", () =>
    listed().forEach((cell, i) =>
      rows.children[i]?.classList.toggle("is-lit", same(cell.winding, ws.hover.winding)),
    ),
  );
  liveQuery(
    context,
    { channel: "cells-list", events: "model" },
    ({ data, error }) => {
      if (error || !ws.doc.nodes.length) {
        latest = null;
        put(rows);
        put(count);
        note.textContent = error ?? nothingToShow(ws);
      } else if (data && !same(data, latest)) {
        latest = data;
        draw();
      }
    },
    { pace: 300 },
  );
});

widget("cells-verdict", (element, context) => {
  const { ws } = context;
  element.setAttribute("role", "status");
  const options = () => ({ ...cellChoice.options(ws), angleUnit: ws.get("angleUnit") });
  const show = ({ data, error }) => {
    if (!data && !error) return;
    element.style.visibility = ws.doc.nodes.length ? "" : "hidden";
    element.style.setProperty("--cell", data?.winding ? colours.cell(data.winding) : "var(--line)");
    put(
      element,
      data?.title && h("strong", null, `Cell ${data.label} ${data.title}.`),
      h("p", null, error ?? data.text),
    );
  };
  liveQuery(context, { channel: "cells-verdict", events: `${cellChoice.EVENTS} option:angleUnit`, options, pace: 200 }, show);
});
