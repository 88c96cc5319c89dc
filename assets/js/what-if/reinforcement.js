// Reinforcement: the capacity with each edge stronger, or with a new one.

import { colours, theme as currentTheme } from "../core/colours.js";
import { palette } from "../core/constants.js";
import { h, put } from "../core/dom.js";
import { format, largest as largestOf } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { widget } from "../core/widgets.js";
import { queryStatus } from "../controls/query_status.js";
import { absenceOf, analysisSpec } from "./queries.js";
import { atLeast, graphOrSentence, tableOrSentence, toolbar } from "./common.js";
import { edgeScene, keyLine, tallPage, tryColumn } from "./edge_tables.js";
import * as whatIf from "./choices.js";

const GAIN = { light: "#1b7f8c", dark: "#5cc8be" };

const factorOf = (ws) => whatIf.number(ws, "factor", 2);

function newWeight({ doc, view }) {
  const weights = doc.edges.map((edge) => edge.weight ?? 1).sort((a, b) => a - b);
  return Number.isFinite(view["what-if.newWeight"])
    ? view["what-if.newWeight"]
    : Number((weights[weights.length >> 1] ?? 1).toPrecision(3));
}

/** The edge to try, once both its ends are chosen. Past 90° it takes after the others, as in the studio. */
function newEdge(ws) {
  const [source, target] = [whatIf.node(ws, "newSource"), whatIf.node(ws, "newTarget")];
  const kind = ws.doc.gamma > Math.PI / 2 ? ws.doc.edges.at(-1)?.function : "sin";
  return source !== null && target !== null ? { source, target, weight: newWeight(ws), function: kind ?? "sin" } : null;
}

const REINFORCEMENT = analysisSpec({
  channel: "reinforcement",
  options: (ws) => ({ factor: factorOf(ws), ...newEdge(ws) }),
  fixed: () => ({ load: 1 }),
});

const addedEdge = ({ asked }) => {
  const { factor, ...edge } = asked;
  return edge.source === undefined ? null : edge;
};
const edgeOf = (row, model) => row.edge ?? model.edges.length;
const gainOf = (row, before) => (before.capacity ? row.change / before.capacity : 0);
const gainText = (share) => (share ? `${format.signed(100 * share, Math.abs(share) < 0.01 ? 1 : 2)}%` : "0");

function tools(context) {
  const { ws } = context;
  const ends = [
    ["newSource", "New edge from"],
    ["newTarget", "New edge to"],
  ].map(([name, label]) => {
    const menu = whatIf.menu(label, (id) => whatIf.set(ws, { [name]: id }));
    context.draw("doc view", () => menu.show([[null, "–"], ...whatIf.nodeEntries(ws.doc)], whatIf.node(ws, name)));
    return menu;
  });
  return toolbar(
    whatIf.labelled(
      "Each weight ×",
      whatIf.numberField(context, "Factor on a weight", "factor", () => factorOf(ws)),
    ),
    whatIf.labelled("New edge", ends[0], "to", ends[1]),
    whatIf.labelled(
      "weight",
      whatIf.numberField(context, "Weight of the new edge", "newWeight", () => newWeight(ws)),
    ),
  );
}

widget("reinforcement-graph", (element, context) => {
  const { ws } = context;
  const analysis = liveQuery(context, REINFORCEMENT);
  const onClick = ({ node }) => {
    const first = whatIf.node(ws, "newTarget") === null ? whatIf.node(ws, "newSource") : null;
    if (node !== undefined)
      whatIf.set(
        ws,
        first === null
          ? { newSource: node, newTarget: null }
          : first === node
            ? { newSource: null }
            : { newTarget: node },
      );
  };
  element.append(tools(context));
  const show = graphOrSentence(element, context, { onClick });
  const key = element.appendChild(h("div", { class: "what-if-key" }));
  element.append(queryStatus(context, analysis));
  context.draw(`doc reply theme ${whatIf.events("newSource newTarget")}`, () => {
    const { data, model, fits } = analysis;
    const [theme, gain] = [colours.theme(), GAIN[currentTheme()]];
    const rows = new Map((fits ? data.rows : []).map((row) => [edgeOf(row, model), row]));
    const added = rows.size > 0 && addedEdge(analysis);
    const largest = largestOf([...rows.values()].map((row) => row.change)) || 1;
    const look = (edge) => {
      const row = rows.get(edge);
      if (!row) return null;
      const [share, isNew] = [Math.abs(row.change) / largest, row.edge === null];
      const colour = row.change < 0 ? palette.DANGER : row.change > 0 ? gain : theme.line;
      const label = `${isNew ? "new " : ""}${gainText(gainOf(row, data.before))}${row.complete ? "" : "?"}`;
      return {
        colour,
        width: isNew ? 4 : 2 + 6 * Math.sqrt(share),
        dashed: isNew,
        label: (share > 0.02 || isNew || !row.complete) && label,
        remarkable: share > 0.1 || isNew,
      };
    };
    show(ws.doc.edges.length ? "" : absenceOf(analysis), () => {
      const scene = edgeScene(added ? { ...ws.doc, edges: [...ws.doc.edges, added] } : ws.doc, look);
      const ends = [whatIf.node(ws, "newSource"), whatIf.node(ws, "newTarget")];
      for (const node of scene.nodes)
        if (ends.includes(node.id)) Object.assign(node, { colour: theme.ink, ink: theme.paper });
      return scene;
    });
    put(
      key,
      rows.size > 0 && [
        keyLine("+ raises the capacity", gain),
        keyLine("no effect", theme.line),
        keyLine("− lowers it: Braess's paradox", palette.DANGER),
      ],
    );
  });
});

widget("reinforcement-table", (element, context) => {
  const { ws } = context;
  const analysis = liveQuery(context, REINFORCEMENT);
  const summary = element.appendChild(h("p", { class: "what-if-summary" }));
  const onPoint = (row) => ws.point(row ? { edge: edgeOf(row, analysis.model) } : {});
  const show = tableOrSentence(element, { name: "Reinforcement", pageSize: tallPage(), onPoint });

  const edit = (row, keys) =>
    row.edge === null
      ? { add: addedEdge(analysis) }
      : { reinforce: keys[row.edge], factor: analysis.asked.factor };

  context.draw("doc reply", () => {
    const { data } = analysis;
    const before = data?.before;
    const name = (row) => (row.edge === null ? `new ${row.name}` : row.name);
    const verdict = (row) =>
      [row.change < 0 ? "Braess" : row.braess && "Braess without winding", !row.complete && "incomplete"]
        .filter(Boolean)
        .join(", ");
    const capacity = (title, key) => ({
      title,
      value: (row) => row[key],
      cell: (row) => atLeast(format.below(row[key]), row.complete || key !== "capacity"),
    });
    show(absenceOf(analysis), () => {
      // The cell without winding gets a column only where it isn't the best anyway.
      const apart = data.rows.some((row) => row.capacity > row.zeroCapacity * (1 + 1e-7));
      const columns = [
        { title: "Edge", value: name },
        { title: "Weight", value: (row) => row.weight },
        capacity("Capacity", "capacity"),
        {
          title: "Change",
          value: (row) => gainOf(row, before),
          cell: (row) => h("b", null, gainText(gainOf(row, before))),
        },
        ...(apart ? [capacity("Without winding", "zeroCapacity")] : []),
        {
          title: "Flag",
          value: verdict,
          cell: (row) => h("span", { class: row.braess ? "outcome is-lost" : "outcome" }, verdict(row)),
        },
        tryColumn(analysis, (row) => `Reinforce ${name(row)} and compare`, edit),
      ];
      const rows = data.rows.toSorted(
        (a, b) => (b.edge === null) - (a.edge === null) || Math.abs(b.change) - Math.abs(a.change),
      );
      const lowering = rows.filter((row) => row.braess).length;
      return {
        columns,
        rows,
        note: rows.length
          ? `${lowering || "None"} of ${rows.length} ${lowering === 1 ? "lowers" : "lower"} a capacity.`
          : "",
      };
    });
    const limits = () =>
      before.binding
        .slice(0, 6)
        .map((edge) => whatIf.edgeName(analysis.model.edges[edge]))
        .join(", ") + (before.binding.length > 6 ? " and more" : "");
    put(
      summary,
      before && [
        h("b", null, "As it stands: "),
        before.binding.length
          ? `capacity ${atLeast(format.below(before.capacity), before.complete)}, limited by ${limits()}.`
          : `no solution${before.complete ? "" : " has been found"} at any load.`,
      ],
    );
  });
  context.draw("doc reply hover", () => analysis.model && show.table.light((row) => edgeOf(row, analysis.model) === ws.hover.edge));
});
