// Moving the map and choosing a place on it: by mouse, by touch and by keyboard.

class MapView {
  /** `pick` is given the x and y that were chosen. */
  constructor(atlas, pick) {
    Object.assign(this, {
      box: atlas.region.box,
      pick,
      painter: new Painter(atlas),
      canvas: byId("map"),
    });
    Object.assign(this, {
      scene: null,
      view: null,
      whole: true,
      pending: false,
      pointers: new Map(),
    });
    const on = (type, handle, options) =>
      this.canvas.addEventListener(type, handle.bind(this), options);
    on("pointerdown", this.onDown);
    on("pointermove", this.onMove);
    on("pointerup", this.onUp);
    on("pointercancel", this.onUp);
    on("wheel", this.onWheel, { passive: false });
    on("keydown", this.onKey);
    byId("zoom-in").addEventListener("click", () => this.zoom(2, this.anchor()));
    byId("zoom-out").addEventListener("click", () => this.zoom(0.5, this.anchor()));
    byId("zoom-all").addEventListener("click", () => this.showAll());
    this.showAll();
    new ResizeObserver(() => this.resize()).observe(this.canvas);
  }

  fitted(width, height) {
    const [west, south, east, north] = this.box;
    const scale = 0.93 * Math.min(width / (east - west), height / (north - south));
    return { x: (west + east) / 2, y: (south + north) / 2, scale, width, height };
  }

  showAll() {
    this.view = this.fitted(this.canvas.clientWidth || 600, this.canvas.clientHeight || 600);
    this.whole = true;
    this.redraw();
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!width || !height) return;
    if (this.whole) return this.showAll();
    Object.assign(this.view, { width, height });
    this.redraw();
  }

  show(scene) {
    this.scene = scene;
    this.redraw();
  }

  redraw() {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      const covered = ["zoom", "to-result"]
        .map(byId)
        .map(({ offsetLeft: x, offsetTop: y, offsetWidth, offsetHeight }) => [
          x,
          y,
          x + offsetWidth,
          y + offsetHeight,
        ]);
      if (this.scene)
        this.painter.draw(this.canvas, this.view, this.scene, devicePixelRatio, covered);
    });
  }

  /** The same zoom on a sheet's proportions, with the chosen place in it. */
  drawForPaper() {
    const { marker } = this.scene;
    const view = marker ? this.fitted(560, 400) : this.fitted(760, 760);
    if (!this.whole) {
      const [x, y] = marker ?? [this.view.x, this.view.y];
      Object.assign(view, { x, y, scale: (this.view.scale * view.height) / this.view.height });
    }
    // Drawn aside and copied, or Chromium would print every outline as vectors, slowly.
    const [aside, paper] = [document.createElement("canvas"), byId("paper-map")];
    this.painter.draw(aside, view, this.scene, 3);
    const { width, height } = aside;
    Object.assign(paper, { width, height });
    paper
      .getContext("2d")
      .putImageData(aside.getContext("2d").getImageData(0, 0, width, height), 0, 0);
  }

  /** What the zoom buttons keep in place: the chosen site if it is in view, else the centre. */
  anchor() {
    const { x, y, scale, width, height } = this.view;
    const [east, north] = this.scene.marker ?? [x, y];
    const [right, down] = [(east - x) * scale, (y - north) * scale];
    return Math.abs(right) < width / 2 && Math.abs(down) < height / 2 ? [right, down] : [0, 0];
  }

  /** Bring a point into view, if it is not. */
  reveal([x, y]) {
    const { view } = this;
    const [right, up] = [(x - view.x) * view.scale, (y - view.y) * view.scale];
    if (Math.abs(right) > 0.48 * view.width || Math.abs(up) > 0.48 * view.height)
      this.pan(-right, up);
  }

  /** Pixels count from the centre, to the right and down. */
  offset(event) {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    return [event.clientX - left - width / 2, event.clientY - top - height / 2];
  }

  xy([right, down]) {
    return [this.view.x + right / this.view.scale, this.view.y - down / this.view.scale];
  }

  pan(right, down) {
    const [west, south, east, north] = this.box;
    const [x, y] = this.xy([-right, -down]);
    const within = (value, low, high) => Math.max(low - 12000, Math.min(high + 12000, value));
    Object.assign(this.view, { x: within(x, west, east), y: within(y, south, north) });
    this.whole = false;
    this.redraw();
  }

  zoom(factor, [right, down] = [0, 0]) {
    const { view } = this;
    const whole = this.fitted(view.width, view.height).scale;
    const scale = Math.max(whole / 2, Math.min(Math.max(0.1, 8 * whole), view.scale * factor));
    const grown = scale / view.scale;
    view.scale = scale;
    this.pan(right * (1 - grown), down * (1 - grown));
  }

  onDown(event) {
    if (event.button) return;
    this.canvas.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, this.offset(event));
    this.dragged = this.pointers.size > 1;
  }

  onMove(event) {
    const [from, to] = [this.pointers.get(event.pointerId), this.offset(event)];
    if (!from) return;
    const apart = (p, q) => Math.hypot(p[0] - q[0], p[1] - q[1]);
    if (!this.dragged && apart(from, to) < (event.pointerType === "mouse" ? 4 : 10)) return;
    this.dragged = true;
    this.canvas.classList.add("dragged");
    const other = [...this.pointers.values()].find((at) => at !== from);
    this.pointers.set(event.pointerId, to);
    if (!other) return this.pan(to[0] - from[0], to[1] - from[1]);
    this.pan((to[0] - from[0]) / 2, (to[1] - from[1]) / 2);
    const middle = to.map((value, axis) => (value + other[axis]) / 2);
    this.zoom(Math.max(apart(to, other), 1) / Math.max(apart(from, other), 1), middle);
  }

  onUp(event) {
    if (!this.pointers.delete(event.pointerId)) return;
    this.canvas.classList.remove("dragged");
    if (!this.dragged && event.type === "pointerup") this.pick(this.xy(this.offset(event)));
  }

  onWheel(event) {
    event.preventDefault();
    // Lines or pages in some browsers; a pinch on a touchpad comes with Ctrl, in small steps.
    const pixels = event.deltaY * (event.deltaMode ? 33 : event.ctrlKey ? 5 : 1);
    this.zoom(2 ** Math.max(-1, Math.min(1, -pixels / 250)), this.offset(event));
  }

  onKey(event) {
    const step = event.shiftKey ? 5 : 50;
    const action = {
      ArrowLeft: () => this.pan(step, 0),
      ArrowRight: () => this.pan(-step, 0),
      ArrowUp: () => this.pan(0, step),
      ArrowDown: () => this.pan(0, -step),
      "+": () => this.zoom(1.5),
      "=": () => this.zoom(1.5),
      "-": () => this.zoom(1 / 1.5),
      Home: () => this.showAll(),
      Enter: () => this.pick(this.xy([0, 0])),
      " ": () => this.pick(this.xy([0, 0])),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }
}

/** A strip of the classes' colours, with as many of their edges written as there is room for. */
function showLegend(theme, { title, unit, levels, spans, regional }) {
  const legend = byId("legend");
  legend.setAttribute("aria-label", `${say("legend")}, ${title}: ${spans.join("; ")} ${unit}`);
  if (!levels.length) return legend.replaceChildren();
  const longest = Math.max(...levels.map((level) => level.length));
  const every = Math.ceil(((longest + 1) * spans.length) / 38);
  // Both ends always stand, so the one before the last gives way if it is too near.
  const written = (index) =>
    index === spans.length || (index % every === 0 && spans.length - index >= every);
  const edge = (index) => element("span", {}, written(index) ? levels[index] : "");
  const classes = theme.colours.map((colour, index) =>
    element(
      "i",
      { style: `background: ${colour}`, title: `${spans[index]} ${unit}` },
      edge(index),
      index === spans.length - 1 ? edge(index + 1) : "",
    ),
  );
  if (theme.fits) classes.push(element("b", { style: `left: ${100 * theme.regional}%` }, regional));
  legend.classList.toggle("marked", Boolean(theme.fits));
  legend.replaceChildren(element("div", {}, ...classes), unit);
}
