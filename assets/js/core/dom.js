// Building elements. Strings always become text, never markup.

import { icons } from "./icons.js";

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, name.startsWith("aria-") ? "true" : "");
    else if (value === false && name.startsWith("aria-")) element.setAttribute(name, "false");
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  return put(element, children);
}

/** Replace an element's children. Arrays are flattened; null and false are skipped. */
export const put = (element, ...children) => {
  const fragment = document.createDocumentFragment();
  for (const child of children.flat(Infinity)) if (child != null && child !== false) fragment.append(child);
  element.replaceChildren(fragment);
  return element;
};

/** `put`, and the keyboard focus returns to the new element with the same `data-focus`. */
export const putKeepingFocus = (element, ...children) => {
  const { dataset, selectionStart, selectionEnd } = element.contains(document.activeElement)
    ? document.activeElement
    : {};
  put(element, children);
  const next = dataset?.focus && element.querySelector(`[data-focus="${CSS.escape(dataset.focus)}"]`);
  if (!next) return;
  next.focus({ preventScroll: true });
  if (selectionStart != null) next.setSelectionRange(selectionStart, selectionEnd);
};

export const h = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** A button. With `iconOnly`, the label is its tooltip and its name for screen readers. */
export const button = (label, onclick, { icon: iconName, iconOnly, ...attributes } = {}) =>
  h(
    "button",
    // A row's bin leaves the next row's under the pointer, which a double click must not press.
    { type: "button", onclick: iconName === "trash" ? (event) => event.detail > 1 || onclick(event) : onclick, ...(iconOnly && { "aria-label": label, title: label }), ...attributes },
    iconName && icon(iconName),
    !iconOnly && h("span", null, label),
  );

/** Whether a key press belongs to a field or a dialog, and so is no shortcut. */
export const isTyping = (event) =>
  Boolean(event.target.closest?.("input:not([type=range], [type=checkbox]), textarea, select, dialog"));

/** Each arrow key's direction on the screen. */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export const isTouchScreen = () => matchMedia("(pointer: coarse)").matches;

export const reducedMotion = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

/** Hand the user a file. `content` is text, bytes or a Blob. */
export const download = (name, content, type = "application/octet-stream") => {
  const url = URL.createObjectURL(content instanceof Blob ? content : new Blob([content], { type }));
  h("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
};

/** A name that is safe for a file, without its suffix. */
export const fileName = (text) =>
  (text || "")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .slice(0, 60)
    .replace(/^-|-$/g, "") || "network";

/** A factor on text and lines in drawings; presenting raises it through the CSS variable --type-scale. */
export const typeScale = () => Number(document.documentElement.style.getPropertyValue("--type-scale")) || 1;

export const icon = (name) =>
  svg("svg", { class: "icon", viewBox: "0 0 24 24", "aria-hidden": true }, svg("path", { d: icons[name] }));
