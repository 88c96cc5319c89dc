// The workspace that the page shows, and the words that must go with a picture of it.

import { hasField } from "../core/document.js";
import { format } from "../core/format.js";
import { mainWorkspace } from "../core/main_workspace.js";
import { doubtsOf } from "../views/doubts.js";

/** A lesson's figure has a workspace of its own. */
export const shownWorkspace = () =>
  Reflect.get(document.querySelector(".lesson-figure") ?? {}, "workspace") ?? mainWorkspace;

export function settingsText() {
  const ws = shownWorkspace();
  const { name, gamma, load = 1, flux } = ws.doc;
  const field = hasField(ws.doc) ? `, flux f = ${format.number(flux, 4)}` : "";
  return `${name || "Untitled network"}: angle limit γ = ${format.angle(gamma, ws)}, load scale P = ${format.number(load, 6)}${field}.`;
}

/** Every doubt about the results, each as a sentence. @returns {string[]} */
export function doubtTexts() {
  const { doc, answer, stale } = shownWorkspace();
  return [
    answer?.complete === false &&
      `The search is incomplete: more ${answer.stable ? "stable states" : "solutions"} may exist.`,
    stale && "The server was away, so these results may be for earlier settings.",
    ...doubtsOf(doc).map(({ text, level }) => `${level === "warning" ? "Warning" : "Caution"}: ${text}`),
  ].filter(Boolean);
}
