// A step's question. A handler marks it; this asks, shows the mark and keeps the answer.

import { ask } from "../core/channel.js";
import { limits } from "../core/constants.js";
import { button, h, put } from "../core/dom.js";
import { answers } from "./answers.js";
import { DRAFT, lessonOptions } from "./draft.js";
import { settingsOf, withSettings } from "./settings.js";

/** @import { Answer, Feedback } from "./answers.js" */
/** @import { Workspace } from "../core/workspace.js" */
/** @typedef {{kind: string, ask: string, claims: string[], unit: string, slow: boolean}} Question */

/** @type {Record<string, string>} */
const HEADLINES = { right: "Right.", wrong: "Not yet.", unsure: "No verdict.", written: "Kept." };
const MISSES_BEFORE_HELP = 3;
const TOO_LARGE = `This drawing is not kept: it has over ${limits.MAX_KEPT_DRAWING} nodes and edges.`;

/**
 * An element holding a lesson's Markdown, which was rendered with raw HTML turned off.
 * @param {string} tag
 * @param {object | null} attributes
 * @param {string} html
 */
export const prose = (tag, attributes, html) => Object.assign(h(tag, attributes), { innerHTML: html });

/** @param {Feedback} feedback */
export const feedbackWords = ({ verdict, note, advice }) => [
  h("strong", null, HEADLINES[verdict]),
  ` ${note} `,
  prose("span", null, advice),
];

/**
 * @param {Question} question
 * @param {string} [value]
 */
function numberField({ unit }, value) {
  const attributes = { type: "text", name: "answer", autocomplete: "off", spellcheck: "false", maxlength: 60, value };
  const input = h("input", { ...attributes, "aria-label": "Your answer" });
  return h("label", { class: "question-number" }, input, unit === "°" ? "degrees" : unit);
}

/** @param {string} [text] */
const textField = (text) =>
  h("textarea", { name: "answer", rows: 3, maxlength: limits.MAX_WRITTEN_ANSWER, "aria-label": "Your answer" }, text);

/**
 * @param {Question} question
 * @param {string} [chosen]
 */
function choices({ claims }, chosen) {
  const labels = claims.map((html, i) => {
    const input = h("input", { type: "radio", name: "answer", value: i + 1, checked: chosen === String(i + 1) });
    return h("label", null, input, prose("span", null, html));
  });
  return h("div", { class: "question-choices", role: "radiogroup", "aria-labelledby": "question-ask" }, labels);
}

/**
 * @param {string} html
 * @param {[boolean | null, string]} [mark]
 */
function goal(html, [met, value] = [null, ""]) {
  const [sign, words] = met === null ? ["•", ""] : met ? ["✓", "Met: "] : ["✗", "Not met: "];
  return h(
    "li",
    { "data-met": String(met) },
    h("i", { "aria-hidden": true }, sign),
    h("span", null, h("span", { class: "unseen" }, words), prose("span", null, html)),
    met === false && value && h("span", { class: "caption" }, `now ${value}`),
  );
}

/**
 * What goals are marked on, without what can't change a mark.
 * @param {Workspace} ws
 * @param {boolean} drawn Whether the network is the student's own.
 * @returns {Partial<Answer>}
 */
function stateOf({ doc, view }, drawn) {
  const options = Object.fromEntries(Object.entries(view).filter(([key]) => !/^learn\.|camera$|^viewport$/i.test(key)));
  if (!drawn) return { figure: settingsOf(doc), options };
  if (doc.nodes.length + doc.edges.length > limits.MAX_KEPT_DRAWING) return {};
  // The other options of the student's own workspace belong to other pages, and may be large.
  const wanted = Object.entries(options).filter(([key]) =>
    /^winding$|^states?$|phases$|^solver\.start$|^dynamics\./.test(key),
  );
  return { drawing: doc, options: Object.fromEntries(wanted) };
}

/**
 * Bring back the figure or the drawing of a kept answer. Undo takes it back.
 * @param {Workspace} ws
 * @param {Answer} answer
 */
function restore(ws, { figure, drawing, options }) {
  const place = Object.entries(ws.view).filter(([key]) => key.startsWith("learn."));
  ws.open(drawing ?? withSettings(ws.doc, figure), { ...options, ...Object.fromEntries(place) });
}

/**
 * The form for a step's question, about the workspace `ws`.
 * @param {{key: string}} lesson
 * @param {{key: string, question: Question, scene: object | null}} step
 * @param {Workspace} ws
 * @param {AbortSignal} signal
 * @param {() => void} onDone Called after a right answer, or any answer in free text.
 */
export function lessonQuestion(lesson, step, ws, signal, onDone) {
  const { question } = step;
  const { kind, claims } = question;
  const named = { ...lessonOptions(lesson.key), step: step.key };
  /** @type {Answer} */
  let kept = answers.find(lesson.key, step.key) ?? { lesson: lesson.key, step: step.key, misses: 0, worked: false };
  const isRight = () => kept.feedback?.verdict === "right";

  const typed = answers.typed(lesson.key, step.key) || kept.text;
  const goals = h("ul", { class: "question-goals" });
  const mark = h("p", { class: "question-mark", role: "status" });
  const help = button("Show the worked answer", () => void showWorked(), { class: "question-aside" });
  const mine = button(`Show my ${step.scene ? "figure" : "drawing"}`, () => restore(ws, kept), {
    class: "question-aside",
    hidden: !(kept.figure ?? kept.drawing),
  });
  const check = h("button", { type: "submit", class: "is-primary" }, kind === "free_text" ? "Keep my answer" : "Check");
  const form = h(
    "form",
    { class: "question", onsubmit: submit },
    prose("p", { id: "question-ask" }, question.ask),
    kind === "goal" && goals,
    kind === "choice" && choices(question, kept.text),
    kind === "free_text" && textField(typed),
    h("div", { class: "question-row" }, kind === "measure" && numberField(question, typed), check, mine, help),
    mark,
  );

  /**
   * @param {string} verdict
   * @param {unknown} words
   */
  function show(verdict, words) {
    mark.dataset.verdict = verdict;
    put(mark, words);
    if (form.isConnected) mark.scrollIntoView({ block: "nearest" });
  }

  /** @param {[boolean | null, string][]} [marks] */
  function showGoals(marks = []) {
    const items = claims.map((html, i) => goal(html, marks[i]));
    if (kind === "goal") put(goals, items);
  }

  const offerHelp = () => (help.hidden = isRight() || kept.misses < MISSES_BEFORE_HELP);

  /** @param {Answer} answer */
  function keep(answer) {
    answers.keep((kept = answer));
    offerHelp();
  }

  async function showWorked() {
    show("waiting", "Working it out…");
    try {
      const { html } = await ask("lesson-worked", named);
      if (signal.aborted) return;
      if (!isRight()) keep({ ...kept, worked: true });
      show("worked", [h("strong", null, "Worked answer. "), prose("span", null, html)]);
    } catch (error) {
      show("error", error.message);
    }
  }

  /** @type {Partial<Answer>} What the mark that is awaited will be about. */
  let given = {};

  /** @param {any} data */
  function receive(data) {
    const { verdict, advice } = data;
    if (answers.typed(lesson.key, step.key) === given.text) answers.typed(lesson.key, step.key, "");
    const note = Object.keys(given).length ? data.note : `${data.note} ${TOO_LARGE}`;
    const choice = kind === "choice" ? claims[Number(given.text) - 1] : undefined;
    const feedback = { verdict, note, advice, ask: question.ask, choice };
    // Playing on after a right answer doesn't lose it.
    if (verdict === "right" || !isRight()) {
      const misses = kept.misses + Number(verdict === "wrong");
      keep({ lesson: lesson.key, step: step.key, ...given, misses, worked: kept.worked, feedback });
      mine.hidden = true;
    }
    showGoals(data.goals);
    if (verdict === "right" || verdict === "written") onDone();
    show(verdict, feedbackWords(feedback));
  }

  const channel = question.slow || lesson.key === DRAFT ? "lesson-check-slow" : "lesson-check";
  let checking = new AbortController();
  const written = () => String(new FormData(form).get("answer") ?? "");

  /**
   * A check outlasts its step, so that the answer is kept though the student has gone on.
   * @param {Event} [event]
   */
  function submit(event) {
    event?.preventDefault();
    checking.abort();
    const settings = { signal: (checking = new AbortController()).signal, stopped: ws.searchStopped };
    show("waiting", "Checking…");
    const text = written();
    given = kind === "goal" ? stateOf(ws, !step.scene) : { text };
    const options = kind === "goal" ? { ...named, view: ws.view } : { ...named, answer: text };
    ask(channel, options, kind === "goal" ? { ...ws.model, case: ws.doc.case } : null, settings).then(
      receive,
      (error) => settings.signal.aborted || show("error", error.message),
    );
  }

  form.addEventListener("input", () => kind === "choice" || answers.typed(lesson.key, step.key, written()));
  // Free text has no wrong answer, so going on keeps it.
  const unkept = () => kind === "free_text" && written().trim() && ![kept.text, given.text].includes(written());
  signal.addEventListener("abort", () => unkept() && submit());
  // Ticks belong to the state that was checked. The hint stays, as the student is now following it.
  ws.on("model", () => showGoals(), signal);
  showGoals();
  offerHelp();
  if (kept.feedback) {
    const earlier = kind === "goal" && h("span", { class: "caption" }, "Last time: ");
    show(kept.feedback.verdict, [earlier, feedbackWords(kept.feedback)]);
  }
  return form;
}
