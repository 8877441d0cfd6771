// An answer in words and tables, to the digits of studies/idf/_wording.py.

function positionText({ lat, lon }) {
  const decimals = [lat, lon].every((degrees) => Number(degrees.toFixed(4)) === degrees) ? 4 : 5;
  return `lat ${number(lat, decimals)}; lon ${number(lon, decimals)}`;
}

function placeName({ place, municipality }) {
  if (place.gauge) return `${place.label} (${say("gauge")})`;
  return place.name ?? municipality ?? say("site");
}

function coefficientTexts(fields) {
  return COEFFICIENTS.map((name, k) => number(fields[name], k % 2 ? 4 : 2));
}

function equationText(fields) {
  const [a, b, c, d] = coefficientTexts(fields);
  return `i = ${a} * T^${b} / (t + ${c})^${d}`;
}

function largestText({ depth, date, label, km }) {
  const written = speech.lang === "pt" ? date.split("-").reverse().join("/") : date;
  const day = date && say("day_text", { date: written });
  return say("largest_text", { depth: number(depth, 1), day, gauge: label, km: number(km, 1) });
}

/** A line must not break at a date's hyphens. */
function unbroken(text) {
  const parts = text.split(/(\d{4}-\d\d-\d\d)/);
  return parts.map((part, k) => (k % 2 ? element("time", {}, part) : part));
}

function showResult(answer, approximateBasins) {
  const { place, design, gauge, largest, basin } = answer;
  const { fields } = design;
  byId("place").textContent = placeName(answer);
  byId("position").textContent = positionText(place) + (place.name ? ` (${say("seat")})` : "");
  showList("warnings", answer.warnings);
  showEquation(fields);
  const facts = [
    basin && ["basin", `${basin.code} ${basin.name}${approximateBasins ? say("approximate") : ""}`],
    ["nearest", say("nearest_text", { gauge: gauge.label, km: number(gauge.km, 1) })],
    largest && ["largest", largestText(largest)],
    design.fromMoments && [
      "maximum",
      say("maximum_text", { mean: number(fields.mean_p24_mm, 1), cv: number(fields.cv, 3) }),
    ],
    ["data", speech.words.source],
  ];
  byId("facts").replaceChildren(
    ...facts
      .filter(Boolean)
      .flatMap(([label, text]) => [element("dt", {}, say(label)), element("dd", {}, ...unbroken(text))]),
  );
  showTable("depth", design, () => 1);
  showTable("intensity", design, (duration) => 60 / duration);
  byId("no-limits").hidden = design.limited;
  showCurves(design);
  const [lat, lon] = [place.lat, place.lon].map((degrees) => Number(degrees.toFixed(8)));
  const where = place.name ? `--city "${place.name}"` : `--lat ${lat} --lon ${lon}`;
  // A line must not break after an option's hyphen.
  const command = `regional idf ${where} --atlas ${say("folder")}`.split(/(?<= )/);
  byId("command").replaceChildren(...command.map((word) => element("span", {}, word)));
}

function showEquation(fields) {
  const [a, b, c, d] = coefficientTexts(fields);
  const symbol = (letter) => element("var", {}, letter);
  // Unseen, but there when the equation is copied: T^0.16 must not become T0.16.
  const plain = (text) => element("span", { style: "font-size: 0" }, text);
  const above = element(
    "span",
    {},
    `${a} · `,
    symbol("T"),
    plain("^"),
    element("sup", {}, b),
    plain(" / "),
  );
  const below = element(
    "span",
    {},
    "(",
    symbol("t"),
    ` + ${c})`,
    plain("^"),
    element("sup", {}, d),
  );
  byId("equation").replaceChildren(
    element("span", {}, symbol("i"), " = "),
    element("span", { class: "over" }, above, below),
  );
  byId("equation").setAttribute("aria-label", equationText(fields));
  byId("validity").textContent = `${say("validity", { error: number(fields.max_error_pct, 1) })}.`;
}

function showTable(id, { table, limited }, perMm) {
  const cell = ({ duration, depth, lower, upper }) => {
    const [value, low, high] = [depth, lower, upper].map((mm) => mm * perMm(duration));
    const limits = [low, high].map((limit) => number(limit, low < 9.95 ? 1 : 0)).join("–");
    return element(
      "td",
      {},
      number(value, 1),
      ...(limited ? [" ", element("small", {}, limits)] : []),
    );
  };
  const periods = table[0].map(({ period }) => element("th", { scope: "col" }, number(period)));
  const corner = element("th", { scope: "col", rowspan: 2 }, say("duration"));
  const rows = table.map((row, i) =>
    element("tr", {}, element("th", { scope: "row" }, speech.words.durations[i]), ...row.map(cell)),
  );
  byId(id).replaceChildren(
    element("caption", {}, say(id) + (limited ? say("with_limits") : "")),
    element(
      "thead",
      {},
      element("tr", {}, corner, element("th", { colspan: periods.length }, say("return_period"))),
      element("tr", {}, ...periods),
    ),
    element("tbody", {}, ...rows),
  );
}
