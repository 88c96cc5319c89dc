// Widgets: scripts that bring an element with `data-widget` to life while it is shown.

import { h } from "./dom.js";
import { mainWorkspace } from "./main_workspace.js";
import { markStale } from "./staleness.js";

const builders = new Map();
const mounted = new Map();

/** Register `build(element, context)` under a name. */
export const widget = (name, build) => builders.set(name, build);

/** An element for a widget, like `components.widget` in Python. It mounts once it is on the page. */
export const place = (name, config = {}) =>
  h("div", { class: name, "data-widget": name, "data-config": JSON.stringify(config) });

/** What a widget is given. All that it starts through this ends when the widget goes. */
class Context {
  #showsAnswer = false;
  /** The listeners to "reply", which `liveQuery` calls. */
  replyListeners = new Set();

  constructor(element, signal) {
    this.element = element;
    this.signal = signal;
    this.config = JSON.parse(element.dataset.config ?? "{}");
    let holder = element;
    while (holder && !holder.workspace) holder = holder.parentElement;
    this.ws = holder?.workspace ?? mainWorkspace;
  }

  /** Listen to the workspace's events, and to "theme", "resize", "option:KEY" and "reply" (of a live query). */
  on(events, listener) {
    for (const event of events.split(" ")) {
      if (event === "answer" || event === "solution") this.#dimWithAnswer();
      if (event === "theme") this.listen(window, "tf-theme", () => listener());
      else if (event === "reply") this.replyListeners.add(listener);
      else if (event === "resize") this.#onResize(listener);
      else if (event.startsWith("option:")) {
        this.ws.on("view", (keys) => keys.includes(event.slice("option:".length)) && listener(), this.signal);
      } else this.ws.on(event, listener, this.signal);
    }
  }

  /** Call `draw` now, and once after each turn in which any of the events happened. */
  draw(events, draw) {
    let due = false;
    const later = () => {
      if (due) return;
      due = true;
      queueMicrotask(() => {
        due = false;
        if (!this.signal.aborted) draw();
      });
    };
    this.on(events, later);
    draw();
    return later;
  }

  listen(target, event, listener, options = {}) {
    target.addEventListener(event, listener, { ...options, signal: this.signal });
  }

  onEnd(cleanUp) {
    this.signal.addEventListener("abort", cleanUp);
  }

  #dimWithAnswer() {
    if (this.#showsAnswer) return;
    this.#showsAnswer = true;
    const { element, ws } = this;
    const dim = () => markStale(element, ws, Boolean(ws.stale));
    ws.on("stale", dim, this.signal);
    this.onEnd(() => markStale(element, ws, false));
    dim();
  }

  #onResize(listener) {
    const size = () => `${this.element.clientWidth} ${this.element.clientHeight}`;
    let last = size();
    const observer = new ResizeObserver(() => {
      if (last === size()) return;
      last = size();
      listener();
    });
    observer.observe(this.element);
    this.listen(window, "tf-repaint", () => listener());
    this.onEnd(() => observer.disconnect());
  }
}

const identity = (element) => `${element.dataset.widget} ${element.dataset.config}`;
const shown = (element) => element.isConnected && !element.parentElement.closest("[hidden], [data-left-out]");

function unmount(element, { controller, given }) {
  mounted.delete(element);
  controller.abort();
  // React's own children stay; what the widget made goes.
  for (const child of [...element.childNodes]) if (!given.includes(child)) child.remove();
}

function refresh() {
  for (const [element, entry] of mounted) {
    if (!shown(element) || entry.identity !== identity(element)) unmount(element, entry);
  }
  for (const element of document.querySelectorAll("[data-widget]")) {
    if (mounted.has(element) || !shown(element)) continue;
    const controller = new AbortController();
    mounted.set(element, { controller, identity: identity(element), given: [...element.childNodes] });
    try {
      const build = builders.get(element.dataset.widget);
      if (!build) throw new Error(`There is no widget named ${element.dataset.widget}.`);
      build(element, new Context(element, controller.signal));
    } catch (error) {
      reportError(error); // One broken widget must not take the page with it.
    }
  }
}

/** Stop the page's widgets, call `change`, and start them afresh. Those that wrap React's elements stay. */
export const restartWidgets = (change) => {
  for (const [element, entry] of mounted) if (!entry.given.length && element.closest("main")) unmount(element, entry);
  change();
  // Tabs and the choice of panels follow the change first.
  setTimeout(() => {
    refresh();
    // Those that stayed were measured while their neighbours were away, too briefly for a resize to be seen.
    repaint();
  });
};

/** Have every picture drawn again, as after a resize. */
export const repaint = () => window.dispatchEvent(new Event("tf-repaint"));

export const startWidgets = () => {
  const holdsWidget = (node) =>
    node instanceof HTMLElement && (node.dataset.widget || node.querySelector("[data-widget]"));
  const matters = (change) =>
    change.type === "attributes"
      ? holdsWidget(change.target)
      : [...change.addedNodes, ...change.removedNodes].some(holdsWidget);
  new MutationObserver((changes) => changes.some(matters) && refresh()).observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ["hidden", "data-left-out", "data-widget", "data-config"],
  });
  refresh();
};
