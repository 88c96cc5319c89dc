// The Share menu, and opening what the address holds.

Object.assign(tf.icons, {
  link: "M10 14a4 4 0 0 0 5.7 0l3.5-3.5a4 4 0 0 0-5.7-5.7L12 6.3M14 10a4 4 0 0 0-5.7 0l-3.5 3.5a4 4 0 0 0 5.7 5.7l1.5-1.5",
  outward: "M14 4h6v6M20 4l-9 9M18 14v6H4V6h6",
  restore: "M4 4v5h5M4.6 9A8 8 0 1 1 4 13",
});

/** Whether the text reached the clipboard. Plain http has no clipboard API, but can copy from a `field`. */
tf.copyText = async (text, field) => {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    field?.select();
    return Boolean(field) && document.execCommand("copy");
  }
};

tf.localRemark = () =>
  /^(localhost|127\.[\d.]+|\[::1\])$/.test(location.hostname)
    ? "Its address is this computer's, so others need torusflow running on theirs."
    : "";

/** The network file, with the page and its options under a key that only the app reads. */
tf.offerStateFile = () => {
  const { network, ...view } = tf.states.current();
  const save = () => {
    tf.download(`${tf.fileName(network.name)}.json`, JSON.stringify({ ...network, view }), "application/json");
    dialog.close();
  };
  const dialog = tf.dialog("Too large for a link", [
    tf.h(
      "p",
      null,
      `A link holds up to ${tf.limits.MAX_LINK_CHARACTERS.toLocaleString("en")} characters, and this network needs more.`,
    ),
    tf.h("p", null, "Send it as a file. Dropped on any page of torusflow, the file opens just what you see now."),
    tf.h("div", null, tf.button("Save it as a file", save, { class: "is-primary", icon: "save", autofocus: true })),
  ]);
};

async function copyLink() {
  const address = await tf.links.to(tf.states.current());
  if (!address) return tf.offerStateFile();
  if (await tf.copyText(address)) return tf.notify(`Link copied. It opens just what you see now. ${tf.localRemark()}`);
  const field = tf.h(
    "textarea",
    { class: "share-text", rows: 5, readonly: true, autofocus: true, "aria-label": "Link" },
    address,
  );
  const words = tf.h("p", { role: "status" });
  tf.dialog("Link", [words, field]);
  words.textContent = `${(await tf.copyText(address, field)) ? "Link copied." : "Press Ctrl+C to copy the link."} It opens just what you see now.`;
}

function exportPage(ws) {
  const name = `${tf.fileName(ws.doc.name)}.html`;
  const done = tf.showWaiting(`Writing ${name}…`, () => channel.close());
  // The first reply with a page is taken, so a search that is still running gives what it has.
  const channel = new tf.Channel("export-page", ({ data, error, running, cutShort }) => {
    if (running && !data) return;
    channel.close();
    done();
    if (!data) return void tf.notify(`Can't save ${name}. ${error ?? cutShort}`, { error: true });
    tf.download(name, data.page, "text/html");
    if (data.remark) tf.notify(data.remark, { lasting: true });
  });
  const places = (axis) => ws.doc.nodes.map((node) => node[axis] ?? 0);
  const shown = Object.fromEntries(["angleUnit", "flow", "flowLabels", "circles"].map((key) => [key, ws.get(key)]));
  const options = {
    ...shown,
    name: ws.doc.name,
    x: places("x"),
    y: places("y"),
    winding: ws.solution?.winding,
    theme: tf.theme(),
  };
  // The model names the search that the page has already run.
  channel.send({ network: ws.model, stopped: ws.searchStopped, options });
}

tf.widget("share-button", (element, { ws }) => {
  const items = () => [
    ["Copy link", () => copyLink().catch(tf.notifyError)],
    ["Embed in a page…", () => tf.showEmbedDialog().catch(tf.notifyError)],
    "Export",
    ["A figure as SVG or PNG…", tf.showFigureDialog],
    ["The results as one HTML file", () => exportPage(ws)],
  ];
  tf.put(element, tf.menu("Share", items, { icon: "link" }));
});

document.addEventListener("DOMContentLoaded", () => {
  const { classList } = document.documentElement;
  // The user's own network must not flash by before the link's.
  classList.toggle("is-opening", tf.links.inAddress() || tf.embedded);
  if (tf.embedded) tf.embed.prepare();
  tf.openers.push(async () => {
    await tf.links.openAddress();
    if (tf.embedded) await tf.embed.start();
    classList.remove("is-opening");
    addEventListener("hashchange", () => tf.links.openAddress());
  });
});
