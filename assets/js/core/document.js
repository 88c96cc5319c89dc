// The network document as the browser holds it: its version, and the part of it that solutions depend on.

import { fields } from "./constants.js";

/**
 * @typedef {Record<string, any>} Item
 * @typedef {{nodes: Item[], edges: Item[]} & Record<string, any>} NetworkDocument
 */

const NEWEST = Math.max(
  ...Object.values(fields).flatMap((table) => Object.values(table).map(({ version }) => version)),
);

/**
 * The lowest version that holds these items. formats/document.py has the same rule.
 * A 0 counts too: a rating of 0 must reach the server's check, and not be passed over as a stray key.
 * @param {Item[]} items
 * @param {Record<string, any>} table
 */
function versionOf(items, table) {
  const isGiven = (/** @type {any} */ value) => (value ?? "").length !== 0;
  const used = Object.values(table).filter(
    ({ key, version }) => version > 1 && items.some((item) => isGiven(item[key])),
  );
  return Math.max(1, ...used.map(({ version }) => version));
}

/**
 * The document, marked with the lowest version that holds it. One from a newer torusflow keeps its mark.
 * @param {NetworkDocument} doc
 * @returns {NetworkDocument}
 */
export function withVersion(doc) {
  const version = Math.max(
    doc.balance === "generators" ? 2 : 1,
    versionOf([doc], fields.network),
    versionOf(doc.nodes, fields.node),
    versionOf(doc.edges, fields.edge),
  );
  return doc.version === version || doc.version > NEWEST ? doc : { ...doc, version };
}

/**
 * The document without the grid case's data, which is large, and which only the AC questions read.
 * @param {NetworkDocument} doc
 * @returns {NetworkDocument}
 */
export function withoutCase(doc) {
  const rest = { ...doc };
  delete rest.case;
  return rest;
}

/**
 * The document without what can't change a solution. Doubts stay, as written results carry them.
 * @param {NetworkDocument} doc
 * @returns {NetworkDocument}
 */
export function modelOf(doc) {
  const model = withoutCase(doc);
  delete model.name;
  // A field's faces come from the drawing, until they are written down.
  const drawn = hasField(doc) && !doc.faces;
  model.nodes = doc.nodes.map(({ id, p, generator_size, x, y }) => ({
    id,
    p,
    ...(generator_size && { generator_size }),
    ...(drawn && { x, y }),
  }));
  return model;
}

/** @param {Record<string, any>} doc */
export const hasField = (doc) => typeof doc.flux === "number";

/**
 * A name for each edge that survives edits to other edges.
 * @param {Item[]} edges
 */
export function edgeKeys(edges) {
  const seen = new Map();
  return edges.map(({ source, target }) => {
    const pair = `${source}\n${target}`;
    seen.set(pair, (seen.get(pair) ?? 0) + 1);
    return `${pair}\n${seen.get(pair)}`;
  });
}

/**
 * Whether other nodes are joined. A new id for a node is no such change.
 * @param {NetworkDocument} before
 * @param {NetworkDocument} after
 */
export function isRewired(before, after) {
  if (before.nodes.length !== after.nodes.length || before.edges.length !== after.edges.length) return true;
  if (before.edges === after.edges) return false;
  const [old, now] = [before, after].map(({ nodes }) => new Map(nodes.map(({ id }, i) => [id, i])));
  return before.edges.some((edge, i) =>
    ["source", "target"].some((end) => old.get(edge[end]) !== now.get(after.edges[i][end])),
  );
}
