// The lesson that a teacher is writing: its Markdown, kept in the browser.

import { mainWorkspace } from "../core/main_workspace.js";
import { storage } from "../controls/storage.js";

/** The key under which the lessons page shows it, as in torusflow/teaching/blocks.py. */
export const DRAFT = "_draft";

const NAME = "lesson-draft";
const REPLACED = `${NAME}.replaced`;

/** @type {string | null} Stands in where the browser keeps nothing. */
let unsaved = null;
/** @type {string | null} */
let unsavedReplaced = null;

export const draft = {
  /** @returns {string} */
  get: () => unsaved ?? storage.preference(NAME) ?? "",

  /** @param {string} text */
  set(text) {
    if (!draft.get()) void storage.persist();
    unsaved = storage.preference(NAME, text) === text ? null : text;
  },

  /** Put another text in its place. The one that goes is kept, and an empty one never displaces it. @param {string} text */
  replace(text) {
    const old = draft.get();
    if (old.trim() && old !== text) storage.preference(REPLACED, (unsavedReplaced = old));
    draft.set(text);
  },

  /** @returns {string} What New lesson or Open last replaced. */
  replaced: () => unsavedReplaced ?? storage.preference(REPLACED) ?? "",

  /** @param {() => void} listener Called when another tab has changed it. @param {AbortSignal} signal */
  onOutsideChange: (listener, signal) =>
    addEventListener("storage", ({ key }) => key === `torusflow.${NAME}` && listener(), { signal }),

  /** Whether it would survive a reload. */
  isKept: () => unsaved === null,
};

/**
 * The options that name a lesson to a handler.
 * @param {string} lesson
 */
export const lessonOptions = (lesson) => ({ lesson, ...(lesson === DRAFT && { draft: previewed() }) });

/** A link from someone's preview brings their lesson along in pieces, and leaves this browser's own alone. */
export function previewed() {
  const pieces = mainWorkspace.get("learn.draft");
  return Array.isArray(pieces) ? pieces.join("") : draft.get();
}
