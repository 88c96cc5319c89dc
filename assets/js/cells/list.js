// The cells with their shares of the torus, and a sentence about the chosen one.

const percent = (fraction) => `${tf.format.number(100 * fraction, 3)}%`;

/** A cell that a few samples hit may owe its place in the list to luck, so only its upper end counts. */
const isRare = ({ fraction, low, exact }) => !exact && low <= fraction / 2.5;

/** A sampled share is rounded to what its interval supports. */
function shareText(cell) {
  const { fraction, low, high, exact } = cell;
  if (exact) return fraction < 1e-13 ? "< 1e-11%" : percent(fraction);
  if (isRare(cell)) return `< ${tf.format.number(100 * high, 1)}%`;
  const digits = tf.clamp(Math.floor(Math.log10(fraction / (high - low))) + 1, 1, 3);
  return `≈ ${tf.format.number(100 * fraction, digits)}%`;
}

function cellRow(ws, cell, { largest, chosen, hidden }) {
  const { winding, label, solved, fraction, low, high, exact } = cell;
  const shown = !hidden.some((other) => tf.same(other, winding));
  const toggle = () =>
    ws.set("cells.hidden", shown ? [...hidden, winding] : hidden.filter((other) => !tf.same(other, winding)));
  const interval = exact ? "exact" : `sampled; 95% interval ${percent(low)} to ${percent(high)}`;
  const words = [
    tf.h("span", null, label),
    tf.h("span", { class: "cell-dot" }, solved ? "●" : ""),
    tf.h("span", null, shareText(cell)),
  ];
  const button = {
    type: "button",
    title: `${label}: ${solved ? "has a solution" : "no solution"}. Share ${interval}.`,
    "aria-pressed": tf.same(winding, chosen),
    "data-focus": `cell ${winding}`,
    onclick: () => tf.cells.choose(ws, cell),
  };
  const style = `--cell: ${tf.colours.cell(winding)}; --share: ${isRare(cell) ? 0 : (100 * fraction) / (largest || 1)}%`;
  return tf.h(
    "div",
    { class: "cell-row", style, onpointerenter: () => ws.point({ winding }), onpointerleave: () => ws.point() },
    tf.h("input", {
      type: "checkbox",
      checked: shown,
      "aria-label": `Show cell ${label}`,
      "data-focus": `show ${winding}`,
      onchange: toggle,
    }),
    tf.h("button", button, words),
  );
}

tf.widget("cells-list", (element, context) => {
  const { ws } = context;
  const [count, note] = [tf.h("p", { class: "cells-count" }, "Counting…"), tf.h("p", { class: "caption" })];
  const rows = tf.h("div", { class: "cell-rows" });
  const showAll = tf.button("Show the hidden cells", () => ws.set("cells.hidden", null), { hidden: true });
  element.append(count, note, rows, showAll);
  let latest = null;

  const draw = context.draw("solution option:cells.asked option:cells.hidden", () => {
    if (!latest) return;
    const { cells, counted, complete, bound, samples } = latest;
    const number = tf.h("b", { class: latest.count.length > 9 && "is-long" }, latest.count);
    tf.put(
      count,
      tf.h("span", null, !counted && "at least ", number, latest.count === "1" ? " cell" : " cells"),
      tf.h("span", { class: "caption" }, ` upper bound ${bound}`),
    );
    const shares = samples ? `Shares are sampled (${samples.toLocaleString("en")} points).` : "Shares are exact.";
    note.textContent = `${complete ? "" : `${cells.length} are listed. `}${shares} ●\u00a0has\u00a0a\u00a0solution.`;
    const hidden = tf.cells.list(ws, "cells.hidden");
    const state = {
      largest: tf.largest(cells.map((cell) => cell.fraction)),
      chosen: ws.get("cells.asked") ?? ws.solution?.winding,
      hidden,
    };
    tf.putKeepingFocus(
      rows,
      cells.map((cell) => cellRow(ws, cell, state)),
    );
    showAll.hidden = !hidden.length;
  });
  context.on("hover", () =>
    latest?.cells.forEach((cell, i) =>
      rows.children[i]?.classList.toggle("is-lit", tf.same(cell.winding, ws.hover.winding)),
    ),
  );
  context.request(
    "cells-list",
    "model",
    () => ({}),
    ({ data, error }) => {
      if (error || !ws.doc.nodes.length) {
        latest = null;
        tf.put(rows);
        tf.put(count);
        note.textContent = error ?? tf.nothingToShow(ws);
      } else if (data && !tf.same(data, latest)) {
        latest = data;
        draw();
      }
    },
    { pace: 300 },
  );
});

tf.widget("cells-verdict", (element, context) => {
  const { ws } = context;
  element.setAttribute("role", "status");
  const options = () => ({ ...tf.cells.options(ws), angleUnit: ws.get("angleUnit") });
  const show = ({ data, error }) => {
    if (!data && !error) return;
    element.style.visibility = ws.doc.nodes.length ? "" : "hidden";
    element.style.setProperty("--cell", data?.winding ? tf.colours.cell(data.winding) : "var(--line)");
    tf.put(
      element,
      data?.title && tf.h("strong", null, `Cell ${data.label} ${data.title}.`),
      tf.h("p", null, error ?? data.text),
    );
  };
  context.request("cells-verdict", `${tf.cells.EVENTS} option:angleUnit`, options, show, { pace: 200 });
});
