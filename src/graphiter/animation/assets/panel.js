// The variables, the queues or stacks, and the legend. Whatever comes from the graph goes in as text, never as markup.

const ROW_HEIGHT = 24;
const byId = id => document.getElementById(id);

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

class LineView {
  constructor(film, line, number) {
    Object.assign(this, { film, line, count: element("small"), list: element("ol") });
    const section = element("section", element("h2", element("span", line.title), this.count), this.list);
    const isSecond = number > 0 && film.used.has("secondWaiting");
    const { stroke, fill } = NODE_STYLES[isSecond ? "secondWaiting" : "waiting"];
    section.className = "line";
    section.style.setProperty("--colour", stroke);
    section.style.setProperty("--tint", fill);
    byId("lines").append(section);
  }

  measure() {
    this.rows = Math.max(1, Math.floor(this.list.clientHeight / ROW_HEIGHT));
  }

  show() {
    const { film, line } = this;
    const { length, nodes } = film.line(line, this.rows);
    if (length > this.rows) nodes.pop();
    const names = line.names === null ? null : film.table[line.names];
    const items = nodes.map(v => {
      const item = element("li", element("span", names ? film.texts[names[v]] : film.label(v)), element("data", film.texts[film.table[line.shows][v]] ?? ""));
      return Object.assign(item, { className: v === (names ? names[0] : film.w) ? "changed" : "" });
    });
    if (length > nodes.length) {
      items.push(Object.assign(element("li", `and ${(length - nodes.length).toLocaleString("en")} more`), { className: "more" }));
    }
    this.count.textContent = length.toLocaleString("en");
    this.list.replaceChildren(...items);
  }
}

// A variable keeps its row while it has no value, so that nothing jumps.
function showVariables(film) {
  const changed = film.changedIn("PANEL");
  byId("variables").replaceChildren(...film.variables.map(([name, row]) => {
    const text = film.texts[film.PANEL[row]] ?? "";
    const item = element("li", element("span", name), element("data", text));
    return Object.assign(item, { title: text, className: !text ? "unset" : changed.includes(row) ? "changed" : "" });
  }));
}

function showLegend(film, isGrid) {
  const [left, middle, right] = [4, 14, 24].map(x => ({ x, y: 10 }));
  const disc = (pen, style, point = middle) => {
    if (!isGrid) return paint.discs(pen, style, [point], 6.5);
    Object.assign(pen, { fillStyle: style.cell, strokeStyle: WALL, lineWidth: 0.5 }).fillRect(point.x - 6, 4, 12, 12);
    pen.strokeRect(point.x - 6, 4, 12, 12);
  };
  const line = (pen, { colour, width }) => {
    Object.assign(pen, { strokeStyle: colour, lineWidth: Math.min(1.2 * width, 8) }).stroke(new Path2D("M4 10H24"));
  };
  const samples = {
    current: pen => paint.current(pen, middle, 4.5),
    source: pen => paint.role(pen, "source", middle, 4),
    target: pen => paint.role(pen, "target", middle, 3.5),
    ...Object.fromEntries(STATES.map(name => [name, pen => disc(pen, NODE_STYLES[name])])),
    queued: pen => disc(pen, QUEUED_STYLES.get(NODE_STYLES.unseen)),
    group: pen => [7, 14, 21].forEach((x, i) => disc(pen, GROUP_STYLES[i], { x, y: 10 })),
    blossom: pen => (isGrid ? disc(pen, BLOSSOM) : paint.blossom(pen, [{ x: 9, y: 10 }, { x: 19, y: 10 }], 7)),
    wall: pen => disc(pen, { cell: WALL }),
    dear: pen => disc(pen, { cell: "#c9c9c9" }),
    ...Object.fromEntries(Object.entries(EDGE_STYLES).map(([name, style]) => [name, pen => line(pen, style)])),
    currentEdge: pen => {
      Object.assign(pen, { strokeStyle: INK, lineWidth: 2.6 }).stroke(new Path2D("M4 10H18"));
      paint.arrow(pen, INK, left, right, -2, 10);
    },
    value: pen => paint.text(pen, "12", 14, 11, isGrid ? INK : "#005a8e", VALUE_FONT, 0),
    length: pen => {
      line(pen, EDGE_STYLES.read);
      paint.text(pen, "5", 14, 11, INK, LENGTH_FONT, 5);
    },
  };
  const used = new Set(film.used);
  if (isGrid) for (const name of ["read", "length"]) used.delete(name);
  if (isGrid && film.size < film.shape[0] * film.shape[1]) used.add("wall");
  if (isGrid && film.shade.some(Boolean)) used.add("dear");
  const usual = { current: "current node", currentEdge: "current edge", read: "edge read", wall: "blocked", dear: "darker: costs more" };
  for (const [name, sample] of Object.entries(samples)) {
    if (!used.has(name)) continue;
    const canvas = element("canvas");
    sample(penOf(canvas, 28, 20));
    byId("legend").append(element("li", canvas, film.legend[name] ?? usual[name] ?? name));
  }
}
