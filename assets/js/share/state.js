// A state is {network, route, options}: all that a link or a scene restores. It may come from a stranger.

import { embedded, route, url } from "../core/address.js";
import { ask } from "../core/channel.js";
import { firstNetwork } from "../core/constants.js";
import { same } from "../core/format.js";
import { mainWorkspace } from "../core/main_workspace.js";
import { navigate } from "../core/navigation.js";
import { optionsForPanels } from "../core/released_options.js";
import { restartWidgets } from "../core/widgets.js";
import { notify } from "../controls/overlays.js";

const MAX_DEPTH = 6;
const MAX_KEYS = 200;
const MAX_TEXT = 4000;
const MAX_OPTION_CHARACTERS = 1_000_000;
const OPTION_NAME = /^[a-z][\w.-]{0,79}$/i;

const isRecord = (value) => value !== null && typeof value === "object" && !Array.isArray(value);
const isIntegers = (value) => Array.isArray(value) && value.every((u) => Number.isInteger(u) && Math.abs(u) < 1e6);
const oneOf =
  (...values) =>
  (value) =>
    values.includes(value);
const hasNumbers = (value, names) => isRecord(value) && names.every((name) => Number.isFinite(value[name]));
const isVector = (value) => hasNumbers(value, ["x", "y", "z"]);

// The options that every page reads. A page's own options fall back to their defaults when they don't fit.
const SHAPES = {
  winding: isIntegers,
  filter: (value) => isIntegers(value) && value.length === 2,
  page: (value) => typeof value === "string" && /^\d{1,3999}$/.test(value),
  sort: oneOf("winding", "largest_angle", "congestion", "energy"),
  angleUnit: oneOf("deg", "rad"),
  flow: oneOf("total", "cut", "cycle"),
  tool: oneOf("draw", "move", "vortex"),
  states: oneOf("stable"),
  state: (value) => typeof value === "string",
  viewport: (value) => hasNumbers(value, ["x", "y", "width", "height"]) && value.width > 0 && value.height > 0,
};

function isCamera(value) {
  if (!isVector(value?.eye) || ![value.up, value.center].every((part) => part === undefined || isVector(part)))
    return false;
  const distance = Math.hypot(...[..."xyz"].map((axis) => value.eye[axis] - (value.center?.[axis] ?? 0)));
  return distance > 1e-3 && distance < 1e4;
}

function isPlain(value, depth = 0) {
  if (typeof value === "number") return Math.abs(value) <= Number.MAX_SAFE_INTEGER;
  if (typeof value === "string") return value.length <= MAX_TEXT && value.isWellFormed();
  if (value === null || typeof value === "boolean") return true;
  // A key such as "toString" would make the value throw wherever it is turned into text.
  const keysFit = Array.isArray(value) || Object.keys(value).every((key) => !(key in Object.prototype));
  return depth < MAX_DEPTH && keysFit && Object.values(value).every((item) => isPlain(item, depth + 1));
}

function fits(key, value) {
  if (!OPTION_NAME.test(key) || key in Object.prototype || value === null || !isPlain(value)) return false;
  return /camera$/i.test(key) ? isCamera(value) : (SHAPES[key]?.(value) ?? true);
}

/** The server's reading of a document, with a position for every node. It rejects with the reason. */
async function checkedNetwork(network) {
  if (!isRecord(network)) throw new Error("It holds no network.");
  const reply = await ask("check-network", {}, network);
  if (!reply?.network) throw new Error("The server ran out of time while it checked the network.");
  return reply.network;
}

async function checkedOptions(options) {
  const kept = {};
  let room = MAX_OPTION_CHARACTERS;
  for (const [key, value] of Object.entries(isRecord(options) ? options : {}).slice(0, MAX_KEYS)) {
    if (!fits(key, value) || (room -= JSON.stringify(value).length) < 0) continue;
    // An option may hold a second network, such as the one that is pinned for comparison.
    const checked = value.nodes ? await checkedNetwork(value).catch(() => null) : value;
    if (checked !== null) kept[key] = checked;
  }
  return kept;
}

/** Pages may add functions that make a state say what is on their screen. */
export const stateFilters = [];

export const states = {
  /** The route and name of each page. */
  pages: () =>
    [...document.querySelectorAll(".navigation a")].map((link) => ({
      route: `/${link.pathname.slice(url("/").length)}`,
      name: link.textContent,
    })),

  /** What is on the screen. Links, scenes, embeds, reports and prints all take it from here. */
  current() {
    return stateFilters.reduce((state, filter) => filter(state), this.own());
  },

  /** The user's own network and options, whatever the page shows. */
  own: () => ({
    network: mainWorkspace.doc,
    route: route(),
    options: JSON.parse(JSON.stringify(mainWorkspace.view)),
  }),

  /** A state that is safe to show. Options that don't fit are dropped, and an unknown route is the studio. */
  async checked({ network, route, options }) {
    const known = this.pages().some((page) => page.route === route);
    return {
      network: await checkedNetwork(network),
      route: known ? route : "/",
      options: await checkedOptions(options),
    };
  },

  /** Show a checked state. Undo brings back what was there. */
  show({ network, route, options, panels }) {
    options = { ...options, ...optionsForPanels(route, panels ?? [], options, network) };
    // Widgets start afresh, so that nothing of the state before shows through, such as a zoom or a clock.
    restartWidgets(() => mainWorkspace.open(network, { angleUnit: undefined, ...options }));
    navigate(route);
  },

  /** Show a state that came from elsewhere, and say how to get back. */
  open(state, what) {
    if (state.route === "/learn" && !embedded) {
      // A lesson brings its own figures, and the student's drawing stays.
      const place = Object.keys({ ...mainWorkspace.view, ...state.options }).filter((key) => key.startsWith("learn."));
      restartWidgets(() => mainWorkspace.setAll(Object.fromEntries(place.map((key) => [key, state.options[key]]))));
      return navigate(state.route);
    }
    const before = mainWorkspace.past.at(-1);
    this.show(state);
    if (
      embedded ||
      mainWorkspace.past.at(-1) === before ||
      same(mainWorkspace.past.at(-1).doc.edges, firstNetwork.edges)
    )
      return;
    notify(`Opened ${what}. Undo brings back your own network.`);
  },
};
