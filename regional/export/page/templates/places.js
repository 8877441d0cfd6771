// The answer at a place, or why it has none: the rules of atlas/_estimates.py.

class Atlas {
  constructor(data, fit, latticeBytes) {
    Object.assign(this, data);
    this.accuracy = fit.accuracy;
    this.projection = new Projection(data.projection);
    this.surfaces = fit.lattice
      ? new Lattice(fit.lattice, latticeBytes)
      : new Idw(data.numbers.idw, data.gauges);
    [this.region] = Shape.all(data.region);
    this.hull = new Shape([data.hull.flat()]);
    for (const name of ["state", "lagoons", "municipalities", "basins"]) {
      this[name] = { ...data[name], shapes: Shape.all(data[name]) };
    }
  }

  gaugeLabel(index) {
    return `${this.gauges.code[index]} ${this.gauges.name[index]}`.trim();
  }

  /** `place` has lon and lat, and may be a town. The answer has a `refusal`, or a `design`. */
  answer(place) {
    const { lon, lat } = place;
    const xy = place.xy ?? this.projection.xy(lon, lat);
    const beyondKm = xy ? this.region.distance(xy) / 1000 : Infinity;
    if (beyondKm > this.rules.margin_km) return { place, xy, ...this.refusal(place, beyondKm) };
    const { values, doubt = 0, rivals = [] } = place.values ? place : this.surfaces.at(xy);
    const design = designOf(this.numbers, values);
    if (!(design.fields.idf_a > 0 && design.rows.flat().every(({ depth }) => depth > 0)))
      return { place, xy, refusal: say("impossible") };

    const [nearest] = gaugesByDistance(this.gauges, xy);
    const index = this.gauges.named_instead[nearest.index] ?? nearest.index;
    const gauge = {
      code: this.gauges.code[index],
      label: this.gaugeLabel(index),
      km: distanceKm([lon, lat], [this.gauges.lon[index], this.gauges.lat[index]]),
    };
    const error = Math.max(doubt, place.values ? 0 : this.accuracy.unmarked);
    const tie = Math.max(
      0,
      ...rivals.map((rival) => gapBetween(design, designOf(this.numbers, rival))),
    );
    const warnings = [
      tie > this.rules.promise && say("tied", { error: significant(100 * tie, 2) }),
      error > this.rules.promise && say("rough", { error: significant(100 * error, 2) }),
      beyondKm >= this.rules.outside_km &&
        say("outside", { km: number(beyondKm, 1), region: speech.words.region }),
      gauge.km > this.rules.far_km && say("far", { km: number(gauge.km, 0) }),
      this.hull.distance(xy) > this.rules.surrounded_m && say("extrapolation"),
      this.gauges.suspect.includes(index) && say("suspect", { gauge: gauge.label }),
    ].filter(Boolean);
    const [municipality, basin] = [this.municipalities, this.basins].map((areas) =>
      this.containing(areas, xy),
    );
    const largest = this.largestNear(place);
    return { place, xy, design, gauge, largest, warnings, municipality: municipality?.name, basin };
  }

  /** The largest daily reading on record nearby, if there is one, as _largest.py picks it. */
  largestNear({ lon, lat }) {
    const { gauges, largest_days: days } = this;
    const kmTo = (index) => distanceKm([lon, lat], [gauges.lon[index], gauges.lat[index]]);
    const rank = days.gauge.findIndex((index) => kmTo(index) <= this.rules.nearby_km);
    if (rank < 0) return null;
    const index = days.gauge[rank];
    return {
      code: gauges.code[index],
      name: gauges.name[index],
      label: this.gaugeLabel(index),
      km: kmTo(index),
      depth: days.depth_mm[rank],
      date: days.date[rank],
    };
  }

  /** The outlines are simplified, so a site on a shore or border may fall just outside its own. */
  containing(areas, xy) {
    const degrees = this.projection.degreesAt(xy);
    let [found, least] = [null, this.rules.shore_deg];
    areas.shapes.forEach((shape, index) => {
      const distance = shape.near(xy, 2000) ? shape.distance(xy, degrees) : Infinity;
      if (distance <= least)
        [found, least] = [{ name: areas.name[index], code: areas.code?.[index] }, distance];
    });
    return found;
  }

  /** With the position that was `meant`, if a common slip explains this one. */
  refusal({ lon, lat }, km) {
    const reason = say(km < this.rules.measured_km ? "beyond" : "far_beyond", {
      lat: significant(lat, 6),
      lon: significant(lon, 6),
      km: number(km, km < 100 ? 1 : 0),
      region: speech.words.region,
    });
    const slips = {
      unsigned: { lon: -Math.abs(lon), lat: -Math.abs(lat) },
      swapped: { lon: lat, lat: lon },
      both: { lon: -Math.abs(lat), lat: -Math.abs(lon) },
    };
    for (const [slip, meant] of Object.entries(slips)) {
      const xy = this.projection.xy(meant.lon, meant.lat);
      if (xy && this.region.holds(xy)) return { refusal: reason + speech.words.slips[slip], meant };
    }
    return { refusal: reason };
  }
}
