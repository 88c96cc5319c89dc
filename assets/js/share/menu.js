// The Share menu, and opening what the address holds.

import { embedded, route } from "../core/address.js";
import { theme } from "../core/colours.js";
import { download, fileName, h, put } from "../core/dom.js";
import { icons } from "../core/icons.js";
import { openers } from "../core/opening.js";
import { widget } from "../core/widgets.js";
import { dialog, menu, notify, notifyError } from "../controls/overlays.js";
import { askForFile } from "../files/fetching.js";
import { embed, showEmbedDialog } from "./embed.js";
import { showFigureDialog } from "./figures.js";
import { copyText, localRemark, offerStateFile } from "./handing_over.js";
import { links } from "./links.js";
import { saveReport } from "./report.js";
import { states } from "./state.js";

Object.assign(icons, {
  link: "M10 14a4 4 0 0 0 5.7 0l3.5-3.5a4 4 0 0 0-5.7-5.7L12 6.3M14 10a4 4 0 0 0-5.7 0l-3.5 3.5a4 4 0 0 0 5.7 5.7l1.5-1.5",
  outward: "M14 4h6v6M20 4l-9 9M18 14v6H4V6h6",
  restore: "M4 4v5h5M4.6 9A8 8 0 1 1 4 13",
});

async function copyLink() {
  const address = await links.to(states.current());
  if (!address) return offerStateFile();
  if (await copyText(address)) return notify(`Link copied. It opens just what you see now. ${localRemark()}`);
  const field = h(
    "textarea",
    { class: "share-text", rows: 5, readonly: true, autofocus: true, "aria-label": "Link" },
    address,
  );
  const words = h("p", { role: "status" });
  dialog("Link", [words, field]);
  words.textContent = `${(await copyText(address, field)) ? "Link copied." : "Press Ctrl+C to copy the link."} It opens just what you see now.`;
}

async function exportPage(ws) {
  const name = `${fileName(ws.doc.name)}.html`;
  const places = (axis) => ws.doc.nodes.map((node) => node[axis] ?? 0);
  const keys = ["angleUnit", "flow", "flowLabels", "circles", "phaseZoom", "edgeLabels"];
  const views = ["viewport", "cellCamera", "phasesRanges", "loop-flowsRanges", "list"];
  const shown = Object.fromEntries(keys.map((key) => [key, ws.get(key)]));
  const options = {
    ...shown,
    views: Object.fromEntries(views.map((key) => [key, ws.get(key)])),
    name: ws.doc.name,
    names: ws.doc.nodes.map((node) => node.name ?? ""),
    x: places("x"),
    y: places("y"),
    winding: ws.solution?.winding,
    theme: theme(),
  };
  // The model names the search that the page has already run.
  const data = await askForFile(ws, name, "export-page", options, ws.model);
  if (data) download(name, data.page, "text/html");
}

/** More headings and [label, function] pairs for the menu, which pages add. */
export const shareItems = [];

widget("share-button", (element, { ws }) => {
  const items = () => [
    ["Copy link", () => copyLink().catch(notifyError)],
    ["Embed in a page…", () => showEmbedDialog().catch(notifyError)],
    "Export",
    ["A figure as SVG or PNG…", showFigureDialog],
    ["The results as one HTML file", () => (route() === "/" && !ws.answer?.stable ? exportPage(ws) : saveReport().catch(notifyError))],
    ...shareItems,
  ];
  put(element, menu("Share", items, { icon: "link" }));
});

document.addEventListener("DOMContentLoaded", () => {
  const { classList } = document.documentElement;
  // The user's own network must not flash by before the link's.
  classList.toggle("is-opening", links.inAddress() || embedded);
  if (embedded) embed.prepare();
  openers.push(async () => {
    await links.openAddress();
    if (embedded) await embed.start();
    classList.remove("is-opening");
    addEventListener("hashchange", () => links.openAddress());
  });
});
