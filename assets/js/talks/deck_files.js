// Deck files, and network files with a view, arrive by the same ways as any file: Open, a drop or a paste.

const openNetworks = tf.openFiles;

/** The parsed file if it is one of ours; the server reads, or refuses, all others. */
async function ours(file) {
  if (file.size > tf.limits.MAX_FILE_BYTES) return null;
  const start = await file
    .slice(0, 200)
    .text()
    .catch(() => "");
  if (!start.trimStart().startsWith("{")) return null;
  try {
    const parsed = JSON.parse(await file.text());
    return tf.deck.isFile(parsed) || (parsed.format === "torusflow" && parsed.view?.route) ? parsed : null;
  } catch {
    if (start.includes('"torusflow-deck"')) throw new Error("The deck's JSON is broken, or the file was cut short.");
    return null;
  }
}

async function open(parsed, name) {
  let cancelled = false;
  const done = tf.showWaiting(`Reading ${name}…`, () => (cancelled = true));
  const { view, ...network } = parsed;
  const isDeck = tf.deck.isFile(parsed);
  const checked = await (isDeck ? tf.deck.checked(parsed) : tf.states.checked({ ...view, network })).finally(done);
  if (cancelled) return;
  if (!isDeck) return tf.states.open(checked, name);
  const replaces = tf.deck.get().scenes.length > 0 && !tf.same(checked, tf.deck.get());
  tf.deck.change(checked);
  // Later, because whoever opens a file then closes the dialogs.
  setTimeout(() =>
    tf.showDeck(replaces ? `Opened ${name} in place of your deck. Undo, below, brings yours back.` : ""),
  );
}

tf.openFiles = async (files, ws) => {
  const name = tf.format.shorten(files[0].name, 70);
  try {
    const parsed = files.length === 1 && !tf.embedded && (await ours(files[0]));
    if (parsed) return await open(parsed, name);
  } catch (error) {
    throw new Error(`Can't open ${name}. ${error.message} Your work is unchanged.`);
  }
  return openNetworks(files, ws);
};
