// A step's live figure, in a workspace of its own. The option learn.figure holds what the student has changed.

import { button, h } from "../core/dom.js";
import { same } from "../core/format.js";
import { navigate } from "../core/navigation.js";
import { place, widget } from "../core/widgets.js";
import { keepSolved } from "../core/workspace_solving.js";
import { Workspace } from "../core/workspace.js";
import { notify } from "../controls/overlays.js";
import { pictureTabs } from "./picture_tabs.js";
import { settingsOf, withSettings } from "./settings.js";

const CONTROLS = {
  "flow-part": [
    "option-choice",
    {
      key: "flow",
      label: "Part of the flow",
      options: [
        ["total", "Total flow"],
        ["cut", "Cut flow"],
        ["cycle", "Cycle flow"],
      ],
    },
  ],
  circles: [
    "option-choice",
    {
      key: "circles",
      label: "Solutions shown",
      options: [
        ["one", "One"],
        ["all", "All"],
      ],
    },
  ],
};
const CONFIGS = {
  "graph-view": { mostZoom: 2.8 },
  "branch-diagram": { tools: false },
  "capacity-table": { brief: true },
};

let wayBack = null;

function toStudio(text) {
  navigate("/");
  wayBack = notify(text, { lasting: true, action: ["Back to the lesson", () => navigate("/learn")] });
}

export const leaveStudio = () => wayBack?.remove();

function picture([name, title], position) {
  const listed = name === "solution-list";
  return h(
    "section",
    { class: "panel", "data-panel": name, "aria-label": title },
    h("div", { class: "panel-head" }, listed ? place("solution-count") : h("h2", null, title)),
    h(
      "div",
      { class: "panel-body" },
      listed && [place("search-status"), place("reactive-bound")],
      place(name, CONFIGS[name]),
      name === "graph-view" && position === 0 && place("legend"),
      name === "cells-list" && place("cells-verdict"),
    ),
  );
}

/** The scene with the student's changes, as far as they fit: they may come from a link. */
function changed({ network, options }, saved) {
  const view = saved?.view && typeof saved.view === "object" && !Array.isArray(saved.view) ? saved.view : options;
  return [withSettings(network, saved), view];
}

/** The element for a scene; its `workspace` is solved until `signal` aborts. `at` names the step. */
export const lessonFigure = (scene, at, outer, signal) => {
  const saved = () => (outer.get("learn.figure")?.at === at ? outer.get("learn.figure") : null);
  const ws = new Workspace(...changed(scene, saved()));
  const state = () => ({ at, ...settingsOf(ws.doc), view: ws.view });
  ws.on("doc view", () => outer.set("learn.figure", state()), signal);
  const restore = () => signal.aborted || same(saved(), state()) || ws.open(...changed(scene, saved()));
  outer.on("view", (keys) => keys.includes("learn.figure") && queueMicrotask(restore), signal);
  keepSolved(ws, signal);
  // An example or a file opens out of sight here, which would look as if nothing had happened.
  const announce = () =>
    notify(`“${outer.doc.name || "Untitled network"}” is now your own drawing.`, {
      action: ["See it in the studio", () => navigate("/")],
    });
  outer.on("doc", ({ opened }) => opened && outer.get("learn.lesson") === null && announce(), signal);

  const open = () => {
    const own = Object.entries(outer.view).filter(([key]) => key.startsWith("learn."));
    // Other pages open on the same choices; a list of all circles suits only a large panel.
    const view = { ...ws.view, circles: null, ...Object.fromEntries(own) };
    toStudio("This is the lesson’s network. Undo brings back your own.");
    outer.open(ws.doc, view);
  };
  const range = scene.options.largestLoad > 0 ? { max: Number(scene.options.largestLoad) } : {};
  const controls = h(
    "div",
    { class: "panel lesson-controls", "data-panel": "controls", role: "group", "aria-label": "The figure’s controls" },
    scene.controls.map((name) => place(...(CONTROLS[name] ?? [name, name === "load-slider" ? range : {}]))),
    h(
      "div",
      { class: "lesson-actions" },
      button("Reset the figure", () => ws.open(...changed(scene)), { icon: "undo" }),
      button("Open this in the studio", open, { icon: "draw" }),
    ),
  );
  const pictures = h("div", { class: `lesson-pictures has-${scene.show.length}` }, scene.show.map(picture));
  return Object.assign(
    h("div", { class: "lesson-figure" }, pictureTabs(pictures), pictures, controls, place("vanished-solution")),
    { workspace: ws },
  );
};

widget("drawing-in-studio", (element) => {
  element.classList.add("lesson-actions");
  element.append(
    button("Open this in the studio", () => toStudio("The challenge is checked on this drawing."), { icon: "draw" }),
  );
});
