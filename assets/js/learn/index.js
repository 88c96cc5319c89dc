// The list of lessons, with the student's progress.

import { button, h, icon } from "../core/dom.js";
import { format } from "../core/format.js";
import { place as placeWidget } from "../core/widgets.js";
import { dialog as openDialog, notify } from "../controls/overlays.js";
import { thumbnail } from "../views/thumbnail.js";
import { answers } from "./answers.js";
import { showMarks } from "./class_marks.js";
import { showDraft } from "./draft_dialog.js";
import { goOnButton, showAnswers } from "./hand_in.js";
import { progress } from "./progress.js";

const PAPER =
  "The lessons follow Jafarpour, Huang, Smith and Bullo, “Flow and Elastic Networks on the n-torus: Geometry, Analysis, and Computation”.";
// For a lesson on the student's own drawing, which has no network to show.
const SKETCH = {
  points: [
    [0, 50, 1],
    [45, 0, 0],
    [105, 15, 0],
    [110, 75, -1],
    [50, 95, 0],
    [170, 45, 0],
  ],
  lines: [
    [0, 1],
    [1, 2],
    [2, 3],
    [3, 4],
    [2, 5],
  ],
};

/** The number of the first step that is not done; 0 if all are. */
const firstOpen = (lesson) => progress.of(lesson).indexOf(false) + 1;

function card(lesson, number, place) {
  const done = progress.of(lesson);
  const count = done.filter(Boolean).length;
  const words =
    count === done.length ? "Done ✓" : count ? `${count} of ${done.length} done` : format.plural(done.length, "step");
  return place.link(
    lesson.key,
    firstOpen(lesson) || 1,
    { class: "card lesson-card", "data-lesson": lesson.key },
    thumbnail(lesson.picture ?? SKETCH),
    h(
      "div",
      null,
      h("h2", null, h("span", null, number), lesson.title),
      h("p", { class: "caption" }, lesson.summary),
      h(
        "p",
        { class: "lesson-tally" },
        done.map((isDone) => h("i", { class: isDone ? "is-done" : null })),
        h("span", null, words),
      ),
    ),
  );
}

function confirmForgetting(redraw) {
  const forget = () => {
    progress.clear();
    answers.clear();
    dialog.close();
    redraw();
  };
  const dialog = openDialog("Start over?", [
    h("p", null, "Every step will count as not done, and your kept answers go. The drawing in the studio stays."),
    button("Forget my progress", forget, { class: "is-primary" }),
  ]);
}

/** `problems` are sentences to show above the cards. */
export const lessonIndex = ({ lessons, problems }, place, redraw) => {
  const done = lessons.flatMap(progress.of);
  const count = done.filter(Boolean).length;
  const next = lessons.find(firstOpen);
  const [own, builtIn] = [true, false].map((wanted) => lessons.filter((lesson) => lesson.own === wanted));
  const cards = (group) =>
    h(
      "div",
      { class: "lesson-cards" },
      group.map((lesson, i) => card(lesson, i + 1, place)),
    );
  return h(
    "div",
    { class: "lesson-index", "data-panel": "lessons" },
    h(
      "div",
      { class: "lesson-welcome" },
      h("h1", { tabindex: -1 }, "One network, many ways to rest"),
      h(
        "p",
        null,
        "Why can power circle a grid and serve nobody? Find out in short lessons, with figures to play with and a solver that checks your answers. You need only sines and graphs.",
      ),
      h(
        "div",
        { class: "lesson-start" },
        next &&
          place.link(
            next.key,
            firstOpen(next),
            { class: "lesson-go is-primary" },
            `${count ? "Continue" : "Start"}: ${next.title}`,
            icon("forward"),
          ),
        (count > 0 || answers.all().length > 0) && [
          h("span", { class: "caption" }, `${count} of ${done.length} steps done`),
          button("Read and hand in my answers", () => showAnswers(lessons, place)),
          button("Start over", () => confirmForgetting(redraw)),
        ],
        count === 0 && answers.all().length === 0 && goOnButton((words, taken) => notify(words, { error: !taken })),
        h(
          "div",
          { class: "lesson-own" },
          h("span", { class: "caption" }, "Your drawing:"),
          placeWidget("network-summary"),
        ),
      ),
    ),
    problems.map((text) => h("p", { class: "callout is-error", role: "alert" }, text)),
    own.length > 0 && [h("h2", null, "From your teacher"), cards(own), h("h2", null, "From torusflow")],
    cards(builtIn),
    h("p", { class: "caption" }, PAPER),
    h(
      "div",
      { class: "lesson-start lesson-teacher" },
      h("strong", null, "For teachers"),
      button("Mark homework", showMarks),
      button("Write a lesson", showDraft),
    ),
  );
};
