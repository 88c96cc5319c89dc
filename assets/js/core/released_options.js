// Links, decks, lessons and saved work hold the options of the release that made them.

/** @typedef {Record<string, any>} Options */

/** @type {((options: Options, doc: any) => Options)[]} */
const upgrades = [];

/** @type {Map<string, string>} */
const panelNames = new Map();

/** @typedef {(names: string[], options: Options, doc: any) => Options} PanelOptions */

/** @type {Map<string, PanelOptions>} */
const panelOptions = new Map();

/**
 * Register how a page's released options become today's. It must leave today's options as they are.
 * @param {(options: Options, doc: any) => Options} upgrade
 */
export const upgradeOptions = (upgrade) => void upgrades.push(upgrade);

/**
 * Register which of today's panels stands for each released one, on the page at this route.
 * @param {string} route
 * @param {Record<string, string>} names
 * @param {PanelOptions} [optionsFor] What must be set for today's panels to show what the released ones did.
 */
export function upgradePanels(route, names, optionsFor) {
  if (optionsFor) panelOptions.set(route, optionsFor);
  for (const [released, today] of Object.entries(names)) panelNames.set(`${route} ${released}`, today);
}

/**
 * @param {Options} options
 * @param {any} doc The network that they are for.
 */
export const todaysOptions = (options, doc) => upgrades.reduce((done, upgrade) => upgrade(done, doc), { ...options });

/** @param {string} route @param {string} name */
export const todaysPanel = (route, name) => panelNames.get(`${route} ${name}`) ?? name;

/** @param {string} route @param {string[]} names @param {Options} options @param {any} doc */
export const optionsForPanels = (route, names, options, doc) => panelOptions.get(route)?.(names, options, doc) ?? {};
