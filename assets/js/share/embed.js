// ?embed=1: chosen panels alone, for an iframe. `panels` lists them, and `theme` is light or dark.

import { route } from "../core/address.js";
import { channels } from "../core/channel.js";
import { button, h } from "../core/dom.js";
import { mainWorkspace } from "../core/main_workspace.js";
import { todaysPanel } from "../core/released_options.js";
import { place } from "../core/widgets.js";
import { select } from "../controls/fields.js";
import { dialog, notify } from "../controls/overlays.js";
import { copyText, localRemark, offerStateFile } from "./handing_over.js";
import { links } from "./links.js";
import { panels } from "./panels.js";
import { fitFrame } from "./small_frame.js";
import { states } from "./state.js";

const SIZES = [
  [420, "Low (420 px)"],
  [560, "Medium (560 px)"],
  [720, "Tall (720 px)"],
];
const THEMES = [
  [null, "As the viewer prefers"],
  ["light", "Light"],
  ["dark", "Dark"],
];

const panelsInAddress = () => panels.checked(new URLSearchParams(location.search).get("panels")?.split(","));

async function until(test) {
  do await new Promise((resolve) => setTimeout(resolve, 30));
  while (!test());
}

async function reportUnknown(names) {
  // A lesson's panels arrive with a reply.
  await until(() => mainWorkspace.answer && channels.idle());
  const known = new Set([...document.querySelectorAll("[data-panel]")].map((panel) => panel.dataset.panel)).add(
    panels.SLIDERS,
  );
  const unknown = names.find((name) => !known.has(todaysPanel(route(), name)));
  if (unknown) notify(`This page has no panel “${unknown}”. Choose from: ${[...known].join(", ")}.`, { error: true });
}

async function openInFull() {
  // Opened before the link is ready, as browsers allow a new tab only straight after a click.
  const tab = window.open("", "_blank");
  if (!tab) return notify("The browser did not allow a new tab.", { error: true });
  tab.opener = null;
  const address = await links.to(states.current());
  if (address) return tab.location.replace(address);
  tab.close();
  return offerStateFile();
}

export const embed = {
  /** Before anything is drawn. */
  prepare() {
    document.documentElement.dataset.mode = "embed";
    panels.show(panelsInAddress());
  },

  /** Once the address's network is open. */
  async start() {
    await until(() => document.querySelector(".page"));
    panels.reveal();
    mainWorkspace.past = [];
    const [first, names] = [states.current(), panelsInAddress()];
    if (names) reportUnknown(names);
    const sliders = h(
      "div",
      { class: "stage-sliders", hidden: !names?.includes(panels.SLIDERS) },
      place("gamma-slider"),
      place("load-slider"),
      place("flux-slider"),
    );
    const more = !names && fitFrame(sliders);
    const reset = button("Reset", () => states.show(first), { icon: "restore" });
    const open = button("Open in torusflow", openInFull, { icon: "outward" });
    document.body.append(
      h(
        "aside",
        { class: "stage-bar", "aria-label": "Controls" },
        sliders,
        place("vanished-solution"),
        h("div", { class: "stage-buttons" }, more, reset, open),
      ),
    );
  },
};

export const showEmbedDialog = async () => {
  const state = states.current();
  if (!(await links.to(state))) return offerStateFile();
  const settings = { height: SIZES[1][0], theme: null };
  const extra = document.querySelector(".heading > .gamma-slider, .settings")
    ? [{ name: panels.SLIDERS, title: "Sliders for γ and P" }]
    : [];
  const picker = panels.picker("Panels to show; with none ticked, the whole page", [], extra);
  const code = h("textarea", {
    class: "share-text",
    rows: 5,
    readonly: true,
    "aria-label": "Embed code",
    onfocus: () => code.select(),
  });
  const preview = h("a", { target: "_blank", rel: "noopener" }, "Preview in a new tab");
  const done = h("span", { class: "caption", role: "status" });

  async function update() {
    const [panels, { height, theme }] = [picker.chosen(), settings];
    const src = await links.to(state, {
      embed: 1,
      ...(panels && { panels: panels.join(",") }),
      ...(theme && { theme }),
    });
    const title = state.network.name || "torusflow";
    // An inert document writes the markup, so the name is escaped and nothing loads.
    const frame = document.implementation.createHTMLDocument().createElement("iframe");
    for (const [name, value] of Object.entries({
      src,
      title,
      width: "100%",
      height,
      style: "border: 0",
      loading: "lazy",
    }))
      frame.setAttribute(name, value);
    code.value = src ? frame.outerHTML : "";
    preview.href = src ?? "";
    done.textContent = src ? "" : "That makes the address too long. Tick fewer panels.";
  }
  const menu = (label, key, options) =>
    h(
      "label",
      null,
      `${label} `,
      select(label, options, (value) => update((settings[key] = value))).show(settings[key]),
    );
  const copy = async () =>
    (done.textContent = (await copyText(code.value, code)) ? "Copied." : "Press Ctrl+C to copy it.");
  picker.addEventListener("change", update);
  await update();
  return dialog("Embed in a page", [
    h(
      "p",
      { class: "caption" },
      `A live figure for a course page or a slide. It leaves the viewer's own work alone. ${localRemark()}`,
    ),
    picker,
    h("div", { class: "share-row" }, menu("Height", "height", SIZES), menu("Theme", "theme", THEMES)),
    code,
    h("div", { class: "share-row" }, button("Copy the code", copy, { class: "is-primary" }), done, preview),
  ]);
};
