// A view as one HTML file that a colleague can read: its figures, its whole tables, its settings and its doubts.

import { download, fileName, h } from "../core/dom.js";
import { panelPictures } from "./figures.js";
import { links } from "./links.js";
import { doubtTexts, settingsText } from "./on_screen.js";
import { panels } from "./panels.js";
import { states } from "./state.js";

const STYLE = `
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; color: #1c2333; font: 16px/1.45 Inter, system-ui, sans-serif; }
h1 { margin-bottom: 0.2rem; } section { margin-top: 2rem; overflow-x: auto; }
img { display: block; max-width: 100%; max-height: 36rem; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 2px 10px; border-bottom: 1px solid #e4e6ec; text-align: right; }
.doubt { padding: 6px 10px; background: #fdf6e3; border-radius: 8px; }`;
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
const WORDS = ".what-if-summary, .table-foot > .caption, .sentence, .lesson-prose, #question-ask";
const CHOICES = "select, .field input, .segments";

/** @param {Element} parent @param {string} selector @returns {any[]} */
const visible = (parent, selector) =>
  [...parent.querySelectorAll(selector)].filter((element) => element.getClientRects().length);

/** What a panel's own controls are set to. @param {Element} panel */
function choicesOf(panel) {
  const values = visible(panel, CHOICES)
    .filter((control) => !control.closest(".table, .pager"))
    .map((control) => [
      control.ariaLabel,
      control.selectedOptions?.[0]?.text ?? control.value ?? control.querySelector("[aria-pressed=true]")?.textContent,
    ]);
  return values
    .filter(([name, value]) => name && value)
    .map(([name, value]) => `${name.replace(", typed", "")}: ${value}.`);
}

/** @param {string[][]} rows */
const tableOf = ([head, ...rows]) =>
  h(
    "table",
    null,
    h(
      "tr",
      null,
      head.map((title) => h("th", null, title)),
    ),
    rows.map((row) =>
      h(
        "tr",
        null,
        row.map((text) => h("td", null, text)),
      ),
    ),
  );

/**
 * @param {{title: string, element: Element}} panel
 * @param {{address: string, title: string} | undefined} picture
 */
function section({ title, element }, picture) {
  const tables = visible(element, ".table").map((table) => tableOf(table.wholeText()));
  const written = tables.length > 0 || element.matches(".lesson-words");
  const texts = (/** @type {string} */ selector) =>
    visible(element, selector)
      .map((part) => part.innerText.trim())
      .filter(Boolean);
  const paragraph = (/** @type {string} */ text) => h("p", null, text);
  if (!written && !picture) return null;
  return h(
    "section",
    null,
    written && h("h2", null, element.querySelector("h1")?.textContent ?? title),
    written ? [texts(WORDS).map(paragraph), tables] : h("img", { src: picture?.address, alt: title }),
    choicesOf(element).length > 0 && paragraph(choicesOf(element).join(" ")),
    texts(".status > span, .status.is-error:not(:has(*))").map((text) => h("p", { class: "doubt" }, text)),
  );
}

export async function saveReport() {
  const [state, pictures] = [states.current(), await panelPictures()];
  const view = [".heading h1", ".tabs [aria-pressed=true]"].flatMap(
    (selector) => visible(document.body, selector)[0]?.textContent ?? [],
  );
  const title = [state.network.name || "Untitled network", view.join(", ")].filter(Boolean).join(" · ");
  const [address, network] = [
    await links.to(state),
    `data:application/json,${encodeURIComponent(JSON.stringify(state.network))}`,
  ];
  const page = h(
    "html",
    { lang: "en" },
    h(
      "head",
      null,
      h("meta", { charset: "utf-8" }),
      h("meta", { "http-equiv": "Content-Security-Policy", content: POLICY }),
      h("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
      h("title", null, title),
      h("style", null, STYLE),
    ),
    h(
      "body",
      null,
      h("h1", null, title),
      h(
        "p",
        null,
        settingsText(),
        " Made with torusflow. ",
        h("a", { href: network, download: `${fileName(state.network.name)}.json` }, "Save the network"),
        address && [", or ", h("a", { href: address }, "open this view live")],
        ".",
      ),
      doubtTexts().map((text) => h("p", { class: "doubt" }, text)),
      panels.list().map((/** @type {any} */ panel) =>
        section(
          panel,
          pictures.find((/** @type {any} */ { element }) => element === panel.element),
        ),
      ),
    ),
  );
  download(`${fileName(title)}.html`, `<!doctype html>\n${page.outerHTML}`, "text/html");
}
