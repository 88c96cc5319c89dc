// The card on the canvas for the selected nodes or edges.

import { button, h, put } from "../core/dom.js";
import { format, largest } from "../core/format.js";
import { place, widget } from "../core/widgets.js";
import { edits } from "../views/edits.js";
import { field, segments, slider } from "../controls/fields.js";
import { notifyError } from "../controls/overlays.js";
import { flowFunction } from "../views/flow_function.js";
import { reachOf } from "../views/loading.js";
import { bounds } from "../views/scene.js";
import { cytoscapeIn } from "./cytoscape_adapter.js";
import { edgeMore } from "./edge_more.js";

const labelled = (words, control) => h("label", { class: "inspector-row" }, h("span", null, words), control);
/** A round number at least as large as `value`, for the end of a slider. */
const roundUp = (value) =>
  [1, 2, 5, 10].map((f) => f * 10 ** Math.floor(Math.log10(value))).find((size) => size >= value);

function nodeForm(ws, ids) {
  const node = () => ws.doc.nodes.find(({ id }) => id === ids[0]);
  const unit = format.flowUnit(ws.doc);
  const reach = roundUp(Math.max(2, largest(ws.doc.nodes.map(({ p }) => p ?? 0))) * unit.scale);
  const injection = slider("Injection p", {
    unit: unit.name,
    slide: (value) => edits.setInjection(ws, ids, value, "injection"),
    release: () => ws.endGesture(),
  });
  const makeSlack = () =>
    ws.edit((doc) => Object.assign(doc, { balance: "slack", slack: [...new Set([ids[0], ...(doc.slack ?? [])])] }));
  return {
    title: ids.length > 1 ? format.plural(ids.length, "node") : [`Node ${ids[0]}`, node().name].filter(Boolean).join(" · "),
    body: [
      injection,
      ids.length === 1 &&
        labelled(
          "Id",
          field("Id", ids[0], (text) => edits.rename(ws, ids[0], text)),
        ),
    ],
    action: ids.length === 1 && button("Make slack", makeSlack, { title: "Let this node take up any imbalance" }),
    update: () =>
      injection.show({
        value: format.exact((node().p ?? 0) * unit.scale),
        min: -reach,
        max: reach,
        step: reach / 100,
      }),
  };
}

function edgeForm(ws, indices) {
  const edge = () => ws.doc.edges[indices[0]];
  const reach = roundUp(Math.max(5, 2 * (edge().weight ?? 1)));
  const weight = slider("Weight a", {
    slide: (value) => edits.setWeight(ws, indices, value, "weight"),
    release: () => ws.endGesture(),
  });
  const choose = (kind) =>
    edits.setFunction(ws, indices, kind === "fourier" ? { fourier: [1, 0.15] } : kind).catch(notifyError);
  const kinds = segments(
    "Flow function",
    [
      ["sin", "Sine"],
      ["linear", "Linear"],
      ["fourier", "Fourier"],
    ],
    choose,
  );
  const series = field("Fourier coefficients", "", (text) => edits.setFunction(ws, indices, flowFunction.parse(text)));
  const [seriesRow, plot] = [labelled("b₁, b₂, …", series), h("div")];
  const more = edgeMore(ws, indices);
  return {
    title: indices.length > 1 ? format.plural(indices.length, "edge") : `Edge ${edge().source}–${edge().target}`,
    body: ws.doc.case && indices.length === 1
      ? [weight, place("circuits", { ends: [edge().source, edge().target] }), more.element]
      : [weight, kinds, seriesRow, more.element, plot],
    update() {
      const spec = edge().function ?? "sin";
      weight.show({ value: format.exact(edge().weight ?? 1), min: reach / 100, max: reach, step: reach / 100 });
      kinds.show(spec.fourier ? "fourier" : spec);
      seriesRow.hidden = !spec.fourier;
      series.show(flowFunction.text(spec));
      more.update();
      put(plot, flowFunction.plot(spec, reachOf(edge(), ws.doc.gamma), ws.solution?.angles[indices[0]]));
    },
  };
}

/** Whether the selection lies in the canvas's right half, where the card would cover it. */
function onTheRight(ws) {
  const cy = cytoscapeIn(document.getElementById("canvas"));
  const edge = ws.doc.edges[ws.picked.edges[0]];
  const ids = edge ? [edge.source, edge.target] : ws.picked.nodes;
  const { left, width } = bounds(ws.doc.nodes.filter(({ id }) => ids.includes(id)));
  return Boolean(cy) && (left + width / 2) * cy.zoom() + cy.pan().x > cy.width() / 2;
}

/** On a phone the card is a sheet at the foot of the screen. The drawing and its legend stay above it. */
function keepDrawingInView(card) {
  if (getComputedStyle(card).position !== "fixed") return;
  const stage = card.parentElement;
  const covered = (stage.nextElementSibling ?? stage).getBoundingClientRect().bottom - card.getBoundingClientRect().top;
  if (covered > 0) scrollBy(0, Math.min(covered, Math.max(stage.getBoundingClientRect().top, 0)));
}

widget("inspector", (element, context) => {
  const { ws } = context;
  let form = null;
  let picked = null;
  context.draw("pick doc answer solution theme option:angleUnit", () => {
    const opened = picked !== ws.picked;
    if (opened) {
      picked = ws.picked;
      form = picked.edges.length ? edgeForm(ws, picked.edges) : picked.nodes.length ? nodeForm(ws, picked.nodes) : null;
      element.classList.toggle("is-left", onTheRight(ws));
      put(
        element,
        form && [
          h(
            "div",
            { class: "inspector-head" },
            h("strong", null, form.title),
            button("Close", () => ws.pick(), { icon: "close", iconOnly: true }),
          ),
          form.body,
          h(
            "div",
            { class: "inspector-foot" },
            form.action,
            button("Delete", () => edits.remove(ws, picked), { icon: "trash" }),
          ),
        ],
      );
    }
    form?.update();
    if (form && opened) keepDrawingInView(element);
  });
});
