"""A user's own fitted gauges, added to a station table."""

import re
from collections.abc import Mapping
from functools import cache

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from regional._language import listing, number, option
from regional._messages import Message, note, refusal
from regional.gauges._climate import Trend
from regional.gauges._columns import (
    CLIMATE,
    CLIMATE_FORMAT,
    CLIMATE_YEAR,
    FORMAT_COLUMN,
    GUMBEL,
    flagged,
)
from regional.gauges._editions import Edition, edition_like, edition_of, is_dated
from regional.gauges._loading import checked_stations, read_stations, without_impossible
from regional.gauges._station_table import climate_year_of
from regional.readers.places._layers import PathOrFrame
from regional.spatial import _boundaries
from regional.spatial._crs import distance_km

_IN_MM = ["mean_p24_mm", "sd_p24_mm", *GUMBEL, "idf_a", "pdf_a", "pdf_b"]  # in step with the mean
_BEYOND_BORDER_DEGREES = 0.1  # about 10 km, as for a site
_SAME_PLACE_KM = 1  # two inventories put one gauge that far apart


@cache
def edition_trend(edition: str) -> Trend:
    """The years' factors and the trend of an edition."""
    return Trend.from_dict((Edition(edition).part("climate") or {})["model"])


def with_added_stations(
    base: gpd.GeoDataFrame, added: PathOrFrame, columns: Mapping[str, str] = {}
) -> tuple[gpd.GeoDataFrame, list[Message]]:
    """A checked table with the user's gauges, which replace those of the same code, and notes.

    The result is in the base's climate year, if it has one, and has the base's disaggregation.
    """
    own = without_impossible(read_stations(added, columns, name="add_stations"), base)
    if own.empty:
        return base, []
    replaced = base["code"].isin(own["code"])
    kept = base[~replaced]
    notes = [*_what_changed(own, base["code"][replaced]), *_at_the_same_place(own, kept)]
    if climate_year_of(base) is None:
        own, said = _beside_plain_means(own)
    else:
        own, said = _in_climate_of(base, own)
    # One atlas has one disaggregation, and it is the base's.
    own = own.drop(columns="disaggregation", errors="ignore")
    if "disaggregation" in base and base["disaggregation"].nunique() == 1:
        own["disaggregation"] = base["disaggregation"].dropna().iloc[0]
    merged = pd.concat([kept, own.dropna(axis="columns", how="all")], ignore_index=True)
    merged.attrs = base.attrs
    return checked_stations(merged), notes + said


def _what_changed(own: pd.DataFrame, replaced: pd.Series) -> list[Message]:
    notes = []
    if new := listing(own["code"][~own["code"].isin(replaced)]):
        notes.append(note("stations_added", f"Gauges added: {new}.", f"Postos incluídos: {new}."))
    if codes := listing(replaced):
        notes.append(
            note(
                "stations_replaced",
                f"Your gauges replace those of the same code: {codes}.",
                f"Os seus postos substituem os de mesmo código: {codes}.",
            )
        )
    return notes


def _at_the_same_place(own: gpd.GeoDataFrame, kept: gpd.GeoDataFrame) -> list[Message]:
    """One record under two codes would count twice."""
    own = own[~flagged(own, "excluded")]
    if kept.empty or own.empty:
        return []
    tree = shapely.STRtree(kept.geometry.to_numpy())
    nearest = kept.iloc[tree.query_nearest(own.geometry.to_numpy(), all_matches=False)[1]]
    close = distance_km(_lonlat(own), _lonlat(nearest)) < _SAME_PLACE_KM
    pairs = zip(own["code"][close], nearest["code"][close], strict=True)
    if not (shown := listing(" = ".join(pair) for pair in pairs)):
        return []
    return [
        note(
            "stations_same_place",
            f"These stand within 1 km of each other, and both count: {shown}. "
            "If they are one gauge, give yours the other's code.",
            f"Estes ficam a menos de 1 km, e ambos contam: {shown}. "
            "Se são um só posto, dê ao seu o código do outro.",
        )
    ]


def _beside_plain_means(own: gpd.GeoDataFrame) -> tuple[gpd.GeoDataFrame, list[Message]]:
    if (year := climate_year_of(own)) is None:
        return own, []
    mixed = note(
        "climate_mixed",
        f"Your gauges are in the climate of {year}, and the others are plain means of their own "
        "years. Both are taken as they are.",
        f"Os seus postos estão no clima de {year}, e os demais são médias simples dos seus anos. "
        "Todos são tomados como estão.",
    )
    return own.drop(columns=[*CLIMATE, FORMAT_COLUMN], errors="ignore"), [mixed]


def _in_climate_of(
    base: gpd.GeoDataFrame, own: gpd.GeoDataFrame
) -> tuple[gpd.GeoDataFrame, list[Message]]:
    """Only the edition's factors are at hand, and they hold only in the state."""
    year, trend, lonlat = climate_year_of(base), edition_trend(edition_like(base)), _lonlat(own)
    assert year is not None
    state = _boundaries.state()
    covered = shapely.dwithin(state, own.geometry.to_numpy(), _BEYOND_BORDER_DEGREES)
    covered &= is_dated(edition_of(base))
    stated = own.get(CLIMATE_YEAR, pd.Series(np.nan, own.index)).astype(float).to_numpy()
    wetness = np.array(
        [
            _wetness(row, climate, place, trend)
            for row, climate, place in zip(own.to_dict("records"), stated, lonlat, strict=True)
        ]
    )
    brought = covered & np.isfinite(wetness) & (stated != year)
    multiplier = np.ones(len(own))
    multiplier[brought] = trend.line(year, lonlat[brought]) / wetness[brought]
    changed = own.assign(**{name: own[name] * multiplier for name in _IN_MM})

    tree = shapely.STRtree(base.geometry.to_numpy())
    nearest = base.iloc[tree.query_nearest(own.geometry.to_numpy(), all_matches=False)[1]]
    ours = (trend.error(year, lonlat), trend.pct_decade(lonlat))
    for name, values in zip(CLIMATE[1:], ours, strict=True):
        changed[name] = np.where(covered, values, nearest.get(name, np.nan))
    changed[CLIMATE_YEAR], changed[FORMAT_COLUMN] = year, CLIMATE_FORMAT

    codes, notes = own["code"].to_numpy(), []
    pairs = zip(codes[brought], 100 * (multiplier[brought] - 1), strict=True)
    if shown := listing(f"{code} ({number(change, '+.1f')}%)" for code, change in pairs):
        notes.append(
            note(
                "climate_adjusted",
                f"Brought to the climate of {year} by the edition's factors for their years, "
                f"which changes the mean and sd: {shown}.",
                f"Levados ao clima de {year} pelos fatores da edição para os seus anos, o que "
                f"altera a média e o desvio: {shown}.",
            )
        )
    if shown := listing(codes[covered & np.isnan(wetness)]):
        notes.append(
            note(
                "climate_not_adjusted",
                f"Taken as they are, and not brought to the climate of {year}, for lack of "
                f"first_year and last_year: {shown}. Add those columns, as regional fit does.",
                f"Tomados como estão, sem levá-los ao clima de {year}, por falta de first_year e "
                f"last_year: {shown}. Acrescente essas colunas, como faz regional fit.",
            )
        )
    if shown := listing(codes[~covered & (stated != year)]):
        notes.append(
            note(
                "climate_not_adjusted",
                f"Taken as they are, and not brought to the climate of {year}: {shown}. The years' "
                "factors are known only for a bundled edition, and hold only in the state.",
                f"Tomados como estão, sem levá-los ao clima de {year}: {shown}. Os fatores dos "
                "anos só são conhecidos para uma edição incluída, e só valem no estado.",
            )
        )
    return changed, notes


def _wetness(row: dict[str, object], climate: float, lonlat: np.ndarray, trend: Trend) -> float:
    """The gauge's mean over its index: the line in its climate year, or its years' factors."""
    if np.isfinite(climate):
        return float(trend.line(np.clip(climate, trend.year[0], trend.year[-1]), lonlat))
    years = _years_used(row)
    return float(trend.year_factor(years, lonlat).mean()) if years.size else np.nan


def _years_used(row: dict[str, object]) -> np.ndarray:
    """From `first_year` to `last_year`, less the `dropped_years`. None, if those are empty."""
    ends = [row.get("first_year"), row.get("last_year")]
    if any(pd.isna(end) or end == "" for end in ends):
        return np.empty(0, dtype=int)
    first, last = pd.to_numeric(pd.Series(ends), errors="coerce")
    if not 1800 <= first <= last <= 2200:
        raise refusal(
            f"{option('--add-stations')}: gauge {row['code']} runs from {ends[0]} to {ends[1]}. "
            "Write first_year and last_year as years, such as 1975 and 2020.",
            f"{option('--add-stations')}: o posto {row['code']} vai de {ends[0]} a {ends[1]}. "
            "Escreva first_year e last_year como anos, por exemplo 1975 e 2020.",
        )
    years = np.arange(int(first), int(last) + 1)
    for start, end in re.findall(r"(\d{4})(?:-(\d{4}))?", str(row.get("dropped_years"))):
        years = years[(years < int(start)) | (years > int(end or start))]
    return years


def _lonlat(stations: gpd.GeoDataFrame) -> np.ndarray:
    return shapely.get_coordinates(stations.geometry.to_numpy())
