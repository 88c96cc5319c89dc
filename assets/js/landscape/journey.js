// What the picture of valleys and the crossing share: one request, the chosen pass and the place along it.

import { same } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";

/**
 * @typedef {object} Way
 * @property {string} label
 * @property {number[]} saddle
 * @property {number} side
 * @property {[number[], number[]] | null} ridge The pass as it is drawn, with the saddle at its middle point.
 */

const NARROW = 560;

/** @type {WeakMap<object, Journey>} */
const journeys = new WeakMap();

/**
 * A reply that ran to its end but has a `reason` counts as cut short.
 * @param {any} reply
 */
export const withReason = (reply) => ({
  ...reply,
  cutShort: reply.cutShort ?? (reply.running ? null : reply.data?.reason),
});

/** Events: "map" after each reply, "way" when a pass is chosen, and "move" as the crossing plays. */
class Journey extends EventTarget {
  /** @type {any} */
  reply = {};
  /** From 0 at the start, over 1 at the saddle, to 2 at the end. */
  place = 1;
  /** @type {import("../core/live_query.js").LiveQuery<any> | null} */
  #query = null;
  /** @type {any} What was asked for the answer in hand. */
  #asked = null;
  /** The widgets share it. Until the solutions are in, the question stays as it was. */
  #spec = {
    channel: "landscape-valleys",
    events: "model theme answer solution option:landscape.state option:winding",
    network: () => this.#question()?.network,
    options: () => this.#question()?.options,
    rest: 150,
    pace: 500,
  };

  /** @param {any} ws */
  constructor(ws) {
    super();
    this.ws = ws;
  }

  /** @returns {Way[]} */
  get ways() {
    return this.reply.data?.ways ?? [];
  }

  get chosen() {
    const wanted = this.ws.get("landscape.pass", 0);
    return Number.isInteger(wanted) && this.ways[wanted] ? wanted : 0;
  }

  /** @param {number} position */
  choosePass(position) {
    this.ws.set("landscape.pass", position || null);
    this.dispatchEvent(new Event("way"));
  }

  /** @param {number} position */
  chooseValley(position) {
    const valley = this.reply.data?.valleys[position];
    if (!valley || !position) return;
    // A state beyond γ is no solution, so it is remembered by its phases, until another solution is chosen.
    const winding = valley.beyond ? this.ws.get("winding") : valley.winding;
    this.ws.setAll({ winding, "landscape.state": { theta: valley.theta, winding }, "landscape.pass": null });
  }

  /** @param {number} place */
  moveTo(place) {
    this.place = place;
    this.dispatchEvent(new Event("move"));
  }

  stop() {
    this.#query?.cancel();
  }

  again() {
    this.#query?.again();
  }

  #question() {
    const { ws } = this;
    if (ws.answer?.model === ws.model) this.#asked = { network: ws.model, options: this.#options() };
    return ws.answer && this.#asked;
  }

  #options() {
    const { ws } = this;
    const state = ws.get("landscape.state");
    const fits = Array.isArray(state?.theta) && state.theta.every(Number.isFinite);
    return {
      state: fits && same(state.winding ?? null, ws.get("winding")) ? state.theta : null,
      solution: ws.solution?.theta.map((/** @type {number} */ phase) => Number(phase.toFixed(6))) ?? null,
      narrow: innerWidth < NARROW,
    };
  }

  /**
   * Keep the map up to date while a widget is shown.
   * @param {any} context
   */
  follow(context) {
    this.#query = liveQuery(context, this.#spec, (reply) => {
      if (reply.superseded || reply === this.reply) return;
      this.reply = reply;
      this.dispatchEvent(new Event("map"));
    });
  }
}

/**
 * The journey of a widget's workspace.
 * @param {any} context
 */
export function journeyOf(context) {
  const journey = journeys.get(context.ws) ?? new Journey(context.ws);
  journeys.set(context.ws, journey);
  journey.follow(context);
  return journey;
}
