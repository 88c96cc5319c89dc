// Every equilibrium by index: a bar for each index, a table of one index, and the chosen row's picture.

import { colours } from "../core/colours.js";
import { h, put, putKeepingFocus } from "../core/dom.js";
import { format, same } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { plot } from "../core/plot.js";
import { widget } from "../core/widgets.js";
import { select, status as makeStatus } from "../controls/fields.js";
import { table as makeTable } from "../controls/table.js";
import { withReason } from "./journey.js";
import { stateView } from "./state_view.js";

const DEGENERATE = "degenerate";
const NAMES = [", stable", ", passes"];

/** @param {any} row */
const groupOf = (row) => (row.kind ? DEGENERATE : row.index);

/**
 * @param {any} ws
 * @param {boolean} degenerate
 */
const columns = (ws, degenerate) => [
  {
    title: "Winding",
    value: (/** @type {any} */ row) => row.label,
    cell: (/** @type {any} */ row) => [
      h("span", { class: "swatch", style: `--cell: ${colours.cell(row.winding)}` }),
      row.label,
    ],
  },
  ...(degenerate ? [{ title: "Kind", value: (/** @type {any} */ row) => row.kind }] : []),
  { title: "Energy", value: (/** @type {any} */ row) => row.energy },
  {
    title: "Largest angle",
    value: (/** @type {any} */ row) => row.largestAngle,
    cell: (/** @type {any} */ row) => format.angle(row.largestAngle, ws),
  },
];

/** @param {any} row */
function eigenvalueText({ eigenvalues, moreEigenvalues }) {
  const numbers = eigenvalues.map((/** @type {number} */ value) => format.number(Math.abs(value) < 1e-7 ? 0 : value));
  return numbers.length
    ? `Eigenvalues: ${numbers.join(", ")}${moreEigenvalues ? ` and ${moreEigenvalues} more` : ""}`
    : "";
}

widget("landscape-list", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const [count, check] = [h("p", { class: "landscape-count" }), h("p", { class: "caption landscape-check" })];
  const [holder, menu] = [h("div", { class: "landscape-plot" }), h("div", { class: "landscape-menus" })];
  const [facts, share] = [h("p", { class: "caption" }), h("span", { class: "caption" })];
  const status = makeStatus({ stop: () => job.cancel(), again: () => job.again() });
  const picture = stateView(context);
  const table = makeTable({
    name: "Equilibria",
    pageSize: 7,
    footer: share,
    onRow: (/** @type {any} */ row) => ws.set("landscape.row", rows().indexOf(row) || null),
  });
  put(
    element,
    h("div", { class: "landscape-counts" }, count, status, holder, check),
    h("div", { class: "landscape-rows" }, menu, table, picture.element, facts),
  );
  const chooseGroup = (/** @type {unknown} */ group) => ws.setAll({ "landscape.index": group, "landscape.row": null });
  const view = plot(holder, context, {
    label: "The number of equilibria of each index",
    events: { plotly_click: (/** @type {any} */ event) => chooseGroup(event.points[0].x) },
  });
  /** @type {any} */
  let data = null;
  /** @type {unknown} */
  let offered = null;

  /** @returns {any[]} */
  const groups = () =>
    [...new Set((data?.rows ?? []).map(groupOf))].sort((a, b) =>
      a === DEGENERATE ? 1 : b === DEGENERATE ? -1 : Number(a) - Number(b),
    );
  const group = () => groups().find((other) => other === ws.get("landscape.index")) ?? groups()[0];
  /** @returns {any[]} */
  function rows() {
    const wanted = group();
    return (data?.rows ?? []).filter((/** @type {any} */ row) => groupOf(row) === wanted);
  }

  function showRows() {
    const [listed, wanted] = [rows(), group()];
    const options = groups().map((one) => [
      one,
      one === DEGENERATE ? "degenerate ones" : `index ${one}${NAMES[one] ?? ""}`,
    ]);
    if (!same(offered, [options, wanted])) {
      offered = [options, wanted];
      const control = select("Show", options, chooseGroup, { "data-focus": "index" }).show(wanted);
      putKeepingFocus(menu, options.length > 0 && h("label", null, "Show", control));
    }
    const total = data?.counts[wanted];
    share.textContent =
      total && total !== listed.length.toLocaleString("en") ? `${listed.length} of ${total} are listed` : "";
    table.hidden = !listed.length;
    table.show(columns(ws, wanted === DEGENERATE), listed);
    const chosen = listed[Number(ws.get("landscape.row", 0))] ?? listed[0];
    table.light((/** @type {any} */ row) => row === chosen);
    picture.show(chosen ? { ...chosen, flowScale: 1, winding: undefined } : null);
    facts.textContent = chosen ? eigenvalueText(chosen) : "";
  }

  const job = liveQuery(
    context,
    { channel: "landscape-list", events: "model theme", rest: 200 },
    (/** @type {any} */ reply) => {
      status.show(withReason(reply));
      data = reply.data ?? null;
      const label = reply.running ? "so far" : reply.cutShort && data?.complete !== true ? "incomplete" : data?.label;
      const chip = h("span", { class: label === "proved complete" ? "chip" : "chip is-warning" }, label);
      put(count, data && [h("b", null, data.title), " ", chip]);
      check.textContent = data?.check ?? "";
      holder.classList.toggle("is-stale", !data);
      if (data) view.show(data.figure);
      showRows();
    },
  );
  context.on("option:landscape.index option:landscape.row option:angleUnit", showRows);
});
