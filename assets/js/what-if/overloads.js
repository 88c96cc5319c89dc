// What overloads first in the chosen solution, as the load rises.

import { h, put } from "../core/dom.js";
import { format, same } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { widget } from "../core/widgets.js";
import { segments } from "../controls/fields.js";
import { queryStatus } from "../controls/query_status.js";
import { absenceOf, analysisSpec } from "./queries.js";
import { pictureOf } from "./axes.js";
import { percent, tableOrSentence } from "./common.js";
import * as whatIf from "./choices.js";

/** @typedef {{edge: number, loading: number, load: number | null}} Overload */

const OVERLOADS = analysisSpec({ channel: "overloads", options: whatIf.chosenOptions });

/** @param {any} ws */
export const showsOverloads = (ws) => whatIf.rated(ws.doc) && whatIf.get(ws, "capacityOf") !== "cells";

widget("capacity-choice", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const options = [
    ["edges", "This state"],
    ["cells", "All cells"],
  ];
  const control = segments("Capacity of", options, (/** @type {string} */ capacityOf) =>
    whatIf.set(ws, { capacityOf }),
  );
  element.append(control);
  context.draw("doc view", () => {
    control.hidden = !whatIf.rated(ws.doc) || pictureOf(ws) !== "loads";
    control.show(showsOverloads(ws) ? "edges" : "cells");
  });
});

widget("overload-table", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const analysis = liveQuery(context, OVERLOADS);
  const summary = element.appendChild(h("p", { class: "what-if-summary" }));
  const show = tableOrSentence(element, {
    name: "Overloads",
    pageSize: 5,
    onPoint: (/** @type {Overload | null} */ row) => ws.point(row ? { edge: row.edge } : {}),
    onRow: (/** @type {Overload} */ { load }) =>
      load !== null && ws.edit((/** @type {any} */ doc) => (doc.load = load)),
  });
  element.append(queryStatus(context, analysis));
  context.draw("doc reply", () => {
    const [{ data, model }, absence] = [analysis, absenceOf(analysis)];
    const name = (/** @type {number} */ edge) => whatIf.edgeName(model.edges[edge]);
    const load = (/** @type {number | undefined} */ value) => h("b", null, `P = ${format.below(value)}`);
    put(
      summary,
      !absence && [
        data?.byRating === null
          ? "Overloaded at every load up to this one"
          : ["Within ratings up to ", load(data?.byRating)],
        "; within angle limits up to ",
        load(data?.byAngle),
        `, on ${name(data?.binding ?? 0)}.`,
      ],
    );
    show(absence, () => ({
      rows: data?.edges,
      note: "Choose a row to go to its load.",
      columns: [
        { title: "Edge", value: (/** @type {Overload} */ row) => name(row.edge) },
        {
          title: "Loading now",
          value: (/** @type {Overload} */ row) => row.loading,
          cell: (/** @type {Overload} */ row) =>
            h("span", { class: row.loading > 1 + 1e-8 ? "outcome is-lost" : null }, percent(row.loading)),
        },
        {
          title: "Past its rating from P",
          value: (/** @type {Overload} */ row) => row.load,
          cell: (/** @type {Overload} */ row) => (row.load === null ? "never" : format.number(row.load, 4)),
        },
      ],
    }));
  });
  context.draw("doc reply hover", () => show.table.light((/** @type {Overload} */ row) => row.edge === ws.hover.edge));
});

widget("solution-menu", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const menu = whatIf.menu("The chosen solution", (/** @type {any[]} */ chosen) => ws.select(...chosen));
  const control = element.appendChild(whatIf.labelled("Winding", menu));
  context.draw("answer solution", () => {
    /** @type {{winding: number[], label: string, state?: string}[]} */
    const listed = ws.answer?.solutions ?? [];
    const known =
      !ws.solution || listed.some(({ winding }) => same(winding, ws.solution.winding))
        ? listed
        : [...listed, ws.solution];
    control.hidden = known.length < 2;
    menu.show(
      known.map(({ winding, state, label }) => [[winding, state], label]),
      [ws.solution?.winding, ws.solution?.state],
    );
  });
});
