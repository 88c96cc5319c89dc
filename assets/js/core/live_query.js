// A live query: a handler's result that follows a workspace. It asks again when its question changes,
// follows a long job, and makes its widgets look stale while it can't get an answer.

import { ChannelClient } from "./channel_client.js";
import { theme } from "./colours.js";
import { slowestPace } from "./drawing_time.js";
import { same } from "./format.js";
import { markStale } from "./staleness.js";

const USUAL_EVENTS = "model view answer solution theme";
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** @template [Data=any] @typedef {import("./channel_client.js").Reply<Data>} Reply */

/**
 * @template {string} [Name=string]
 * @typedef {object} Spec Widgets that pass the same object share one query.
 * @property {Name} channel
 * @property {(ws: any) => object | null | undefined | false} [options] The handler's options, or null to ask nothing.
 *   With `winding` among them, `ws.choice` is added, so that `request.solution` is the chosen state.
 * @property {string} [events] When the question may have changed, as for `context.on`. With "theme" among them, the
 *   theme is added to the options. The default is "model view answer solution theme".
 * @property {(ws: any) => object | null} [network] In place of `ws.model`; fix what doesn't matter, and it asks less.
 * @property {(ws: any) => object} [later] Options to add once a network has had its first answer, which so comes sooner.
 * @property {(data: any, options: any, asked: any) => boolean} [covers] Whether the data in hand will do for new options.
 * @property {number} [pace] The least time between requests, in ms.
 * @property {number} [rest] Hold back only a drag, until it ends or pauses for this many ms (Infinity: until it ends).
 *   With `pace` too, a drag is followed at that pace, unless it is one of γ, which mostly changes little.
 * @property {boolean} [followsGamma] Follow a drag of γ like any other.
 */

/**
 * @typedef {{ws: any, signal: AbortSignal, element?: HTMLElement, on?: Function, replyListeners?: Set<() => void>}} Owner
 * A widget's context will do.
 */

/** @template Data */
export class LiveQuery {
  /** @type {Reply<Data>} The latest reply; {} before the first, and when nothing is asked. */
  reply = {};
  /** @type {Set<() => void>} Called after every change of `reply`, `data` or `stale`. */
  listeners = new Set();
  /** @type {Set<(reply: Reply<Data>) => void>} */
  receivers = new Set();
  /** @type {Reply<Data> | null} The latest reply that had data. */
  #good = null;
  /** @type {{network: any, options: any, text: string} | null} */
  #sent = null;
  /** @type {number | null} */
  #timer = null;
  /** @type {number | null} */
  #heldSince = null;
  /** @type {any} The network that had an answer while no drag was under way. */
  #rested = null;
  #sentAt = -Infinity;
  #opened = 0;
  #progressShown = 0;
  #unreachable = false;
  #due = false;
  #life = new AbortController();
  #client;

  /** @param {any} ws @param {Spec} spec */
  constructor(ws, spec) {
    this.ws = ws;
    this.spec = spec;
    this.#client = new ChannelClient(
      spec.channel,
      (reply) => this.#receive(reply),
      (stale) => ((this.#unreachable = stale), this.#tell()),
    );
    const { signal } = this.#life;
    ws.on("doc", (/** @type {any} */ { opened }) => opened && this.#forget(), signal);
    ws.on("search", () => this.update(), signal);
    ws.on("release", () => (spec.later || (spec.rest && this.#timer !== null)) && this.update(), signal);
    this.update();
  }

  /** The latest data. It outlasts an error, and goes when another network is opened or nothing is asked. */
  get data() {
    return this.#good?.data;
  }

  /** The network that `data` belongs to. */
  get model() {
    return this.#good?.message.network;
  }

  /** The options that `data` belongs to. */
  get asked() {
    return this.#good?.message.options;
  }

  /** Whether `data` answers the question as it stands now. */
  get current() {
    const { network, options } = this.#question();
    return Boolean(this.#good) && same([network, options], [this.model, this.asked]);
  }

  /** Whether `data` counts nodes and edges as the drawing does. */
  get fits() {
    /** @param {{nodes: any[], edges: any[]}} network */
    const shape = ({ nodes, edges }) => [nodes.map(({ id }) => id), edges.map((edge) => [edge.source, edge.target])];
    return Boolean(this.model) && (this.model === this.ws.model || same(shape(this.model), shape(this.ws.doc)));
  }

  /** Whether the present question has no answer for now: the server is away, or `data` is from before an error. */
  get stale() {
    return this.#unreachable || Boolean(this.#good && this.reply.error);
  }

  /** Ask if the question has changed. The spec's events call this; call it when a widget's own state changes. */
  update() {
    if (this.#due) return;
    this.#due = true;
    queueMicrotask(() => {
      this.#due = false;
      if (this.#life.signal.aborted) return;
      this.#clearTimer();
      const wait = Math.min(this.#delay(performance.now()), LONGEST_TIMER_MS);
      if (wait > 0) this.#timer = setTimeout(() => this.#send(false), wait);
      else this.#send(false);
    });
  }

  /** Ask now, even the same question. */
  again() {
    this.#send(true);
  }

  /** Stop a long job, and keep what it has given. */
  cancel() {
    this.#clearTimer();
    this.#client.cancel();
  }

  end() {
    this.#clearTimer();
    this.#life.abort();
    this.#client.close();
  }

  #clearTimer() {
    clearTimeout(this.#timer ?? undefined);
    this.#timer = null;
  }

  /** @param {number} now */
  #delay(now) {
    const { pace = 0, rest = 0, followsGamma } = this.spec;
    const { gesture } = this.ws;
    if (!rest) return this.#sentAt + pace - now;
    if (gesture === null || (rest === Infinity && !this.#good)) return 0;
    if (!pace || (gesture === "gamma" && !followsGamma)) return Math.max(rest, slowestPace());
    return (this.#heldSince ??= now) + Math.max(pace, slowestPace()) - now;
  }

  #question() {
    const { ws, spec } = this;
    const network = spec.network ? spec.network(ws) : ws.model;
    const given = spec.options ? spec.options(ws) : {};
    const themed = (spec.events ?? USUAL_EVENTS).split(" ").includes("theme") && { theme: theme() };
    const later = given && spec.later && same(network, this.#rested) && spec.later(ws);
    const choice = given && "winding" in given && ws.choice;
    const options = given ? { ...themed, ...choice, ...given, ...later } : null;
    return { network, options, text: JSON.stringify([options, ws.searchStopped]) };
  }

  /** @param {boolean} evenIfSame */
  #send(evenIfSame) {
    this.#clearTimer();
    this.#heldSince = null;
    const { ws, spec } = this;
    if (spec.later && this.#good && ws.gesture === null) this.#rested = this.model;
    const [before, question] = [this.#sent, this.#question()];
    const { network, options } = question;
    if (!evenIfSame && before && (!options || same(network, before.network))) {
      if (question.text === before.text) return;
      const inHand = options && this.#good?.message.options === before.options && options.theme === this.asked.theme;
      if (inHand && this.#good?.message.stopped === ws.searchStopped && spec.covers?.(this.data, options, this.asked))
        return;
    }
    this.#sent = question;
    if (!options) return this.#clear();
    [this.#sentAt, this.#progressShown] = [performance.now(), 0];
    this.#client.send({ network, options, stopped: ws.searchStopped, opened: this.#opened });
  }

  #forget() {
    this.#opened++;
    this.#sent = null;
    this.#clear();
    this.update();
  }

  #clear() {
    this.#client.close();
    [this.#good, this.reply] = [null, {}];
    this.#tell();
  }

  /** @param {Reply} reply */
  #receive(reply) {
    const { message, data } = reply;
    if (message && message.opened !== this.#opened) return;
    // A job begins again what the first reply has already shown, and must catch up before it replaces it.
    if (!message?.poll && data) this.#progressShown = data.progress ?? 0;
    const behind = message?.poll && (reply.running || reply.cutShort) && data?.progress < this.#progressShown;
    // An empty reply only says that the work goes on.
    if (data && !behind && !(reply.running && !Object.keys(data).length)) this.#good = reply;
    this.reply = behind ? { ...reply, data: this.data } : reply;
    // What is on show stays, dimmed, while the connection is at fault.
    if (!(reply.failed && this.#good)) for (const receive of this.receivers) receive(this.reply);
    this.#tell();
    if (this.spec.later && data && !reply.cutShort) this.update();
  }

  #tell() {
    for (const listener of this.listeners) listener();
  }
}

/** @type {WeakMap<object, Map<Spec, {query: LiveQuery<any>, owners: number}>>} */
const running = new WeakMap();

/**
 * Keep a handler's result up to date for as long as the owner lasts.
 * Read the query in `context.draw("reply", draw)`, or take each reply in `onReply`.
 * @template {string} Name
 * @param {Owner} owner
 * @param {Spec<Name>} spec
 * @param {(reply: Reply<import("./channel_client.js").DataOf<Name>>) => unknown} [onReply]
 * @returns {LiveQuery<import("./channel_client.js").DataOf<Name>>}
 */
export function liveQuery(owner, spec, onReply) {
  const { ws, signal, element } = owner;
  const all = running.get(ws) ?? new Map();
  const entry = all.get(spec) ?? { query: new LiveQuery(ws, spec), owners: 0 };
  running.set(ws, all.set(spec, entry));
  entry.owners++;
  const { query } = entry;

  const update = () => query.update();
  for (const event of (spec.events ?? USUAL_EVENTS).split(" ").filter(Boolean)) {
    if (owner.on) owner.on(event, update);
    else if (event === "theme") addEventListener("tf-theme", update, { signal });
    else ws.on(event.startsWith("option:") ? "view" : event, update, signal);
  }
  const tell = () => {
    if (element) markStale(element, query, query.stale);
    for (const listener of owner.replyListeners ?? []) listener();
  };
  query.listeners.add(tell);
  if (element) markStale(element, query, query.stale);
  if (onReply) {
    query.receivers.add(onReply);
    // A widget that joins late has missed the reply.
    if (query.reply.message) queueMicrotask(() => signal.aborted || onReply(query.reply));
  }
  signal.addEventListener("abort", () => {
    query.listeners.delete(tell);
    query.receivers.delete(onReply);
    if (element) markStale(element, query, false);
    if (--entry.owners) return;
    query.end();
    all.delete(spec);
  });
  return query;
}
