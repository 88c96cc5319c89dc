// The lessons page: the list, or one step's words beside its figure.

/** The words and question of a step, between its links. `following` is the next lesson's card. */
function stepPanel({ lesson, number, following, place, ws, signal }) {
  const step = lesson.steps[number - 1];
  const dots = tf.h("nav", { class: "lesson-dots", "aria-label": "Steps" });
  const [to, toStep, words] =
    number < lesson.steps.length
      ? [lesson.key, number + 1, "Next"]
      : following
        ? [following.key, 1, `Next: ${following.title}`]
        : ["", 1, "All lessons"];
  const next = place.link(
    to,
    toStep,
    { class: "lesson-go", rel: "next" },
    tf.h("span", null, words),
    tf.icon("forward"),
  );

  function showProgress() {
    const done = tf.progress.of(lesson);
    const dot = ({ title }, i) => {
      const name = `Step ${i + 1}: ${title}${done[i] ? " (done)" : ""}`;
      const attributes = {
        class: done[i] ? "is-done" : null,
        title: name,
        "aria-label": name,
        "aria-current": i + 1 === number ? "step" : null,
      };
      return place.link(lesson.key, i + 1, attributes, done[i] ? "✓" : i + 1);
    };
    tf.put(dots, lesson.steps.map(dot));
    next.classList.toggle("is-primary", done[number - 1]);
  }
  const finish = () => {
    tf.progress.add(lesson, step);
    showProgress();
  };
  if (step.question) showProgress();
  else finish();

  return tf.h(
    "section",
    {
      class: "panel lesson-words",
      "data-panel": "lesson",
      "data-step": `${lesson.key}/${number}`,
      "aria-label": "The lesson",
    },
    tf.h(
      "div",
      { class: "lesson-head" },
      tf.h("p", null, place.link("", 1, null, "Lessons"), ` › ${lesson.title}`),
      dots,
    ),
    tf.h(
      "div",
      { class: "lesson-scroll" },
      tf.h("h1", { tabindex: -1 }, step.title),
      tf.prose("div", { class: "lesson-prose" }, step.html),
      step.question && tf.lessonQuestion(lesson, step, ws, signal, finish),
    ),
    tf.h(
      "div",
      { class: "lesson-foot" },
      number > 1 && place.link(lesson.key, number - 1, { class: "lesson-go", rel: "prev" }, tf.icon("back"), "Back"),
      next,
    ),
  );
}

tf.widget("course", (element, context) => {
  const drawing = element.querySelector(".lesson-drawing");
  const holder = tf.h("div", { class: "lesson-holder" }, tf.h("p", { class: "sentence" }, "Loading the lessons…"));
  element.prepend(holder);
  element.ariaBusy = "true";
  tf.leaveStudio();
  let [index, lesson, visit, missing] = [null, null, null, null];
  context.onEnd(() => visit?.abort());

  function present(content, onDrawing = false) {
    const hadFocus = holder.contains(document.activeElement);
    tf.put(holder, content);
    element.ariaBusy = null;
    drawing.toggleAttribute("hidden", !onDrawing);
    if (hadFocus) holder.querySelector("h1")?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }

  function showStep(number, signal) {
    const { scene, key } = lesson.steps[number - 1];
    const figure = scene && tf.lessonFigure(scene, `${lesson.key}/${key}`, context.ws, signal);
    const following = index.lessons[index.lessons.findIndex((card) => card.key === lesson.key) + 1];
    present(
      [stepPanel({ lesson, number, following, place, ws: figure?.workspace ?? context.ws, signal }), figure],
      !scene,
    );
  }

  async function show(wanted) {
    visit?.abort();
    const { signal } = (visit = new AbortController());
    try {
      // The list is asked for afresh, so that a teacher's edit shows.
      const [cards, opened] = await Promise.all([
        wanted.lesson && index ? index : tf.ask("lessons"),
        wanted.lesson && (lesson?.key === wanted.lesson ? lesson : tf.ask("lesson", { lesson: wanted.lesson })),
      ]);
      if (signal.aborted) return;
      [index, lesson] = [cards, opened || null];
    } catch (error) {
      if (signal.aborted) return;
      missing = error.message;
      return wanted.lesson ? place.correct("") : present(tf.h("p", { class: "sentence", role: "alert" }, missing));
    }
    const problems = [...new Set([missing, ...index.problems])].filter(Boolean);
    missing = null;
    if (!lesson) present(tf.lessonIndex({ ...index, problems }, place, () => show(wanted)));
    else if (wanted.step > lesson.steps.length) place.correct(lesson.key, lesson.steps.length);
    else showStep(wanted.step, signal);
  }

  const place = tf.followPlace(context, show);
});
