// Opening and saving the network file.

async function open(file, ws) {
  if (file.size > tf.limits.MAX_FILE_BYTES) {
    throw new Error(`${file.name} is over the limit of ${tf.limits.MAX_FILE_BYTES / 1e6} MB. Use a part of it.`);
  }
  ws.open((await tf.ask("open-file", { text: await file.text() })).network);
}

async function save(ws) {
  const { text } = await tf.ask("save-file", {}, ws.doc);
  tf.download(`${tf.fileName(ws.doc.name)}.json`, text, "application/json");
}

tf.widget("file-buttons", (element, { ws }) => {
  const input = tf.h("input", { type: "file", hidden: true, "aria-label": "Network file" });
  input.addEventListener("change", async () => {
    if (input.files.length) await open(input.files[0], ws).catch(tf.notifyError);
    input.value = "";
  });
  tf.put(
    element,
    input,
    tf.button("Open", () => input.click(), { icon: "open" }),
    tf.button("Save", () => save(ws).catch(tf.notifyError), { icon: "save" }),
  );
});
