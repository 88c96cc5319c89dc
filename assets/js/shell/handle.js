// `window.tf`: what browser tests, benchmarks and the console may reach. The app's own scripts never use it.

import { ask, channels } from "../core/channel.js";
import { colours, setTheme, theme } from "../core/colours.js";
import { h } from "../core/dom.js";
import { same } from "../core/format.js";
import { mainWorkspace } from "../core/main_workspace.js";
import { openExample } from "../core/opening.js";
import { todaysOptions, todaysPanel } from "../core/released_options.js";
import { place } from "../core/widgets.js";
import { Workspace } from "../core/workspace.js";
import { links } from "../share/links.js";
import { states } from "../share/state.js";
import { bend } from "../cells/doughnut_shape.js";
import { swarmStart } from "../dynamics/paint_swarm.js";

Object.assign(window, {
  tf: {
    main: mainWorkspace,
    Workspace,
    ask,
    bend,
    channels,
    colours,
    h,
    links,
    openExample,
    place,
    same,
    setTheme,
    states,
    swarmStart,
    theme,
    todaysOptions,
    todaysPanel,
  },
});
