// What is worth saying about the chosen solution: its loading and losses, and a click away the figures for experts.

import { button, h, put, putKeepingFocus } from "../core/dom.js";
import { format } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { place, widget } from "../core/widgets.js";
import { popover } from "../controls/overlays.js";
import { isOverloaded, percent } from "./loading.js";
import { nothingToShow } from "./nothing_to_show.js";

const MOST_OVERLOADS = 30;

/** @param {any} ws @param {number} index @param {string} words */
function edgeButton(ws, index, words = "") {
  const { source, target } = ws.answer.model.edges[index];
  const name = format.shorten(`${source}–${target}`, 20);
  return button(name + words, () => ws.emit("find", { edges: [index] }), {
    class: "link",
    "data-focus": `edge ${index}`,
    onpointerenter: () => ws.point({ edge: index }),
    onpointerleave: () => ws.point(),
  });
}

/**
 * The positions of the rated edges, most loaded first.
 * @param {any} ws
 * @returns {number[]}
 */
const byLoading = ({ answer, solution }) =>
  [...solution.loadings.keys()]
    .filter((index) => answer.model.edges[index].rating)
    .sort((a, b) => solution.loadings[b] - solution.loadings[a]);

/** @param {any} ws */
function loadingLine(ws) {
  const { loadings } = ws.solution;
  if (!loadings) return null;
  const order = byLoading(ws);
  const over = order.filter((index) => isOverloaded(loadings[index])).length;
  const lead = over
    ? [h("strong", null, `${over.toLocaleString("en")} overloaded`), ", worst "]
    : "No overload; at most ";
  const css = `caption loading-line ${over ? "is-overloaded" : ""}`;
  return h("p", { class: css }, lead, `${percent(loadings[order[0]])} on `, edgeButton(ws, order[0]));
}

/** @param {any} ws */
function lossLine({ answer: { model }, solution: { losses, balancing } }) {
  if (losses === undefined) return null;
  // A solved grid case leaves the rule only its rounding, so the amount has no more decimals than the losses.
  const step = 10 ** (Math.floor(Math.log10(Math.abs(losses) || 1e-9)) - 3);
  const amount = format.flow(step * Math.round(balancing.total / step), model, { signed: true });
  const takers =
    balancing.nodes === 1 ? `node ${format.shorten(balancing.node, 12)}` : format.plural(balancing.nodes, "node");
  const taken = balancing.nodes ? `; balance: ${amount} at ${takers}` : "";
  const title = "The balance rule takes up the losses, and whatever supply and demand differ by";
  return h("p", { class: "caption loss-line", title }, `Losses ${format.flow(losses, model)}${taken}`);
}

widget("solution-facts", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const [loading, losses] = [h("div", { class: "fact" }), h("div", { class: "fact" })];
  const [opener, box] = popover("Details", () => place("solution-details"), { class: "chip details-button" });
  // Emptied, so that its widget stops asking.
  box.addEventListener("toggle", (/** @type {any} */ event) => event.newState === "closed" && put(box));
  put(element, loading, losses, opener, box);
  context.draw("answer solution", () => {
    opener.hidden = Boolean(nothingToShow(ws));
    putKeepingFocus(loading, !opener.hidden && loadingLine(ws));
    put(losses, !opener.hidden && lossLine(ws));
  });
});

/** @param {any} ws @param {any} asked What only the server knows; null until it has answered. */
function details(ws, asked) {
  const { answer, solution } = ws;
  const lossy = solution.losses !== undefined;
  const { candidates, ruled_out: ruledOut, solved } = asked?.effort ?? {};
  const rows = [
    ["Congestion", format.number(solution.congestion), "The largest flow of an edge over its weight."],
    ["Energy", lossy ? "none" : format.number(solution.energy), answer.noEnergy ?? "The edges' elastic energy."],
    ["Decay rate", asked ? format.number(asked.decayRate) : "…", "How fast the slowest disturbance dies out."],
    [
      "Residual",
      solution.residual.toExponential(0).replace("0e+0", "0"),
      "The largest imbalance at a node, checked from the phases.",
    ],
    ["Bound", asked?.bound ?? "…", "The most solutions that this graph could have within γ."],
    ["Cells solved", solved ?? "…", asked ? `Block by block, of ${candidates} candidates; ${ruledOut} ruled out.` : ""],
  ].slice(0, answer.stable ? -2 : undefined);
  const over = solution.loadings ? byLoading(ws).filter((index) => isOverloaded(solution.loadings[index])) : [];
  const listed = over.slice(0, MOST_OVERLOADS).map((i) => edgeButton(ws, i, ` ${percent(solution.loadings[i])}`));
  return [
    h(
      "dl",
      null,
      rows.map(([name, value, meaning]) => [
        h("dt", null, name),
        h("dd", null, value),
        h("dd", { class: "caption" }, meaning),
      ]),
    ),
    over.length > 0 &&
      h(
        "p",
        { class: "overloads" },
        "Overloaded:",
        listed,
        over.length > listed.length && "and more in the edge table",
      ),
  ];
}

widget("solution-details", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const options = () => ws.solution && { winding: ws.solution.winding };
  const query = liveQuery(context, { channel: "stability", events: "solution", options, rest: 200 });
  context.draw("solution reply", () =>
    putKeepingFocus(element, !nothingToShow(ws) && details(ws, query.current ? query.data : null)),
  );
});
