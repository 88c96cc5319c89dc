// The protocol of a channel, under `ask` and `liveQuery`: one request in flight, tickets for long jobs, and retries.
// Meanwhile each client keeps only its latest message, so a dragged slider never builds a queue.

import { connection } from "./connection.js";
import { callChannel } from "./transport.js";

const POLL_MS = 250;

/** @typedef {import("../replies.js").Replies} Replies */

/**
 * What a channel's handler returns. lint/types.js writes replies.d.ts from the handlers' annotations.
 * @template {string} Name
 * @typedef {Name extends keyof Replies ? Replies[Name] : any} DataOf
 */

/**
 * @template [Data=any]
 * @typedef {object} Reply
 * @property {Data} [data]
 * @property {string} [error] A sentence for the user.
 * @property {boolean} [failed] The error is the connection's, so the same message may yet get an answer.
 * @property {boolean} [running] A long job goes on, and `data` is what it has so far.
 * @property {boolean} [waiting] The job waits for the server's other jobs.
 * @property {string} [cutShort] Why the job stopped before its end.
 * @property {boolean} [superseded] A newer request is already on its way.
 * @property {any} [message] What was asked: {network, options}.
 */

/** @typedef {{job?: string, search?: string, seen?: string}} Ticket */
/** @typedef {{name: string, waiting: Map<ChannelClient, any>, flying: boolean}} Gate */

/** @type {Map<string, Gate>} */
const gates = new Map();

/** @param {Gate} gate */
async function launch(gate) {
  if (gate.flying || !gate.waiting.size) return;
  const [[client, message]] = gate.waiting;
  gate.waiting.delete(client);
  gate.flying = true;
  const failure = (/** @type {any} */ error) => ({ error: error.message, failed: !error.refused });
  const reply = await callChannel(gate.name, client.outgoing(message)).catch(failure);
  gate.flying = false;
  try {
    client.deliver(reply, message, gate.waiting.has(client));
  } finally {
    launch(gate);
  }
}

/** Whether nothing is in flight or waiting. */
export const isIdle = () => [...gates.values()].every((gate) => !gate.flying && !gate.waiting.size);

export class ChannelClient {
  #gate;
  #onReply;
  #onStale;
  #timer = 0;
  #open = true;
  #stale = false;
  /** @type {Reply | null} */
  #last = null;
  /** @type {Ticket | undefined} */
  #ticket;
  /** @type {any} The message that has had no final reply. */
  #unanswered = null;

  /**
   * @param {string} name
   * @param {(reply: Reply) => void} onReply
   * @param {(stale: boolean) => void} [onStale] Told when the latest message can't be answered for now, and when it is.
   */
  constructor(name, onReply, onStale = () => {}) {
    this.#gate = gates.get(name) ?? { name, waiting: new Map(), flying: false };
    gates.set(name, this.#gate);
    this.#onReply = onReply;
    this.#onStale = onStale;
  }

  /** @param {any} message {network, options} */
  send(message) {
    clearTimeout(this.#timer);
    if (!message.poll) [this.#last, this.#unanswered] = [null, message];
    this.#open = true;
    this.#gate.waiting.set(this, message);
    connection.awaited.add(this);
    if (connection.away) this.markStale(true);
    // Wait for the rest of this turn's changes.
    queueMicrotask(() => launch(this.#gate));
  }

  /** Send a message that has failed once more. */
  retry() {
    if (this.#last?.failed) this.send(this.#unanswered);
  }

  /** @param {boolean} stale */
  markStale(stale) {
    if (stale !== this.#stale) this.#onStale((this.#stale = stale));
  }

  /**
   * What travels. A ticket names the server's job: it stands in for the message, or ends a stale job.
   * @param {any} message
   */
  outgoing(message) {
    const ticket = this.#ticket;
    if (!message.poll) return { ...message, drop: ticket };
    return ticket?.job ? { poll: true, ticket } : { ...message, ticket };
  }

  /**
   * @param {Reply & {ticket?: Ticket}} reply
   * @param {any} message
   * @param {boolean} superseded
   */
  deliver(reply, message, superseded) {
    this.#ticket = reply.ticket;
    if (!this.#open) return this.#letGo();
    if (reply.failed && superseded) return;
    const last = this.#last;
    const nothingNew = last?.message.poll && message.poll && reply.running && !reply.data;
    // A job that is still starting has nothing new: keep what it gave before.
    const data = reply.data ?? (message.poll && !reply.error ? last?.data : undefined);
    this.#last = { ...reply, data, message, superseded };
    // The first poll is what starts a job, so it goes at once.
    const pause = message.poll ? POLL_MS : 0;
    if (reply.running && !superseded) this.#timer = setTimeout(() => this.send({ ...message, poll: true }), pause);
    if (!reply.running && !superseded) connection.awaited.delete(this);
    connection.noteFailure(this, Boolean(reply.failed));
    if (!superseded) this.markStale(Boolean(reply.failed));
    if (!nothingNew || last?.waiting !== reply.waiting) this.#onReply(this.#last);
  }

  /** Stop a long job and keep what it has given. */
  cancel() {
    this.close();
    this.#onReply({ ...this.#last, running: false, cutShort: "You stopped it before its end." });
  }

  close() {
    clearTimeout(this.#timer);
    this.#gate.waiting.delete(this);
    this.#open = false;
    connection.awaited.delete(this);
    connection.noteFailure(this, false);
    this.markStale(false);
    this.#letGo();
  }

  /** Otherwise the jobs of a tab that was just left would hold up those of the next. */
  #letGo() {
    const job = this.#ticket?.job;
    if (!job) return;
    this.#ticket = undefined;
    callChannel(this.#gate.name, { drop: { job }, leaving: true }).catch(() => {});
  }
}
