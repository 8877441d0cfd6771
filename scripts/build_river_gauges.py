"""Build data/rivers/gauges.csv: the statistics of ANA's river gauges, screened.

    python -m scripts.build_river_gauges FOLDER

The folder holds `river/south_gauges.csv`, `south_years.csv` and `south_floods.csv`.
data/rivers/README.md tells what they are, and what each flag means.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regional._paths import bundled
from regional.rivers._gauges import LEAST_YEARS, gauge_statistics, in_model, usable
from regional.spatial._crs import distance_km

# ANA lists 462 km². The terrain gives this, and the floods agree with it.
_AREAS_KM2 = {"76251000": 2195.0}
_SUSPECT = (
    *(
        "86510000",
        "86720000",
    ),  # Muçum and Encantado differ by more than the river between them can add
    "86488000",  # a larger area than the gauges below it
)
_LEAST_L_CV = 0.08  # a record so even has a rating that misses the flood plain
_NEAR_KM, _SAME_PLACE_KM = 60, 1.5
_WILD = 4  # times the gauge's mean
_CREST_2024 = ("2024-04-29", "2024-05-10")


def records(folder: Path) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The gauges that have an area, their years, and their listed floods."""
    gauges, years, floods = (
        pd.read_csv(folder / "river" / f"south_{name}.csv", dtype={"code": str})
        for name in ("gauges", "years", "floods")
    )
    gauges = gauges.set_index("code").dropna(subset="area_km2")
    return gauges, years[years["code"].isin(gauges.index)], floods


def apart_km(gauges: pd.DataFrame) -> pd.DataFrame:
    lonlat, count = gauges[["longitude", "latitude"]].to_numpy(), len(gauges)
    km = distance_km(np.repeat(lonlat, count, axis=0), np.tile(lonlat, (count, 1)))
    return pd.DataFrame(km.reshape(count, count), gauges.index, gauges.index)


def slips(gauges: pd.DataFrame, years: pd.DataFrame) -> pd.DataFrame:
    """Floods of over four times the mean, in a year when no gauge nearby had 40% as many times its
    own.

    Only rivers of 1,000 km² or more are judged, since one cloudburst can flood a smaller one alone.
    """
    years = years.assign(
        ratio=years["flow_m3s"] / years.groupby("code")["flow_m3s"].transform("mean")
    )
    near = apart_km(gauges) <= _NEAR_KM

    def alone(row: Any) -> bool:
        others = years[
            (years["year"] == row.year)
            & (years["code"] != row.code)
            & years["code"].map(near[row.code])
        ]
        together = (pd.to_datetime(others["date"]) - pd.Timestamp(row.date)).abs().dt.days <= 10
        return len(others) >= 3 and not (others["ratio"][together] >= 0.4 * row.ratio).any()

    wild = years[(years["ratio"] > _WILD) & (years["code"].map(gauges["area_km2"]) >= 1000)]
    return wild[[alone(row) for row in wild.itertuples()]]


def screened(folder: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The table, and the years that its statistics rest on."""
    gauges, years, floods = records(folder)
    gauges["area_km2"] = gauges["area_km2"].mask(
        gauges.index.isin(_AREAS_KM2), gauges.index.map(_AREAS_KM2)
    )
    used = years[usable(years)]
    false = slips(gauges, used)
    used = used.drop(false.index)
    table = gauges.drop(columns="operator").join(gauge_statistics(used), how="inner")

    # The years end in 2023, and lack some crests that the list of floods has.
    every = pd.concat([years, floods], ignore_index=True)
    every = every[~(every["code"] + every["date"]).isin(false["code"] + false["date"])]
    largest = every.loc[every.groupby("code")["flow_m3s"].idxmax()].set_index("code")
    table["largest_m3s"], table["largest_date"] = largest["flow_m3s"], largest["date"]

    area, count = table["area_km2"].to_numpy(), table["n_years"].to_numpy()
    twins = (apart_km(table).to_numpy() < _SAME_PLACE_KM) & (
        np.abs(area / area[:, None] - 1) < 0.05
    )
    in_the_flood = table.index.str.match("8[567]") & (
        table["last_year"] >= 2020
    )  # the Guaíba's rivers and their neighbours
    flags = {
        "short": table["flags"] == "short",
        "power_plant": table["name"].str.match("UHE|PCH|CGH"),
        "regulated": table["name"].str.match("UHE.*JUSANTE"),
        "duplicate": (twins & (count > count[:, None])).any(axis=1),
        "area_corrected": table.index.isin(_AREAS_KM2),
        "slip_removed": table.index.isin(false["code"]),
        "suspect": table.index.isin(_SUSPECT)
        | ((table["l_cv"] < _LEAST_L_CV) & (count >= LEAST_YEARS)),
        "crest_2024_missing": in_the_flood
        & ~table.index.isin(floods["code"][floods["date"].between(*_CREST_2024)]),
    }
    marked = pd.DataFrame(flags, table.index)
    table["flags"] = [" ".join(marked.columns[row]) for row in marked.to_numpy()]
    table["name"] = table["name"].map(titled)
    digits = dict.fromkeys(("latitude", "longitude", "l_cv", "l_skewness", "l_kurtosis"), 4)
    return table.round(digits | {"mean_flood_m3s": 2}).reset_index(), used


def titled(name: str) -> str:
    words = [
        word if word in ("UHE", "PCH", "CGH", "II", "BR", "ETA") else word.title()
        for word in name.split()
    ]
    return " ".join(
        word.lower() if word in ("Do", "Da", "Dos", "Das", "De") else word for word in words
    )


if __name__ == "__main__":
    table, _ = screened(Path(sys.argv[1]))
    table.to_csv(bundled("rivers/gauges.csv"), index=False, lineterminator="\n")
    print(f"{len(table)} gauges, of which {in_model(table).sum()} count in the model")
    print(table["flags"].str.split().explode().value_counts().to_string())
