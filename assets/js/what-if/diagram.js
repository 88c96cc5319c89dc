// A branch diagram from the server, with the chosen state, pointing and clicks.

import { colours } from "../core/colours.js";
import { h } from "../core/dom.js";
import { clamp, largest, same } from "../core/format.js";
import { queryStatus } from "../controls/query_status.js";
import { absenceOf } from "./queries.js";
import { csvButton, plotOrSentence, toolbar, withNow } from "./common.js";
import * as whatIf from "./choices.js";

const curvesOf = (figure) => figure.data.filter((trace) => trace.meta?.role === "curve");

/** A ring on the chosen solution's curve, where the network stands. */
function ring(figure, winding, now) {
  const nearest = (curve) => clamp(now, curve.x[0], curve.x.at(-1));
  // A click on a curve's end lands on it only up to rounding.
  const slack = 1e-6 * Math.max(largest(figure.layout.xaxis.range ?? []), now);
  const curve = curvesOf(figure).find(
    (trace) => same(trace.meta.winding, winding) && Math.abs(nearest(trace) - now) <= slack,
  );
  if (!curve) return [];
  const x = nearest(curve);
  const after = curve.x.findIndex((value) => value >= x);
  const before = Math.max(after - 1, 0);
  const share = (x - curve.x[before]) / (curve.x[after] - curve.x[before] || 1);
  const y = curve.y[before] + share * (curve.y[after] - curve.y[before]);
  const marker = { size: 19, color: "rgba(0,0,0,0)", line: { color: colours.theme().ink, width: 2.5 } };
  return [{ type: "scatter", mode: "markers", x: [x], y: [y], marker, hoverinfo: "skip", showlegend: false, meta: { role: "chosen" } }];
}

export const axisTitles = (figure) =>
  ["xaxis", "yaxis"].map(
    (axis) => new DOMParser().parseFromString(figure.layout[axis].title.text, "text/html").body.textContent,
  );

function csvRows(figure) {
  if (!figure?.data.length) return [["Winding"]];
  const titles = axisTitles(figure);
  const counts = figure.data.find((trace) => trace.meta?.role === "count");
  const countAt = (x) => (counts ? [counts.text[counts.x.indexOf(x)]?.replaceAll(",", "")] : []);
  const points = curvesOf(figure).flatMap((curve) =>
    curve.x.map((x, i) => [`(${curve.meta.winding.join(" ")})`, x, curve.y[i], ...countAt(x)]),
  );
  const empty = (counts?.x ?? []).filter((_, i) => !counts.y[i]).map((x) => [null, x, null, ...countAt(x)]);
  const states = { beyond: "stable past the limits", unstable: "unstable" };
  const beyond = figure.data
    .filter((trace) => states[trace.meta?.role])
    .flatMap(({ x, y, meta }) => x.map((load, i) => [`(${meta.of.join(" ")})`, load, y[i], states[meta.role]]));
  const head = ["Winding", ...titles, ...(counts ? ["Solutions"] : [])];
  if (!beyond.length) return [head, ...points, ...empty];
  const further = beyond.map((row) => row.toSpliced(3, 0, ...countAt(row[1])));
  return [[...head, "State"], ...points.map((point) => [...point, "solution"]), ...empty.map((row) => [...row, null]), ...further];
}

/**
 * Show a live query whose replies hold a branch figure. `now()` is the parameter's present value, and
 * `take(value, winding)` changes the network to another. `marks()` gives more annotations.
 */
export const diagram = (element, context, analysis, { name, now, take, marks = null, ready = () => true }) => {
  const { ws, config } = context;
  whatIf.narrow[element.clientWidth < 620 ? "add" : "delete"](ws);
  const quantity = whatIf.quantityTools(context, () => analysis.data?.cycle ?? 0);
  const csv = csvButton(name, () => csvRows(analysis.data?.figure));
  if (config.tools !== false) element.appendChild(toolbar(quantity, csv)).classList.add("diagram-tools");
  const show = plotOrSentence(element, context, name, {
    plotly_click({ points: [point] }) {
      if (point?.customdata === undefined) return;
      take(point.customdata, point.data.meta.winding ?? point.data.meta.of);
    },
  });
  const note = h("p", { class: "caption" });
  element.append(note, queryStatus(context, analysis));
  context.draw("doc reply solution hover", () => {
    const data = ready() ? analysis.data : null;
    quantity.refresh();
    csv.disabled = !data?.figure.data.length;
    note.textContent = data?.hidden ? `Only ${data.drawn} cells are drawn; there are more.` : (data?.note ?? "");
    show(absenceOf(analysis) || (data ? "" : "Working…"), () => {
      const x = now(analysis) * (data.figure.layout.meta?.stretch ?? 1);
      const lit = (trace) =>
        ws.hover.winding && trace.meta?.role === "curve" && same(trace.meta.winding, ws.hover.winding);
      // Past their limits, only the state in hand is drawn in full strength.
      const inHand = ws.hover.winding ?? ws.solution?.winding;
      const faint = (trace) => inHand && trace.meta?.of && !same(trace.meta.of, inHand);
      const traces = data.figure.data.map((trace) =>
        lit(trace)
          ? { ...trace, line: { ...trace.line, width: trace.line.width + 3 } }
          : faint(trace)
            ? { ...trace, opacity: 0.4 }
            : trace,
      );
      const annotations = [...(data.figure.layout.annotations ?? []), ...(marks?.() ?? [])];
      // A zoom lasts until the axes come to mean something else.
      const uirevision = JSON.stringify([data.figure.layout.xaxis, data.figure.layout.yaxis]);
      const figure = {
        data: [...traces, ...ring(data.figure, ws.solution?.winding, x)],
        layout: { ...data.figure.layout, annotations, uirevision },
      };
      return withNow(figure, { x });
    });
  });
  return analysis;
};

/** For each cell in a branch figure: {winding, label, ranges}. */
export const cellsOf = (figure) => {
  const cells = new Map();
  for (const { name, meta, customdata } of curvesOf(figure)) {
    const key = String(meta.winding);
    if (!cells.has(key)) cells.set(key, { winding: meta.winding, label: name, ranges: [] });
    cells.get(key).ranges.push([customdata[0], customdata.at(-1)]);
  }
  return [...cells.values()];
};
