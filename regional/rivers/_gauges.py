"""River gauges as a table of statistics: the bundled one, or one made of a user's annual maxima."""

import difflib
from collections.abc import Mapping
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from regional._language import folded, listing, say
from regional._messages import Message, caution, refusal
from regional._paths import bundled
from regional.readers.files._cells import gauge_code
from regional.readers.places._catchments import read_river_years
from regional.spatial._crs import GEOGRAPHIC

LEAST_YEARS, LEAST_LISTED_YEARS = 10, 5  # to count in the model, and to be listed
_WHOLE_YEAR_DAYS, _LEAST_SHARE = 330, 0.05
_NOT_IN_MODEL = "short|regulated|duplicate"


def load_river_gauges() -> gpd.GeoDataFrame:
    """The bundled river gauges of Rio Grande do Sul and Santa Catarina, from ANA's records.

    Returns
    -------
    geopandas.GeoDataFrame
        A row for each gauge: `code`, `name`, `state`, `area_km2`, `n_years`, `first_year`,
        `last_year`; `mean_flood_m3s`, `l_cv`, `l_skewness` and `l_kurtosis` of the annual maximum
        daily flows; `largest_m3s` and `largest_date` of the largest flood on record; and `flags`.

    Examples
    --------
    >>> import regional
    >>> regional.load_river_gauges().set_index("code").loc["86510000", "largest_date"]
    '2023-09-05'
    """
    table = pd.read_csv(bundled("rivers/gauges.csv"), dtype={"code": str}).fillna({"flags": ""})
    return placed(table)


def placed(table: pd.DataFrame) -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame(
        table, geometry=gpd.points_from_xy(table["longitude"], table["latitude"]), crs=GEOGRAPHIC
    )


def in_model(gauges: pd.DataFrame) -> np.ndarray:
    return ~gauges["flags"].str.contains(_NOT_IN_MODEL).to_numpy(bool)


def usable(years: pd.DataFrame) -> pd.Series:
    """Whole years, and others with a flood in their gauge's top quarter, since great floods destroy
    gauges.

    A flow under 5% of the gauge's median is taken as false. A year with no count of days is whole.
    """
    flow, by_gauge = years["flow_m3s"], years.groupby("code")["flow_m3s"]
    whole = ~(years["days"] < _WHOLE_YEAR_DAYS)
    large = flow >= by_gauge.transform("quantile", 0.75)
    return (whole | large) & (flow >= _LEAST_SHARE * by_gauge.transform("median")) & (flow > 0)


def gauge_statistics(years: pd.DataFrame) -> pd.DataFrame:
    """By code, from rows of `code`, `year`, `flow_m3s` and `date` that are all to be used."""
    from regional.frequency._distributions import l_moments  # it brings SciPy

    rows = {}
    for code, own in years.groupby("code"):
        if len(own) >= LEAST_LISTED_YEARS and own["flow_m3s"].nunique() > 1:
            mean, l2, t3, t4 = l_moments(own["flow_m3s"].to_numpy(), 4)
            largest = own.iloc[own["flow_m3s"].argmax()]
            rows[code] = {
                "n_years": len(own),
                "first_year": int(own["year"].min()),
                "last_year": int(own["year"].max()),
                "mean_flood_m3s": mean,
                "l_cv": l2 / mean,
                "l_skewness": t3,
                "l_kurtosis": t4,
                "largest_m3s": largest["flow_m3s"],
                "largest_date": largest["date"],
                "flags": "short" if len(own) < LEAST_YEARS else "",
            }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("code")


def users_gauges(given: Any, columns: Mapping[str, str]) -> gpd.GeoDataFrame:
    """Screened as the bundled ones are. Whatever is left out is warned of."""
    from regional.frequency._tests import require_one_unit  # it brings SciPy

    years, source = read_river_years(given, columns)
    kept = usable(years)
    if not kept.all():
        dropped = listing(years["code"][~kept] + ":" + years["year"][~kept].astype(str))
        caution(
            f"years left out, as incomplete or with a flow too small to be true: {dropped}.",
            "anos excluídos, por incompletos ou por vazão pequena demais para ser real: "
            f"{dropped}.",
            kind="incomplete_years",
            where=source,
        )
    for code, own in years[kept].sort_values("year").groupby("code"):
        require_one_unit(
            own["year"].to_numpy(),
            own["flow_m3s"].to_numpy(),
            f"{source}, {code}",
            with_remedy=False,
        )
    places = years.groupby("code")[["name", "latitude", "longitude", "area_km2"]].first()
    gauges = places.join(gauge_statistics(years[kept]), how="inner").reset_index()
    counted = gauges["code"][in_model(gauges)] if len(gauges) else []
    if short := listing(places.index.difference(counted)):
        caution(
            f"gauges with under {LEAST_YEARS} usable years do not count in the model: {short}.",
            f"postos com menos de {LEAST_YEARS} anos utilizáveis não entram no modelo: {short}.",
            kind="short_record",
            where=source,
        )
    if len(counted) < LEAST_GAUGES:
        raise refusal(
            f"a regional model needs {LEAST_GAUGES} gauges with {LEAST_YEARS} years each, and "
            f"this has {len(counted)}. For one gauge, use regional flood.",
            f"um modelo regional exige {LEAST_GAUGES} postos com {LEAST_YEARS} anos cada, e há "
            f"{len(counted)}. Para um só posto, use regional flood.",
            where=source,
        )
    return placed(gauges)


LEAST_GAUGES = 5


def gauge_named(gauges: pd.DataFrame, typed: Any) -> int:
    """The position of the gauge with this code or name."""
    text, names = str(typed).strip(), [folded(name) for name in gauges["name"]]
    found = np.flatnonzero(gauges["code"].isin([text, gauge_code(text)])).tolist()
    if not found and (key := folded(text)):
        found = [n for n, name in enumerate(names) if name == key] or [
            n for n, name in enumerate(names) if key in name
        ]
    if len(found) == 1:
        return int(found[0])
    near = found or [
        names.index(name) for name in difflib.get_close_matches(folded(text), names, cutoff=0.7)
    ]
    hint = listing(f"{gauges['code'].iat[n]} {gauges['name'].iat[n]}".strip() for n in near)
    raise refusal(
        f"'{text}' names no single river gauge. "
        + (f"Did you mean {hint}?" if hint else "An answer at a point lists the nearest ones."),
        f"'{text}' não indica um único posto fluviométrico. "
        + (
            f"Você quis dizer {hint}?" if hint else "A resposta em um ponto lista os mais próximos."
        ),
    )


def flag_notes(gauge: pd.Series) -> list[Message]:
    """What the flags of a gauge mean for its own floods."""
    meanings = {
        "power_plant": say(
            "it belongs to a power plant, which may change its floods",
            "pertence a uma usina, que pode alterar as cheias",
        ),
        "regulated": say(
            "it lies below a large reservoir", "fica a jusante de um grande reservatório"
        ),
        "duplicate": say(
            "a longer record stands at the same place", "há uma série mais longa no mesmo local"
        ),
        "area_corrected": say(
            "ANA's area is wrong, and that of the terrain is used",
            "a área da ANA está errada, e usa-se a do terreno",
        ),
        "slip_removed": say(
            "a flood that its neighbours do not bear out was left out",
            "excluiu-se uma cheia que os vizinhos não confirmam",
        ),
        "suspect": say(
            "its flows or its area disagree with its neighbours', or hardly vary",
            "as suas vazões ou a sua área destoam das dos vizinhos, ou quase não variam",
        ),
        "crest_2024_missing": say(
            "it has no flow for the crest of May 2024, which may have been the largest",
            "não tem a vazão do pico de maio de 2024, que pode ter sido a maior",
        ),
    }
    said = "; ".join(meanings[flag] for flag in gauge["flags"].split() if flag in meanings)
    label = say("Gauge", "Posto") + f" {gauge['code']} {gauge['name']}"
    return [Message(f"{label}: {said}.", "flagged_gauge")] if said else []
