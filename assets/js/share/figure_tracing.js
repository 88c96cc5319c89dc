// Traces what a panel shows into one SVG: its pictures, plots and canvases, and its text and bars, without its controls.

const CONTROLS = `.panel-head, .panel-tools, .formula, .inspector, .settings, .slider, .segments, .option-toggle, .option-choice, .pager,
  .table-foot, .solution-tools, .cells-side, .motion-transport, .unseen, [popover], [data-no-export], label:has(select, input), select,
  progress, textarea, input:not([type=text]), button:not([class], th *, td *), button.is-primary, .icon`;
const PAINT = ["fill", "fill-opacity", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linecap", "stroke-linejoin", "opacity"];
const TYPE = ["font-size", "font-weight", "font-style", "text-anchor", "dominant-baseline", "paint-order"];
const COLOUR = /(?:rgba?|color)\([^)]*\)/g;
const CANVAS_PIXELS = 2400;
const MOST_CHARACTERS = 2000;

let lastId = 0;

/** Mixed colours compute to color(srgb …), which slide programs don't read. */
function plainColour(text) {
  const [, ...parts] = /^color\(srgb (\S+) (\S+) ([^\s)]+)(?: \/ ([^)]+))?\)$/.exec(text) ?? [];
  return parts.length ? `rgba(${parts.slice(0, 3).map((part) => Math.round(255 * part))},${parts[3] ?? 1})` : text;
}

const isClear = (colour) => /^rgba\(.*,\s*0\)$/.test(plainColour(colour));
const frame = ({ left, top, width, height }) => ({ x: left, y: top, width, height });

/** A copy of an SVG element with its styles as attributes, so that it needs no stylesheet. */
function styledCopy(source) {
  if (source.nodeType === Node.TEXT_NODE) return source.data;
  const style = getComputedStyle(source);
  if (source.tagName === "title" || style.display === "none" || style.visibility === "hidden" || style.opacity === "0") return null;
  const copy = tf.put(source.cloneNode(false), [...source.childNodes].map(styledCopy));
  for (const name of copy.getAttributeNames()) if (/^(class|style|role|tabindex|data-|aria-)/.test(name)) copy.removeAttribute(name);
  const names = source instanceof SVGTextContentElement ? [...PAINT, ...TYPE] : source.children.length && source.tagName === "g" ? ["opacity"] : PAINT;
  for (const name of names) copy.setAttribute(name, plainColour(style.getPropertyValue(name)).replace(/px\b/g, ""));
  return copy;
}

async function plotCopy(node, box) {
  const { data, layout } = node;
  const camera = layout.scene && node._fullLayout.scene?._scene?.getCamera();
  const figure = { data, layout: camera ? { ...layout, scene: { ...layout.scene, camera } } : layout };
  const text = await Plotly.toImage(figure, { format: "svg", width: box.width, height: box.height, imageDataOnly: true });
  const copy = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  for (const [name, value] of Object.entries(frame(box))) copy.setAttribute(name, value);
  return copy;
}

/** A gradient as it is used for keys and meters: along x, with its stops even or at given shares. */
function gradientOf(image) {
  const stops = [...image.matchAll(new RegExp(`(${COLOUR.source})(?: ([\\d.]+)(%?))?`, "g"))];
  const stop = ([, colour, place, percent], i) =>
    tf.svg("stop", { "stop-color": plainColour(colour), offset: place === undefined ? i / (stops.length - 1) : percent ? place / 100 : 0 });
  return tf.svg("linearGradient", { id: `gradient-${++lastId}` }, stops.map(stop));
}

/** An element's background and borders. */
function boxMarks(style, box) {
  const shape = { ...frame(box), rx: Math.min(parseFloat(style.borderTopLeftRadius) || 0, box.height / 2) };
  const gradient = style.backgroundImage.startsWith("linear-gradient") && gradientOf(style.backgroundImage);
  const hasBorder = (side) => parseFloat(style[`border${side}Width`]) > 0 && !isClear(style[`border${side}Color`]);
  const pen = (side) => ({ fill: "none", stroke: plainColour(style[`border${side}Color`]), "stroke-width": parseFloat(style[`border${side}Width`]) });
  const rule = (side, y) => hasBorder(side) && tf.svg("path", { d: `M${box.left} ${y}H${box.right}`, ...pen(side) });
  const [, ringColour, ringWidth] = /^(.*\)) 0px 0px 0px ([\d.]+)px/.exec(style.boxShadow) ?? [];
  return [
    !isClear(style.backgroundColor) && tf.svg("rect", { ...shape, fill: plainColour(style.backgroundColor) }),
    gradient && [gradient, tf.svg("rect", { ...shape, fill: `url(#${gradient.id})` })],
    hasBorder("Left") && hasBorder("Top") ? tf.svg("rect", { ...shape, ...pen("Top") }) : [rule("Top", box.top), rule("Bottom", box.bottom)],
    ringColour && tf.svg("rect", { ...shape, fill: "none", stroke: plainColour(ringColour), "stroke-width": ringWidth }),
  ].flat().filter(Boolean);
}

/** The lines of a text node, each with its box, as the browser has broken them. */
function linesOf(node, clip) {
  const range = document.createRange();
  const lines = [];
  let offset = 0;
  for (const character of node.data.slice(0, MOST_CHARACTERS)) {
    range.setStart(node, offset);
    range.setEnd(node, (offset += character.length));
    const { left, right, top, bottom, width } = range.getBoundingClientRect();
    const middle = (top + bottom) / 2;
    if (!width || right > clip.right + 1 || middle < clip.top || middle > clip.bottom) continue;
    if (lines.at(-1)?.top !== top) lines.push({ text: "", left, top, bottom });
    Object.assign(lines.at(-1), { text: lines.at(-1).text + character, right });
  }
  return lines.filter(({ text }) => text.trim());
}

function textMark({ text, left, top, bottom }, style) {
  const type = { "font-size": parseFloat(style.fontSize), "font-weight": style.fontWeight, fill: plainColour(style.color) };
  // Inter's baseline lies four fifths of the way down its box.
  return tf.svg("text", { x: left, y: top + 0.8 * (bottom - top), ...type, style: "white-space: pre" }, text);
}

const overlap = (a, b) => {
  const [left, top] = [Math.max(a.left, b.left), Math.max(a.top, b.top)];
  return new DOMRect(left, top, Math.max(Math.min(a.right, b.right) - left, 0), Math.max(Math.min(a.bottom, b.bottom) - top, 0));
};

/** The marks of a node and all inside it; plots are promises. `boxes` collects where something was drawn. */
function trace(node, clip, boxes) {
  if (node.nodeType === Node.TEXT_NODE) {
    const lines = linesOf(node, clip);
    boxes.push(...lines);
    return lines.map((line) => textMark(line, getComputedStyle(node.parentElement)));
  }
  if (node.nodeType !== Node.ELEMENT_NODE || node.matches(CONTROLS)) return [];
  const [style, box] = [getComputedStyle(node), node.getBoundingClientRect()];
  if (style.display === "none" || style.visibility === "hidden") return [];
  const inside = (within) => [...node.childNodes].flatMap((child) => trace(child, within, boxes));
  if (style.display === "contents" || (!box.height && style.overflowY === "visible")) return inside(clip);
  const seen = overlap(box, clip);
  // A row that is scrolled half out of its list is left out whole.
  if (!seen.width || !seen.height || (box.height < 60 && seen.height < box.height - 2)) return [];

  const drawn = (...marks) => (boxes.push(seen), marks);
  if (node.asSvg) return drawn(tf.svg("svg", frame(box), node.asSvg()));
  if (node.matches(".plot")) return node.layout ? drawn(plotCopy(node, box)) : [];
  if (node instanceof HTMLCanvasElement) return drawn(tf.svg("image", { ...frame(box), href: node.toDataURL(), preserveAspectRatio: "none" }));
  if (node instanceof SVGSVGElement) {
    const copy = styledCopy(node);
    for (const [name, value] of Object.entries(frame(box))) copy?.setAttribute(name, value);
    return drawn(copy);
  }
  if (node instanceof HTMLInputElement) {
    const mark = textMark({ text: node.value, left: box.left + 6, top: box.top + 0.15 * box.height, bottom: box.bottom - 0.15 * box.height }, style);
    if (style.textAlign === "right") Object.entries({ x: box.right - 6, "text-anchor": "end" }).forEach((pair) => mark.setAttribute(...pair));
    return drawn(mark);
  }
  const own = boxMarks(style, seen);
  return [...(own.length ? drawn(...own) : []), ...inside(style.overflowY === "visible" ? clip : seen)];
}

/** What a panel shows now: {marks, left, top, width, height}, in the window's coordinates. */
tf.tracePanel = async (panel) => {
  const canvases = [...panel.querySelectorAll("canvas.layer")].filter((canvas) => !canvas.asSvg);
  for (const canvas of canvases) canvas.exportRatio = CANVAS_PIXELS / Math.max(canvas.clientWidth, canvas.clientHeight, 300);
  if (canvases.length) tf.repaint();
  await new Promise((resolve) => setTimeout(resolve));
  const [boxes, clip] = [[], panel.getBoundingClientRect()];
  const parts = [...panel.childNodes].filter((child) => !child.matches?.(".caption"));
  const pending = parts.flatMap((child) => trace(child, clip, boxes));
  for (const canvas of canvases) delete canvas.exportRatio;
  if (canvases.length) tf.repaint();
  const corners = boxes.flatMap(({ left, top, right, bottom }) => [{ x: left, y: top }, { x: right, y: bottom }]);
  return { marks: await Promise.all(pending), ...tf.bounds(corners) };
};
