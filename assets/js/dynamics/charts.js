// The whole run against time: phases, flows, energy, order and winding. It is drawn once; only a veil moves.

import { colours as themeColours } from "../core/colours.js";
import { palette } from "../core/constants.js";
import { h } from "../core/dom.js";
import { clamp, format, largest, wrap } from "../core/format.js";
import { widget } from "../core/widgets.js";
import { marks, surface as makeSurface } from "./canvas.js";
import { player as playerOf } from "./player.js";

const MOST_LINES = 60;
const MOST_CYCLES = 24;
const MOST_COLUMNS = 500;
const [LEFT, RIGHT, TITLE, AXIS] = [42, 8, 18, 20];

/** At most `count` of the items, evenly picked. */
const picked = (items, count) => items.filter((_, i) => i % Math.ceil(items.length / count) === 0);

/** The title and the two ends of one strip's scale. Returns the function from a value to its height. */
function frame(tools, strip, title, [low, high], text) {
  const { pen, theme, type, left, right } = tools;
  const y = (value) => strip.bottom - ((value - low) / (high - low || 1)) * (strip.bottom - strip.top);
  marks.text(pen, title, { x: left, y: strip.top - 9 * type }, theme.ink, 12 * type, { weight: 600, align: "left" });
  for (const value of text ? [low, high] : []) {
    marks.path(pen, [
      { x: left, y: y(value) },
      { x: right, y: y(value) },
    ]);
    marks.stroke(pen, theme.grid, 1);
    marks.text(pen, text(value), { x: left - 5, y: y(value) + (value === low ? -4 : 4) }, theme.muted, 10.5 * type, {
      align: "right",
    });
  }
  return y;
}

function phases(tools, strip, states, ws) {
  const { pen, theme, x } = tools;
  const y = frame(tools, strip, "Phases θ", [-Math.PI, Math.PI], (value) =>
    ws.get("angleUnit") === "rad" ? (value < 0 ? "−π" : "π") : format.angle(value),
  );
  const colours = pen.createLinearGradient(0, y(-Math.PI), 0, y(Math.PI));
  for (let i = 0; i <= 8; i++) colours.addColorStop(i / 8, themeColours.phase((i / 4 - 1) * Math.PI));
  const lit = ws.doc.nodes.findIndex(({ id }) => id === ws.hover.node);
  for (const node of [
    ...picked([...states[0].theta.keys()], MOST_LINES).filter((i) => i !== lit),
    ...(lit < 0 ? [] : [lit]),
  ]) {
    pen.beginPath();
    states.forEach(({ time, theta }, i) => {
      const wrapped = Math.abs(wrap(theta[node]) - wrap(states[i - 1]?.theta[node] ?? 0)) > Math.PI;
      pen[wrapped ? "moveTo" : "lineTo"](x(time), y(wrap(theta[node])));
    });
    marks.stroke(pen, node === lit ? theme.ink : colours, node === lit ? 2.5 : 1.4);
  }
}

function flows(tools, strip, states, ws, run) {
  const { pen, theme, x } = tools;
  const top = largest(states.map((state) => largest(state.flows)));
  const [reach, unit] = [top > 1e-9 ? top : 1, format.flowUnit(ws.doc)];
  const y = frame(tools, strip, `Flows f${unit.name && ` (${unit.name})`}`, [-reach, reach], (value) =>
    format.number(value * unit.scale, 2),
  );
  const lit = ws.hover.edge;
  for (const edge of [...picked([...run.edges.keys()], MOST_LINES), ...(run.edges[lit] ? [lit] : [])]) {
    marks.path(
      pen,
      states.map((state) => ({ x: x(state.time), y: y(state.flows[edge]) })),
    );
    marks.stroke(
      pen,
      edge === lit ? theme.ink : themeColours.loading(Math.abs(states.at(-1).flows[edge]) / run.capacities[edge]),
      edge === lit ? 2.5 : 1.2,
    );
  }
}

function energy(tools, strip, run) {
  const { pen, theme, x } = tools;
  const [values, unit] = [run.energy ?? run.losses, run.energy ? { scale: 1 } : format.flowUnit(run.model)];
  const swings = run.energy && run.kinetic.some(Boolean);
  const total = swings ? values.map((value, i) => value + run.kinetic[i]) : values;
  const range = [Math.min(0, ...values), largest(total) > 1e-9 ? largest(total) : 1];
  const losses = `Losses${unit.name ? ` (${unit.name})` : ""}: a lossy network has no energy`;
  const y = frame(
    tools,
    strip,
    swings ? "Energy: elastic, and with kinetic (dashed)" : run.energy ? "Elastic energy" : losses,
    range,
    (value) => format.number(value * unit.scale, 2),
  );
  const curve = (values) => run.times.map((time, i) => ({ x: x(time), y: y(values[i]) }));
  marks.path(pen, [{ x: x(0), y: y(0) }, ...curve(values), { x: x(run.end), y: y(0) }]);
  marks.fill(pen, `${theme.line}40`);
  marks.path(pen, curve(values));
  marks.stroke(pen, theme.ink, 1.8);
  if (!swings) return;
  marks.path(pen, curve(total));
  marks.stroke(pen, theme.muted, 1.2, [3, 4]);
}

function order(tools, strip, run) {
  const y = frame(tools, strip, "Order parameter r", [0, 1], String);
  marks.path(tools.pen, run.times.map((time, i) => ({ x: tools.x(time), y: y(run.order[i]) })));
  marks.stroke(tools.pen, tools.theme.ink, 1.8);
}

/** A row for each cycle, or for those that ever wind, cut where its number changes. */
function winding(tools, strip, states, run) {
  const { pen, theme, type, x, left, right } = tools;
  const all = [...run.cycles.keys()];
  const winds = all.filter((cycle) => states.some((state) => state.winding[cycle]));
  const rows = (all.length <= 6 ? all : winds).slice(0, MOST_CYCLES);
  const some = rows.length < all.length ? ` (${rows.length} of ${all.length} cycles)` : "";
  frame(tools, strip, `Winding u${rows.length ? some : ""}`, [0, 1]);
  const middle = { x: (left + right) / 2, y: (strip.top + strip.bottom) / 2 };
  if (!rows.length)
    marks.text(pen, all.length ? "0 on every cycle" : "This network has no cycles.", middle, theme.muted, 12 * type);
  if (run.slips.length)
    marks.text(
      pen,
      `× ${format.plural(run.slipCount, "phase slip")}`,
      { x: right, y: strip.top - 9 * type },
      palette.DANGER,
      11.5 * type,
      { weight: 600, align: "right" },
    );
  const height = (strip.bottom - strip.top) / rows.length;
  rows.forEach((cycle, row) => {
    const top = strip.top + row * height;
    const changes = states.filter((state, i) => state.winding[cycle] !== states[i - 1]?.winding[cycle]);
    const size = Math.min(height + 1, 11 * type);
    if (size >= 9)
      marks.text(pen, `σ${cycle + 1}`, { x: left - 5, y: top + height / 2 }, theme.muted, Math.min(size, 10.5 * type), {
        align: "right",
      });
    changes.forEach((state, i) => {
      const [u, from, to] = [state.winding[cycle], x(state.time), x(changes[i + 1]?.time ?? run.end)];
      const colour = u ? themeColours.cell([u]) : theme.grid;
      Object.assign(pen, { fillStyle: colour }).fillRect(from, top, to - from, height - Math.min(1, height / 4));
      if (size >= 9 && to - from > 1.6 * size)
        marks.text(
          pen,
          format.signed(u),
          { x: (from + to) / 2, y: top + height / 2 },
          u ? themeColours.textOn(colour) : theme.muted,
          size,
          { weight: 650 },
        );
    });
  });
}

function timeAxis(tools, run, strips) {
  const { pen, theme, type, x, left, right } = tools;
  const { bottom } = strips.at(-1);
  const label = (words, at, align) =>
    marks.text(pen, words, { x: at, y: bottom + 13 * type }, theme.muted, 10.5 * type, { align });
  // Round times at equal steps, as many as have room.
  const least = (run.span * 56 * type) / (right - left);
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= least);
  for (let tick = 0; tick * step <= run.span; tick++) {
    const at = x(tick * step);
    marks.path(pen, [{ x: at, y: bottom }, { x: at, y: bottom + 5 }]);
    marks.stroke(pen, theme.muted, 1);
    label(tick ? format.number(tick * step) : "t = 0", at, at > right - 14 * type ? "right" : "center");
  }
  marks.path(pen, [{ x: left, y: bottom }, { x: right, y: bottom }]);
  marks.stroke(pen, theme.muted, 1);
  const rule = (time, colour, dash) => {
    pen.beginPath();
    for (const strip of strips.slice(0, -1)) {
      pen.moveTo(x(time), strip.top);
      pen.lineTo(x(time), strip.bottom);
    }
    marks.stroke(pen, colour, 1, dash);
  };
  for (const { time } of run.events) rule(time, theme.muted, [3, 3]);
  for (const { time } of picked(run.slips, 2 * MOST_LINES)) {
    if (run.slips.length <= 40) rule(time, `${palette.DANGER}70`);
    marks.text(pen, "×", { x: x(time), y: strips[strips.length > 2 ? 2 : 0].bottom - 7 * type }, palette.DANGER, 15 * type, { weight: 700 });
  }
}

widget("motion-charts", (element, context) => {
  const player = playerOf(context);
  const holder = element.appendChild(
    h("div", { class: "drawing", role: "img", "aria-label": "Phases, flows, energy, order parameter and winding over time" }),
  );
  const surface = makeSurface(holder);
  const veil = h("div", { class: "motion-veil" });
  const [track, sentence] = [h("div", { class: "motion-track" }, veil), h("p", { class: "sentence" })];
  holder.append(track, sentence);
  let sampled = {};

  function paint() {
    surface.measure();
    const [base, { run }] = [surface.begin(), player];
    track.hidden = !run;
    sentence.textContent = !run && player.reply.error ? "There is no run to show." : "";
    if (!base || !run) return;
    if (sampled.run !== run) {
      const wanted = (time, i) =>
        i % Math.ceil(run.times.length / MOST_COLUMNS) === 0 ||
        time === run.end ||
        time === run.times[i + 1] ||
        time === run.times[i - 1];
      // The first of two frames at one time is the state just before an event.
      const state = (time, i) => run.state(time === run.times[i + 1] ? time * (1 - 1e-12) : time, run.frames[i]);
      sampled = { run, states: run.times.flatMap((time, i) => (wanted(time, i) ? [state(time, i)] : [])) };
    }
    const [left, right] = [LEFT * base.type, base.width - RIGHT];
    const tools = { ...base, left, right, x: (time) => left + Math.min(time / run.span, 1) * (right - left) };
    const all = context.ws.get("dynamics.allCharts") === true;
    const band = (base.height - AXIS * base.type) / 5;
    const rows = all ? [0, 1, 2, 3, 4, 5] : [0, 2.5, 5];
    const strips = rows.slice(1).map((end, i) => ({ top: rows[i] * band + TITLE * base.type, bottom: end * band }));
    phases(tools, strips[0], sampled.states, context.ws);
    if (all) {
      flows(tools, strips[1], sampled.states, context.ws, run);
      energy(tools, strips[2], run);
      order(tools, strips[3], run);
    }
    winding(tools, strips.at(-1), sampled.states, run);
    timeAxis(tools, run, strips);
    Object.assign(track.style, { left: `${left}px`, right: `${RIGHT}px`, bottom: `${AXIS * base.type}px` });
    track.style.setProperty("--strip", `${100 / strips.length}%`);
    track.style.setProperty("--title", `${TITLE * base.type}px`);
  }

  const scrub = (event) => {
    const { left, width } = track.getBoundingClientRect();
    if (player.run && track.hasPointerCapture(event.pointerId))
      player.seek(player.run.span * clamp((event.clientX - left) / width, 0, 1));
  };
  track.addEventListener("pointerdown", (event) => (track.setPointerCapture(event.pointerId), scrub(event)));
  track.addEventListener("pointermove", scrub);
  const later = context.draw("resize theme hover option:angleUnit option:dynamics.allCharts", paint);
  context.listen(player, "run", later);
  player.watch(context, "frame", () => (veil.style.translate = `${100 * (player.run ? Math.min(player.time / player.run.span, 1) : 0)}%`));
});
