"""What the user's files hold for each river gauge."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regional._arguments import one_path, wrong_type
from regional._language import listing, option, say
from regional._messages import InputError, Message, caution, note, refusal
from regional._paths import bundled
from regional.gauges._maxima import LEAST_GAPS, AbsentYears, scattered_absence
from regional.readers.files._cells import gauge_code
from regional.readers.files._frames import GivenTable, Source, source_stem
from regional.readers.series._batch import read_gauges
from regional.readers.series._gauge_headers import code_in
from regional.readers.series._rating import read_segments
from regional.readers.series._river_maxima import read_river_maxima
from regional.readers.series._series import ANNUAL, Reading, Series, Variable, reading_lines


@dataclass(frozen=True, eq=False)
class Rating:
    """Segments of Q = a (h - h0)^n, h in metres. Days count from 1970.

    On a day that has consisted segments, raw ones are not used. Where two of one level overlap,
    the one whose period starts later is. `extrapolate` carries the top segment upwards.
    """

    segments: pd.DataFrame
    extrapolate: bool = False
    file_name: str = ""

    @property
    def last_day(self) -> int:
        """A day of the latest curve."""
        return int(self.segments["valid_to"].max())

    def curve_on(self, day: float) -> pd.DataFrame:
        """That day's segments, from the lowest."""
        valid = self.segments.query("valid_from <= @day <= valid_to")
        valid = valid[valid["level"] == valid["level"].max()]
        low, high, start = (
            valid[name].to_numpy() for name in ("stage_min_cm", "stage_max_cm", "valid_from")
        )
        replaced = (start[:, None] < start) & (low[:, None] < high) & (high[:, None] > low)
        return valid[~replaced.any(axis=1)].sort_values("stage_max_cm")

    def conflicts(self) -> list[str]:
        """The rows of segments of one level that claim the same days and stages."""
        return [
            f"{one.Index}/{other.Index}"
            for one, other in combinations(self.segments.itertuples(), 2)
            if one.level == other.level
            and max(one.valid_from, other.valid_from) < min(one.valid_to, other.valid_to)
            and max(one.stage_min_cm, other.stage_min_cm)
            < min(one.stage_max_cm, other.stage_max_cm)
            and (one.a, one.h0_m, one.n) != (other.a, other.h0_m, other.n)
        ]

    def flows(self, stage_cm: np.ndarray, days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each flow, and the top of that day's curve. Either is NaN where there is none."""
        flow, top = np.full((2, len(days)), np.nan)
        changes = np.union1d(self.segments["valid_from"], self.segments["valid_to"] + 1)
        periods = np.where(np.isnan(days), 0, np.searchsorted(changes, days, side="right"))
        for period in np.unique(periods[periods > 0]):
            curve, here = self.curve_on(changes[period - 1]), periods == period
            top[here] = highest = curve["stage_max_cm"].max()
            # At a join the lower segment is written last, and so holds.
            for row in curve.iloc[::-1].itertuples():
                open_ended = self.extrapolate and row.stage_max_cm == highest
                inside = (
                    here
                    & (stage_cm >= row.stage_min_cm)
                    & (open_ended | (stage_cm <= row.stage_max_cm))
                )
                flow[inside] = row.a * np.maximum(stage_cm[inside] / 100 - row.h0_m, 0) ** row.n
        return flow, top

    def flow(self, stage_cm: float, day: float) -> tuple[float, float]:
        """`flows`, for one stage."""
        flow, top = self.flows(np.array([stage_cm], dtype=float), np.array([day], dtype=float))
        return float(flow[0]), float(top[0])

    def stage(self, flow_m3s: float, day: float) -> float:
        """The lowest stage at which the curve reaches this flow; NaN if it does not."""
        if not flow_m3s >= 0:
            return np.nan
        curve, below = self.curve_on(day), np.nan
        for row in curve.itertuples():
            stage = 100 * (row.h0_m + (flow_m3s / row.a) ** (1 / row.n))
            if stage < row.stage_min_cm - 1e-9:  # in the step between two segments, if they meet
                return float(below if below == row.stage_min_cm else np.nan)
            if stage <= row.stage_max_cm + 1e-9 or (
                self.extrapolate and row.Index == curve.index[-1]
            ):
                return float(stage)
            below = row.stage_max_cm
        return np.nan


# Whether a table holds every year's maximum, or only the floods that someone wrote down.
#
# A return period counts all years. If the years without a flood are missing, every flood seems more
# frequent than it is, and no test of the fit can show it.


_DOUBTED_SHARE, _REFUSED_SHARE = 0.25, 0.5
_MOST_LISTED_DAYS = 60  # in a year of a list of floods; a record has hundreds


def absent_years(maxima: pd.DataFrame, records: Collection[Series]) -> AbsentYears | None:
    """None for a record with ordinary gaps. A year absent from a daily record went unobserved."""
    years = maxima.index[maxima[["value", "stage"]].notna().any(axis=1)]
    if not len(years) or any(series.step_min != ANNUAL for series in records):
        return None
    found = scattered_absence(years.to_numpy())
    return found if found and found.share > _DOUBTED_SHARE else None


def require_most_years(absent: AbsentYears | None, code: str) -> None:
    if absent is not None and absent.share > _REFUSED_SHARE:
        raise refusal(
            f"{absent} It looks like a list of flood years. A return period counts every year, so "
            "without the quiet ones each flood would seem far more frequent than it is. Give the "
            f"maximum of every year. Use {option('--force')} only if the gauge was not read in "
            "the absent years, whether they had floods or not.",
            f"{absent} Parece uma lista dos anos com cheia. O período de retorno conta todos os "
            "anos; sem os anos calmos, cada cheia pareceria muito mais frequente do que é. "
            f"Informe a máxima de todos os anos. Use {option('--force')} só se o posto não foi "
            "lido nos anos ausentes, com ou sem cheia.",
            where=code,
        )


def require_no_zeros_for_quiet_years(
    used: pd.Series, records: Collection[Series], code: str
) -> None:
    """A river that runs dry for a whole year has small floods too. A table's zeros that stand far
    from all its other maxima only say that there was no flood, or no reading."""
    floods, zeros = used[used > 0], listing(used.index[used == 0])
    tabulated = all(series.step_min == ANNUAL for series in records)
    if zeros and tabulated and used.min() == 0 and floods.min() > floods.median() / 4:
        raise refusal(
            f"the maximum is 0 in {zeros}, far below all the others. A year with no flood has a "
            "maximum too, and a zero in its place distorts the fit. Give the true maxima. Leave "
            f"a year blank only if the gauge was not read, and use {option('--force')} only if "
            "the river was dry.",
            f"a máxima é 0 em {zeros}, muito abaixo de todas as outras. Um ano sem cheia também "
            "tem máxima, e um zero no lugar dela distorce o ajuste. Informe as máximas reais. "
            f"Deixe um ano em branco só se o posto não foi lido, e use {option('--force')} só se "
            "o rio secou.",
            where=code,
        )


def absent_years_notes(absent: AbsentYears | None, code: str) -> list[Message]:
    if absent is None:
        return []
    return [
        note(
            "absent_years",
            f"{absent} If those are the years with no flood, THE RESULTS ARE WRONG: every flood "
            "seems more frequent than it is.",
            f"{absent} Se são os anos sem cheia, OS RESULTADOS ESTÃO ERRADOS: cada cheia parece "
            "mais frequente do que é.",
            where=code,
        )
    ]


def require_one_a_year(maxima: pd.DataFrame, source: str) -> None:
    """Refuse a dated table with two rows in a year. `day` counts from 1970."""
    repeated = listing(maxima.index[maxima.index.duplicated()].unique())
    if not repeated:
        return
    found = say(f"there is more than one row for {repeated}", f"há mais de uma linha de {repeated}")
    if (month := _month_for_one_a_year(maxima["day"].to_numpy())) is None:
        raise _list_of_floods(found, source)
    raise refusal(
        f"{found}. If each row is the maximum of a water year, give the month in which it starts: "
        f"{option('--water-year-start', month)} leaves one in each year.",
        f"{found}. Se cada linha é a máxima de um ano hidrológico, informe o mês em que ele "
        f"começa: {option('--water-year-start', month)} deixa uma em cada ano.",
        where=source,
    )


def _month_for_one_a_year(days: np.ndarray) -> int | None:
    """A start of the year that gives nearly every year one row, and none two. October if it can."""
    if np.isnan(days).any():
        return None
    months = days.astype(int).astype("datetime64[D]").astype("datetime64[M]").astype(int)
    for month in sorted(range(1, 13), key=lambda month: abs(month - 10)):
        steps = np.diff(np.sort((months - month + 1) // 12))
        if steps.min() == 1 and (steps > 1).sum() < LEAST_GAPS:
            return month
    return None


def require_more_than_floods(records: Collection[Series], source: str) -> None:
    """Refuse a few dated values in each year, which would pass for a record with gaps."""

    def is_list(series: Series) -> bool:
        days = np.unique(series.times[np.isfinite(series.values)].astype("datetime64[D]"))
        _, counts = np.unique(days.astype("datetime64[Y]"), return_counts=True)
        return series.step_min != ANNUAL and len(counts) > 2 and counts.max() <= _MOST_LISTED_DAYS

    if records and all(map(is_list, records)):
        found = say("there are only a few days of each year", "há só alguns dias de cada ano")
        raise _list_of_floods(found, source)


def _list_of_floods(found: str, source: str) -> InputError:
    return refusal(
        f"{found}, so this is a list of floods, not of annual maxima. Give the daily record, or "
        "one maximum for every year, including the years with no flood: without those, each flood "
        "would seem more frequent than it is.",
        f"{found}, e portanto esta é uma lista de cheias, e não de máximas anuais. Informe a série "
        "diária, ou uma máxima para cada ano, inclusive os anos sem cheia: sem eles, cada cheia "
        "pareceria mais frequente do que é.",
        where=source,
    )


EXAMPLES = {"uruguaiana": "77150000", "altamira": "18850000"}
_OTHER_VARIABLE = "other_variable"  # the kind of "it holds stages, not flows"


@dataclass(frozen=True, eq=False)
class Record:
    """A river gauge's series of stage and flow, its table of annual `maxima`, or both."""

    code: str
    files: list[Path]
    series: dict[str, Series] = field(default_factory=dict)
    maxima: pd.DataFrame | None = None
    name: str = ""
    tables_read_as: tuple[Reading, ...] = ()

    @property
    def label(self) -> str:
        name = self.name or next(
            (series.name for series in self.series.values() if series.name), ""
        )
        return f"{self.code} {name}".strip()

    def has(self, variable: str) -> bool:
        tabulated = self.maxima is not None and bool(self.maxima[variable].notna().any())
        return tabulated or variable in self.series

    def read_as(self) -> list[str]:
        """How each file was read."""
        of_series = (each for series in self.series.values() for each in series.read_as)
        return reading_lines([*of_series, *self.tables_read_as])

    def joined(self, other: "Record") -> "Record":
        """With more of the same gauge, such as a table of the floods since the record ended."""
        tables = [table for table in (self.maxima, other.maxima) if table is not None]
        maxima = pd.concat(tables).sort_index() if tables else None
        files, read_as = (
            list(dict.fromkeys([*self.files, *other.files])),
            (*self.tables_read_as, *other.tables_read_as),
        )
        return Record(
            self.code, files, self.series | other.series, maxima, self.name or other.name, read_as
        )


def example(files: Sequence[Source], part: str) -> Path | None:
    """A bundled gauge's `maxima` or `rating`, if it is named and no file has that name."""
    name = str(files[0]).lower() if len(files) == 1 else ""
    return (
        bundled(f"rivers/{name}_{part}.csv")
        if name in EXAMPLES and not Path(str(files[0])).exists()
        else None
    )


def read_records(
    files: Sequence[Source],
    *,
    unnamed: Variable,
    columns: Mapping[str, str],
    water_year_start: int,
) -> list[Record]:
    """Every gauge of the files. A column that does not say what it holds is taken as `unnamed`."""
    tables = [None if columns else _table_record(file, water_year_start) for file in files]
    records = [record for record in tables if record is not None]
    files = [file for file, record in zip(files, tables, strict=True) if record is None]
    if not files:
        return _one_for_each_code(records)
    other: Variable = "stage" if unnamed == "flow" else "flow"
    batches = [
        read_gauges(files, variable=variable, columns=columns, water_year_start=water_year_start)
        for variable in (unnamed, other)
    ]
    gauges: dict[str, dict[str, Series]] = {}
    # Of a gauge's several steps, the finest comes last.
    for batch in batches:
        for series in sorted(batch.series, key=lambda s: (s.step_min > 0, -s.step_min)):
            held = gauges.setdefault(series.code, {})
            if (earlier := held.get(series.variable)) and earlier.step_min == ANNUAL:
                records.append(_as_table(earlier))  # else the finer record would hide it
            if series.variable == unnamed or not _same_column(held.get(unnamed), series):
                held[series.variable] = series
    used = {
        source for held in gauges.values() for series in held.values() for source in series.sources
    }
    reasons = _own_causes(batches[0].skipped, batches[1].skipped, used)
    if not gauges:
        kind = _OTHER_VARIABLE if all(map(says_other_variable, reasons)) else ""
        raise InputError(Message("\n".join(reasons[:4]), kind))
    for reason in reasons:
        caution(f"Passed over: {reason}", f"Ignorado: {reason}", kind="passed_over")
    records += [Record(code, batches[0].files, held) for code, held in sorted(gauges.items())]
    return _one_for_each_code(records)


def _as_table(series: Series) -> Record:
    years = series.times.astype("datetime64[Y]").astype(int) + 1970
    maxima = pd.DataFrame(
        {"day": np.nan, "stage": np.nan, "flow": np.nan} | {series.variable: series.values}, years
    )
    return Record(series.code, [], maxima=maxima.dropna(how="all"), tables_read_as=series.read_as)


def _one_for_each_code(records: list[Record]) -> list[Record]:
    joined: dict[str, Record] = {}
    for record in records:
        earlier = joined.get(record.code)
        if (
            earlier
            and earlier.maxima is not None
            and record.maxima is not None
            and (twice := listing(earlier.maxima.index.intersection(record.maxima.index)))
        ):
            raise refusal(
                f"Gauge {record.code} is in more than one table, for {twice}. Keep one of them.",
                f"O posto {record.code} está em mais de uma tabela, em {twice}. Deixe só uma "
                "delas.",
            )
        joined[record.code] = earlier.joined(record) if earlier else record
    return list(joined.values())


def says_other_variable(reason: object) -> bool:
    """Whether a reader turned a file down only for holding rain, stages or flows."""
    return getattr(reason, "kind", "") == _OTHER_VARIABLE


def _own_causes(first: Sequence[str], second: Sequence[str], used: set[str]) -> list[str]:
    """Why files were passed over, given what reading them as each variable said.

    Where the first reading only found the other variable, the cause is in the second.
    """
    causes = []
    for reason in first:
        if not says_other_variable(reason):
            causes.append(reason)
            continue
        source = reason.rpartition(": ")[0]
        own = [text for text in second if text.startswith(source) and not says_other_variable(text)]
        causes += own if own or source.startswith(tuple(used)) else [reason]
    return list(dict.fromkeys(causes))


def _table_record(file: Source, water_year_start: int) -> Record | None:
    bundled_maxima = example([file], "maxima")
    source = bundled_maxima or file
    maxima = read_river_maxima(source, water_year_start)
    if maxima is None:
        return None
    require_one_a_year(maxima, str(file))
    name = str(file).lower() if bundled_maxima else ""
    code, read_as = maxima.attrs.pop("code"), tuple(maxima.attrs.pop("read_as"))
    code = EXAMPLES.get(name) or code or code_in(source_stem(source)) or source_stem(source)
    files = [] if isinstance(source, GivenTable) else [Path(source).expanduser()]
    return Record(code, files, maxima=maxima, name=name.title(), tables_read_as=read_as)


def _same_column(first: Series | None, second: Series) -> bool:
    return first is not None and np.array_equal(first.values, second.values, equal_nan=True)


def one_of(records: list[Record], code: Any) -> Record:
    """The only one, or that with this code."""
    if code is not None and (
        isinstance(code, bool) or not isinstance(code, str | int | np.integer)
    ):
        raise wrong_type("gauge", code, "one gauge's code", "o código de um posto")
    chosen = [r for r in records if code is None or r.code.upper() == gauge_code(str(code)).upper()]
    if len(chosen) != 1:
        codes = listing((record.code for record in records), most=12)
        raise refusal(
            f"The files hold these gauges: {codes}. Choose one with {option('--gauge')}.",
            f"Os arquivos contêm estes postos: {codes}. Escolha um com {option('--gauge')}.",
        )
    return chosen[0]


def read_rating(
    given: Any, code: str, *, extrapolate: bool, columns: Mapping[str, str] = {}
) -> Rating:
    """The curves of this gauge, where both files say whose they are."""
    if isinstance(given, pd.DataFrame):
        source: Source = GivenTable(given, "rating")
        file_name = ""
    else:
        source = one_path("rating", given)
        file_name = source.name
    rating = Rating(segments := read_segments(source, columns), extrapolate, file_name)
    codes = sorted(set(segments["code"]) - {""})
    if code in codes:
        rating = replace(rating, segments=segments[segments["code"] == code])
    elif len(codes) > 1 or (codes and code.isdigit() and len(code) == 8):
        raise refusal(
            f"its curves are those of {listing(codes)}, but the record is of {code}.",
            f"as curvas são de {listing(codes)}, mas a série é de {code}.",
            where=str(source),
        )
    if pairs := rating.conflicts():
        caution(
            f"rows {listing(pairs)} cover the same days and stages. The later period is used; "
            "in one period, the lower segment.",
            f"as linhas {listing(pairs)} cobrem os mesmos dias e cotas. Vale o período mais "
            "recente; no mesmo período, o tramo mais baixo.",
            kind="curves_overlap",
            where=str(source),
        )
    return rating


def day_text(day: float) -> str:
    """A day counted from 1970, as people of each language write it."""
    if np.isnan(day):
        return ""
    date = np.datetime64(int(day), "D").item()
    return say(date.isoformat(), f"{date.day:02}/{date.month:02}/{date.year}")
