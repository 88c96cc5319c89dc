// What a link or a scene holds of a lesson: its place and its figure, and not the sender's own drawing.

import { stateFilters } from "../share/state.js";
import { shownWorkspace } from "../share/on_screen.js";
import { DRAFT, previewed } from "./draft.js";

// An option's text may be only so long.
const PIECES = /[^]{1,1900}/gu;

stateFilters.push((/** @type {any} */ state) => {
  const options = Object.entries(state.options);
  if (state.route !== "/learn")
    return { ...state, options: Object.fromEntries(options.filter(([key]) => key !== "learn.draft")) };
  const own = document.querySelector(".lesson-figure") ? options.filter(([key]) => key.startsWith("learn.")) : options;
  const text = state.options["learn.lesson"] === DRAFT && { "learn.draft": previewed().match(PIECES) };
  return { ...state, network: shownWorkspace().doc, options: { ...Object.fromEntries(own), ...text } };
});
