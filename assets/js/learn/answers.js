// The student's answers, kept in the browser as {version: 1, student, answers: [Answer, …]}.
// Which steps are done is kept apart, in progress.js, so that either outlasts damage to the other.

import { embedded } from "../core/address.js";
import { download } from "../core/dom.js";
import { notify } from "../controls/overlays.js";
import { storage } from "../controls/storage.js";
import { DRAFT } from "./draft.js";

/**
 * What was given is `text`, or for goals the `figure` or a `drawing`, with `options`.
 * @typedef {object} Answer
 * @property {string} lesson
 * @property {string} step
 * @property {string} [text]
 * @property {import("./settings.js").Settings} [figure]
 * @property {any} [drawing]
 * @property {object} [options]
 * @property {number} misses
 * @property {boolean} worked Whether the worked answer was shown before a right one.
 * @property {Feedback} [feedback]
 */

/**
 * What the student was told, to read again. `note` is text, and the others are a lesson's HTML.
 * @typedef {{verdict: string, note: string, advice: string, ask: string, choice?: string}} Feedback
 */

/** @typedef {{version: number, student: string, answers: Answer[]}} Kept */

const NAME = "answers";
const VERSION = 1;

/** @returns {Kept} */
const nothing = () => ({ version: VERSION, student: "", answers: [] });

/** @type {Kept | null} Stands in where the browser keeps nothing. */
let unsaved = null;

/** Read afresh each time, as another tab may have added to it. What can't be read is set aside. */
function load() {
  const text = storage.preference(NAME);
  if (unsaved || !text) return unsaved ?? nothing();
  try {
    /** @type {Kept} */
    const kept = JSON.parse(text);
    if (kept.version === VERSION && kept.answers.every(({ lesson, step }) => lesson && step)) return kept;
  } catch {
    // Set aside below.
  }
  storage.preference(`${NAME}.unread`, text);
  storage.preference(NAME, "");
  const action = ["Download them", () => download("torusflow-saved-answers.json", text)];
  notify("The answers saved in this browser are damaged or from a newer torusflow.", { error: true, action });
  return nothing();
}

/** @param {Kept} kept */
function save(kept) {
  const text = JSON.stringify(kept);
  const saved = storage.preference(NAME, text) === text;
  if (!saved && !unsaved && !embedded)
    notify("The browser can't keep your answers over a reload. Hand them in before you leave.", { error: true });
  unsaved = saved ? null : kept;
}

export const answers = {
  all: () => load().answers,

  /**
   * @param {string} lesson
   * @param {string} step
   */
  find: (lesson, step) => load().answers.find((answer) => answer.lesson === lesson && answer.step === step),

  /** @param {Answer} answer */
  keep(answer) {
    if (answer.lesson === DRAFT) return;
    const kept = load();
    if (!kept.answers.length) void storage.persist();
    const others = kept.answers.filter(({ lesson, step }) => lesson !== answer.lesson || step !== answer.step);
    save({ ...kept, answers: [...others, answer] });
  },

  /**
   * Read what was typed for a step and not yet checked, or with `text` write it.
   * @param {string} lesson
   * @param {string} step
   * @param {string} [text]
   * @returns {string}
   */
  typed: (lesson, step, text) => storage.preference(`typed ${lesson}/${step}`, text, { thisTab: true }) ?? "",

  student: () => load().student,

  /** @param {string} student */
  sign: (student) => save({ ...load(), student }),

  clear: () => save(nothing()),
};
