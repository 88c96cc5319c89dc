// Presenter mode. It borrows the workspace: the user's work, with its history, is set aside and comes back at the end.

import { route as currentRoute } from "../core/address.js";
import { button as makeButton, h } from "../core/dom.js";
import { clamp } from "../core/format.js";
import { mainWorkspace } from "../core/main_workspace.js";
import { openers } from "../core/opening.js";
import { place } from "../core/widgets.js";
import { storage } from "../controls/storage.js";
import { links } from "../share/links.js";
import { panels as pagePanels } from "../share/panels.js";
import { states } from "../share/state.js";
import { deck, SLIDERS } from "./deck.js";
import { showQrCode } from "./qr_code.js";

const STEPS = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 };
// These belong to a control while one has the focus.
const SPARE_STEPS = { ArrowDown: 1, " ": 1, Enter: 1, ArrowUp: -1 };
const STACKING_WIDTH = 1180;
const PHONE_WIDTH = 640;
const PLACE = "presenting";

const root = document.documentElement;
let talk = null;

/** Type grows with the screen, and more where few panels share it. */
function fitScreen() {
  const { panels = null } = talk.scenes[talk.index];
  // On a narrow projector a page would stack its panels, and nobody scrolls in a talk.
  pagePanels.show(panels ?? (innerWidth <= STACKING_WIDTH ? [pagePanels.EVERY] : null));
  const few = panels?.length <= 2;
  const screen = clamp(Math.min(innerWidth / 1366, innerHeight / 768), 0.8, 3);
  // A phone is held close.
  root.style.setProperty("--type-scale", innerWidth < PHONE_WIDTH ? 1 : ((few ? 1.5 : 1.25) * screen).toFixed(2));
}

function show(index) {
  const { scenes, parts } = talk;
  const scene = scenes[(talk.index = index)];
  root.classList.remove("is-blank");
  parts.caption.textContent = scene.caption;
  parts.count.textContent = `${index + 1} / ${scenes.length}`;
  parts.previous.disabled = index === 0;
  parts.next.disabled = index === scenes.length - 1;
  document.activeElement?.blur();
  SLIDERS.forEach((name, i) => parts.sliders[i].toggleAttribute("data-unwanted", scene.controls?.includes(name) === false));
  // A stray click must not add a node.
  states.show({ ...scene, options: { ...scene.options, tool: scene.options.tool === "vortex" ? "vortex" : "move" } });
  fitScreen();
  mainWorkspace.past = [];
  if (talk.ofDeck) storage.preference(PLACE, JSON.stringify({ index, route: talk.work.route }), { thisTab: true });
  talk.onScene?.(index);
}

function step(by) {
  if (talk.scenes[talk.index + by]) show(talk.index + by);
}

// A browser may refuse; the talk then fills the window.
const fillScreen = () => root.requestFullscreen?.().catch(() => {});

function actionOf({ key, target }) {
  if (key === "PageDown" || key === "PageUp") return () => step(STEPS[key]);
  if (target.matches?.("input[type=text], input[type=number], textarea"))
    // Leaving the field commits it, and gives the keys back to the talk.
    return ["Escape", "Enter"].includes(key) && (() => target.blur());
  const onControl = target.closest?.("input, select, button, a, [tabindex]");
  const by = STEPS[key] ?? (!onControl && SPARE_STEPS[key]);
  if (by) return () => step(by);
  const blank = () => root.classList.toggle("is-blank");
  const actions = {
    r: () => show(talk.index),
    home: () => show(0),
    end: () => show(talk.scenes.length - 1),
    // Clickers send a full stop to blank the screen, and F5 to start.
    b: blank,
    ".": blank,
    q: showQrCode,
    f: fillScreen,
    f5: fillScreen,
    escape: stop,
  };
  return actions[key?.toLowerCase()];
}

function onKey(event) {
  const action =
    !(event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]")) && actionOf(event);
  if (!action) return;
  event.preventDefault();
  event.stopPropagation();
  action();
}

function frame() {
  const button = (label, icon, action) => makeButton(label, action, { icon, iconOnly: true });
  const parts = {
    caption: h("p", { "aria-live": "polite" }),
    sliders: SLIDERS.map((name) => place(name)),
    count: h("span", { class: "scene-count" }),
    previous: button("Previous scene", "back", () => step(-1)),
    next: button("Next scene", "forward", () => step(1)),
  };
  const restore = button("Restore the scene (R)", "restore", () => show(talk.index));
  const buttons = h(
    "div",
    { class: "stage-buttons" },
    restore,
    button("Show a QR code (Q)", "qr", showQrCode),
    parts.previous,
    parts.count,
    parts.next,
    button("Stop presenting (Esc)", "close", stop),
  );
  parts.head = h("section", { class: "scene-caption", "aria-label": "Caption" }, parts.caption);
  parts.bar = h(
    "aside",
    { class: "stage-bar", "aria-label": "Presenter" },
    parts.sliders,
    place("vanished-solution"),
    buttons,
  );
  document.body.prepend(parts.head);
  document.body.append(parts.bar);
  return parts;
}

function start(index, route = currentRoute(), { scenes, onScene } = deck.get()) {
  if (talk) stop();
  const { past, future } = mainWorkspace;
  const work = { ...states.own(), route, past: [...past], future: [...future] };
  storage.pause();
  const controller = new AbortController();
  talk = {
    scenes: scenes.length ? scenes : [deck.scene()],
    ofDeck: scenes.length > 0 && !onScene,
    onScene,
    work,
    controller,
    parts: frame(),
  };
  root.dataset.mode = "present";
  document.querySelector(".notices")?.replaceChildren();
  const { signal } = controller;
  // Captured, so that a slider with the focus doesn't take the arrow keys.
  addEventListener("keydown", onKey, { capture: true, signal });
  addEventListener("resize", fitScreen, { signal });
  // In full screen the browser keeps Esc for itself.
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || stop(), { signal });
  // A talk is one entry of the history, and Back is the scene before.
  const enter = () => history.pushState({}, "", location.href);
  addEventListener("popstate", () => setTimeout(() => talk && (talk.index ? (enter(), step(-1)) : stop())), { signal });
  enter();
  show(clamp(index, 0, talk.scenes.length - 1));
}

function stop() {
  const { work, controller, parts, onScene } = talk;
  talk = null;
  controller.abort();
  parts.head.remove();
  parts.bar.remove();
  delete root.dataset.mode;
  root.classList.remove("is-blank");
  root.style.removeProperty("--type-scale");
  if (document.fullscreenElement) document.exitFullscreen();
  storage.preference(PLACE, "", { thisTab: true });
  pagePanels.show(null);
  states.show(work);
  Object.assign(mainWorkspace, { past: work.past, future: work.future });
  mainWorkspace.emit("doc", { opened: false });
  storage.pause(false);
  document.querySelector(".present-button button")?.focus();
  onScene?.(null);
}

export const presenter = {
  /** Present the deck from this scene on, or what is on the screen if there is no deck. */
  start(index) {
    start(index);
    fillScreen();
  },

  /** Present scenes that are not the user's deck. `onScene` gets each one's index, and null at the end. */
  play: (scenes, index, onScene) => start(index, currentRoute(), { scenes, onScene }),

  show,

  fillScreen,

  stop: () => talk && stop(),
};

// A reload in mid-talk comes back to the same scene.
document.addEventListener("DOMContentLoaded", () => {
  const place =
    !links.inAddress() &&
    !new URLSearchParams(location.search).has("example") &&
    storage.preference(PLACE, undefined, { thisTab: true });
  if (!place) return;
  const { index, route } = JSON.parse(place);
  openers.push(() => start(index, route));
});
