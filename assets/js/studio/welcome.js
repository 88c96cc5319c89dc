// For someone who has just arrived: a sentence on what they see, a way into the lessons, and a tour.

import { button, h, put } from "../core/dom.js";
import { navigate } from "../core/navigation.js";
import { widget } from "../core/widgets.js";
import { storage } from "../controls/storage.js";
import { startTour } from "./tour.js";

/** @param {any} answer */
function sentence(answer) {
  const start = "The arrows show a flow, such as electric power";
  if (!answer?.count || !answer.model.edges.length)
    return "Draw a network, and see each way in which a flow can settle in it.";
  if (!answer.complete) return "torusflow is listing the ways in which a flow can settle in this network.";
  if (answer.stable) return `${start}. These are all the ways in which it can settle, at any angle.`;
  if (answer.count === "0") return "No flow can settle in this network within its limits.";
  if (answer.count === "1") return `${start}, which has one way to settle in this network within its limits.`;
  return `${start}, which can settle in this network in ${answer.count.length < 7 ? answer.count : "very many"} ways within its limits: pick one.`;
}

widget("welcome", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  if (storage.preference("welcomed")) return;
  const words = h("p");
  function dismiss() {
    storage.preference("welcomed", "yes");
    put(element);
    document.querySelector("main")?.focus({ preventScroll: true });
  }
  put(
    element,
    words,
    button("Take the tour", () => startTour(context), { class: "is-primary" }),
    button("Start the lessons", () => navigate("/learn")),
    button("Hide this introduction", dismiss, { icon: "close", iconOnly: true }),
  );
  context.draw("answer", () => {
    const text = sentence(context.ws.answer);
    if (words.textContent !== text) words.textContent = text;
  });
});

widget("tour-button", (/** @type {HTMLElement} */ element, /** @type {any} */ context) =>
  put(
    element,
    button("Tour", () => startTour(context), { class: "chip", "aria-label": "Show the tour" }),
  ),
);
