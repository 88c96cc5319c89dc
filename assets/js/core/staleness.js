// Marks the widgets whose results don't answer the present question. connection.css dims them.

/** @type {WeakMap<HTMLElement, Set<object>>} */
const causes = new WeakMap();

/**
 * @param {HTMLElement} element
 * @param {object} cause A query or a workspace. The element is stale while any of its causes is.
 * @param {boolean} stale
 */
export function markStale(element, cause, stale) {
  const own = causes.get(element) ?? new Set();
  if (stale) causes.set(element, own.add(cause));
  else if (!own.delete(cause)) return;
  element.toggleAttribute("data-stale", own.size > 0);
}
