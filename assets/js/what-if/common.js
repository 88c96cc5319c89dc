// Small pieces that the page's widgets share.

import { colours } from "../core/colours.js";
import { button, download, fileName, h, put } from "../core/dom.js";
import { format, same } from "../core/format.js";
import { navigate } from "../core/navigation.js";
import { plot as makePlot } from "../core/plot.js";
import { place, widget } from "../core/widgets.js";
import { csv, table as makeTable } from "../controls/table.js";
import { graphView } from "../views/graph_view.js";
import { scene } from "../views/scene.js";

export const toolbar = (...controls) => h("div", { class: "what-if-tools" }, controls);

export const swatch = ({ winding, label }) =>
  h(
    "span",
    { class: label.length > 12 ? "what-if-state is-long" : "what-if-state", style: `--cell: ${colours.cell(winding)}` },
    h("i", { class: "swatch" }),
    winding.length ? label : "no cycles",
  );

export const percent = (share) => (share == null ? "–" : `${format.number(100 * share)}%`);

/** A number's text, marked if it comes from a search that was cut short. */
export const atLeast = (text, complete) => (complete ? text : `≥ ${text}`);

export const solutionsText = ({ count, countText }, complete = true) =>
  `${atLeast(countText, complete)} solution${count === 1 ? "" : "s"}`;

/** A table column of flows, in the network's unit. */
export const flowColumn = (title, doc, flow) => {
  const { scale, name } = format.flowUnit(doc);
  return { title: name ? `${title} (${name})` : title, value: (row) => (flow(row) == null ? null : flow(row) * scale) };
};

/** Bars for the intervals of a cell, on a track from `low` to `high` with a tick at `now`. */
export const rangeBars = (winding, ranges, [low, high], now) => {
  const place = (value) => `${(100 * (value - low)) / (high - low || 1)}%`;
  const bar = ([from, to]) => h("i", { style: `left: ${place(from)}; width: ${place(low + to - from)}` });
  const tick = now >= low && now <= high && h("b", { style: `left: ${place(now)}` });
  return h("span", { class: "range-bars", style: `--cell: ${colours.cell(winding)}` }, ranges.map(bar), tick);
};

/**
 * A table that gives way to a sentence. Returns `show(sentence, content)`; `content()` gives
 * {columns, rows, note?}. The table is `show.table`.
 */
export const tableOrSentence = (element, options) => {
  const [note, sentence] = [h("span", { class: "caption" }), h("p", { class: "sentence" })];
  const table = makeTable({ footer: note, ...options });
  element.classList.add("what-if-table");
  element.append(table, sentence);
  const show = (words, content) => {
    sentence.textContent = words;
    table.hidden = Boolean(words);
    if (words) return;
    const shown = content();
    note.textContent = shown.note ?? "";
    table.show(shown.columns, shown.rows);
  };
  return Object.assign(show, { table });
};

/** Like `tableOrSentence`, for a drawing; `content()` gives its scene. */
export const graphOrSentence = (element, context, options) => {
  const [frame, sentence] = [h("div", { class: "what-if-frame" }), h("p", { class: "sentence" })];
  element.classList.add("what-if-fill");
  element.append(frame);
  const view = graphView(frame, context, options);
  frame.append(sentence);
  return (words, content) => {
    sentence.textContent = words;
    view.show(words ? scene({ nodes: [], edges: [] }) : content());
  };
};

/** The same for a plot; `content()` gives its figure. `events` are as for `plot`. */
export const plotOrSentence = (element, context, label, events) => {
  const [frame, sentence] = [h("div", { class: "what-if-frame" }), h("p", { class: "sentence" })];
  element.classList.add("what-if-fill");
  element.append(frame);
  const plot = makePlot(frame, context, { label, events });
  frame.append(sentence);
  return (words, content) => {
    sentence.textContent = words;
    plot.node.style.visibility = words ? "hidden" : "";
    if (words) return;
    const figure = content();
    // On a phone a plot fills the screen, so a finger on it must scroll the page.
    const still = matchMedia("(pointer: coarse)").matches && { dragmode: false };
    plot.show({ ...figure, layout: { ...figure.layout, ...still } });
  };
};

/** A figure with the dotted lines that say where the network stands: `now` is {x, y}, in the axes' units. */
export const withNow = (figure, now) => {
  if (!figure.data.length) return figure;
  const line = { color: colours.theme().muted, width: 1.5, dash: "dot" };
  const shapes = Object.entries(now).filter(([, value]) => Number.isFinite(value)).map(([axis, value]) => {
    const other = axis === "x" ? "y" : "x";
    return {
      type: "line",
      line,
      [`${axis}0`]: value,
      [`${axis}1`]: value,
      [`${other}ref`]: "paper",
      [`${other}0`]: 0,
      [`${other}1`]: 1,
    };
  });
  const levels = (figure.layout.shapes ?? []).filter(({ name }) => name === "limit");
  return { ...figure, layout: { ...figure.layout, shapes: [...levels, ...shapes] } };
};

export const csvButton = (name, rows) =>
  button("CSV", () => download(`${fileName(name)}.csv`, csv(rows()), "text/csv"), {
    icon: "save",
    class: "is-last",
    "aria-label": `Download ${name} as CSV`,
  });

/** A click handler for a drawing, which calls `choose(first, second)` after two nodes. `onFirst` gets the first, then null. */
export const pairPicker = (onFirst, choose) => {
  let first = null;
  return (node) => {
    const before = first;
    onFirst((first = before === null ? node : null));
    if (before !== null && before !== node) choose(before, node);
  };
};

/** Register a widget that holds others. `wanted(ws)` lists them, each as [name, config?]. */
export const switching = (name, wanted) =>
  widget(name, (element, context) => {
    let shown = null;
    element.classList.add("what-if-fill");
    context.draw("doc view", () => {
      const next = wanted(context.ws);
      if (!same(next, shown)) put(element, (shown = next).map((entry) => place(...entry)));
    });
  });

widget("studio-link", (element) => element.append(button("Open in the studio", () => navigate("/"))));
