// A step's live figure, in a workspace of its own. The option learn.figure holds what the student has changed.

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
  tf.navigate("/");
  wayBack = tf.notify(text, { lasting: true, action: ["Back to the lesson", () => tf.navigate("/learn")] });
}

tf.leaveStudio = () => wayBack?.remove();

function picture([name, title], position) {
  const listed = name === "solution-list";
  return tf.h(
    "section",
    { class: "panel", "data-panel": name, "aria-label": title },
    tf.h("div", { class: "panel-head" }, listed ? tf.place("solution-count") : tf.h("h2", null, title)),
    tf.h(
      "div",
      { class: "panel-body" },
      listed && tf.place("search-status"),
      tf.place(name, CONFIGS[name]),
      name === "graph-view" && position === 0 && tf.place("legend"),
      name === "cells-list" && tf.place("cells-verdict"),
    ),
  );
}

/** The scene with the student's changes, as far as they fit: they may come from a link. */
function changed({ network, options }, saved) {
  const settings = ["gamma", "load"].filter((key) => Number.isFinite(saved?.[key]) && saved[key] >= 0);
  const view = saved?.view && typeof saved.view === "object" && !Array.isArray(saved.view) ? saved.view : options;
  return [{ ...network, ...Object.fromEntries(settings.map((key) => [key, saved[key]])) }, view];
}

/** The element for a scene; its `workspace` is solved until `signal` aborts. `at` names the step. */
tf.lessonFigure = (scene, at, outer, signal) => {
  const saved = () => (outer.get("learn.figure")?.at === at ? outer.get("learn.figure") : null);
  const ws = new tf.Workspace(...changed(scene, saved()));
  const state = () => ({ at, gamma: ws.doc.gamma, load: ws.doc.load, view: ws.view });
  ws.on("doc view", () => outer.set("learn.figure", state()), signal);
  const restore = () => signal.aborted || tf.same(saved(), state()) || ws.open(...changed(scene, saved()));
  outer.on("view", (keys) => keys.includes("learn.figure") && queueMicrotask(restore), signal);
  tf.keepSolved(ws, signal);
  // An example or a file opens out of sight here, which would look as if nothing had happened.
  const announce = () =>
    tf.notify(`“${outer.doc.name || "Untitled network"}” is now your own drawing.`, {
      action: ["See it in the studio", () => tf.navigate("/")],
    });
  outer.on("doc", ({ opened }) => opened && outer.get("learn.lesson") === null && announce(), signal);

  const open = () => {
    const own = Object.entries(outer.view).filter(([key]) => key.startsWith("learn."));
    // Other pages open on the same choices; a list of all circles suits only a large panel.
    const view = { ...ws.view, circles: null, ...Object.fromEntries(own) };
    toStudio("This is the lesson’s network. Undo brings back your own.");
    outer.open(ws.doc, view);
  };
  const controls = tf.h(
    "div",
    { class: "panel lesson-controls", "data-panel": "controls", role: "group", "aria-label": "The figure’s controls" },
    scene.controls.map((name) => tf.place(...(CONTROLS[name] ?? [name]))),
    tf.h(
      "div",
      { class: "lesson-actions" },
      tf.button("Reset the figure", () => ws.open(...changed(scene)), { icon: "undo" }),
      tf.button("Open this in the studio", open, { icon: "draw" }),
    ),
  );
  const pictures = tf.h("div", { class: `lesson-pictures has-${scene.show.length}` }, scene.show.map(picture));
  return Object.assign(tf.h("div", { class: "lesson-figure" }, pictures, controls), { workspace: ws });
};

tf.widget("drawing-in-studio", (element) => {
  element.classList.add("lesson-actions");
  element.append(
    tf.button("Open this in the studio", () => toStudio("The challenge is checked on this drawing."), { icon: "draw" }),
  );
});
