// The magnetic field: its slider, which shows only on a network that has one, and the switch that adds it.

import { ask } from "../core/channel.js";
import { fields } from "../core/constants.js";
import { hasField, withoutCase } from "../core/document.js";
import { h } from "../core/dom.js";
import { widget } from "../core/widgets.js";
import { slider } from "./fields.js";

// Halves, thirds, quarters and fifths all lie on a step.
const STEPS = 120;

widget("flux-slider", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const set = (/** @type {number} */ flux) => ws.edit((/** @type {any} */ doc) => (doc.flux = flux), "flux");
  const high = fields.network.flux.bounds.most;
  const control = slider("Flux f", {
    slide: (/** @type {number} */ flux) => set(Math.round(flux * STEPS) / STEPS),
    release: () => ws.endGesture(),
    type(/** @type {number} */ flux) {
      if (Math.abs(flux) > high) throw new Error(`Give a flux from −${high} to ${high}.`);
      set(flux);
    },
  });
  context.draw("doc", () => {
    if (!hasField(ws.doc)) return control.remove();
    const value = ws.doc.flux;
    const [min, max] = [Math.min(0, Math.floor(value)), Math.max(1, Math.ceil(value))];
    if (!control.isConnected) element.append(control);
    control.show({ value, min, max, step: 0.0083333333, text: String(Number(value.toPrecision(4))) });
  });
});

widget("field-switch", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const problem = h("p", { class: "callout is-error", role: "alert", hidden: true });

  async function add() {
    const { edges } = ws.doc;
    const { faces } = await ask("faces", {}, withoutCase(ws.doc));
    if (ws.doc.edges !== edges) return;
    ws.edit((/** @type {any} */ doc) => {
      Object.assign(doc, { flux: 0, faces });
      delete doc.cycles;
    });
  }

  async function change() {
    problem.hidden = true;
    if (box.checked)
      await add().catch((error) => Object.assign(problem, { hidden: false, textContent: error.message }));
    else ws.edit((/** @type {any} */ doc) => ["flux", "faces"].forEach((key) => delete doc[key]));
    redraw();
  }

  const box = h("input", { type: "checkbox", onchange: change });
  element.classList.add("option-toggle");
  element.append(h("label", null, box, "A magnetic field through the faces"), problem);
  const redraw = context.draw("doc", () => (box.checked = hasField(ws.doc)));
});
