// The lesson that a teacher is writing: its Markdown, kept in the browser.

import { storage } from "../controls/storage.js";

/** The key under which the lessons page shows it, as in torusflow/teaching/blocks.py. */
export const DRAFT = "_draft";

const NAME = "lesson-draft";

/** @type {string | null} Stands in where the browser keeps nothing. */
let unsaved = null;

export const draft = {
  /** @returns {string} */
  get: () => unsaved ?? storage.preference(NAME) ?? "",

  /** @param {string} text */
  set(text) {
    unsaved = storage.preference(NAME, text) === text ? null : text;
  },

  /** Whether it would survive a reload. */
  isKept: () => unsaved === null,
};

/**
 * The options that name a lesson to a handler.
 * @param {string} lesson
 */
export const lessonOptions = (lesson) => ({ lesson, ...(lesson === DRAFT && { draft: draft.get() }) });
