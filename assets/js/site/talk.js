// A site that is built with a deck opens on it. `?scene=N` names a scene. The visitor's own deck is left alone.

import { embedded, root, route } from "../core/address.js";
import { openers } from "../core/opening.js";
import { notifyError } from "../controls/overlays.js";
import { storage } from "../controls/storage.js";
import { deck } from "../talks/deck.js";
import { opensReadyTalk, playGiven, sceneInAddress } from "../talks/given_talk.js";
import { facts } from "./facts.js";

// Where this tab was in the talk: a scene's index, or LEFT.
const PLACE = `talk ${root}`;
const LEFT = "left";

/** @returns {number | null} The index of the scene to open on. */
function opening() {
  if (new URLSearchParams(location.search).get("scene")) return sceneInAddress();
  const place = storage.preference(PLACE, undefined, { thisTab: true });
  if (location.search || location.hash || place === LEFT) return null;
  return place ? Number(place) : route() === "/" ? 0 : null;
}

/** @param {number} index */
async function openTalk(index) {
  const { scenes } = await deck.checked(await (await fetch(root + facts.deck)).json());
  const remember = (/** @type {number | null} */ place) =>
    storage.preference(PLACE, String(place ?? LEFT), { thisTab: true });
  history.replaceState(history.state, "", location.pathname);
  playGiven(scenes, index, "", remember);
}

const index = facts.deck && !embedded && !opensReadyTalk() ? opening() : null;
if (index !== null) openers.push(() => openTalk(index).catch(notifyError));
