// A table that sorts, pages and downloads as CSV.

import { button, download as downloadFile, fileName, h, putKeepingFocus } from "../core/dom.js";
import { format } from "../core/format.js";
import { field } from "./fields.js";

function csvCell(value) {
  if (typeof value === "number") return Number.isNaN(value) ? "" : String(value);
  // A leading apostrophe keeps a spreadsheet from running text as a formula.
  const text = String(value ?? "").replace(/^(?=\s*[=+\-@]|[\t\r])/, "'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Rows of numbers and text as CSV, with the mark that tells spreadsheets its encoding. */
export const csv = (rows) => `\ufeff${rows.map((row) => row.map(csvCell).join(",")).join("\r\n")}\r\n`;

const collator = new Intl.Collator("en", { numeric: true });

function compare(a, b) {
  if (a == null || b == null) return (a == null) - (b == null);
  return typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b);
}

/** Buttons to turn pages. `page` and `pages` are BigInts, since a list can have 3⁴⁰ entries. */
export const pager = (page, pages, turn, name) => {
  const step = (label, icon, to) =>
    button(label, () => turn(to), { icon, iconOnly: true, disabled: to < 0n || to >= pages, "data-focus": icon });
  const jump = (text) => {
    if (!/^\d+$/.test(text.trim()) || BigInt(text) < 1n || BigInt(text) > pages)
      throw new Error("There is no such page.");
    turn(BigInt(text) - 1n);
  };
  const total = pages < 10n ** 7n ? pages.toLocaleString("en") : `${String(pages)[0]}e${String(pages).length - 1}`;
  return h(
    "div",
    { class: "pager" },
    step("Previous page", "back", page - 1n),
    field(`Page of ${name}`, page + 1n, jump, { "data-focus": "page" }),
    h("span", null, `of ${total}`),
    step("Next page", "forward", page + 1n),
  );
};

/**
 * Returns the element, with `show(columns, rows)` and `light(test)` to mark rows.
 * A column is {title, value(row), cell(row)?}: `value` sorts and downloads, `cell` is what is shown.
 * A `heading` stands for the title in the download.
 * A column without `value` holds buttons. `onRow` is a click or Enter; `onPoint` gets a row or null.
 */
export const table = ({ name, pageSize = 12, onRow, onPoint, footer = null }) => {
  const [scroller, paging] = [h("div", { class: "table-scroll" }), h("div")];
  const save = button("CSV", download, { icon: "save", "aria-label": `Download ${name} as CSV` });
  const element = h("div", { class: "table" }, scroller, h("div", { class: "table-foot" }, footer, paging, save));
  const state = { columns: [], rows: [], page: 0, sort: null, direction: 1, drawn: [] };

  function sorted() {
    const value = state.columns[state.sort]?.value;
    return value ? state.rows.toSorted((a, b) => state.direction * compare(value(a), value(b))) : state.rows;
  }

  function download() {
    const columns = state.columns.filter((column) => column.value);
    const lines = [columns.map((c) => c.heading ?? c.title), ...sorted().map((row) => columns.map((c) => c.value(row)))];
    downloadFile(`${fileName(name)}.csv`, csv(lines), "text/csv");
  }

  function header(column, index) {
    const sort = () => {
      Object.assign(state, { direction: state.sort === index ? -state.direction : 1, sort: index, page: 0 });
      draw();
    };
    const order = state.sort === index && (state.direction > 0 ? "ascending" : "descending");
    const words = column.value
      ? button(column.title, sort, { "data-focus": `sort-${index}` })
      : h("span", { class: "unseen" }, column.title);
    return h("th", { scope: "col", "aria-sort": order || null }, words);
  }

  function line(row, index) {
    const plain = (value) => (typeof value === "number" ? format.number(value, 4) : (value ?? "–"));
    const cells = state.columns.map((column) =>
      h("td", null, column.cell ? column.cell(row) : plain(column.value(row))),
    );
    const pointing = onPoint && { onpointerenter: () => onPoint(row), onpointerleave: () => onPoint(null) };
    const choosing = onRow && {
      tabindex: 0,
      "data-focus": `row-${index}`,
      onclick: () => onRow(row),
      onkeydown: (event) => event.key === "Enter" && event.target === event.currentTarget && onRow(row),
    };
    return h("tr", { ...pointing, ...choosing }, cells);
  }

  function draw() {
    const pages = Math.max(1, Math.ceil(state.rows.length / pageSize));
    state.page = Math.min(state.page, pages - 1);
    state.drawn = sorted()
      .slice(state.page * pageSize, (state.page + 1) * pageSize)
      .map((row, i) => [row, line(row, i)]);
    const turn = (page) => {
      state.page = Number(page);
      draw();
    };
    const head = h("thead", null, h("tr", null, state.columns.map(header)));
    const body = h(
      "tbody",
      null,
      state.drawn.map(([, tr]) => tr),
    );
    putKeepingFocus(scroller, h("table", { "aria-label": name }, head, body));
    putKeepingFocus(paging, pages > 1 && pager(BigInt(state.page), BigInt(pages), turn, name));
  }

  return Object.assign(element, {
    show(columns, rows) {
      Object.assign(state, { columns, rows });
      draw();
    },
    /** The whole table as it is sorted, on every page, with the text that each cell shows. */
    wholeText() {
      const shown = state.columns.flatMap((column, i) => (column.value ? [i] : []));
      const cells = (row) => ((tr) => shown.map((i) => tr.children[i].querySelector("input")?.value ?? tr.children[i].textContent))(line(row));
      return [shown.map((i) => state.columns[i].title), ...sorted().map(cells)];
    },
    light: (test) => state.drawn.forEach(([row, tr]) => tr.classList.toggle("is-lit", Boolean(test(row)))),
  });
};
