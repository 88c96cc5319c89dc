// The network as it crosses the chosen pass: its phases, the slipping edge and the energy along the way.

import { button, h, putKeepingFocus, put, reducedMotion } from "../core/dom.js";
import { format, same } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { plot } from "../core/plot.js";
import { widget } from "../core/widgets.js";
import { ballOn, between } from "./ball.js";
import { journeyOf } from "./journey.js";
import { stateView } from "./state_view.js";

const SECONDS = 5;
// The slider's steps on each side of the saddle.
const STEPS = 50;

/**
 * The state at a position between two frames, as `scene` takes it.
 * @param {any} data
 * @param {number} position
 * @param {any} ws
 */
function stateAt(data, position, ws) {
  const before = Math.min(Math.floor(position), data.theta.length - 2);
  const mixed = (/** @type {number[][]} */ rows) =>
    rows[before].map((value, i) => value + (rows[before + 1][i] - value) * (position - before));
  const slipping = new Set(data.edges);
  const loads = mixed(data.loads);
  const angle = format.angle(Math.abs(between(data.angles, position)), ws);
  return {
    theta: mixed(data.theta),
    flows: mixed(data.flows),
    flowScale: 1,
    loads,
    injections: data.injections,
    alarms: loads.map((_, edge) => slipping.has(edge)),
    edgeLabels: loads.map((_, edge) => (edge === data.edges[0] ? angle : "")),
    cycles: data.cycles,
    winding: data.windings[Math.round(position)],
  };
}

widget("landscape-crossing", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const [journey, network] = [journeyOf(context), stateView(context)];
  const story = h("p", { class: "landscape-story", role: "status" });
  const [holder, transport] = [h("div", { class: "landscape-plot is-profile" }), h("span")];
  const scrubber = h("input", {
    type: "range",
    "aria-label": "Place along the pass",
    max: 2 * STEPS,
    oninput: () => (pause(), journey.moveTo(scrubber.valueAsNumber / STEPS)),
  });
  const controls = h("div", { class: "landscape-transport" }, transport, scrubber);
  put(element, story, network.element, holder, controls);
  const view = plot(holder, context, {
    label: "The energy along the pass",
    events: { plotly_afterplot: () => draw() },
  });
  const placeBall = ballOn(holder, view.node, 6);
  /** @type {any} */
  let data = null;
  let frame = 0;

  function draw() {
    element.classList.toggle("is-empty", !data);
    if (!data) return (network.show(null), placeBall(null, 0));
    const { place } = journey;
    const position = place < 1 ? place * data.top : data.top + (place - 1) * (data.theta.length - 1 - data.top);
    network.show(stateAt(data, position, ws));
    placeBall([[...data.energies.keys()], data.energies], position);
    scrubber.value = String(place * STEPS);
    scrubber.style.setProperty("--filled", `${50 * place}%`);
    element.dataset.place = place.toFixed(2);
  }

  function showButton() {
    const [label, act] = frame ? ["Pause", pause] : ["Cross", () => play(journey.place < 2 ? journey.place : 0)];
    const icon = frame ? "pause" : "play";
    putKeepingFocus(transport, button(label, act, { icon, class: "is-primary", "data-focus": "play" }));
  }

  function pause() {
    cancelAnimationFrame(frame);
    frame = 0;
    showButton();
  }

  function play(from = 0) {
    const began = performance.now();
    const step = () => {
      journey.moveTo(Math.min(from + (2 * (performance.now() - began)) / (1000 * SECONDS), 2));
      if (journey.place < 2) frame = requestAnimationFrame(step);
      else pause();
    };
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(step);
    showButton();
  }

  /** Play from the start; or, for those who want no motion and while a slider is dragged, stand on the saddle. */
  function begin() {
    if (reducedMotion() || ws.gesture !== null) (pause(), journey.moveTo(1));
    else play();
  }

  const wanted = () => {
    const way = journey.ways[journey.chosen];
    // While a newer map is on its way, this one's saddles belong to another network.
    return way && same(journey.reply.message.network, ws.model) ? { saddle: way.saddle, side: way.side } : null;
  };
  const job = liveQuery(
    context,
    { channel: "landscape-crossing", events: "theme", options: wanted },
    (/** @type {any} */ reply) => {
      if (reply.superseded || reply.running) return;
      data = reply.data?.theta ? reply.data : null;
      story.textContent = reply.error ?? data?.text ?? "";
      if (data) view.show(data.figure).then(draw);
      if (data) begin();
      draw();
    },
  );

  function update() {
    job.update();
    if (journey.ways.length) return;
    [data, story.textContent] = [null, ""];
    pause();
    draw();
  }

  context.listen(journey, "map", update);
  context.on("option:landscape.pass", update);
  // Choosing the same pass again plays it again.
  context.listen(journey, "way", () => data && begin());
  context.listen(journey, "move", draw);
  context.onEnd(() => cancelAnimationFrame(frame));
  showButton();
  draw();
});
