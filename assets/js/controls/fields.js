// Plain controls, tied to nothing. Widgets put them together.

import { button, h } from "../core/dom.js";
import { format, same } from "../core/format.js";

let lastField = 0;

/**
 * A text field that commits on Enter or on leaving. If `commit(text)` throws or rejects, the message
 * appears beside the field and nothing changes. Returns the element, with `show(text)` and `input`.
 */
export const field = (label, value, commit, attributes = {}) => {
  const message = h("span", { class: "field-error", role: "alert", id: `field-error-${++lastField}` });
  const input = h("input", {
    type: "text",
    "aria-label": label,
    "aria-describedby": message.id,
    autocomplete: "off",
    spellcheck: "false",
    ...attributes,
  });
  const element = h("span", { class: "field" }, input, message);
  let shown;
  const report = (text) => {
    message.textContent = text;
    input.setAttribute("aria-invalid", Boolean(text));
  };
  const show = (text) => {
    shown = String(text);
    if (input.value !== shown) input.value = shown;
    report("");
  };
  input.addEventListener("change", async () => {
    const [typed, before] = [input.value, shown];
    if (typed === shown) return report("");
    try {
      shown = typed;
      await commit(typed);
      report("");
    } catch (error) {
      shown = before;
      report(error.message);
    }
  });
  input.addEventListener("keydown", (event) => event.key === "Escape" && show(shown));
  show(value);
  // An update from outside must not wipe what is being typed.
  const typing = () => document.activeElement === input && input.value !== shown;
  return Object.assign(element, { input, typing, show: (text) => typing() || show(text) });
};

/** A row of buttons of which one is pressed. `options` are [value, words, icon?]. Has `show(value)`. */
export const segments = (label, options, choose) => {
  const buttons = options.map(([value, words, icon]) => button(words, () => choose(value), { icon }));
  const show = (value) => buttons.forEach((button, i) => button.setAttribute("aria-pressed", options[i][0] === value));
  return Object.assign(h("div", { class: "segments", role: "group", "aria-label": label }, buttons), { show });
};

/** A menu of [value, words]; values are any plain data. Has `show(value)`. */
export const select = (label, options, choose, attributes = {}) => {
  const select = h(
    "select",
    { "aria-label": label, onchange: () => choose(options[select.selectedIndex][0]), ...attributes },
    options.map(([, words]) => h("option", null, words)),
  );
  const show = (value) => {
    select.selectedIndex = Math.max(
      0,
      options.findIndex(([option]) => same(option, value)),
    );
    return select;
  };
  return Object.assign(select, { show });
};

/**
 * A slider with its value in a field. `slide(value)` follows the drag, `type(value)` takes a typed
 * value and may throw, and `release()` ends either. Has `show({value, min, max, step, text})`.
 */
export const slider = (label, { slide, type = slide, release = () => {}, unit = null }) => {
  const range = h("input", {
    type: "range",
    "aria-label": label,
    oninput: () => slide(Number(range.value)),
    onchange: release,
    // A drag that ends where it began is no change.
    onpointerup: release,
    onpointercancel: release,
  });
  const typed = field(`${label}, typed`, "", (text) => {
    type(format.parse(text.replace(/°\s*$/, ""), label));
    release();
  });
  const head = h("div", { class: "slider-head" }, h("span", null, `${label} =`), typed, unit);
  const show = ({ value, min, max, step, text = String(value) }) => {
    // Setting even an equal value costs a layout.
    for (const [name, number] of Object.entries({ min, max, step, value }))
      if (range[name] !== String(number)) range[name] = number;
    range.style.setProperty("--filled", `${(100 * (value - min)) / (max - min || 1)}%`);
    typed.show(text);
  };
  return Object.assign(h("div", { class: "slider" }, head, range), { show });
};

/**
 * A line under a figure for its request: progress with a Stop button, an error, or why it is
 * incomplete. Call `show(reply)`; a handler's `progress` (0 to 1) fills the bar.
 */
export const status = ({ stop, again }) => {
  const bar = h("progress", { max: 1, "aria-label": "Progress" });
  const words = h("span");
  const [stopButton, againButton] = [button("Stop", stop), button("Run again", again)];
  const element = h("div", { class: "status", role: "status", hidden: true }, bar, words, stopButton, againButton);
  const show = ({ data, error, failed, running, waiting, cutShort, repeatable = true }) => {
    element.hidden = !(error || running || cutShort);
    element.classList.toggle("is-error", Boolean(error));
    bar.hidden = stopButton.hidden = !running;
    againButton.hidden = !again || !(failed || (cutShort && repeatable));
    if (data?.progress) bar.value = data.progress;
    else bar.removeAttribute("value");
    const busy = waiting ? "Waiting for the server's other long jobs…" : "Working; this is not complete yet.";
    words.textContent = error ?? (running ? busy : `Incomplete. ${cutShort ?? ""}`);
  };
  return Object.assign(element, { show });
};
