// Showing chosen panels alone, on any page. The rest is left out, which also stops its widgets.

import { route } from "../core/address.js";
import { h } from "../core/dom.js";
import { format } from "../core/format.js";
import { mainWorkspace } from "../core/main_workspace.js";
import { optionsForPanels, todaysPanel } from "../core/released_options.js";

// Not a panel: it stands for the sliders of the angle limit and the load.
const SLIDERS = "sliders";
// Stands for all of a page's figures, in a grid that fits the window.
const EVERY = "*";
// Stands for the first figure of the open tab.
const FIRST = "^";
// Panels of controls lie across the foot of the grid.
const STRIPS = ".lesson-controls";
const MARKS = ["data-left-out", "data-passed-through", "data-chosen"];

let wanted = null;

const main = () => document.querySelector("main");
const all = () => [...(main()?.querySelectorAll("[data-panel]") ?? [])];
const wantedHere = () => [...new Set(wanted?.map((name) => todaysPanel(route(), name)))];
const inOpenTab = () => all().filter((panel) => !panel.closest("[hidden]"));

/** Columns and rows for `count` panels: the split whose cells are nearest to 4:3. */
function arrangement(count) {
  const misfit = (columns) => {
    const rows = Math.ceil(count / columns);
    return Math.abs(Math.log(innerWidth / columns / (innerHeight / rows) / (4 / 3))) + 0.3 * (columns * rows - count);
  };
  const columns = Array.from({ length: count }, (_, i) => i + 1).reduce((best, next) =>
    misfit(next) < misfit(best) ? next : best,
  );
  return { columns, rows: Math.ceil(count / columns) };
}

function marksFor(page, chosen) {
  // A tab's panels show only once its widget has run, so tabs that may hold a wanted panel are never left out.
  const mayBeWanted = ({ dataset }) => [EVERY, FIRST, dataset.panel].some((name) => wantedHere().includes(name));
  const held = [...chosen, ...all().filter((panel) => panel.closest("[data-case]") && mayBeWanted(panel)).map((panel) => panel.closest(".cases"))];
  const marks = new Map();
  const visit = (parent) => {
    for (const child of parent.children) {
      if (chosen.includes(child)) marks.set(child, "data-chosen");
      else if (child.matches("[data-case][hidden]")) continue;
      else if (!held.some((part) => child.contains(part))) marks.set(child, "data-left-out");
      else {
        marks.set(child, "data-passed-through");
        visit(child);
      }
    }
  };
  if (chosen.length) visit(page);
  return marks;
}

function arrange() {
  const page = main()?.querySelector(".page");
  if (!page) return;
  const named = (name) =>
    name === EVERY
      ? inOpenTab().filter((panel) => !panel.closest(".studio-tables"))
      : inOpenTab().find(({ dataset }) => (name === FIRST ? dataset.panel !== "run" : dataset.panel === name));
  const chosen = wantedHere().flatMap((name) => named(name) ?? []);
  const marks = marksFor(page, chosen);
  for (const mark of MARKS) {
    for (const element of main().querySelectorAll(`[${mark}]`))
      if (marks.get(element) !== mark) element.removeAttribute(mark);
  }
  for (const [element, mark] of marks) element.toggleAttribute(mark, true);
  main().classList.toggle("has-chosen", chosen.length > 0);
  const figures = chosen.filter((panel) => !panel.matches(STRIPS));
  if (!figures.length) return;
  const { columns, rows } = arrangement(figures.length);
  main().style.setProperty("--columns", columns);
  main().style.setProperty("--rows", rows);
  figures.forEach((panel, place) => {
    panel.style.setProperty("--place", place);
    // The first panel takes up the cells that would stay empty.
    panel.style.setProperty("--span", place ? 1 : Math.min(1 + columns * rows - figures.length, rows));
  });
}

/** Open the tab that a panel is in, unless a wanted panel is in view already. */
function reveal() {
  mainWorkspace.setAll(optionsForPanels(route(), wanted ?? [], mainWorkspace.view, mainWorkspace.doc));
  const isWanted = (panel) => wantedHere().includes(panel.dataset.panel);
  if (inOpenTab().some(isWanted)) return;
  for (let tab = all().find(isWanted)?.closest("[data-case]"); tab; tab = tab.parentElement.closest("[data-case]")) {
    mainWorkspace.set(JSON.parse(tab.parentElement.dataset.config).key, tab.dataset.case);
  }
}

function titleOf(panel) {
  const name = panel.dataset.panel.replaceAll("-", " ");
  const title = panel.querySelector("h2")?.textContent || panel.getAttribute("aria-label");
  return format.shorten(title || name[0].toUpperCase() + name.slice(1), 50);
}

// Made before the widgets' own observer, so that it runs first and no widget starts in vain.
const observer = new MutationObserver((changes) => {
  if (changes.some(({ target }) => !target.closest?.("[data-panel], dialog, .stage-bar"))) arrange();
});
addEventListener("resize", () => wanted && arrange());

export const panels = {
  SLIDERS,
  EVERY,
  FIRST,
  reveal,

  /** The panels in view, as {name, title, element}. */
  list: () =>
    inOpenTab()
      .filter((element) => element.getClientRects().length)
      .map((element) => ({ name: element.dataset.panel, title: titleOf(element), element })),

  /** Names from outside, as a list that `show` takes; null if there are none. */
  checked(names) {
    const kept = (Array.isArray(names) ? names : []).filter(
      (name) => typeof name === "string" && /^[\w-]{1,60}$/.test(name),
    );
    return kept.length ? [...new Set(kept)].slice(0, 20) : null;
  },

  /** Show these panels alone, in this order. With null, or none that the page has, show the whole page. */
  show(names) {
    wanted = names;
    if (names)
      observer.observe(document.body, { subtree: true, childList: true, attributeFilter: ["hidden", "data-panel"] });
    else observer.disconnect();
    arrange();
  },

  /** Checkboxes for the panels in view. `chosen()` gives the ticked names, or null for none. */
  picker(legend, ticked = [], extra = []) {
    const boxes = [...this.list(), ...extra].map(({ name, title }) =>
      h("label", null, h("input", { type: "checkbox", value: name, checked: ticked.includes(name) }), title),
    );
    const element = h(
      "fieldset",
      { class: "panel-picker", hidden: !boxes.length },
      h("legend", { class: "caption" }, legend),
      boxes,
    );
    return Object.assign(element, {
      chosen: () => this.checked([...element.querySelectorAll(":checked")].map((box) => box.value)),
    });
  },
};
