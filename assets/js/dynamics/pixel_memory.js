// The Hebbian memory: draw patterns, corrupt one, and watch the oscillators recall it.

import { button, h, put, putKeepingFocus, reducedMotion } from "../core/dom.js";
import { liveQuery } from "../core/live_query.js";
import { plot as makePlot } from "../core/plot.js";
import { widget } from "../core/widgets.js";
import { BLANK, MOST_PATTERNS, SIDE, inkOf, pixelSquare, stored } from "./pixel_patterns.js";
import { sampledChart } from "./sampled_chart.js";
import { Scenario } from "./scenario.js";

const STORED = "option:dynamics.patterns option:dynamics.pattern option:dynamics.flips";
const RECALLING = `${STORED} option:dynamics.harmonic option:dynamics.seed`;
// The corrupted copy stands for a moment, and the recall then takes this long.
const [STILL_MS, PLAY_MS] = [400, 2500];
/** @type {Record<string, number>} */
const MOVES = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -SIDE, ArrowDown: SIDE };

/** @param {any} ws */
function recallOptions(ws) {
  const scenario = new Scenario(ws);
  return { ...stored(ws), harmonic: scenario.setting("harmonic"), seed: scenario.whole("seed") };
}

/**
 * @param {string} name
 * @param {(element: HTMLElement, context: any) => unknown} build
 */
const part = (name, build) => widget(name, build);

part("pixel-shelf", (element, context) => {
  const { ws } = context;
  /** @type {(patterns: string[] | null, chosen: number) => void} */
  const store = (patterns, chosen) => ws.setAll({ "dynamics.patterns": patterns, "dynamics.pattern": chosen });
  context.draw(STORED, () => {
    const { patterns, pattern } = stored(ws);
    const thumbnails = patterns.map((bits, index) => {
      const square = pixelSquare({});
      square.show(inkOf(bits));
      const onclick = () => ws.set("dynamics.pattern", index);
      const facts = { "aria-label": `Pattern ${index + 1}`, "aria-pressed": String(index === pattern) };
      return h("button", { type: "button", "data-focus": index, onclick, ...facts }, square.element);
    });
    /** @type {(words: string, act: () => void, disabled: boolean) => HTMLElement} */
    const action = (words, act, disabled) => button(words, act, { disabled, "data-focus": words });
    const without = patterns.filter((_, index) => index !== pattern);
    putKeepingFocus(
      element,
      h("div", { class: "pixel-thumbnails", role: "group", "aria-label": "Stored patterns" }, thumbnails),
      h(
        "div",
        { class: "motion-row" },
        action("Add", () => store([...patterns, BLANK], patterns.length), patterns.length >= MOST_PATTERNS),
        action("Remove", () => store(without, Math.max(pattern - 1, 0)), patterns.length < 2),
        action("Reset", () => store(null, 0), !ws.get("dynamics.patterns")),
      ),
    );
  });
});

/**
 * The chosen pattern, to draw on with the pointer, or with the arrow keys and the space bar.
 * @param {any} context
 */
function drawingSquare(context) {
  const { ws } = context;
  /** @type {string | null} */
  let brush = null;
  const bits = () => stored(ws).patterns[stored(ws).pattern];
  /** @param {number} index */
  const opposite = (index) => (bits()[index] === "1" ? "0" : "1");
  /** @type {(index: number, bit: string) => void} */
  const paint = (index, bit) => {
    const { patterns, pattern } = stored(ws);
    const painted = bits().slice(0, index) + bit + bits().slice(index + 1);
    ws.set("dynamics.patterns", patterns.with(pattern, painted));
  };
  const square = pixelSquare({ role: "group", "aria-label": "The stored pattern" }, (index) =>
    h("button", {
      type: "button",
      tabindex: index ? -1 : 0,
      "aria-label": `Row ${Math.floor(index / SIDE) + 1}, column ${(index % SIDE) + 1}`,
      // A click from the keyboard has no count; the pointer has painted already.
      onclick: (/** @type {MouseEvent} */ event) => event.detail || paint(index, opposite(index)),
      onkeydown(/** @type {KeyboardEvent} */ event) {
        if (!(event.key in MOVES)) return;
        event.preventDefault();
        square.pixels[index + MOVES[event.key]]?.focus();
      },
    }),
  );
  /** @param {PointerEvent} event */
  function stroke(event) {
    const index = square.pixels.findIndex((pixel) => pixel === document.elementFromPoint(event.clientX, event.clientY));
    if (index >= 0 && event.type === "pointerdown") brush = opposite(index);
    if (index >= 0 && brush !== null) paint(index, brush);
  }
  for (const event of ["pointerdown", "pointermove"]) context.listen(square.element, event, stroke);
  for (const event of ["pointerup", "pointercancel"]) context.listen(window, event, () => (brush = null));
  context.draw(STORED, () => {
    square.show(inkOf(bits()));
    square.pixels.forEach((pixel, index) => pixel.setAttribute("aria-pressed", String(bits()[index] === "1")));
  });
  return square.element;
}

part("pixel-recall", (element, context) => {
  const { ws } = context;
  const corrupted = pixelSquare({ role: "img", "aria-label": "The corrupted copy" });
  const present = pixelSquare({ role: "img", "aria-label": "The oscillators now" });
  const line = h("p", { role: "status" });
  /** @type {any} */
  let run = null;
  let frame = 0;

  /** @param {number} share Of the run, from 0 to 1. */
  function showAt(share) {
    const place = share * (run.frames.length - 1);
    const [before, after] = [run.frames[Math.floor(place)], run.frames[Math.ceil(place)]];
    present.show(Array.from(BLANK, (_, i) => (1 + before[i] + (place % 1) * (after[i] - before[i])) / 2));
    const outcome = share < 1 ? "" : run.recalled ? "solution" : "beyond";
    if (share > 0 && !outcome) return;
    line.dataset.outcome = outcome;
    put(
      line,
      outcome ? [h("strong", null, `${run.title} `), run.text] : "Each pixel turns towards what the others say.",
    );
  }

  function play() {
    cancelAnimationFrame(frame);
    const began = performance.now() + STILL_MS;
    const tick = () => {
      const share = Math.min(Math.max(performance.now() - began, 0) / PLAY_MS, 1);
      showAt(share);
      if (share < 1) frame = requestAnimationFrame(tick);
    };
    if (run) tick();
  }

  /** @param {any} reply */
  function onReply({ data, error }) {
    if (!data && !error) return;
    cancelAnimationFrame(frame);
    run = data ?? null;
    if (!run) return put(line, error);
    const pattern = stored(ws).patterns[stored(ws).pattern];
    corrupted.show(inkOf(run.start));
    corrupted.pixels.forEach((pixel, i) => pixel.classList.toggle("is-flipped", run.start[i] !== pattern[i]));
    return reducedMotion() ? showAt(1) : play();
  }

  /** @type {(words: string, square: HTMLElement) => HTMLElement} */
  const titled = (words, square) => h("figure", null, h("figcaption", null, words), square);
  const corrupt = () => ws.set("dynamics.seed", new Scenario(ws).whole("seed") + 1);
  put(
    element,
    h(
      "div",
      { class: "pixel-squares" },
      titled("Stored", drawingSquare(context)),
      titled("Corrupted", corrupted.element),
      titled("Now", present.element),
    ),
    h("div", { class: "motion-outcome" }, line),
    h(
      "div",
      { class: "motion-row" },
      button("Replay", play, { icon: "play", class: "is-primary" }),
      button("Corrupt again", corrupt, { icon: "shuffle" }),
    ),
  );
  liveQuery(
    context,
    { channel: "pixel-recall", events: `theme ${RECALLING}`, options: recallOptions, pace: 150 },
    onReply,
  );
  context.onEnd(() => cancelAnimationFrame(frame));
});

part("pixel-overlaps", (element, context) => {
  const plot = makePlot(element, context, { label: "Overlap with each stored pattern over time" });
  /** @param {any} reply */
  const onReply = ({ data }) => data && plot.show(data.figure);
  liveQuery(
    context,
    { channel: "pixel-recall", events: `theme ${RECALLING}`, options: recallOptions, pace: 400 },
    onReply,
  );
});

part("pixel-rates", (element, context) =>
  sampledChart(element, context, {
    channel: "pixel-rates",
    label: "Share of copies recalled against the second harmonic",
    events: STORED,
    options: () => stored(context.ws),
    now: () => new Scenario(context.ws).setting("harmonic"),
  }),
);
