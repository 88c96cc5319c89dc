// What floats over the page: notices, dialogs and menus.

import { button as makeButton, h, put } from "../core/dom.js";
import { widget } from "../core/widgets.js";
import { keepClear } from "./free_place.js";

/** A notice, as low on the page as the controls leave room. An error, or a `lasting` one, stays until it is closed. `action` is [label, function]. */
export const notify = (text, { error = false, action = null, lasting = false } = {}) => {
  const holder = document.querySelector(".notices") ?? document.body.appendChild(h("div", { class: "notices" }));
  const notice = h(
    "div",
    { class: error ? "notice is-error" : "notice", role: error ? "alert" : "status" },
    h("span", null, text),
    action && makeButton(action[0], () => (notice.remove(), action[1]())),
    makeButton("Close", () => notice.remove(), { icon: "close", iconOnly: true }),
  );
  holder.replaceChildren(notice);
  keepClear(holder);
  // The page under it may still be drawing itself, or be scrolled.
  const watch = setInterval(() => (!notice.isConnected ? clearInterval(watch) : holder.matches(":hover") || keepClear(holder)), 400);
  if (!error && !lasting) setTimeout(() => notice.remove(), 6000);
  return notice;
};

export const notifyError = (error) => notify(error.message, { error: true });

/** A modal dialog. Call `close()` on the result to end it. */
export const dialog = (title, content, { wide = false } = {}) => {
  const dialog = h(
    "dialog",
    { class: wide ? "is-wide" : null, "aria-label": title, onclose: () => dialog.remove() },
    h(
      "div",
      { class: "dialog-head" },
      h("h2", null, title),
      makeButton("Close", () => dialog.close(), { icon: "close", iconOnly: true }),
    ),
    h("div", { class: "dialog-body" }, content),
  );
  // A stray click outside must not throw away what is being written.
  let written = false;
  dialog.addEventListener("input", (event) => (written ||= Boolean(event.target.closest("form"))));
  dialog.addEventListener("pointerdown", (event) => event.target === dialog && !written && dialog.close());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
};

/** A button and the popover that it opens under itself. `content()` is called each time. */
export const popover = (label, content, options = {}) => {
  const box = h("div", { class: "popover", popover: "auto" });
  const button = makeButton(label, () => {}, options);
  button.popoverTargetElement = box;
  box.addEventListener("beforetoggle", (event) => {
    if (event.newState !== "open") return;
    put(
      box,
      content(() => box.hidePopover()),
    );
    const { left, right, top, bottom } = button.getBoundingClientRect();
    const onLeft = left < innerWidth / 2;
    const below = top < 0.6 * innerHeight;
    box.style.top = below ? `${bottom + 6}px` : "auto";
    box.style.bottom = below ? "auto" : `${innerHeight - top + 6}px`;
    box.style.maxHeight = `${(below ? innerHeight - bottom : top) - 12}px`;
    box.style.left = onLeft ? `${left}px` : "auto";
    box.style.right = onLeft ? "auto" : `${document.documentElement.clientWidth - right}px`;
    // On a phone there is no room to hang it from the button's side.
    box.classList.toggle("is-centred", innerWidth < 560);
  });
  return [button, box];
};

/** A button with a menu. `items()` gives [label, function] pairs, and strings for headings. */
export const menu = (label, items, options) =>
  popover(
    label,
    (close) =>
      items().map((item) =>
        typeof item === "string"
          ? h("p", { class: "menu-heading" }, item)
          : makeButton(item[0], () => (close(), item[1]()), { class: "menu-item" }),
      ),
    options,
  );

widget("formula", (element, { config }) => {
  const lines = () => config.text.split("\n").map((line) => h("p", { class: "formula-line" }, line));
  put(element, popover("ƒ", lines, { "aria-label": "Show the formula", title: "Show the formula" }));
});
