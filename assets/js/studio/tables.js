// The node and edge tables: a keyboard route to everything that the canvas does.

import { button, h } from "../core/dom.js";
import { format } from "../core/format.js";
import { widget } from "../core/widgets.js";
import { resultColumns, settingColumns, withUnit } from "../views/edge_columns.js";
import { typeField } from "../views/edge_fields.js";
import { edits } from "../views/edits.js";
import { field } from "../controls/fields.js";
import { notifyError } from "../controls/overlays.js";
import { table as makeTable } from "../controls/table.js";
import { flowFunction } from "../views/flow_function.js";

/** Keep a table drawn, but never under someone's typing and never while it is out of sight. */
function keepDrawn(element, context, table, draw) {
  let stale = true;
  let inView = false;
  const refresh = () => {
    const busy = [...table.querySelectorAll(".field")].some(
      (field) => field.typing() || field.input.ariaInvalid === "true",
    );
    if (!stale || (!inView && context.ws.gesture !== null) || table.matches(":active") || (busy && table.contains(document.activeElement))) return;
    stale = false;
    draw();
  };
  let timer = null;
  // The short wait lets Tab move the focus first, so that the redraw can keep it.
  const soon = () => {
    clearTimeout(timer);
    timer = setTimeout(refresh, inView ? 30 : 600);
  };
  context.on("doc solution option:angleUnit option:edgeColumns", () => {
    stale = true;
    soon();
  });
  const observer = new IntersectionObserver((entries) => (inView = entries.at(-1).isIntersecting) && soon());
  observer.observe(element);
  context.onEnd(() => (observer.disconnect(), clearTimeout(timer)));
  context.on("release", soon);
  element.addEventListener("focusout", soon);
  context.listen(document, "pointerup", soon);
  element.append(table);
  refresh();
}

/** A column of fields. `commit(row, text)` may throw. */
const editable = (title, value, commit) => ({
  title,
  value,
  cell: (row) =>
    field(`${title} of ${row.name}`, value(row) ?? "", (text) => commit(row, text), {
      "data-focus": `${title} ${row.index}`,
    }),
});

const deleting = (remove) => ({
  title: "Delete",
  cell: (row) =>
    button(`Delete ${row.name}`, () => remove(row), {
      icon: "trash",
      iconOnly: true,
      "data-focus": `delete ${row.index}`,
    }),
});

const angleColumn = (ws, title, value) => {
  const [name, factor] = ws.get("angleUnit") === "rad" ? ["rad", 1] : ["°", 180 / Math.PI];
  return { title: `${title} (${name})`, value: (row) => (value(row) === undefined ? null : value(row) * factor) };
};

/** The solution, if it is that of the document as it stands. */
const currentSolution = (ws) => (ws.answer?.model === ws.model ? ws.solution : null);

widget("node-table", (element, context) => {
  const { ws } = context;
  const add = () =>
    Promise.resolve()
      .then(() => edits.addNode(ws))
      .catch(notifyError);
  const footer = button("Add a node", add, { icon: "add" });
  const table = makeTable({ name: "Nodes", footer, onPoint: (row) => ws.point(row ? { node: row.id } : {}) });
  const position = (axis) =>
    editable(
      axis,
      (row) => row[axis],
      (row, text) => {
        const node = ws.doc.nodes[row.index];
        edits.move(ws, new Map([[node.id, { ...node, [axis]: format.parse(text, "The position") }]]));
      },
    );
  keepDrawn(element, context, table, () => {
    const [unit, solution] = [format.flowUnit(ws.doc), currentSolution(ws)];
    const idOf = (row) => ws.doc.nodes[row.index].id;
    const setInjection = (row, text) => edits.setInjection(ws, [idOf(row)], format.parse(text, "The injection"));
    table.show(
      [
        editable(
          "Id",
          (row) => row.id,
          (row, text) => edits.rename(ws, idOf(row), text),
        ),
        ...(ws.doc.nodes.some((node) => node.name) ? [{ title: "Name", value: (row) => row.label }] : []),
        editable(withUnit("Injection", unit), (row) => format.exact((row.p ?? 0) * unit.scale), setInjection),
        position("x"),
        position("y"),
        {
          title: withUnit("Balanced × load", unit),
          value: (row) => solution && (solution.injections ?? ws.answer.injections)[row.index] * unit.scale,
        },
        angleColumn(ws, "Phase", (row) => solution?.theta[row.index]),
        deleting((row) => edits.remove(ws, { nodes: [idOf(row)] })),
      ],
      ws.doc.nodes.map((node, index) => ({ ...node, index, label: node.name, name: `node ${node.id}` })),
    );
  });
  context.on("hover", () => table.light((row) => row.id === ws.hover.node));
});

function edgeAdder(ws) {
  const [source, target] = ["Source", "Target"].map((end) =>
    h("input", { type: "text", placeholder: end, "aria-label": `${end} of the new edge` }),
  );
  const message = h("span", { class: "field-error", role: "alert" });
  const onsubmit = (event) => {
    event.preventDefault();
    try {
      edits.addEdge(ws, source.value.trim(), target.value.trim());
      source.value = target.value = message.textContent = "";
      source.focus();
    } catch (error) {
      message.textContent = error.message;
    }
  };
  return h(
    "form",
    { class: "edge-adder", onsubmit },
    source,
    target,
    button("Add an edge", null, { icon: "add", type: "submit" }),
    message,
  );
}

widget("edge-table", (element, context) => {
  const { ws } = context;
  const table = makeTable({
    name: "Edges",
    footer: edgeAdder(ws),
    onPoint: (row) => ws.point(row ? { edge: row.index } : {}),
  });
  const end = (title, key) =>
    editable(
      title,
      (row) => row[key],
      (row, text) => edits.setEnd(ws, row.index, key, text),
    );
  keepDrawn(element, context, table, () => {
    const solution = currentSolution(ws);
    const optional = settingColumns(ws, { used: !ws.get("edgeColumns") }).map(({ key, title, value }) =>
      editable(title, value, (row, text) => typeField(ws, [row.index], key, text)),
    );
    element.closest(".studio-tables")?.toggleAttribute("data-stacked", optional.length > 0);
    table.show(
      [
        end("Source", "source"),
        end("Target", "target"),
        {
          ...editable(
            "Weight",
            (row) => row.weight ?? 1,
            (row, text) => edits.setWeight(ws, [row.index], format.parse(text, "The weight")),
          ),
          // Beside powers in MW, a reader of the file would take it for MW too.
          heading: ws.doc.base_mva ? "Weight (pu)" : "Weight",
        },
        editable(
          "Function",
          (row) => flowFunction.text(row.function),
          (row, text) => edits.setFunction(ws, [row.index], flowFunction.parse(text)),
        ),
        ...optional,
        angleColumn(ws, "Angle", (row) => solution?.angles[row.index]),
        ...resultColumns(ws, solution),
        deleting((row) => edits.remove(ws, { edges: [row.index] })),
      ],
      ws.doc.edges.map((edge, index) => ({ ...edge, index, name: `edge ${edge.source}–${edge.target}` })),
    );
  });
  context.on("hover", () => table.light((row) => row.index === ws.hover.edge));
});
