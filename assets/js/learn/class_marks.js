// The teacher's table of students by questions. Files are marked one by one, and kept until the tab is closed.

import { embedded } from "../core/address.js";
import { ask } from "../core/channel.js";
import { limits } from "../core/constants.js";
import { button, download, h, put } from "../core/dom.js";
import { format } from "../core/format.js";
import { mainWorkspace } from "../core/main_workspace.js";
import { navigate } from "../core/navigation.js";
import { dialog, notify } from "../controls/overlays.js";
import { csv } from "../controls/table.js";
import { fileOpeners } from "../files/open.js";
import { HAND_IN, sketch } from "./hand_in.js";

/**
 * One question of one student, as `Marked` in torusflow/teaching/homework.py.
 * @typedef {Record<"lesson" | "step" | "title" | "ask" | "verdict" | "words" | "given" | "note", string>
 *   & {misses: number, worked: boolean, drawing: any}} Mark
 */
/** @typedef {{student: string, file: string, text: string, marks: Mark[], problems: string[]}} Row */

/** @type {Record<string, [string, string]>} */
const SIGNS = {
  right: ["✓", "right"],
  helped: ["(✓)", "right after the worked answer"],
  wrong: ["✗", "wrong"],
  written: ["✎", "to read"],
  unsure: ["?", "no verdict"],
  unkept: ["○", "no answer kept"],
};
const PRACTICE =
  "Each answer is marked afresh. This is for practice, not for grades: a student can read the answers from the page, and edit the file.";

/** @type {Row[]} */
let rows = [];
/** @type {Map<string, string>} Why each file was not read, by its name. */
const refused = new Map();
/** @type {File[]} */
let waiting = [];
/** @type {{key: string, title: string}[]} */
let lessons = [];
let marking = false;
let redraw = () => {};

/** @param {File} file */
async function markFile(file) {
  try {
    if (file.size > limits.MAX_HAND_IN_BYTES) throw new Error("It is far larger than any hand-in.");
    const text = await file.text();
    if (rows.some((row) => row.text === text)) return;
    if (!lessons.length) ({ lessons } = await ask("lessons"));
    const reply = await ask("hand-in-marks", { text });
    if (!reply?.marks) throw new Error("Marking it took longer than the server allows. Use torusflow mark.");
    refused.delete(file.name);
    const { student = "", marks, problems = [] } = reply;
    rows = [...rows, { student, marks, problems, file: file.name, text }].sort((a, b) =>
      a.student.localeCompare(b.student),
    );
  } catch (error) {
    refused.set(file.name, error.message);
  }
}

/** @param {File[]} files */
async function markFiles(files) {
  waiting.push(...files);
  if (marking) return redraw();
  marking = true;
  for (let file = waiting.shift(); file; file = waiting.shift()) {
    redraw();
    await markFile(file);
  }
  marking = false;
  redraw();
}

function stop() {
  for (const { name } of waiting) refused.set(name, "You stopped before it was marked.");
  waiting = [];
  redraw();
}

/** The questions of every lesson that anyone began, in the lessons' order. */
function questions() {
  const marks = new Map(rows.flatMap((row) => row.marks).map((mark) => [`${mark.lesson} ${mark.step}`, mark]));
  /** @param {Mark} mark */
  const order = (mark) => lessons.findIndex(({ key }) => key === mark.lesson);
  return [...marks.values()].sort((a, b) => order(a) - order(b));
}

/** @type {(row: Row, question: Mark) => Mark | undefined} */
const markOf = (row, { lesson, step }) => row.marks.find((mark) => mark.lesson === lesson && mark.step === step);

/** @type {(marks: (Mark | undefined)[], verdicts?: string[]) => number} */
const count = (marks, verdicts = ["right", "helped"]) =>
  marks.filter((mark) => mark && verdicts.includes(mark.verdict)).length;

/** The same table as `torusflow mark --csv` writes; a browser test compares them. */
function saveTable() {
  const columns = questions();
  const titles = columns.flatMap(({ title }) => [title, `${title} (answer)`]);
  const lines = rows.map((row) => [
    ...[row.student, row.file, count(row.marks), count(row.marks, ["helped"])],
    ...columns.map((question) => markOf(row, question)).flatMap((mark) => [mark?.words, mark?.given]),
  ]);
  const head = ["Student", "File", "Right", "Of these after the worked answer", ...titles];
  download("marks.csv", csv([head, ...lines]), "text/csv");
}

/**
 * @param {Row} row
 * @param {Mark} mark
 * @param {() => void} close
 */
function detail({ student }, { title, ask: question, words, given, note, misses, worked, drawing }, close) {
  const open = () => {
    close();
    mainWorkspace.open({ ...drawing, name: format.shorten(`${student}: ${title}`, 100) });
    navigate("/");
    notify("Undo brings back your own network.", { action: ["Back to the marks", showMarks], lasting: true });
  };
  const told = `By the student's own file: ${misses} wrong ${misses === 1 ? "try" : "tries"}`;
  return [
    drawing && sketch(drawing),
    h(
      "div",
      null,
      h("h3", null, `${student} · ${title}`),
      h("p", { class: "caption" }, question),
      h("p", { class: "answer-given" }, given),
      h("p", null, h("strong", null, `${words[0].toUpperCase()}${words.slice(1)}. `), note),
      h("p", { class: "caption" }, `${told}${worked ? ", and the worked answer was shown" : ""}.`),
    ),
    drawing && button("Open it in the studio", open, { icon: "draw" }),
  ];
}

/** @param {(row: Row, mark: Mark) => void} choose */
function table(choose) {
  const columns = questions();
  const groups = lessons
    .map(({ key, title }) => ({ title, colspan: columns.filter(({ lesson }) => lesson === key).length }))
    .filter(({ colspan }) => colspan);
  /** @type {(row: Row, mark?: Mark) => HTMLElement} */
  const cell = (row, mark) => {
    if (!mark || mark.verdict === "blank") return h("td");
    const label = `${row.student}, ${mark.title}: ${mark.words}`;
    const attributes = { type: "button", "aria-label": label, title: label, onclick: () => choose(row, mark) };
    const content = [mark.drawing && sketch(mark.drawing), SIGNS[mark.verdict][0]];
    return h("td", { "data-verdict": mark.verdict }, h("button", attributes, content));
  };
  const lines = rows.map((row) => {
    const twice = rows.some((other) => other !== row && other.student === row.student);
    const name = h("th", { scope: "row" }, row.student, twice && h("div", { class: "caption" }, row.file));
    const cells = columns.map((question) => cell(row, markOf(row, question)));
    return h("tr", null, name, h("td", null, `${count(row.marks)} of ${columns.length}`), cells);
  });
  const heads = [
    [
      ["Student", "Right"].map((title) => h("th", { scope: "col", rowspan: 2 }, title)),
      groups.map(({ title, colspan }) => h("th", { scope: "colgroup", colspan }, title)),
    ],
    columns.map(({ title, lesson }) => {
      const rest = title.slice(lessons.find(({ key }) => key === lesson)?.title.length);
      return h("th", { scope: "col", title }, parseInt(rest, 10));
    }),
  ].map((cells) => h("tr", null, cells));
  const totals = columns.map((question) => h("td", null, count(rows.map((row) => markOf(row, question)))));
  const foot = h("tr", null, h("th", { scope: "row", colspan: 2 }, "Students who were right"), totals);
  return h(
    "table",
    { "aria-label": "Marks" },
    h("thead", null, heads),
    h("tbody", null, lines),
    h("tfoot", null, foot),
  );
}

export function showMarks() {
  if (document.querySelector(".class-marks")?.closest("dialog")?.open) return;
  const input = h("input", { type: "file", multiple: true, hidden: true, "aria-label": "Hand-in files" });
  input.addEventListener("change", () => {
    void markFiles([...input.files]);
    input.value = "";
  });
  const forget = () => {
    rows = [];
    refused.clear();
    put(chosen);
    redraw();
  };
  const [save, clear, halt] = [
    button("Save as CSV", saveTable, { icon: "save" }),
    button("Clear", forget),
    button("Stop", stop),
  ];
  const [state, problems] = [h("span", { role: "status" }), h("div", { class: "marks-problems", role: "alert" })];
  const [holder, chosen] = [
    h("div", { class: "class-marks" }),
    h("div", { class: "mark-detail", "aria-live": "polite" }),
  ];
  const signs = Object.values(SIGNS).map((sign) => sign.join(" "));
  const key = h("p", { class: "caption" }, `${signs.join(" · ")}. Choose a mark to see the answer.`);
  const choose = button("Choose files", () => input.click(), { icon: "open", class: "is-primary" });
  const bar = h("div", { class: "share-row" }, input, choose, save, clear, state, halt);
  const shown = dialog("Mark homework", [h("p", { class: "caption" }, PRACTICE), bar, problems, holder, key, chosen], {
    wide: true,
  });

  redraw = () => {
    if (!shown.open) return;
    const marked = rows.length ? `${format.plural(rows.length, "hand-in")} marked.` : "";
    const idle = marked || "Or drop the students' files anywhere on the page.";
    state.textContent = marking ? `${marked} ${waiting.length + 1} to go…` : idle;
    halt.hidden = !waiting.length;
    save.disabled = marking || !rows.length;
    clear.disabled = marking || !(rows.length || refused.size);
    key.hidden = !rows.length;
    const notes = [...refused, ...rows.flatMap((row) => row.problems.map((problem) => [row.file, problem]))];
    const callouts = notes.map(([file, words]) => h("p", { class: "callout is-error" }, `${file}: ${words}`));
    put(problems, callouts);
    put(
      holder,
      rows.length > 0 &&
        table((row, mark) =>
          put(
            chosen,
            detail(row, mark, () => shown.close()),
          ),
        ),
    );
  };
  redraw();
}

/** @param {File} file */
async function isHandIn(file) {
  if (file.name.includes(".hand-in")) return true;
  const start = file.slice(0, 200).text();
  return (await start.catch(() => "")).includes(`"${HAND_IN}"`);
}

// One hand-in among the files makes them all a class's, so that a damaged one is named and the rest are read.
fileOpeners.unshift(async (/** @type {File[]} */ files) => {
  if (embedded || !(await Promise.all(files.map(isHandIn))).includes(true)) return false;
  void markFiles(files);
  // Later, because whoever opens a file then closes the dialogs.
  setTimeout(showMarks);
  return true;
});
