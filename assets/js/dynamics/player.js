// The player: asks for the run that the options define, and keeps the clock that all its widgets share.

import { reducedMotion } from "../core/dom.js";
import { same, wrap } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { markStale } from "../core/staleness.js";
import { Run } from "./run.js";
import { Scenario } from "./scenario.js";

const SWARM_PACE = 3; // Agents move at unit speed, so their clock is the same on every network.
const LONGEST_FRAME = 0.1;

const players = new WeakMap();

const shapeOf = ({ nodes, edges }) => [nodes.map(({ id }) => id), edges.map(({ source, target }) => [source, target])];

/** Events: "run" (another run, or none), "frame" (the moment changed), "state" (playing, ended or the reply). */
class Player extends EventTarget {
  run = null;
  reply = {};
  time = 0;
  /** Phases that the pointer is holding. */
  held = null;
  users = new Set();
  visible = new Set();
  #wantsPlay;
  #asked = {};
  #shown = {};
  #frame = null;
  #last = null;
  #awaitsEvent = false;
  #state = null;
  #life = new AbortController();
  #query;

  constructor(ws, view) {
    super();
    Object.assign(this, { ws, scenario: new Scenario(ws, view) });
    this.#wantsPlay = !reducedMotion();
    ws.on("doc", ({ opened }) => this.#follow(opened), this.#life.signal);
    ws.on("view", (keys) => this.#onOptions(keys), this.#life.signal);
    ws.on("solution", () => queueMicrotask(() => this.ask()), this.#life.signal);
    const spec = { channel: "motion", events: "", options: () => ({ ...this.#asked.opening, events: this.#asked.events }) };
    this.#query = liveQuery({ ws, signal: this.#life.signal }, spec, (reply) => this.#receive(reply));
    this.#query.listeners.add(() => this.#changed("stale"));
    this.ask();
  }

  end() {
    this.#life.abort();
    cancelAnimationFrame(this.#frame);
  }

  /** Call `listener` now and after each of the events, for as long as the widget lives. */
  watch(context, events, listener) {
    for (const event of events.split(" ")) context.listen(this, event, () => listener());
    listener();
  }

  get #pausedAt() {
    const time = this.ws.get("dynamics.pausedAt");
    return Number.isFinite(time) && time >= 0 ? time : null;
  }

  /** Agents travel on after their headings have settled. */
  get endless() {
    return this.scenario.view === "swarm" && ["solution", "beyond", "open"].includes(this.run?.outcome.status);
  }

  /** Whether the clock has come to where the outcome can be told. */
  get ended() {
    return (
      Boolean(this.run) &&
      !this.held &&
      !this.reply.running &&
      this.time >= (this.endless ? this.run.calm : this.run.end)
    );
  }

  get playing() {
    return (
      Boolean(this.run) && this.#wantsPlay && this.#pausedAt === null && !this.held && (this.endless || !this.ended)
    );
  }

  /** Units of time in a second at speed 1. */
  get pace() {
    return this.scenario.view === "swarm" ? SWARM_PACE : this.run.pace;
  }

  get state() {
    return (this.#state ??= this.run.state(this.time, this.held ?? undefined));
  }

  /** Those of some timed items that happened in the last second of play, each with its `age` from 0 to 1. */
  recent(items) {
    const { run, time } = this;
    const since = (then) => (this.endless ? time - then : (run.place(time) - run.place(then)) * run.length) / this.pace;
    if (this.held || (this.ended && !this.endless)) return [];
    return items
      .filter((item) => item.time <= time && since(item.time) < 1)
      .map((item) => ({ ...item, age: since(item.time) }));
  }

  play() {
    this.#wantsPlay = true;
    if (this.ended && !this.endless) this.time = 0;
    this.ws.set("dynamics.pausedAt", null);
    this.#changed("state");
  }

  pause() {
    this.ws.set("dynamics.pausedAt", this.time);
  }

  /** Go to a moment and stay there. */
  seek(time) {
    this.time = time;
    this.pause();
    this.#changed("state");
  }

  rewind() {
    if (this.#pausedAt !== null) this.ws.set("dynamics.pausedAt", 0);
    this.time = 0;
    this.#changed("state");
  }

  kick(node) {
    this.#disturb({ kind: "kick", node, angle: (this.scenario.setting("kick") * Math.PI) / 180 });
  }

  /** Trip a line, or close it if it is open. */
  toggle(edge) {
    const { source, target } = this.ws.doc.edges[edge];
    const earlier = this.scenario.events.findLast((event) => event.edge === edge && event.time <= this.time);
    this.#disturb({ kind: earlier?.kind === "trip" ? "close" : "trip", edge, ends: [source, target] });
  }

  hold(node, phase) {
    this.held ??= Array.from(this.state.theta);
    this.held[node] = phase;
    this.#changed("state");
  }

  /** Start from the phases that are held, or else from those on show. */
  release() {
    const phases = Array.from(this.held ?? this.state.theta, (phase) => Number(wrap(phase).toFixed(4)));
    const before = this.#asked;
    this.scenario.begin({ start: "dragged", phases });
    this.ask();
    if (before !== this.#asked) return;
    this.held = null;
    this.rewind();
  }

  /** Ask for the run, unless it is the one last asked for. */
  ask(again = false) {
    const { ws, scenario } = this;
    const asked = { network: ws.model, opening: scenario.opening, events: scenario.events };
    if (this.#life.signal.aborted || (!again && same(asked, this.#asked))) return;
    this.#asked = asked;
    this.#query.again();
  }

  /** Whether the run on show is not the one asked for, as the server is away. */
  get stale() {
    return this.#query.stale;
  }

  cancel() {
    this.#query.cancel();
  }

  #disturb(event) {
    if (!this.run) return;
    const { time } = this;
    this.scenario.add({ time, ...event });
    this.ws.set("dynamics.pausedAt", null);
    this.#awaitsEvent = true;
  }

  #follow(opened) {
    if (opened || (this.run && !same(shapeOf(this.run.model), shapeOf(this.ws.doc)))) {
      [this.run, this.held, this.reply, this.#shown, this.#asked] = [null, null, {}, {}, {}];
      this.#changed("run", "state");
    }
    queueMicrotask(() => this.ask());
  }

  #onOptions(keys) {
    if (keys.includes("dynamics.pausedAt")) this.time = this.#pausedAt ?? this.time;
    if (this.run && !this.endless) this.time = Math.min(this.time, this.run.end);
    queueMicrotask(() => this.ask());
    this.#changed("state");
  }

  #receive(reply) {
    const { data, error, message } = reply;
    if (message && !same(shapeOf(message.network), shapeOf(this.ws.doc))) return;
    this.reply = reply;
    if (error) [this.run, this.held, this.#shown] = [null, null, {}];
    else if (data) this.#adopt(data, message);
    if (!reply.superseded && !reply.running) this.#awaitsEvent = false;
    this.#changed("run", "state");
  }

  #adopt(data, { network, options: { events, ...opening } }) {
    const shown = { network, opening, startedFrom: data.startedFrom };
    const fresh = !same(shown, this.#shown);
    // A job's early replies may not have come as far as the moment on show.
    if (!fresh && this.reply.running && data.times.at(-1) <= this.time) return;
    if (!this.reply.superseded) this.#awaitsEvent = false;
    this.run = new Run(data, network, events);
    if (fresh) [this.time, this.held] = [this.#pausedAt ?? 0, null];
    if (!this.endless && data.outcome.status !== "unfinished") this.time = Math.min(this.time, this.run.end);
    this.#shown = shown;
  }

  #changed(...events) {
    this.#state = null;
    for (const event of [...events, "frame"]) this.dispatchEvent(new Event(event));
    this.wake();
  }

  /** Start the clock if it should be running. It waits while no picture is in view. */
  wake() {
    if (this.#frame !== null || !this.playing || !this.visible.size || this.#life.signal.aborted) return;
    this.#last = null;
    this.#frame = requestAnimationFrame((now) => this.#tick(now));
  }

  #tick(now) {
    const [{ run }, ended] = [this, this.ended];
    if (!this.playing || !this.visible.size) return void (this.#frame = null);
    const seconds = Math.min((now - (this.#last ?? now)) / 1000, LONGEST_FRAME);
    // The clock waits for the answer to an event, so that the moment of the event is seen.
    const step = this.#awaitsEvent ? 0 : seconds * this.pace * this.scenario.speed;
    this.#last = now;
    if (this.endless) this.time += step;
    else if (step && this.time < run.end) this.time = run.timeAt(run.place(this.time) + step / run.length);
    this.#frame = requestAnimationFrame((next) => this.#tick(next));
    this.#changed(...(ended === this.ended ? [] : ["state"]));
  }
}

/** The player of a widget's workspace. Widgets whose config pins the same `view` share one. */
export const player = (context, view = context.config.view) => {
  const { ws } = context;
  const own = players.get(ws) ?? players.set(ws, new Map()).get(ws);
  const player = own.get(view) ?? own.set(view, new Player(ws, view)).get(view);
  player.users.add(context);
  context.listen(player, "stale", () => markStale(context.element, player, player.stale));
  context.onEnd(() => {
    player.users.delete(context);
    if (player.users.size) return;
    own.delete(view);
    player.end();
  });
  return player;
};
