// Keeps a workspace's answer up to date.

const OPTIONS = ["winding", "page", "sort", "filter"];

/** Ask the server for the solutions whenever the workspace's model changes, until `signal` aborts. */
tf.keepSolved = (ws, signal) => {
  const diagnosis = new tf.Channel("diagnosis", ({ data, message }) => {
    if (ws.answer?.count !== "0" || !data?.text) return;
    ws.diagnosis = { ...data, model: message.network };
    ws.emit("answer");
  });

  let opened = 0;
  const channel = new tf.Channel("answer", ({ data, error, running, waiting, message }) => {
    // During a drag a slightly stale answer is welcome; one for another network is not.
    if (message.opened !== opened || !(data || error)) return;
    ws.setAnswer({ ...(data ?? { problem: error }), running: Boolean(running), waiting, model: message.network });
    if (data?.count === "0" && !running) diagnosis.send({ network: message.network, stopped: ws.searchStopped });
  });

  const send = () => {
    const options = Object.fromEntries(OPTIONS.map((key) => [key, ws.get(key)]));
    channel.send({ network: ws.model, options, stopped: ws.searchStopped, opened });
  };

  ws.on("doc", (change) => (opened += change.opened), signal);
  ws.on("model search", send, signal);
  ws.on(
    "view",
    (keys) => {
      const changed = keys.filter((key) => OPTIONS.includes(key));
      const inHand = tf.same(changed, ["winding"]) && tf.same(ws.solution?.winding, ws.get("winding"));
      if (changed.length && !(inHand && !ws.answer.running)) send();
    },
    signal,
  );
  signal?.addEventListener("abort", () => [channel, diagnosis].forEach((client) => client.close()));
  send();
};

/** Stop a long search and keep what it found, or with `false` let it run again. */
tf.stopSearch = (ws, stopped = true) => {
  ws.searchStopped = stopped;
  ws.emit("search");
};
