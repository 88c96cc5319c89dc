// Controls for the document's own settings: the angle limit, the load and the balance rule.

import { button, h, put } from "../core/dom.js";
import { format, same } from "../core/format.js";
import { putChanges } from "../core/patch.js";
import { widget } from "../core/widgets.js";
import { select, slider as makeSlider } from "./fields.js";

const UNITS = {
  deg: { name: "°", perRadian: 180 / Math.PI, step: 1, decimals: 2 },
  rad: { name: "rad", perRadian: 1, step: 0.01, decimals: 4 },
};

widget("gamma-slider", (element, context) => {
  const { ws } = context;
  const unit = () => UNITS[ws.get("angleUnit")] ?? UNITS.deg;
  const limit = () => ws.answer?.gammaLimit ?? Math.max(Math.PI / 2, ws.doc.gamma);
  const slide = (value) => ws.edit((doc) => (doc.gamma = Math.min(value / unit().perRadian, limit())), "gamma");
  const units = button("°", () => ws.set("angleUnit", unit() === UNITS.deg ? "rad" : "deg"), { class: "unit-button" });
  const slider = makeSlider("Angle limit γ", {
    slide,
    unit: units,
    release: () => ws.endGesture(),
    type(value) {
      if (value < 0 || value / unit().perRadian > limit() + 1e-4) {
        throw new Error(`Give 0 to ${format.angle(limit(), ws)}: past that, a flow function stops increasing.`);
      }
      slide(value);
    },
  });
  element.append(slider);
  ws.gammaSliders++;
  context.onEnd(() => ws.gammaSliders--);
  ws.emit("gamma-slider");
  context.draw("doc answer option:angleUnit", () => {
    const { perRadian, step, decimals } = unit();
    const value = ws.doc.gamma * perRadian;
    // The last step lands on the limit itself, wherever that is.
    const max = Number((Math.ceil((limit() * perRadian) / step - 1e-6) * step).toFixed(2));
    const atLimit = ws.doc.gamma >= limit();
    slider.show({ value: atLimit ? max : value, min: 0, max, step, text: Number(value.toFixed(decimals)) });
    if (units.textContent !== unit().name) units.lastChild.textContent = unit().name;
    units.title = units.ariaLabel = `Show angles in ${unit() === UNITS.deg ? "radians" : "degrees"}`;
  });
});

widget("load-slider", (element, context) => {
  const { ws, config } = context;
  const usual = config.max ?? 3;
  let max = usual;
  const slide = (value) => ws.edit((doc) => (doc.load = value), "load");
  const slider = makeSlider("Load scale P", {
    slide,
    release: () => ws.endGesture(),
    type(value) {
      if (value < 0) throw new Error("The load scale can't be negative. Give 0 or more.");
      slide(value);
    },
  });
  element.append(slider);
  context.on("doc", ({ opened }) => opened && (max = usual));
  context.draw("doc", () => {
    const value = ws.doc.load ?? 1;
    max = Math.max(max, Math.ceil(value));
    slider.show({ value, min: 0, max, step: 0.01, text: Number(value.toPrecision(6)) });
    element.title = ws.doc.nodes.some((node) => node.p)
      ? ""
      : "Every injection is 0, so there is nothing to scale yet.";
  });
});

function imbalanceText({ doc, answer }) {
  const parts = answer?.imbalances ?? [];
  if (answer?.noEnergy) return "Makes up losses and imbalance.";
  if (!parts.length)
    return doc.nodes.some((node) => node.p) ? "Supply and demand match." : "No injections: select a node.";
  if (parts.length > 1) return `${parts.length} parts are unbalanced; each is balanced apart.`;
  const [{ excess, nodes, slack }] = parts;
  const amount = `${excess > 0 ? "Surplus" : "Shortfall"} of ${format.flow(Math.abs(excess), doc)}`;
  if (doc.balance === "generators") return `${amount} shared by the generators.`;
  return doc.balance === "slack"
    ? `${amount} goes to node ${slack}.`
    : `${amount} shared by ${format.plural(nodes, "node")}.`;
}

widget("balance-rule", (element, context) => {
  const { ws } = context;
  const [menu, note] = [h("label", { class: "slider-head" }), h("p", { class: "caption", role: "status" })];
  put(element, menu, note);
  const choose = ([rule, node]) =>
    ws.edit((doc) => {
      doc.balance = rule;
      if (rule === "slack")
        doc.slack = node === undefined ? [] : [node, ...(doc.slack ?? []).filter((id) => id !== node)];
    });
  let listed = null;
  context.draw("doc answer", () => {
    const ids = ws.doc.nodes.map((node) => node.id);
    const slack = ws.doc.slack ?? [];
    // A long menu is no help; any node can be made the slack in its inspector.
    const offered = ids.length <= 200 ? ids : slack;
    const generators = ws.doc.balance === "generators" || ws.doc.nodes.some((node) => node.generator_size);
    if (!same([offered, generators], listed)) {
      listed = [offered, generators];
      const options = [
        [["spread"], "spread evenly"],
        [["slack"], "largest supplier"],
        ...(generators ? [[["generators"], "generators by size"]] : []),
      ];
      options.push(...offered.map((id) => [["slack", id], `slack node ${format.shorten(id, 16)}`]));
      put(menu, "Balance", select("Balance rule", options, choose));
    }
    // While nothing is left over, the rule has nothing to do.
    menu.hidden = ws.doc.balance === "spread" && !ws.answer?.noEnergy && !ws.answer?.imbalances?.length;
    menu.lastChild.show(ws.doc.balance === "slack" ? ["slack", ...slack.slice(0, 1)] : [ws.doc.balance]);
    putChanges(note, (note.title = imbalanceText(ws)));
  });
});
