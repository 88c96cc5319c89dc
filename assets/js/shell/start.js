// Starts the app: theme, the saved work, whatever the address asks for, then solving.

// A first visit opens on a state with a loop flow, which is what the app is about.
const FIRST_WINDING = [0, 1];

/** Whether the page is an embed, which neither reads nor writes the browser's storage. */
tf.embedded = new URLSearchParams(location.search).get("embed") === "1";

/** Functions that may open what the address names. Solving waits for them, so no stale count flashes by. */
tf.openers = [openExampleInAddress];

async function openExampleInAddress() {
  const address = new URL(location.href);
  const key = address.searchParams.get("example");
  if (key === null) return;
  await tf.openExample(key).catch(tf.notifyError);
  if (tf.embedded) return;
  // Otherwise a reload would open the example over the user's changes to it.
  address.searchParams.delete("example");
  history.replaceState(history.state, "", address);
}

tf.openExample = async (key, ws = tf.main, view = {}) => ws.open((await tf.ask("example", { key })).network, view);

tf.widget("shell-ready", async () => {
  for (const open of tf.openers) await open();
  tf.keepSolved(tf.main);
  if (!tf.embedded) tf.onNavigate(openExampleInAddress);
});

document.addEventListener("DOMContentLoaded", () => {
  const dark = matchMedia("(prefers-color-scheme: dark)").matches;
  const chosen = tf.embedded ? new URLSearchParams(location.search).get("theme") : tf.storage.preference("theme");
  tf.setTheme(Object.hasOwn(tf.palette.THEMES, chosen) ? chosen : dark ? "dark" : "light");
  tf.main = tf.storage.load() ?? new tf.Workspace(tf.firstNetwork, { winding: FIRST_WINDING });
  if (!tf.embedded) tf.storage.keep(tf.main);
  tf.startWidgets();
});
