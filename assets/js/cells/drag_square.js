// The cells over two phases, with the point that travels through them and its trail.

const TRAIL_LENGTH = 70;

tf.cells.square = (context, actions) => {
  const { element, still, live, at, size } = tf.cells.layers("cells-square", "The point among the cells");
  const [outline, trail] = [tf.svg("polygon", { class: "square-outline" }), tf.svg("path", { class: "square-trail" })];
  const dot = tf.svg("circle", { class: "square-point" });
  const sentence = element.appendChild(tf.h("p", { class: "sentence" }));
  live.append(outline, trail, dot);
  let box = null;
  let axes = null;
  let past = [];
  const toScreen = ([x, y]) => [
    box.left + (box.side * (x + Math.PI)) / (2 * Math.PI),
    box.top + (box.side * (Math.PI - y)) / (2 * Math.PI),
  ];
  const corners = (points) => points.map(toScreen).join(" ");

  function pointAt(event) {
    const [x, y] = at(event);
    return [(2 * (x - box.left)) / box.side - 1, 1 - (2 * (y - box.top)) / box.side].map((share) => share * Math.PI);
  }

  function begin(event) {
    if (tf.largest(pointAt(event)) > Math.PI + 0.2 || sentence.textContent) return null;
    past = [];
    actions.grab("point");
    actions.place(pointAt(event));
    return (move) => actions.place(pointAt(move));
  }
  tf.cells.onDrag(live, begin, actions.release);

  function cell({ winding, label, place, admissible, solution, ...piece }, type) {
    const colour = tf.colours.cell(winding);
    const lines = label.includes("σ") ? label.split(", ") : [label];
    const words = lines.map((line, i) => {
      const [x, y] = toScreen(place ?? [0, 0]);
      return (
        place &&
        tf.svg(
          "text",
          {
            x,
            y: y + 14 * type * (i - (lines.length - 1) / 2),
            dy: "0.35em",
            "font-size": (label.length < 4 ? 20 : 12.5) * type,
          },
          line,
        )
      );
    });
    const shapes = [
      tf.svg("polygon", { class: "square-cell", points: corners(piece.corners), fill: colour, stroke: colour }),
      admissible &&
        tf.svg("polygon", { class: "square-admissible", points: corners(admissible), fill: colour, stroke: colour }),
      solution && tf.svg("circle", { class: "square-solution", r: 4.5, transform: `translate(${toScreen(solution)})` }),
    ];
    return { shapes, words };
  }

  function build({ pieces, pair, anchors, ids, crowded }) {
    const [[width, height], type] = [size(), tf.typeScale()];
    const side = Math.max(Math.min(width - 40 * type, height - 46 * type), 40);
    box = { side, left: (width - side + 24 * type) / 2, top: (height - side) / 2 };
    if (!tf.same(axes, [pair, ids.length])) past = [];
    axes = [pair, ids.length];
    sentence.textContent = crowded ?? "";
    live.style.visibility = crowded ? "hidden" : "";
    dot.setAttribute("r", 8 * type);
    const [across, up] = pair.map((node, i) => tf.cells.edgeName([ids[node], ids[anchors[i]]]));
    const [middle, gap] = [box.left + side / 2, 13 * type];
    const note = ids.length > 3 ? "A slice: the other phases are held" : "The whole torus, cut open";
    const ruler = (name) => [
      tf.label("−π", -side / 2 + 8, 0, { size: 12 * type }),
      tf.label(name, 0, 0, { size: 14 * type, "font-weight": 600 }),
      tf.label("π", side / 2 - 4, 0, { size: 12 * type }),
    ];
    const cells = pieces.map((piece) => cell(piece, type));
    tf.put(
      still,
      !crowded && [
        cells.map((item) => item.shapes),
        tf.svg(
          "g",
          { class: "square-labels" },
          cells.map((item) => item.words),
        ),
        tf.svg("g", { transform: `translate(${middle} ${box.top + side + gap})` }, ruler(across)),
        tf.svg("g", { transform: `translate(${box.left - gap} ${box.top + side / 2}) rotate(-90)` }, ruler(up)),
        tf.label(note, middle, box.top - gap, { size: 12 * type, fill: tf.colours.theme().muted }),
      ],
    );
  }

  function update({ point, piece, moving, stale }) {
    element.classList.toggle("is-stale", stale);
    if (stale) return;
    // The line is broken where the point leaves one side of the square and comes in at the other.
    const jump = !past.length || tf.largest(point.map((value, i) => value - past.at(-1).point[i])) > Math.PI;
    if (moving !== null) past = [...past.slice(-TRAIL_LENGTH), { point, jump }];
    else if (!tf.same(past.at(-1)?.point, point)) past = [];
    trail.setAttribute("d", past.map((step, i) => `${step.jump || !i ? "M" : "L"}${toScreen(step.point)}`).join(""));
    dot.setAttribute("transform", `translate(${toScreen(point)})`);
    const points = piece ? corners(piece.corners) : "";
    if (outline.getAttribute("points") !== points) outline.setAttribute("points", points);
  }

  return { element, build, update };
};
