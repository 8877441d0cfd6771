// Draws the map on a canvas. A view has a centre (x, y), pixels per metre (scale), and a size.

const INK = "#1c2529";
const BASIN_INK = "#8c2d04";

class Painter {
  constructor(atlas) {
    this.atlas = atlas;
    // Paths are kept in single precision, so they count from a point nearby.
    this.origin = atlas.projection.centre;
    this.paths = { region: this.path([atlas.region]) };
    for (const name of ["state", "lagoons", "municipalities", "basins"])
      this.paths[name] = this.path(atlas[name].shapes);
    this.traced = new Map();
  }

  path(shapes) {
    const path = new Path2D();
    for (const ring of shapes.flatMap((shape) => shape.rings)) {
      const at = (i) => [ring[i] - this.origin[0], ring[i + 1] - this.origin[1]];
      path.moveTo(...at(0));
      for (let i = 2; i < ring.length; i += 2) path.lineTo(...at(i));
      // Not closePath, which is slow on a path of many rings.
      path.lineTo(...at(0));
    }
    return path;
  }

  levelsOf(theme) {
    if (!this.traced.has(theme)) {
      const shapes = theme.bands ? Shape.all(theme.bands) : [];
      this.traced.set(
        theme,
        shapes.map((shape) => ({ shape, path: this.path([shape]) })),
      );
    }
    return this.traced.get(theme);
  }

  /** `scene` has the theme, the layers that are on, the marker, and the names of the levels. */
  draw(canvas, view, scene, density, covered = []) {
    const [width, height] = [view.width, view.height].map((size) => Math.round(size * density));
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    const pen = (this.pen = canvas.getContext("2d"));
    Object.assign(this, { view, taken: [[0, view.height - 34, 130, view.height], ...covered] });
    pen.setTransform(density, 0, 0, density, 0, 0);
    Object.assign(pen, {
      fillStyle: "#f7f8f7",
      lineJoin: "round",
      textBaseline: "middle",
      textAlign: "center",
    });
    pen.fillRect(0, 0, view.width, view.height);
    this.areas(scene);
    const { fits, key } = scene.theme;
    if (fits) this.fits(scene.theme);
    const ofRain = !fits && !key.startsWith("mean_flood");
    const gauges = scene.layers.gauges && ofRain ? this.gauges() : [];
    if (scene.marker) {
      const [x, y] = this.pixel(scene.marker);
      this.taken.push([x - 9, y - 27, x + 9, y - 7]);
    }
    if (scene.layers.towns) this.towns(true);
    if (scene.layers.isolines) this.isolineLabels(scene);
    if (scene.layers.basins) this.basinLabels();
    if (scene.layers.towns) this.towns(false);
    if (gauges.length <= 40 && (view.scale > 0.005 || !this.atlas.towns.length)) {
      for (const [index, at] of gauges)
        this.beside(this.atlas.gaugeLabel(index).slice(0, 40), at, "10.5px", "#3c4a52");
    }
    if (scene.marker) this.marker(this.pixel(scene.marker));
    this.scaleBar();
  }

  pixel([x, y]) {
    const { view } = this;
    return [
      view.width / 2 + (x - view.x) * view.scale,
      view.height / 2 - (y - view.y) * view.scale,
    ];
  }

  visible([x, y]) {
    return x >= 0 && y >= 0 && x <= this.view.width && y <= this.view.height;
  }

  areas({ theme, layers }) {
    const { pen, paths, view } = this;
    const fill = (path, colour) => {
      pen.fillStyle = colour;
      pen.fill(path, "evenodd");
    };
    const stroke = (path, colour, width) => {
      Object.assign(pen, { strokeStyle: colour, lineWidth: width / view.scale });
      pen.stroke(path);
    };
    pen.save();
    pen.transform(view.scale, 0, 0, -view.scale, ...this.pixel(this.origin));
    fill(paths.state, "#ebebe6");
    stroke(paths.state, "#999", 0.8);
    fill(paths.region, theme.bands ? theme.colours[0] : "#e9ece8");
    pen.save();
    pen.clip(paths.region, "evenodd");
    const levels = this.levelsOf(theme);
    levels.forEach(({ path }, index) => fill(path, theme.colours[index + 1]));
    if (layers.isolines) for (const { path } of levels) stroke(path, "#111", 1.1);
    pen.restore();
    if (layers.municipalities && view.scale > 0.0003)
      stroke(paths.municipalities, view.scale > 0.002 ? "#3c4a5240" : "#3c4a5220", 0.7);
    if (layers.basins) stroke(paths.basins, `${BASIN_INK}80`, 0.9);
    fill(paths.lagoons, "#dcebf5");
    stroke(paths.lagoons, "#5d8fb3", 0.7);
    stroke(paths.region, INK, 1.3);
    pen.restore();
  }

  /** Each gauge's own value, in a circle whose area grows with its years. */
  fits({ fits, colours }) {
    const { pen, view } = this;
    const [west, , east] = this.atlas.region.box;
    const unit = Math.min(1.3, ((east - west) * view.scale) / Math.sqrt(fits.length) / 40);
    Object.assign(pen, { strokeStyle: INK, lineWidth: 0.5 });
    for (const [x, y, rank, years] of fits) {
      pen.fillStyle = colours[rank];
      pen.beginPath();
      pen.arc(...this.pixel([x, y]), Math.max(unit * Math.sqrt(years), 1.5), 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
  }

  /** Returns those in view. */
  gauges() {
    const { pen, atlas } = this;
    const all = atlas.gauges.x.map((x, index) => [index, this.pixel([x, atlas.gauges.y[index]])]);
    const shown = all.filter(([, at]) => this.visible(at));
    const [west, south, east, north] = atlas.region.box;
    const { width, height, scale } = this.view;
    const area = Math.min(width, (east - west) * scale) * Math.min(height, (north - south) * scale);
    const room = area / shown.length;
    // Many are drawn small, faint and with no halo, so that the isolines show between them.
    const crowded = room < 2500;
    const size = room > 12000 ? 5 : crowded ? 2.1 : 3.8;
    Object.assign(pen, {
      fillStyle: crowded ? `${INK}90` : INK,
      strokeStyle: "#fff",
      lineWidth: 1.2,
    });
    for (const [, [x, y]] of shown) {
      if (room < 500) {
        pen.fillRect(x - 0.6, y - 0.6, 1.2, 1.2);
        continue;
      }
      pen.beginPath();
      pen.moveTo(x, y - size);
      pen.lineTo(x + size, y + 0.8 * size);
      pen.lineTo(x - size, y + 0.8 * size);
      pen.closePath();
      if (!crowded) pen.stroke();
      pen.fill();
    }
    return shown;
  }

  /** Write it, if it keeps `gap` from all that is written already. */
  label(text, [x, y], font, colour, { gap = 2, angle = 0 } = {}) {
    const { pen } = this;
    pen.font = `${font} system-ui, sans-serif`;
    const half = pen.measureText(text).width / 2;
    const [cos, sin] = [Math.abs(Math.cos(angle)), Math.abs(Math.sin(angle))];
    const [wide, high] = [half * cos + 6 * sin, half * sin + 6 * cos];
    const box = [x - wide, y - high, x + wide, y + high];
    if (!this.visible(box) || !this.visible(box.slice(2)) || !this.free(box, gap)) return false;
    this.taken.push(box);
    pen.save();
    pen.translate(x, y);
    pen.rotate(angle);
    Object.assign(pen, { strokeStyle: "#ffffffd0", lineWidth: 3, fillStyle: colour });
    pen.strokeText(text, 0, 0);
    pen.fillText(text, 0, 0);
    pen.restore();
    return true;
  }

  free([left, top, right, bottom], gap) {
    return !this.taken.some(
      (box) =>
        left - gap < box[2] && right + gap > box[0] && top - gap < box[3] && bottom + gap > box[1],
    );
  }

  beside(text, [x, y], font, colour, gap = 2) {
    this.pen.font = `${font} system-ui, sans-serif`;
    const reach = this.pen.measureText(text).width / 2 + 8;
    const spots = [
      [x + reach, y],
      [x - reach, y],
      [x, y + 13],
      [x, y - 13],
    ];
    return spots.some((spot) => this.label(text, spot, font, colour, { gap }));
  }

  /** The main ones, or the others as the zoom makes room for them. */
  towns(main) {
    const { pen, view } = this;
    if (view.scale < (main ? 0.0003 : 0.0016)) return;
    for (const town of this.atlas.towns) {
      const [x, y] = this.pixel(town.xy);
      const dot = [x - 4, y - 4, x + 4, y + 4];
      if (town.main !== main || !this.visible([x, y]) || !this.free(dot, 0)) continue;
      const gap = main || view.scale > 0.006 ? 2 : 14;
      if (
        !this.beside(town.name, [x, y], main && view.scale > 0.0007 ? "600 12px" : "11px", INK, gap)
      )
        continue;
      this.taken.push(dot);
      Object.assign(pen, { fillStyle: "#fff", strokeStyle: INK, lineWidth: 1.3 });
      pen.beginPath();
      pen.arc(x, y, main ? 3.6 : 2.8, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
  }

  /** At even distances along each line, so that they keep their places as the map is moved. */
  isolineLabels({ theme, levels }) {
    const every = 60 / this.view.scale;
    let tries = 600;
    this.levelsOf(theme).forEach(({ shape }, index) => {
      const written = [];
      for (const ring of shape.rings) {
        let ahead = every;
        for (let i = 2; i < ring.length; i += 2) {
          const [dx, dy] = [ring[i] - ring[i - 2], ring[i + 1] - ring[i - 1]];
          const length = Math.hypot(dx, dy);
          for (; ahead < length; ahead += every) {
            const xy = [ring[i - 2] + (dx * ahead) / length, ring[i - 1] + (dy * ahead) / length];
            const at = this.pixel(xy);
            if (
              !this.visible(at) ||
              written.some(([x, y]) => Math.hypot(x - at[0], y - at[1]) < 220)
            )
              continue;
            if (tries-- < 0) return;
            if (
              !this.atlas.region.holds(xy) ||
              this.atlas.lagoons.shapes.some((lagoon) => lagoon.holds(xy))
            )
              continue;
            const options = { angle: Math.atan(-dy / dx), gap: 6 };
            if (this.label(levels[index + 1], at, "italic 11px", "#000", options)) written.push(at);
          }
          ahead -= length;
        }
      }
    });
  }

  basinLabels() {
    const { basins } = this.atlas;
    basins.shapes.forEach((shape, index) => {
      const [west, south, east, north] = shape.box;
      const across = Math.min(east - west, north - south) * this.view.scale;
      if (across < 70) return;
      const text =
        across > 260 ? `${basins.code[index]} ${basins.name[index]}` : basins.code[index];
      const spots = [0.5, 0.4, 0.6, 0.3, 0.7].flatMap((up, _, shares) =>
        shares.map((along) => [west + along * (east - west), south + up * (north - south)]),
      );
      spots.some(
        (xy) => shape.holds(xy) && this.label(text, this.pixel(xy), "600 10.5px", BASIN_INK),
      );
    });
  }

  marker([x, y]) {
    const { pen } = this;
    Object.assign(pen, { fillStyle: "#c81e1e", strokeStyle: "#fff", lineWidth: 1.5 });
    pen.beginPath();
    pen.moveTo(x, y);
    pen.arc(x, y - 18, 9, (5 * Math.PI) / 6, Math.PI / 6);
    pen.closePath();
    pen.fill();
    pen.stroke();
    pen.beginPath();
    pen.arc(x, y - 18, 3.2, 0, 2 * Math.PI);
    pen.fillStyle = "#fff";
    pen.fill();
  }

  scaleBar() {
    const { pen, view } = this;
    const power = 10 ** Math.floor(Math.log10(110 / view.scale));
    const metres = power * [5, 2, 1].find((factor) => factor * power * view.scale <= 110.001);
    const [length, y] = [metres * view.scale, view.height - 12];
    Object.assign(pen, { strokeStyle: INK, lineWidth: 1.4 });
    pen.stroke(new Path2D(`M14 ${y - 5}v5h${length}v-5`));
    this.taken = [];
    this.label(
      metres < 1000 ? `${metres} m` : `${metres / 1000} km`,
      [14 + length / 2, y - 10],
      "11px",
      INK,
    );
  }
}
