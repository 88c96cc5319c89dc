// How many solutions there are, and whether that is all of them.

import { button, h, put } from "../core/dom.js";
import { format } from "../core/format.js";
import { putChanges } from "../core/patch.js";
import { place, widget } from "../core/widgets.js";
import { stopSearch } from "../core/workspace_solving.js";
import { status as makeStatus } from "../controls/fields.js";
import { percent, reachOf } from "./loading.js";

const grouped = (count) => (/^\d+$/.test(count) ? count.split(/(?=(?:\d{3})+$)/) : [count]);
const noun = ({ count, complete, stable }) => `${stable ? "stable state" : "solution"}${count === "1" ? "" : "s"}${complete ? "" : " so far"}`;

/** The count in words, for any page. */
export const countText = (answer) => {
  if (!answer?.count) return answer ? "not solved" : "solving…";
  return `${grouped(answer.count).join(",")} ${noun(answer)}${answer.complete ? "" : " (incomplete)"}`;
};

widget("solution-count", (element, context) => {
  const { ws } = context;
  element.setAttribute("role", "status");
  context.draw("answer", () => {
    const { answer } = ws;
    if (!answer?.count) return put(element, answer ? "Not solved" : "Solving…");
    if (!answer.model.nodes.length) return put(element, h("b", null, "0"), " solutions");
    // Groups of digits are set apart by style alone, so the text begins with the plain number.
    const digits = h(
      "b",
      { class: answer.count.length > 8 ? "is-long" : null },
      grouped(answer.count).map((group) => h("span", null, group)),
    );
    return putChanges(element, digits, ` ${noun(answer)}`);
  });
});

function remedies(ws) {
  const { gamma, load } = ws.diagnosis;
  const degrees = Math.ceil((gamma * 18000) / Math.PI - 1e-6) / 100;
  const radians = Math.min((degrees * Math.PI) / 180, ws.answer.gammaLimit);
  return [
    gamma !== null && button(`Set γ to ${degrees}°`, () => ws.edit((doc) => (doc.gamma = radians))),
    load !== null && button(`Set the load to ${load}`, () => ws.edit((doc) => (doc.load = load))),
    ws.doc.max_loading && button("Allow overloads", () => ws.edit((doc) => delete doc.max_loading)),
  ];
}

function problem(ws) {
  const { problem: text, gammaLimit } = ws.answer;
  const lower = () => ws.edit((doc) => (doc.gamma = gammaLimit));
  const fix =
    ws.doc.gamma > gammaLimit
      ? button(`Lower γ to ${format.angle(gammaLimit, ws)}`, lower)
      : ws.doc.cycles
        ? button("Use a minimum basis", () => ws.edit((doc) => delete doc.cycles))
        : ws.past.length > 0 && button("Undo the last change", () => ws.undo());
  return h("div", { class: "callout is-error", role: "alert" }, h("p", null, text), fix);
}

function explanation(ws) {
  const { answer, diagnosis } = ws;
  if (!answer) return null;
  if (answer.problem) return problem(ws);
  if (!answer.model.nodes.length) return h("p", { class: "caption" }, "The canvas is empty.");
  if (answer.stable) return stableText(answer);
  if (!answer.complete) return soFar(ws);
  if (answer.count === "0") {
    return h(
      "div",
      { class: "callout" },
      h("p", null, diagnosis?.text ?? "Finding out why…"),
      diagnosis && remedies(ws),
    );
  }
  return h("p", { class: "caption" }, `That is all within ${limitsText(ws)}.`);
}

function stableText({ complete, count, marginal, onlyLowest, running }) {
  const words = [
    complete && (count === "0" ? "Proved: no state is stable. Try a lower load." : "Proved: there is no other, at any angle."),
    onlyLowest && !running && `The first ${onlyLowest} are listed.`,
    marginal > 0 && `${format.plural(marginal, "marginal state")} found, and not counted.`,
  ].filter(Boolean);
  return words.length > 0 && h("p", { class: "caption" }, words.join(" "));
}

/** What a running search has settled already. Once it has stopped, its reason says the same. */
function soFar(ws) {
  const { running, completeUpTo } = ws.answer;
  if (!running || !completeUpTo) return null;
  const degrees = Math.floor((completeUpTo * 1800) / Math.PI) / 10;
  const angle = ws.get("angleUnit") === "rad" ? `${Math.floor(completeUpTo * 1000) / 1000} rad` : `${degrees}°`;
  return h("p", { class: "caption" }, `The list is complete up to γ = ${angle}.`);
}

/** The limits that the list is complete within. */
function limitsText(ws) {
  const { gamma, model } = ws.answer;
  const loading = model.max_loading && model.edges.some((edge) => edge.rating);
  const own = model.edges.some((edge) => reachOf(edge, gamma) < gamma);
  const others = [loading && `${percent(model.max_loading)} loading`, own && "edges’ own limits"].filter(Boolean);
  const angle = format.angle(gamma, ws);
  return others.length
    ? new Intl.ListFormat("en-GB").format([`γ = ${angle}`, ...others])
    : `the angle limit γ = ${angle}`;
}

widget("search-status", (element, context) => {
  const { ws } = context;
  const words = h("div");
  const status = makeStatus({ stop: () => stopSearch(ws), again: () => stopSearch(ws, false) });
  // Elsewhere the doubts stand above the page, but a lesson shows networks of its own.
  put(element, element.closest(".learn-page") && place("doubts"), words, status);
  context.draw("answer awaited option:angleUnit", () => {
    const { answer } = ws;
    putChanges(words, explanation(ws));
    const cutShort = answer?.complete === false && (answer.stable ? `Not proved. ${answer.reason}` : `More solutions may exist. ${answer.reason}`);
    // A search that reached its time limit would only reach it again.
    const shown = {
      data: answer,
      running: answer?.running,
      waiting: answer?.waiting,
      cutShort,
      repeatable: ws.searchStopped,
    };
    status.show(ws.awaited ?? shown);
  });
});
