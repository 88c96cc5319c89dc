// Carries a channel's message to its handler: over HTTP, unless a static site puts its worker in the server's place.

import { root } from "./address.js";
import { persist } from "./connection.js";

/** @typedef {(name: string, message: object) => Promise<any>} Transport */

/** @type {Transport} */
async function postToServer(name, message) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(message) };
  return JSON.parse((await persist(`${root}_channel/${name}`, request)).text);
}

let transport = postToServer;

/**
 * Every channel request goes through here.
 * @type {Transport}
 */
export const callChannel = (name, message) => transport(name, message);

/** @param {Transport} other */
export function setTransport(other) {
  transport = other;
}
