// Presenting a deck that is not the user's own: the ready talk, at ?talk=tour, or the deck of a site.

import { embedded, root } from "../core/address.js";
import { ask } from "../core/channel.js";
import { same } from "../core/format.js";
import { mainWorkspace } from "../core/main_workspace.js";
import { openers } from "../core/opening.js";
import { notify, notifyError } from "../controls/overlays.js";
import { storage } from "../controls/storage.js";
import { presenter } from "./presenter.js";
import { shortAddresses } from "./qr_code.js";

const PLACE = "ready talk";

/** @type {{scene: any, query: string} | null} */
let shown = null;

shortAddresses.push(() => {
  const kept = shown && same({ ...shown.scene.network, balance: null }, { ...mainWorkspace.doc, balance: null });
  const chosen = same(shown?.scene.options.winding ?? null, mainWorkspace.get("winding") ?? null);
  return shown && kept && chosen ? new URL(`${root}?${shown.query}`, location.href).href : null;
});

/**
 * @param {any[]} scenes
 * @param {number} index
 * @param {string} query What names the talk in an address, before the scene's number.
 * @param {(index: number | null) => void} remember
 */
export function playGiven(scenes, index, query, remember) {
  let last = index;
  /** @param {number | null} now */
  function onScene(now) {
    remember(now);
    shown = now === null ? null : { scene: scenes[(last = now)], query: `${query}scene=${now + 1}` };
    const action = ["Back to the talk", () => presenter.play(scenes, last, onScene)];
    if (now === null) notify("You have left the talk.", { action });
  }
  presenter.play(scenes, index, onScene);
}

/** The scene that the address names, from 0. */
export const sceneInAddress = () => Math.trunc(Number(new URLSearchParams(location.search).get("scene") ?? 1)) - 1 || 0;

export const readyTalk = () => ask("ready-talk");

export async function playReadyTalk(index = 0) {
  const remember = (/** @type {number | null} */ now) =>
    storage.preference(PLACE, String(now ?? ""), { thisTab: true });
  playGiven((await readyTalk()).scenes, index, "talk=tour&", remember);
}

/** Whether the ready talk opens: by the address, or after a reload in the middle of it. */
export const opensReadyTalk = () =>
  !embedded &&
  (new URLSearchParams(location.search).get("talk") === "tour" ||
    Boolean(!location.search && !location.hash && storage.preference(PLACE, undefined, { thisTab: true })));

if (opensReadyTalk()) {
  const index = location.search ? sceneInAddress() : Number(storage.preference(PLACE, undefined, { thisTab: true }));
  openers.push(() => {
    history.replaceState(history.state, "", location.pathname);
    return playReadyTalk(index).catch(notifyError);
  });
}
