// The controls, and the loop that draws a frame whenever something has changed.

const SPEEDS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000, 20000, 50000]; // steps a second
const USUAL_SECONDS = 30; // for a whole run, at the speed that is chosen at first
const LARGEST_GRID = 4e6; // cells, walls included

class Player {
  constructor(film) {
    const isGrid = film.shape !== null && film.shape[0] * film.shape[1] <= LARGEST_GRID;
    this.film = film;
    this.picture = isGrid ? new Grid(film) : new Network(film);
    this.lines = film.lines.map((line, number) => new LineView(film, line, number));
    showLegend(film, isGrid);
    showVariables(film);
    this.playing = this.requested = false;
    this.pointer = null;
    this.camera = new Camera(byId("canvas"), this.picture, () => {
      this.isArranged = false;
      this.request();
    });
    this.wire();
    new ResizeObserver(() => this.camera.update()).observe(byId("canvas"));
  }

  wire() {
    const { film, camera } = this;
    const [scrub, speed, canvas] = ["scrub", "speed", "canvas"].map(byId);
    scrub.max = film.last;
    byId("counter").style.minWidth = `${2 * film.last.toLocaleString("en").length + 6}ch`;
    speed.append(...SPEEDS.map(rate => new Option(`${rate.toLocaleString("en")} step${rate > 1 ? "s" : ""}/s`, rate)));
    speed.value = SPEEDS.find(rate => rate >= Math.max(2, film.last / USUAL_SECONDS)) ?? SPEEDS.at(-1);
    const shift = by => (speed.selectedIndex = Math.max(0, Math.min(SPEEDS.length - 1, speed.selectedIndex + by)));
    const leap = Math.ceil(film.last / 20);
    const actions = [ // the button, the keys, and what they do
      ["play", [" ", "k"], () => this.play(!this.playing)],
      ["back", ["ArrowLeft"], event => this.go(film.frame - (event.shiftKey ? 10 : 1))],
      ["next", ["ArrowRight"], event => this.go(film.frame + (event.shiftKey ? 10 : 1))],
      ["first", ["Home"], () => this.go(0)],
      ["last", ["End"], () => this.go(film.last)],
      [null, ["PageUp"], () => this.go(film.frame - leap)],
      [null, ["PageDown"], () => this.go(film.frame + leap)],
      [null, ["ArrowUp"], () => shift(1)],
      [null, ["ArrowDown"], () => shift(-1)],
      ["in", ["+", "="], () => camera.zoomBy(1.5)],
      ["out", ["-"], () => camera.zoomBy(1 / 1.5)],
      ["fit", ["0"], () => camera.fit()],
    ];
    for (const [id, , action] of actions) byId(id)?.addEventListener("click", action);
    addEventListener("keydown", event => {
      const action = actions.find(([, keys]) => keys.includes(event.key))?.[2];
      if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action(event);
    });
    addEventListener("keyup", event => event.key === " " && event.preventDefault()); // or it presses the focused button
    scrub.addEventListener("input", () => this.go(scrub.valueAsNumber));
    canvas.addEventListener("pointermove", event => this.point({ x: event.offsetX, y: event.offsetY }));
    canvas.addEventListener("pointerleave", () => this.point(null));
  }

  go(frame) {
    this.play(false);
    this.film.seek(frame);
  }

  play(playing) {
    if (playing && this.film.frame === this.film.last) this.film.seek(0);
    this.playing = playing;
    this.owed = 1; // the steps that are due, so that the first comes at once
    byId("play").setAttribute("aria-label", playing ? "Pause" : "Play");
    byId("event").setAttribute("aria-live", playing ? "off" : "polite");
    this.request();
  }

  request() {
    this.isStale = true;
    this.wake();
  }

  wake() {
    if (this.requested) return;
    this.requested = true;
    const asked = performance.now();
    requestAnimationFrame(() => this.tick(asked));
  }

  tick(asked) {
    const { film } = this;
    const now = performance.now();
    const seconds = Math.min((now - (this.ticked ?? asked)) / 1000, 0.25); // a hidden tab does not run on
    this.requested = false;
    if (this.playing) {
      this.owed += seconds * byId("speed").value;
      this.isStale ||= this.owed >= 1;
      film.seek(film.frame + Math.floor(this.owed));
      this.owed %= 1;
      if (film.frame === film.last) this.play(false);
    }
    if (this.isStale && this.camera.scale) this.isStale = this.draw(seconds);
    if (this.playing || (this.isStale && this.camera.scale)) this.wake();
    this.ticked = this.requested ? now : null;
  }

  // Returns whether the picture is still moving.
  draw(seconds) {
    const { film, camera, picture } = this;
    if (!this.isArranged) {
      this.pen = penOf(byId("canvas"), camera.width, camera.height);
      picture.arrange(camera, this.pen);
      for (const line of this.lines) line.measure();
      this.isArranged = true;
    }
    this.pen.clearRect(0, 0, camera.width, camera.height);
    const isMoving = picture.draw(this.pen, seconds);
    for (const line of this.lines) line.show();
    showVariables(film);
    const steps = film.last - 1; // the last frame is the result
    byId("counter").textContent = `step ${Math.min(film.frame, steps).toLocaleString("en")} of ${steps.toLocaleString("en")}`;
    byId("kind").textContent = film.kind;
    byId("caption").textContent = byId("event").title = film.sentence;
    byId("scrub").value = film.frame;
    this.point(this.pointer);
    document.body.dataset.frame = isMoving ? "" : film.frame; // says what is on the screen, once that is at rest
    return isMoving;
  }

  // Names the node under the pointer.
  point(pointer) {
    const { film, camera } = this;
    const tip = byId("tip");
    const v = pointer && this.isArranged ? this.picture.nodeAt(pointer.x, pointer.y) : NONE;
    this.pointer = pointer;
    tip.hidden = v === NONE;
    if (v === NONE) return;
    const state = film.GROUP[v] === NONE ? film.legend[STATES[film.STATE[v]]] : `component ${film.GROUP[v] + 1}`;
    const stores = film.tips.map(layer => film.entry(layer, v) && `${layer[0]}: ${film.entry(layer, v)}`);
    const group = film.GROUP[v] !== NONE && `${film.legend.group}: group ${film.GROUP[v] + 1}`;
    const facts = film.isGeneral ? [...stores, group] : [state, film.text(v) && `${film.legend.value}: ${film.text(v)}`];
    tip.textContent = [film.label(v), ...facts].filter(Boolean).join("\n");
    tip.style.left = `${pointer.x + (pointer.x < camera.width / 2 ? 14 : -14 - tip.offsetWidth)}px`;
    tip.style.top = `${pointer.y + (pointer.y < camera.height / 2 ? 14 : -14 - tip.offsetHeight)}px`;
  }
}

let player;
unpack(byId("film").textContent).then(
  data => (player = new Player(new Film(data))),
  error => (byId("caption").textContent = `This browser cannot unpack the animation: ${error.message}`),
);
