// What floats over the page: notices, dialogs and menus.

/** A notice at the foot of the page. An error, or a `lasting` one, stays until it is closed. `action` is [label, function]. */
tf.notify = (text, { error = false, action = null, lasting = false } = {}) => {
  const holder = document.querySelector(".notices") ?? document.body.appendChild(tf.h("div", { class: "notices" }));
  const notice = tf.h(
    "div",
    { class: error ? "notice is-error" : "notice", role: error ? "alert" : "status" },
    tf.h("span", null, text),
    action && tf.button(action[0], () => (notice.remove(), action[1]())),
    tf.button("Close", () => notice.remove(), { icon: "close", iconOnly: true }),
  );
  holder.replaceChildren(notice);
  if (!error && !lasting) setTimeout(() => notice.remove(), 6000);
  return notice;
};

tf.notifyError = (error) => tf.notify(error.message, { error: true });

/** A modal dialog. Call `close()` on the result to end it. */
tf.dialog = (title, content, { wide = false } = {}) => {
  const dialog = tf.h(
    "dialog",
    { class: wide ? "is-wide" : null, "aria-label": title, onclose: () => dialog.remove() },
    tf.h(
      "div",
      { class: "dialog-head" },
      tf.h("h2", null, title),
      tf.button("Close", () => dialog.close(), { icon: "close", iconOnly: true }),
    ),
    tf.h("div", { class: "dialog-body" }, content),
  );
  dialog.addEventListener("pointerdown", (event) => event.target === dialog && dialog.close());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
};

/** A button and the popover that it opens under itself. `content()` is called each time. */
tf.popover = (label, content, options = {}) => {
  const box = tf.h("div", { class: "popover", popover: "auto" });
  const button = tf.button(label, () => {}, options);
  button.popoverTargetElement = box;
  box.addEventListener("beforetoggle", (event) => {
    if (event.newState !== "open") return;
    tf.put(
      box,
      content(() => box.hidePopover()),
    );
    const { left, right, bottom } = button.getBoundingClientRect();
    const onLeft = left < innerWidth / 2;
    box.style.top = `${bottom + 6}px`;
    box.style.left = onLeft ? `${left}px` : "auto";
    box.style.right = onLeft ? "auto" : `${document.documentElement.clientWidth - right}px`;
  });
  return [button, box];
};

/** A button with a menu. `items()` gives [label, function] pairs, and strings for headings. */
tf.menu = (label, items, options) =>
  tf.popover(
    label,
    (close) =>
      items().map((item) =>
        typeof item === "string"
          ? tf.h("p", { class: "menu-heading" }, item)
          : tf.button(item[0], () => (close(), item[1]()), { class: "menu-item" }),
      ),
    options,
  );

tf.widget("formula", (element, { config }) => {
  const lines = () => config.text.split("\n").map((line) => tf.h("p", { class: "formula-line" }, line));
  tf.put(element, tf.popover("ƒ", lines, { "aria-label": "Show the formula", title: "Show the formula" }));
});
