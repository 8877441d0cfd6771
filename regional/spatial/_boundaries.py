"""The outlines of Rio Grande do Sul, its municipalities and its 25 basins, and what lies where."""

import difflib
import re
from dataclasses import dataclass
from functools import cache

import geopandas as gpd
import numpy as np
import shapely

from regional._language import folded, listing, option
from regional._messages import Message, note, refusal
from regional._paths import bundled, for_gdal

STATE_BOUNDS = (-57.7, -33.8, -49.6, -27.0)
# The outlines are simplified, so a site on a shore or border may fall just outside its own.
TOLERANCE_DEG = 0.005


@cache
def layer(name: str) -> gpd.GeoDataFrame:
    """`state`, `lagoons`, `municipalities`, `seats` or `basins`. Shared: do not alter it."""
    with for_gdal(bundled("shapes/rio_grande_do_sul.gpkg")) as path:
        return gpd.read_file(path, layer=name)


def state() -> shapely.Geometry:
    """The state with its lagoons, in longitude and latitude."""
    outline = layer("state").geometry.iloc[0]
    shapely.prepare(outline)
    return outline


def containing(areas: gpd.GeoDataFrame, column: str, lonlat: np.ndarray) -> np.ndarray:
    """The value of the area that holds each point, or None."""
    found = np.full(len(lonlat), None, dtype=object)
    values, shapes = areas[column].to_numpy(dtype=object), areas.geometry.to_numpy()
    # Sorting by longitude finds each area's candidates sooner than making a geometry of each point.
    order = np.argsort(lonlat[:, 0])
    lon, lat = lonlat[order].T.copy()
    west, south, east, north = (shapely.bounds(shapes) + np.repeat([-2, 2], 2) * TOLERANCE_DEG).T
    first, last = lon.searchsorted(west), lon.searchsorted(east)
    near, held = np.zeros((2, len(lonlat)), bool)
    for area in np.flatnonzero(last > first):
        band = lat[first[area] : last[area]]
        rows = first[area] + np.flatnonzero((band >= south[area]) & (band <= north[area]))
        if len(rows):
            shapely.prepare(shapes[area])
            inside = order[rows[shapely.intersects_xy(shapes[area], lon[rows], lat[rows])]]
            near[order[rows]], held[inside], found[inside] = True, True, values[area]
    missed = np.flatnonzero(near & ~held)
    point, area = areas.sindex.nearest(shapely.points(lonlat[missed]), max_distance=TOLERANCE_DEG)
    found[missed[point]] = values[area]
    return found


def slips(lonlat: np.ndarray) -> dict[str, np.ndarray]:
    """What the points would be, had they been swapped, typed without their signs, or both."""
    return {
        "unsigned": -np.abs(lonlat),
        "swapped": lonlat[:, ::-1],
        "both": -np.abs(lonlat[:, ::-1]),
    }


def find_seat(city: str) -> tuple[float, float]:
    """Longitude and latitude of a municipality's seat, by its name or IBGE code."""
    seats = layer("seats")
    keys = [folded(name) for name in seats["name"]]
    typed = folded(re.sub(r"(?i)[\s,/(-]+RS\)?\s*$", "", str(city)))
    for names in (keys, list(seats["code"])):
        if typed in names:
            seat = seats.iloc[names.index(typed)]
            return seat.geometry.x, seat.geometry.y
    similar = difflib.get_close_matches(typed, keys, n=3, cutoff=0.7)
    longer = [key for key in keys if len(typed) > 2 and typed in key]
    near = listing(seats["name"].iloc[keys.index(key)] for key in dict.fromkeys(longer + similar))
    raise refusal(
        f"'{city}' is not a municipality of Rio Grande do Sul. "
        + (
            f"Did you mean {near}?"
            if near
            else f"Check the name, or give {option('--lat')} and {option('--lon')}."
        ),
        f"'{city}' não é um município do Rio Grande do Sul. "
        + (
            f"Você quis dizer {near}?"
            if near
            else f"Confira o nome, ou informe {option('--lat')} e {option('--lon')}."
        ),
    )


_FILLERS = {
    "",
    "bacia",
    "bh",
    "hidrografica",
    "da",
    "de",
    "do",
    "dos",
    "e",
    "rio",
    "rios",
    "lago",
    "lagoa",
    "canal",
}


@dataclass(frozen=True, eq=False)
class Basins:
    """The state's basins.

    `code`, `name` and an outline in longitude and latitude, for each basin.
    """

    frame: gpd.GeoDataFrame
    approximate: bool

    @classmethod
    def bundled(cls) -> "Basins":
        return cls(layer("basins"), approximate=True)

    def name_of(self, code: str | None) -> str | None:
        return dict(zip(self.frame["code"], self.frame["name"], strict=True)).get(code)

    def notes(self) -> list[Message]:
        """The notice that every map and answer carries while the outlines are ours."""
        notice = note(
            "approximate_basins",
            "Basin outlines are approximate, not the official ones.",
            "Os limites das bacias são aproximados, não são os oficiais.",
            standing=True,
        )
        return [notice] if self.approximate else []


def basin_code(text: str) -> str | None:
    """The basin that a code or a name means, however it is written.

    >>> [basin_code(text) for text in ("u 50", "Bacia Hidrográfica do Rio Ibicuí", "Amazonas")]
    ['U050', 'U050', None]
    """
    # A code may stand before the name, but not inside a word.
    if code := re.match(r"(?i)\s*([GLU])[\s-]?0?(\d{1,2}0)(?!\w)", text):
        padded = f"{code[1].upper()}{code[2]:0>3}"
        return padded if padded in _by_words().values() else None
    return _by_words().get(_words(text))


def _words(name: str) -> frozenset[str]:
    words = {folded(word) for word in re.split(r"[\s\-–—_,/]+", name)} - _FILLERS
    return frozenset({"piratinim" if word == "piratini" else word for word in words})


@cache
def _by_words() -> dict[frozenset[str], str]:
    basins = layer("basins")
    return dict(zip(map(_words, basins["name"]), basins["code"], strict=True))
