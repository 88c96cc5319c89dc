// Keeps a workspace's answer up to date.

import { ChannelClient } from "./channel_client.js";
import { hasField } from "./document.js";
import { same } from "./format.js";
import { listsStable, stableList } from "./stable_list.js";
import { keepTopList } from "./top_list.js";

const OPTIONS = ["winding", "page", "sort", "filter"];
// While γ is dragged past the last solution, the reason is asked for once the slider rests.
const REST_MS = 150;

/** Ask the server for the solutions whenever the workspace's model changes, until `signal` aborts. */
export const keepSolved = (ws, signal) => {
  const diagnosis = new ChannelClient("diagnosis", ({ data, message }) => {
    if (ws.answer?.count !== "0" || !data?.text) return;
    ws.diagnosis = { ...data, model: message.network };
    ws.emit("answer");
  });

  const adopt = (answer, message) => {
    const [current, { earlier }] = [message.network === ws.model, ws];
    ws.setAnswer(answer);
    if (current && earlier && answer.followed !== undefined) {
      ws.select(answer.followed, ws.get("state"));
      if (answer.complete && answer.chosen && !same(ws.solution?.winding, answer.followed)) ws.emit("lost");
    }
    if (current && answer.cycles && hasField(ws.doc) && !ws.doc.faces) ws.amend((doc) => (doc.faces = answer.cycles));
  };

  let opened = 0;
  const receive = ({ data, error, failed, running, waiting, message }) => {
    // The last answer stays, dimmed, while the connection is at fault.
    if (failed && ws.answer) return;
    // A large network's job may take a while to give anything, and the page should say so meanwhile.
    const awaited = running && message.poll && !data && !(ws.searchStopped && ws.answer) ? { running, waiting } : null;
    if (awaited || ws.awaited) {
      ws.awaited = awaited;
      ws.emit("awaited");
    }
    // During a drag a slightly stale answer is welcome; one for another network is not.
    if (message.opened !== opened || !(data || error) || (ws.searchStopped && !message.stopped && running)) return;
    adopt({ ...(data ?? { problem: error }), running: Boolean(running), waiting, model: message.network }, message);
    if (data?.count === "0" && !running) diagnosis.send({ network: message.network, stopped: ws.searchStopped });
  };
  const onStale = (stale) => ((ws.stale = stale), ws.emit("stale"));
  const [channel, stable] = [new ChannelClient("answer", receive, onStale), stableList(ws, adopt, onStale)];

  const filtered = keepTopList(ws, signal);
  let resting = null;
  const send = () => {
    clearTimeout(resting);
    if (listsStable(ws)) {
      channel.close();
      ws.awaited = ws.diagnosis = null;
      return stable.update(opened);
    }
    stable.close();
    const options = { ...Object.fromEntries(OPTIONS.map((key) => [key, ws.get(key)])), earlier: ws.earlier };
    const [network, data] = [ws.model, !ws.earlier && filtered(options)];
    if (!data) return channel.send({ network, options, stopped: ws.searchStopped, opened });
    // A reply that is still on its way is older than this answer.
    opened++;
    channel.close();
    ws.awaited = null;
    ws.setAnswer({ ...data, running: false, filtered: true, model: network });
    if (data.count === "0") resting = setTimeout(() => diagnosis.send({ network }), REST_MS);
  };

  ws.on("doc", (change) => (opened += change.opened), signal);
  ws.on("model search", send, signal);
  ws.on(
    "view",
    (keys) => {
      const changed = keys.filter((key) => [...OPTIONS, "states"].includes(key) || (key === "state" && listsStable(ws)));
      const inHand = same(changed, ["winding"]) && same(ws.solution?.winding, ws.get("winding"));
      if (changed.length && !(inHand && !ws.answer.running)) send();
    },
    signal,
  );
  signal?.addEventListener("abort", () => [channel, stable, diagnosis].forEach((client) => client.close()));
  send();
};

/** Stop a long search and keep what it found, or with `false` let it run again. */
export const stopSearch = (ws, stopped = true) => {
  ws.searchStopped = stopped;
  // On a large network the server's last word takes a moment, and the button must not seem dead.
  if (stopped && ws.answer) {
    ws.awaited = null;
    const current = ws.answer.running && ws.answer.model === ws.model;
    if (current) ws.setAnswer({ ...ws.answer, running: false, reason: "You stopped the search." });
    ws.emit("awaited");
  }
  ws.emit("search");
};
