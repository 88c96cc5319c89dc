// The list of lessons, with the student's progress.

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
const firstOpen = (lesson) => tf.progress.of(lesson).indexOf(false) + 1;

function card(lesson, number, place) {
  const done = tf.progress.of(lesson);
  const count = done.filter(Boolean).length;
  const words =
    count === done.length
      ? "Done ✓"
      : count
        ? `${count} of ${done.length} done`
        : tf.format.plural(done.length, "step");
  return place.link(
    lesson.key,
    firstOpen(lesson) || 1,
    { class: "card lesson-card", "data-lesson": lesson.key },
    tf.thumbnail(lesson.picture ?? SKETCH),
    tf.h(
      "div",
      null,
      tf.h("h2", null, tf.h("span", null, number), lesson.title),
      tf.h("p", { class: "caption" }, lesson.summary),
      tf.h(
        "p",
        { class: "lesson-tally" },
        done.map((isDone) => tf.h("i", { class: isDone ? "is-done" : null })),
        tf.h("span", null, words),
      ),
    ),
  );
}

function confirmForgetting(redraw) {
  const forget = () => {
    tf.progress.clear();
    dialog.close();
    redraw();
  };
  const dialog = tf.dialog("Start over?", [
    tf.h("p", null, "Every step will count as not done. Your drawing stays."),
    tf.button("Forget my progress", forget, { class: "is-primary" }),
  ]);
}

/** `problems` are sentences to show above the cards. */
tf.lessonIndex = ({ lessons, problems }, place, redraw) => {
  const done = lessons.flatMap(tf.progress.of);
  const count = done.filter(Boolean).length;
  const next = lessons.find(firstOpen);
  const [own, builtIn] = [true, false].map((wanted) => lessons.filter((lesson) => lesson.own === wanted));
  const cards = (group) =>
    tf.h(
      "div",
      { class: "lesson-cards" },
      group.map((lesson, i) => card(lesson, i + 1, place)),
    );
  return tf.h(
    "div",
    { class: "lesson-index", "data-panel": "lessons" },
    tf.h(
      "div",
      { class: "lesson-welcome" },
      tf.h("h1", { tabindex: -1 }, "One network, many ways to rest"),
      tf.h(
        "p",
        null,
        "Why can power circle a grid and serve nobody? Find out in short lessons, with figures to play with and a solver that checks your answers. You need only sines and graphs.",
      ),
      tf.h(
        "div",
        { class: "lesson-start" },
        next &&
          place.link(
            next.key,
            firstOpen(next),
            { class: "lesson-go is-primary" },
            `${count ? "Continue" : "Start"}: ${next.title}`,
            tf.icon("forward"),
          ),
        count > 0 && [
          tf.h("span", { class: "caption" }, `${count} of ${done.length} steps done`),
          tf.button("Start over", () => confirmForgetting(redraw)),
        ],
        tf.h(
          "div",
          { class: "lesson-own" },
          tf.h("span", { class: "caption" }, "Your drawing:"),
          tf.place("network-summary"),
        ),
      ),
    ),
    problems.map((text) => tf.h("p", { class: "callout is-error", role: "alert" }, text)),
    own.length > 0 && [tf.h("h2", null, "From your teacher"), cards(own), tf.h("h2", null, "From torusflow")],
    cards(builtIn),
  );
};
