// Plotly figures inside widgets. Plotly itself loads when the first one is needed.

import { whenServerAnswers } from "./connection.js";
import { plotlyAddress } from "./dash_adapter.js";
import { h, isTouchScreen, typeScale } from "./dom.js";
import { noteDrawing } from "./drawing_time.js";
import { plotCamera } from "./plot_camera.js";
import { plotZoom } from "./plot_zoom.js";
import { forgetHover, sceneLabelAt } from "./plotly_adapter.js";

const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };
const ZOOMABLE = { ...CONFIG, scrollZoom: true, doubleClick: false, showAxisDragHandles: false };
const CLICK_SLOP = 5;
let loading = null;

/** The download is long enough for the server to go away in the middle of it. */
async function fetchPlotly() {
  for (let attempt = 0; attempt < 3; attempt++) {
    await new Promise((done) =>
      document.head.append(h("script", { src: plotlyAddress(), onload: done, onerror: done })),
    );
    if (window.Plotly) return;
    await whenServerAnswers();
  }
  throw new Error("The plotting library did not load.");
}

function loadPlotly() {
  if (window.Plotly) return Promise.resolve();
  loading ??= fetchPlotly().finally(() => (loading = null));
  return loading;
}

const isFont = (key) => /font$/i.test(key);

/** A copy of part of a figure with its type, lines and markers `factor` times as large. */
function enlarged(part, factor, key = "") {
  if (Array.isArray(part)) return typeof part[0] === "object" ? part.map((item) => enlarged(item, factor, key)) : part;
  if (!part || typeof part !== "object" || key === "meta") return part;
  const sizes =
    isFont(key) || key === "marker"
      ? ["size"]
      : key === "line"
        ? ["width"]
        : key === "margin"
          ? [..."lrtb"]
          : ["xshift", "yshift"];
  const scaled = (name, value) =>
    sizes.includes(name) && typeof value === "number" ? value * factor : enlarged(value, factor, name);
  return Object.fromEntries(Object.entries(part).map(([name, value]) => [name, scaled(name, value)]));
}

/** Plotly's own clicks can name the wrong point. These listeners name the one under the pointer at its release. */
function clickingOnRelease(node, context, onLabel, listeners) {
  let under = null;
  let pressed = null;
  let byMouse = true;

  /** A 3-D scene reports a click as soon as a turn of the camera begins, so its clicks are held back until now. */
  function releaseSolid({ clientX, clientY }) {
    const name = onLabel && sceneLabelAt(node, clientX, clientY);
    if (name) return onLabel(name);
    // A finger has no hover, so the scene needs a moment to find what is under it.
    setTimeout(() => under && listeners.plotly_click(under), byMouse ? 0 : 200);
  }

  /** A flat plot looks under the pointer every 50 ms and clicks what it last saw. Unhovering makes it look again. */
  function releaseFlat() {
    under = null;
    forgetHover(node);
    // That look sends no hover event.
    if (byMouse) setTimeout(() => (under ? listeners.plotly_hover(under) : listeners.plotly_unhover()));
  }

  context.listen(node, "pointerdown", (event) => (pressed = event), { capture: true });
  // The mouse events that a browser makes up after a tap would click again, and then take the tooltip away.
  context.listen(node, "touchend", (event) => {
    if (event.cancelable && event.target.matches(".drag")) event.preventDefault();
  });
  context.listen(node, "pointerleave", ({ pointerType }) => {
    if (pointerType !== "touch" || !node.layout || node.layout.scene) return;
    forgetHover(node);
    listeners.plotly_unhover();
  });
  // Plotly covers the page while a button is down, so the release may not reach the plot.
  context.listen(window, "pointerup", (event) => {
    const press = pressed;
    pressed = null;
    if (!press || !node.layout) return;
    byMouse = event.pointerType === "mouse";
    const still = Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) < CLICK_SLOP;
    if (!node.layout.scene) releaseFlat();
    else if (still && press.target instanceof HTMLCanvasElement) releaseSolid(event);
  });
  return {
    ...listeners,
    plotly_hover: (event) => listeners.plotly_hover((under = event)),
    plotly_unhover: () => ((under = null), listeners.plotly_unhover()),
    plotly_click(event) {
      under = event;
      if (node.layout.scene) return;
      // A finger has had no hover before its tap.
      if (!byMouse) listeners.plotly_hover(event);
      listeners.plotly_click(event);
    },
  };
}

/**
 * A plot that fills `element`. Returns {show(figure), node, resetZoom}. `label` describes it to screen readers.
 * `camera` names the option that keeps a 3-D view. `events` maps Plotly's events to listeners.
 * `onLabel` gets the name of a 3-D annotation that is clicked. `zoomable` gives a flat plot with set ranges
 * the wheel, buttons and keys to zoom it, and names the option that keeps the zoom.
 * A point whose trace has `meta.winding` lights and selects that solution, unless `events` says otherwise.
 */
export const plot = (element, context, { label, camera, events = {}, onLabel, zoomable = "" } = {}) => {
  const { ws } = context;
  const node = h("div", { class: "plot", role: "img", "aria-label": label ?? "Figure" });
  element.append(node);
  const windingOf = (event) => event.points[0]?.data.meta?.winding;
  const zoom = zoomable ? plotZoom(node, context, zoomable, () => void render()) : null;
  const listeners = clickingOnRelease(node, context, onLabel, {
    ...(zoom && { plotly_relayout: zoom.moved, plotly_doubleclick: zoom.reset }),
    plotly_click: (event) => windingOf(event) && ws.select(windingOf(event)),
    plotly_hover: (event) => windingOf(event) && ws.point({ winding: windingOf(event) }),
    plotly_unhover: () => ws.point(),
    ...events,
  });
  const view = plotCamera(node, context, camera, () => void render());
  let figure = null;
  let bound = false;
  let busy = false;
  let due = false;

  async function render() {
    due = true;
    if (busy || !figure) return;
    busy = true;
    try {
      await loadPlotly();
      while (due && !context.signal.aborted && node.clientWidth && node.clientHeight && !view.postpones()) {
        due = false;
        const sized = typeScale() === 1 ? figure : enlarged(figure, typeScale());
        const layout = { ...structuredClone(sized.layout), width: node.clientWidth, height: node.clientHeight };
        view.place(layout);
        // A plot that can't be panned leaves a finger to scroll the page.
        if (layout.xaxis?.fixedrange && layout.yaxis?.fixedrange && isTouchScreen()) layout.dragmode ??= false;
        zoom?.place(layout);
        const began = performance.now();
        await Plotly.react(node, sized.data, layout, zoom ? ZOOMABLE : CONFIG);
        if (bound && !layout.scene) noteDrawing(performance.now() - began);
        view.drawn();
        if (!bound) for (const [event, listener] of Object.entries(listeners)) node.on(event, listener);
        bound = true;
      }
    } finally {
      busy = false;
    }
  }

  // Where the page has fetched Plotly ahead, it starts while the server works on the figure.
  if (document.querySelector("link[rel=preload][href$='plotly.min.js']")) loadPlotly().catch(() => {});
  const observer = new ResizeObserver(() => void render());
  observer.observe(node);
  context.onEnd(() => {
    observer.disconnect();
    if (bound) Plotly.purge(node);
  });
  return {
    node,
    resetZoom: () => zoom?.reset(),
    show(next) {
      figure = next;
      return render();
    },
  };
};
