// The sheet of two phases on its way from doughnut to square, and what is painted on it.

import { colours } from "../core/colours.js";
import { clamp, same } from "../core/format.js";

const [RING, TUBE, TILT, TWIST, FLAT] = [2.3, 1, 0.72, 3.62, 0.88];
const TEXTURE = { width: 1536, height: 1024 };

function turner(angle) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return (x, y) => [x * cos - y * sin, x * sin + y * cos];
}

/**
 * The map from (u, v, height over the sheet) to [right, up, towards the eye]. With `unroll` alone it is
 * `bend` of torusflow/figures/cells/torus.py, and a browser test compares them. `turn` and `lean` move the eye.
 */
export const bend = ({ unroll = 0, turn = 0, lean = 0, twist = TWIST }) => {
  const [ring, tube] = [Math.max(1 - 2 * unroll, 1e-6), clamp(2 - 2 * unroll, 1e-6, 1)];
  const [ringRadius, tubeRadius] = [(FLAT + (RING - FLAT) * ring) / ring, (FLAT + (TUBE - FLAT) * tube) / tube];
  const [spin, tilt] = [turner(Math.PI * ring + turn), turner(TILT * tube + lean)];
  return (u, v, height = 0) => {
    const [roundTube, radius] = [tube * (v + twist * ring), tubeRadius + height];
    const reach = ringRadius + radius * Math.cos(roundTube) - tubeRadius + TUBE * tube;
    const [right, back] = spin(reach * Math.sin(ring * u), ringRadius - RING * ring - reach * Math.cos(ring * u));
    const [away, up] = tilt(back, radius * Math.sin(roundTube));
    return [right, up, -away];
  };
};

/** Paint the cells, their admissible parts and any contours on a canvas that spans both phases. */
export const paintSheet = (canvas, { pieces, contours = [] }, lit) => {
  const { paper, ink } = colours.theme();
  const pen = Object.assign(canvas, TEXTURE).getContext("2d");
  const [across, up] = [TEXTURE.width / (2 * Math.PI), TEXTURE.height / (2 * Math.PI)];
  pen.setTransform(across, 0, 0, up, Math.PI * across, Math.PI * up);
  Object.assign(pen, { lineJoin: "round", lineCap: "round", fillStyle: paper }).fillRect(-4, -4, 8, 8);
  const path = (points, end) => new Path2D(`M${points.join("L")}${end}`);
  const fill = (points, fillStyle, globalAlpha) =>
    Object.assign(pen, { fillStyle, globalAlpha }).fill(path(points, "Z"));
  const stroke = (shape, strokeStyle, lineWidth, globalAlpha = 1) =>
    Object.assign(pen, { strokeStyle, lineWidth, globalAlpha }).stroke(shape);
  for (const { winding, corners, admissible } of pieces) {
    const colour = colours.cell(winding);
    fill(corners, colour, (winding.some(Boolean) ? 0.68 : 0.42) + (same(winding, lit) ? 0.18 : 0));
    if (!admissible) continue;
    fill(admissible, colour, 1);
    stroke(path(admissible, "Z"), ink, admissible.length < 3 ? 0.1 : 0.016, 0.5);
  }
  for (const line of contours) stroke(path(line, ""), ink, 0.015, 0.55);
  for (const { corners } of pieces) stroke(path(corners, "Z"), ink, 0.028, 0.6);
};
