// A deck on paper or as a PDF, a scene a page. Each scene is presented, and its panels are traced once they rest.

import { channels } from "../core/channel.js";
import { setTheme, theme } from "../core/colours.js";
import { h } from "../core/dom.js";
import { notify } from "../controls/overlays.js";
import { panelPictures } from "../share/figures.js";
import { doubtTexts, settingsText, shownWorkspace } from "../share/on_screen.js";
import { presenter } from "./presenter.js";

// Longer than the pause that any panel makes before it asks again.
const QUIET_MS = 900;
const PATIENCE_MS = 60_000;
const LOOK_MS = 100;

function isWorking() {
  const { answer, model } = shownWorkspace();
  const shown = [...document.querySelectorAll("main progress, main .plot:empty")];
  const undrawn = shown.some(
    (element) => element.clientWidth && (element.matches("progress") || !("Plotly" in window)),
  );
  const opening = !document.querySelector("main .page [data-panel]");
  return opening || undrawn || answer?.model !== model || answer.running || !channels.idle();
}

/**
 * Resolves to whether the scene came to rest in time.
 * @param {AbortSignal} signal
 */
async function untilQuiet(signal) {
  let quiet = 0;
  for (let waited = 0; quiet < QUIET_MS && waited < PATIENCE_MS && !signal.aborted; waited += LOOK_MS) {
    await new Promise((resolve) => setTimeout(resolve, LOOK_MS));
    quiet = isWorking() ? 0 : quiet + LOOK_MS;
  }
  return quiet >= QUIET_MS;
}

/**
 * The settings that the sliders would show, and every doubt about the results.
 * @param {boolean} rested
 */
function footnote(rested) {
  return [settingsText(), ...doubtTexts(), ...(rested ? [] : ["This scene was still being worked out."])].join(" ");
}

/** The panels as images, each where it is on the screen. */
async function figures() {
  /** @type {{box: DOMRect, address: string, title: string}[]} */
  const pictures = await panelPictures();
  const [left, top] = [
    Math.min(...pictures.map(({ box }) => box.left)),
    Math.min(...pictures.map(({ box }) => box.top)),
  ];
  const width = Math.max(...pictures.map(({ box }) => box.right)) - left;
  const height = Math.max(...pictures.map(({ box }) => box.bottom)) - top;
  const images = pictures.map(({ box, address, title }) => {
    const shares = {
      left: (box.left - left) / width,
      top: (box.top - top) / height,
      width: box.width / width,
      height: box.height / height,
    };
    const style = Object.entries(shares).map(([side, share]) => `${side}: ${100 * share}%;`);
    return h("img", { src: address, alt: title, style: style.join(" ") });
  });
  await Promise.all(images.map((image) => image.decode()));
  return h("div", { class: "printed-figures" }, images);
}

/**
 * Esc or Cancel stops it.
 * @param {{title: string, scenes: {caption: string}[]}} deck
 */
export async function printDeck({ title, scenes }) {
  const [before, controller, pages] = [theme(), new AbortController(), h("div", { class: "printed-deck" })];
  const { signal } = controller;
  let shown = 0;
  document.querySelector(".printed-deck")?.remove();
  setTheme("light");
  try {
    presenter.play(scenes, 0, (/** @type {number | null} */ index) => index === shown || controller.abort());
    for (const [index, scene] of scenes.entries()) {
      if (index) presenter.show((shown = index));
      const action = ["Cancel", () => controller.abort()];
      notify(`Preparing page ${index + 1} of ${scenes.length}…`, { lasting: true, action });
      const rested = await untilQuiet(signal);
      if (signal.aborted) return;
      const foot = h("footer", null, h("span", null, footnote(rested)), `${index + 1} / ${scenes.length}`);
      pages.append(h("section", null, h("h2", null, scene.caption), await figures(), foot));
    }
    if (signal.aborted) return;
  } finally {
    document.querySelector(".notices")?.replaceChildren();
    presenter.stop();
    setTheme(before);
  }
  // Browsers name the PDF after the title.
  const pageTitle = document.title;
  const tidy = () => {
    pages.remove();
    if (document.title === title) document.title = pageTitle;
  };
  document.body.append(pages);
  document.title = title || pageTitle;
  addEventListener("afterprint", tidy, { once: true });
  print();
}
