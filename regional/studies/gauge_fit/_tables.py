"""What `regional fit` says and writes: its notes, its tables, and its data for programs."""

import textwrap
from dataclasses import asdict
from functools import cache
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from regional._language import number, option, say, shortened
from regional._messages import Message, note
from regional._paths import current_edition
from regional._version import __version__
from regional.atlas._estimates import SiteEstimates
from regional.atlas._model import Model
from regional.export._result import Sheets
from regional.export._tables import aligned, plain_cell
from regional.gauges._gauge import Gauge
from regional.gauges._study import FittedGauges
from regional.gauges._tabulating import (
    design_rows,
    distribution_rows,
    factor_table,
    stacked,
    station_row,
    station_table,
    table_format,
    year_rows,
    year_runs,
)
from regional.rainfall._equations import coefficients
from regional.rainfall._limits import duration_text
from regional.spatial._methods import Method

_ADVISED_YEARS, _ADVISED_GAUGES = 40, 10


def climate_text(study: FittedGauges) -> str:
    """Nothing, without a climate year."""
    trend, year = study.trend, study.settings.climate_year
    if trend is None or year is None:
        return ""
    rate, error = number(trend.pct_decade().item(), "+.1f"), number(trend.pct_decade_error, ".1f")
    line, shared = number(trend.line(year).item(), ".2f"), number(100 * trend.error(year), ".1f")
    first, last = trend.year[[0, -1]]
    text = say(
        f"Trend of the annual maxima from {first} to {last}: {rate}% a decade, with a standard "
        f"error of {error}. In {year} its line stands at {line} times the average year, with a "
        f"standard error of {shared}%. The means and sds are stated in that climate.",
        f"Tendência das máximas anuais de {first} a {last}: {rate}% por década, com erro padrão "
        f"de {error}. Em {year} a reta vale {line} vezes o ano médio, com erro padrão de "
        f"{shared}%. As médias e os desvios estão expressos nesse clima.",
    )
    if not trend.tilt.any():
        return text
    rates = trend.pct_decade(np.array([gauge.lonlat for gauge in study.fitted]))
    low, high = number(rates.min(), "+.1f"), number(rates.max(), "+.1f")
    east, north = (number(100 * tilt, "+.2f") for tilt in trend.tilt)
    return text + say(
        f" The trend tilts from {low} to {high}% a decade across the gauges: by {east} for each "
        f"degree eastwards, and {north} northwards.",
        f" A tendência varia de {low} a {high}% por década entre os postos: {east} a cada grau "
        f"para leste, e {north} para norte.",
    )


def climate_notes(study: FittedGauges) -> list[Message]:
    if study.trend is None:
        return []
    notes = []
    if (count := len(study.trend.year)) < _ADVISED_YEARS:
        notes.append(
            note(
                "short_trend",
                f"The trend rests on only {count} years, and may be a wet or dry spell.",
                f"A tendência se baseia em apenas {count} anos, e pode ser uma fase úmida ou seca.",
            )
        )
    if (count := int(np.median(study.trend.gauge_count))) < _ADVISED_GAUGES:
        notes.append(
            note(
                "small_network",
                f"A typical year has only {count} gauge(s), so a few storms can make the trend. "
                f"In Rio Grande do Sul, fit without {option('--climate-year')} and use "
                f"{option('--add-stations')}.",
                f"Um ano típico tem só {count} posto(s), e poucas chuvas podem criar a tendência. "
                f"No Rio Grande do Sul, ajuste sem {option('--climate-year')} e use "
                f"{option('--add-stations')}.",
            )
        )
    return notes


def climate_data(study: FittedGauges) -> dict[str, Any]:
    """The JSON's key `climate`, if there is a climate year."""
    trend, year = study.trend, study.settings.climate_year
    if trend is None or year is None:
        return {}
    return {
        "climate": {
            "climate_year": year,
            "trend_pct_decade": float(trend.pct_decade()),
            "trend_error_pct_decade": trend.pct_decade_error,
            "line": float(trend.line(year)),
            "climate_error": float(trend.error(year)),
            "model": trend.to_dict(),
        }
    }


_COMPARED_YR = np.array([10.0, 100.0])


def study_notes(study: FittedGauges) -> list[Message]:
    """What was assumed, and what the atlas will not take from the table."""
    by_moments = note(
        "atlas_by_moments",
        "The atlas's default route takes the mean and sd, which is Gumbel by moments. To map "
        f"this fit's own equations, use {option('--route', 'intensities')}.",
        "A rota padrão do atlas usa a média e o desvio, ou seja, Gumbel por momentos. Para "
        f"mapear as equações deste ajuste, use {option('--route', 'intensities')}.",
        standing=True,
    )
    notes = study.assumptions()
    return notes if study.settings.estimator == "moments" else [*notes, by_moments]


def study_warnings(study: FittedGauges) -> list[Message]:
    return [*study.warnings(), *climate_notes(study)]


def summary_cells(study: FittedGauges) -> list[list[str]]:
    """A header, and a row for each fitted gauge."""
    header = say(
        "Code|Name|Period|Years|Dropped|Mean 24 h (mm)|cv|a|b|c|d|t (min)|Error %",
        "Código|Nome|Período|Anos|Excluídos|Média 24 h (mm)|cv|a|b|c|d|t (min)|Erro %",
    )
    rows = [header.split("|")]
    for gauge in study.fitted:
        assert gauge.fit is not None
        themes, equation, years = gauge.fit.themes, gauge.fit.equation, gauge.years.year[gauge.used]
        rows.append(
            [
                *(
                    gauge.code,
                    shortened(" ".join(gauge.name.split()), 32),
                    f"{years[0]}-{years[-1]}",
                ),
                *(str(len(years)), str(len(gauge.verdicts) - len(years))),
                *(number(themes["mean_p24_mm"], ".1f"), number(themes["cv"], ".3f")),
                *coefficients(equation),
                f"{equation.shortest_min:g}-{equation.longest_min:g}",
                number(equation.max_error_pct, ".1f"),
            ]
        )
    return rows


def beside_the_atlas(gauge: Gauge) -> list[list[str]]:
    """A recording gauge's own depths and the bundled atlas's there, if it is in the state."""
    if gauge.fit is None or gauge.fit.recording is None:
        return []
    estimates = SiteEstimates.at(_bundled_model(), np.array([[gauge.longitude, gauge.latitude]]))
    if not estimates.answered[0]:
        return []
    durations, own = gauge.fit.depths_mm(_COMPARED_YR)
    theirs = estimates.design(durations, _COMPARED_YR).depth_mm[0]
    names = (say("gauge", "posto"), "atlas")
    rows = [
        [
            say("Duration", "Duração"),
            *(f"T = {T:g}, {name}" for T in _COMPARED_YR for name in names),
        ]
    ]
    for t, depths in zip(durations, np.stack([own, theirs], axis=2), strict=True):
        rows.append([duration_text(t), *(number(depth, ".1f") for depth in depths.ravel())])
    return rows


@cache
def _bundled_model() -> Model:
    return Model.fit(None, Method.named("kriging"))


def study_text(study: FittedGauges, width: int) -> str:
    """The gauges, then every dropped year with its reason, and whatever else was found."""
    key = say(
        "i = a * T^b / (t + c)^d, in mm/h, for T from 2 to 100 years and the durations t shown.",
        "i = a * T^b / (t + c)^d, em mm/h, para T de 2 a 100 anos e as durações t indicadas.",
    )
    table, trend = aligned(summary_cells(study), width=width, left=2), climate_text(study)
    trend = textwrap.fill(trend, min(width, 100))
    blocks = list(
        filter(None, ["\n".join([*study.read_as(), study.settings.described()]), trend, table, key])
    )
    for gauge in study.gauges:
        lines = []
        rows = [row for row in year_rows(gauge) if row["reason"]]
        for (used, reason), same in groupby(rows, lambda row: (row["used"], row["reason"])):
            state = say("used", "usado") if used else say("dropped", "excluído")
            lines.append(f"{year_runs(np.array([row['year'] for row in same]))} {state}: {reason}")
        lines += [*filter(None, [gauge.refusal]), *dict(gauge.findings).values(), *gauge.notes]
        if compared := beside_the_atlas(gauge):
            lines.append(
                say(
                    f"Depth (mm), beside the bundled atlas ({current_edition()} edition):",
                    f"Altura (mm), ao lado do atlas incluído (edição {current_edition()}):",
                )
            )
            lines += aligned(compared).splitlines()
        if lines:
            blocks.append("\n  ".join([gauge.label, *lines]))
    return "\n\n".join(blocks)


def study_data(study: FittedGauges) -> dict[str, Any]:
    """For JSON."""

    def plain(row: dict[str, Any]) -> dict[str, Any]:
        return {key: plain_cell(cell) for key, cell in row.items()}

    def described(gauge: Gauge) -> dict[str, Any]:
        head: dict[str, Any] = {"code": gauge.code, "name": gauge.name, "reason": gauge.refusal}
        if gauge.fit is not None:
            head = plain(station_row(gauge)) | {
                "regression": plain(asdict(gauge.fit.regression)),
                "distributions": [plain(row) for row in distribution_rows(gauge)],
                "design": [plain(row) for row in design_rows(gauge)],
            }
        return head | {
            "years": [plain(row) for row in year_rows(gauge)],
            "warnings": [*dict(gauge.findings).values(), *gauge.notes],
            "files": list(gauge.sources),
        }

    return {
        "format_version": table_format(study.settings),
        **climate_data(study),
        "gauges": [described(gauge) for gauge in study.fitted],
        "refused": [described(gauge) for gauge in study.gauges if gauge.fit is None],
        "read_as": study.read_as(),
        "skipped": study.skipped,
        "warnings": [*study_warnings(study), *study_notes(study)],
    }


def settings_notes(study: FittedGauges) -> list[str]:
    return list(
        filter(None, [study.settings.described(), climate_text(study), *study_notes(study)])
    )


def study_sheets(study: FittedGauges) -> Sheets:
    notes = [
        *settings_notes(study),
        *study.read_as(),
        *study_warnings(study),
        f"regional {__version__}",
    ]
    notes += [
        f"{g.code}: {text}" for g in study.gauges for text in (*dict(g.findings).values(), *g.notes)
    ]
    return {
        "stations": station_table(study),
        "years": stacked(study, year_rows),
        "distributions": stacked(study, distribution_rows),
        "regression": stacked(study, lambda g: [asdict(g.fit.regression)] if g.fit else []),
        "design": stacked(study, design_rows),
        **({} if study.trend is None else {"climate": factor_table(study.trend)}),
        "notes": pd.DataFrame({"text": notes}),
    }
