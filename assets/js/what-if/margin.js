// The margin: the γ at which a second solution appears, as a bracket that narrows, with that solution.

import { button, h, put, putKeepingFocus } from "../core/dom.js";
import { format } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { navigate } from "../core/navigation.js";
import { widget } from "../core/widgets.js";
import { queryStatus } from "../controls/query_status.js";
import { scene } from "../views/scene.js";
import { absenceOf, analysisSpec } from "./queries.js";
import { graphOrSentence } from "./common.js";
import * as whatIf from "./choices.js";

/** @typedef {import("../replies.js").Margin} Margin */

const MARGIN = analysisSpec({ channel: "margin", options: () => ({}), fixed: () => ({ gamma: 0 }) });

/**
 * A bar from 0 to the highest γ, in stretches with a name each, and a tick at the network's γ.
 * @param {Margin} margin
 * @param {any} ws
 */
function bracket({ low, high, highest, first }, ws) {
  const alone = Math.min(first ?? low, low);
  /** @type {[number, number, string, string][]} */
  const stretches = [
    [0, alone, "none", "none"],
    [alone, low, "one", "one state"],
    [low, high ?? highest, "open", "not known"],
    [high ?? highest, highest, "more", "two or more"],
  ];
  const share = (/** @type {number} */ angle) => `${(100 * angle) / (highest || 1)}%`;
  const bars = stretches.map(([from, to, kind, words]) =>
    h(
      "i",
      { class: `is-${kind}`, style: `width: ${share(to - from)}`, title: words },
      to - from > (words.length * highest) / 62 && words,
    ),
  );
  const tick = h("b", { style: `left: ${share(Math.min(ws.doc.gamma, highest))}`, title: "γ as it is" });
  return [
    h("span", null, "0"),
    h("div", { "aria-hidden": true }, bars, tick),
    h("span", null, format.angle(highest, ws)),
  ];
}

/** @param {NonNullable<Margin["wound"]>} wound */
function woundText(wound) {
  const cycles = wound.map(
    ({ index, nodes, turns }) => `σ${index + 1} (${nodes.length} nodes) by ${format.signed(turns)}`,
  );
  return `It winds ${cycles.slice(0, 3).join(", ")}${cycles.length > 3 ? " and more" : ""}.`;
}

widget("margin-view", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const analysis = liveQuery(context, MARGIN);
  const [line, bar] = [h("p", { class: "what-if-summary", role: "status" }), h("div", { class: "margin-bracket" })];
  element.append(line, bar);
  const show = graphOrSentence(element, context);
  const foot = h("div", { class: "what-if-tools" });
  element.append(foot, queryStatus(context, analysis));

  function open() {
    const { high, highest, second } = analysis.data ?? {};
    if (!high || !highest || !second) return;
    ws.edit((/** @type {any} */ doc) => (doc.gamma = Math.max(doc.gamma, Math.min(high + 1e-7, highest))));
    ws.select(second.winding);
    navigate("/");
  }

  context.draw("doc reply theme option:angleUnit", () => {
    const data = analysis.fits ? analysis.data : null;
    put(line, data && h("b", null, data.text));
    put(bar, data && bracket(data, ws));
    putKeepingFocus(
      foot,
      data?.second && [
        h("span", null, woundText(data.wound ?? [])),
        button("Open this state", open, { class: "is-last", "data-focus": "open" }),
      ],
    );
    const none = data?.complete
      ? data.advice || "There is no second state to show."
      : "No second state has been found.";
    show(data?.second ? "" : data ? none : absenceOf(analysis) || "Working…", () => {
      const { wound = [], second, injections } = data ?? {};
      const drawn = scene(ws.doc, {
        ...second,
        injections,
        cycles: wound.map(({ nodes }) => nodes),
        winding: wound.map(({ turns }) => turns),
      });
      for (const cycle of drawn.cycles) cycle.index = wound[cycle.index].index;
      return drawn;
    });
  });
});

// In the studio, while its list is not whole: the question that can still be answered.
widget("margin-link", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  function open() {
    whatIf.set(ws, { tab: "sweep", x: "gamma", y: null });
    navigate("/what-if");
  }
  const link = button("Up to which γ is one state alone?", open);
  context.draw("answer", () => put(element, ws.answer?.complete === false && !ws.answer.stable && link));
});
