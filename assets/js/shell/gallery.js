// The gallery of examples.

tf.thumbnail = ({ points, lines }) => {
  const { left, top, width, height } = tf.bounds(points.map(([x, y]) => ({ x, y })));
  const unit = Math.max(width / 130, height / 64, 1);
  const radius = unit * tf.clamp(14 / Math.sqrt(points.length), 1.2, 4);
  const path = lines.map(([a, b]) => `M${points[a][0]} ${points[a][1]}L${points[b][0]} ${points[b][1]}`).join("");
  const margin = 6 * unit;
  return tf.svg(
    "svg",
    { viewBox: `${left - margin} ${top - margin} ${width + 2 * margin} ${height + 2 * margin}`, "aria-hidden": true },
    tf.svg("path", { d: path, "stroke-width": 1.3 * unit }),
    points.map(([cx, cy, p]) =>
      tf.svg("circle", { cx, cy, r: radius, class: p > 0 ? "supply" : p < 0 ? "demand" : null }),
    ),
  );
};

function card(entry, open) {
  const [least, usual, most] = entry.sizes ?? [];
  const size =
    entry.sizes &&
    tf.h("input", { type: "number", min: least, max: most, value: usual, "aria-label": `Size of ${entry.title}` });
  const message = tf.h("p", { class: "card-error", role: "alert" });
  const choose = () =>
    open(size ? `${entry.key}-${size.value}` : entry.key).catch((error) => (message.textContent = error.message));
  if (size) size.addEventListener("keydown", (event) => event.key === "Enter" && choose());
  return tf.h(
    "div",
    { class: "card" },
    tf.h(
      "button",
      { type: "button", onclick: choose, "data-example": entry.key },
      tf.thumbnail(entry),
      tf.h("strong", null, entry.title),
      tf.h("span", { class: "caption" }, entry.caption),
    ),
    size && tf.h("label", null, "Size ", size),
    message,
  );
}

async function showGallery() {
  const body = tf.h("div", { class: "gallery" }, "Loading the examples…");
  const dialog = tf.dialog("Examples", body, { wide: true });
  const open = async (key) => {
    await tf.openExample(key);
    dialog.close();
  };
  const { entries } = await tf.ask("gallery");
  const groups = [...new Set(entries.map((entry) => entry.group))];
  tf.put(
    body,
    tf.h("p", { class: "caption" }, "Opening one keeps your own work: Undo brings it back."),
    groups.map((group) => [
      tf.h("h3", null, group),
      tf.h(
        "div",
        { class: "cards" },
        entries.filter((entry) => entry.group === group).map((entry) => card(entry, open)),
      ),
    ]),
  );
}

tf.widget("gallery-button", (element) => {
  element.append(tf.button("Examples", () => showGallery().catch(tf.notifyError), { icon: "gallery" }));
});
