"""A river gauge's annual maxima, and the verdict on each year."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from regional._errors import refusal
from regional._language import number, say
from regional.gauges._maxima import steps_in_years, year_labels
from regional.gauges._screening import (
    LEAST_COVERAGE,
    Verdict,
    as_chosen,
    gaps_verdict,
    unless_large,
)
from regional.gauges._settings import Choice, require_to_apply
from regional.readers._series import ANNUAL, DAILY, Series
from regional.rivers._rating import Rating
from regional.rivers._records import Record

# Rules by which a year has a stage but no flow. Its flood is lost to the fit.
ABOVE_CURVE, NO_CURVE = "above_curve", "no_curve"


def peaks_of(series: Series) -> np.ndarray:
    """The highest reading of each day where there is one, else the day's mean."""
    if series.variable == "flow":
        return np.where(series.values < 0, np.nan, series.values)
    return series.values if series.readings is None else np.fmax(series.readings, series.values)


def days_of(series: Series) -> np.ndarray:
    return series.times.astype("datetime64[D]").astype(float)


def annual_maxima(
    record: Record, variable: str, rating: Rating | None, water_year_start: int
) -> pd.DataFrame:
    """By year: `value`, `day`, `coverage`, `stage`, and the `top` of the curve that gave a flow."""
    converted = variable == "flow" and not record.has("flow")
    if record.maxima is not None:
        table = record.maxima.assign(value=record.maxima[variable], coverage=1.0, top=np.nan)
        table["value"] = table["value"].mask((table["value"] < 0) & (variable == "flow"))
        if converted and rating is not None:
            table["value"], table["top"] = rating.flows(
                table["stage"].to_numpy(), table["day"].to_numpy()
            )
        return table.drop(columns="flow")
    stages = record.series.get("stage")
    of_stage = None if stages is None else _by_year(stages, peaks_of(stages), water_year_start)
    if not converted:
        series = record.series[variable]
        table = _by_year(series, peaks_of(series), water_year_start)
        return table.assign(stage=np.nan if of_stage is None else of_stage["value"], top=np.nan)
    assert stages is not None and of_stage is not None and rating is not None
    if (
        stages.step_min == ANNUAL
        and len(rating.segments[["valid_from", "valid_to"]].drop_duplicates()) > 1
    ):
        raise refusal(
            "The maxima have no dates, so it is not known which of the curves holds for each. "
            "Add a column of dates.",
            "As máximas não têm data, e não se sabe qual das curvas vale para cada uma. "
            "Acrescente uma coluna de datas.",
        )
    stage = peaks_of(stages)
    flow, top = rating.flows(stage, days_of(stages) + 182 * (stages.step_min == ANNUAL))
    table = _by_year(stages, flow, water_year_start).reindex(of_stage.index)
    days = pd.DataFrame(
        {"stage": stage, "flow": flow, "top": top}, year_labels(stages, water_year_start)
    )
    days = days.dropna(subset="stage").sort_values("stage", kind="stable")
    crest = days.groupby(level=0).tail(1)
    over = days[days["stage"] > days["top"]].groupby(level=0).tail(1)
    # If the crest has no flow, the largest of the others is not the year's maximum.
    lost = table.index.isin([*crest.index[crest["flow"].isna()], *over.index[over["flow"].isna()]])
    table = table.assign(stage=of_stage["value"], coverage=of_stage["coverage"])
    table["top"] = over["top"].combine_first(crest["top"])
    table.loc[lost, "value"], table.loc[lost, "day"] = np.nan, of_stage["day"][lost]
    return table


def _by_year(series: Series, values: np.ndarray, month: int) -> pd.DataFrame:
    known = pd.DataFrame(
        {"year": year_labels(series, month), "value": values, "day": days_of(series)}
    ).dropna()
    table = known.loc[known.groupby("year")["value"].idxmax()].set_index("year")
    years = np.arange(known["year"].min(), known["year"].max() + 1) if len(known) else np.arange(0)
    table = table.reindex(years)
    if series.step_min == ANNUAL or not len(known):
        return table.assign(day=np.nan, coverage=1.0)
    # By days, so that a sensor's record with two readings on most days is not taken for gaps.
    counted = known.groupby("year")["day"].nunique().reindex(years, fill_value=0)
    return table.assign(coverage=np.minimum(counted / steps_in_years(years, month, DAILY), 1))


def judged(
    table: pd.DataFrame, code: str, variable: str, keep: Sequence[Choice], exclude: Sequence[Choice]
) -> pd.DataFrame:
    """With a `rule`, which is "" for a year that is used, and a `reason`."""
    with_data = table.index[table[["value", "stage"]].notna().any(axis=1)]
    require_to_apply(keep, exclude, lambda: ((code, year) for year in with_data))
    complete = table["value"][table["coverage"] >= LEAST_COVERAGE].dropna()
    large = complete.quantile(0.75) if len(complete) else np.inf
    verdicts = []
    for row in table.itertuples():
        verdict = Verdict()
        if row.coverage < LEAST_COVERAGE:
            verdict = unless_large(gaps_verdict(row.coverage), row.value, large)
        if np.isnan(row.value):
            verdict = _without_value(row.stage if variable == "flow" else np.nan, row.top)
        chosen = as_chosen(verdict, code, row.Index, keep, exclude)
        verdicts.append(verdict if np.isnan(row.value) and chosen.rule != "user" else chosen)
    return table.assign(
        rule=[v.rule for v in verdicts],
        reason=[v.reason for v in verdicts],
        for_its_size=[v.for_its_size for v in verdicts],
    )


def _without_value(stage: float, top: float) -> Verdict:
    if np.isnan(stage):
        return Verdict("no_data", say("no data", "sem dados"))
    if stage > top:
        pair = number(stage), number(top)
        text = say(
            "{} cm is above the curve's top, {} cm", "{} cm está acima do topo da curva, {} cm"
        )
        return Verdict(ABOVE_CURVE, text.format(*pair))
    shown = number(stage)
    return Verdict(
        NO_CURVE,
        say(f"no flow for its stage of {shown} cm", f"sem vazão para a cota de {shown} cm"),
    )
