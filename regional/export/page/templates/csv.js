// The table as a file, with the column names and the manners of export/_tables.py.

/** In Portuguese, for Brazilian Excel: a byte-order mark, `;` and decimal commas. */
function csvText(answer, notes, atlas, labelled) {
  const { place, design, gauge, largest, basin } = answer;
  const brazilian = speech.lang === "pt";
  const [separator, ending] = brazilian ? [";", "\r\n"] : [",", "\n"];
  const rounded = (value, decimals) =>
    value === undefined ? value : Number(value.toFixed(decimals));
  const short = (value) => (value === undefined ? value : Number(value.toPrecision(6)));
  const site = {
    latitude: rounded(place.lat, 8),
    longitude: rounded(place.lon, 8),
    basin: basin?.code,
    basin_approximate: basin && (atlas.approximate_basins ? "True" : "False"),
    municipality: answer.municipality,
    ...Object.fromEntries(
      [...(design.fromMoments ? ["mean_p24_mm", "cv"] : []), ...COEFFICIENTS].map((name) => [
        name,
        short(design.fields[name]),
      ]),
    ),
    max_error_pct: rounded(design.fields.max_error_pct, 2),
    nearest_gauge: gauge.code,
    nearest_gauge_km: rounded(gauge.km, 2),
    ...(atlas.largest_days.gauge.length && {
      largest_nearby_code: largest?.code,
      largest_nearby_name: largest?.name,
      largest_nearby_distance_km: rounded(largest?.km, 2),
      largest_nearby_depth_mm: largest?.depth,
      largest_nearby_date: largest?.date,
    }),
    ...atlas.edition_columns,
    warnings: [...answer.warnings, ...notes].join(" "),
    credits: speech.words.credits,
  };
  const rows = design.table.flat().map(({ duration, period, depth, lower, upper }) => ({
    duration_min: duration,
    return_period_yr: period,
    depth_mm: short(depth),
    intensity_mm_h: short((depth * 60) / duration),
    lower_mm: short(lower),
    upper_mm: short(upper),
    ...site,
  }));
  const written = (cell) => {
    if (typeof cell === "number") return number(cell);
    // With the mark, a spreadsheet does not run it.
    const text = /^\s*'*[=+\-@]/.test(cell ?? "") ? `'${cell}` : (cell ?? "");
    return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const header = Object.keys(rows[0]).map((key) => (labelled ? speech.words.headings[key] : key));
  const lines = [header, ...rows.map(Object.values)].map(
    (cells) => cells.map(written).join(separator) + ending,
  );
  return (brazilian ? "\ufeff" : "") + lines.join("");
}

function download(text, { place }) {
  const name = place.name ? folded(place.name) : `${place.lat.toFixed(4)}_${place.lon.toFixed(4)}`;
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv;charset=utf-8" }));
  element("a", { href, download: `idf_${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
