// The card on the canvas for the selected nodes or edges.

const labelled = (words, control) => tf.h("label", { class: "inspector-row" }, tf.h("span", null, words), control);
/** A round number at least as large as `value`, for the end of a slider. */
const roundUp = (value) =>
  [1, 2, 5, 10].map((f) => f * 10 ** Math.floor(Math.log10(value))).find((size) => size >= value);

function nodeForm(ws, ids) {
  const node = () => ws.doc.nodes.find(({ id }) => id === ids[0]);
  const unit = tf.format.flowUnit(ws.doc);
  const reach = roundUp(Math.max(2, tf.largest(ws.doc.nodes.map(({ p }) => p ?? 0))) * unit.scale);
  const injection = tf.slider("Injection p", {
    unit: unit.name,
    slide: (value) => tf.edits.setInjection(ws, ids, value, "injection"),
    release: () => ws.endGesture(),
  });
  const makeSlack = () =>
    ws.edit((doc) => Object.assign(doc, { balance: "slack", slack: [...new Set([ids[0], ...(doc.slack ?? [])])] }));
  return {
    title: ids.length > 1 ? tf.format.plural(ids.length, "node") : `Node ${ids[0]}`,
    body: [
      injection,
      ids.length === 1 &&
        labelled(
          "Id",
          tf.field("Id", ids[0], (text) => tf.edits.rename(ws, ids[0], text)),
        ),
    ],
    action: ids.length === 1 && tf.button("Make slack", makeSlack, { title: "Let this node take up any imbalance" }),
    update: () =>
      injection.show({
        value: tf.format.exact((node().p ?? 0) * unit.scale),
        min: -reach,
        max: reach,
        step: reach / 100,
      }),
  };
}

function edgeForm(ws, indices) {
  const edge = () => ws.doc.edges[indices[0]];
  const reach = roundUp(Math.max(5, 2 * (edge().weight ?? 1)));
  const weight = tf.slider("Weight a", {
    slide: (value) => tf.edits.setWeight(ws, indices, value, "weight"),
    release: () => ws.endGesture(),
  });
  const choose = (kind) =>
    tf.edits.setFunction(ws, indices, kind === "fourier" ? { fourier: [1, 0.15] } : kind).catch(tf.notifyError);
  const kinds = tf.segments(
    "Flow function",
    [
      ["sin", "Sine"],
      ["linear", "Linear"],
      ["fourier", "Fourier"],
    ],
    choose,
  );
  const series = tf.field("Fourier coefficients", "", (text) =>
    tf.edits.setFunction(ws, indices, tf.flowFunction.parse(text)),
  );
  const [seriesRow, plot] = [labelled("b₁, b₂, …", series), tf.h("div")];
  return {
    title: indices.length > 1 ? tf.format.plural(indices.length, "edge") : `Edge ${edge().source}–${edge().target}`,
    body: [weight, kinds, seriesRow, plot],
    update() {
      const spec = edge().function ?? "sin";
      weight.show({ value: tf.format.exact(edge().weight ?? 1), min: reach / 100, max: reach, step: reach / 100 });
      kinds.show(spec.fourier ? "fourier" : spec);
      seriesRow.hidden = !spec.fourier;
      series.show(tf.flowFunction.text(spec));
      tf.put(plot, tf.flowFunction.plot(spec, ws.doc.gamma, ws.solution?.angles[indices[0]]));
    },
  };
}

/** Whether the selection lies in the canvas's right half, where the card would cover it. */
function onTheRight(ws) {
  const cy = document.getElementById("canvas")?._cyreg?.cy;
  const edge = ws.doc.edges[ws.picked.edges[0]];
  const ids = edge ? [edge.source, edge.target] : ws.picked.nodes;
  const { left, width } = tf.bounds(ws.doc.nodes.filter(({ id }) => ids.includes(id)));
  return Boolean(cy) && (left + width / 2) * cy.zoom() + cy.pan().x > cy.width() / 2;
}

tf.widget("inspector", (element, context) => {
  const { ws } = context;
  let form = null;
  let picked = null;
  context.draw("pick doc solution theme", () => {
    if (picked !== ws.picked) {
      picked = ws.picked;
      form = picked.edges.length ? edgeForm(ws, picked.edges) : picked.nodes.length ? nodeForm(ws, picked.nodes) : null;
      element.classList.toggle("is-left", onTheRight(ws));
      tf.put(
        element,
        form && [
          tf.h(
            "div",
            { class: "inspector-head" },
            tf.h("strong", null, form.title),
            tf.button("Close", () => ws.pick(), { icon: "close", iconOnly: true }),
          ),
          form.body,
          tf.h(
            "div",
            { class: "inspector-foot" },
            form.action,
            tf.button("Delete", () => tf.edits.remove(ws, picked), { icon: "trash" }),
          ),
        ],
      );
    }
    form?.update();
  });
});
