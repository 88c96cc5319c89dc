// The Switching view: each line opened in turn, and closed again.

import { colours, theme as currentTheme } from "../core/colours.js";
import { palette } from "../core/constants.js";
import { h, put } from "../core/dom.js";
import { format } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { widget } from "../core/widgets.js";
import { queryStatus } from "../controls/query_status.js";
import { absenceOf, analysisSpec } from "./queries.js";
import { atLeast, graphOrSentence, percent, solutionsText, tableOrSentence } from "./common.js";
import { edgeScene, keyLine, keyScale, tallPage, tryColumn } from "./edge_tables.js";
import { effectLook, EFFECTS, SWITCHING, switchingColumns } from "./switching.js";
import * as whatIf from "./choices.js";

const OUTAGES = analysisSpec({ channel: "outages", options: () => ({}) });
const CHOSEN = analysisSpec({ channel: "solution-outages", options: whatIf.chosenOptions });
const OUTCOMES = { passed: "this state is lost",  holds: "holds", lost: "no solution", split: "splits", unknown: "unknown" };

/**
 * Two analyses as one table: the quick one follows the chosen solution, and the slow one searches all cells.
 * A third closes each line again. Returns the three, and `rows()`: those that change the state, then the worst.
 */
function joined(context) {
  const [chosen, all] = [liveQuery(context, CHOSEN), liveQuery(context, OUTAGES)];
  const closing = liveQuery(context, SWITCHING);
  const opened = () => {
    const searched = all.fits ? all.data.rows : [];
    if (!chosen.fits || !chosen.data.intact)
      return searched.toSorted((a, b) => RANKS.indexOf(a.status) - RANKS.indexOf(b.status) || worst(b) - worst(a));
    return chosen.data.rows.map((own) => {
      const found = searched[own.edge] ?? { capacity: null, count: null, complete: true };
      const lost = found.status === "lost" ? "lost" : "passed";
      const status = found.status === "split" ? "split" : { kept: "holds", lost }[own.status] ?? own.status;
      return { ...found, ...own, status };
    });
  };
  const rows = () => {
    const switched = closing.fits && !closing.reply.error ? closing.data.rows : [];
    const [closed, known] = [switched, opened()].map((list) => new Map(list.map((row) => [row.edge, row])));
    const changing = switched.filter(({ effect }) => !["returns", "splits"].includes(effect)).map(({ edge }) => edge);
    return [...new Set([...changing, ...known.keys()])]
      .filter((edge) => known.has(edge))
      .map((edge) => ({ ...known.get(edge), closed: closed.get(edge) }));
  };
  return { all, chosen, closing, rows };
}

const RANKS = ["lost", "unknown", "holds", "split"];
const worst = (row) => row.ratedLoading ?? row.loading;

const capacityText = (row) => (row.capacity === null ? "–" : atLeast(format.below(row.capacity), row.complete));

/** For each colouring: its title, a row's number and text, and whether less is worse. */
const MEASURES = {
  loading: { title: "Worst loading", value: worst, text: (row) => `${Math.round(100 * worst(row))}%` },
  count: {
    title: "Solutions left",
    value: (row) => row.count,
    text: (row) => (row.count === null ? "…" : atLeast(row.countText, row.complete)),
    falls: true,
  },
  capacity: {
    title: "Capacity",
    value: (row) => row.capacity,
    text: (row) => atLeast(format.number(row.capacity), row.complete),
    falls: true,
  },
};

function outcomeText(row, model) {
  if (row.status === "holds" && row.overloaded) return `overloads ${format.plural(row.overloaded, "edge")}`;
  if (row.status !== "split" || row.cutOff === undefined) return OUTCOMES[row.status];
  const balance = row.stranded
    ? `${format.flow(Math.abs(row.stranded), model)} of ${row.stranded > 0 ? "supply" : "demand"}`
    : "balanced";
  return `splits off node${row.cutOffSize > 1 ? "s" : ""} ${row.cutOff} (${balance})`;
}

widget("outage-graph", (element, context) => {
  const { ws } = context;
  const { all: analysis, rows } = joined(context);
  const show = graphOrSentence(element, context);
  const [key, readout] = [h("div", { class: "what-if-key" }), h("p", { class: "what-if-readout" })];
  element.append(readout, key, queryStatus(context, analysis));

  context.draw(`doc reply theme ${whatIf.events("colour")}`, () => {
    const chosen = whatIf.get(ws, "colour");
    if (!Object.hasOwn(MEASURES, chosen)) {
      const effects = new Map(rows().map((row) => [row.edge, row.closed?.effect]));
      const look = (edge) => (effects.get(edge) ? effectLook(effects.get(edge)) : null);
      show(ws.doc.edges.length ? "" : absenceOf(analysis), () => edgeScene(ws.doc, look));
      const present = Object.keys(EFFECTS).filter((effect) => [...effects.values()].includes(effect));
      return put(key, present.map((effect) => keyLine(EFFECTS[effect], effectLook(effect).colour, effectLook(effect).dashed)));
    }
    const measure = MEASURES[chosen];
    const theme = colours.theme();
    const coloured = (row) =>
      row.status === "holds" ||
      (row.status === "passed" && measure !== MEASURES.loading) ||
      (row.status === "lost" && measure === MEASURES.capacity);
    const byEdge = new Map(rows().map((row) => [row.edge, row]));
    const ranked = [...byEdge.values()].filter((row) => coloured(row) && measure.value(row) !== null);
    ranked.sort((a, b) => (measure.falls ? -1 : 1) * (measure.value(a) - measure.value(b)));
    const [best, worst] = ranked.length ? [ranked[0], ranked.at(-1)].map(measure.value) : [0, 0];
    const severity = (row) =>
      Math.abs(worst - best) > 1e-9 * Math.abs(worst) ? (measure.value(row) - best) / (worst - best) : 0;
    const look = (edge) => {
      const row = byEdge.get(edge);
      if (!row) return null;
      if (row.status === "split")
        return { colour: theme.ink, width: 3.5, dashed: true, label: "splits", remarkable: true };
      if (row.status === "unknown") return { colour: theme.line, width: 2, dashed: true, label: "?", remarkable: true };
      if (!coloured(row)) return { colour: palette.DANGER, width: 7, label: row.status === "lost" ? "none" : "lost", remarkable: true };
      if (measure.value(row) === null) return { colour: theme.line, width: 3 };
      return {
        colour: colours.loading(severity(row)),
        width: 3 + 4 * severity(row),
        label: measure.text(row),
        remarkable: severity(row) > (byEdge.size > 60 ? 0.5 : 0.3),
      };
    };
    show(ws.doc.edges.length ? "" : absenceOf(analysis), () => edgeScene(ws.doc, look));
    const any = (status) => [...byEdge.values()].some((row) => row.status === status && !coloured(row));
    put(
      key,
      ranked.length > 0 &&
        (severity(ranked.at(-1))
          ? keyScale(
              measure.title,
              palette.LOADING[currentTheme()],
              measure.text(ranked[0]),
              measure.text(ranked.at(-1)),
            )
          : keyLine(`${measure.title}: ${measure.text(ranked[0])}`, colours.loading(0))),
      any("holds") && keyLine("holds", theme.line),
      any("passed") && keyLine("this state is lost", palette.DANGER),
      !ranked.length && analysis.data?.intact?.capacity === null && rows().some(coloured) && keyLine("no injections, so no capacity", theme.line),
      any("lost") && keyLine("no solution left", palette.DANGER),
      any("split") && keyLine("the network splits", theme.ink, true),
      any("unknown") && keyLine("search cut short", theme.line, true),
    );
  });

  context.draw("doc reply hover", () => {
    const row = rows().find(({ edge }) => edge === ws.hover.edge);
    const name = whatIf.edgeName(ws.doc.edges[ws.hover.edge]);
    readout.textContent = !row
      ? ""
      : `Without ${name}: ${row.status === "holds" ? factsText(row) : outcomeText(row, ws.doc)}`;
  });
});

function factsText(row) {
  const facts = [
    row.count !== null && solutionsText(row, row.complete),
    row.ratedLoading !== null && `worst loading ${percent(row.ratedLoading)} of rating`,
    row.loading !== null && `${row.ratedLoading === null ? "worst loading " : ""}${percent(row.loading)} of the angle limit`,
    row.capacity !== null && `capacity ${capacityText(row)}`,
  ];
  return facts.filter(Boolean).join(", ");
}

widget("outage-table", (element, context) => {
  const { ws } = context;
  const { all: analysis, chosen, closing, rows } = joined(context);
  const summary = element.appendChild(h("p", { class: "what-if-summary" }));
  const show = tableOrSentence(element, {
    name: "Switching",
    pageSize: tallPage() - 2,
    onPoint: (row) => ws.point(row ? { edge: row.edge } : {}),
  });
  element.append(queryStatus(context, closing));
  context.draw("doc reply", () => {
    const [{ data }, model, listed] = [analysis, ws.doc, rows()];
    const name = (edge) => whatIf.edgeName(model.edges[edge]) || null;
    const outcome = (row) =>
      h(
        "span",
        { class: `outcome is-${row.overloaded ? "unknown" : row.status}`, title: outcomeText(row, model) },
        row.status === "split" && row.cutOff ? `splits off ${format.shorten(row.cutOff, 12)}` : outcomeText(row, model),
      );
    const loading = (title, key) => ({ title, value: (row) => row[key], cell: (row) => percent(row[key]) });
    const rated = whatIf.rated(model);
    const columns = [
      { title: "Edge", value: (row) => name(row.edge) },
      {
        title: "While open",
        value: (row) => outcomeText(row, model) + (row.complete ? "" : ", incomplete"),
        cell: outcome,
      },
      ...switchingColumns(ws),
      rated && loading("By rating", "ratedLoading"),
      !rated && loading("Loading", "loading"),
      { title: "On edge", value: (row) => name(rated ? row.ratedEdge : row.worstEdge) },
      { title: "Solutions", value: (row) => row.count, cell: MEASURES.count.text },
      { title: "Capacity", value: (row) => row.capacity, cell: capacityText },
      tryColumn(
        chosen.fits ? chosen : analysis,
        (row) => `Compare without ${name(row.edge)}`,
        (row, keys) => row.status !== "split" && { remove: keys[row.edge] },
      ),
    ].filter(Boolean);
    const searched = analysis.fits ? data.rows : [];
    const tally = (status, words) => {
      const count = searched.filter((row) => row.status === status).length;
      return count > 0 && `${count} ${words}`;
    };
    const outcomes = [
      tally("holds", "with a solution"),
      tally("lost", "with none"),
      tally("split", "split"),
      tally("unknown", "unknown"),
    ];
    show(listed.length ? "" : absenceOf(analysis), () => ({
      columns,
      rows: listed,
      note: searched.length ? `${searched.length} of ${model.edges.length}: ${outcomes.filter(Boolean).join(", ")}.` : "",
    }));
    const own = chosen.fits && chosen.data.intact;
    const intact = (data?.intact || own) && { count: null, capacity: null, ...data?.intact, ...own };
    put(summary, intact && [h("b", null, "With every edge: "), `${factsText(intact)}.`]);
  });
  context.draw("doc reply hover", () => show.table.light((row) => row.edge === ws.hover.edge));
});
