// The sweep is asked for in two steps. The first settles its ranges, and gives the network without the values
// that are swept, so that moving along an axis doesn't start the second again.

import { ask } from "../core/channel.js";
import { same } from "../core/format.js";
import { liveQuery } from "../core/live_query.js";
import { notifyError } from "../controls/overlays.js";
import { axesOf, keysOf, sweepsStable } from "./axes.js";
import { analysisSpec } from "./queries.js";
import * as whatIf from "./choices.js";

/** @typedef {import("../core/live_query.js").LiveQuery<import("../replies.js").Ranges>} RangesQuery */
/** @typedef {import("../core/live_query.js").LiveQuery<import("../replies.js").Swept>} SweepQuery */

export const MAPS = [
  ["count", "Number of states"],
  ["lowest", "The lowest state"],
  ["followed", "The chosen state"],
];
// The usual ranges of these don't move with the network.
const STEADY = ["load", "gamma", "lag", "flux"];
// These act on the network as it stands, so a point of an older sweep would be another point now.
const RELATIVE = ["coupling", "transfer"];

/** @param {any} ws */
export const mapShown = (ws) => MAPS.find(([key]) => key === whatIf.get(ws, "map"))?.[0] ?? "count";

export const RANGES = analysisSpec({
  channel: "sweep-ranges",
  events: "model view answer",
  options: (ws) => ({ axes: axesOf(ws) }),
});

/** @type {WeakMap<object, RangesQuery>} */
const rangesOf = new WeakMap();

/** @param {any} ws */
function sweepOptions(ws) {
  const { data, asked } = rangesOf.get(ws) ?? {};
  if (!data) return null;
  const axes = data.axes.map(({ low, high }, i) => ({ ...asked.axes[i], low, high }));
  const shared = { axes, stable: sweepsStable(ws) };
  if (axes.length === 1) return { ...shared, ...whatIf.figureOptions(ws), folds: whatIf.get(ws, "folds") !== false };
  const follow = mapShown(ws) === "followed" ? (ws.get("winding") ?? ws.solution?.winding) : undefined;
  return { ...shared, map: mapShown(ws), follow };
}

const SWEEP = analysisSpec({
  channel: "sweep",
  options: sweepOptions,
  network: (ws) => rangesOf.get(ws)?.data?.base ?? null,
});

/**
 * @param {any} context
 * @returns {{ranges: RangesQuery, sweep: SweepQuery}}
 */
export function sweepQueries(context) {
  const ranges = liveQuery(context, RANGES);
  rangesOf.set(context.ws, ranges);
  const sweep = liveQuery(context, SWEEP);
  context.on("reply", () => sweep.update());
  return { ranges, sweep };
}

/**
 * Move the network to a point of the sweep, and choose a state there, as one step.
 * @param {{ranges: RangesQuery, sweep: SweepQuery}} queries
 * @param {number[]} values
 * @param {number[]} [winding]
 */
export async function moveTo({ ranges, sweep }, values, winding) {
  const { ws } = sweep;
  /** @type {{model: any, axes: import("./axes.js").Axis[]}} */
  const { model, axes } = { model: ws.model, axes: sweep.asked.axes };
  const outdated = !ranges.current || !same(ranges.data?.base, sweep.model);
  if (!sweep.fits || (outdated && axes.some(({ kind }) => RELATIVE.includes(kind)))) return;
  const reply = await ask("sweep-point", { axes, values }, model).catch((error) => void notifyError(error));
  if (!reply || ws.model !== model) return;
  const { network } = reply;
  // What is only a default must not move under the pointer.
  const kept = axes.flatMap(({ kind, edge, source, target }, i) => {
    const [keys, [low, high]] = [keysOf(i ? "y" : "x", kind), reply.ranges[i]];
    const parts = [
      [keys.low, low],
      [keys.high, high],
      [keys.edge, edge],
      [keys.source, source],
      [keys.target, target],
    ];
    return STEADY.includes(kind) ? [] : parts.filter(([, value]) => value !== undefined);
  });
  const change = (/** @type {any} */ doc) => {
    Object.assign(doc, { gamma: network.gamma, load: network.load ?? 1 }, "flux" in network && { flux: network.flux });
    if (network.slack?.length) doc.slack = network.slack;
    if (axes.some(({ kind }) => !["load", "gamma", "flux"].includes(kind))) doc.edges = network.edges;
    doc.nodes.forEach((/** @type {any} */ node, /** @type {number} */ i) => {
      if ((node.p ?? 0) !== (network.nodes[i].p ?? 0)) node.p = network.nodes[i].p ?? 0;
    });
  };
  ws.edit(change, null, {
    ...whatIf.prefixed({ x: axes[0].kind, ...Object.fromEntries(kept) }),
    ...(winding && { winding }),
  });
}
