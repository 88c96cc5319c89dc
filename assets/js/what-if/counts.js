// The number of solutions: its staircase against γ, and its map over the load and γ.

import { colours, theme } from "../core/colours.js";
import { h } from "../core/dom.js";
import { liveQuery } from "../core/live_query.js";
import { widget } from "../core/widgets.js";
import { queryStatus } from "../controls/query_status.js";
import { absenceOf, analysisSpec } from "./queries.js";
import { atLeast, csvButton, plotOrSentence, tableOrSentence, toolbar, withNow } from "./common.js";
import * as whatIf from "./choices.js";

const inRadians = (ws) => ws.get("angleUnit") === "rad";
const perRadian = (ws) => (inRadians(ws) ? 1 : 180 / Math.PI);
const angleOptions = (ws) => ({ theme: theme(), radians: inRadians(ws), highest: whatIf.number(ws, "gammaHigh") });

const STAIRCASE = analysisSpec({ channel: "staircase", options: angleOptions, fixed: () => ({ gamma: 0 }) });
const MAP = analysisSpec({
  channel: "count-map",
  options: (ws) => ({ ...angleOptions(ws), low: whatIf.number(ws, "loadLow"), high: whatIf.number(ws, "loadHigh") }),
  fixed: () => ({ gamma: 0, load: 1 }),
});

const setGamma = (ws, gamma) => ws.edit((doc) => (doc.gamma = gamma));

widget("staircase", (element, context) => {
  const { ws } = context;
  const analysis = liveQuery(context, STAIRCASE);
  const show = plotOrSentence(element, context, "The number of solutions against γ", {
    plotly_click: ({ points: [point] }) => point && setGamma(ws, point.customdata),
  });
  element.append(queryStatus(context, analysis));
  context.draw("doc reply", () =>
    show(absenceOf(analysis), () =>
      withNow(analysis.data.figure, { x: ws.doc.gamma * analysis.data.figure.layout.meta.stretch }),
    ),
  );
});

widget("staircase-table", (element, context) => {
  const { ws } = context;
  const analysis = liveQuery(context, STAIRCASE);
  const show = tableOrSentence(element, {
    name: "Steps",
    pageSize: 7,
    onRow: (step) => setGamma(ws, step.gamma),
  });
  context.draw("doc reply", () => {
    const { data } = analysis;
    const none = data?.reason
      ? "No solution has been found so far."
      : "No γ gives a solution at this load. Lower the load.";
    show(absenceOf(analysis) || (data.steps.length ? "" : none), () => {
      const angle = (title, factor) => ({
        title,
        value: (step) => step.gamma * factor,
        cell: (step) => (step.gamma * factor).toFixed(6),
      });
      const count = {
        title: "Solutions",
        value: (step) => step.count,
        cell: (step) => h("b", null, atLeast(step.countText, !data.reason)),
      };
      return {
        columns: [angle("From γ (°)", 180 / Math.PI), angle("From γ (rad)", 1), count],
        rows: data.steps,
        note: data.reason && "Incomplete.",
      };
    });
    const reached = data?.steps.findLast((step) => step.gamma <= ws.doc.gamma + 1e-9);
    show.table.light((step) => step === reached);
  });
});

widget("count-map", (element, context) => {
  const { ws } = context;
  const analysis = liveQuery(context, MAP);
  const field = (label, name, fallback, scale) =>
    whatIf.numberField(context, label, name, () => whatIf.number(ws, name, fallback() ?? null), scale);
  const fields = [
    field("Lowest load", "loadLow", () => 0),
    field("Highest load", "loadHigh", () => analysis.data?.high),
    field(
      "Highest γ",
      "gammaHigh",
      () => ws.answer?.gammaLimit,
      () => perRadian(ws),
    ),
  ];
  const rows = () => [
    ["Load P", "From γ (rad)", "Solutions", "Complete"],
    ...analysis.data.columns.flatMap(({ load, steps, complete }) =>
      (steps.length ? steps : [[0, "0"]]).map((step) => [load, ...step, complete ? "yes" : "no"]),
    ),
  ];
  const [csv, unit] = [csvButton("Solution map", rows), h("span")];
  element.append(
    toolbar(whatIf.labelled("Load P", fields[0], "to", fields[1]), whatIf.labelled("γ up to", fields[2], unit), csv),
  );
  const show = plotOrSentence(element, context, "The number of solutions over the load and γ", {
    plotly_click({ points: [point] }) {
      const gamma = Math.min(point.y / analysis.data.figure.layout.meta.stretch, ws.answer?.gammaLimit ?? Infinity);
      ws.edit((doc) => Object.assign(doc, { load: point.x, gamma }));
    },
  });
  element.append(queryStatus(context, analysis));
  context.draw("doc reply answer option:angleUnit", () => {
    fields.forEach(({ refresh }) => refresh());
    unit.textContent = inRadians(ws) ? "rad" : "°";
    csv.disabled = !analysis.data?.columns.length;
    show(absenceOf(analysis), () => {
      const { figure } = analysis.data;
      const now = { x: ws.doc.load ?? 1, y: ws.doc.gamma * figure.layout.meta?.stretch };
      const marker = { size: 13, color: colours.theme().paper, line: { color: colours.theme().ink, width: 3 } };
      const here = {
        type: "scatter",
        mode: "markers",
        x: [now.x],
        y: [now.y],
        marker,
        hoverinfo: "skip",
        cliponaxis: false,
      };
      return figure.data.length ? withNow({ ...figure, data: [...figure.data, here] }, now) : figure;
    });
  });
});
