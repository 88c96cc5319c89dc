// Any panel as an SVG or PNG file, fit for a slide.

const MARGIN = 14;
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

function compose(traced, title, fonts) {
  const { ink, paper } = tf.colours.theme();
  const head = title ? TITLE_HEIGHT : 0;
  const width = Math.ceil(Math.max(traced.width, tf.textWidth(title, 17, 650))) + 2 * MARGIN;
  const height = Math.ceil(traced.height) + head + 2 * MARGIN;
  const scale = Math.min(SLIDE.width / width, SLIDE.height / height);
  const size = { width: Math.round(width * scale), height: Math.round(height * scale) };
  const svg = tf.svg(
    "svg",
    {
      width: size.width / 2,
      height: size.height / 2,
      viewBox: `0 0 ${width} ${height}`,
      "font-family": "Inter, Helvetica, Arial, sans-serif",
    },
    title && tf.svg("title", null, title),
    tf.svg("style", null, fonts),
    tf.svg("rect", { width, height, fill: paper }),
    title && tf.svg("text", { x: MARGIN, y: MARGIN + 16, "font-size": 17, "font-weight": 650, fill: ink }, title),
    tf.svg(
      "g",
      { transform: `translate(${(width - traced.width) / 2 - traced.left} ${MARGIN + head - traced.top})` },
      traced.marks,
    ),
  );
  return {
    ...size,
    svg: new Blob([new XMLSerializer().serializeToString(svg).replace(UNWRITABLE, "")], { type: "image/svg+xml" }),
  };
}

async function asPng({ svg, width, height }) {
  const image = tf.h("img", { src: await dataUrl(svg) });
  await image.decode();
  const canvas = tf.h("canvas", { width, height });
  canvas.getContext("2d").drawImage(image, 0, 0, width, height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

/** Some panels are headed by the network's name or the count of solutions. */
const headingOf = ({ element, title }) =>
  element.querySelector(".network-name input")?.value ??
  element.querySelector(".panel-head .solution-count")?.textContent ??
  title;

tf.showFigureDialog = () => {
  const panels = tf.panels.list().filter(({ element }) => !element.matches(ONLY_CONTROLS));
  if (!panels.length) return tf.notify("This page has no figure to export.");
  const preview = tf.h("img", { alt: "The figure as it will be saved" });
  const message = tf.h("p", { class: "caption", role: "status" });
  const title = tf.h("input", { type: "text", maxlength: 100, placeholder: "No title", oninput: () => draw() });
  let [panel, traced, figure] = [null, null, null];

  const save = (suffix, content) => async () => {
    const name = `${tf.fileName(tf.main.doc.name)}-${panel.name}.${suffix}`;
    tf.download(name, await content(figure));
  };
  const buttons = [
    tf.button(
      "Save as SVG",
      save("svg", ({ svg }) => svg),
      { icon: "save", class: "is-primary" },
    ),
    tf.button("Save as PNG", save("png", asPng), { icon: "save", class: "is-primary" }),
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
      const [found, fonts] = await Promise.all([tf.tracePanel(chosen.element), embeddedFonts()]);
      if (panel !== chosen) return;
      if (!found.width) throw new Error("It shows nothing but controls.");
      traced = { ...found, fonts };
      draw();
    } catch (error) {
      if (panel === chosen) message.textContent = `Can't export this panel. ${error.message}`;
    }
  }

  const choice = tf.segments(
    "Panel",
    panels.map(({ title }, index) => [index, title]),
    choose,
  );
  const foot = tf.h(
    "div",
    { class: "share-row" },
    tf.h("label", { class: "figure-title" }, "Title ", title),
    message,
    buttons,
  );
  const dialog = tf.dialog("Export a figure", [choice, tf.h("div", { class: "figure-preview" }, preview), foot], {
    wide: true,
  });
  dialog.addEventListener("close", () => URL.revokeObjectURL(preview.src));
  const area = ({ element }) =>
    element.querySelector("svg:not(.icon), canvas") ? element.clientWidth * element.clientHeight : 0;
  return choose(panels.reduce((best, next, index) => (area(next) > area(panels[best]) ? index : best), 0));
};
