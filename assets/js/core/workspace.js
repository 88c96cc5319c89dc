// A workspace: one network document, its undo history, the view's options and the latest answer.
// The app has one, `mainWorkspace`; a lesson's figure has its own.

import { movedCycles, movedEdges, withoutChoice } from "./dependent_options.js";
import { hasField, isRewired, modelOf, withVersion } from "./document.js";
import { same } from "./format.js";
import { todaysOptions } from "./released_options.js";

const MAX_HISTORY = 200;
// The parts of a document that its drawing shows.
const DRAWN = ["nodes", "edges", "base_mva"];

const sameParts = (a, b) => Object.keys({ ...a, ...b }).every((key) => same(a[key], b[key]));

/** Events: doc, drawing, model, view, answer, solution, hover, pick and release (of a slider); see docs/architecture.md. */
export class Workspace extends EventTarget {
  past = [];
  future = [];
  /** The server's latest answer, with the `model` that it belongs to. */
  answer = null;
  /** The chosen solution, as in `answer.solutions`. */
  solution = null;
  /** What the pointer is on: {node: id}, {edge: index}, {cycle: index}, {winding} or {}. */
  hover = {};
  /** What is selected for editing. */
  picked = { nodes: [], edges: [] };
  /** Why there is no solution, when there is none. */
  diagnosis = null;
  /** Whether the user has stopped the search for this model. */
  searchStopped = false;
  /** {running, waiting} while the server's job has given no answer yet. */
  awaited = null;
  /** How many sliders for γ are on the page. */
  gammaSliders = 0;
  /** {network, theta} of the chosen state before an edit that changed the cycles, until it has been followed. */
  earlier = null;
  /** {model, state, slipped} from a click on a face. The list may not hold that state yet. */
  placed = null;
  /** {solution, sizes}: the chosen solution's AC voltages, while a widget keeps them. */
  voltages = null;
  #gesture = null;

  constructor(doc, view = {}) {
    super();
    this.reset(doc, view);
  }

  /** Begin with this document and these options. It is no step that Undo takes back. */
  reset(doc, view = {}) {
    this.view = todaysOptions(view, doc);
    this.doc = undefined;
    this.#adopt(doc);
  }

  /** Listen to space-separated events until `signal` aborts. */
  on(events, listener, signal) {
    for (const event of events.split(" ")) this.addEventListener(event, (e) => listener(e.detail), { signal });
  }

  emit(event, detail) {
    this.dispatchEvent(new CustomEvent(event, { detail }));
  }

  /**
   * Change a copy of the document. Edits with the same `gesture` undo as one, until `endGesture`.
   * `options` are set in the same step, so Undo takes them back too.
   */
  edit(change, gesture = null, options = {}) {
    const doc = this.#changed(change);
    if (!doc) return this.setAll(options);
    if (gesture === null || gesture !== this.#gesture) this.#remember();
    this.#gesture = gesture;
    const relabelled = isRewired(this.doc, doc) || doc.cycles !== this.doc.cycles || hasField(doc) !== hasField(this.doc);
    const step = this.past.at(-1) ?? {};
    for (const key of [...Object.keys(options), ...(relabelled ? ["winding", "state"] : [])])
      step.options = { [key]: this.get(key), ...step.options };
    if (relabelled) this.#keepChoice();
    this.#adopt(doc);
    this.setAll(options);
  }

  /** Finish the latest edit, as when a grid's voltages follow it. It is no step of its own. */
  amend(change) {
    const doc = this.#changed(change);
    if (doc && isRewired(this.doc, doc)) this.#keepChoice();
    if (doc) this.#adopt(doc);
  }

  #keepChoice() {
    if (this.get("winding") && this.solution) this.earlier ??= { network: this.answer.model, theta: this.solution.theta };
  }

  #changed(change) {
    const doc = {
      ...this.doc,
      nodes: this.doc.nodes.map((n) => ({ ...n })),
      edges: this.doc.edges.map((e) => ({ ...e })),
    };
    change(doc);
    // What is unchanged stays the same object, which makes all later comparisons instant.
    for (const part of ["nodes", "edges"]) if (same(doc[part], this.doc[part])) doc[part] = this.doc[part];
    if (isRewired(this.doc, doc) && doc.faces === this.doc.faces) delete doc.faces;
    return sameParts(doc, this.doc) ? null : doc;
  }

  /** The name of the drag that is under way, or null. */
  get gesture() {
    return this.#gesture;
  }

  endGesture() {
    const { doc, options = {} } = (this.#gesture !== null && this.past.at(-1)) || {};
    // A drag that ends where it began leaves nothing to undo.
    if (doc && sameParts(doc, this.doc) && Object.keys(options).every((key) => same(options[key], this.get(key))))
      this.past = this.past.slice(0, -1);
    this.#gesture = null;
    this.emit("release");
  }

  /** Open another network; undo brings this one back. `options` replace the view's, save for the user's units. */
  open(doc, options = {}) {
    const view = todaysOptions(options, doc);
    const otherView = Object.keys(view).length > 0 && !same(view, this.view);
    if (otherView || !same(withVersion(withRule(doc)), this.doc)) this.#remember(true);
    this.#restore({ doc, view: { angleUnit: this.view.angleUnit, ...view } }, true);
  }

  undo() {
    this.#travel(this.past, this.future);
  }

  redo() {
    this.#travel(this.future, this.past);
  }

  get(key, fallback = null) {
    return this.view[key] ?? fallback;
  }

  /** Set an option of the view to plain data; null removes it. */
  set(key, value) {
    this.setAll({ [key]: value });
  }

  setAll(options) {
    if ("winding" in options) this.earlier = null;
    if ("winding" in options && !same(options.winding ?? null, this.get("winding"))) options = { ...withoutChoice(), ...options };
    const keys = Object.keys(options).filter((key) => !same(this.get(key), options[key] ?? null));
    if (!keys.length) return;
    this.view = Object.fromEntries(Object.entries({ ...this.view, ...options }).filter(([, value]) => value != null));
    if (keys.includes("winding") || keys.includes("state")) this.#choose();
    this.emit("view", keys);
  }

  /** What a handler needs, besides the winding vector, to know a state of the stable list. */
  get choice() {
    return this.solution?.state ? { theta: this.solution.theta } : {};
  }

  /** Choose the solution with this winding vector, in every panel. Stable states that share one have a `state`. */
  select(winding, state = null) {
    this.setAll({ winding, state });
  }

  point(hover = {}) {
    if (same(hover, this.hover)) return;
    this.hover = hover;
    this.emit("hover");
  }

  pick({ nodes = [], edges = [] } = {}) {
    if (same({ nodes, edges }, this.picked)) return;
    this.picked = { nodes, edges };
    this.emit("pick");
  }

  setAnswer(answer) {
    const before = this.answer?.cycles;
    this.answer = answer;
    if (before && answer?.cycles && !same(before, answer.cycles)) this.setAll(movedCycles(this.view, before, answer.cycles));
    if (answer?.count !== "0") this.diagnosis = null;
    this.#choose();
    this.emit("answer");
  }

  #choose() {
    const known = [...(this.answer?.solutions ?? []), this.answer?.chosen].filter(Boolean);
    const placed = this.answer && this.placed?.model === this.model ? [this.placed.state] : [];
    // The server's choice is a copy, and the views tell the chosen solution by identity: prefer the listed one.
    const find = (wanted, state = this.get("state")) => {
      const inCell = [...known, ...placed].filter(({ winding }) => same(winding, wanted));
      return inCell.find((one) => one.state === state) ?? inCell[0];
    };
    const wanted = this.get("winding") ?? known.at(-1)?.winding;
    const solution = find(wanted) ?? find(this.answer?.chosen?.winding) ?? null;
    if (solution === this.solution) return;
    this.solution = solution;
    this.emit("solution");
  }

  /** Only a step to another network keeps its view: undoing an edit leaves the view alone. */
  #remember(opened = false) {
    this.past = [...this.past.slice(1 - MAX_HISTORY), { doc: this.doc, ...(opened && { view: this.view }) }];
    this.future = [];
  }

  #travel(from, to) {
    if (!from.length) return;
    const state = from.pop();
    const opened = Boolean(state.view);
    const options = state.options && Object.fromEntries(Object.keys(state.options).map((key) => [key, this.get(key)]));
    to.push({ doc: this.doc, ...(opened && { view: this.view }), ...(options && { options }) });
    this.#restore({ doc: state.doc, view: state.view ? todaysOptions(state.view, state.doc) : this.view }, opened);
    this.setAll(state.options ?? {});
  }

  #restore({ doc, view }, opened) {
    this.#gesture = null;
    this.point();
    this.pick();
    const before = this.view;
    if (opened) this.answer = this.solution = this.diagnosis = this.model = this.earlier = null;
    this.view = view;
    this.#adopt(doc, opened);
    const keys = Object.keys({ ...before, ...view }).filter((key) => !same(before[key], view[key]));
    if (keys.length) this.emit("view", keys);
    if (opened) for (const event of ["solution", "answer"]) this.emit(event);
  }

  #adopt(doc, opened = false) {
    const before = this.doc;
    this.doc = withVersion(withRule(doc));
    const model = modelOf(this.doc);
    const changed = !this.model || !sameParts(model, this.model);
    if (changed) {
      this.model = model;
      this.searchStopped = false;
    }
    if (!opened && before && isRewired(before, this.doc)) this.setAll(movedEdges(this.view, before.edges, this.doc.edges));
    this.emit("doc", { opened });
    if (opened || DRAWN.some((part) => this.doc[part] !== before?.[part])) this.emit("drawing");
    if (changed) this.emit("model");
  }
}

// A drawing is unbalanced most of the time while it is edited, so it always has a rule.
const withRule = (doc) => (doc.balance ? doc : { ...doc, balance: "spread" });
