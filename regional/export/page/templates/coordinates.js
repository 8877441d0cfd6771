// Coordinates as people type them. One angle is read as in readers/files/_cells.py.

const PART = String.raw`(\d+(?:[.,]\d+)?)`;
const ANGLE = new RegExp(
  String.raw`^([NSEWLO])?\s*([+-])?\s*${PART}` +
    String.raw`(?:(?:\s*[°º˚:]\s*|\s+)${PART}(?:(?:\s*['′’´:]\s*|\s+)${PART})?)?` +
    String.raw`[\s°º˚'′’´"″”]*([NSEWLO])?$`,
  "i",
);
const HEMISPHERES = { lat: { N: 1, S: -1 }, lon: { E: 1, L: 1, W: -1, O: -1 } };

function angleOf(text, axis) {
  const match = ANGLE.exec(text.trim());
  if (!match) return null;
  const [, before, sign, degrees, minutes, seconds, after] = match;
  const parts = [degrees, minutes, seconds]
    .filter(Boolean)
    .map((part) => Number(part.replace(",", ".")));
  const letter = (before ?? after ?? "").toUpperCase();
  const direction = letter ? HEMISPHERES[axis][letter] : sign === "-" ? -1 : 1;
  const wrong =
    !direction ||
    (before && after) ||
    (parts.length < 3 && /["″”]|''/.test(text)) ||
    (sign && (sign === "-") !== direction < 0) ||
    parts.slice(1).some((part) => part >= 60) ||
    !parts.slice(0, -1).every(Number.isInteger);
  if (wrong) return null;
  const value = direction * parts.reduce((sum, part, place) => sum + part / 60 ** place, 0);
  return { value, letter, parts: parts.length, marked: /[°º˚:]/.test(text) };
}

function tidied(text) {
  return text
    .replace(/[−–]/g, "-")
    .replace(/\b(latitude|longitude|lat|long?)\b\s*[.:=]?|[()[\]\u200b-\u200f]|\.\s*$/gi, " ")
    .replace(/(?<=[NS]) e (?=\d)/, " ")
    .replace(/\b(norte|north|sul|south|leste|east|oeste|west)\b/gi, (word) => word[0])
    .replace(/\s+/g, " ")
    .trim();
}

function looksLikeCoordinates(text) {
  return /\d/.test(text) && !/\p{L}{2}/u.test(tidied(text).replaceAll("º", "°"));
}

/** The one position that the text can mean, latitude first unless it says otherwise; or null. */
function positionOf(typed) {
  const text = tidied(typed);
  if (text.length > 100) return null;
  // A comma between digits is a decimal one, unless the text has others or has points.
  const commaParts = text.includes(".") || text.split(",").length === 4;
  const lonFirst = /\blon.*\blat/i.test(typed);
  let readings = [];
  for (let cut = 1; cut < text.length; cut++) {
    const [previous, mark] = [text[cut - 1], text[cut]];
    const dropped =
      /[ ;/]/.test(mark) ||
      (mark === "," && (commaParts || !/\d,\d/.test(text.slice(cut - 1, cut + 2))));
    if (!dropped && !(/[NSEWLO]/i.test(previous) && /\d/.test(mark))) continue;
    const halves = [text.slice(0, cut), text.slice(cut + dropped)];
    for (const turned of [false, true]) {
      const [lat, lon] = [angleOf(halves[+turned], "lat"), angleOf(halves[+!turned], "lon")];
      if (lat && lon && (turned === lonFirst || (lat.letter && lon.letter)))
        readings.push({ lat, lon });
    }
  }
  const alike = readings.filter(
    ({ lat, lon }) => lat.parts === lon.parts && !lat.letter === !lon.letter,
  );
  // In "-30,03; -51 22" the space is likelier a lost comma than a mark of minutes.
  const plain = (angle) => angle.parts === 1 || angle.marked;
  readings = alike.length
    ? alike
    : readings.filter(({ lat, lon }) => lat.parts === lon.parts || (plain(lat) && plain(lon)));
  const distinct = new Set(readings.map(({ lat, lon }) => `${lat.value} ${lon.value}`));
  return distinct.size === 1 ? { lat: readings[0].lat.value, lon: readings[0].lon.value } : null;
}

// An angle among words: perhaps its axis, then its number, then perhaps its hemisphere. A lone
// "e" or "o" is a Portuguese word.
const AMONG_WORDS = new RegExp(
  String.raw`(?:\b([Ll][Aa][Tt]|[Ll][Oo][Nn])\p{L}*\.?\s*(?:\(?[NSWO]\)?(?=[\s:=]))?[\s:=]*(?:de\s+)?)?(?<![\d.,])` +
    String.raw`([+-]?\s?\d{1,3}(?:[.,]\d+|\s*[°º˚](?:\s*\d+(?:[.,]\d+)?\s*['′’´](?!['′’´])(?:\s*\d+(?:[.,]\d+)?)?)?))` +
    String.raw`((?:\s*[°º˚'′’´"″”])*)(?:\s*([NSEWLOnsw]|[Ss]ul|[Nn]orte|[Oo]este|[Ll]este|SUL|OESTE|[Ss]outh|[Ww]est|W\.?Gr)(?!\p{L}))?` +
    String.raw`(\s*k?m(?:etros)?(?!\p{L}))?`,
  "gu",
);

/** The position in a deed's sentence or a map's link, if it holds just one; else null. */
function positionWithin(typed) {
  const decimal = String.raw`(-?\d+\.\d+)`;
  // A Google Maps link has its pin after !3d, and only the view's centre after @.
  const linked = [`!3d${decimal}!4d${decimal}`, `[=/]${decimal}(?:,|%2C)[+ ]?${decimal}`, `@${decimal},${decimal}`];
  if (/^https?:|\bmaps\b/i.test(typed)) {
    const found = linked.map((pattern) => new RegExp(pattern, "i").exec(typed)).find(Boolean);
    return found ? { lat: Number(found[1]), lon: Number(found[2]) } : null;
  }
  const angles = [...typed.slice(0, 2000).replace(/[−–]/g, "-").matchAll(AMONG_WORDS)]
    .map(([, label, figures, marks, side = "", metres]) => {
      // In "29°27'07" E Longitude", the capital is still the conjunction.
      const letter = label?.toLowerCase() === "lat" && side === "E" ? "" : side.slice(0, 1);
      const sided = Object.keys(HEMISPHERES).find((axis) => HEMISPHERES[axis][letter.toUpperCase()]);
      const sure = label || letter || /[°º˚]/.test(figures + marks) || /[.,]\d{3}/.test(figures);
      return sure && !metres && { axis: label?.toLowerCase() ?? sided, text: figures + marks + letter };
    })
    .filter(Boolean);
  // Azimuths and distances may follow, which name no axis.
  const named = angles.filter(({ axis }) => axis);
  const pair = named.length === 2 ? named : angles;
  if (pair.length !== 2 || (pair[0].axis && pair[0].axis === pair[1].axis)) return null;
  if (pair[0].axis === "lon" || pair[1].axis === "lat") pair.reverse();
  const [lat, lon] = [angleOf(pair[0].text, "lat"), angleOf(pair[1].text, "lon")];
  return lat && lon ? { lat: lat.value, lon: lon.value } : null;
}

/** Two numbers in the thousands, as UTM's are. */
function looksLikeMetres(text) {
  return text.match(/(?<![\d.,])(\d{6,7}|\d{1,3}(\.\d{3})+(?!\d))/g)?.length === 2;
}

function inDegrees({ lat, lon }) {
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 180;
}

/** As 30°01'48"S; `letters` are those of the positive and the negative side. */
function sexagesimal(degrees, letters) {
  const seconds = Math.round(Math.abs(degrees) * 3600);
  const two = (value) => String(Math.floor(value) % 60).padStart(2, "0");
  return `${Math.floor(seconds / 3600)}°${two(seconds / 60)}'${two(seconds)}"${letters[+(degrees < 0)]}`;
}
