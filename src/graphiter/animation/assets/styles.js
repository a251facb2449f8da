// How each thing looks, in the picture and in the legend alike. The hues are Okabe and Ito's, and for components
// Paul Tol's: both sets are made for colour-blind readers. Rings, discs and line widths tell them apart besides.

const INK = "#1c2430";
const PAPER = "#ffffff";
const FONT = 'system-ui, "Segoe UI", "Liberation Sans", sans-serif';
const GROUP_COLOURS = ["#44bb99", "#ee8866", "#eedd88", "#ffaabb", "#bbcc33", "#aaaa00"];

// `ring` is the outline's share of the radius, `cell` the colour on a grid, and `dot` that of a disc too small for an outline.
const NODE_STYLES = {
  unseen: { fill: PAPER, stroke: "#8792a2", ring: 0.14, cell: PAPER, dot: "#a9b2be" },
  done: { fill: "#8ccbf0", stroke: "#0072b2", ring: 0.14, cell: "#b5dcf5" },
  secondDone: { fill: "#e6b3d0", stroke: "#a8507f", ring: 0.14, cell: "#e3aecb" },
  thirdDone: { fill: "#8fd9c1", stroke: "#007a59", ring: 0.14, cell: "#8fd9c1" },
  waiting: { fill: "#fff3d6", stroke: "#e69f00", ring: 0.4, cell: "#e69f00" },
  secondWaiting: { fill: "#dff5ee", stroke: "#007a59", ring: 0.4, cell: "#007a59" },
};
const GROUP_STYLES = GROUP_COLOURS.map(fill => ({ fill, stroke: INK, ring: 0.1, cell: fill, dot: fill }));
const PLAIN_STYLES = [...Object.values(NODE_STYLES), ...GROUP_STYLES];
const QUEUED_STYLES = new Map(PLAIN_STYLES.map(style => [style, { ...NODE_STYLES.waiting, fill: style.fill, ring: 0.32 }]));
const ALL_NODE_STYLES = [...PLAIN_STYLES, ...QUEUED_STYLES.values()];
const STATE_STYLES = ["unseen", ...STATES].map(name => NODE_STYLES[name]);

// `width` is in units of the thinnest line.
const EDGE_STYLES = {
  unread: { colour: "#c8ced7", width: 1, tip: "#a0aab8" },
  read: { colour: "#7d8899", width: 1 },
  tree: { colour: "#0072b2", width: 2 },
  secondTree: { colour: "#a8507f", width: 2 },
  matched: { colour: "#332288", width: 4.2 },
  chosen: { colour: "#009e73", width: 3.4 },
  trail: { colour: "#f7dc6f", width: 11 },
  result: { colour: "#d55e00", width: 4 },
  currentEdge: { colour: INK, width: 2.6 },
};
const BLOSSOM = { fill: "#cc79a730", stroke: "#a8507f", cell: "#44bb99" };
const WALL = "#4a5361";
const SMALLEST_DISC = 2.8;

function styleOf(film, v) {
  const style = film.GROUP[v] === NONE ? STATE_STYLES[film.STATE[v] + 1] : GROUP_STYLES[film.GROUP[v] % GROUP_STYLES.length];
  return film.QUEUED[v] === NONE ? style : QUEUED_STYLES.get(style);
}

// Each function paints many things of one style, given as points {x, y} on the screen.
const paint = {
  discs(pen, style, points, radius) {
    if (radius < SMALLEST_DISC) {
      const side = Math.min(1.6 * radius, 3.4) * (style.ring > 0.3 ? 1.4 : 1);
      pen.fillStyle = style.dot ?? style.stroke;
      for (const { x, y } of points) pen.fillRect(x - side / 2, y - side / 2, side, side);
      return;
    }
    const width = Math.max(style.ring * radius, Math.min(1, radius / 2));
    Object.assign(pen, { fillStyle: style.fill, strokeStyle: style.stroke, lineWidth: width });
    for (const { x, y } of points) {
      pen.beginPath();
      pen.arc(x, y, radius - width / 2, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
  },

  current(pen, { x, y }, radius) {
    pen.beginPath();
    pen.arc(x, y, radius + 2.5, 0, 2 * Math.PI);
    Object.assign(pen, { strokeStyle: INK, lineWidth: 2.5 });
    pen.stroke();
  },

  // A square around a source, and a diamond around a target.
  role(pen, role, { x, y }, radius) {
    pen.save();
    pen.translate(x, y);
    if (role === "target") pen.rotate(Math.PI / 4);
    Object.assign(pen, { fillStyle: PAPER, strokeStyle: INK, lineWidth: 1.5 });
    pen.beginPath();
    pen.rect(-radius - 2, -radius - 2, 2 * radius + 4, 2 * radius + 4);
    pen.fill();
    pen.stroke();
    pen.restore();
  },

  // An arrowhead that comes from the direction of `from` and stops `gap` short of `to`.
  arrow(pen, colour, from, to, gap, length) {
    const distance = Math.hypot(to.x - from.x, to.y - from.y) || 1;
    const dx = (to.x - from.x) / distance, dy = (to.y - from.y) / distance;
    const x = to.x - dx * gap, y = to.y - dy * gap, half = 0.42 * length;
    pen.beginPath();
    pen.moveTo(x, y);
    pen.lineTo(x - dx * length - dy * half, y - dy * length + dx * half);
    pen.lineTo(x - dx * length + dy * half, y - dy * length - dx * half);
    pen.fillStyle = colour;
    pen.fill();
  },

  // The outline at distance `margin` around a convex polygon.
  blossom(pen, corners, margin) {
    const outward = (a, b) => Math.atan2(b.y - a.y, b.x - a.x) - Math.PI / 2;
    pen.beginPath();
    corners.forEach((corner, i) => {
      const [before, after] = [corners.at(i - 1), corners[(i + 1) % corners.length]];
      pen.arc(corner.x, corner.y, margin, outward(before, corner), outward(corner, after));
    });
    pen.closePath();
    Object.assign(pen, { fillStyle: BLOSSOM.fill, strokeStyle: BLOSSOM.stroke, lineWidth: 1.2 });
    pen.fill();
    pen.stroke();
  },

  text(pen, text, x, y, colour, font, halo = 3.5) {
    Object.assign(pen, { font, fillStyle: colour, strokeStyle: PAPER, lineWidth: halo });
    if (halo) pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  },
};

// Sizes a canvas for the screen's density, and returns its pen, which works in CSS pixels.
function penOf(canvas, width, height) {
  canvas.width = Math.max(1, Math.round(width * devicePixelRatio));
  canvas.height = Math.max(1, Math.round(height * devicePixelRatio));
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  return Object.assign(pen, { lineCap: "round", lineJoin: "round", textAlign: "center", textBaseline: "middle" });
}
