// The number of solutions: its staircase against γ.

import { theme } from "../core/colours.js";
import { h } from "../core/dom.js";
import { liveQuery } from "../core/live_query.js";
import { widget } from "../core/widgets.js";
import { queryStatus } from "../controls/query_status.js";
import { absenceOf, analysisSpec } from "./queries.js";
import { atLeast, plotOrSentence, tableOrSentence, withNow } from "./common.js";
import * as whatIf from "./choices.js";

const inRadians = (ws) => ws.get("angleUnit") === "rad";
const angleOptions = (ws) => ({ theme: theme(), radians: inRadians(ws), highest: whatIf.number(ws, "gammaHigh") });

const STAIRCASE = analysisSpec({ channel: "staircase", options: angleOptions, fixed: () => ({ gamma: 0 }) });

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
