// Capacity: the branch diagram against the load, its table, and the state that is loaded.

import { colours } from "../core/colours.js";
import { parameters } from "../core/constants.js";
import { button, h, put } from "../core/dom.js";
import { format, same } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { widget } from "../core/widgets.js";
import { sceneOf } from "../views/scene.js";
import { absenceOf, analysisSpec } from "./queries.js";
import { graphOrSentence, pairPicker, rangeBars, solutionsText, swatch, tableOrSentence } from "./common.js";
import { diagram } from "./diagram.js";
import { axisOf, endsOf, setAxis } from "./axes.js";
import * as whatIf from "./choices.js";

const foldsShown = (ws) => whatIf.get(ws, "folds") !== false;
const capacitySpec = (more) =>
  analysisSpec({
    channel: "capacity",
    options: (ws) => ({ ...whatIf.figureOptions(ws), ...more, ...(!foldsShown(ws) && { folds: false }) }),
    later: (ws) => foldsShown(ws) && { folds: true },
    fixed: () => ({ load: 1 }),
  });
const [PLAIN, COUNTED] = [capacitySpec({}), capacitySpec({ counts: true })];
const capacityQuery = (context) => liveQuery(context, context.config.counts ? COUNTED : PLAIN);
const EXTREMES = analysisSpec({ channel: "edge-extremes", options: (ws) => ({ edge: whatIf.edge(ws) }) });

const loadOf = (ws) => ws.doc.load ?? 1;
const setLoad = (ws, load, winding) => ws.edit((doc) => (doc.load = load), null, winding && { winding });

// Works in any workspace. `tools: false` leaves out the menu; the option what-if.quantity still applies.
widget("branch-diagram", (element, context) => {
  const { ws } = context;
  diagram(element, context, capacityQuery(context), {
    name: "Branches",
    now: () => loadOf(ws),
    take: (load, winding) => setLoad(ws, load, winding),
  });
});

function bindingText(binding, model, most) {
  const names = binding.map((edge) => whatIf.edgeName(model.edges[edge]));
  if (names.length <= most) return names.join(", ");
  return h(
    "span",
    { title: names.join(", ") },
    names.length === model.edges.length ? "all edges" : `${names[0]} +${names.length - 1}`,
  );
}

widget("capacity-table", (element, context) => {
  const { ws, config } = context;
  const analysis = capacityQuery(context);
  const capacityOf = (cell) => cell.ranges.at(-1)[1];
  const show = tableOrSentence(element, {
    name: "Capacities",
    pageSize: 7,
    onPoint: (cell) => ws.point(cell ? { winding: cell.winding } : {}),
    onRow: (cell) => setLoad(ws, capacityOf(cell), cell.winding),
  });
  context.draw("doc reply", () => {
    const { data, model } = analysis;
    const sentence =
      data?.scalable === false ? "Give some nodes an injection in the studio, or try a transfer." : absenceOf(analysis);
    const none = data?.cells.length === 0 && !data.reason && "No load gives a solution within the limits.";
    show(sentence || none || "", () => {
      const span = [0, data.cells.length ? capacityOf(data.cells[0]) : 1];
      const spans = (ranges) => ranges.map((range) => [...new Set(range)].join(" to ")).join(", ");
      const columns = [
        { title: "Winding", value: (cell) => `(${cell.winding.join(" ")})`, cell: swatch },
        {
          title: "Capacity",
          value: capacityOf,
          cell: (cell) => h("b", null, cell.shown.at(-1)[1]),
        },
        whatIf.rated(model) && {
          title: "By rating",
          value: (cell) => cell.ratedRanges?.at(-1)?.[1] ?? null,
          cell: ({ ratedRanges }) => (ratedRanges?.length === 0 ? "never" : format.below(ratedRanges?.at(-1)[1])),
        },
        !config.brief && foldsShown(ws) && { title: "Fold", value: (cell) => cell.fold },
        !config.brief && {
          title: "Exists for P",
          value: (cell) => spans(cell.ranges),
          cell: (cell) => [
            spans(cell.shown),
            rangeBars(cell.winding, cell.ranges, span, loadOf(ws)),
          ],
        },
        {
          title: "At the limit",
          value: (cell) => bindingText(cell.binding, model, Infinity),
          cell: (cell) => bindingText(cell.binding, model, 1),
        },
      ].filter(Boolean);
      const listed = data.cells.length < data.count && `The best ${data.cells.length} of ${data.countText}.`;
      const note = [listed, data.reason && "Incomplete: more cells may exist.", data.caveat].filter(Boolean).join(" ");
      return {
        columns,
        rows: data.cells,
        note: note || (config.brief ? "" : "Choose a row to load it to its limit."),
      };
    });
  });
  context.draw("doc reply solution hover", () =>
    show.table.light((cell) => same(cell.winding, ws.hover.winding ?? ws.solution?.winding)),
  );
});

widget("edge-extremes", (element, context) => {
  const { ws } = context;
  const analysis = liveQuery(context, EXTREMES);
  const words = h("span");
  put(element, whatIf.labelled("Edge", whatIf.edgeMenu(context, "Edge")), words);
  context.draw("doc reply", () => {
    const { data, reply } = analysis;
    element.style.visibility = ws.doc.edges.length ? "" : "hidden";
    if (reply.error || !data) return put(words, reply.error ? "has no solution to show." : "…");
    if (!data.count)
      return put(
        words,
        data.reason
          ? "has no flow to show: no solution has been found so far."
          : "has no flow to show: there is no solution at this load.",
      );
    const over = data.reason
      ? `the ${solutionsText(data)} found so far`
      : data.count > 1
        ? `the ${solutionsText(data)}`
        : "the one solution";
    const state = button(swatch(data), () => ws.select(data.winding), { title: "Choose this solution" });
    const [flow, energy] = [format.flow(data.flow, ws.doc), format.number(data.energy)].map((text) =>
      h("b", null, text),
    );
    return put(words, `over ${over} at this load: largest flow `, flow, data.energy !== null && [", largest energy ", energy], ", in ", state);
  });
});

widget("state-title", (element, context) => {
  const { ws } = context;
  context.draw("doc answer solution", () => {
    const load = `at P = ${format.number(loadOf(ws), 5)}`;
    const absent =
      !ws.answer || !ws.doc.edges.length
        ? "The network"
        : ws.answer.complete
          ? `No solution ${load}`
          : `No solution found ${load}`;
    put(
      element,
      h("h2", null, ws.solution && ws.doc.edges.length ? ["Winding ", swatch(ws.solution), ` ${load}`] : absent),
    );
  });
});

// The chosen solution. Beside a sweep, a click chooses the edge, the node or the two nodes that it varies.
widget("state-view", (element, context) => {
  const { ws, config } = context;
  let sender = null;
  const pickNode = pairPicker(
    (node) => {
      sender = node;
      redraw();
    },
    (source, target) => setAxis(ws, "x", { source, target }, true),
  );
  const owner = () => config.sweep && parameters[axisOf(ws, "x").kind].of;
  function onClick({ node, edge }) {
    if (node !== undefined && owner() === "pair") pickNode(node);
    else if (node !== undefined && owner() === "node") setAxis(ws, "x", { source: node }, true);
    else if (edge !== undefined) whatIf.chooseEdge(ws, edge);
  }
  const show = graphOrSentence(element, context, { onClick });
  const scene = () => {
    const drawn = sceneOf(ws);
    if (["pair", "node"].includes(owner())) {
      const { source, target } = sender === null ? endsOf(ws, "x") : { source: sender };
      const { ink, paper } = colours.theme();
      for (const node of drawn.nodes) {
        const role = owner() === "node" ? node.id === source && "varied" : node.id === source ? "from" : node.id === target && "to";
        // Labels are placed by the size of the injection, and these two must not be left out.
        if (role) Object.assign(node, { note: role, injection: Infinity, colour: ink, ink: paper });
      }
    } else if (owner() === "edge" || ["flow", "edge_energy"].includes(whatIf.quantity(ws))) {
      Object.assign(drawn.edges[whatIf.edge(ws)] ?? {}, { width: 11 });
    }
    return drawn;
  };
  const redraw = context.draw("doc view answer solution theme", () =>
    show(ws.doc.nodes.length ? "" : "The canvas is empty.", scene),
  );
});
