// The key to a drawing's colours, and a readout of whatever the pointer is on.

import { colours, theme } from "../core/colours.js";
import { palette } from "../core/constants.js";
import { button, h, put, putKeepingFocus } from "../core/dom.js";
import { format, same } from "../core/format.js";
import { place, widget } from "../core/widgets.js";
import { loadsOf, percent } from "./loading.js";
import { onDial, phaseRangeOf } from "./scene.js";
import { HIGHEST_VOLTAGE, LOWEST_VOLTAGE, VOLTAGES } from "./voltages.js";

export const legendScale = (title, stops, low, high) => {
  const bar = h("span", { class: "legend-bar", style: `background: linear-gradient(90deg, ${stops.join(", ")})` });
  return h("span", { class: "legend-scale" }, h("strong", null, title), low, bar, high);
};

function edgeReadout(ws, index) {
  const { answer, solution } = ws;
  const [edge, words] = [answer.model.edges[index], (flow) => format.flow(flow, answer.model)];
  const leaving = [solution.flows[index], solution.targetFlows?.[index] ?? -solution.flows[index]];
  const ends = [edge.source, edge.target];
  if (leaving[0] < leaving[1]) for (const pair of [leaving, ends]) pair.reverse();
  const flow = solution.targetFlows ? `${words(leaving[0])} sent, ${words(-leaving[1])} received` : `flow ${words(leaving[0])}`;
  const loading = percent(loadsOf(answer, solution)[index]) + (edge.rating ? ` of ${words(edge.rating)}` : "");
  return `Edge ${ends.join(" → ")}: ${flow}, angle ${format.angle(Math.abs(solution.angles[index]), ws)}, loading ${loading}`;
}

/** A sentence about the node, edge or cycle under the pointer; "" if there is none. */
function readout(ws) {
  const { hover, answer, solution } = ws;
  if (!answer?.cycles) return "";
  const { model } = answer;
  const node = model.nodes.findIndex(({ id }) => id === hover.node);
  if (node >= 0) {
    const injection = format.flow((solution?.injections ?? answer.injections)[node], model, { signed: true });
    const { name } = ws.doc.nodes.find(({ id }) => id === hover.node) ?? {};
    const phase = solution ? `phase θ = ${format.angle(solution.theta[node], ws)}, ` : "";
    return `Node ${hover.node}${name ? ` (${name})` : ""}: ${phase}injection p = ${injection}`;
  }
  if (!solution) return "";
  if (model.edges[hover.edge]) return edgeReadout(ws, hover.edge);
  const cycle = answer.cycles[hover.cycle];
  if (!cycle) return "";
  const circling = format.flow(solution.loopFlows[hover.cycle] / (model.base_mva ? cycle.length : 1), model, { signed: true });
  const numbers = `winding ${format.signed(solution.winding[hover.cycle])}, loop flow ${circling}${model.base_mva ? " per edge" : ""}`;
  return `Cycle σ${hover.cycle + 1}: ${numbers}, along ${cycle.slice(0, 30).join(" → ")}`;
}

const showsVoltages = (ws) => Boolean(ws.get("voltages") && ws.voltages && ws.voltages.solution === ws.solution);

/** Where phases bunch, the colours are fitted to their range, and a button goes back to the whole circle. */
function phaseKey(ws) {
  if (showsVoltages(ws)) return legendScale("Voltage", VOLTAGES, `${LOWEST_VOLTAGE}`, `${HIGHEST_VOLTAGE}`);
  const [range, turn] = [phaseRangeOf(ws), ws.get("angleUnit") === "rad" ? "2π" : "360°"];
  const stops = () => Array.from({ length: 7 }, (_, i) => colours.phase(onDial(i / 6, [0, 1])));
  const scale = range
    ? legendScale("Phase", stops(), ...range.map((end) => format.angle(end, ws)))
    : legendScale("Phase", palette.PHASE, "0", turn);
  if (!ws.solution?.phaseRange) return scale;
  const toggle = button(range ? "zoomed" : "zoom", () => ws.set("phaseZoom", range ? false : null), {
    class: "chip",
    "aria-pressed": Boolean(range),
    "data-focus": "zoom",
    title: "Fit the colours and the circle to the phases in use, or show the whole circle",
  });
  scale.append(toggle);
  return scale;
}

widget("legend", (element, context) => {
  const { ws } = context;
  const line = h("div", { class: "legend-line" });
  const toggle = place("option-toggle", { key: "flowLabels", label: "Flow values", value: false });
  put(element, line, context.config.flowValues !== false && toggle);
  let drawn = null;
  context.draw("hover answer solution voltages option:voltages theme option:angleUnit option:phaseZoom", () => {
    const rated = ws.solution?.loadings;
    const loading = legendScale("Loading", palette.LOADING[theme()], "0", "100%");
    loading.title = `Flow as a share of ${rated ? "the rating, or without one of " : ""}the most that the angle limit allows`;
    const words = readout(ws);
    // Replacing the key at every step of a slider would cost a layout.
    const state = [words, showsVoltages(ws), theme(), Boolean(rated), ws.solution?.phaseRange, ws.get("phaseZoom"), ws.get("angleUnit")];
    if (!same(state, drawn)) putKeepingFocus(line, words || [phaseKey(ws), loading]);
    drawn = state;
  });
});
