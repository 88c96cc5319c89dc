// The deck: {title, scenes}, kept in the browser. A scene is a state with a caption and, perhaps, chosen panels.

import { limits } from "../core/constants.js";
import { download } from "../core/dom.js";
import { notify } from "../controls/overlays.js";
import { storage } from "../controls/storage.js";
import { panels as pagePanels } from "../share/panels.js";
import { states } from "../share/state.js";

const FORMAT = "torusflow-deck";
const VERSION = 1;
const KEY = "deck";
const MOST_UNDOS = 50;
const EMPTY = { title: "", scenes: [] };

export const SLIDERS = ["gamma-slider", "load-slider", "flux-slider"];

const listeners = new EventTarget();
let current = null;
let past = [];

const words = (text, most) => (typeof text === "string" ? text.slice(0, most).toWellFormed() : "");
const fileOf = ({ title, scenes }) => ({ format: FORMAT, version: VERSION, title, scenes });

function checkFrame(file) {
  if (file.version > VERSION)
    throw new Error(`The deck has version ${Number(file.version)}, from a newer torusflow. Upgrade to open it.`);
  if (file.version !== VERSION) throw new Error(`The deck needs "version": ${VERSION}.`);
  if (!Array.isArray(file.scenes)) throw new Error('The deck needs a list named "scenes".');
  if (file.scenes.length > limits.MAX_SCENES)
    throw new Error(`A deck holds at most ${limits.MAX_SCENES} scenes. Split it in two.`);
}

/** The stored deck. One that can't be read is set aside, never overwritten. */
function load() {
  const text = storage.preference(KEY);
  if (!text) return EMPTY;
  try {
    const file = JSON.parse(text);
    checkFrame(file);
    if (!file.scenes.every(({ network, route }) => network.nodes.length >= 0 && route.startsWith("/")))
      throw new Error("unreadable");
    return { title: file.title, scenes: file.scenes };
  } catch {
    storage.preference(KEY, "");
    storage.preference(`${KEY}.unread`, text);
    const action = ["Download it", () => download("torusflow-saved-deck.json", text)];
    notify("The deck saved in this browser is damaged or from a newer torusflow.", { error: true, action });
    return EMPTY;
  }
}

function adopt(next) {
  current = next;
  const text = JSON.stringify(fileOf(current));
  deck.kept = storage.preference(KEY, text) === text;
  listeners.dispatchEvent(new Event("change"));
}

export const deck = {
  /** Whether the deck would survive a reload. */
  kept: true,

  get: () => (current ??= load()),

  onChange: (listener, signal) => listeners.addEventListener("change", listener, { signal }),

  /** Replace the title, the scenes or both. */
  change(parts) {
    const next = { ...this.get(), ...parts };
    if (next.scenes.length > limits.MAX_SCENES)
      throw new Error(`A deck holds at most ${limits.MAX_SCENES} scenes. Save it and start another.`);
    past = [...past.slice(1 - MOST_UNDOS), current];
    adopt(next);
  },

  canUndo: () => past.length > 0,

  undo: () => adopt(past.pop()),

  /** What is on the screen, as a scene. */
  scene: (caption = "", panels = null) => ({ caption, ...(panels && { panels }), ...states.current() }),

  /** The file's text, with a line for each scene. */
  text() {
    const { scenes, ...head } = fileOf(this.get());
    return `${JSON.stringify(head).slice(0, -1)},"scenes":[\n${scenes.map((scene) => JSON.stringify(scene)).join(",\n")}\n]}\n`;
  },

  isFile: (file) => file?.format === FORMAT,

  /** The deck in a parsed file, with every scene checked. It rejects with the reason. */
  async checked(file) {
    checkFrame(file);
    const scenes = [];
    for (const scene of file.scenes) {
      const state = await states.checked({ ...scene }).catch((error) => {
        throw new Error(`Scene ${scenes.length + 1}: ${error.message}`);
      });
      const panels = pagePanels.checked(scene.panels);
      const controls = Array.isArray(scene.controls) && SLIDERS.filter((name) => scene.controls.includes(name));
      scenes.push({ caption: words(scene.caption, limits.MAX_CAPTION_LENGTH), ...(panels && { panels }), ...(controls && { controls }), ...state });
    }
    return { title: words(file.title, limits.MAX_LABEL_LENGTH), scenes };
  },
};

// Scenes that are added in another tab join the same deck.
addEventListener("storage", ({ key }) => {
  if (key !== `torusflow.${KEY}` || !current || !deck.kept) return;
  past = [...past.slice(1 - MOST_UNDOS), current];
  current = load();
  listeners.dispatchEvent(new Event("change"));
});
