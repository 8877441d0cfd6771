"""From a place as the user names it, a point or a polygon, to the atlas's estimates there."""

import math
import os
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from regional._arguments import named_headers, one_number
from regional._language import column_hint, listing, number, option, option_list, say
from regional._messages import InputError, Message, caution, note, refusal, require_choice
from regional.atlas._estimates import Samples, SiteEstimates, in_parts
from regional.atlas._model import Model
from regional.atlas._network import Region
from regional.readers.files._cells import ANGLE_EXAMPLES, as_degrees
from regional.readers.files._sheets import NoHeaderError
from regional.readers.files._table import RowLimit, Table
from regional.readers.places._points import (
    POSITION_COLUMNS,
    from_east,
    positions,
    read_points,
    require_degrees,
    require_metres,
)
from regional.readers.places._polygons import outlines, polygonal, read_polygons
from regional.spatial import _boundaries
from regional.spatial._boundaries import containing, find_seat, layer
from regional.spatial._crs import area_km2, parsed_crs, projected, to_lonlat

_MOST_ACROSS = 150  # cells along one part, however long and thin it is
_RIM_POINTS = 60


def quadrature(area_m: shapely.Geometry) -> tuple[np.ndarray, np.ndarray]:
    """The centroid and the share of area of each piece that a fine lattice cuts the polygon into.

    The lattice is the polygon's own, so the result does not depend on any raster, and a polygon
    smaller than a raster's cell, or with holes, or in parts, is nothing special.

    >>> xy, weights = quadrature(shapely.Polygon([(0, 0), (90, 0), (0, 30)]))
    >>> print((weights @ xy).round(6))
    [30. 10.]
    """
    side = math.sqrt(area_m.area)
    cell = max(min(side / 6, 3000), side / 36)
    pieces = [_pieces(part, cell) for part in shapely.get_parts(area_m) if part.area > 0]
    xy, areas = (np.concatenate(arrays) for arrays in zip(*pieces, strict=True))
    return xy, areas / areas.sum()


def rim(area_m: shapely.Geometry) -> np.ndarray:
    """Points along the outline, and its corners, where a smooth surface has its extremes."""
    spacing = area_m.length / _RIM_POINTS
    return shapely.get_coordinates(area_m.boundary.simplify(spacing / 10).segmentize(spacing))


def _pieces(part: shapely.Polygon, cell: float) -> tuple[np.ndarray, np.ndarray]:
    west, south, east, north = part.bounds
    xs, ys = (
        np.linspace(low, high, min(math.ceil((high - low) / cell), _MOST_ACROSS) + 1)
        for low, high in ((west, east), (south, north))
    )
    column, row = np.indices((len(xs) - 1, len(ys) - 1)).reshape(2, -1)
    corners = np.column_stack([xs[column], ys[row], xs[column + 1], ys[row + 1]])
    shapely.prepare(part)
    boxes = shapely.box(*corners.T)
    touched = shapely.intersects(part, boxes)
    boxes, corners = boxes[touched], corners[touched]
    for index in np.flatnonzero(~shapely.contains_properly(part, boxes)):
        try:
            boxes[index] = shapely.clip_by_rect(part, *corners[index])
        except shapely.errors.GEOSException:  # the fast clip fails on some slivers
            boxes[index] = part & boxes[index]
    areas = shapely.area(boxes)
    return shapely.get_coordinates(shapely.centroid(boxes[areas > 0])), areas[areas > 0]


MOST_AREAS = 20_000
_NOTICED = 0.01  # the share outside the region that is worth a warning; outlines never quite agree


def estimates_over(model: Model, table: Table) -> SiteEstimates:
    """For a user's layer, unless most of it is outside the region."""
    if len(table.cells) > MOST_AREAS:
        raise refusal(
            f"it has {len(table.cells)} polygons, and the limit is {MOST_AREAS}. Split it.",
            f"há {len(table.cells)} polígonos, e o limite é {MOST_AREAS}. Divida-os.",
            where=table.source,
        )
    shapes = outlines(table)
    estimates = means_over(model, shapes, model.region)
    sizes, shares = (
        estimates.places["area_km2"].fillna(0),
        estimates.places["share_inside"].fillna(0),
    )
    inside = float(sizes @ shares / sizes.sum()) if sizes.sum() else 0
    if inside < 0.5 or not estimates.answered.any():
        rows, region = listing(table.cells.index[~estimates.answered]), model.region.title
        raise refusal(
            f"{1 - inside:.0%} of its area is outside the region ({region}), in row {rows}. "
            "Check its CRS, or clip it to the region.",
            f"{1 - inside:.0%} da área fica fora da região ({region}), na linha {rows}. "
            "Confira o SRC, ou recorte a camada pela região.",
            where=table.source,
        )
    if not estimates.answered.all():
        rows = listing(table.cells.index[~estimates.answered])
        caution(
            f"row {rows} has no polygon, or one mostly outside the region. Left empty.",
            f"a linha {rows} não tem polígono, ou ele fica na maior parte fora da região. "
            "Fica sem resposta.",
            kind="no_answer",
            where=table.source,
        )
    return estimates


def means_over(model: Model, shapes: np.ndarray, region: Region) -> SiteEstimates:
    """Over the part of each polygon that is in the region, if that is at least half of it."""
    inside = [None if shape is None else _clipped(shape, region) for shape in shapes]
    sizes, sizes_inside = (
        np.array([np.nan if shape is None else area_km2(shape) for shape in group], dtype=float)
        for group in (shapes, inside)
    )
    shares = sizes_inside / sizes
    rows = np.flatnonzero(shares >= 0.5)
    parts_m = [polygonal(projected(inside[row], model.crs)) for row in rows]
    centres = np.full((len(shapes), 2), np.nan)
    centres[rows] = to_lonlat(np.array([_centre(p) for p in parts_m]).reshape(-1, 2), model.crs)
    estimates = SiteEstimates.at(replace(model, region=region), centres)

    xy, weights, counts = _sample_points(model, parts_m)
    owner = np.repeat(rows, counts)
    sampled = in_parts(model.route.fields, xy)
    means = model.route.averaged(sampled, lambda v: np.bincount(owner, weights * v)[rows])
    places = estimates.places.assign(area_km2=sizes, share_inside=shares, outline=shapes)
    places.loc[rows, "max_error_pct"] = model.route.equation_error_pct(means)
    for name, values in means.items():
        estimates.fields[name][rows] = values
    weighed = weights > 0
    lonlat = to_lonlat(xy[weighed], model.crs)
    for name, polygons, column in (
        ("basin", model.basins.frame, "code"),
        ("municipality", _boundaries.layer("municipalities"), "name"),
    ):
        labels = _boundaries.containing(polygons, column, lonlat)
        places[name] = _commonest(labels, owner[weighed], weights[weighed])
    warnings = [_notes(*pair, region) for pair in zip(shares, estimates.warnings, strict=True)]
    samples = Samples(sampled, np.searchsorted(owner, np.arange(len(shapes) + 1)))
    return replace(estimates, places=places, warnings=warnings, samples=samples)


def _clipped(shape: shapely.Geometry, region: Region) -> shapely.Geometry:
    shapely.prepare(region.outline)
    return shape if region.outline.covers(shape) else polygonal(shape & region.outline)


def _centre(area_m: shapely.Geometry) -> tuple[float, float]:
    centre = area_m.centroid if area_m.contains(area_m.centroid) else area_m.point_on_surface()
    return centre.x, centre.y


def _sample_points(
    model: Model, parts_m: list[shapely.Geometry]
) -> tuple[np.ndarray, np.ndarray, list[int]]:
    """Weighted points for the mean, and weightless ones where the extremes may be."""
    gauges, points, weights = model.network.xy_m, [np.empty((0, 2))], [np.empty(0)]
    for part in parts_m:
        xy, shares = quadrature(part)
        extremes = np.vstack([rim(part), gauges[shapely.intersects_xy(part, *gauges.T)]])
        points.append(np.vstack([xy, extremes]))
        weights.append(np.pad(shares, (0, len(extremes))))
    return np.vstack(points), np.concatenate(weights), [len(group) for group in weights[1:]]


def _commonest(labels: np.ndarray, owner: np.ndarray, weights: np.ndarray) -> pd.Series:
    """For each owner, the label with the most area."""
    table = pd.DataFrame({"owner": owner, "label": labels, "weight": weights})
    totals = table.groupby(["owner", "label"], as_index=False)["weight"].sum()
    return totals.sort_values("weight").groupby("owner")["label"].last()


def _notes(share: float, at_centre: tuple[str, ...], region: Region) -> tuple[str, ...]:
    if np.isnan(share):
        return (note("no_answer", "The row has no polygon.", "A linha não tem polígono."),)
    outside = number(100 * (1 - share), ".0f")
    text = say(
        f"{outside}% of the area is outside the region ({region.title}).",
        f"{outside}% da área fica fora da região ({region.title}).",
    )
    if share < 0.5:
        return (Message(text, "no_answer"),)
    rest = say(" The mean is over the rest.", " A média é feita no restante.")
    return (
        (Message(text + rest, "partly_outside"), *at_centre) if share < 1 - _NOTICED else at_centre
    )


MOST_SITES = 1_000_000
_LISTED_ROWS = 5
_WAYS = (
    *({"lat", "lon"}, {"x", "y", "crs"}, {"city"}),
    *({"points"}, {"points", "crs"}, {"area"}, {"area", "crs"}),
)


def _refuse_sites(count: int, source: str) -> None:
    raise refusal(
        f"it has {count} sites, and the limit is 1 million. Split it.",
        f"há {count} locais, e o limite é 1 milhão. Divida-os.",
        where=source,
    )


def site_position(lat: Any, lon: Any) -> np.ndarray:
    """One row of longitude and latitude, from numbers or from angles as people type them."""
    degrees = []
    for axis, given in (("longitude", lon), ("latitude", lat)):
        try:
            degrees.append(as_degrees(given, axis))
        except (ValueError, TypeError):
            degrees.append(np.nan)
        if not np.isfinite(degrees[-1]):
            example = ANGLE_EXAMPLES[axis]
            raise refusal(
                f"The {axis} is '{given}'. Write it as {example}.",
                f"A {axis} é '{given}'. Escreva-a como {example}.",
            )
    lonlat = from_east(np.array([degrees]))
    require_degrees(*lonlat[0])
    return lonlat


def projected_position(x: float, y: float, crs: Any) -> np.ndarray:
    """One row of longitude and latitude, from coordinates in any CRS."""
    system = parsed_crs(crs)
    if system.is_geographic:
        require_degrees(x, y)
    else:
        require_metres(x, y, system)
    return to_lonlat(np.array([[x, y]]), system)


@dataclass(frozen=True, eq=False)
class Place:
    """One place or several, as the user names them. All but one way of naming are None."""

    lat: Any = None
    lon: Any = None
    city: Any = None
    x: Any = None
    y: Any = None
    crs: Any = None
    points: Any = None
    area: Any = None
    columns: Any = None  # the headers of `points`

    def __post_init__(self) -> None:
        names = set(self.given()) - ({"columns"} if self.points is not None else set())
        if names == {"x", "y"}:
            raise refusal(
                f"{option('--x')} and {option('--y')} need {option('--crs')}. In SIRGAS 2000, UTM "
                "22S (east of 54°W) is EPSG:31982, and 21S is EPSG:31981.",
                f"{option('--x')} e {option('--y')} exigem {option('--crs')}. Em SIRGAS 2000, o "
                "fuso UTM 22S (a leste de 54°O) é EPSG:31982, e o 21S é EPSG:31981.",
            )
        if names not in _WAYS:
            typed = option_list(sorted(names))
            raise refusal(
                f"Name one place: {option('--city')}, or {option('--lat')} and {option('--lon')}, "
                f"or {option('--x')}, {option('--y')} and {option('--crs')}, or "
                f"{option('--points')}, or "
                f"{option('--area')}.{f' You gave {typed}.' if typed else ''}",
                f"Indique um local: {option('--city')}, ou {option('--lat')} e {option('--lon')}, "
                f"ou {option('--x')}, {option('--y')} e {option('--crs')}, ou "
                f"{option('--points')}, ou "
                f"{option('--area')}.{f' Você informou {typed}.' if typed else ''}",
            )

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    @property
    def source(self) -> str:
        """The file that holds the places, or else the keyword, for a message."""
        for name, given in (("points", self.points), ("area", self.area)):
            if given is not None:
                return str(given) if isinstance(given, str | os.PathLike) else name
        return ""

    def answered(self, model: Model) -> tuple[SiteEstimates, pd.DataFrame | None]:
        """The answers and, where the places come from a table, its own columns."""
        if self.points is not None:
            table = points_table(self.points, self.columns)
            # Our latitude and longitude stand in for the user's only where they came from them.
            read = table.geometry is None and self.crs is None
            used = table.headers(["latitude", "longitude"]).values() if read else ()
            return estimates_for(model, table, self.crs), table.other_columns(used)
        if self.area is not None:
            table = read_polygons(self.area, crs=self.crs)
            return estimates_over(model, table), table.other_columns()
        xy = None if self.x is None else (one_number("x", self.x), one_number("y", self.y))
        try:
            return estimate_at(model, self.position()), None
        except InputError as error:
            hint = "" if xy is None else _zone_hint(model, *xy, self.crs)
            raise InputError(f"{error}{hint}") from None

    def position(self) -> np.ndarray:
        """One row of longitude and latitude, where no file names the place."""
        if self.x is not None:
            return projected_position(one_number("x", self.x), one_number("y", self.y), self.crs)
        return (
            site_position(self.lat, self.lon)
            if self.city is None
            else np.array([find_seat(self.city)])
        )


def points_table(points: Any, columns: Any = None) -> Table:
    named = {key.removeprefix("points."): h for key, h in named_headers("columns", columns).items()}
    for key in named:
        require_choice(option("--column"), key, (*POSITION_COLUMNS, "name"))
    try:
        return read_points(
            points, POSITION_COLUMNS, RowLimit(MOST_SITES, _refuse_sites), columns=named
        )
    except NoHeaderError as error:
        hint = column_hint("points.latitude", say("HEADER", "CABEÇALHO"))
        raise refusal(
            f"{error} Name each, as with {hint}.", f"{error} Indique cada uma, como em {hint}."
        ) from None


def asked_again(estimates: SiteEstimates) -> SiteEstimates:
    """The same answers, with their warnings in the present language."""
    model, places = estimates.model, estimates.places
    if estimates.samples is None:
        again = SiteEstimates.at(model, places[["longitude", "latitude"]].to_numpy())
    else:
        again = means_over(model, places["outline"].to_numpy(), model.region)
    return replace(
        again, adjustment=estimates.adjustment, given=estimates.given, doubts=estimates.doubts
    )


def _zone_hint(model: Model, x: float, y: float, crs: Any) -> str:
    """The state spans two UTM zones, and northing is often listed first."""
    trials = {
        say(" With x and y swapped", " Com x e y trocados"): (y, x, crs),
        say(" In zone 21S (EPSG:31981)", " No fuso 21S (EPSG:31981)"): (x, y, 31981),
        say(" In zone 22S (EPSG:31982)", " No fuso 22S (EPSG:31982)"): (x, y, 31982),
    }
    hints = ""
    for words, (east, north, system) in trials.items():
        lonlat = to_lonlat(np.array([[east, north]]), parsed_crs(system))
        if model.region.beyond_km(lonlat)[0] == 0:
            (town,) = containing(layer("municipalities"), "name", lonlat)
            hints += words + say(" it would be inside", ", ficaria dentro")
            hints += f" ({town})." if town else "."
    return hints


def estimate_at(model: Model, lonlat: np.ndarray) -> SiteEstimates:
    """The answer at one site, or a refusal."""
    estimates = SiteEstimates.at(model, lonlat)
    if not estimates.answered[0]:
        raise InputError(estimates.warnings[0][0])
    return estimates


def estimates_for(model: Model, table: Table, crs: Any = None) -> SiteEstimates:
    """An answer for each row; one that can have none is warned of, and keeps its place."""
    RowLimit(MOST_SITES, _refuse_sites).require(len(table.cells), table.source)
    estimates = SiteEstimates.at(model, positions(table, crs, "points."))
    empty = np.flatnonzero(~estimates.answered)
    for row in empty[:_LISTED_ROWS]:
        reason = estimates.warnings[row][0]
        caution(
            f"{reason} Left empty.",
            f"{reason} Fica sem resposta.",
            kind="no_answer",
            where=table.where(row),
        )
    if more := len(empty[_LISTED_ROWS:]):
        caution(
            f"{more} more rows are left empty. The warnings column says why.",
            f"mais {more} linhas ficam sem resposta. A coluna warnings diz o motivo.",
            kind="no_answer",
            where=table.source,
        )
    return estimates


def beside(own: pd.DataFrame, ours: pd.DataFrame) -> pd.DataFrame:
    """The user's columns, then ours. One of theirs with a name of ours gains `_input`."""
    taken = {name.lower() for name in (*ours.columns, "geometry")}
    clashing, renamed = [name for name in own if str(name).lower() in taken], {}
    taken |= {str(name).lower() for name in own}
    for name in clashing:
        renamed[name] = f"{name}_input"
        while renamed[name].lower() in taken:
            renamed[name] += "_"
        taken.add(renamed[name].lower())
    if renamed:
        changes = listing(f"{old} -> {new}" for old, new in renamed.items())
        caution(
            f"Columns with the name of a result are kept under another: {changes}.",
            f"Colunas com o nome de um resultado são mantidas com outro nome: {changes}.",
            kind="columns_renamed",
        )
    return pd.concat([own.rename(columns=renamed).reset_index(drop=True), ours], axis=1)
