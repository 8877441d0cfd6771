"""The atlas's estimates at many places at once, and why one is doubtful or missing."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from regional._language import listing, number, say
from regional._messages import InputError, Message, note, refusal, reworded
from regional.atlas._largest import NEARBY_KM, largest_columns, largest_of, largest_rain
from regional.atlas._model import Model, model_facts
from regional.atlas._network import MARGIN_KM, Region
from regional.atlas._route import Design, Fields
from regional.gauges._columns import GEV, GUMBEL, IDF, flagged
from regional.rainfall._adjustments import Adjustment
from regional.rainfall._equations import formula_text
from regional.rainfall._given_equation import GivenEquation
from regional.rainfall._growth import TAIL_FROM_YR
from regional.rainfall._hyetographs import DepthCurve
from regional.rainfall._limits import (
    DAY_MIN,
    STANDARD_INTERVALS_YR,
    STANDARD_RETURN_PERIODS_YR,
    DurationRange,
    checked_request,
    extrapolation_notes,
)
from regional.spatial import _boundaries
from regional.spatial._crs import to_xy

FAR_KM = 50
OUTSIDE_KM = 0.05  # any nearer is on the border
MEASURED_KM = 1000  # farther off, the projection's distances mean little
SURROUNDED_M = 1


def site_warnings(
    model: Model, xy_m: np.ndarray, beyond_km: np.ndarray, gauge: np.ndarray, gauge_km: np.ndarray
) -> list[tuple[int, str]]:
    network = model.network
    notes: list[tuple[int, str]] = []
    for row in np.flatnonzero(beyond_km >= OUTSIDE_KM).tolist():
        notes.append((row, outside_text(number(beyond_km[row], ".1f"), model.region.title)))
    far, worded = np.flatnonzero(gauge_km > FAR_KM), cache(far_text)
    notes += zip(far.tolist(), (worded(f"{km:.0f}") for km in gauge_km[far].tolist()), strict=True)
    text = extrapolation_text()
    outside = np.flatnonzero(~shapely.intersects_xy(network.hull_m, *xy_m.T))
    surrounded = shapely.dwithin(network.hull_m, shapely.points(xy_m[outside]), SURROUNDED_M)
    notes += [(row, text) for row in outside[~surrounded].tolist()]
    gauges = network.gauges
    doubts = {
        index: suspect_text(f"{gauges['code'][index]} {gauges['name'][index]}".strip())
        for index in suspect_gauges(gauges)
    }
    for index in (index for index in doubts if not network.bundled[index]):
        away_km = np.hypot(*(xy_m - network.xy_m[index]).T) / 1000
        weighed = np.flatnonzero((away_km < np.maximum(FAR_KM, 2 * gauge_km)) & (gauge != index))
        label = f"{gauges['code'][index]} {gauges['name'][index]}".strip()
        text = note(
            "suspect_gauge",
            f"Gauge {label}, which weighs here, has a suspect record.",
            f"O posto {label}, que pesa neste local, tem série suspeita.",
        )
        notes += [(row, text) for row in weighed.tolist()]
    return notes + [(row, doubts[index]) for row, index in enumerate(gauge) if index in doubts]


def suspect_gauges(gauges: pd.DataFrame) -> np.ndarray:
    return np.flatnonzero(flagged(gauges, "suspect") | flagged(gauges, "excluded"))


def refusals(
    region: Region, lonlat: np.ndarray, beyond_km: np.ndarray, margin_km: int = MARGIN_KM
) -> list[tuple[int, str]]:
    """Why each place with no answer has none."""
    rows = np.flatnonzero(beyond_km > margin_km)
    hints = dict.fromkeys(rows.tolist(), "")
    slipped = _boundaries.slips(lonlat[rows])
    for slip, text in slip_texts().items():
        inside = shapely.intersects_xy(region.outline, *slipped[slip].T)
        hints |= dict.fromkeys(rows[inside].tolist(), text)

    def reason(row: int) -> str:
        if np.isnan(lonlat[row]).any():
            return say("The row has no coordinates.", "A linha não tem coordenadas.")
        lon, lat = (number(value, ".6g") for value in lonlat[row])
        km = number(beyond_km[row], ".1f" if beyond_km[row] < 100 else ".0f")
        return beyond_text(
            lat, lon, km if beyond_km[row] < MEASURED_KM else None, region.title, margin_km
        )

    return [(row, Message(reason(row) + hint, "no_answer")) for row, hint in hints.items()]


# The wordings take text, so that the web page can have them with blanks to fill.


def outside_text(km: str, region: str) -> Message:
    return note(
        "outside_region",
        f"The site is {km} km outside the region ({region}).",
        f"O local está {km} km fora da região ({region}).",
    )


def far_text(km: str) -> Message:
    return note(
        "far_from_gauges",
        f"The site is far from any gauge: the nearest is {km} km away.",
        f"O local está longe dos postos: o mais próximo fica a {km} km.",
    )


def extrapolation_text() -> Message:
    return note(
        "not_surrounded",
        "No gauges surround the site, so this is an extrapolation.",
        "O local não está cercado por postos: trata-se de extrapolação.",
    )


def suspect_text(gauge: str) -> Message:
    return note(
        "suspect_gauge",
        f"The nearest gauge, {gauge}, has a suspect record.",
        f"O posto mais próximo, {gauge}, tem série suspeita.",
    )


def beyond_text(lat: str, lon: str, km: str | None, region: str, margin_km: int = MARGIN_KM) -> str:
    return say(
        f"Latitude {lat}, longitude {lon} is {f'{km} km' if km else 'far'} outside the region "
        f"({region}); the limit is {margin_km} km.",
        f"Latitude {lat}, longitude {lon} fica {f'{km} km' if km else 'muito'} fora da região "
        f"({region}); o limite é {margin_km} km.",
    )


def slip_texts() -> dict[str, str]:
    """Where several slips would explain a position, the last is told."""
    return {
        "both": say(
            " Swapped and with minus signs, the coordinates would be inside.",
            " Trocadas e com sinal negativo, as coordenadas ficariam dentro.",
        ),
        "swapped": say(
            " With latitude and longitude swapped it would be inside.",
            " Com latitude e longitude trocadas, ficaria dentro.",
        ),
        "unsigned": say(
            " With minus signs (south, west) it would be inside.",
            " Com sinal negativo (sul, oeste), ficaria dentro.",
        ),
    }


_AT_ONCE = 20_000


@dataclass(frozen=True, eq=False)
class Samples:
    """The fields at points inside areas. Those of row n run from starts[n] to starts[n + 1]."""

    fields: Fields
    starts: np.ndarray

    def of(self, row: int) -> Fields:
        span = slice(*self.starts[row : row + 2])
        return {name: values[span] for name, values in self.fields.items()}


@dataclass(frozen=True, eq=False)
class SiteEstimates:
    """The atlas's estimates at some places.

    One row for each place asked about, empty where `answered` is False.
    """

    model: Model
    answered: np.ndarray
    fields: Fields
    places: pd.DataFrame  # position, basin, municipality, nearest gauge and the equation's error
    warnings: list[tuple[str, ...]]
    samples: Samples | None = None  # only for areas
    adjustment: Adjustment = field(default_factory=Adjustment)  # of depths, never of `fields`
    doubts: tuple[Message, ...] = ()  # of reading the places
    given: GivenEquation | None = None  # the user's equation, whose depths then govern

    @classmethod
    def at(cls, model: Model, lonlat: np.ndarray) -> "SiteEstimates":
        """NaN marks a place with no position."""
        count, known = len(lonlat), ~np.isnan(lonlat).any(axis=1)
        beyond_km = np.full(count, np.inf)
        beyond_km[known] = model.region.beyond_km(lonlat[known])
        answered = beyond_km <= MARGIN_KM
        rows, here = np.flatnonzero(answered), lonlat[answered]
        xy = to_xy(here, model.crs)

        def with_error(part: np.ndarray) -> Fields:
            fields = model.route.fields(part)
            return fields | {"max_error_pct": model.route.equation_error_pct(fields)}

        found = in_parts(with_error, xy)
        gauge, gauge_km = model.network.nearest(here, xy)
        places = pd.DataFrame(
            {
                "basin": _boundaries.containing(model.basins.frame, "code", here),
                "municipality": _boundaries.containing(
                    _boundaries.layer("municipalities"), "name", here
                ),
                "nearest_gauge": model.network.gauges["code"].to_numpy()[gauge],
                "nearest_gauge_km": gauge_km,
                "max_error_pct": found.pop("max_error_pct"),
            },
        )
        places = places.join(largest_columns(model.network, here, xy))
        places = places.set_axis(rows).reindex(range(count))
        places["longitude"], places["latitude"] = lonlat.T
        fields = {name: np.full(count, np.nan) for name in found}
        for name, values in found.items():
            fields[name][answered] = values

        warnings: list[tuple[str, ...]] = [()] * count
        for row, doubt in site_warnings(model, xy, beyond_km[answered], gauge, gauge_km):
            warnings[rows[row]] += (doubt,)
        for row, reason in refusals(model.region, lonlat, beyond_km):
            warnings[row] = (reason,)
        return cls(model, answered, fields, places, warnings)

    @property
    def point_span(self) -> DurationRange:
        """The durations for which the rain at a point is known."""
        return (
            self.model.route.span
            if self.given is None
            else self.given.narrowed(self.model.route.span)
        )

    @property
    def span(self) -> DurationRange:
        return self.adjustment.narrowed(self.point_span)

    @property
    def series(self) -> str:
        return self.model.route.series

    @property
    def standard_periods_yr(self) -> tuple[float, ...]:
        return STANDARD_INTERVALS_YR if self.series == "partial" else STANDARD_RETURN_PERIODS_YR

    def only(self, row: int) -> "SiteEstimates":
        """One place alone."""
        rows, samples, areas = slice(row, row + 1), self.samples, self.adjustment.areas_km2
        return replace(
            self,
            answered=self.answered[rows],
            fields={name: values[rows] for name, values in self.fields.items()},
            places=self.places.iloc[rows].reset_index(drop=True),
            warnings=self.warnings[rows],
            samples=samples and Samples(samples.fields, samples.starts[row : row + 2]),
            adjustment=replace(self.adjustment, areas_km2=None if areas is None else areas[rows]),
        )

    def request_notes(
        self, return_period_yr: ArrayLike, *, with_equation: bool = True
    ) -> list[Message]:
        """What holds at every place for these return periods."""
        if self.given is None:
            return self.model.request_notes(return_period_yr, with_equation=with_equation)
        advice = say(
            "Few official equations hold so far.", "Poucas equações oficiais valem até aí."
        )
        return extrapolation_notes(return_period_yr, advice, of_equation=False)

    def against_records(self, return_period_yr: ArrayLike) -> "SiteEstimates":
        """With a warning wherever a reading nearby is above the day's depth of a period beyond 100
        years.
        """
        periods = np.unique(np.asarray(return_period_yr, dtype=float))
        periods = periods[periods > TAIL_FROM_YR]
        if (
            not periods.size
            or "largest_nearby_depth_mm" not in self.places
            or self.point_span.longest_min < DAY_MIN
        ):
            return self
        at_point = replace(self, samples=None, adjustment=replace(self.adjustment, areas_km2=None))
        depths = at_point.design(DAY_MIN, periods).depth_mm[:, 0]
        passed = (self.places[["largest_nearby_depth_mm"]].to_numpy(float) > depths).sum(axis=1)
        warnings = list(self.warnings)
        for row in np.flatnonzero(passed):
            largest, period = largest_rain(self.places.iloc[row]), number(periods[passed[row] - 1])
            depth = number(depths[row, passed[row] - 1], ".0f")
            text = say(
                f"More rain has already fallen nearby than the {depth} mm of 24 h and T = "
                f"{period} years: {largest}. Do not design for less without a reason.",
                f"Já choveu por perto mais que os {depth} mm de 24 h e T = {period} anos: "
                f"{largest}. Não projete para menos sem uma razão.",
            )
            warnings[row] += (Message(text, "record_above_design"),)
        return replace(self, warnings=warnings)

    def require_single(self, asker: str, where: str) -> None:
        """Refuse a file of several places, for a command or an option that takes one."""
        if (count := len(self.answered)) != 1:
            areas = self.samples is not None
            raise refusal(
                f"it has {count} places, and {asker} is for one. Keep only one"
                + (", or dissolve the polygons into one." if areas else "."),
                f"há {count} locais, e {asker} é para um só. Deixe apenas um"
                + (", ou dissolva os polígonos em um." if areas else "."),
                where=where,
            )
        if not self.answered[0]:
            raise InputError(f"{where}: {self.warnings[0][0]}")

    def design(self, duration_min: Any, return_period_yr: Any, rows: slice = slice(None)) -> Design:
        """From the user's equation and with the adjustment, if there are any."""
        wanted = self.span.main if duration_min is None else duration_min
        asked = checked_request(wanted, return_period_yr, self.span, series=self.series)
        design = self._unadjusted(*asked, rows)
        t, period, ours = design.duration_min, design.return_period_yr, design.depth_mm
        if self.given is not None:
            depth = np.where(np.isnan(ours), np.nan, self.given.depth_mm(t[:, None], period))
            design = Design(t, period, depth, depth * np.nan, depth * np.nan, atlas_depth_mm=ours)
        if not self.adjustment:
            return design
        factor = self.adjustment.factor(t, rows)[:, :, None]
        depths = {name: v for name, v in design_values(design).items() if name.endswith("_mm")}
        return replace(design, **{name: values * factor for name, values in depths.items()})

    def depth_curve(self, return_period_yr: float, row: int = 0) -> DepthCurve:
        """One place's depth at any duration. Under the shortest known, the intensity stays the
        same.
        """
        fields, period = (
            {name: v[row] for name, v in self.fields.items()},
            np.array(return_period_yr),
        )
        shortest_min = self.point_span.shortest_min

        def curve(t: np.ndarray) -> np.ndarray:
            known = np.maximum(t, shortest_min)
            (factor,) = self.adjustment.factor(known, slice(row, row + 1))
            if self.given is not None:
                return self.given.rising_depth_mm(known, period) * factor * t / known
            return self.model.route.depths(fields, known, period)[0] * factor * t / known

        return curve

    def _unadjusted(self, duration_min: Any, return_period_yr: Any, rows: slice) -> Design:
        route = self.model.route
        fields = {name: values[rows] for name, values in self.fields.items()}
        design = route.design(fields, duration_min, return_period_yr)
        if self.samples is None:
            return design
        least, most = np.full((2, *design.depth_mm.shape), np.nan)
        for index, row in enumerate(range(len(self.answered))[rows]):
            if self.answered[row]:
                inside = route.design(self.samples.of(row), duration_min, return_period_yr)
                least[index], most[index] = inside.depth_mm.min(0), inside.depth_mm.max(0)
        return replace(design, min_mm=least, max_mm=most)

    def caveats(self) -> list[Message]:
        """What bears on the numbers of every row."""
        notes = self.adjustment.notes() + ([self.given.note()] if self.given else [])
        if self.samples is not None and self.adjustment.areas_km2 is None:
            notes.append(
                note(
                    "no_areal_reduction",
                    "This is the mean of point rainfall over the area, with no areal reduction.",
                    "Trata-se da média da chuva pontual na área, sem redução areal.",
                    standing=True,
                )
            )
        elif self.samples is not None:
            notes += scattered_notes(self.places["outline"].to_numpy())
        return notes + self.model.caveats()

    def standing_notes(self) -> list[Message]:
        """The caveats, and the reminders that a signed document carries."""
        with_basin = bool(self.places["basin"].notna().any())
        return [
            *map(reworded, self.doubts),
            *self.caveats(),
            *(
                each
                for each in self.model.reminders(with_basin=with_basin)
                if not (self.given and each.kind == "official_equation")
            ),
        ]

    def frame(
        self, duration_min: Any, return_period_yr: Any, *, unsaid: tuple[str, ...] = ()
    ) -> pd.DataFrame:
        """One row for each place, with columns for each duration and return period.

        `unsaid` has the kinds of caveat that its warnings leave out.
        """
        places, design = self.places, self.design(duration_min, return_period_yr)
        said = (each for each in self.caveats() if each.kind not in unsaid)
        caveats = " ".join([*self.request_notes(design.return_period_yr), *said])
        approximate = pd.Series(self.model.basins.approximate, places.index, dtype="boolean")
        return pd.DataFrame(
            {
                **places.filter(["area_km2", "latitude", "longitude", "basin"]),
                "basin_approximate": approximate.where(places["basin"].notna()),
                "municipality": places["municipality"],
                **equation_columns(self.model, self.fields),
                **places[["max_error_pct", "nearest_gauge", "nearest_gauge_km"]],
                **self.adjustment.columns(design.duration_min),
                **design_columns(design),
                **largest_of(places),
                **self.source_columns(),
                "warnings": [
                    " ".join((*notes, caveats if answered else "")).strip() if notes else caveats
                    for notes, answered in zip(self.warnings, self.answered, strict=True)
                ],
            }
        )

    def source_columns(self) -> dict[str, Any]:
        """Where the rain comes from, for each line of a table."""
        given = {"given_equation": " | ".join(self.given.lines())} if self.given else {}
        return self.model.edition_columns() | given


def in_parts(fields_at: Callable[[np.ndarray], Fields], xy_m: np.ndarray) -> Fields:
    """At any number of points, in working memory that stays small."""
    starts = range(0, max(len(xy_m), 1), _AT_ONCE)
    order = np.argsort(xy_m[:, 1])  # kriging is quicker on points that lie together
    parts = [fields_at(xy_m[order[start : start + _AT_ONCE]]) for start in starts]
    back = np.argsort(order)
    return {name: np.concatenate([part[name] for part in parts])[back] for name in parts[0]}


def equation_columns(model: Model, fields: Fields) -> dict[str, np.ndarray]:
    """The themes that a table of answers shows."""
    shown = ("mean_p24_mm", "cv", *GUMBEL, *GEV, *IDF)
    return {name: fields[name] for name in shown if name in model.route.themes}


def design_name(quantity: str, duration_min: float, return_period_yr: float) -> str:
    """The name of a column or a raster.

    >>> design_name("depth_mm", 60, 10), design_name("intensity_mm_h", 7.5, 2)
    ('depth_60min_10yr_mm', 'intensity_7p5min_2yr_mm_h')
    """
    stem, unit = re.split("_(?=mm|pct)", quantity)
    return f"{stem}_{duration_min:.10g}min_{return_period_yr:.10g}yr_{unit}".replace(".", "p")


def design_values(design: Design) -> dict[str, np.ndarray]:
    """The quantities by their public names."""
    names = (
        "depth_mm",
        "intensity_mm_h",
        "lower_mm",
        "upper_mm",
        "min_mm",
        "max_mm",
        "atlas_depth_mm",
        "difference_pct",
    )
    return {name: values for name in names if (values := getattr(design, name)) is not None}


def design_columns(design: Design) -> dict[str, np.ndarray]:
    quantities = design_values(design)
    return {
        design_name(quantity, t, period): values[:, i, j]
        for i, t in enumerate(design.duration_min)
        for j, period in enumerate(design.return_period_yr)
        for quantity, values in quantities.items()
    }


def design_rows(design: Design) -> dict[str, np.ndarray]:
    """The columns of the design table of a single place."""
    t, period = np.meshgrid(design.duration_min, design.return_period_yr, indexing="ij")
    return {
        "duration_min": _whole(t.ravel()),
        "return_period_yr": _whole(period.ravel()),
        **{name: values.ravel() for name, values in design_values(design).items()},
    }


def _whole(values: np.ndarray) -> np.ndarray:
    return values.astype("int64") if (values % 1 == 0).all() else values


def column_key(model: Model, *, areas: bool, formula: str = "") -> list[tuple[str, str]]:
    """What explains a table of many places."""
    inside = say("The least and greatest depth in the area", "A menor e a maior altura na área")
    largest = say(
        f"The largest daily reading on record within {NEARBY_KM} km",
        f"A maior leitura diária registrada em um raio de {NEARBY_KM} km",
    )
    return [
        *model_facts(model),
        (
            "idf_a … idf_d",
            formula or formula_text(model.route.span),
        ),
        (
            "max_error_pct",
            say("The equation's worst error against ", "Erro máximo da equação em relação ")
            + model.route.summarised(),
        ),
        (
            "depth_60min_10yr_mm",
            say("Depth in 60 min, T = 10 years", "Altura de chuva em 60 min, T = 10 anos"),
        ),
        ("lower_…, upper_…", say("90% limits of that depth", "Limites de 90% dessa altura")),
        *([("min_…, max_…", inside)] if areas else []),
        *(
            [("largest_nearby_…", largest)]
            if np.isfinite(model.network.largest_days[0]).any()
            else []
        ),
    ]


def scattered_notes(shapes: np.ndarray) -> list[Message]:
    """For polygons that are taken as catchments."""
    scattered = shapely.area(shapely.convex_hull(shapes)) > 4 * shapely.area(shapes)
    if not (
        rows := listing(np.flatnonzero(scattered & (shapely.get_num_geometries(shapes) > 1)) + 1)
    ):
        return []
    return [
        note(
            "scattered_polygon",
            f"Polygon #{rows} is in parts far from one another, yet counts as one catchment.",
            f"O polígono #{rows} tem partes distantes entre si, mas conta como uma só bacia.",
        )
    ]
