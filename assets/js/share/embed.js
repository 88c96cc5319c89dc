// ?embed=1: chosen panels alone, for an iframe. `panels` lists them, and `theme` is light or dark.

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

const panelsInAddress = () => tf.panels.checked(new URLSearchParams(location.search).get("panels")?.split(","));

async function until(test) {
  do await new Promise((resolve) => setTimeout(resolve, 30));
  while (!test());
}

async function reportUnknown(names) {
  // A lesson's panels arrive with a reply.
  await until(() => tf.main.answer && tf.channels.idle());
  const known = new Set([...document.querySelectorAll("[data-panel]")].map((panel) => panel.dataset.panel)).add(
    tf.panels.SLIDERS,
  );
  const unknown = names.find((name) => !known.has(name));
  if (unknown)
    tf.notify(`This page has no panel “${unknown}”. Choose from: ${[...known].join(", ")}.`, { error: true });
}

async function openInFull() {
  // Opened before the link is ready, as browsers allow a new tab only straight after a click.
  const tab = window.open("", "_blank");
  if (!tab) return tf.notify("The browser did not allow a new tab.", { error: true });
  tab.opener = null;
  const address = await tf.links.to(tf.states.current());
  if (address) return tab.location.replace(address);
  tab.close();
  return tf.offerStateFile();
}

tf.embed = {
  /** Before anything is drawn. */
  prepare() {
    document.documentElement.dataset.mode = "embed";
    tf.panels.show(panelsInAddress());
  },

  /** Once the address's network is open. */
  async start() {
    await until(() => document.querySelector(".page"));
    tf.panels.reveal();
    tf.main.past = [];
    const [first, names] = [tf.states.current(), panelsInAddress()];
    if (names) reportUnknown(names);
    const sliders = names?.includes(tf.panels.SLIDERS) && [tf.place("gamma-slider"), tf.place("load-slider")];
    const reset = tf.button("Reset", () => tf.states.show(first), { icon: "restore" });
    const open = tf.button("Open in torusflow", openInFull, { icon: "outward" });
    document.body.append(
      tf.h(
        "aside",
        { class: "stage-bar", "aria-label": "Controls" },
        sliders,
        tf.h("div", { class: "stage-buttons" }, reset, open),
      ),
    );
  },
};

tf.showEmbedDialog = async () => {
  const state = tf.states.current();
  if (!(await tf.links.to(state))) return tf.offerStateFile();
  const settings = { height: SIZES[1][0], theme: null };
  const extra = document.querySelector(".heading > .gamma-slider, .settings")
    ? [{ name: tf.panels.SLIDERS, title: "Sliders for γ and P" }]
    : [];
  const picker = tf.panels.picker("Panels to show; with none ticked, the whole page", [], extra);
  const code = tf.h("textarea", {
    class: "share-text",
    rows: 5,
    readonly: true,
    "aria-label": "Embed code",
    onfocus: () => code.select(),
  });
  const preview = tf.h("a", { target: "_blank", rel: "noopener" }, "Preview in a new tab");
  const done = tf.h("span", { class: "caption", role: "status" });

  async function update() {
    const [panels, { height, theme }] = [picker.chosen(), settings];
    const src = await tf.links.to(state, {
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
    tf.h(
      "label",
      null,
      `${label} `,
      tf.select(label, options, (value) => update((settings[key] = value))).show(settings[key]),
    );
  const copy = async () =>
    (done.textContent = (await tf.copyText(code.value, code)) ? "Copied." : "Press Ctrl+C to copy it.");
  picker.addEventListener("change", update);
  await update();
  return tf.dialog("Embed in a page", [
    tf.h(
      "p",
      { class: "caption" },
      `A live figure for a course page or a slide. It leaves the viewer's own work alone. ${tf.localRemark()}`,
    ),
    picker,
    tf.h("div", { class: "share-row" }, menu("Height", "height", SIZES), menu("Theme", "theme", THEMES)),
    code,
    tf.h("div", { class: "share-row" }, tf.button("Copy the code", copy, { class: "is-primary" }), done, preview),
  ]);
};
