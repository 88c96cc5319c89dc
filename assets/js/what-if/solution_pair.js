// Two solutions of one network, and the cycle flow by which they differ.

import { button, h, put } from "../core/dom.js";
import { format, largest as largestOf } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { place, widget } from "../core/widgets.js";
import { queryStatus } from "../controls/query_status.js";
import { scene } from "../views/scene.js";
import { absenceOf, analysisSpec } from "./queries.js";
import { flowColumn, graphOrSentence, tableOrSentence, toolbar } from "./common.js";
import { stateScene } from "./scenarios.js";
import * as whatIf from "./choices.js";

function windingOf(ws, side) {
  const winding = whatIf.get(ws, side);
  return Array.isArray(winding) && winding.every(Number.isInteger) ? winding : null;
}

const PAIR = analysisSpec({
  channel: "compare-solutions",
  options: (ws) => ({ first: windingOf(ws, "first") ?? ws.get("winding"), second: windingOf(ws, "second") }),
});

function absence(analysis) {
  const { data } = analysis;
  if (absenceOf(analysis) || !analysis.fits) return absenceOf(analysis) || "Working…";
  if (data.first) return "";
  const found = data.count ? "only one solution" : "no solution";
  return data.complete
    ? `It takes two, and this network has ${found}.`
    : `It takes two, and ${found} has been found so far.`;
}

const flowScale = ({ first, second, flows }) => largestOf([...first.flows, ...second.flows, ...flows]);

widget("pair-view", (element, context) => {
  const { ws, config } = context;
  const analysis = liveQuery(context, PAIR);
  const choose = (winding) =>
    whatIf.set(ws, {
      first: analysis.data.first.winding,
      second: analysis.data.second.winding,
      [config.side]: winding,
    });
  const menu = whatIf.menu(`The ${config.side} solution`, choose);
  const tools = element.appendChild(toolbar(whatIf.labelled("Winding", menu)));
  const show = graphOrSentence(element, context);
  const advice = element.appendChild(h("div"));
  context.draw("doc reply answer theme", () => {
    const { data } = analysis;
    if (!data || data.first || config.side !== "first") put(advice);
    else if (!advice.firstChild) put(advice, place("second-solution"));
    tools.hidden = Boolean(absence(analysis));
    show(absence(analysis) && (config.side === "first" ? absence(analysis) : "There is no second to show."), () => {
      // The studio's page of solutions, so that its filter and its chosen solution reach any other.
      const known = [...(ws.answer?.solutions ?? []), ws.solution, data.first, data.second].filter(Boolean);
      menu.show(
        [...new Map(known.map(({ winding, label }) => [String(winding), [winding, label]])).values()],
        data[config.side].winding,
      );
      return stateScene(ws.doc, data, data[config.side], flowScale(data));
    });
  });
});

const SECOND = analysisSpec({ channel: "second-solution", options: () => ({}) });

// Where there would be two, as far as searches over γ and over the load have found.
widget("second-solution", (element, context) => {
  const { ws } = context;
  const analysis = liveQuery(context, SECOND);
  const list = element.appendChild(h("div", { class: "what-if-advice" }));
  element.append(queryStatus(context, analysis));
  context.draw("doc reply", () => {
    if (!analysis.data) return put(list);
    const { gamma, load, gammaSure, loadSure, highest } = analysis.data;
    const change = (words, values) => button(words, () => ws.edit((doc) => Object.assign(doc, values)));
    const none = (sure, where) => h("p", null, sure ? `There is no second ${where}.` : `No second has been found ${where}.`);
    const degrees = Math.ceil((gamma * 18000) / Math.PI - 1e-6) / 100;
    return put(
      list,
      load === null
        ? none(loadSure, "at any load")
        : change(`${load > (ws.doc.load ?? 1) ? "Raise" : "Lower"} the load to ${load} for a second`, { load }),
      gamma === null
        ? none(gammaSure, `at any γ up to ${format.angle(highest, ws)}`)
        : change(`Raise γ to ${degrees}° for a second`, { gamma: Math.min((degrees * Math.PI) / 180, highest) }),
    );
  });
});

widget("pair-difference", (element, context) => {
  const { ws } = context;
  const analysis = liveQuery(context, PAIR);
  const line = element.appendChild(h("p", { class: "what-if-summary" }));
  const show = graphOrSentence(element, context);
  element.append(queryStatus(context, analysis));
  context.draw("doc reply theme", () => {
    const { data } = analysis;
    put(line);
    show(absence(analysis) && "There is no difference to show.", () => {
      const largest = largestOf(data.flows);
      const rest = data.divergence ? `within ${data.divergence.toExponential(0)}` : "exactly";
      put(
        line,
        largest
          ? data.lossy
            ? [h("b", null, "Not a pure cycle flow: "), "the two states lose different amounts. Shown halfway along each edge."]
            : [h("b", null, "A pure cycle flow: "), `it sums to 0 at every node, ${rest}.`]
          : "These are the same solution. Choose two.",
      );
      const winding = data.second.winding.map((turns, i) => turns - data.first.winding[i]);
      const loads = data.flows.map((flow) => Math.abs(flow) / (largest || 1));
      return scene(ws.doc, {
        cycles: data.cycles,
        winding,
        flows: data.flows,
        loads,
        injections: ws.doc.nodes.map(() => 0),
        flowScale: flowScale(data),
      });
    });
  });
});

/** A table with a row for each cycle or each edge, linked to the drawings. */
function differenceTable(widgetName, name, kind, content) {
  widget(widgetName, (element, context) => {
    const { ws } = context;
    const analysis = liveQuery(context, PAIR);
    const show = tableOrSentence(element, {
      name,
      pageSize: 7,
      onPoint: (row) => ws.point(row ? { [kind]: row.index } : {}),
    });
    context.draw("doc reply", () =>
      show(absence(analysis) && "There is no difference to list.", () => {
        const { columns, sizes } = content(analysis.data, analysis.model);
        const rows = sizes.map((size, index) => ({ index, size: Number(Math.abs(size).toPrecision(8)) }));
        return { columns, rows: rows.sort((a, b) => b.size - a.size), note: "Largest first." };
      }),
    );
    context.draw("doc reply hover", () => show.table.light((row) => row.index === ws.hover[kind]));
  });
}

differenceTable("pair-cycles", "Circulations", "cycle", (data, model) => ({
  sizes: data.circulations,
  columns: [
    { title: "Cycle", value: ({ index }) => `σ${index + 1}` },
    { title: "First winds", value: ({ index }) => data.first.winding[index] },
    { title: "Second winds", value: ({ index }) => data.second.winding[index] },
    flowColumn("Added circulation", model, ({ index }) => data.circulations[index]),
  ],
}));

differenceTable("pair-flows", "Flow differences", "edge", (data, model) => ({
  sizes: data.flows,
  columns: [
    { title: "Edge", value: ({ index }) => `${model.edges[index].source} → ${model.edges[index].target}` },
    flowColumn("First", model, ({ index }) => data.first.flows[index]),
    flowColumn("Second", model, ({ index }) => data.second.flows[index]),
    flowColumn("Difference", model, ({ index }) => data.flows[index]),
  ],
}));
