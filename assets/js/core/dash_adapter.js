// Every use of a private part of Dash. pyproject.toml bounds Dash to the versions that were tested.

import { root, route } from "./address.js";
import { persist } from "./connection.js";
import { setTransport } from "./transport.js";

export { setTransport };

const CALLBACKS = "_dash-update-component";

/** Dash's links announce themselves with this event, and its router listens for it. */
export const NAVIGATION_EVENT = "_dashprivate_pushstate";

let plotlyFile = "";

/** @returns {string} Where Dash serves plotly.js. */
export const plotlyAddress = () => plotlyFile || Reflect.get(window, "_dashPlotlyJSURL");

/**
 * The renderer asks for each page's layout, and has no hook for a failed request. 204 tells it to change nothing.
 * @param {(error: Error) => void} onError
 */
export function guardLayoutRequests(onError) {
  const plainFetch = window.fetch.bind(window);
  window.fetch = (url, init) =>
    String(url).includes(CALLBACKS) && typeof init?.body === "string"
      ? persist(url, init)
          .then((/** @type {any} */ { text, status, headers }) => new Response(text || null, { status, headers }))
          .catch((/** @type {Error} */ error) => (onError(error), new Response(null, { status: 204 })))
      : plainFetch(url, init);
}

/** @typedef {{frame: object, callbacks: object[], pages: Record<string, object>}} RendererReplies */

/**
 * Answer the renderer without a server. Call it before the renderer starts.
 * @param {RendererReplies} replies
 * @param {string} plotly The address of plotly.js.
 */
export function answerRenderer({ frame, callbacks, pages }, plotly) {
  const config = /** @type {HTMLElement} */ (document.getElementById("_dash-config"));
  config.textContent = JSON.stringify({ ...JSON.parse(config.textContent ?? ""), requests_pathname_prefix: root });
  plotlyFile = plotly;
  const otherFetch = window.fetch.bind(window);
  window.fetch = async (url, init) => {
    const reply = {
      [`${root}_dash-layout`]: frame,
      [`${root}_dash-dependencies`]: callbacks,
      [root + CALLBACKS]: pages[route()] ?? pages["/"],
    }[String(url).split("?")[0]];
    const headers = { "Content-Type": "application/json" };
    return reply ? new Response(JSON.stringify(reply), { headers }) : otherFetch(url, init);
  };
}
