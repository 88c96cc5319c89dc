// Turns what is on the screen into a step of the teacher's lesson.

import { ask } from "../core/channel.js";
import { limits } from "../core/constants.js";
import { h, icon } from "../core/dom.js";
import { dialog, notifyError } from "../controls/overlays.js";
import { shareItems } from "../share/menu.js";
import { shownWorkspace } from "../share/on_screen.js";
import { draft } from "./draft.js";
import { showDraft } from "./draft_dialog.js";
import { questionFields } from "./question_form.js";

/** @type {Record<string, string>} */
const CONTROL_NAMES = {
  "gamma-slider": "Angle limit γ",
  "load-slider": "Load scale P",
  "flux-slider": "Flux f",
  "solution-count": "Count of solutions",
  "flow-part": "Cut or cycle flow",
  circles: "One circle or all",
};

/** @param {string} name */
const isOnScreen = (name) =>
  [...document.querySelectorAll(`main [data-widget="${name}"]`)].some((element) => element.getClientRects().length);

/**
 * Checkboxes whose `chosen()` lists the values in the order in which they were ticked.
 * @param {string} legend
 * @param {[string, string][]} options
 * @param {string[]} ticked
 */
function ticks(legend, options, ticked) {
  const chosen = new Set(ticked);
  const boxes = options.map(([value, words]) => {
    const onchange = () => chosen.delete(value) || chosen.add(value);
    return h("label", null, h("input", { type: "checkbox", checked: chosen.has(value), onchange }), words);
  });
  const element = h("fieldset", { class: "panel-picker" }, h("legend", { class: "caption" }, legend), boxes);
  return { element, chosen: () => [...chosen] };
}

/** @type {{title: string, words: string, question: any, edges: unknown} | null} What was left in a dialog that was closed. */
let unsent = null;

async function showStepDialog() {
  /** @type {{pictures: [string, string][], mostPictures: number, controls: string[], measures: [string, string][]}} */
  const parts = await ask("lesson-parts");
  const ws = shownWorkspace();
  const seen = parts.pictures.map(([name]) => name).filter(isOnScreen);
  const first = isOnScreen("editor") || !seen.length ? ["graph-view", ...seen] : seen;
  const pictures = ticks(
    `Pictures: up to ${parts.mostPictures}, and the first that you tick is the large one`,
    parts.pictures,
    [...new Set(first)].slice(0, parts.mostPictures),
  );
  const controls = ticks(
    "Controls",
    parts.controls.map((name) => [name, CONTROL_NAMES[name] ?? name.replaceAll("-", " ")]),
    ["gamma-slider", "load-slider", ...(ws.doc.faces ? ["flux-slider"] : [])].filter(isOnScreen),
  );
  const figure = h(
    "details",
    null,
    h("summary", null, "Choose the pictures and controls"),
    pictures.element,
    controls.element,
  );
  const drawing = h("input", { type: "checkbox", onchange: () => (figure.hidden = drawing.checked) });
  const title = h("input", { type: "text", required: true, autofocus: true, maxlength: limits.MAX_LABEL_LENGTH });
  const placeholder = "A few sentences in Markdown, with formulas as in $\\sin\\delta$.\n\n> Something to try.";
  const words = h("textarea", { rows: 4, placeholder });
  const { edges } = ws.doc;
  const question = unsent?.edges === edges ? unsent?.question : questionFields({ measures: parts.measures, edges });
  [title.value, words.value] = [unsent?.title ?? "", unsent?.words ?? ""];
  let added = false;
  const problem = h("p", { class: "callout is-error", role: "alert", hidden: true });
  const add = h("button", { type: "submit", class: "is-primary" }, icon("add"), "Add it to my lesson");

  /** @param {Event} event */
  async function submit(event) {
    event.preventDefault();
    [add.disabled, problem.hidden] = [true, true];
    try {
      const scene = { drawing: drawing.checked, show: pictures.chosen(), controls: controls.chosen() };
      const state = { view: ws.view, winding: ws.solution?.winding };
      const step = { title: title.value, words: words.value, question: question.table() };
      const before = draft.get();
      const reply = await ask("lesson-add-step", { ...scene, ...state, ...step, draft: before }, ws.doc);
      if (draft.get() !== before)
        throw new Error("Your lesson was changed in another tab meanwhile. Add the step again.");
      if (!reply?.draft) throw new Error("The server ran out of time. Try a smaller network.");
      draft.set(reply.draft);
      added = true;
      shown.close();
      showDraft();
    } catch (error) {
      Object.assign(problem, { textContent: error.message, hidden: false });
    } finally {
      add.disabled = false;
    }
  }

  const form = h(
    "form",
    { class: "step-fields", onsubmit: submit },
    h(
      "p",
      { class: "caption" },
      "Its figure is the network on the screen, with these settings and the chosen solution.",
    ),
    h("label", null, h("strong", null, "Title"), title),
    h("label", null, h("strong", null, "Words"), words),
    figure,
    h("div", null, h("label", null, drawing, " A challenge: students draw a network of their own instead")),
    question.element,
    problem,
    h("div", null, add),
  );
  const shown = dialog("Make a lesson step", form);
  shown.classList.add("lesson-dialog");
  shown.addEventListener(
    "close",
    () => (unsent = added ? null : { title: title.value, words: words.value, question, edges }),
  );
}

shareItems.push(
  "Teach",
  ["Make this a lesson step…", () => showStepDialog().catch(notifyError)],
  ["My lesson…", () => showDraft()],
);
