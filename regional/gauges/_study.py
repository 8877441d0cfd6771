"""From users' files to fitted gauges."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from regional._language import listing, number, option, say
from regional._messages import (
    InputError,
    Message,
    Progress,
    as_note,
    note,
    refusal,
    report_progress,
)
from regional.gauges._climate import LEAST_GAUGES, Trend, fit_climate
from regional.gauges._fitting import odd_mean
from regional.gauges._gauge import Gauge, best_record, gauge_of, located
from regional.gauges._maxima import AnnualMaxima
from regional.gauges._network_screening import screen_network
from regional.gauges._screening import Verdict, as_chosen, no_data_verdict, screen_each
from regional.gauges._settings import Settings, require_to_apply
from regional.readers.files._table import split_columns
from regional.readers.places._layers import PathOrFrame
from regional.readers.places._points import read_inventory
from regional.readers.series._batch import read_gauges
from regional.readers.series._series import ANNUAL, reading_lines


def verdicts_of(gauges: Sequence[Gauge], settings: Settings) -> list[list[Verdict]]:
    """For each gauge, a verdict on each year."""
    if settings.screened:
        found = _screened(gauges, strictly=settings.climate_year is not None)
    else:
        found = [[Verdict()] * len(gauge.years.year) for gauge in gauges]
    nothing = no_data_verdict()
    return [
        [
            nothing
            if np.isnan(peak)
            else as_chosen(verdict, gauge.code, year, settings.keep, settings.exclude)
            for year, peak, verdict in zip(
                gauge.years.year.tolist(), gauge.years.max_mm, verdicts, strict=True
            )
        ]
        for gauge, verdicts in zip(gauges, found, strict=True)
    ]


def _screened(gauges: Sequence[Gauge], *, strictly: bool) -> list[list[Verdict]]:
    """Strictly, every rule drops years.

    Otherwise the numbers must stay those of release 0.1. So what that release did not know only
    casts doubt: the network's rules, a table's days and totals, and the edition's positions.
    """
    records, lonlat = [g.years for g in gauges], np.array([g.lonlat for g in gauges])
    codes = [gauge.code for gauge in gauges]
    strict = screen_network(codes, records, lonlat, screen_each(records, lonlat))
    if strictly:
        return strict
    bare = [
        AnnualMaxima.of_maxima(years.year, years.duration_min, years.maxima_mm)
        if gauge.step_min == ANNUAL
        else years
        for gauge, years in zip(gauges, records, strict=True)
    ]
    lonlat[[gauge.placed_by_edition for gauge in gauges]] = np.nan
    return [
        list(map(_with_doubt, lenient, stricter))
        for lenient, stricter in zip(screen_each(bare, lonlat), strict, strict=True)
    ]


def _with_doubt(verdict: Verdict, stricter: Verdict) -> Verdict:
    if verdict.rule or not stricter.rule:
        return verdict
    reason = say("doubtful: ", "duvidoso: ") + stricter.reason
    return replace(verdict, reason=reason, doubt=stricter.rule)


LISTED = 8


def odd_means(fitted: Sequence[Gauge]) -> Iterator[Message]:
    """This comes before all else, as such a fit is seldom one of daily rain."""
    if shown := listing(
        (
            f"{gauge.code} ({number(gauge.fit.themes['mean_p24_mm'], '.0f')} mm)"
            for gauge in fitted
            if gauge.fit and odd_mean(gauge.fit, gauge.lonlat)
        ),
        most=LISTED,
    ):
        yield note(
            "unusual_mean",
            f"A mean annual maximum that no place in the region has: {shown}. Check the unit, and "
            "that each value is the rain of one day, not a running or monthly total.",
            f"Média das máximas anuais que nenhum lugar da região tem: {shown}. Confira a unidade, "
            "e se cada valor é a chuva de um só dia, e não um total acumulado ou mensal.",
        )


def not_fitted(gauges: Sequence[Gauge], details: str) -> Iterator[Message]:
    """The first few with their reasons, and the others by their codes."""
    refused, heading = [gauge for gauge in gauges if gauge.refusal], say("Not fitted", "Sem ajuste")
    for gauge in refused[:LISTED]:
        yield Message(f"{heading}: {gauge.label}: {gauge.refusal}", "not_fitted")
    if others := [gauge.code for gauge in refused[LISTED:]]:
        more = say(f"{len(others)} more", f"mais {len(others)}")
        yield Message(f"{heading}: {more}; {details}: {', '.join(others)}", "not_fitted")


def unplaced(fitted: Sequence[Gauge]) -> Iterator[Message]:
    if codes := ", ".join(gauge.code for gauge in fitted if not gauge.placed):
        yield note(
            "no_position",
            f"No position, so no place in a basin or an atlas; add {option('--inventory')}: "
            f"{codes}",
            f"Sem posição, ficam fora de bacias e atlas; acrescente {option('--inventory')}: "
            f"{codes}",
        )


def findings(fitted: Sequence[Gauge]) -> Iterator[Message]:
    headings = {
        "short_record": say("Fewer than 30 years", "Menos de 30 anos"),
        "suspect": say("An unusual mean or cv", "Média ou cv incomum"),
        "gappy": say(
            "Many incomplete years kept, so the fit runs high",
            "Muitos anos incompletos mantidos, o que eleva o ajuste",
        ),
        "outlier": say("Outliers, which were kept", "Valores atípicos, que foram mantidos"),
        "trend": say("A trend in the maxima", "Tendência nas máximas"),
        "day_estimated": say(
            "No 24-hour column, so the mean and sd in 24 hours are estimates",
            "Sem coluna de 24 horas; a média e o desvio de 24 horas são estimados",
        ),
        "durations_short": say(
            "Durations left out, for too few years", "Durações de fora, por terem poucos anos"
        ),
    }
    for flag, heading in headings.items():
        if codes := [gauge.code for gauge in fitted if flag in dict(gauge.findings)]:
            yield Message(f"{heading}: {listing(codes, most=LISTED)}", flag)
    remarked = [[y for y in g.years.year[g.used] if g.years.remarks[y]] for g in fitted]
    if shown := _with_years(fitted, remarked):
        heading = say(
            "Impossible, accumulated, doubtful or estimated values",
            "Valores impossíveis, acumulados, duvidosos ou estimados",
        )
        yield Message(f"{heading}: {shown}", "doubtful_values")


def doubted_years(fitted: Sequence[Gauge]) -> Iterator[Message]:
    """Years in use that screening doubts."""
    headings = {
        "unsupported": say(
            "Great values that no neighbour bears out", "Valores altos que nenhum vizinho confirma"
        ),
        "failing_gauge": say("Failing gauges", "Postos com defeito"),
        "duplicate": say("One gauge under two codes", "Um mesmo posto com dois códigos"),
        "wet_against_neighbours": say("Implausibly wet years", "Anos chuvosos demais"),
        "few_wet_days": say("Years with too few wet days", "Anos com poucos dias de chuva"),
        "dry_against_neighbours": say(
            "Years far drier than at the neighbours", "Anos muito mais secos que nos vizinhos"
        ),
        "dry": say("Implausibly dry years", "Anos secos demais"),
        "gaps": say("Incomplete years", "Anos incompletos"),
    }
    remedy = say(
        f"They were used; drop them with {option('--exclude')}, or by `regional fit "
        "--climate-year` in a network.",
        f"Foram usados; retire-os com {option('--exclude')} ou, em uma rede, com `regional fit "
        "--climate-year`.",
    )
    for rule, heading in headings.items():
        if shown := _with_years(fitted, [_doubted(gauge, rule) for gauge in fitted]):
            yield Message(f"{heading}: {shown}. {remedy}", f"doubted_{rule}")
    if shown := _with_years(fitted, [_doubted(gauge, "unconfirmed") for gauge in fitted]):
        yield note(
            "unconfirmed_values",
            f"Great values that no neighbour confirms on their date, which are used but not cited "
            f"as records: {shown}",
            f"Valores altos que nenhum vizinho confirma na mesma data, usados mas não citados como "
            f"recordes: {shown}",
        )


def reading_notes(fitted: Sequence[Gauge], details: str) -> Iterator[Message]:
    """Those of the first few gauges. Of the others, only a kind that has not been shown.

    A note that several gauges share is given once.
    """
    noted = [gauge for gauge in fitted if gauge.notes]
    sharing: dict[str, list[str]] = {}
    for gauge in noted:
        for text in dict.fromkeys(gauge.notes):
            sharing.setdefault(text, []).append(gauge.code)
    first_few, shown, others = {gauge.code for gauge in noted[:LISTED]}, set(), set()
    for text, codes in sharing.items():
        kind = getattr(text, "kind", "") or "reading"
        if codes[0] in first_few or kind not in shown:
            shown.add(kind)
            yield Message(f"{listing(codes, most=LISTED)}: {text}", kind)
        else:
            others.update(codes)
    if others:
        heading = say("More notes from reading", "Mais notas de leitura")
        yield Message(f"{heading}; {details}: {', '.join(sorted(others))}", "more_notes")


def _doubted(gauge: Gauge, rule: str) -> np.ndarray:
    return gauge.years.year[[verdict.doubt == rule for verdict in gauge.verdicts]]


def _with_years(gauges: Sequence[Gauge], years: Sequence[Sequence[int] | np.ndarray]) -> str:
    pairs = zip(gauges, years, strict=True)
    return listing((f"{g.code} ({listing(own, most=3)})" for g, own in pairs if len(own)), LISTED)


@dataclass(frozen=True, eq=False)
class FittedGauges:
    """Every gauge that the files hold, fitted or not, and the files that were passed over."""

    settings: Settings
    gauges: list[Gauge]
    skipped: list[Message]
    files: list[Path]
    trend: Trend | None = None  # with a climate year

    @classmethod
    def of(cls, records: Any, settings: Settings, **reading: Any) -> "FittedGauges":
        """As `screened`, and fails if no gauge can be fitted."""
        study = cls.screened(records, settings, **reading)
        study._require(study.fitted)
        if settings.climate_year is not None:
            study = study._in_climate(settings.climate_year)
        return study

    @classmethod
    def screened(
        cls,
        records: Any,
        settings: Settings,
        *,
        inventory: PathOrFrame | None = None,
        columns: Mapping[str, str] | None = None,
        progress: Progress = report_progress,
    ) -> "FittedGauges":
        """From whatever `read_gauges` takes. It fails only if that holds no gauge."""
        columns, of_inventory = split_columns(columns or {}, "inventory")
        listed = {} if inventory is None else read_inventory(inventory, of_inventory)
        batch = read_gauges(
            records,
            columns=columns,
            water_year_start=settings.water_year_start,
            progress=lambda task, share: progress(task, 0.6 * share),
        )
        gauges: list[Gauge] = []
        for series in batch.series:
            progress(series.code, 0.6 + 0.15 * len(gauges) / len(batch.series))
            gauges.append(gauge_of(series, listed.get(series.code), settings))
        study = cls(settings, gauges, batch.skipped, batch.files)
        study._require(gauges)
        require_to_apply(
            settings.keep,
            settings.exclude,
            lambda: ((g.code, y) for g in gauges for y in g.years.year[~np.isnan(g.years.max_mm)]),
        )
        fitted: list[Gauge] = []
        for gauge, verdicts in zip(located(gauges), verdicts_of(gauges, settings), strict=True):
            progress(gauge.code, 0.75 + 0.25 * len(fitted) / len(gauges))
            fitted.append(gauge.fitted(verdicts, settings))
        by_code = groupby(sorted(fitted, key=lambda gauge: gauge.code), lambda gauge: gauge.code)
        return replace(study, gauges=[best_record(list(group)) for _, group in by_code])

    def _in_climate(self, climate_year: int) -> "FittedGauges":
        """Where most gauges are placed, the others are too little screened to shape the trend."""
        placed = [gauge for gauge in self.fitted if gauge.placed]
        network = placed if 2 * len(placed) > len(self.fitted) >= 2 * LEAST_GAUGES else self.fitted
        _, trend = fit_climate(
            np.repeat(np.arange(len(network)), [gauge.unbiased.sum() for gauge in network]),
            np.concatenate([gauge.years.year[gauge.unbiased] for gauge in network]),
            np.concatenate([gauge.years.max_mm[gauge.unbiased] for gauge in network]),
            np.array([gauge.lonlat for gauge in network]),
        )
        first, last = trend.year[[0, -1]]
        if not first <= climate_year <= last:
            raise refusal(
                f"{option('--climate-year', climate_year)} is beyond the records, which run from "
                f"{first} to {last}. A trend is not carried beyond its years: choose one of them.",
                f"{option('--climate-year', climate_year)} está além das séries, que vão de "
                f"{first} a {last}. A tendência não é levada além dos seus anos: escolha um deles.",
            )
        gauges = [gauge.in_climate(trend, climate_year) for gauge in self.gauges]
        return replace(self, gauges=gauges, trend=trend)

    def _require(self, gauges: list[Gauge]) -> None:
        if not gauges:
            reasons = [*self.refusals(), *self.skipped]
            more = [f"(+{len(reasons) - LISTED})"] if len(reasons) > LISTED else []
            nothing = say("No gauge could be fitted.", "Nenhum posto pôde ser ajustado.")
            raise InputError("\n".join([nothing, *reasons[:LISTED], *more]))

    @property
    def fitted(self) -> list[Gauge]:
        return [gauge for gauge in self.gauges if gauge.fit is not None]

    def used_files(self) -> list[Path]:
        """Those that gave a gauge, whole or through a sheet or a member."""
        sources = {source.split(" [")[0] for gauge in self.gauges for source in gauge.sources}
        return [path for path in self.files if str(path) in sources or path.suffix == ".zip"]

    def read_as(self) -> list[str]:
        """How each file was read."""
        return reading_lines(each for gauge in self.gauges for each in gauge.read_as)

    def refusals(self) -> list[str]:
        return [f"{gauge.label}: {gauge.refusal}" for gauge in self.gauges if gauge.refusal]

    def passed_over(self) -> list[Message]:
        return [
            Message(say("Passed over: ", "Ignorado: ") + text, "passed_over")
            for text in self.skipped
        ]

    def assumptions(self, gauges: Sequence[Gauge] = ()) -> list[Message]:
        """How each kind of record, of these gauges or the fitted ones, became 24-hour depths."""
        kinds = {
            "24h" if g.has_true_24h(self.settings) else "by_duration" if g.true_depths else g.record
            for g in gauges or self.fitted
        }
        factor = number(self.settings.daily_factor)
        said = {
            "daily": say(
                f"Daily readings were multiplied by {factor} to give 24-hour depths.",
                f"As leituras diárias foram multiplicadas por {factor} para dar alturas de 24 h.",
            ),
            "maxima": say(
                f"Annual maxima were taken as daily readings, and multiplied by {factor}. If they "
                f"are true 24-hour depths, add {option('--maxima', '24h')}.",
                "As máximas anuais foram tomadas como leituras diárias, e multiplicadas por "
                f"{factor}. Se já são alturas de 24 h, acrescente {option('--maxima', '24h')}.",
            ),
            "24h": say(
                "Annual maxima were taken as true 24-hour depths, with no factor.",
                "As máximas anuais foram tomadas como alturas de 24 h, sem fator.",
            ),
            "by_duration": say(
                "Maxima by duration were taken as true depths, with no factor. Their equations "
                "hold only for the table's durations.",
                "As máximas por duração foram tomadas como alturas verdadeiras, sem fator. As "
                "equações só valem para as durações da tabela.",
            ),
            "recording": say(
                "Recording gauges were fitted from their own maxima by duration, with Weiss's "
                "factor. Their equations do not hold below the record's step.",
                "Os pluviógrafos foram ajustados pelas próprias máximas de cada duração, com o "
                "fator de Weiss. As equações não valem abaixo do passo do registro.",
            ),
        }
        return [
            Message(text, f"{kind}_assumed", standing=True)
            for kind, text in said.items()
            if kind in kinds
        ]

    def warnings(self, *, details: str = "") -> list[Message]:
        """What was passed over, and what the user should look at: a line for each kind.

        `details` tells where the notes that do not fit here are, if not in the report.
        """
        fitted, details = self.fitted, details or say("see the report", "veja o relatório")
        lines = [
            *(
                as_note(n, "", where=g.label)
                for g in fitted
                for n in g.notes
                if getattr(n, "kind", "") == "said_otherwise"
            ),
            *odd_means(fitted),
            *self.passed_over(),
            *not_fitted(self.gauges, details),
            *unplaced(fitted),
            *doubted_years(fitted),
            *findings(fitted),
            *reading_notes(fitted, details),
        ]
        if self.settings.maxima == "24h" and all(g.step_min != ANNUAL for g in self.gauges):
            lines.append(
                note(
                    "maxima_unused",
                    f"{option('--maxima')} is for tables of annual maxima, and there is none. See "
                    f"{option('--daily-factor')}.",
                    f"{option('--maxima')} vale para tabelas de máximas anuais, e não há nenhuma. "
                    f"Veja {option('--daily-factor')}.",
                )
            )
        return lines
