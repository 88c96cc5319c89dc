// Starts the app: theme, the saved work, whatever the address asks for, then solving.

// A first visit opens on a state with a loop flow, which is what the app is about.
const FIRST_WINDING = [0, 1];

/** Functions that may open what the address names. Solving waits for them, so no stale count flashes by. */
tf.openers = [openExampleInAddress];

async function openExampleInAddress() {
  const address = new URL(location.href);
  const key = address.searchParams.get("example");
  if (key === null) return;
  await tf.openExample(key).catch(tf.notifyError);
  // Otherwise a reload would open the example over the user's changes to it.
  address.searchParams.delete("example");
  history.replaceState(history.state, "", address);
}

tf.openExample = async (key, ws = tf.main, view = {}) => ws.open((await tf.ask("example", { key })).network, view);

tf.widget("stores-ready", async () => {
  tf.channels.start();
  for (const open of tf.openers) await open();
  tf.keepSolved(tf.main);
  tf.onNavigate(openExampleInAddress);
});

document.addEventListener("DOMContentLoaded", () => {
  const dark = matchMedia("(prefers-color-scheme: dark)").matches;
  const chosen = tf.storage.preference("theme");
  tf.setTheme(Object.hasOwn(tf.palette.THEMES, chosen) ? chosen : dark ? "dark" : "light");
  tf.main = tf.storage.load() ?? new tf.Workspace(tf.firstNetwork, { winding: FIRST_WINDING });
  tf.storage.keep(tf.main);
  tf.startWidgets();
});
