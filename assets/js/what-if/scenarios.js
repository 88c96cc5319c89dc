// Before and after: a pinned network beside the present one, with their states matched by phase.

import { dependOn } from "../core/dependent_options.js";
import { button as makeButton, h, put, putKeepingFocus } from "../core/dom.js";
import { format, largest, same } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { widget } from "../core/widgets.js";
import { Workspace } from "../core/workspace.js";
import { queryStatus } from "../controls/query_status.js";
import { scene, sceneOf } from "../views/scene.js";
import { absenceOf, analysisSpec } from "./queries.js";
import { atLeast, flowColumn, graphOrSentence, swatch, tableOrSentence } from "./common.js";
import { trialChanges } from "./trials.js";
import * as whatIf from "./choices.js";

const HOW =
  "Pin this network, then change it with the sliders above or in the studio. Both will stand here side by side.";

/** The pinned document, if it can be drawn. It may come from a stranger's link; the server checks the rest. */
function pinnedOf(ws) {
  const doc = whatIf.get(ws, "pinned");
  if (!Array.isArray(doc?.nodes) || !Array.isArray(doc.edges)) return null;
  const ids = new Set(doc.nodes.map((node) => node?.id));
  return [...ids].every((id) => typeof id === "string") &&
    doc.edges.every((edge) => ids.has(edge?.source) && ids.has(edge?.target))
    ? doc
    : null;
}

/** During a trial, the network as it is stands where the pinned one would. */
const beforeOf = (ws) => (trialChanges(ws) ? ws.doc : pinnedOf(ws));
dependOn("choice", "what-if.match");
const FATES = { limit: "ends at a limit", fold: "ends at a fold", unknown: "not known" };
const SIDES = { before: ["Pinned", "As it is"], after: ["Now", "Tried"] };
const sideName = (ws, side) => SIDES[side][trialChanges(ws) ? 1 : 0];

const SCENARIOS = analysisSpec({
  channel: "compare-scenarios",
  options: (ws) => beforeOf(ws) && { pinned: beforeOf(ws), trial: Boolean(trialChanges(ws)), winding: ws.solution?.winding },
  fixed: (ws) => trialChanges(ws) && { ...trialChanges(ws), ...(ws.doc.case?.losses && { case: ws.doc.case }) },
  covers: (data, { winding, ...options }, { winding: _, ...asked }) => !data.limit && same(options, asked),
});

const absence = (analysis, unpinned) =>
  analysis.ws.doc.edges.length && !beforeOf(analysis.ws) ? unpinned : absenceOf(analysis);
const isTrial = (analysis) => analysis.asked?.trial;

function chosenMatch(analysis) {
  const { ws, data } = analysis;
  if (!data) return undefined;
  const own = (match) => match[isTrial(analysis) ? "before" : "after"];
  const isChosen = (match) => own(match) && same(own(match).winding, ws.solution?.winding);
  const clicked = data.matches[whatIf.position(ws, "match", data.matches.length)];
  if (clicked && (!own(clicked) || isChosen(clicked))) return clicked;
  // Of states that merge into the chosen one, that which is kept stands for it.
  const reaching = data.matches.filter(isChosen);
  return reaching.find(({ fate }) => fate === "kept") ?? reaching[0] ?? data.matches[0];
}

const pinnedIn = (analysis) => analysis.asked.pinned;

/** A state on its network. `side` has the basis and the injections. */
export const stateScene = (doc, side, state, flowScale) =>
  scene(doc, { cycles: state && side.cycles, injections: side.injections, ...state, flowScale });

widget("scenario-title", (element, context) => {
  context.draw(`doc ${whatIf.events("trial")}`, () => put(element, h("h2", null, sideName(context.ws, context.config.side))));
});

widget("pin-tools", (element, context) => {
  const { ws } = context;
  const pin = (pinned) => whatIf.set(ws, { pinned, match: null });
  context.draw(`doc ${whatIf.events("pinned trial")}`, () => {
    if (trialChanges(ws)) return put(element);
    const pinned = pinnedOf(ws);
    // Opening a network clears the pin, but the undo history still has the one before.
    const previous = ws.past.findLast((state) => state.view)?.doc;
    const button = (words, act, more) => makeButton(words, act, { "data-focus": words.slice(0, 3), ...more });
    putKeepingFocus(
      element,
      button(pinned ? "Pin anew" : "Pin this network", () => pin(ws.doc), {
        class: pinned ? null : "is-primary",
        disabled: !ws.doc.edges.length,
      }),
      !pinned &&
        previous?.edges.length > 0 &&
        button("Pin the one before", () => pin(previous), { title: previous.name }),
      pinned && [button("Go back to it", () => ws.open(pinned, ws.view)), button("Unpin", () => pin(null))],
    );
  });
});

widget("scenario-view", (element, context) => {
  const { ws, config } = context;
  const analysis = liveQuery(context, SCENARIOS);
  const line = element.appendChild(h("p", { class: "what-if-summary" }));
  const isPinned = config.side === "before";
  // The pinned network counts its edges in its own way, so its pointing is kept apart.
  const own = new context.constructor(element, context.signal);
  if (isPinned) own.ws = new Workspace({ nodes: [], edges: [] });
  const show = graphOrSentence(element, own);
  context.draw(`doc reply answer solution theme ${whatIf.events("pinned match")}`, () => {
    const { data } = analysis;
    const match = chosenMatch(analysis);
    if (!data || (!isPinned && !analysis.fits && !isTrial(analysis))) {
      put(line);
      return show(isPinned || !ws.doc.nodes.length ? absence(analysis, HOW) : "", () => sceneOf(ws));
    }
    const after = isTrial(analysis) ? { ...pinnedIn(analysis), edges: analysis.model.edges } : ws.doc;
    const [side, state, doc] = [data[config.side], match?.[config.side], isPinned ? pinnedIn(analysis) : after];
    const missing = !side.count ? "No solution" : isPinned ? "This state did not exist" : match.text.replace(/^It/, "This state").replace(/\..*/s, "");
    put(
      line,
      state ? ["Winding ", swatch(state), !isPinned && match.fate === "merges" && `. ${match.text}`] : h("b", null, missing + (side.complete ? "" : ", as far as was searched")),
    );
    return show("", () => {
      const scene = stateScene(
        doc,
        side,
        state,
        largest([...(match?.before?.flows ?? []), ...(match?.after?.flows ?? [])]),
      );
      for (const [before, after] of data.edges) {
        const [here, there] = isPinned ? [before, after] : [after, before];
        if (there === null) Object.assign(scene.edges[here], { alarm: true, label: isPinned ? "removed" : "added" });
      }
      return scene;
    });
  });
});

widget("scenario-changes", (element, context) => {
  const analysis = liveQuery(context, SCENARIOS);
  const [edits, holder] = [h("ul", { class: "what-if-edits" }), h("div")];
  element.classList.add("what-if-fill");
  element.append(edits, holder, queryStatus(context, analysis));
  const show = tableOrSentence(holder, { name: "Differences" });
  context.draw(`doc reply solution ${whatIf.events("pinned match")}`, () => {
    const { data } = analysis;
    put(
      edits,
      data &&
        (data.changes.length ? data.changes : ["Nothing yet. Move a slider above, or edit in the studio."]).map(
          (words) => h("li", null, words),
        ),
    );
    show(absence(analysis, "Nothing is pinned yet."), () => {
      const match = chosenMatch(analysis);
      const sides = ["before", "after"];
      const ofState = (name, value) => ({
        name,
        values: sides.map((side) => (match?.[side] ? value(match[side]) : null)),
      });
      const [any, unit] = [(has) => [pinnedIn(analysis), analysis.model].some(has), format.flowUnit(analysis.model)];
      const rows = [
        {
          name: "Solutions",
          values: sides.map((side) => data[side].count),
          sure: sides.map((side) => data[side].complete),
        },
        {
          name: "Capacity",
          values: sides.map((_, i) => data.capacities[i]?.capacity ?? null),
          sure: sides.map((_, i) => data.capacities[i]?.complete),
        },
        ofState("Worst loading by angle (%)", (state) => 100 * state.angleLoading),
        any(whatIf.rated) && ofState("By rating (%)", (state) => (state.ratedLoading === undefined ? null : 100 * state.ratedLoading)),
        any(whatIf.lossy)
          ? ofState(`Losses${unit.name && ` (${unit.name})`}`, (state) => unit.scale * state.losses)
          : ofState("Energy", (state) => state.energy),
      ].filter(Boolean);
      const column = (title, i) => ({
        title,
        value: (row) => row.values[i],
        cell: (row) => atLeast(format.number(row.values[i], 4), row.sure?.[i] !== false),
      });
      const change = ({ values: [before, after] }) => (before === null || after === null ? null : after - before);
      return {
        rows,
        columns: [
          { title: "Measure", value: (row) => row.name },
          column(sideName(analysis.ws, "before"), 0),
          column(sideName(analysis.ws, "after"), 1),
          { title: "Change", value: change, cell: (row) => h("b", null, format.signed(change(row) ?? NaN)) },
        ],
      };
    });
  });
});

widget("scenario-matches", (element, context) => {
  const { ws } = context;
  const analysis = liveQuery(context, SCENARIOS);
  const onRow = (match) => {
    const own = isTrial(analysis) ? match.before : match.after;
    ws.setAll({ "what-if.match": analysis.data.matches.indexOf(match), ...(own && { winding: own.winding }) });
  };
  const show = tableOrSentence(element, { name: "Matched states", pageSize: 7, onRow });
  context.draw(`doc reply solution option:angleUnit ${whatIf.events("pinned match")}`, () => {
    const { data } = analysis;
    const sentence =
      absence(analysis, "Each state will be followed across your edit.") ||
      (data.matches.length ? "" : "No solution has been found on either side.");
    show(sentence, () => {
      const state = (title, side) => ({
        title,
        value: (match) => match[side] && `(${match[side].winding.join(" ")})`,
        cell: (match) => (match[side] ? swatch(match[side]) : "–"),
      });
      const fate = (match) => FATES[match.fate] ?? match.fate;
      const columns = [
        state(sideName(ws, "before"), "before"),
        state(sideName(ws, "after"), "after"),
        {
          title: "Fate",
          value: fate,
          cell: (match) => h("span", { class: `outcome is-${match.fate}`, title: match.text }, fate(match)),
        },
        {
          title: "Phase change",
          value: (match) => match.distance,
          cell: ({ distance }) => (distance === null ? "–" : format.angle(distance, ws)),
        },
      ];
      return {
        columns,
        rows: data.matches,
        note: data.limit ? `The first ${data.limit} of each side.` : "Choose a row to see that state.",
      };
    });
    show.table.light((match) => match === chosenMatch(analysis));
  });
});

widget("scenario-flows", (element, context) => {
  const { ws } = context;
  const analysis = liveQuery(context, SCENARIOS);
  const show = tableOrSentence(element, {
    name: "Flow changes",
    pageSize: 7,
    onPoint: (row) => ws.point(row?.edge == null ? {} : { edge: row.edge }),
  });
  context.draw(`doc reply solution ${whatIf.events("pinned match")}`, () => {
    const match = chosenMatch(analysis);
    show(
      absence(analysis, "Each edge's flow will be compared.") || (match ? "" : "There is no flow to compare."),
      () => {
        const [pinned, { model }] = [pinnedIn(analysis), analysis];
        const rows = analysis.data.edges.map(([old, edge]) => {
          const ends = model.edges[edge] ?? pinned.edges[old];
          const flow = (state, position, sign) => (state ? sign * (state.flows[position] ?? 0) : null);
          const [before, after] = [
            flow(match.before, old, pinned.edges[old]?.source === ends.source ? 1 : -1),
            flow(match.after, edge, 1),
          ];
          const name = `${ends.source} → ${ends.target}${old === null ? " (added)" : edge === null ? " (removed)" : ""}`;
          return { edge, name, before, after, change: match.before && match.after ? after - before : null };
        });
        const flows = [
          [sideName(ws, "before"), "before"],
          [sideName(ws, "after"), "after"],
          ["Change", "change"],
        ].map(([title, key]) => flowColumn(title, model, (row) => row[key]));
        return {
          columns: [{ title: "Edge", value: (row) => row.name }, ...flows],
          rows: rows.sort((a, b) => Math.abs(b.change) - Math.abs(a.change)),
          note: "Largest change first.",
        };
      },
    );
  });
  context.draw("doc reply hover", () => show.table.light((row) => row.edge === ws.hover.edge));
});
