"""The gauges that a route uses, on the plane, and the area that an atlas covers."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from regional._language import folded, listing, number, option, say
from regional._messages import Message, caution, note, refusal
from regional._paths import SAMPAIO
from regional.gauges._columns import L_MOMENTS, SPAN, flagged
from regional.gauges._editions import bundled_rows, edition_like, from_sampaio
from regional.gauges._station_table import OWN_CRS, SOURCE, climate_year_of, source_of
from regional.rainfall._disaggregation import Disaggregation, disaggregation_named
from regional.readers.files._table import Table
from regional.readers.places._polygons import outlines, read_polygons
from regional.spatial import _boundaries
from regional.spatial._boundaries import Basins, basin_code
from regional.spatial._crs import area_km2, distance_km, metric_crs, projected, to_xy, unprojected
from regional.spatial._protocol import in_a_line, require_gauge_count, shared_points


def optional_numbers(gauges: pd.DataFrame, names: Sequence[str]) -> np.ndarray:
    """A row for each of these columns, NaN where the table lacks it or its cell is empty."""
    table = Table.of(gauges, source_of(gauges))
    headers, lacking = table.headers(names), np.full(len(gauges), np.nan)
    return np.array([table.numbers(headers[n]) if n in headers else lacking for n in names])


def require_statistics(gauges: pd.DataFrame, route: str) -> None:
    """Refuse gauges known only by their equation, on a route that needs more."""
    if (bare := gauges["mean_p24_mm"].isna()).any():
        codes = listing(gauges["code"][bare])
        lack = (
            say("The table has only equations", "A tabela só tem equações")
            if bare.all()
            else say(f"Gauge {codes} has only an equation", f"O posto {codes} só tem a equação")
        )
        raise refusal(
            f"{lack}, and {option('--route', route)} needs n_years, mean_p24_mm and sd_p24_mm. "
            f"Add {option('--route', 'intensities')}, which interpolates equations.",
            f"{lack}, e {option('--route', route)} exige n_years, mean_p24_mm e sd_p24_mm. "
            f"Acrescente {option('--route', 'intensities')}, que interpola equações.",
        )


def l_ratios(gauges: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Each gauge's L-CV and L-skewness, both NaN where it has none."""
    l_cv, l_skewness = optional_numbers(gauges, L_MOMENTS[:2])
    cv = (gauges["sd_p24_mm"] / gauges["mean_p24_mm"]).to_numpy(float)
    # No sample's L-CV is above 0.58 of its cv by more than the rounding and the divisor allow.
    unlike = (l_cv > 0.75 * cv) | (l_cv < 0.15 * cv) | (np.abs(l_skewness) >= 1)
    if codes := listing(gauges["code"][unlike | (np.isnan(l_cv) != np.isnan(l_skewness))]):
        raise refusal(
            f"The L-moments of gauge {codes} are incomplete, or do not go with its mean and sd. "
            "l_cv is l2/l1, about half the cv, and l_skewness is l3/l2. Give both, or neither.",
            f"Os momentos-L do posto {codes} estão incompletos, ou não condizem com a média e o "
            "desvio. l_cv é l2/l1, cerca de metade do cv, e l_skewness é l3/l2. Informe ambos, ou "
            "nenhum.",
        )
    return l_cv, l_skewness


def gauge_spans(gauges: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The shortest and longest duration of each gauge's equation, within ours."""
    shortest, longest = optional_numbers(gauges, SPAN)
    return np.fmax(shortest, 5), np.fmin(longest, 1440)


_STRAY_KM = 300


@dataclass(frozen=True, eq=False)
class Network:
    """Points with a `code`, and their coordinates in the atlas's CRS."""

    gauges: gpd.GeoDataFrame
    crs: CRS
    lonlat: np.ndarray
    xy_m: np.ndarray

    @classmethod
    def of(cls, gauges: gpd.GeoDataFrame, crs: Any = None) -> "Network":
        require_gauge_count(len(gauges), gauges.attrs.get(SOURCE, ""))
        lonlat = shapely.get_coordinates(gauges.geometry.to_numpy())
        own = gauges.attrs.get(OWN_CRS)
        chosen = metric_crs(lonlat, asked=crs, own=None if own is None else CRS(own))
        xy = to_xy(lonlat, chosen)
        if not np.isfinite(xy).all() or np.ptp(xy, axis=0).max() < 1:
            raise refusal(
                "The gauges all stand at one point, or too far apart for one map. "
                "Check their coordinates.",
                "Os postos estão todos no mesmo ponto, ou distantes demais para um só mapa. "
                "Confira as coordenadas.",
                where=gauges.attrs.get(SOURCE, ""),
            )
        return cls(gauges.reset_index(drop=True), chosen, lonlat, xy)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.points(self.xy_m))

    @cached_property
    def _first_at_point(self) -> np.ndarray:
        """Of gauges that share a point, the tree would name now one and now another."""
        _, first, point = np.unique(self.xy_m, axis=0, return_index=True, return_inverse=True)
        return first[point.ravel()]

    @cached_property
    def hull_m(self) -> shapely.Geometry:
        hull = shapely.MultiPoint(self.xy_m).convex_hull
        shapely.prepare(hull)
        return hull

    @cached_property
    def spacing_m(self) -> np.ndarray:
        """From each gauge to the nearest one that stands elsewhere."""
        points = self._tree.geometries
        return self._tree.query_nearest(
            points, exclusive=True, all_matches=False, return_distance=True
        )[1]

    @cached_property
    def bundled(self) -> np.ndarray:
        """Which gauges are those of the edition that has this network's climate."""
        return bundled_rows(self.gauges, edition_like(self.gauges))

    @cached_property
    def share_from_sampaio(self) -> float:
        """Of the gauges that are as she fitted them."""
        return self.share_of_old_records and float(bundled_rows(self.gauges, SAMPAIO).mean())

    @cached_property
    def share_of_old_records(self) -> float:
        if self.climate_year is not None and self.bundled.all():
            return 0.0  # which spares the default answer the reading of her table
        return float(from_sampaio(self.gauges).mean())

    @cached_property
    def climate_year(self) -> int | None:
        return climate_year_of(self.gauges)

    @cached_property
    def largest_days(self) -> tuple[np.ndarray, list[str]]:
        """Each gauge's largest daily reading, NaN if it is unknown or doubted, and its date."""
        (depths,) = optional_numbers(self.gauges, ["largest_day_mm"])
        doubted = flagged(self.gauges, "suspect") | flagged(self.gauges, "excluded")
        dates = self.gauges.get("largest_day_date", pd.Series("", self.gauges.index))
        return np.where(doubted, np.nan, depths), dates.fillna("").astype(str).tolist()

    @cached_property
    def by_largest_day(self) -> np.ndarray:
        """The gauges that have a largest daily reading, from the largest down."""
        depths, _ = self.largest_days
        return np.argsort(-depths, kind="stable")[: np.isfinite(depths).sum()]

    def disaggregation(self, name: str | None = None) -> Disaggregation:
        """The one named; else the one that `regional fit` wrote in the table; else the default."""
        table = Table.of(self.gauges, source_of(self.gauges))
        header = table.headers(["disaggregation"]).get("disaggregation")
        written = sorted(set(table.texts(header)) - {""}) if header else []
        if name is None and len(written) > 1:
            raise refusal(
                f"The gauges were fitted with different disaggregations: {listing(written)}. "
                f"Choose one with {option('--disaggregation')}.",
                f"Os postos foram ajustados com desagregações diferentes: {listing(written)}. "
                f"Escolha uma com {option('--disaggregation')}.",
            )
        return disaggregation_named(written[0] if name is None and written else name)

    def nearest(self, lonlat: np.ndarray, xy_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The index of each site's nearest gauge, and its distance in km."""
        index = self._tree.query_nearest(shapely.points(xy_m), all_matches=False)[1]
        index = self._first_at_point[index]
        return index, distance_km(lonlat, self.lonlat[index])

    def notes(self) -> list[Message]:
        """What is odd in the gauges' layout."""
        codes, notes = self.gauges["code"].to_numpy(), []
        groups = shared_points(self.xy_m)
        if groups and self.climate_year is not None:
            # A few of the edition's own gauges share a site, which calls for no action.
            groups = [group for group in groups if not self.bundled[group].all()]
        if groups:
            names = listing(" = ".join(codes[group]) for group in groups)
            notes.append(
                note(
                    "shared_point",
                    f"Gauges share a point, and all of them count there: {names}.",
                    f"Há postos no mesmo ponto, e todos contam ali: {names}.",
                )
            )
        if in_a_line(self.xy_m):
            notes.append(
                note(
                    "gauges_in_a_line",
                    "The gauges lie in a line, so they say nothing of how values change across it.",
                    "Os postos estão alinhados, e nada dizem da variação transversal à linha.",
                )
            )
        stray = self.spacing_m > max(_STRAY_KM * 1000, 20 * np.median(self.spacing_m))
        if stray.any():
            names, least = listing(codes[stray]), number(self.spacing_m[stray].min() / 1000, ".0f")
            notes.append(
                note(
                    "stray_gauge",
                    f"Gauge {names} is {least} km or more from any other. Check its position.",
                    f"O posto {names} está a {least} km ou mais dos outros. Confira a posição.",
                )
            )
        return notes


MARGIN_KM = 10  # how far beyond the region a site is still answered
STATE = "Rio Grande do Sul"


@dataclass(frozen=True, eq=False)
class Region:
    """An outline in longitude and latitude. The gauges' own hull has no name."""

    name: str
    outline: shapely.Geometry
    crs: CRS

    @property
    def in_state(self) -> bool:
        """Whether any of it is, so that the state's outlines are drawn and credited."""
        return bool(_boundaries.state().intersects(self.outline))

    @classmethod
    def around(cls, network: Network) -> "Region":
        """The state, if at least 30 gauges and four fifths of all lie in it; else their hull."""
        in_state = shapely.contains_xy(_boundaries.state(), *network.lonlat.T)
        if in_state.sum() >= 30 and in_state.mean() >= 0.8:
            return cls(STATE, _boundaries.state(), network.crs)
        extent_m = np.ptp(network.xy_m, axis=0).max()
        margin_m = np.clip(np.median(network.spacing_m), extent_m / 20, extent_m / 4)
        outline = network.hull_m.buffer(margin_m).segmentize(extent_m / 100)
        return cls("", unprojected(outline, network.crs), network.crs)

    @classmethod
    def chosen(cls, given: Any, network: Network, basins: Basins) -> "Region":
        """A basin, by its code or name, or the polygons of a file; by default, `around`."""
        default = cls.around(network)
        if given is None:
            return default
        name, outline = _named(given, basins)
        where = str(given) if isinstance(given, str | os.PathLike) else "region"
        size = area_km2(outline)
        outside = 1 - area_km2(outline & default.outline) / size if size else 1
        if outside > 0.5:
            raise refusal(
                f"{outside:.0%} of it is outside what the gauges cover ({default.title}). "
                "Check its CRS, or use gauges of that region.",
                f"{outside:.0%} fica fora do que os postos cobrem ({default.title}). "
                "Confira o SRC, ou use postos dessa região.",
                where=where,
            )
        if outside > 0.05:
            caution(
                f"{outside:.0%} of it is outside what the gauges cover ({default.title}). "
                "Values there are extrapolated.",
                f"{outside:.0%} fica fora do que os postos cobrem ({default.title}). "
                "Os valores ali são extrapolados.",
                kind="region_beyond_gauges",
                where=where,
            )
        return cls(name, outline, network.crs)

    def overlapping(self, areas: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
        """The areas that share more with the region than a border."""
        shapely.prepare(self.outline)
        shapes = areas.geometry.to_numpy()
        kept = shapely.intersects(self.outline, shapes)
        edge = kept & ~shapely.covers(self.outline, shapes)
        smaller = np.minimum(shapely.area(shapes[edge]), self.outline.area)
        kept[edge] = shapely.area(shapes[edge] & self.outline) > 0.01 * smaller
        return areas[kept]

    @cached_property
    def outline_m(self) -> shapely.Geometry:
        outline = shapely.make_valid(projected(self.outline, self.crs), method="structure")
        shapely.prepare(outline)
        return outline

    @property
    def title(self) -> str:
        return self.name or say("the gauges' area", "área dos postos")

    def beyond_km(self, lonlat: np.ndarray) -> np.ndarray:
        """How far outside each point is: 0 inside, infinite where the CRS cannot hold it."""
        xy = to_xy(lonlat, self.crs)
        beyond = np.where(np.isfinite(xy).all(axis=1), 0.0, np.inf)
        outside = (beyond == 0) & ~shapely.intersects_xy(self.outline_m, *xy.T)
        if outside.any():
            # The prepared outline's index serves shortest_line, but not distance.
            lines = shapely.shortest_line(self.outline_m, shapely.points(xy[outside]))
            beyond[outside] = shapely.length(lines) / 1000
        return beyond


def _named(given: Any, basins: Basins) -> tuple[str, shapely.Geometry]:
    if not isinstance(given, str) or Path(given).suffix or os.path.isfile(given):  # noqa: PTH113
        shapes = outlines(read_polygons(given, name="region", preferred="region"))
        is_file = isinstance(given, str | os.PathLike)
        name = Path(given).stem if is_file else say("the region given", "região informada")
        return name, shapely.union_all(shapes)
    code = basin_code(given)
    if code is None:
        labels = basins.frame["code"] + " " + basins.frame["name"]
        near = listing(label for label in labels if folded(given) in folded(label))
        raise refusal(
            f"'{given}' is neither a basin nor a file. "
            + (f"Did you mean {near}?" if near else "`regional basins` lists codes and names."),
            f"'{given}' não é uma bacia nem um arquivo. "
            + (f"Você quis dizer {near}?" if near else "`regional basins` lista códigos e nomes."),
        )
    basin = basins.frame.set_index("code").loc[code]
    return f"{code} {basin['name']}", basin.geometry
