// The feasible loop flows, with the level sets that cross at the solutions.

import { widget } from "../core/widgets.js";
import { liveQuery } from "../core/live_query.js";
import { cellPlot } from "./choice.js";

widget("cells-loop-space", (element, context) => {
  const { ws } = context;
  const plot = cellPlot(element, context, {
    label: "The solutions in the space of loop flows",
    camera: "cells.loopCamera",
  });
  const show = ({ data, error }) => (error ? plot.fail(error) : data && plot.show(data.figure));
  const options = () => ({ winding: ws.get("winding") });
  liveQuery(context, { channel: "cells-loop-space", events: "model theme option:winding", options }, show);
});
