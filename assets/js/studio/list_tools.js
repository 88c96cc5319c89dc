// Above the list: which states it holds, and whether it is a wall or a table.

import { button, put, putKeepingFocus } from "../core/dom.js";
import { listsStable } from "../core/stable_list.js";
import { widget } from "../core/widgets.js";
import { segments } from "../controls/fields.js";

widget("states-switch", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const options = [
    [null, "Within γ"],
    ["stable", "All stable"],
  ];
  const choose = (/** @type {string | null} */ states) =>
    ws.setAll({ states, page: null, sort: null, state: null, winding: ws.get("winding") });
  const control = segments("States listed", options, choose);
  put(element, control);
  context.draw("option:states", () => control.show(listsStable(ws) ? "stable" : null));
});

widget("list-switch", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  context.draw("option:list", () => {
    const [list, icon] = ws.get("list") === "table" ? ["wall", "gallery"] : ["table", "table"];
    const look = { icon, iconOnly: true, "data-focus": "list" };
    putKeepingFocus(
      element,
      button(`Show as a ${list}`, () => ws.set("list", list), look),
    );
  });
});
