// The Sweep view: curves for one parameter and a map for two, with the table or the answers that go with them.

import { colours } from "../core/colours.js";
import { h, put } from "../core/dom.js";
import { format, same } from "../core/format.js";
import { widget } from "../core/widgets.js";
import { select } from "../controls/fields.js";
import { queryStatus } from "../controls/query_status.js";
import { kindOf, pictureOf } from "./axes.js";
import {
  csvButton,
  plotOrSentence,
  rangeBars,
  swatch,
  switching,
  tableOrSentence,
  toolbar,
  withNow,
} from "./common.js";
import { axisTitles, cellsOf, diagram } from "./diagram.js";
import { showsOverloads } from "./overloads.js";
import { absenceOf } from "./queries.js";
import { slipArrows } from "./shifter.js";
import { MAPS, mapShown, moveTo, sweepQueries } from "./sweep_query.js";
import * as whatIf from "./choices.js";

const PICTURES = {
  loads: [["branch-diagram", { counts: true }], ["edge-extremes"]],
  stairs: [["staircase"]],
  curves: [["sweep-curves"]],
  map: [["sweep-map"]],
};

switching("sweep-picture", (/** @type {any} */ ws) => PICTURES[pictureOf(ws)]);

/** @param {any} ws @returns {[title: string, widgets: any[][]]} */
function answers(ws) {
  const picture = pictureOf(ws);
  if (picture === "map") return ["At this point", [["search-status"], ["solution-list", { list: "wall" }]]];
  if (picture === "stairs") return ["Its steps", [["staircase-table"]]];
  if (picture === "loads")
    return showsOverloads(ws)
      ? ["What overloads first", [["overload-table"]]]
      : ["Capacity of each cell", [["capacity-table", { counts: true }]]];
  if (kindOf(ws, "x") === "shift") return ["The shifter, in this state", [["shift-slider"], ["shifter-answers"]]];
  return ["Where each state exists", [["sweep-table"]]];
}

switching("sweep-answers", (/** @type {any} */ ws) => answers(ws)[1]);

widget("sweep-answers-title", (/** @type {HTMLElement} */ element, /** @type {any} */ context) =>
  context.draw("doc view", () => put(element, h("h2", null, answers(context.ws)[0]))),
);

switching("sweep-state", (/** @type {any} */ ws) => [
  [pictureOf(ws) === "stairs" ? "margin-view" : "state-view", { sweep: true }],
]);

switching("sweep-state-title", (/** @type {any} */ ws) => [
  [pictureOf(ws) === "stairs" ? "margin-title" : "state-title"],
]);

widget("margin-title", (/** @type {HTMLElement} */ element) =>
  put(element, h("h2", null, "Up to which γ is one state alone?")),
);

/** A click makes the edit in the grid's case, and its voltages then follow. @param {any} context */
function heldVoltages(context) {
  const note = h("p", { class: "caption" });
  context.draw(
    "doc",
    () => (note.textContent = context.ws.doc.case?.losses ? "The sweep holds the voltages as they are now." : ""),
  );
  return note;
}

widget("sweep-curves", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const queries = sweepQueries(context);
  const { ranges, sweep } = queries;
  const arrows = slipArrows(context, () => kindOf(context.ws, "x") === "shift");
  diagram(element, context, sweep, {
    name: "Sweep",
    now: () => ranges.data?.axes[0].current ?? NaN,
    take: (/** @type {number} */ value, /** @type {number[]} */ winding) => moveTo(queries, [value], winding),
    marks: arrows,
    ready: () => sweep.asked?.axes.length === 1,
  });
  element.append(heldVoltages(context), errorOf(context, ranges));
});

/** @param {any} context @param {import("./sweep_query.js").RangesQuery} ranges */
function errorOf(context, ranges) {
  const line = h("p", { class: "status is-error", role: "alert" });
  context.draw("reply", () =>
    Object.assign(line, { textContent: ranges.reply.error ?? "", hidden: !ranges.reply.error }),
  );
  return line;
}

widget("sweep-map", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const queries = sweepQueries(context);
  const { ranges, sweep } = queries;
  const shown = select("Map of", MAPS, (/** @type {string} */ map) => whatIf.set(ws, { map }));
  function rows() {
    const { figure, solved } = sweep.data ?? {};
    const { x, y, text } = figure?.data[0] ?? {};
    const points = y.flatMap((/** @type {number} */ up, /** @type {number} */ row) =>
      x.flatMap((/** @type {number} */ across, /** @type {number} */ i) =>
        solved?.[row][i] === false ? [] : [[across, up, text[row][i]]],
      ),
    );
    return [[...axisTitles(figure), shown.selectedOptions[0].textContent], ...points];
  }
  const csv = csvButton("Map", rows);
  element.append(toolbar(whatIf.labelled("Show", shown), csv));
  const show = plotOrSentence(element, context, "A map over two parameters", {
    plotly_click(/** @type {any} */ { points: [point] }) {
      const [[row, column], [x, y]] = [point.pointIndex, sweep.data?.values ?? []];
      moveTo(queries, [x[column], y[row]], mapShown(ws) === "lowest" ? sweep.data?.lowest?.[point.z - 1] : undefined);
    },
  });
  element.append(heldVoltages(context), queryStatus(context, sweep), errorOf(context, ranges));
  context.draw("doc view reply", () => {
    const figure = sweep.data?.values && sweep.data.figure;
    shown.show(mapShown(ws));
    csv.disabled = !figure?.data.length;
    show(absenceOf(sweep) || (figure ? "" : "Working…"), () => {
      const [x, y] = (ranges.data?.axes ?? []).map(({ current, scale }) => (current ?? NaN) * scale);
      const marker = { size: 13, color: colours.theme().paper, line: { color: colours.theme().ink, width: 3 } };
      const here = { type: "scatter", mode: "markers", x: [x], y: [y], marker, hoverinfo: "skip" };
      return figure?.data.length ? withNow({ ...figure, data: [...figure.data, here] }, { x, y }) : figure;
    });
  });
});

widget("sweep-table", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const { ranges, sweep } = sweepQueries(context);
  /** @typedef {{winding: number[], label: string, range: number[]}} Row */
  const show = tableOrSentence(element, {
    name: "Ranges",
    pageSize: 7,
    onPoint: (/** @type {Row | null} */ row) => ws.point(row ? { winding: row.winding } : {}),
    onRow: (/** @type {Row} */ row) => ws.select(row.winding),
  });
  context.draw("doc reply", () => {
    const cells = sweep.data?.figure ? cellsOf(sweep.data.figure) : [];
    const none = sweep.data?.reason
      ? "No state has been found in this range so far."
      : "There is no state at any point of this range.";
    show(absenceOf(sweep) || (cells.length ? "" : none), () => {
      const [{ low, high }, { current, scale = 1, unit } = {}] = [sweep.asked.axes[0], ranges.data?.axes[0]];
      /** @type {(title: string, side: number, edge: number, sign: string) => object} */
      const end = (title, side, edge, sign) => ({
        title: unit ? `${title} (${unit})` : title,
        value: (/** @type {Row} */ row) => row.range[side] * scale,
        cell: (/** @type {Row} */ row) =>
          (row.range[side] === edge ? sign : "") + format.number(row.range[side] * scale, sweep.asked.stable ? 3 : 5),
      });
      return {
        columns: [
          { title: "Winding", value: (/** @type {Row} */ row) => `(${row.winding.join(" ")})`, cell: swatch },
          end("From", 0, low, "≤ "),
          end("To", 1, high, "≥ "),
          {
            title: "Range",
            cell: (/** @type {Row} */ row) => rangeBars(row.winding, [row.range], [low, high], current),
          },
        ],
        rows: cells.flatMap((/** @type {any} */ cell) =>
          cell.ranges.map((/** @type {number[]} */ range) => ({ ...cell, range })),
        ),
        note: sweep.data?.reason ? "Incomplete." : "≤ and ≥ mark the ends of the sweep.",
      };
    });
  });
  context.draw("doc reply solution hover", () =>
    show.table.light((/** @type {Row} */ row) => same(row.winding, ws.hover.winding ?? ws.solution?.winding)),
  );
});
