// The options that define a run, read with care: they may come from a link, or from another network.

import { same } from "../core/format.js";

const VIEWS = ["grid", "springs", "swarm", "memory"];

/** The sliders. A value outside its range gives way to the default. */
const SETTINGS = {
  noise: { label: "Noise σ", unit: "°", min: 0, max: 120, step: 1, value: 0 },
  inertia: { label: "Inertia M", min: 0, max: 5, step: 0.05, value: 0 },
  damping: { label: "Damping D", min: 0, max: 5, step: 0.05, value: 1 },
  kick: { label: "Kick Δθ", unit: "°", min: -360, max: 360, step: 5, value: 150 },
  temperature: { label: "Steady noise T", min: 0, max: 1e15, value: 0 },
  flips: { label: "Flipped pixels", min: 0, max: 32, step: 1, value: 8 },
  harmonic: { label: "Second harmonic ε", min: 0, max: 0.6, step: 0.01, value: 0.18 },
  turning: { label: "Turning rate ω₀", min: -2, max: 2, step: 0.05, value: 0.5 },
};
const MEMORY_NOISE = 25;
const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 10];

export class Scenario {
  static SETTINGS = SETTINGS;
  static SPEEDS = SPEEDS;

  /** `pinned` is a view that stands in for the option. */
  constructor(ws, pinned) {
    Object.assign(this, { ws, pinned });
  }

  get view() {
    return VIEWS.find((view) => view === (this.pinned ?? this.ws.get("dynamics.view"))) ?? VIEWS[0];
  }

  /** Agents and memories have no inertia. */
  get firstOrder() {
    return this.view === "swarm" || this.view === "memory";
  }

  get speed() {
    return SPEEDS.find((speed) => speed === this.ws.get("dynamics.speed")) ?? 1;
  }

  setting(name) {
    const [{ min, max, value }, given] = [SETTINGS[name], this.ws.get(`dynamics.${name}`)];
    if (typeof given === "number" && given >= min && given <= max) return given;
    return name === "noise" && this.view === "memory" ? MEMORY_NOISE : value;
  }

  /** A slider's range. Noise is an energy, so its range follows the weights. */
  range(name) {
    if (name !== "temperature") return SETTINGS[name];
    const weights = this.ws.doc.edges.map(({ weight = 1 }) => weight).sort((a, b) => a - b);
    const max = Number((0.5 * (weights[weights.length >> 1] ?? 1)).toPrecision(1));
    return { min: 0, max, step: Number((max / 100).toPrecision(1)) };
  }

  get swing() {
    return this.firstOrder ? { inertia: 0, damping: 1 } : { inertia: this.setting("inertia"), damping: this.setting("damping") };
  }

  whole(name) {
    const given = this.ws.get(`dynamics.${name}`);
    return Number.isInteger(given) && given >= 0 && given <= 1e9 ? given : 0;
  }

  get phases() {
    const given = this.ws.get("dynamics.phases");
    return Array.isArray(given) && given.length === this.ws.doc.nodes.length && given.every(Number.isFinite)
      ? given
      : null;
  }

  get start() {
    const given = this.ws.get("dynamics.start");
    if (given === "dragged" && this.phases) return given;
    // A grid is asked whether it returns to where it was, so it begins in a solution.
    const unchosen = given !== "random" && this.view === "grid";
    return given === "solution" || unchosen || this.view === "memory" ? "solution" : "random";
  }

  /** The events that fit this network, in order of time. */
  get events() {
    const [given, { nodes, edges }, open] = [this.ws.get("dynamics.events"), this.ws.doc, new Set()];
    const fits = ({ kind, node, angle, edge, ends }) => {
      if (kind === "kick") return Number.isFinite(angle) && nodes.some(({ id }) => id === node);
      if (!Number.isInteger(edge) || !same([edges[edge]?.source, edges[edge]?.target], ends)) return false;
      return kind === "close" ? open.delete(edge) : kind === "trip" && !open.has(edge) && open.add(edge);
    };
    const timed = (Array.isArray(given) ? given : []).filter(
      (event) => Number.isFinite(event?.time) && event.time >= 0,
    );
    return timed.sort((a, b) => a.time - b.time).filter(fits);
  }

  /** The options of the request, apart from the events. */
  get opening() {
    const { start, ws } = this;
    return {
      start,
      seed: this.whole("seed"),
      ...(start === "solution" && { winding: ws.get("winding"), ...ws.choice, noise: (this.setting("noise") * Math.PI) / 180 }),
      ...(start === "dragged" && { phases: this.phases }),
      ...this.swing,
      temperature: this.view === "memory" ? 0 : this.setting("temperature"),
    };
  }

  /** Begin afresh, with no events. `options` are named without their prefix. */
  begin(options) {
    const named = Object.entries({ events: null, pausedAt: null, ...options }).map(([key, value]) => [
      `dynamics.${key}`,
      value,
    ]);
    this.ws.setAll(Object.fromEntries(named));
  }

  /** Other random phases, or other noise on the solution. */
  shuffle() {
    const noisy = this.start === "solution" && (this.setting("noise") > 0 || this.opening.temperature > 0);
    this.begin({ start: noisy ? "solution" : "random", seed: this.whole("seed") + 1 });
  }

  /** Add an event; those that were to come after it are dropped. */
  add(event) {
    this.ws.set("dynamics.events", [...this.events.filter(({ time }) => time <= event.time), event]);
  }
}
