// Finds a place on the screen where something that floats covers no control.

const CONTROLS = "button, a[href], input, select, textarea, summary";
const [MARGIN, STEP] = [12, 16];

/**
 * Put a fixed element as low and as central as it can be without covering a control, or else where it covers fewest.
 * @param {HTMLElement} element
 */
export function keepClear(element) {
  const { width, height } = element.getBoundingClientRect();
  const taken = [...document.querySelectorAll(CONTROLS)]
    .filter((control) => !element.contains(control))
    .map((control) => control.getBoundingClientRect())
    .filter((box) => box.width > 1 && box.top < innerHeight && box.bottom > 0);
  const room = Math.max(document.documentElement.clientWidth - width, 0);
  let best = { left: room / 2, top: innerHeight - height - MARGIN, covered: Infinity };
  for (let { top } = best; top > 0 && best.covered; top -= STEP) {
    const inRow = taken.filter((box) => box.top < top + height && box.bottom > top);
    for (const left of [room / 2, Math.min(MARGIN, room), Math.max(room - MARGIN, 0)]) {
      const covered = inRow.filter((box) => box.left < left + width && box.right > left).length;
      if (covered < best.covered) best = { left, top, covered };
    }
  }
  Object.assign(element.style, { left: `${best.left}px`, top: `${best.top}px` });
}
