"""The gauges of a region: from a table of L-moments, or from screened records of rain or flow."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from regional._arguments import several, wrong_type
from regional._language import listing, option, say
from regional._messages import InputError, Message, as_note, hearing, note, refusal
from regional.gauges._screening import size_bias
from regional.gauges._settings import Settings, require_to_apply
from regional.gauges._station_numbers import slipped
from regional.gauges._study import FittedGauges
from regional.gauges._tabulating import year_runs
from regional.readers.files._cells import gauge_code
from regional.readers.files._frames import Source
from regional.readers.places._points import read_inventory
from regional.readers.series._batch import read_gauges
from regional.readers.series._gauge_headers import variable_of
from regional.readers.series._l_moments import holds_l_moments
from regional.readers.series._series import ANNUAL
from regional.rivers._annual import annual_maxima, flags_of, judged
from regional.rivers._records import (
    Record,
    absent_years,
    absent_years_notes,
    read_records,
    says_other_variable,
)
from regional.studies.homogeneity._analysis import (
    GaugeMoments,
    RegionGauges,
    located,
    table_gauges,
    too_short,
)

# ANA codes a rain gauge by its degrees of latitude and longitude, and a river gauge by its basin.
_CODES = {"rain": re.compile(r"0\d\d[3-7]\d{4}|[ABS]\d{3}"), "flow": re.compile(r"[1-8]\d{7}")}
_LISTED = 8


def record_gauges(
    files: Sequence[Source],
    settings: Settings,
    *,
    variable: str | None,
    columns: Mapping[str, str],
    inventory: Any,
) -> RegionGauges:
    """Records that do not say what they hold are read as flows are, which alters no value."""
    variable = variable or _variable_in(files, columns, settings.water_year_start)
    if variable == "rain":
        study = FittedGauges.of(files, settings, inventory=inventory, columns=columns)
        return _rain_gauges(study)
    listed = {} if inventory is None else read_inventory(inventory)
    records = read_records(
        files, unnamed="flow", columns=columns, water_year_start=settings.water_year_start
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
            "The files seem to hold both rain and flows, which make no region together. Choose "
            f"with {option('--variable', 'rain')} or {option('--variable', 'flow')}, and give the "
            "files of that one.",
            "Os arquivos parecem trazer chuvas e vazões, que não formam uma mesma região. "
            f"Escolha com {option('--variable', 'rain')} ou {option('--variable', 'flow')}, e "
            "informe só os arquivos dela.",
        )
    return found.pop() if found else None


def _stages() -> InputError:
    return refusal(
        "The files hold stages, whose L-CV depends on the staff's zero. Give flows.",
        "Os arquivos contêm cotas, cujo CV-L depende do zero da régua. Informe vazões.",
    )


def _rain_gauges(study: FittedGauges) -> RegionGauges:
    gauges = [
        replace(
            GaugeMoments.of(g.code, g.name, g.years.year[g.used], g.years.max_mm[g.used]),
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
    return RegionGauges(
        gauges, "rain", left_out, said, [as_read], list(map(str, study.used_files()))
    )


def _flow_gauges(records: Sequence[Record], settings: Settings, *, named: bool) -> RegionGauges:
    if not any(record.has("flow") for record in records):
        raise _stages()
    codes = pd.Index([record.code for record in records])
    if codes.has_duplicates:
        code = codes[codes.duplicated()][0]
        raise refusal(
            f"Gauge {code} is in more than one table. Keep one of them.",
            f"O posto {code} está em mais de uma tabela. Deixe só uma delas.",
        )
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
        return RegionGauges(gauges, "flow", left_out, said)
    unknown = note(
        "variable_unknown",
        "The files do not say whether they hold rain or flows, so only incomplete years are "
        f"dropped. To screen them as rain, add {option('--variable', 'rain')}.",
        "Os arquivos não dizem se trazem chuvas ou vazões, e só os anos incompletos são "
        f"excluídos. Para a triagem de chuvas, acrescente {option('--variable', 'rain')}.",
        standing=True,
    )
    return RegionGauges(gauges, None, left_out, said, [unknown])


def _flow_gauge(record: Record, maxima: pd.DataFrame) -> GaugeMoments:
    used, name = maxima[maxima["rule"] == ""], record.label.removeprefix(record.code).strip()
    gauge = GaugeMoments.of(record.code, name, used.index.to_numpy(), used["value"].to_numpy(float))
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


def read_region(
    sources: Sequence[Source],
    settings: Settings,
    *,
    variable: str | None,
    columns: Mapping[str, str],
    inventory: Any,
    table_min_years: int,
) -> RegionGauges:
    """Records need `settings.min_years`. A table has no such limit unless the user sets one."""
    tables = [source for source in sources if holds_l_moments(source, columns)]
    if not tables:
        return record_gauges(
            sources, settings, variable=variable, columns=columns, inventory=inventory
        )
    if len(sources) > 1:
        raise refusal(
            "a table of L-moments must come alone. Join the tables, or give records only.",
            "uma tabela de momentos-L deve vir sozinha. Junte as tabelas, ou informe só séries.",
            where=str(tables[0]),
        )
    of_records = {
        option("--variable"): variable is not None,
        option("--years"): settings.years != Settings.of().years,
        option("--keep"): bool(settings.keep),
        option("--exclude"): bool(settings.exclude),
        option("--water-year-start"): settings.water_year_start != 1,
    }
    if idle := listing(flag for flag, given in of_records.items() if given):
        raise refusal(
            f"it holds L-moments and no years, so {idle} would do nothing. To leave a gauge out, "
            f"give its code to {option('--without')}.",
            f"traz momentos-L, e não os anos, e {idle} não teria efeito. Para retirar um posto, "
            f"informe o código em {option('--without')}.",
            where=str(tables[0]),
        )
    listed = {} if inventory is None else read_inventory(inventory)
    return table_gauges(tables[0], columns, listed, table_min_years)


def leave_out(gauges: RegionGauges, without: Any) -> RegionGauges:
    """Less the gauges whose codes the user named."""
    if not all(isinstance(code, str | Integral) for code in several(without)):
        raise wrong_type(
            "without",
            without,
            "a gauge's code, or a list of codes",
            "um código de posto, ou uma lista",
        )
    every = [*(gauge.code for gauge in gauges.used), *gauges.left_out]
    codes = {gauge_code(code).upper(): code for code in every} | {code: code for code in every}
    reasons = {}
    for typed in map(str, several(without)):
        if (code := codes.get(typed) or codes.get(gauge_code(typed.strip()).upper())) is None:
            raise refusal(
                f"{option('--without', typed)} names none of these gauges: {listing(every)}.",
                f"{option('--without', typed)} não nomeia nenhum destes postos: {listing(every)}.",
            )
        reasons[code] = say(f"by {option('--without')}.", f"por {option('--without')}.")
    return gauges.less(reasons)
