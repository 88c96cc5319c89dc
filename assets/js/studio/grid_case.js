// What the studio offers for a grid case: its losses, the AC verdict, and sharing its imbalance.

import { ask } from "../core/channel.js";
import { button, h, put } from "../core/dom.js";
import { same } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { widget } from "../core/widgets.js";
import { notifyError } from "../controls/overlays.js";
import { convert } from "../views/grid_following.js";

/** @typedef {any} Context */

// On a larger grid, the power flows that mark each row wait for the AC check's button.
const MOST_MARKED_NODES = 1500;

/** @param {any} ws */
const withCase = (ws) => ({ ...ws.model, case: ws.doc.case });

widget("losses-switch", (/** @type {HTMLElement} */ element, /** @type {Context} */ context) => {
  const { ws } = context;
  const box = h("input", { type: "checkbox" });
  const title = "Give each branch its resistance, at the voltages of the case's AC power flow";
  const label = h("label", { title }, box, "Losses");
  let waiting = false;
  const redraw = context.draw("doc", () => {
    if (label.isConnected !== Boolean(ws.doc.case)) put(element, ws.doc.case ? label : null);
    if (!waiting) box.checked = Boolean(ws.doc.case?.losses);
    label.setAttribute("aria-busy", String(waiting));
  });
  // Not disabled while it waits, as that would take the keyboard's focus from it.
  box.addEventListener("click", (/** @type {Event} */ event) => waiting && event.preventDefault());
  box.addEventListener("change", async () => {
    waiting = true;
    redraw();
    await convert(ws, "grid-losses", { losses: box.checked }).catch(notifyError);
    waiting = false;
    redraw();
  });
});

widget("reactive-limits", (/** @type {HTMLElement} */ element, /** @type {Context} */ context) => {
  const { ws } = context;
  const change = () =>
    convert(ws, "grid-losses", { losses: Boolean(ws.doc.case.losses), qLimits: box.checked })
      .catch(notifyError)
      .then(redraw);
  const box = h("input", { type: "checkbox", onchange: change });
  element.classList.add("option-toggle");
  element.append(h("label", null, box, "Keep the generators’ reactive limits"));
  const redraw = context.draw("doc", () => (box.checked = Boolean(ws.doc.case?.q_limits)));
});

// Under the count: whether a loop flow can exist in this grid at all. It also marks the rows of the list.
widget("reactive-bound", (/** @type {HTMLElement} */ element, /** @type {Context} */ context) => {
  const { ws } = context;
  const marked = () => (ws.doc.nodes.length <= MOST_MARKED_NODES ? ws.answer.solutions : []);
  const options = () =>
    ws.doc.case &&
    ws.answer?.solutions &&
    ws.answer.model === ws.model && {
      listed: ws.answer.running ? [] : marked().map((/** @type {any} */ { theta }) => theta),
      windings: ws.answer.running ? [] : marked().map((/** @type {any} */ { winding }) => String(winding)),
    };
  const query = liveQuery(context, {
    channel: "grid-operable",
    events: "doc answer",
    options,
    network: withCase,
    rest: 400,
  });
  const words = h("p", { class: "caption" });
  let text = "";
  context.draw("doc answer reply", () => {
    const data = query.current && !query.reply.error ? query.data : null;
    // The sentence stays while a slider moves, so that the list doesn't jump.
    text = !ws.doc.case || query.reply.error ? "" : (data?.text ?? text);
    words.textContent = text;
    words.classList.toggle("is-outdated", !data);
    if (words.isConnected !== Boolean(text)) put(element, text ? words : null);
    const marks = data?.marks?.map((mark, i) => /** @type {const} */ ([query.asked.windings[i], mark]));
    if (!marks && !ws.operable) return;
    ws.operable = marks && new Map(marks);
    ws.emit("operable");
  });
  context.onEnd(() => (ws.operable = null));
});

widget("ac-verdict", (/** @type {HTMLElement} */ element, /** @type {Context} */ context) => {
  const { ws } = context;
  const title = "Would this state survive real voltages? Runs the case's AC power flow from it.";
  /** @type {unknown} What the button was pressed for. */
  let checked = null;
  const subject = () => [ws.model, ws.solution?.winding];
  const start = button("AC check", () => ((checked = subject()), query.update(), redraw()), { title });
  const words = h("p", { class: "caption", role: "status" });
  const wanted = () =>
    ws.doc.case && ws.solution && (ws.get("voltages") || ws.get("acCheck") || same(checked, subject()));
  const options = () => wanted() && { winding: ws.solution.winding };
  const events = "doc solution option:voltages option:acCheck";
  const query = liveQuery(context, { channel: "grid-verdict", events, options, network: withCase, rest: 300 });
  const redraw = context.draw(`${events} reply`, () => {
    const offered = Boolean(ws.doc.case && ws.solution);
    if (start.isConnected !== offered) put(element, offered ? [start, words] : null);
    const data = wanted() && query.current ? query.data : null;
    words.textContent = wanted() ? (query.reply.error ?? data?.text ?? "Running the AC power flow…") : "";
    if (!data?.voltages && !ws.voltages) return;
    ws.voltages = data?.voltages ? { solution: ws.solution, sizes: data.voltages } : null;
    ws.emit("voltages");
  });
});

widget("sharing-advice", (/** @type {HTMLElement} */ element, /** @type {Context} */ context) => {
  const { ws } = context;
  const share = () => convert(ws, "grid-share").catch(notifyError);
  /** @type {object | null} */
  let asked = null;
  let asking = false;
  const redraw = context.draw("answer", async () => {
    const { answer, doc, model } = ws;
    if (asked !== model || answer?.count !== "0") put(element);
    const stuck = answer?.model === model && answer.count === "0" && answer.complete;
    const sized = doc.nodes.some((/** @type {{generator_size?: number}} */ node) => node.generator_size);
    if (!stuck || !sized || doc.balance === "generators" || asked === model || asking) return;
    [asked, asking] = [model, true];
    const { text } = await ask("grid-advice", {}, doc).catch(() => ({ text: "" }));
    asking = false;
    if (ws.model !== model) redraw();
    else if (text) {
      put(element, h("div", { class: "callout" }, h("p", null, text), button("Share among the generators", share)));
    }
  });
});
