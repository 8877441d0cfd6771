"""What a flood study warns of."""

import re

import numpy as np

from regional._language import flow_text, listing, number, option, say
from regional._messages import Message, as_note, note
from regional.gauges._screening import size_bias
from regional.readers.series._series import DAILY
from regional.rivers._annual import ABOVE_CURVE, NO_CURVE
from regional.rivers._records import absent_years, absent_years_notes
from regional.studies.flood import _analysis
from regional.studies.flood._analysis import Event, FloodAnalysis

_MOST_RATIO = 1.25  # the SGB's, of the highest stage seen to the highest gauged
_TEST_KINDS = {
    "wald_wolfowitz": "dependent_years",
    "mann_whitney": "halves_differ",
    "spearman": "trend",
}


def warnings_of(analysis: FloodAnalysis) -> list[Message]:
    """The gravest first."""
    record = analysis.record
    notes = [
        *absent_years_notes(absent_years(analysis.maxima, record.series.values()), record.code),
        *_curve_warnings(analysis),
        *_fit_warnings(analysis),
        *_recent_floods(analysis),
    ]
    dropped = analysis.maxima[analysis.maxima["rule"].isin(["gaps", "no_data"])]
    if len(dropped):
        years = listing(dropped.index, most=10)
        notes.append(
            note(
                "incomplete_years",
                f"Incomplete years, dropped: {years}.",
                f"Anos incompletos, excluídos: {years}.",
            )
        )
    notes += [
        Message(f"{flag.year or record.code}: {flag.text}.", flag.check) for flag in analysis.flags
    ]
    notes += [
        Message(f"{_label(event)}: {event.note}.", "event_beyond_range")
        for event in analysis.events
        if event.note
    ]
    if analysis.rating is not None and analysis.variable == "flow" and record.has("flow"):
        if filled := listing(analysis.used.index[analysis.used["top"].notna()]):
            notes.append(
                note(
                    "flows_from_curves",
                    f"The file's own flows are fitted, but for {filled}, which the curves give.",
                    f"Ajustam-se as vazões do próprio arquivo, exceto em {filled}, dadas "
                    "pelas curvas.",
                )
            )
        elif record.series:
            notes.append(
                note(
                    "curves_unused",
                    "The file's own flows are fitted. To use the curves instead, give "
                    "stages alone.",
                    "Ajustam-se as vazões do próprio arquivo. Para usar as curvas, dê só as cotas.",
                )
            )
    source = record.series.get(analysis.variable) or record.series.get("stage")
    if source is not None and source.step_min == DAILY and source.readings is None:
        notes.append(
            note(
                "daily_values",
                "The maxima are of daily values, which are lower than the flood's peak.",
                "As máximas são de valores diários, menores que o pico da cheia.",
            )
        )
    return notes + [
        as_note(text, "reading", where=record.code) for text in (source.notes if source else ())
    ]


def _recent_floods(analysis: FloodAnalysis) -> list[Message]:
    """ANA's sub-basins 75 to 79 and 85 to 88 lie in the state."""
    gauge, last = analysis.bundled_gauge, analysis.used.index.max()
    in_state = (
        gauge["state"] == "RS"
        if gauge
        else re.fullmatch(r"(7[5-9]|8[5-8])\d{6}", analysis.record.code)
    )
    if not in_state or last >= 2024:
        return []
    years = "2024" if last == 2023 else say("2023 and 2024", "2023 e 2024")
    text = say(
        f"The record ends in {last}, before the floods of {years}, which were the largest known "
        "on many of the state's rivers. The quantiles may be too low.",
        f"A série termina em {last}, antes das cheias de {years}, as maiores conhecidas em muitos "
        "rios do estado. Os quantis podem estar baixos demais.",
    )
    if gauge and int(gauge["largest_date"][:4]) > last:
        flow, day = flow_text(gauge["largest_m3s"]), gauge["largest_date"]
        text += say(
            f" This gauge had {flow} m³/s on {day}.", f" Este posto teve {flow} m³/s em {day}."
        )
    return [Message(text, "old_river_record")]


def _curve_warnings(analysis: FloodAnalysis) -> list[Message]:
    notes, maxima = [], analysis.maxima
    lost = maxima[maxima["rule"].isin([ABOVE_CURVE, NO_CURVE])].sort_values(
        "stage", ascending=False
    )
    if len(lost):
        years = listing(f"{year} ({reason})" for year, reason in lost["reason"].items())
        above = (lost["rule"] == ABOVE_CURVE).any()
        remedy = (
            option("--extrapolate")
            if above
            else say(
                f"a {option('--rating')} that covers them",
                f"uma curva ({option('--rating')}) que os cubra",
            )
        )
        large = above or not lost["stage"].max() < analysis.used["stage"].quantile(0.75)
        grave = (
            say(
                "These are among the largest floods, so THE QUANTILES ARE TOO LOW. ",
                "Estão entre as maiores cheias, e portanto OS QUANTIS ESTÃO BAIXOS DEMAIS. ",
            )
            if large
            else ""
        )
        notes.append(
            note(
                "floods_left_out",
                f"Left out of the fit: {years}. {grave}Use {remedy}, or "
                f"{option('--variable', 'stage')}.",
                f"Fora do ajuste: {years}. {grave}Use {remedy}, ou "
                f"{option('--variable', 'stage')}.",
            )
        )
    beyond = analysis.used[analysis.used["stage"] > analysis.used["top"]]
    if len(beyond):
        ratio = (beyond["stage"] / beyond["top"]).max()
        years, most = (
            listing(beyond.index, most=10),
            number((beyond["stage"] - beyond["top"]).max()),
        )
        shown, limit = number(ratio, ".2f"), number(_MOST_RATIO)
        notes.append(
            note(
                "flows_extrapolated",
                f"Flows extrapolated in {years}, by up to {most} cm, and to {shown} times the "
                f"curve's top. The SGB's limit, {limit}, is of the highest gauged stage, which "
                "is usually lower than that top.",
                f"Vazões extrapoladas em {years}, em até {most} cm, e a {shown} vezes o topo da "
                f"curva. O limite do SGB, {limit}, refere-se à maior cota medida, em geral "
                "abaixo desse topo.",
            )
        )
    return notes


def _fit_warnings(analysis: FloodAnalysis) -> list[Message]:
    count, sample, notes = len(analysis.used), analysis.sample, []
    if count < _analysis.ADVISED_YEARS:
        notes.append(
            note(
                "short_record",
                f"Only {count} years; 30 are advised.",
                f"Apenas {count} anos; recomendam-se 30.",
            )
        )
    if bias := size_bias(analysis.used["for_its_size"].sum(), count):
        notes.append(Message(f"{bias}.", "gappy"))
    if not analysis.chosen.passes:
        notes.append(
            note(
                "poor_fit",
                "The chosen distribution fails the Kolmogorov-Smirnov test.",
                "A distribuição escolhida é rejeitada pelo teste de Kolmogorov-Smirnov.",
            )
        )
    if analysis.distribution.cdf(sample.max()) >= 1:
        notes.append(
            note(
                "bound_below_record",
                "The chosen distribution's upper bound is below the largest flood seen.",
                "O limite superior da distribuição escolhida fica abaixo da maior cheia observada.",
            )
        )
    if sample.min() <= 0:
        notes.append(
            note(
                "nonpositive_maximum",
                "A maximum is zero or negative, so logarithmic fits and Grubbs-Beck are left out.",
                "Há máxima nula ou negativa; os ajustes logarítmicos e Grubbs-Beck ficam de fora.",
            )
        )
    if len(np.unique(sample)) < 0.75 * count:
        notes.append(
            note(
                "tied_maxima",
                "Many maxima are equal, as when a flood passes the top of the staff.",
                "Muitas máximas são iguais, como quando a cheia passa do topo da régua.",
            )
        )
    if analysis.periods.max() > 100:
        notes.append(
            note(
                "return_period_extrapolated",
                "Beyond 100 years, quantiles are a far extrapolation.",
                "Além de 100 anos, os quantis são forte extrapolação.",
            )
        )
    rejected = say("At 5%: ", "A 5%: ")
    notes += [
        Message(f"{rejected}{test['verdict']}.", _TEST_KINDS[name])
        for name, test in analysis.tests.items()
        if test["rejected"]
    ]
    if odd := sorted({year for test in analysis.outliers.values() for year in test["years"]}):
        notes.append(
            note(
                "outlier",
                f"Outliers, kept: {listing(odd)}.",
                f"Valores atípicos, mantidos: {listing(odd)}.",
            )
        )
    return notes


def _label(event: Event) -> str:
    size = (
        f"{number(event.flow_m3s)} m³/s"
        if np.isnan(event.stage_cm)
        else f"{number(event.stage_cm)} cm"
    )
    return f"{event.name} ({size})" if event.name else size
