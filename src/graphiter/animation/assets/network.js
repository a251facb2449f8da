// The picture of a graph as discs and lines.

class Network {
  constructor(film) {
    this.film = film;
    [this.width, this.height] = [film.x, film.y].map(axis => axis.reduce((a, b) => Math.max(a, b), 0));
    this.places = { x: Float64Array.from(film.x), y: Float64Array.from(film.y) };
    this.namesFit = film.labels?.every(label => label.length <= 2);
    const margin = film.size > 400 ? 20 : film.size > 40 ? 32 : 46;
    this.margin = { x: margin + (this.namesFit ? 0 : 24), y: margin + (film.tail.some((v, e) => v === film.head[e]) ? 14 : 0) };
    this.spacing = this.usualSpacing();
    this.findStrokes();
    this.rankNodes();
    this.backdrop = document.createElement("canvas");
  }

  // How far apart neighbouring nodes tend to lie.
  usualSpacing() {
    const { x, y, tail, head, size } = this.film;
    const lengths = Float64Array.from(tail, (v, e) => Math.hypot(x[v] - x[head[e]], y[v] - y[head[e]]));
    const sorted = lengths.filter(length => length > 0).sort();
    const even = Math.max(Math.sqrt((this.width * this.height) / size), Math.max(this.width, this.height) / size);
    return Math.min(sorted[Math.floor(sorted.length * 0.4)] ?? Infinity, even || Infinity);
  }

  // An edge and its opposite share one stroke if they are equally long. Other strokes between two nodes bend apart.
  findStrokes() {
    const { tail, head, lengths, directed, size } = this.film;
    const between = new Map();
    this.strokes = [];
    this.strokeOf = Array.from(tail, (v, e) => {
      const [w, length] = [head[e], this.film.widest(this.film.along, ...(lengths?.[e] ? [lengths[e]] : []))];
      const key = Math.min(v, w) * size + Math.max(v, w);
      const siblings = between.get(key) ?? between.set(key, []).get(key);
      const opposite = v !== w && !this.film.along.length && siblings.slice(-8).find(other => other.forth === other.back && other.v === w && other.length === length);
      if (opposite) return Object.assign(opposite, { oneWay: false, back: e });
      const stroke = { v, w, length, oneWay: directed && !this.film.used.has("matched"), forth: e, back: e, lane: siblings.length, siblings };
      siblings.push(stroke);
      this.strokes.push(stroke);
      return stroke;
    });
  }

  // Where not all nodes can be named, junctions and ends come before the stops between them.
  rankNodes() {
    const degrees = new Int32Array(this.film.size);
    for (const { v, w, lane } of this.strokes) if (!lane && v !== w) for (const end of [v, w]) degrees[end]++;
    this.rank = degrees.map(degree => (degree === 2 ? 0 : degree));
  }

  // Called when the camera or the nodes have moved.
  arrange(camera, pen) {
    this.camera = camera;
    const spacing = this.spacing * camera.scale;
    const roomy = this.namesFit ? Math.min(15, 0.21 * spacing) : Math.min(9, 0.13 * spacing);
    this.radius = Math.max(1.5, Math.min(4.5, (this.film.size > 1000 ? 0.18 : 0.33) * spacing), roomy);
    this.unit = Math.max(0.5, Math.min(1.3, this.radius / 3.2));
    this.namesInside = this.namesFit && this.radius >= 8.5;
    this.project();
    this.placeTexts(pen, spacing);
  }

  project() {
    const { camera, places } = this;
    const onScreen = v => ({ x: camera.left + camera.scale * places.x[v], y: camera.top + camera.scale * places.y[v], v });
    this.points = Array.from(places.x, (_, v) => onScreen(v));
    this.visible = this.points.filter(point => camera.sees(point, 20));
    const pen = penOf(this.backdrop, camera.width, camera.height);
    this.paintStrokes(pen, EDGE_STYLES.unread, this.strokes);
    if (this.radius < SMALLEST_DISC) paint.discs(pen, NODE_STYLES.unseen, this.visible, this.radius);
  }

  // The point at a share `t` of the way along a stroke, and the control point of its curve.
  along(stroke, t) {
    const [a, b] = [this.points[stroke.v], this.points[stroke.w]];
    if (a === b) {
      const loop = this.radius * (0.9 + 0.3 * stroke.lane) + 1;
      return { x: a.x, y: a.y - 0.6 * this.radius - 2 * loop, loop };
    }
    const lanes = stroke.siblings.length;
    const bend = (stroke.lane - (lanes - 1) / 2) * Math.min(0.3, 1 / lanes) * Math.sign(stroke.w - stroke.v);
    const control = { x: (a.x + b.x) / 2 - bend * (b.y - a.y), y: (a.y + b.y) / 2 + bend * (b.x - a.x) };
    const mix = axis => (1 - t) ** 2 * a[axis] + 2 * t * (1 - t) * control[axis] + t ** 2 * b[axis];
    return { x: mix("x"), y: mix("y"), control };
  }

  // `towards` puts an arrowhead at that node, whichever way the edge points.
  paintStrokes(pen, { colour, width, tip = colour }, strokes, towards = NONE) {
    const { points, radius, camera } = this;
    const thickness = Math.max(width * this.unit, width > 2 ? width * 0.8 : 0);
    Object.assign(pen, { strokeStyle: colour, lineWidth: thickness, lineCap: width > 2 ? "round" : "butt" });
    for (const stroke of strokes) {
      const [from, to] = towards === stroke.v ? [points[stroke.w], points[stroke.v]] : [points[stroke.v], points[stroke.w]];
      if (Math.max(from.x, to.x) < -50 || Math.min(from.x, to.x) > camera.width + 50) continue;
      if (Math.max(from.y, to.y) < -50 || Math.min(from.y, to.y) > camera.height + 50) continue;
      const curve = from === to || stroke.siblings.length > 1 ? this.along(stroke, 0.5) : null;
      pen.beginPath();
      if (curve?.loop) {
        pen.arc(curve.x, curve.y + curve.loop, curve.loop, 0, 2 * Math.PI);
      } else {
        pen.moveTo(from.x, from.y);
        if (curve) pen.quadraticCurveTo(curve.control.x, curve.control.y, to.x, to.y);
        else pen.lineTo(to.x, to.y);
      }
      pen.stroke();
      if (from !== to && (towards !== NONE || (stroke.oneWay && radius >= SMALLEST_DISC))) {
        paint.arrow(pen, tip, curve?.control ?? from, to, radius - thickness / 2, 3.5 + 0.4 * radius + 2.2 * thickness);
      }
    }
  }

  placeTexts(pen, spacing) {
    const { film, points, radius } = this;
    [this.nodeTexts, this.edgeTexts] = [[], []];
    if (this.visible.length > 1500) return;
    const room = new Room(this.camera.width, this.camera.height);
    const measure = (text, font) => Object.assign(pen, { font }).measureText(text).width;
    const extra = v => (film.cast.has(v) ? 5 : 0);
    for (const { x, y, v } of this.visible) room.take({ x, y, width: 2 * (radius + extra(v)) - 3, height: 2 * (radius + extra(v)) - 3 });
    const inView = this.strokes.filter(({ v, w }) => this.camera.sees(points[v], 0) || this.camera.sees(points[w], 0));
    if (inView.length < 3000) for (const { v, w } of inView) room.cross(points[v], points[w]);
    const longest = film.isGeneral ? film.widest(film.beside) : film.texts.reduce((a, b) => (b.length > a.length ? b : a), "");
    const valueWidth = film.used.has("value") ? Math.min(measure(longest, VALUE_FONT), film.isGeneral ? 110 : 60) : 0;
    const byImportance = [...this.visible].sort((a, b) => extra(b.v) - extra(a.v) || this.rank[b.v] - this.rank[a.v]);
    const isCrowded = spacing < 30;
    for (const point of byImportance) {
      const name = this.namesInside ? "" : shortened(film.label(point.v));
      const width = Math.max(measure(name, NAME_FONT), valueWidth);
      const height = LINE_HEIGHT * (Boolean(name) + Boolean(valueWidth));
      if (!height || (isCrowded && !extra(point.v) && (spacing < 9 || !this.rank[point.v]))) continue;
      const boxes = boxesAround(point, radius + 5 + extra(point.v), width, height - 2);
      const rivals = this.visible.filter(other => other !== point && Math.abs(other.y - point.y) < 80);
      const plain = boxes.filter(box => rivals.every(other => distanceTo(box, other) > distanceTo(box, point) + 1));
      const box = room.choose(plain) ?? (extra(point.v) && film.cast.size <= 4 ? room.choose(boxes, true) : null);
      if (box) this.nodeTexts.push({ v: point.v, name, ...box, x: box.x - point.x, y: box.y - point.y });
    }
    for (const stroke of spacing < 25 * Math.max(2, this.strokes.length / film.size) ** 1.5 ? [] : inView.filter(({ length }) => length)) {
      const size = { width: measure(stroke.length, LENGTH_FONT), height: 8 };
      const [a, b] = [points[stroke.v], points[stroke.w]];
      if (a !== b && Math.hypot(a.x - b.x, a.y - b.y) < size.width + 2 * radius + 30) continue;
      const box = [0.5, 0.4, 0.6, 0.3, 0.7].reduce((found, t) => found ?? room.choose([{ ...this.along(stroke, t), ...size }]), null);
      if (box) this.edgeTexts.push({ e: stroke.forth, x: box.x, y: box.y });
    }
  }

  // Moves the nodes a part of the way to where the blossoms want them. Returns whether they have further to go.
  glide(blossoms, seconds) {
    const goal = shrunkPlaces(this.film, blossoms);
    let far = 0;
    for (const axis of ["x", "y"]) goal[axis].forEach((at, v) => (far = Math.max(far, Math.abs(at - this.places[axis][v]))));
    if (!far) return false;
    const isLast = far * this.camera.scale < 0.5 || matchMedia("(prefers-reduced-motion)").matches;
    const lag = isLast ? 0 : Math.exp(-10 * seconds);
    for (const axis of ["x", "y"]) this.places[axis] = goal[axis].map((at, v) => at + lag * (this.places[axis][v] - at));
    this.project();
    return !isLast;
  }

  // Returns whether it needs to be drawn again although the frame stays.
  draw(pen, seconds) {
    const { film, camera } = this;
    const blossoms = film.used.has("blossom") ? blossomsOf(film) : null;
    const isMoving = blossoms !== null && this.glide(blossoms, seconds);
    pen.drawImage(this.backdrop, 0, 0, camera.width, camera.height);
    if (blossoms) paintBlossoms(pen, blossoms, this.points, this.radius);
    this.paintStrokes(pen, EDGE_STYLES.trail, Array.from(film.edgesWith(film.TRAIL, 0), e => this.strokeOf[e]));
    const byStyle = this.strokesByStyle();
    for (const [name, strokes] of Object.entries(byStyle)) this.paintStrokes(pen, EDGE_STYLES[name], strokes);
    if (film.e !== NONE) this.paintStrokes(pen, EDGE_STYLES.currentEdge, [this.strokeOf[film.e]], film.w);
    for (const { e, x, y } of this.edgeTexts) paint.text(pen, film.edgeText(e), x, y, film.along.length ? INK : "#556070", LENGTH_FONT, 7);
    this.paintNodes(pen);
    if (this.radius < SMALLEST_DISC) this.paintStrokes(pen, EDGE_STYLES.result, byStyle.result); // or the dots would hide it
    this.paintRoles(pen);
    this.paintTexts(pen);
    return isMoving;
  }

  // In the order of painting. A stroke has only its topmost style.
  strokesByStyle() {
    const { film } = this;
    const found = { read: [], tree: [], secondTree: [], matched: [], chosen: [], result: [] };
    for (const stroke of this.strokes) {
      const { v, w, forth, back } = stroke;
      const isIn = tree => tree[v] === forth || tree[v] === back || tree[w] === forth || tree[w] === back;
      const marks = [film.MARK[forth], film.MARK[back]];
      const mark = MARKS[film.isGeneral && marks.includes(0) ? 0 : Math.max(...marks)];
      if (mark) found[mark].push(stroke);
      else if (isIn(film.TREE)) found.tree.push(stroke);
      else if (isIn(film.SECOND_TREE)) found.secondTree.push(stroke);
      else if (film.used.has("read") && Math.min(film.firstRead[forth], film.firstRead[back]) <= film.frame) found.read.push(stroke);
    }
    return found;
  }

  paintNodes(pen) {
    const { film, radius } = this;
    const byStyle = new Map(ALL_NODE_STYLES.map(style => [style, []]));
    for (const point of this.visible) byStyle.get(styleOf(film, point.v)).push(point);
    if (radius < SMALLEST_DISC) byStyle.delete(NODE_STYLES.unseen); // these are on the backdrop
    for (const [style, points] of byStyle) paint.discs(pen, style, points, radius);
  }

  paintRoles(pen) {
    const { film } = this;
    const radius = Math.max(this.radius, 3.5);
    for (const point of this.visible.filter(({ v }) => film.ROLE[v] !== NONE)) {
      paint.role(pen, ROLES[film.ROLE[point.v]], point, radius);
      paint.discs(pen, styleOf(film, point.v), [point], radius);
    }
    if (film.v !== NONE) paint.current(pen, this.points[film.v], radius);
  }

  paintTexts(pen) {
    const { film, points } = this;
    if (this.namesInside) {
      const font = `${Math.min(13, 1.15 * this.radius)}px ${FONT}`;
      for (const { x, y, v } of this.visible) paint.text(pen, film.label(v), x, y + 0.5, INK, font, 0);
    }
    for (const { v, name, x, y, width, height, side, below } of this.nodeTexts) {
      const lines = [[name, INK, NAME_FONT], [shortened(film.text(v)), "#005a8e", VALUE_FONT]].filter(([text]) => text);
      const slack = (height + 2 - LINE_HEIGHT * lines.length) / 2; // a name without a value stays close to its node
      const first = y - (LINE_HEIGHT * (lines.length - 1)) / 2 + (below ? -slack : y < -1 ? slack : 0);
      pen.textAlign = ["right", "center", "left"][side + 1];
      lines.forEach(([text, colour, font], i) => {
        paint.text(pen, text, points[v].x + x - (side * width) / 2, points[v].y + first + i * LINE_HEIGHT, colour, font);
      });
    }
    pen.textAlign = "center";
  }

  nodeAt(x, y) {
    let nearest = NONE, least = this.radius + 5;
    for (const point of this.visible) {
      const distance = Math.hypot(point.x - x, point.y - y);
      if (distance < least) [nearest, least] = [point.v, distance];
    }
    return nearest;
  }
}
