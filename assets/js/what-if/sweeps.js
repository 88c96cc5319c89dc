// Sweeps of one edge's weight, and of a transfer between two nodes.

import { h, put } from "../core/dom.js";
import { format, same } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { widget } from "../core/widgets.js";
import { segments } from "../controls/fields.js";
import { absenceOf, analysisSpec } from "./queries.js";
import { flowColumn, rangeBars, swatch, switching, tableOrSentence } from "./common.js";
import { cellsOf, diagram } from "./diagram.js";
import { withWeight } from "../views/edge_fields.js";
import * as whatIf from "./choices.js";

const rounded = (value, digits = 2) => Number(value.toPrecision(digits));
const weightOf = (ws) => ws.doc.edges[whatIf.edge(ws)]?.weight ?? 1;

function weightRange(ws) {
  return {
    low: whatIf.number(ws, "weightLow", rounded(weightOf(ws) / 20)),
    high: whatIf.number(ws, "weightHigh", rounded(weightOf(ws) * 2.05)),
  };
}

/** The nodes that edges join to this one, nearest first. */
function reach(doc, start) {
  const neighbours = new Map(doc.nodes.map(({ id }) => [id, []]));
  for (const { source, target } of doc.edges) {
    neighbours.get(source)?.push(target);
    neighbours.get(target)?.push(source);
  }
  const reached = new Set([start]);
  for (const id of reached) for (const next of neighbours.get(id) ?? []) reached.add(next);
  return [...reached].slice(1);
}

/** By default from the largest supply to the largest demand, or else to the farthest node. */
export const transferEnds = (ws) => {
  const p = new Map(ws.doc.nodes.map((node) => [node.id, node.p ?? 0]));
  const best = (ids, sign) => ids.reduce((most, id) => (sign * p.get(id) > sign * p.get(most) ? id : most), ids[0]);
  const source =
    whatIf.node(ws, "sender") ??
    best(
      ws.doc.edges.flatMap((edge) => [edge.source, edge.target]),
      1,
    );
  return { source, target: whatIf.node(ws, "receiver") ?? best(reach(ws.doc, source).reverse(), -1) ?? source };
};

export const chooseTransfer = (ws, sender, receiver) =>
  whatIf.set(ws, { sender, receiver, transferLow: null, transferHigh: null });

/** By default, as far each way as the edges at both ends could carry. */
function transferRange(ws) {
  const { doc } = ws;
  const { source, target } = transferEnds(ws);
  const peak = (edge) => (edge.weight ?? 1) * (edge.function === "linear" ? doc.gamma : 1);
  const room = (id) =>
    doc.edges.filter((edge) => edge.source === id || edge.target === id).reduce((sum, edge) => sum + peak(edge), 0) ||
    1;
  const p = (id) => (doc.nodes.find((node) => node.id === id)?.p ?? 0) * (doc.load ?? 1);
  const [low, high] = [
    Math.max(-room(source) - p(source), p(target) - room(target)),
    Math.min(room(source) - p(source), room(target) + p(target)),
  ];
  const margin = 0.05 * Math.min(room(source), room(target));
  return {
    low: whatIf.number(ws, "transferLow", rounded(Math.min(low, 0) - margin)),
    high: whatIf.number(ws, "transferHigh", rounded(Math.max(high, 0) + margin)),
  };
}

const SWEEPS = {
  weight: analysisSpec({
    channel: "weight-sweep",
    options: (ws) => ({ ...whatIf.figureOptions(ws), edge: whatIf.edge(ws), ...weightRange(ws) }),
    fixed: (ws) => ({
      edges: ws.model.edges.map((edge, i) => (i === whatIf.edge(ws) ? withWeight(edge, 1) : edge)),
    }),
  }),
  transfer: analysisSpec({
    channel: "transfer-sweep",
    options: (ws) => ({ ...whatIf.figureOptions(ws), ...transferEnds(ws), ...transferRange(ws) }),
  }),
};

function rangeFields(context, name, range, scale) {
  const field = (words, end, key) =>
    whatIf.numberField(context, `${words} ${name}`, `${name}${key}`, () => range(context.ws)[end], scale);
  return [field("Lowest", "low", "Low"), "to", field("Highest", "high", "High")];
}

widget("swept-choice", (element, context) => {
  const { ws } = context;
  const options = [
    ["weight", "Weight"],
    ["shift", "Shift"],
  ];
  const control = element.appendChild(segments("What is swept", options, (swept) => whatIf.set(ws, { swept })));
  context.draw("doc view", () => control.show(whatIf.sweepsShift(ws) ? "shift" : "weight"));
});

widget("edge-sweep-title", (element, context) => {
  const words = () => (whatIf.sweepsShift(context.ws) ? "The shifter, in this state" : "Where each state exists");
  context.draw("doc view", () => put(element, h("h2", null, words())));
});

switching("edge-sweep", (ws) => [[whatIf.sweepsShift(ws) ? "shift-sweep" : "weight-sweep"]]);
switching("edge-sweep-answers", (ws) =>
  whatIf.sweepsShift(ws) ? [["shift-slider"], ["shifter-answers"]] : [["sweep-table", { sweep: "weight" }]],
);

widget("weight-sweep", (element, context) => {
  const { ws } = context;
  const controls = [
    whatIf.labelled("Edge", whatIf.edgeMenu(context, "Edge to sweep")),
    whatIf.labelled("Weight", rangeFields(context, "weight", weightRange)),
  ];
  const swept = (analysis) => analysis.asked.edge;
  function take(weight, analysis) {
    if (!analysis.fits) return;
    // The default range follows the weight, and must not move under the pointer.
    const { low, high } = weightRange(ws);
    whatIf.set(ws, { weightLow: low, weightHigh: high });
    ws.edit((doc) => (doc.edges[swept(analysis)] = withWeight(doc.edges[swept(analysis)], weight)));
  }
  diagram(element, context, SWEEPS.weight, {
    name: "Weight sweep",
    controls,
    take,
    now: (analysis) => ws.doc.edges[swept(analysis)]?.weight ?? 1,
  });
});

widget("transfer-sweep", (element, context) => {
  const { ws } = context;
  const from = whatIf.menu("Sender", (id) => chooseTransfer(ws, id, transferEnds(ws).target));
  const to = whatIf.menu("Receiver", (id) => chooseTransfer(ws, transferEnds(ws).source, id));
  context.draw("doc view", () => {
    const { source, target } = transferEnds(ws);
    from.show(whatIf.nodeEntries(ws.doc), source);
    to.show(whatIf.nodeEntries(ws.doc), target);
  });
  const amounts = rangeFields(context, "transfer", transferRange, () => format.flowUnit(ws.doc).scale);
  function take(amount, analysis) {
    if (!analysis.fits) return;
    const { source, target, low, high } = analysis.asked;
    const { nodes, load = 1 } = analysis.model;
    // The transfer becomes part of the injections, so the same curves now lie round another zero.
    whatIf.set(ws, {
      sender: source,
      receiver: target,
      transferLow: rounded(low - amount, 4),
      transferHigh: rounded(high - amount, 4),
    });
    ws.edit((doc) => {
      doc.load = load || 1;
      doc.nodes.forEach((node, i) => {
        const extra = ((node.id === source) - (node.id === target)) * amount;
        node.p = (load ? (nodes[i].p ?? 0) : 0) + extra / doc.load;
      });
    });
  }
  const controls = [whatIf.labelled("From", from, "to", to), whatIf.labelled("Amount", amounts)];
  diagram(element, context, SWEEPS.transfer, { name: "Transfer sweep", controls, take, now: () => 0 });
});

widget("sweep-table", (element, context) => {
  const { ws, config } = context;
  const analysis = liveQuery(context, SWEEPS[config.sweep]);
  const show = tableOrSentence(element, {
    name: `${config.sweep} ranges`,
    pageSize: 7,
    onPoint: (cell) => ws.point(cell ? { winding: cell.winding } : {}),
    onRow: (cell) => ws.select(cell.winding),
  });
  context.draw("doc reply", () => {
    const cells = analysis.data ? cellsOf(analysis.data.figure) : [];
    const none = analysis.data?.reason
      ? "No solution has been found in this range so far."
      : "There is no solution at any step of this range.";
    show(absenceOf(analysis) || (cells.length ? "" : none), () => {
      const { low, high, edge } = analysis.asked;
      const now = config.sweep === "weight" ? (ws.doc.edges[edge]?.weight ?? 1) : 0;
      const unit = config.sweep === "weight" ? {} : ws.doc;
      const rows = cells.flatMap((cell) => cell.ranges.map((range) => ({ ...cell, range })));
      const end = (title, side, edgeOfSweep, sign) => {
        const column = flowColumn(title, unit, (row) => row.range[side]);
        return {
          ...column,
          cell: (row) => (row.range[side] === edgeOfSweep ? sign : "") + format.number(column.value(row), 5),
        };
      };
      const columns = [
        { title: "Winding", value: (row) => `(${row.winding.join(" ")})`, cell: swatch },
        end("From", 0, low, "≤ "),
        end("To", 1, high, "≥ "),
        { title: "Range", cell: (row) => rangeBars(row.winding, [row.range], [low, high], now) },
      ];
      return { columns, rows, note: analysis.data.reason ? "Incomplete." : "≤ and ≥ mark the ends of the sweep." };
    });
  });
  context.draw("doc reply solution hover", () => show.table.light((row) => same(row.winding, ws.hover.winding ?? ws.solution?.winding)));
});
