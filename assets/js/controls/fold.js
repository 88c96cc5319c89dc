// Controls that wait behind a click. Whether they are open is an option, so links and scenes keep it.

import { h } from "../core/dom.js";
import { widget } from "../core/widgets.js";

/**
 * @param {any} ws
 * @param {string} key The option.
 * @param {string} words
 * @param {any[]} children
 * @returns {HTMLDetailsElement}
 */
export function fold(ws, key, words, ...children) {
  const toggle = (/** @type {Event} */ event) => {
    event.preventDefault();
    element.open = !element.open;
    ws.set(key, element.open || null);
  };
  const summary = h("summary", { onclick: toggle, "data-focus": key }, words);
  const element = h("details", { class: "fold", open: ws.get(key) === true }, summary, children);
  return element;
}

// Shows or hides the elements that the page has put in it.
widget("option-fold", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws, config } = context;
  const [body, head] = [element.firstElementChild, element.appendChild(fold(ws, config.key, config.label))];
  context.draw(`option:${config.key}`, () =>
    body?.toggleAttribute("hidden", !(head.open = ws.get(config.key) === true)),
  );
});
