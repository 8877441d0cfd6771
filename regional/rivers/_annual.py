"""A river gauge's annual maxima, the verdict on each year, and checks that flag but never alter."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from regional._language import listing, number, option, say
from regional._messages import refusal
from regional.gauges._maxima import MARKS, steps_in_years, year_labels
from regional.gauges._screening import (
    LEAST_COVERAGE,
    Verdict,
    as_chosen,
    gaps_verdict,
    no_data_verdict,
    unless_large,
)
from regional.gauges._settings import YearChoice, require_to_apply
from regional.readers.series._series import (
    ANNUAL,
    DAILY,
    DOUBTFUL,
    DRY_RIVER,
    ESTIMATED,
    RIVER_CUT,
    SUBMERGED,
    Series,
)
from regional.rivers._records import Rating, Record, day_text

_LEAST_YEARS, _FORCED_YEARS = 15, 5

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
    if record.maxima is not None and record.series.keys() & {variable, "stage"}:
        own, later = (
            annual_maxima(part, variable, rating, water_year_start)
            for part in (replace(record, maxima=None), replace(record, series={}))
        )
        # A tabulated flood stands where the record lacks the year, or has nothing as high.
        higher = later["value"].notna() & ~(later["value"] <= own["value"].reindex(later.index))
        both = pd.concat([own.drop(later.index[higher], errors="ignore"), later[higher]])
        return both.reindex(range(both.index.min(), both.index.max() + 1)).fillna({"coverage": 0})
    if record.maxima is not None:
        steps = record.maxima.rename_axis("year").reset_index().assign(annual=True, dry=False)
        steps["flow"] = steps["flow"].mask(steps["flow"] < 0)
    else:
        steps = _steps(record, variable, water_year_start)
    steps["top"] = np.nan
    if variable == "flow" and rating is not None:
        _fill_flows(steps, rating)
    steps.loc[steps["dry"] & steps["flow"].isna(), "flow"] = 0.0
    steps["value"] = steps[variable]
    # A dry bed has no stage, but its day was observed, and had no flood.
    observed = steps[steps["value"].notna() | steps["dry"]]
    steps = steps.dropna(subset=["value", "stage"], how="all")

    def highest(column: str, among: pd.DataFrame) -> pd.DataFrame:
        known = among.dropna(subset=column).sort_values(
            [column, "value"], kind="stable", na_position="first"
        )
        return known.iloc[::-1].drop_duplicates("year").set_index("year")

    years = np.arange(steps["year"].min(), steps["year"].max() + 1) if len(steps) else np.arange(0)
    table = highest("value", steps.iloc[::-1])[["value", "day"]].reindex(years)
    crest, over = highest("stage", steps), highest("stage", steps[steps["stage"] > steps["top"]])
    table = table.assign(stage=crest["stage"], top=over["top"].combine_first(crest["top"]))
    # If the crest has no flow, the largest of the others is not the year's maximum.
    lost = table.index.isin(
        [*crest.index[crest["value"].isna()], *over.index[over["value"].isna()]]
    )
    table.loc[lost, "value"], table.loc[lost, "day"] = np.nan, crest["day"].reindex(years)[lost]
    if steps["annual"].all():
        days = steps.groupby("year")["days"].max() if "days" in steps else pd.Series(dtype=float)
        return table.assign(coverage=np.fmin(days.reindex(years) / 365, 1))
    # By days, so that a sensor's record with a few readings a day is not taken for gaps.
    counted = observed.groupby("year")["day"].nunique().reindex(years, fill_value=0)
    return table.assign(
        coverage=np.minimum(counted / steps_in_years(years, water_year_start, DAILY), 1)
    )


def _steps(record: Record, variable: str, month: int) -> pd.DataFrame:
    """Stage and flow side by side, where they have the same step."""
    step = (record.series.get(variable) or record.series["stage"]).step_min
    frames = [
        pd.DataFrame(
            {
                "year": year_labels(series, month),
                "day": np.nan if step == ANNUAL else days_of(series),
                name: peaks_of(series),
            },
            series.times,
        )
        for name, series in record.series.items()
        if series.step_min == step
    ]
    both = frames[0].combine_first(frames[-1]).reindex(columns=["year", "day", "stage", "flow"])
    dry = [s.times[np.isin(s.status, (DRY_RIVER, RIVER_CUT))] for s in record.series.values()]
    both = both.assign(annual=step == ANNUAL, dry=both.index.isin(np.concatenate(dry)))
    for series in record.series.values():
        if series.step_min == step == ANNUAL and series.details is not None:
            both["days"] = pd.Series(series.details.days, series.times)
    return both.astype({"year": int}).reset_index(drop=True)


def _fill_flows(steps: pd.DataFrame, rating: Rating) -> None:
    """Wherever there is a stage but no flow."""
    wanted = steps["flow"].isna() & steps["stage"].notna()
    days = steps["day"][wanted]
    if days.isna().any() and len(rating.segments[["valid_from", "valid_to"]].drop_duplicates()) > 1:
        years = listing(steps["year"][days.index[days.isna()]])
        raise refusal(
            f"The maxima of {years} have no date, so it is not known which curve holds. "
            "Add their dates.",
            f"As máximas de {years} não têm data, e não se sabe qual curva vale. Informe as datas.",
        )
    flows = rating.flows(steps["stage"][wanted].to_numpy(), days.fillna(rating.last_day).to_numpy())
    steps.loc[wanted, "flow"], steps.loc[wanted, "top"] = flows


def judged(
    table: pd.DataFrame,
    code: str,
    variable: str,
    keep: Sequence[YearChoice],
    exclude: Sequence[YearChoice],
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
        return no_data_verdict()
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


def require_sample(sample: np.ndarray, label: str, rules: Iterable[str], *, force: bool) -> None:
    count, least = len(sample), _FORCED_YEARS if force else _LEAST_YEARS
    if count < least:
        dropped = listing(f"{n} {rule}" for rule, n in Counter(filter(None, rules)).items()) or "0"
        helps = count >= _FORCED_YEARS
        remedy = (
            say(f" {option('--force')} allows 5.", f" {option('--force')} permite 5.")
            if helps
            else ""
        )
        raise refusal(
            f"{count} usable years (dropped: {dropped}) are too few: {least} are needed.{remedy}",
            f"{count} anos utilizáveis (excluídos: {dropped}) são poucos: exigem-se "
            f"{least}.{remedy}",
            where=label,
        )
    if len(np.unique(sample)) < 3:
        raise refusal(
            "the maxima are constant, or take just two values, so no distribution fits them.",
            "as máximas são constantes, ou têm só dois valores, e nenhuma distribuição se ajusta.",
            where=label,
        )


_STATUS_CHECKS = {DOUBTFUL: "doubtful", ESTIMATED: "estimated"}
_SAME_FLOOD_DAYS = 30
_SLIPS_CM, _SLIP_TOLERANCE_CM, _STEADY_CM = (50, 100), 6, 6
_SHIFT_CM, _SHIFT_YEARS = 45, 4


@dataclass(frozen=True)
class Flag:
    """A doubt about a river's record. `year` is None for what concerns no single maximum."""

    check: str
    year: int | None
    text: str


def flags_of(
    record: Record, variable: str, maxima: pd.DataFrame, water_year_start: int
) -> list[Flag]:
    used = maxima[maxima["rule"] == ""]
    flags = [*_submerged(record, maxima, water_year_start), *_one_flood(used)]
    source = record.series.get(variable) or record.series.get("stage")
    if source is not None:
        flags += _statuses(source, used)
    stages = record.series.get("stage")
    if stages is not None and stages.step_min == DAILY:
        flags += [*_shifts(stages, water_year_start), *_slips(stages, used), *_odds(stages, used)]
    return flags


def _submerged(record: Record, maxima: pd.DataFrame, month: int) -> Iterator[Flag]:
    """On a day with the staff under water, the river was higher than anything that was read."""
    years: set[int] = set()
    for series in record.series.values():
        covered = series.status == SUBMERGED
        if series.readings_status is not None:
            covered |= series.readings_status == SUBMERGED
        years.update(year_labels(series, month)[covered].tolist())
    for year in maxima.index[maxima.index.isin(years) & (maxima["rule"] != "user")]:
        if maxima["rule"][year]:
            text = say(
                "the staff was under water, so this year, which is not fitted, had a large flood",
                "a régua ficou submersa; este ano, que não entra no ajuste, teve uma grande cheia",
            )
        else:
            text = say(
                "the staff was under water, so the true maximum may be higher",
                "a régua ficou submersa, e a máxima real pode ser maior",
            )
        yield Flag("submerged", int(year), text)


def _one_flood(used: pd.DataFrame) -> Iterator[Flag]:
    for year, days in used["day"].diff().items():
        if days <= _SAME_FLOOD_DAYS:
            dates = f"{day_text(used['day'][year] - days)}, {day_text(used['day'][year])}"
            yield Flag(
                "one_flood_two_years",
                year,
                say(
                    f"one flood gives the maxima of {year - 1} and {year} ({dates})",
                    f"uma só cheia dá as máximas de {year - 1} e {year} ({dates})",
                ),
            )


def _crests(series: Series, used: pd.DataFrame) -> Iterator[tuple[int, int]]:
    """Each year, and the index of the highest value on the day of its maximum."""
    days, peaks = days_of(series), peaks_of(series)
    for year, day in used["day"].dropna().items():
        start, end = np.searchsorted(days, [day, day + 1])
        if np.isfinite(peaks[start:end]).any():
            yield year, int(start + np.nanargmax(peaks[start:end]))


def _statuses(series: Series, used: pd.DataFrame) -> Iterator[Flag]:
    status = series.status
    if series.readings is not None and series.readings_status is not None:
        status = np.where(series.readings == peaks_of(series), series.readings_status, status)
    for year, i in _crests(series, used):
        if (code := int(status[i])) in _STATUS_CHECKS:
            yield Flag(_STATUS_CHECKS[code], year, str(MARKS[code]))


def _shifts(stages: Series, month: int) -> Iterator[Flag]:
    """Low water that steps and stays: the years on the two sides do not even overlap."""
    by_year = pd.Series(stages.values).groupby(year_labels(stages, month))
    low = by_year.quantile(0.05)[by_year.count() >= 180]
    usual, steps = low.diff().abs().median(), {}
    for split in range(2, len(low) - 1):
        before, after = (
            low.iloc[max(split - _SHIFT_YEARS, 0) : split],
            low.iloc[split : split + _SHIFT_YEARS],
        )
        step = after.median() - before.median()
        apart = after.min() > before.max() or after.max() < before.min()
        if apart and abs(step) >= max(_SHIFT_CM, 3 * usual) and len(before) + len(after) > 5:
            steps[split] = step
    jumps = low.diff().abs().to_numpy()
    for split, step in steps.items():
        if jumps[split] == max(
            jumps[other] for other in steps if abs(other - split) < _SHIFT_YEARS
        ):
            year, size = int(low.index[split]), number(step, "+.0f")
            yield Flag(
                "zero_shift",
                year,
                say(
                    f"low water steps by {size} cm; the staff's zero or the river bed may "
                    "have moved",
                    f"as águas baixas mudam {size} cm; o zero da régua ou o leito pode ter mudado",
                ),
            )


def _slips(stages: Series, used: pd.DataFrame) -> Iterator[Flag]:
    """A lone day, or a step, that is off by half a metre or a metre in an otherwise smooth run."""
    h = pd.Series(peaks_of(stages))
    near, far = (h.shift(1) + h.shift(-1)) / 2, (h.shift(2) + h.shift(-2)) / 2
    lone = (h - (4 * near - far) / 3).abs().where((near - far).abs() <= 3 * _STEADY_CM)
    lone = lone.where((h.shift(1) - h.shift(-1)).abs() <= 3 * _STEADY_CM)
    change = h.diff().abs()
    step = change.where((change.shift(1) <= _STEADY_CM) & (change.shift(-1) <= _STEADY_CM))
    slipped = np.any(
        [(size - slip).abs() <= _SLIP_TOLERANCE_CM for size in (lone, step) for slip in _SLIPS_CM],
        axis=0,
    )
    for year, i in _crests(stages, used):
        if slipped[max(i - 1, 0) : i + 2].any():
            yield Flag(
                "slip",
                year,
                say(
                    "the maximum may be a slip of a metre or half a metre",
                    "a máxima pode ser um erro de metro ou de meio metro",
                ),
            )
    if slipped.any():
        dates = listing(map(day_text, days_of(stages)[slipped]), most=4)
        yield Flag(
            "slip",
            None,
            say(
                f"possible slips of a metre or half a metre: {dates}",
                f"possíveis erros de metro ou de meio metro: {dates}",
            ),
        )


def _odds(stages: Series, used: pd.DataFrame) -> Iterator[Flag]:
    """A highest reading under the day's mean, or further above it than the river was moving."""
    if stages.readings is None:
        return
    for year, i in _crests(stages, used):
        reading, mean = stages.readings[i], stages.values[i]
        moving = np.nanmax([0, *np.abs(np.diff(stages.values[max(i - 1, 0) : i + 2]))])
        if reading < mean - 1 or reading - mean > max(moving, 40):
            text = say(
                "the highest reading, {} cm, is at odds with the day's mean, {} cm",
                "a maior leitura, {} cm, destoa da média do dia, {} cm",
            )
            yield Flag("reading_against_mean", year, text.format(number(reading), number(mean)))
