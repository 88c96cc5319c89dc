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
  model.nodes = doc.nodes.map(({ id, p, generator_size }) => ({ id, p, ...(generator_size && { generator_size }) }));
  return model;
}
