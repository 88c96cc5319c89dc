// The student's answers to read again, and the file in which they are handed in. docs/teaching.md has its format.

import { ask } from "../core/channel.js";
import { limits } from "../core/constants.js";
import { button, download, fileName, h, icon } from "../core/dom.js";
import { format } from "../core/format.js";
import { restartWidgets } from "../core/widgets.js";
import { storage } from "../controls/storage.js";
import { dialog, notify } from "../controls/overlays.js";
import { thumbnail } from "../views/thumbnail.js";
import { answers } from "./answers.js";
import { progress } from "./progress.js";
import { feedbackWords, prose } from "./question.js";

/** @import { Answer } from "./answers.js" */
/** @typedef {{key: string, title: string, asks: boolean}} StepCard */
/** @typedef {{key: string, title: string, steps: StepCard[]}} Card */
/** @typedef {{card: Card, step: StepCard, number: number, answer?: Answer}} Entry */

export const HAND_IN = "torusflow-hand-in";
const VERSION = 1;

/**
 * The questions that were tried. One that was done before answers were kept has no `answer`.
 * @param {Card[]} cards
 * @returns {Entry[]}
 */
function tried(cards) {
  const kept = answers.all();
  return cards.flatMap((card) => {
    const done = progress.of(card);
    return card.steps
      .map((step, i) => {
        const answer = kept.find((other) => other.lesson === card.key && other.step === step.key);
        return { card, step, number: i + 1, answer };
      })
      .filter(({ step, answer }, i) => step.asks && (answer ?? done[i]));
  });
}

/**
 * @param {string} student
 * @param {Entry[]} entries
 */
function fileText(student, entries) {
  const head = JSON.stringify({ format: HAND_IN, version: VERSION, student, made: new Date().toISOString() });
  const lines = entries.map(({ card, step, answer }) =>
    JSON.stringify({ lesson: card.key, step: step.key, ...answer, feedback: undefined }),
  );
  return `${head.slice(0, -1)},"answers":[\n${lines.join(",\n")}\n]}\n`;
}

/** @param {{nodes: any[], edges: any[]}} network */
export function sketch({ nodes, edges }) {
  const places = new Map(nodes.map(({ id }, i) => [id, i]));
  const points = nodes.map(({ x, y, p }) => [x ?? 0, y ?? 0, p]);
  const lines = edges.map(({ source, target }) => [places.get(source), places.get(target)]);
  return nodes.length > 0 && h("span", { class: "sketch" }, thumbnail({ points, lines }));
}

/** @param {Answer} answer */
function given({ text, figure, drawing, feedback }) {
  if (drawing) return sketch(drawing);
  if (feedback?.choice) return prose("span", null, feedback.choice);
  if (!figure) return text;
  return `the figure at γ = ${format.number((180 * figure.gamma) / Math.PI)}° and P = ${format.number(figure.load)}`;
}

/**
 * @param {Entry} entry
 * @param {any} place The lessons page's `followPlace`.
 */
function item({ card, step, number, answer }, place) {
  const title = h("h3", null, place.link(card.key, number, null, `${card.title} ${number}: ${step.title}`));
  if (!answer?.feedback) {
    const words = "Done, but the answer was not kept. Answer it again for it to be marked.";
    return h("li", null, title, h("p", { class: "caption" }, words));
  }
  const { feedback, misses, worked } = answer;
  const remarks = [misses > 0 && `Wrong tries: ${misses}.`, worked && "You saw the worked answer."].filter(Boolean);
  return h(
    "li",
    null,
    title,
    prose("p", null, feedback.ask),
    h("p", { class: "answer-given" }, h("strong", null, "You gave "), given(answer)),
    h("p", { class: "question-mark", "data-verdict": feedback.verdict }, feedbackWords(feedback)),
    remarks.length > 0 && h("p", { class: "caption" }, remarks.join(" ")),
  );
}

/**
 * Take the answers of a hand-in file back, marked afresh. One that is right here already stays.
 * @param {File} file
 */
async function goOnFrom(file) {
  if (file.size > limits.MAX_FILE_BYTES) throw new Error(`${file.name} is too large for a hand-in.`);
  const text = await file.text();
  const { marks = [], student = "", problems = [] } = await ask("hand-in-marks", { text });
  /** @type {Answer[]} */
  const filed = JSON.parse(text.replace(/^\ufeff/, "")).answers;
  let taken = 0;
  for (const { lesson, step, verdict, note, askHtml, given: words, drawing, misses, worked } of marks) {
    const answer = filed.find((other) => other.lesson === lesson && other.step === step);
    const here = answers.find(lesson, step)?.feedback?.verdict;
    if (!answer || here === "right" || (here === "written" && verdict !== "written")) continue;
    if (["right", "helped", "written", "unkept"].includes(verdict)) progress.add({ key: lesson }, { key: step });
    if (verdict === "unkept" || here === "written") continue;
    const choice = answer.text && answer.text !== words ? h("span", null, words).innerHTML : undefined;
    const feedback = { verdict: verdict === "helped" ? "right" : verdict, note, advice: "", ask: askHtml, choice };
    const { figure, options } = answer;
    answers.keep({
      lesson,
      step,
      text: answer.text,
      figure,
      drawing: drawing ?? undefined,
      options,
      misses,
      worked,
      feedback,
    });
    taken++;
  }
  if (!answers.student()) answers.sign(student);
  return [`Took ${format.plural(taken, "answer")} from ${file.name}.`, ...problems].join(" ");
}

/** A button for that. @param {(words: string, taken: boolean) => void} say */
export function goOnButton(say) {
  const input = h("input", { type: "file", accept: ".json", hidden: true, "aria-label": "Your hand-in file" });
  input.addEventListener("change", async () => {
    const [file] = input.files;
    if (file)
      await goOnFrom(file).then(
        (words) => (restartWidgets(() => {}), say(words, true)),
        (error) => say(error.message, false),
      );
    input.value = "";
  });
  return [button("Go on from a hand-in file", () => input.click(), { icon: "open" }), input];
}

/**
 * @param {Card[]} cards
 * @param {any} place
 */
export function showAnswers(cards, place) {
  const entries = tried(cards);
  const name = h("input", {
    type: "text",
    autocomplete: "name",
    maxlength: limits.MAX_LABEL_LENGTH,
    value: answers.student(),
  });
  const outcome = h("p", { class: "caption", role: "status" });
  outcome.textContent = entries.length
    ? "This saves one small file with your answers, your drawings and your tries. Nothing is sent anywhere."
    : "You have answered nothing yet. Your answers will be listed here.";

  /** @param {Event} event */
  function handIn(event) {
    event.preventDefault();
    const student = name.value.replace(/[\s\p{Cc}]+/gu, " ").trim();
    if (!student) return void (outcome.textContent = "Type your name first.");
    answers.sign(student);
    const file = `${/[\p{L}\p{N}]/u.test(student) ? fileName(student) : "student"}.hand-in.json`;
    download(file, fileText(student, entries), "application/json");
    outcome.textContent = `Saved ${file}, with ${format.plural(entries.length, "answer")}. Send it to your teacher.`;
  }

  const send = h("button", { type: "submit", class: "is-primary", disabled: !entries.length }, icon("save"), "Hand in");
  const form = h("form", { class: "hand-in", onsubmit: handIn }, h("label", null, "Your name", name), send, outcome);
  const items = entries.map((entry) => item(entry, place));
  const list = h("ol", { class: "answer-list" }, items);
  const keeping = h("p", { class: "caption" });
  storage.persist().then((/** @type {boolean} */ promised) => {
    const risk = promised
      ? "This browser has promised to keep your answers."
      : "This browser may clear your answers by itself; Safari does after seven days without a visit.";
    keeping.textContent = `${risk} The hand-in file is your copy, and you can go on from it.`;
  });
  const reopen = goOnButton((words, taken) => (taken ? (shown.close(), notify(words)) : (outcome.textContent = words)));
  const shown = dialog("My answers", [form, keeping, h("div", null, reopen), list]);
  for (const link of list.querySelectorAll("h3 a")) link.addEventListener("click", () => shown.close());
}
