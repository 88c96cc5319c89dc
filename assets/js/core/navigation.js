// Moving between pages.

import { embedded, route as currentRoute, url } from "./address.js";
import { NAVIGATION_EVENT } from "./dash_adapter.js";

/** @param {string} route */
export function navigate(route) {
  if (route === currentRoute()) return;
  const presenting = document.documentElement.dataset.mode === "present";
  history[presenting ? "replaceState" : "pushState"](
    {},
    "",
    url(route) + (embedded ? location.search + location.hash : ""),
  );
  window.dispatchEvent(new CustomEvent(NAVIGATION_EVENT));
  scrollTo(0, 0);
}

/**
 * @param {() => void} listener
 * @param {AbortSignal} [signal]
 */
export function onNavigate(listener, signal) {
  for (const event of [NAVIGATION_EVENT, "popstate"]) addEventListener(event, listener, { signal });
}
