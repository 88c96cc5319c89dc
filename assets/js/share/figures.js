// Any panel as an SVG or PNG file, fit for a slide.

import { colours } from "../core/colours.js";
import { button, download, fileName, h, svg as makeSvg } from "../core/dom.js";
import { format } from "../core/format.js";
import { segments } from "../controls/fields.js";
import { dialog as openDialog, notify } from "../controls/overlays.js";
import { textWidth } from "../views/annotations.js";
import { tracePanel } from "./figure_tracing.js";
import { doubtTexts, shownWorkspace } from "./on_screen.js";
import { panels as pagePanels } from "./panels.js";

const MARGIN = 14;
const [FOOT_HEIGHT, FOOT_TYPE] = [22, 11];
const TITLE_HEIGHT = 32;
// A PNG is as large as fits in this box, and so is the SVG's own size at half of it.
const SLIDE = { width: 3840, height: 2160 };
const ONLY_CONTROLS = '[data-panel="run"], .lesson-controls';
// XML has no way to write these.
const UNWRITABLE = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;

const dataUrl = (blob) =>
  new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), {
      onload: () => resolve(reader.result),
      onerror: () => reject(reader.error),
    });
    reader.readAsDataURL(blob);
  });

/** The page's @font-face rules with the fonts inside them. */
async function embeddedFonts() {
  const sheet = [...document.styleSheets].find(({ href }) => href?.includes("bundle/app.css"));
  const embed = async ({ cssText }) => {
    const [source, path] = /url\("([^"]+)"\)/.exec(cssText);
    const font = await (await fetch(new URL(path, sheet.href), { cache: "force-cache" })).arrayBuffer();
    return cssText.replace(source, `url("${await dataUrl(new Blob([font], { type: "font/woff2" }))}")`);
  };
  return (await Promise.all([...sheet.cssRules].filter((rule) => rule instanceof CSSFontFaceRule).map(embed))).join(
    "\n",
  );
}

/** A figure travels without its page, so it takes the first doubt along, as far as it fits. */
function doubtLine(width) {
  const [text] = doubtTexts();
  if (!text) return null;
  return format.shorten(text, Math.floor((0.95 * text.length * width) / textWidth(text, FOOT_TYPE)));
}

function compose(traced, title, fonts) {
  const { ink, paper } = colours.theme();
  const head = title ? TITLE_HEIGHT : 0;
  const width = Math.ceil(Math.max(traced.width, textWidth(title, 17, 650))) + 2 * MARGIN;
  const foot = doubtLine(width - 2 * MARGIN);
  const height = Math.ceil(traced.height) + head + (foot ? FOOT_HEIGHT : 0) + 2 * MARGIN;
  const scale = Math.min(SLIDE.width / width, SLIDE.height / height);
  const size = { width: Math.round(width * scale), height: Math.round(height * scale) };
  const svg = makeSvg(
    "svg",
    {
      width: size.width / 2,
      height: size.height / 2,
      viewBox: `0 0 ${width} ${height}`,
      "font-family": "Inter, Helvetica, Arial, sans-serif",
    },
    title && makeSvg("title", null, title),
    makeSvg("style", null, fonts),
    makeSvg("rect", { width, height, fill: paper }),
    title && makeSvg("text", { x: MARGIN, y: MARGIN + 16, "font-size": 17, "font-weight": 650, fill: ink }, title),
    makeSvg(
      "g",
      { transform: `translate(${(width - traced.width) / 2 - traced.left} ${MARGIN + head - traced.top})` },
      traced.marks,
    ),
    foot && makeSvg("text", { x: MARGIN, y: height - MARGIN, "font-size": FOOT_TYPE, fill: ink }, foot),
  );
  return {
    ...size,
    svg: new Blob([new XMLSerializer().serializeToString(svg).replace(UNWRITABLE, "")], { type: "image/svg+xml" }),
  };
}

async function asPng({ svg, width, height }) {
  const image = h("img", { src: await dataUrl(svg) });
  await image.decode();
  const canvas = h("canvas", { width, height });
  canvas.getContext("2d").drawImage(image, 0, 0, width, height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

/** Some panels are headed by the network's name or the count of solutions. */
const headingOf = ({ element, title }) =>
  element.querySelector(".network-name input")?.value ??
  element.querySelector(".panel-head .solution-count")?.textContent ??
  title;

/** Each figure in view as {box, address, title, element}: its place in the window, and an SVG of it as a data address. */
export async function panelPictures() {
  const [fonts, pictures] = [await embeddedFonts(), []];
  for (const panel of pagePanels.list().filter(({ element }) => !element.matches(ONLY_CONTROLS))) {
    const [box, traced] = [panel.element.getBoundingClientRect(), await tracePanel(panel.element)];
    if (!traced.width) continue;
    const title = panel.element.querySelector(".panel-head") ? headingOf(panel) : "";
    pictures.push({ box, title, element: panel.element, address: await dataUrl(compose(traced, title, fonts).svg) });
  }
  return pictures;
}

export const showFigureDialog = () => {
  const panels = pagePanels.list().filter(({ element }) => !element.matches(ONLY_CONTROLS));
  if (!panels.length) return notify("This page has no figure to export.");
  const preview = h("img", { alt: "The figure as it will be saved" });
  const message = h("p", { class: "caption", role: "status" });
  const title = h("input", { type: "text", maxlength: 100, placeholder: "No title", oninput: () => draw() });
  let [panel, traced, figure] = [null, null, null];

  const save = (suffix, content) => async () => {
    const name = `${fileName(shownWorkspace().doc.name)}-${panel.name}.${suffix}`;
    download(name, await content(figure));
  };
  const buttons = [
    button(
      "Save as SVG",
      save("svg", ({ svg }) => svg),
      { icon: "save", class: "is-primary" },
    ),
    button("Save as PNG", save("png", asPng), { icon: "save", class: "is-primary" }),
  ];

  function draw() {
    figure = traced && compose(traced, title.value.trim(), traced.fonts);
    for (const button of buttons) button.disabled = !figure;
    URL.revokeObjectURL(preview.src);
    preview.hidden = !figure;
    if (!figure) return;
    preview.src = URL.createObjectURL(figure.svg);
    message.textContent = `The PNG has ${figure.width} × ${figure.height} pixels.`;
  }

  async function choose(index) {
    const chosen = (panel = panels[index]);
    choice.show(index);
    title.value = headingOf(chosen);
    traced = null;
    message.textContent = "Drawing…";
    draw();
    try {
      const [found, fonts] = await Promise.all([tracePanel(chosen.element), embeddedFonts()]);
      if (panel !== chosen) return;
      if (!found.width) throw new Error("It shows nothing but controls.");
      traced = { ...found, fonts };
      draw();
    } catch (error) {
      if (panel === chosen) message.textContent = `Can't export this panel. ${error.message}`;
    }
  }

  const choice = segments(
    "Panel",
    panels.map(({ title }, index) => [index, title]),
    choose,
  );
  const foot = h(
    "div",
    { class: "share-row" },
    h("label", { class: "figure-title" }, "Title ", title),
    message,
    buttons,
  );
  const dialog = openDialog("Export a figure", [choice, h("div", { class: "figure-preview" }, preview), foot], {
    wide: true,
  });
  dialog.addEventListener("close", () => URL.revokeObjectURL(preview.src));
  const area = ({ element }) =>
    element.querySelector("svg:not(.icon), canvas") ? element.clientWidth * element.clientHeight : 0;
  return choose(panels.reduce((best, next, index) => (area(next) > area(panels[best]) ? index : best), 0));
};
