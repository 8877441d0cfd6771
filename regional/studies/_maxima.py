"""The screened annual maxima of any gauges, of rain or of flow, and how the two are told apart."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from regional._language import listing, option, say
from regional._messages import (
    InputError,
    Message,
    as_note,
    hearing,
    note,
    refusal,
    require_choice,
)
from regional.frequency._regional_analysis import (
    sorted_ratios,
)
from regional.frequency._tests import require_one_unit
from regional.gauges._screening import size_bias
from regional.gauges._settings import Settings, require_to_apply
from regional.gauges._station_numbers import slipped
from regional.gauges._study import FittedGauges
from regional.gauges._tabulating import year_runs
from regional.readers.files._cells import gauge_code
from regional.readers.files._frames import Source
from regional.readers.files._table import split_columns
from regional.readers.places._basins import current_basins
from regional.readers.places._points import Position, read_inventory
from regional.readers.series._batch import read_gauges
from regional.readers.series._gauge_headers import variable_of
from regional.readers.series._series import ANNUAL
from regional.rivers._annual import annual_maxima, flags_of, judged
from regional.rivers._records import (
    Record,
    absent_years,
    absent_years_notes,
    read_records,
    says_other_variable,
)
from regional.spatial._boundaries import containing


@dataclass(frozen=True, eq=False)
class GaugeSample:
    """A gauge's annual maxima, with their mean and their `ratios`: L-CV, t3 and t4.

    A table of L-moments gives no `years` and no `maxima`.
    """

    code: str
    name: str
    n_years: int
    mean: float
    ratios: np.ndarray
    longitude: float = np.nan
    latitude: float = np.nan
    basin: str = ""
    years: np.ndarray | None = None
    maxima: np.ndarray | None = None
    dropped_years: str = ""

    @classmethod
    def of(cls, code: str, name: str, years: np.ndarray, maxima: np.ndarray) -> "GaugeSample":
        ratios, mean = sorted_ratios(np.sort(maxima)), float(maxima.mean())
        return cls(
            code, "" if name == code else name, len(years), mean, ratios, years=years, maxima=maxima
        )

    @property
    def placed(self) -> bool:
        return bool(np.isfinite([self.longitude, self.latitude]).all())


@dataclass(frozen=True, eq=False)
class ScreenedGauges:
    """The gauges that passed the screening. `variable` is rain, flow, or None where the files do
    not say.

    `left_out` has the reason for each gauge that is not used, by code. `sources` are the files
    that gave a record.
    """

    used: list[GaugeSample]
    variable: str | None = None
    left_out: dict[str, str] = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)

    def less(self, reasons: Mapping[str, str]) -> "ScreenedGauges":
        used = [gauge for gauge in self.used if gauge.code not in reasons]
        return replace(self, used=used, left_out={**self.left_out, **reasons})


def too_short(count: int, least: int) -> str:
    return say(
        f"too short: {count} usable years, where {least} are needed ({option('--min-years')}).",
        f"série curta: anos utilizáveis, {count}; são precisos {least} ({option('--min-years')}).",
    )


def located(gauges: Sequence[GaugeSample], inventory: Mapping[str, Position]) -> list[GaugeSample]:
    """With the inventory's position and that position's basin, where they have none."""

    def placed(gauge: GaugeSample) -> GaugeSample:
        listed = inventory.get(gauge_code(gauge.code))
        if listed is None or gauge.placed:
            return gauge
        name = gauge.name or listed.name
        return replace(gauge, name=name, longitude=listed.longitude, latitude=listed.latitude)

    gauges = list(map(placed, gauges))
    if all(gauge.basin or not gauge.placed for gauge in gauges):
        return gauges
    lonlat = np.nan_to_num([[gauge.longitude, gauge.latitude] for gauge in gauges])
    basins = containing(current_basins().frame, "code", lonlat)
    return [
        replace(gauge, basin=gauge.basin or basin or "")
        for gauge, basin in zip(gauges, basins, strict=True)
    ]


# ANA codes a rain gauge by its degrees of latitude and longitude, and a river gauge by its basin.
_CODES = {"rain": re.compile(r"0\d\d[3-7]\d{4}|[ABS]\d{3}"), "flow": re.compile(r"[1-8]\d{7}")}


_LISTED = 8


def screened_maxima(
    files: Sequence[Source],
    settings: Settings,
    *,
    variable: str | None,
    columns: Mapping[str, str],
    inventory: Any = None,
) -> ScreenedGauges:
    """Records that do not say what they hold are read as flows are, which alters no value."""
    if variable is not None:
        require_choice("variable", variable, ("rain", "flow"))
    of_records, of_inventory = split_columns(columns, "inventory")
    variable = variable or _variable_in(files, of_records, settings.water_year_start)
    if variable == "rain":
        study = FittedGauges.of(files, settings, inventory=inventory, columns=columns)
        return _rain_gauges(study)
    listed = {} if inventory is None else read_inventory(inventory, of_inventory)
    records = read_records(
        files, unnamed="flow", columns=of_records, water_year_start=settings.water_year_start
    )
    gauges = _flow_gauges(records, settings, named=variable is not None)
    sources = {s.split(" [")[0] for r in records for own in r.series.values() for s in own.sources}
    return replace(gauges, used=located(gauges.used, listed), sources=sorted(sources))


def _variable_in(files: Sequence[Source], columns: Mapping[str, str], month: int) -> str | None:
    """By the headers, else by the codes."""
    if (named := variable_of(columns.get("value", ""))) == "stage":
        raise _stages()
    if named:
        return named
    with hearing(lambda _: None):
        batch = read_gauges(files, columns=columns, water_year_start=month)
        rain = {series.code for series in batch.series}
        try:
            records = read_records(files, unnamed="flow", columns=columns, water_year_start=month)
        except InputError as error:
            if rain:
                return "rain"
            causes = [text for text in batch.skipped if not says_other_variable(text)][:2]
            if not causes or not says_other_variable(error.args[0]):
                causes += map(Message, str(error).splitlines())
            raise InputError("\n".join(list(dict.fromkeys(causes))[:4])) from None
    flow = {record.code for record in records if record.has("flow")}
    if not (rain and flow):
        return "rain" if rain else "flow"
    found = {name for name, code in _CODES.items() if any(map(code.fullmatch, rain & flow))}
    found |= {name for name, only in (("rain", rain - flow), ("flow", flow - rain)) if only}
    if len(found) > 1:
        raise refusal(
            "The files seem to hold both rain and flows, which cannot be studied together. Choose "
            f"with {option('--variable', 'rain')} or {option('--variable', 'flow')}, and give the "
            "files of that one.",
            "Os arquivos parecem trazer chuvas e vazões, que não se estudam juntas. "
            f"Escolha com {option('--variable', 'rain')} ou {option('--variable', 'flow')}, e "
            "informe só os arquivos dela.",
        )
    return found.pop() if found else None


def _stages() -> InputError:
    return refusal(
        "The files hold stages, whose cv and L-CV depend on the staff's zero. Give flows.",
        "Os arquivos contêm cotas, cujos cv e CV-L dependem do zero da régua. Informe vazões.",
    )


def _rain_gauges(study: FittedGauges) -> ScreenedGauges:
    gauges = [
        replace(
            GaugeSample.of(g.code, g.name, g.years.year[g.used], g.years.max_mm[g.used]),
            longitude=g.longitude,
            latitude=g.latitude,
            basin=g.basin,
            dropped_years=_dropped(g.years.year, [verdict.rule for verdict in g.verdicts]),
        )
        for g in study.fitted
    ]
    left_out = {gauge.code: gauge.refusal for gauge in study.gauges if gauge.fit is None}
    # Gauges that are left out, or have no position, are told of where that matters.
    details = say("see regional fit", "veja regional fit")
    found = replace(study, gauges=study.fitted).warnings(details=details)
    said = [each for text in found if (each := as_note(text, "reading")).kind != "no_position"]
    as_read = note(
        "means_as_recorded",
        "Means are as recorded, with no factor from a daily reading to 24 hours. "
        "Growth factors do not depend on it.",
        "As médias são as registradas, sem o fator da leitura diária para 24 horas. "
        "Os fatores de crescimento não dependem dele.",
        standing=True,
    )
    return ScreenedGauges(
        gauges, "rain", left_out, said, [as_read], list(map(str, study.used_files()))
    )


def _flow_gauges(records: Sequence[Record], settings: Settings, *, named: bool) -> ScreenedGauges:
    if not any(record.has("flow") for record in records):
        raise _stages()
    month, (first, last) = settings.water_year_start, settings.years
    tables = {r: annual_maxima(r, "flow", None, month) for r in records if r.has("flow")}
    known = {r.code: table["value"].dropna().index for r, table in tables.items()}
    require_to_apply(
        settings.keep, settings.exclude, lambda: ((c, y) for c in known for y in known[c])
    )
    no_flows = say("it has no flows.", "não tem vazões.")
    left_out = {record.code: no_flows for record in records if record not in tables}
    gauges, grave, said, doubted = [], [], [], []
    for record, table in tables.items():
        keep, exclude = (
            [c for c in given if any(c.covers(record.code, y) for y in known[record.code])]
            for given in (settings.keep, settings.exclude)
        )
        maxima = judged(table, record.code, "flow", keep, exclude).loc[first:last]
        used = maxima[maxima["rule"] == ""]
        if (count := len(used) - int(used["for_its_size"].sum())) < settings.min_years:
            left_out[record.code] = too_short(count, settings.min_years)
        elif used["value"].nunique() < 3:
            left_out[record.code] = say(
                "the maxima are constant, or take just two values.",
                "as máximas são constantes, ou têm só dois valores.",
            )
        else:
            require_one_unit(used.index.to_numpy(), used["value"].to_numpy(float), record.code)
            gauges.append(_flow_gauge(record, maxima))
            grave += absent_years_notes(absent_years(maxima, record.series.values()), record.code)
            if bias := size_bias(len(used) - count, len(used)):
                said.append(as_note(bias, "gappy", where=record.code))
            said += [
                as_note(n, "reading", where=record.code) for n in _reading_notes(record, month)
            ]
            if flags_of(record, "flow", maxima, month):
                doubted.append(record.code)
    if len(said) > _LISTED:
        others = listing(dict.fromkeys(line.split(": ")[0] for line in said[_LISTED:]))
        heading = say("More notes from reading", "Mais notas de leitura")
        said[_LISTED:] = [Message(f"{heading}: {others}", "more_notes")]
    said = grave + said
    if doubted and named:
        heading = say(
            "Doubtful maxima, which regional flood --gauge CODE lists",
            "Máximas duvidosas, que regional flood --gauge CÓDIGO lista",
        )
        said.append(Message(f"{heading}: {listing(doubted, most=_LISTED)}", "doubtful_values"))
    if named:
        return ScreenedGauges(gauges, "flow", left_out, said)
    unknown = note(
        "variable_unknown",
        "The files do not say whether they hold rain or flows, so only incomplete years are "
        f"dropped. To screen them as rain, add {option('--variable', 'rain')}.",
        "Os arquivos não dizem se trazem chuvas ou vazões, e só os anos incompletos são "
        f"excluídos. Para a triagem de chuvas, acrescente {option('--variable', 'rain')}.",
        standing=True,
    )
    return ScreenedGauges(gauges, None, left_out, said, [unknown])


def _flow_gauge(record: Record, maxima: pd.DataFrame) -> GaugeSample:
    used, name = maxima[maxima["rule"] == ""], record.label.removeprefix(record.code).strip()
    gauge = GaugeSample.of(record.code, name, used.index.to_numpy(), used["value"].to_numpy(float))
    gauge = replace(gauge, dropped_years=_dropped(maxima.index.to_numpy(), list(maxima["rule"])))
    series = record.series.get("flow")
    if series is None or slipped(np.array([[series.longitude, series.latitude]]))[0]:
        return gauge
    return replace(gauge, longitude=series.longitude, latitude=series.latitude)


def _reading_notes(record: Record, month: int) -> list[str]:
    """Less that which says a column was taken as flows: the result's first line says that."""
    series = record.series.get("flow")
    notes = [] if series is None else list(series.notes)
    if (
        series is not None
        and series.step_min == ANNUAL
        and month != 1
        and not series.years_from_dates
    ):
        notes.append(
            note(
                "already_annual",
                f"its maxima are already annual, so {option('--water-year-start')} does not apply",
                f"as máximas já são anuais, e {option('--water-year-start')} não se aplica",
            )
        )
    if series is not None and (count := int((series.values < 0).sum())):
        notes.append(
            note(
                "negative_values",
                f"negative values left out: {count}",
                f"valores negativos ignorados: {count}",
            )
        )
    return [text for text in notes if getattr(text, "kind", "") != "variable_assumed"]


def _dropped(years: np.ndarray, rules: Sequence[str]) -> str:
    """As the station table has them."""
    named = (rule for rule in dict.fromkeys(rules) if rule)
    return ", ".join(f"{year_runs(years[np.equal(rules, rule)])} {rule}" for rule in named)
