// Building elements. Strings always become text, never markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, name.startsWith("aria-") ? "true" : "");
    else if (value === false && name.startsWith("aria-")) element.setAttribute(name, "false");
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  return tf.put(element, children);
}

/** Replace an element's children. Arrays are flattened; null and false are skipped. */
tf.put = (element, ...children) => {
  const fragment = document.createDocumentFragment();
  for (const child of children.flat(Infinity)) if (child != null && child !== false) fragment.append(child);
  element.replaceChildren(fragment);
  return element;
};

/** `tf.put`, and the keyboard focus returns to the new element with the same `data-focus`. */
tf.putKeepingFocus = (element, ...children) => {
  const { dataset, selectionStart, selectionEnd } = element.contains(document.activeElement)
    ? document.activeElement
    : {};
  tf.put(element, children);
  const next = dataset?.focus && element.querySelector(`[data-focus="${CSS.escape(dataset.focus)}"]`);
  if (!next) return;
  next.focus({ preventScroll: true });
  if (selectionStart != null) next.setSelectionRange(selectionStart, selectionEnd);
};

tf.h = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

tf.svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** A button. With `iconOnly`, the label is its tooltip and its name for screen readers. */
tf.button = (label, onclick, { icon, iconOnly, ...attributes } = {}) =>
  tf.h(
    "button",
    { type: "button", onclick, ...(iconOnly && { "aria-label": label, title: label }), ...attributes },
    icon && tf.icon(icon),
    !iconOnly && tf.h("span", null, label),
  );

/** Whether a key press belongs to a field or a dialog, and so is no shortcut. */
tf.isTyping = (event) =>
  Boolean(event.target.closest?.("input:not([type=range], [type=checkbox]), textarea, select, dialog"));

/** Each arrow key's direction on the screen. */
tf.ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

tf.reducedMotion = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

/** Hand the user a file. `content` is text, bytes or a Blob. */
tf.download = (name, content, type = "application/octet-stream") => {
  const url = URL.createObjectURL(content instanceof Blob ? content : new Blob([content], { type }));
  tf.h("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
};

/** A name that is safe for a file, without its suffix. */
tf.fileName = (text) =>
  (text || "")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .slice(0, 60)
    .replace(/^-|-$/g, "") || "network";
