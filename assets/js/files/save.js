// The Save menu: the network, or its solutions.

import { connection } from "../core/connection.js";
import { savedFormats } from "../core/constants.js";
import { download, fileName } from "../core/dom.js";
import { menu as makeMenu } from "../controls/overlays.js";
import { askForFile } from "./fetching.js";

/** @type {[label: string, suffix: string][]} */
const SOLUTIONS = [
  ["Solutions as CSV", ".csv"],
  ["Solutions as Excel workbook", ".xlsx"],
  ["Solutions as JSON", ".json"],
];

/** @param {any} ws @param {string} suffix @param {boolean} solutions */
async function save(ws, suffix, solutions) {
  const name = `${fileName(ws.doc.name)}${solutions ? "-solutions" : ""}${suffix}`;
  // The browser holds the network file itself, so this one is saved even while the server is away.
  if (suffix === ".json" && !solutions && connection.away)
    return download(name, `${JSON.stringify(ws.doc, null, 1)}\n`, "application/json");
  // The model names the search that the page has already run.
  const network = solutions ? ws.model : ws.doc;
  const data = await askForFile(ws, name, "save-file", { suffix, solutions, name: ws.doc.name }, network);
  if (data)
    download(
      name,
      Uint8Array.from(atob(data.data), (character) => character.charCodeAt(0)),
    );
}

/** @param {any} ws */
export function saveMenu(ws) {
  /** @type {(formats: string[][], solutions: boolean) => unknown[]} */
  const items = (formats, solutions) => formats.map(([label, suffix]) => [label, () => save(ws, suffix, solutions)]);
  const menu = () => ["The network", ...items(savedFormats, false), "Phases and flows", ...items(SOLUTIONS, true)];
  return makeMenu("Save", menu, { icon: "save" });
}
