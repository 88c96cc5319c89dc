// The energy of three nodes over their torus.

import { button, h, put } from "../core/dom.js";
import { liveQuery } from "../core/live_query.js";
import { openExample } from "../core/opening.js";
import { plot } from "../core/plot.js";
import { hasWebGL } from "../core/webgl.js";
import { place, widget } from "../core/widgets.js";
import { status as makeStatus } from "../controls/fields.js";
import { notifyError } from "../controls/overlays.js";
import { withReason } from "./journey.js";

widget("landscape-surface", (/** @type {HTMLElement} */ element, /** @type {any} */ context) => {
  const { ws } = context;
  const holder = h("div", { class: "landscape-plot" });
  const status = makeStatus({ stop: () => job.cancel(), again: () => job.again() });
  const triangle = () =>
    openExample("triangle", ws, { "landscape.view": "surface", "landscape.flat": ws.get("landscape.flat") }).catch(
      notifyError,
    );
  const offer = button("Open the triangle", triangle, { class: "is-primary landscape-offer", hidden: true });
  const flat = place("option-toggle", { key: "landscape.flat", label: "Seen from above", value: false });
  const tools = h("div", { class: "landscape-menus", hidden: true }, hasWebGL() && flat);
  put(element, holder, tools);
  holder.append(status, offer);
  const label = "The energy over the torus, with every equilibrium marked";
  const view = plot(holder, context, { label, camera: "landscape.camera" });
  const options = () => ({ flat: !hasWebGL() || ws.get("landscape.flat") === true });
  const job = liveQuery(
    context,
    { channel: "landscape-surface", events: "model theme option:landscape.flat", options, pace: 200 },
    (/** @type {any} */ reply) => {
      status.show(withReason(reply));
      if (!reply.data) return;
      offer.hidden = reply.data.drawn;
      tools.hidden = !reply.data.drawn;
      view.show(reply.data.figure);
    },
  );
});
