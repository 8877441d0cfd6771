"""How well the regional flood model, and the SCS hydrograph, match the state's river gauges.

    python -m scripts.river_evidence FOLDER

The folder is that of scripts/build_river_gauges.py, with `terrain/dem_rs_1km.tif`. Each gauge of
the state is left out in turn, and the whole model is fitted again.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

import regional
from regional.rainfall._limits import Z_90
from regional.rivers._gauges import in_model, placed
from regional.rivers._regional import GrowthCurve, RegionalFloods, state_floods
from regional.runoff._concentration import dnit_min
from regional.spatial._terrain import Terrain, TracedCatchment
from scripts.build_river_gauges import records, screened

PERIODS_YR = np.array([2.0, 10, 100])
_MAIN_STEM_KM2 = 30_000  # of the Uruguay, whose catchment the terrain model cuts


def traced(folder: Path, gauges: pd.DataFrame, *, by_area: bool) -> list[TracedCatchment | None]:
    areas = gauges["area_km2"].to_numpy(float) if by_area else np.full(len(gauges), np.nan)
    return Terrain.read(folder / "terrain" / "dem_rs_1km.tif").catchments(
        gauges[["longitude", "latitude"]].to_numpy(), areas
    )


def same_river(gauges: pd.DataFrame, catchments: list[TracedCatchment | None]) -> np.ndarray:
    """Whether each gauge lies above or below each other. ANA's codes rise downstream."""
    code, area = gauges["code"].astype(int).to_numpy(), gauges["area_km2"].to_numpy()
    points = shapely.points(gauges[["longitude", "latitude"]].to_numpy())
    holds = np.array([shapely.dwithin(each and each.outline, points, 0.015) for each in catchments])
    holds &= area[:, None] >= area
    uruguay = gauges["code"].str.match("7[0-57]").to_numpy() & (area > _MAIN_STEM_KM2)
    holds |= uruguay[:, None] & (code <= code[:, None])
    return holds | holds.T | np.eye(len(gauges), dtype=bool)


def left_out(gauges: pd.DataFrame, years: pd.DataFrame, hidden: np.ndarray) -> pd.DataFrame:
    """A row for each gauge of the state. Row n of `hidden` has the gauges that its fit may not
    see.
    """
    rows = []
    for n in np.flatnonzero(gauges["state"] == "RS"):
        gauge, model = gauges.iloc[n], RegionalFloods.fit(gauges[~hidden[n]])
        found = model.at(
            np.array([[gauge["longitude"], gauge["latitude"]]]), np.array([gauge["area_km2"]])
        )
        quantiles, flows = (
            found.quantiles(PERIODS_YR),
            years["flow_m3s"][years["code"] == gauge["code"]].to_numpy(),
        )
        own = gauge["mean_flood_m3s"] * GrowthCurve(
            gauge["l_cv"], gauge["l_skewness"], 0, 0
        ).factor(PERIODS_YR)
        error = np.log(found.mean_flood_m3s[0] / gauge["mean_flood_m3s"])
        rows.append(
            {
                "area_km2": gauge["area_km2"],
                "years": len(flows),
                "error": error,
                "held: mean": abs(error) <= Z_90 * found.log_error[0],
                **{
                    f"held: T = {T:g}": quantiles["lower_m3s"][0, j]
                    <= own[j]
                    <= quantiles["upper_m3s"][0, j]
                    for j, T in enumerate(PERIODS_YR)
                },
                **{
                    f"above {name}: T = {T:g}": (flows > quantiles[f"{name}_m3s"][0, j]).sum()
                    for name in ("flow", "design")
                    for j, T in enumerate(PERIODS_YR)
                },
            }
        )
    return pd.DataFrame(rows)


def scores(rows: pd.DataFrame) -> dict[str, float]:
    parts = {
        "all": rows,
        "under 1,000 km²": rows.query("area_km2 < 1000"),
        "over 5,000 km²": rows.query("area_km2 > 5000"),
    }
    return {
        "gauges": len(rows),
        **{
            f"error, {name}": float(np.sqrt(np.mean(some["error"] ** 2)))
            for name, some in parts.items()
        },
        "bias": rows["error"].mean(),
        **rows.filter(like="held").mean(),
        **rows.filter(like="above").sum() / rows["years"].sum(),
    }


def transfers(gauges: pd.DataFrame, together: np.ndarray) -> str:
    size, flood = np.log(gauges[["area_km2", "mean_flood_m3s"]].to_numpy().T)
    below, above = np.nonzero(
        together & (size[:, None] > size) & (size[:, None] - size <= np.log(2))
    )
    errors = flood[below] - flood[above] - state_floods().exponent * (size[below] - size[above])
    return (
        f"{len(errors)} pairs on one river, within twice the area: error "
        f"{np.sqrt(np.mean(errors**2)):.2f}"
    )


def terrain_areas(gauges: pd.DataFrame, catchments: list[TracedCatchment | None]) -> str:
    pairs = [
        (each, area) for each, area in zip(catchments, gauges["area_km2"], strict=True) if each
    ]
    errors = np.array([abs(each.area_km2 / area - 1) for each, area in pairs if not each.cut])
    return (
        f"{len(pairs)} gauges on the terrain, {len(pairs) - len(errors)} of them cut. Of the "
        f"others, the median error in area is {np.median(errors):.1%}; "
        f"{np.mean(errors <= 0.1):.0%} are within 10%, and {np.mean(errors > 0.5):.0%} are off by "
        "over half"
    )


def hydrographs(gauges: pd.DataFrame, catchments: list[TracedCatchment | None]) -> pd.DataFrame:
    """The SCS hydrograph of T = 10 over the gauge's own daily flow, under 1,000 km²."""
    atlas, rows = regional.Atlas.fit(), []
    for gauge, found in zip(gauges.itertuples(), catchments, strict=True):
        if (
            gauge.state != "RS"
            or gauge.area_km2 >= 1000
            or found is None
            or abs(np.log(found.area_km2 / gauge.area_km2)) > 0.3
            or found.length_km > 100
        ):
            continue
        own = gauge.mean_flood_m3s * GrowthCurve(gauge.l_cv, gauge.l_skewness, 0, 0).factor(
            np.array(10.0)
        )
        site = atlas.at(lat=gauge.latitude, lon=gauge.longitude)
        for curve_number in (
            (50, 60, 70, 80)
            if dnit_min(length_km=found.length_km, drop_m=found.drop_m) <= 2880
            else ()
        ):
            flood = site.hydrograph(
                area_km2=gauge.area_km2,
                curve_number=curve_number,
                length_km=found.length_km,
                drop_m=found.drop_m,
                return_period_yr=10,
            )
            daily = (
                flood.steps["flow_m3s"]
                .rolling(round(1440 / flood.step_min), min_periods=1)
                .sum()
                .max()
                * flood.step_min
                / 1440
            )
            rows.append(
                {"CN": curve_number, "peak": flood.peak_m3s / own, "24-hour mean": daily / own}
            )
    by_number = pd.DataFrame(rows).groupby("CN")
    return (
        by_number.median()
        .assign(
            scatter=by_number["peak"].agg(lambda ratios: np.log(ratios).std()),
            gauges=by_number.size(),
        )
        .T
    )


def main(folder: Path) -> None:
    table, years = screened(folder)
    gauges = placed(table[in_model(table)].reset_index(drop=True))
    catchments = traced(folder, gauges, by_area=True)
    together = same_river(gauges, catchments)
    trials = {
        "each gauge left out": np.eye(len(gauges), dtype=bool),
        "its whole river left out": together,
    }
    print(
        pd.DataFrame(
            {name: scores(left_out(gauges, years, hidden)) for name, hidden in trials.items()}
        )
        .round(3)
        .to_string()
    )
    print(transfers(gauges, together))
    floods, state = records(folder)[2], gauges[gauges["state"] == "RS"].set_index("code")
    ratios = (
        floods[floods["date"].str.startswith("2024")].groupby("code")["flow_m3s"].max()
        / state["mean_flood_m3s"]
    ).dropna()
    print(
        "2024 passed the growth of 100 years at "
        f"{(ratios > state_floods().growth.factor(np.array(100.0))).sum()} of {len(ratios)} gauges"
    )
    state = table[table["state"] == "RS"]
    print(terrain_areas(state, traced(folder, state, by_area=False)))
    with warnings.catch_warnings(action="ignore", category=regional.InputWarning):
        print(hydrographs(gauges, catchments).round(2).to_string())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
