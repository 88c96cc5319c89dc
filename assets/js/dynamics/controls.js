// Where a run starts, its sliders, and disturbances by keyboard.

import { theme } from "../core/colours.js";
import { palette } from "../core/constants.js";
import { button, h, put, putKeepingFocus } from "../core/dom.js";
import { format, wrap } from "../core/format.js";
import { place, widget } from "../core/widgets.js";
import { segments, select, slider as makeSlider } from "../controls/fields.js";
import { legendScale } from "../views/legend.js";
import { player as playerOf } from "./player.js";
import { Scenario } from "./scenario.js";

const MOST_LISTED = 400;

widget("motion-setting", (element, context) => {
  const { ws, config } = context;
  const [scenario, setting] = [new Scenario(ws, config.view), Scenario.SETTINGS[config.setting]];
  const slide = (value) => ws.set(`dynamics.${config.setting}`, value);
  const type = (value) => {
    if (value < setting.min || value > setting.max)
      throw new Error(`Give a number from ${setting.min} to ${setting.max}.`);
    slide(value);
  };
  const slider = element.appendChild(makeSlider(setting.label, { unit: setting.unit, slide, type }));
  context.draw("view model", () => slider.show({ ...scenario.range(config.setting), value: scenario.setting(config.setting) }));
});

/** A menu of the solutions in hand, which chooses the workspace's solution. */
function solutionMenu({ ws }, label) {
  const listed = [
    ...new Map(
      [...(ws.answer?.solutions ?? []), ws.solution].filter(Boolean).map((one) => [`${one.winding} ${one.state}`, one]),
    ).values(),
  ];
  if (!listed.length) return null;
  const options = listed.map(({ winding, state, label: words }) => [[winding, state], `Winding ${words}`]);
  return select(label, options, (chosen) => ws.select(...chosen), { "data-focus": "solution" }).show(
    [ws.solution?.winding, ws.solution?.state],
  );
}

const nodeOptions = ({ nodes }) => nodes.slice(0, MOST_LISTED).map(({ id }) => [id, `Node ${id}`]);

/** The keyboard's way to drag a starting phase. */
widget("motion-phases", (element, context) => {
  const { ws, config } = context;
  const scenario = new Scenario(ws, config.view);
  let node = null;
  const position = () =>
    Math.max(
      0,
      ws.doc.nodes.findIndex(({ id }) => id === node),
    );
  const slide = (degrees) =>
    scenario.phases && scenario.begin({ phases: scenario.phases.with(position(), wrap((degrees * Math.PI) / 180)) });
  const [menu, slider] = [h("div", { class: "motion-menu" }), makeSlider("Phase θ", { unit: "°", slide })];
  put(element, h("p", { class: "caption" }, "Drag a node in the picture, or set its phase here."), menu, slider);
  const show = context.draw("doc option:dynamics.phases", () => {
    const degrees = Math.round(((scenario.phases?.[position()] ?? 0) * 180) / Math.PI);
    slider.show({ min: 0, max: 359, step: 1, value: (degrees + 360) % 360 });
  });
  context.draw("model", () =>
    put(menu, select("Node whose phase is set", nodeOptions(ws.doc), (id) => ((node = id), show())).show(node)),
  );
});

widget("motion-start", (element, context) => {
  const player = playerOf(context);
  const { scenario } = player;
  const choose = (start) => {
    if (start === "dragged" && player.run) return player.release();
    scenario.begin({ start });
    player.rewind();
  };
  const kinds = [
    ["solution", "Solution"],
    ["random", "Random"],
    ["dragged", "Dragged"],
  ];
  const choices = segments("Start from", context.config.brief ? kinds.slice(0, 2) : kinds, choose);
  const [menu, noise] = [
    h("div", { class: "motion-menu" }),
    place("motion-setting", { view: context.config.view, setting: "noise" }),
  ];
  const shuffle = button("Shuffle", () => scenario.shuffle(), { icon: "shuffle" });
  const phases = place("motion-phases", { view: context.config.view });
  put(element, choices, menu, !context.config.brief && [noise, phases], shuffle);
  context.draw("view doc answer solution", () => {
    const [start, memory] = [scenario.start, scenario.view === "memory"];
    choices.show(start);
    choices.children[1].hidden = memory;
    menu.hidden = start !== "solution";
    // Only a memory is about its noise. Elsewhere it waits with the model.
    noise.hidden = !memory || menu.hidden;
    phases.hidden = start !== "dragged";
    shuffle.hidden = start === "dragged" || (start === "solution" && !scenario.setting("noise") && !scenario.opening.temperature);
    shuffle.lastChild.textContent = start === "solution" && scenario.setting("noise") ? "Corrupt again" : "Shuffle";
  });
  context.draw("answer solution", () => putKeepingFocus(menu, solutionMenu(context, "Starting solution")));
});

widget("motion-noise", (element, context) => {
  const [scenario, noise] = [new Scenario(context.ws), element.appendChild(place("motion-setting", { setting: "noise" }))];
  context.draw("view", () => (noise.hidden = scenario.start !== "solution" || scenario.view === "memory"));
});

widget("motion-disturb", (element, context) => {
  const { ws } = context;
  const player = playerOf(context);
  const [kicking, tripping] = [h("div", { class: "motion-row" }), h("div", { class: "motion-row" })];
  let [node, edge] = [null, 0];
  // On a small screen the picture may have been scrolled away on the way to these buttons.
  const watch = () => element.closest(".page, .panel:not([data-panel=run])")?.querySelector(".motion-stage:not([hidden] *)")?.scrollIntoView({ block: "nearest" });
  const kick = button("Kick", () => (player.kick(node), watch()));
  const trip = button("Trip", () => (player.toggle(edge), watch()));
  const clear = button("Clear", () => (ws.set("dynamics.events", null), player.rewind()));
  put(element, kicking, tripping, clear);

  function label() {
    const word = player.run?.openAt(player.time).has(edge) ? "Close" : "Trip";
    if (trip.textContent !== word) trip.lastChild.textContent = word;
  }

  context.draw("model", () => {
    const nodes = nodeOptions(ws.doc);
    const edges = ws.doc.edges.slice(0, MOST_LISTED).map(({ source, target }, i) => [i, `Line ${source}–${target}`]);
    if (!nodes.some(([id]) => id === node)) node = nodes[0]?.[0];
    if (!edges[edge]) edge = 0;
    put(kicking, nodes.length > 0 && [select("Node to kick", nodes, (id) => (node = id)).show(node), kick]);
    put(
      tripping,
      edges.length > 0 && [select("Line to trip or close", edges, (i) => ((edge = i), label())).show(edge), trip],
    );
  });
  player.watch(context, "state", () => {
    const count = player.scenario.events.length;
    kick.disabled = trip.disabled = !player.run;
    clear.hidden = !count;
    clear.lastChild.textContent = `Clear ${format.plural(count, "event")}`;
  });
  player.watch(context, "frame", label);
});

widget("motion-key", (element, context) => {
  context.draw("theme model option:angleUnit", () => {
    const { phase } = context.config;
    const lossy = context.ws.doc.edges.some((edge) => edge.lag || edge.source_offset || edge.target_offset);
    const edges = lossy && context.config.edges === "Energy" ? "Stretch" : context.config.edges;
    const turn = context.ws.get("angleUnit") === "rad" ? "2π" : "360°";
    put(
      element,
      legendScale(phase, palette.PHASE, "0", turn),
      edges && legendScale(edges, palette.LOADING[theme()], "0", "100%"),
    );
  });
});
