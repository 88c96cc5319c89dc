// Where a run starts, its sliders, and disturbances by keyboard.

const MOST_LISTED = 400;

tf.widget("motion-setting", (element, context) => {
  const { ws, config } = context;
  const [scenario, setting] = [new tf.Scenario(ws, config.view), tf.Scenario.SETTINGS[config.setting]];
  const slide = (value) => ws.set(`dynamics.${config.setting}`, value);
  const type = (value) => {
    if (value < setting.min || value > setting.max)
      throw new Error(`Give a number from ${setting.min} to ${setting.max}.`);
    slide(value);
  };
  const slider = element.appendChild(tf.slider(setting.label, { unit: setting.unit, slide, type }));
  context.draw("view", () => slider.show({ ...setting, value: scenario.setting(config.setting) }));
});

/** A menu of the solutions in hand, which chooses the workspace's solution. */
function solutionMenu({ ws }, label) {
  const listed = [
    ...new Map(
      [...(ws.answer?.solutions ?? []), ws.solution].filter(Boolean).map((one) => [one.winding.join(), one]),
    ).values(),
  ];
  if (!listed.length) return null;
  const options = listed.map(({ winding, label: words }) => [winding, `Winding ${words}`]);
  return tf
    .select(label, options, (winding) => ws.select(winding), { "data-focus": "solution" })
    .show(ws.solution?.winding);
}

const nodeOptions = ({ nodes }) => nodes.slice(0, MOST_LISTED).map(({ id }) => [id, `Node ${id}`]);

/** The keyboard's way to drag a starting phase. */
tf.widget("motion-phases", (element, context) => {
  const { ws, config } = context;
  const scenario = new tf.Scenario(ws, config.view);
  let node = null;
  const position = () =>
    Math.max(
      0,
      ws.doc.nodes.findIndex(({ id }) => id === node),
    );
  const slide = (degrees) =>
    scenario.phases && scenario.begin({ phases: scenario.phases.with(position(), tf.wrap((degrees * Math.PI) / 180)) });
  const [menu, slider] = [tf.h("div", { class: "motion-menu" }), tf.slider("Phase θ", { unit: "°", slide })];
  tf.put(element, tf.h("p", { class: "caption" }, "Drag a node in the picture, or set its phase here."), menu, slider);
  const show = context.draw("doc option:dynamics.phases", () => {
    const degrees = Math.round(((scenario.phases?.[position()] ?? 0) * 180) / Math.PI);
    slider.show({ min: 0, max: 359, step: 1, value: (degrees + 360) % 360 });
  });
  context.draw("model", () =>
    tf.put(menu, tf.select("Node whose phase is set", nodeOptions(ws.doc), (id) => ((node = id), show())).show(node)),
  );
});

tf.widget("motion-start", (element, context) => {
  const player = tf.player(context);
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
  const choices = tf.segments("Start from", context.config.brief ? kinds.slice(0, 2) : kinds, choose);
  const [menu, noise] = [
    tf.h("div", { class: "motion-menu" }),
    tf.place("motion-setting", { view: context.config.view, setting: "noise" }),
  ];
  const shuffle = tf.button("Shuffle", () => scenario.shuffle(), { icon: "shuffle" });
  const phases = tf.place("motion-phases", { view: context.config.view });
  tf.put(element, choices, menu, !context.config.brief && [noise, phases], shuffle);
  context.draw("view doc answer solution", () => {
    const [start, memory] = [scenario.start, scenario.view === "memory"];
    choices.show(start);
    choices.children[1].hidden = memory;
    menu.hidden = noise.hidden = start !== "solution";
    phases.hidden = start !== "dragged";
    shuffle.hidden = start === "dragged" || (start === "solution" && !scenario.setting("noise"));
    shuffle.lastChild.textContent = start === "solution" ? "Corrupt again" : "Shuffle";
  });
  context.draw("answer solution", () => tf.putKeepingFocus(menu, solutionMenu(context, "Starting solution")));
});

tf.widget("motion-disturb", (element, context) => {
  const { ws } = context;
  const player = tf.player(context);
  const [kicking, tripping] = [tf.h("div", { class: "motion-row" }), tf.h("div", { class: "motion-row" })];
  let [node, edge] = [null, 0];
  const kick = tf.button("Kick", () => player.kick(node));
  const trip = tf.button("Trip", () => player.toggle(edge));
  const clear = tf.button("Clear", () => (ws.set("dynamics.events", null), player.rewind()));
  tf.put(element, kicking, tripping, clear);

  function label() {
    const word = player.run?.openAt(player.time).has(edge) ? "Close" : "Trip";
    if (trip.textContent !== word) trip.lastChild.textContent = word;
  }

  context.draw("model", () => {
    const nodes = nodeOptions(ws.doc);
    const edges = ws.doc.edges.slice(0, MOST_LISTED).map(({ source, target }, i) => [i, `Line ${source}–${target}`]);
    if (!nodes.some(([id]) => id === node)) node = nodes[0]?.[0];
    if (!edges[edge]) edge = 0;
    tf.put(kicking, nodes.length > 0 && [tf.select("Node to kick", nodes, (id) => (node = id)).show(node), kick]);
    tf.put(
      tripping,
      edges.length > 0 && [tf.select("Line to trip or close", edges, (i) => ((edge = i), label())).show(edge), trip],
    );
  });
  player.watch(context, "state", () => {
    const count = player.scenario.events.length;
    kick.disabled = trip.disabled = !player.run;
    clear.hidden = !count;
    clear.lastChild.textContent = `Clear ${tf.format.plural(count, "event")}`;
  });
  player.watch(context, "frame", label);
});

tf.widget("motion-key", (element, context) => {
  context.draw("theme option:angleUnit", () => {
    const { edges, phase } = context.config;
    const turn = context.ws.get("angleUnit") === "rad" ? "2π" : "360°";
    tf.put(
      element,
      tf.legendScale(phase, tf.palette.PHASE, "0", turn),
      edges && tf.legendScale(edges, tf.palette.LOADING[tf.theme()], "0", "100%"),
    );
  });
});
