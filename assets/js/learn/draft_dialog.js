// The teacher's lesson as Markdown: edit it, see its answers, preview it and save it.

import { ask } from "../core/channel.js";
import { button, download, fileName, h, put } from "../core/dom.js";
import { mainWorkspace } from "../core/main_workspace.js";
import { navigate } from "../core/navigation.js";
import { restartWidgets } from "../core/widgets.js";
import { dialog } from "../controls/overlays.js";
import { DRAFT, draft } from "./draft.js";

const PAUSE_MS = 500;
const MOST_BYTES = 200_000;
const HOW = "Set up a network on any page, then choose Share → Make this a lesson step. Or open a lesson file.";

/** @param {number} step */
function preview(step) {
  restartWidgets(() =>
    mainWorkspace.setAll({ "learn.lesson": DRAFT, "learn.step": step, "learn.figure": null, "learn.draft": null }),
  );
  navigate("/learn");
}

/**
 * @param {HTMLTextAreaElement} editor
 * @param {number} line
 */
function selectLine(editor, line) {
  const lines = editor.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  editor.focus();
  editor.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  editor.scrollTop = (editor.scrollHeight * (line - 3)) / lines.length;
}

export function showDraft() {
  const editor = h("textarea", { class: "draft-text", spellcheck: "false", "aria-label": "The lesson's Markdown" });
  const outline = h("div", { class: "draft-outline", "aria-live": "polite" });
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;

  /** @param {{data?: any, error?: string}} reply */
  function showReview({ data, error }) {
    if (!data?.steps) {
      const words = data ? `Line ${data.line}: ${data.problem}` : error;
      const find = data && button("Show the line", () => selectLine(editor, data.line));
      return void put(outline, h("p", { class: "callout is-error" }, words, find));
    }
    const steps = data.steps.map((/** @type {string[]} */ [title, answer], /** @type {number} */ i) => {
      const see = button("Preview", () => (shown.close(), preview(i + 1)), { "aria-label": `Preview step ${i + 1}` });
      return h(
        "li",
        null,
        h("div", null, h("strong", null, title), h("p", { class: "caption" }, `Answer: ${answer}`)),
        see,
      );
    });
    const unkept =
      !draft.isKept() && h("p", { class: "callout" }, "The browser can't keep this over a reload. Save it.");
    put(outline, h("h3", null, data.title), h("ol", null, steps), unkept);
  }
  let checking = new AbortController();

  function review() {
    checking.abort();
    const { signal } = (checking = new AbortController());
    save.disabled = !editor.value.trim();
    undo.hidden = ["", editor.value].includes(draft.replaced());
    put(outline, h("p", { class: "caption" }, save.disabled ? HOW : "Checking…"));
    if (save.disabled) return;
    ask("lesson-review", { draft: editor.value }, null, { signal }).then(
      (data) => showReview({ data }),
      (error) => signal.aborted || showReview({ error: error.message }),
    );
  }

  /** @param {string} text */
  function replace(text) {
    draft.replace((editor.value = text));
    review();
  }

  editor.addEventListener("input", () => {
    draft.set(editor.value);
    clearTimeout(timer);
    timer = setTimeout(review, PAUSE_MS);
  });
  const input = h("input", { type: "file", accept: ".md", hidden: true, "aria-label": "Lesson file" });
  input.addEventListener("change", async () => {
    const [file] = input.files;
    if (file?.size > MOST_BYTES)
      put(outline, h("p", { class: "callout is-error" }, `${file.name} is too large for a lesson.`));
    else if (file) replace(await file.text());
    input.value = "";
  });
  const name = () => `${fileName(/^# (.*)/m.exec(editor.value)?.[1] ?? "lesson")}.md`;
  const save = button("Save the lesson", () => download(name(), editor.value, "text/markdown"), {
    icon: "save",
    class: "is-primary",
  });
  const undo = button("Bring the other back", () => replace(draft.replaced()), { icon: "undo" });
  const open = button("Open a lesson", () => input.click(), { icon: "open" });
  const foot = h(
    "div",
    { class: "share-row" },
    input,
    save,
    open,
    button("New lesson", () => replace(""), { icon: "clear" }),
    undo,
  );
  const serving = "To give it to a class, put the saved file in a folder and name that with --lessons.";
  const body = [h("div", { class: "draft-sides" }, editor, outline), foot, h("p", { class: "caption" }, serving)];
  const shown = dialog("My lesson", body, { wide: true });
  const showing = new AbortController();
  draft.onOutsideChange(() => ((editor.value = draft.get()), review()), showing.signal);
  shown.addEventListener("close", () => {
    showing.abort();
    clearTimeout(timer);
    checking.abort();
    // A preview behind the dialog follows the edits.
    if (mainWorkspace.get("learn.lesson") === DRAFT && draft.get() !== before) restartWidgets(() => {});
  });
  const before = (editor.value = draft.get());
  review();
}
