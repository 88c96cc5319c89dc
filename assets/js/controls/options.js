// Controls for the view's options, as laid out by torusflow/web/components.py.

import { h, put } from "../core/dom.js";
import { widget } from "../core/widgets.js";
import { segments, select, slider as makeSlider } from "./fields.js";

widget("option-slider", (element, context) => {
  const { ws, config } = context;
  const { key, label, min, max } = config;
  const slider = makeSlider(label, {
    unit: config.unit,
    slide: (value) => ws.set(key, value),
    type(value) {
      if (value < min || value > max) throw new Error(`Give a number from ${min} to ${max}.`);
      ws.set(key, value);
    },
  });
  element.append(slider);
  context.draw(`option:${key}`, () => slider.show({ ...config, value: ws.get(key, config.value) }));
});

widget("option-choice", (element, context) => {
  const { key, label, options, menu, bare } = context.config;
  const control = (menu ? select : segments)(label, options, (value) => context.ws.set(key, value));
  put(element, menu && !bare ? h("label", null, `${label} `, control) : control);
  context.draw(`option:${key}`, () => control.show(context.ws.get(key, options[0][0])));
});

widget("option-toggle", (element, context) => {
  const { key, label, value } = context.config;
  const box = h("input", { type: "checkbox", onchange: () => context.ws.set(key, box.checked) });
  element.append(h("label", null, box, label));
  context.draw(`option:${key}`, () => (box.checked = context.ws.get(key, value)));
});

widget("cases", (element, context) => {
  context.draw(`option:${context.config.key}`, () => {
    const cases = [...element.querySelectorAll(":scope > [data-case]")];
    const wanted = cases.find((child) => child.dataset.case === context.ws.get(context.config.key)) ?? cases[0];
    for (const child of cases) child.toggleAttribute("hidden", child !== wanted);
  });
});
