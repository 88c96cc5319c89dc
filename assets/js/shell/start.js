// Starts the app: theme, the saved work, whatever the address asks for, then solving.

import { embedded, enterRoot } from "../core/address.js";
import { setTheme } from "../core/colours.js";
import { startHeartbeat } from "../core/connection.js";
import { palette } from "../core/constants.js";
import { guardLayoutRequests } from "../core/dash_adapter.js";
import { mainWorkspace } from "../core/main_workspace.js";
import { onNavigate } from "../core/navigation.js";
import { openers, openExample } from "../core/opening.js";
import { startTapHovering } from "../core/touch.js";
import { place, startWidgets, widget } from "../core/widgets.js";
import { keepSolved } from "../core/workspace_solving.js";
import { notify, notifyError } from "../controls/overlays.js";
import { storage } from "../controls/storage.js";
import { keepCaseFollowing } from "../views/grid_following.js";
import { openGivenNetwork } from "./given_network.js";

async function openExampleInAddress() {
  const address = new URL(location.href);
  const key = address.searchParams.get("example");
  if (key === null) return;
  await openExample(key).catch(notifyError);
  if (embedded) return;
  // Otherwise a reload would open the example over the user's changes to it.
  address.searchParams.delete("example");
  history.replaceState(history.state, "", address);
}

openers.unshift(openGivenNetwork, openExampleInAddress);

widget("shell-ready", async () => {
  for (const open of openers) await open();
  keepSolved(mainWorkspace);
  keepCaseFollowing(mainWorkspace);
  mainWorkspace.on("lost", () => notify("The chosen state is lost in this change, so another is shown."));
  if (!embedded) onNavigate(openExampleInAddress);
});

enterRoot();
guardLayoutRequests(notifyError);
startHeartbeat();

document.addEventListener("DOMContentLoaded", () => {
  const dark = matchMedia("(prefers-color-scheme: dark)").matches;
  const chosen = embedded ? new URLSearchParams(location.search).get("theme") : storage.preference("theme");
  setTheme(Object.hasOwn(palette.THEMES, chosen) ? chosen : dark ? "dark" : "light");
  storage.load(mainWorkspace);
  if (!embedded) storage.keep(mainWorkspace);
  document.body.append(place("doubts", { abovePage: true }));
  startTapHovering();
  startWidgets();
});
