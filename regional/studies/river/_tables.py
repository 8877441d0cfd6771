"""The regional flood in words, as tables and as data."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from regional._columns import period_name
from regional._language import flow_text, km2, number, option, say, shortened
from regional.atlas._places import beside
from regional.export._blocks import Block, blocks_text, cell
from regional.export._result import Facts
from regional.export._tables import aligned, plain_cell
from regional.rainfall._limits import Z_90
from regional.readers.files._cells import as_text
from regional.rivers._regional import RegionalFloods, fuller_factor
from regional.spatial import _boundaries
from regional.studies._lookup import input_records
from regional.studies.river._analysis import QUANTILES, RiverSites

_GAUGE_KEYS = [
    "code",
    "name",
    "area_km2",
    "n_years",
    "mean_flood_m3s",
    "largest_m3s",
    "largest_date",
    "flags",
]


def source_text(sites: RiverSites) -> str:
    used = sites.model.used
    count, span = len(used), f"{used['first_year'].min()}–{used['last_year'].max()}"
    if not sites.bundled:
        return say(
            f"the user's {count} river gauges, {span}",
            f"os {count} postos fluviométricos do usuário, {span}",
        )
    return say(
        f"{count} river gauges of ANA's network in the state and in Santa Catarina, {span}",
        f"{count} postos fluviométricos da rede da ANA no estado e em Santa Catarina, {span}",
    )


def site_facts(sites: RiverSites) -> Facts:
    """Of the first site."""
    (lon, lat), area, values = sites.lonlat[0], sites.area_km2[0], sites.values
    place = f"lat {number(lat, '.4f')}; lon {number(lon, '.4f')}"
    (town,) = _boundaries.containing(_boundaries.layer("municipalities"), "name", sites.lonlat[:1])
    facts = [(say("Site", "Local"), f"{town} ({place})" if town else place)]
    if sites.gauge is not None:
        gauge = sites.model.gauges.iloc[sites.gauge]
        span, size = f"{gauge['first_year']}–{gauge['last_year']}", km2(gauge["area_km2"])
        ratios = (
            f"L-CV {number(gauge['l_cv'], '.3f')}; {say('L-skewness', 'assimetria-L')} "
            f"{number(gauge['l_skewness'], '.3f')}"
        )
        facts = [
            (say("Gauge", "Posto"), f"{gauge['code']} {gauge['name']} ({place}); {size} km²"),
            (
                say("Its own record", "Série do posto"),
                say(
                    f"{gauge['n_years']} years, {span}; mean ",
                    f"{gauge['n_years']} anos, {span}; média ",
                )
                + f"{flow_text(gauge['mean_flood_m3s'])} m³/s; {ratios}",
            ),
        ]
    mean, error = values["mean_flood_m3s"][0], values["log_error"][0]
    low, high = (flow_text(mean * np.exp(sign * Z_90 * error)) for sign in (-1, 1))
    return [
        *facts,
        (say("Catchment", "Área de drenagem"), f"{km2(area)} km²"),
        (say("Data", "Dados"), source_text(sites)),
        (
            say("Mean annual flood", "Cheia média anual"),
            f"{flow_text(mean)} m³/s "
            + say(f"(90% limits: {low} to {high})", f"(limites de 90%: {low} a {high})"),
        ),
    ]


def reading_key(area_km2: float | None = None) -> Facts:
    """Which flow is which."""
    factor = "" if area_km2 is None else f", {number(float(fuller_factor(area_km2)), '.2f')}"
    return [
        (
            say("Best estimate", "Melhor estimativa"),
            say(
                "the daily flow that is as likely too low as too high",
                "a vazão diária com igual chance de estar abaixo ou acima da real",
            ),
        ),
        (
            say("Design flow", "Vazão de projeto"),
            say(
                "the daily flow passed once in T years, allowing for the model's error",
                "a vazão diária superada uma vez em T anos, considerado o erro do modelo",
            ),
        ),
        (
            say("Design peak", "Pico de projeto"),
            say(
                f"that times Fuller's factor{factor}. Size a bridge or a culvert with this",
                f"essa vazão vezes o fator de Fuller{factor}. Dimensione pontes e bueiros com ele",
            ),
        ),
    ]


def quantile_blocks(sites: RiverSites) -> Iterator[Block]:
    best, design, peak = (label for label, _ in reading_key())
    rows = [
        [
            number(period),
            flow_text(flow),
            f"{flow_text(lower)} – {flow_text(upper)}",
            flow_text(designed),
            flow_text(crest),
        ]
        for period, flow, lower, upper, designed, crest in quantile_table(sites).to_numpy()
    ]
    yield Block("h3", say("Floods (m³/s)", "Cheias (m³/s)"))
    yield Block(
        "table",
        rows=[
            [
                say("T (years)", "T (anos)"),
                best,
                say("Its 90% limits", "Limites de 90%"),
                design,
                peak,
            ],
            *rows,
        ],
        left=(),
    )
    yield Block("facts", rows=reading_key(sites.area_km2[0]))


def gauge_blocks(gauges: pd.DataFrame) -> Iterator[Block]:
    """From rows as `gauge_table` has them."""
    header = say(
        "Gauge|km away|Area (km²)|Years|Mean flood|Largest|Its date",
        "Posto|A (km)|Área (km²)|Anos|Cheia média|Maior|Data",
    ).split("|")
    rows = [
        [
            f"{g.code} {shortened(g.name, 30)}",
            number(g.distance_km, ".0f"),
            km2(g.area_km2),
            str(g.n_years),
            flow_text(g.mean_flood_m3s),
            flow_text(g.largest_m3s),
            g.largest_date + " *" * ("crest_2024_missing" in g.flags),
        ]
        for g in gauges.itertuples()
    ]
    yield Block(
        "h3",
        say(
            "The nearest river gauges (daily flows, m³/s)",
            "Postos fluviométricos mais próximos (vazões diárias, m³/s)",
        ),
    )
    yield Block("table", rows=[header, *rows])
    if gauges["flags"].str.contains("crest_2024_missing").any():
        yield Block(
            "small",
            say(
                "* It has no flow for the crest of May 2024.",
                "* Não tem a vazão do pico de maio de 2024.",
            ),
        )


def quantile_table(sites: RiverSites, row: int = 0) -> pd.DataFrame:
    return pd.DataFrame(
        {"return_period_yr": sites.return_period_yr}
        | {name: sites.values[name][row] for name in QUANTILES}
    )


def gauge_table(model: RegionalFloods, nearest: np.ndarray, km: np.ndarray) -> pd.DataFrame:
    table = pd.DataFrame(model.gauges[_GAUGE_KEYS].iloc[nearest]).reset_index(drop=True)
    table.insert(2, "distance_km", km)
    return table


def site_table(sites: RiverSites) -> pd.DataFrame:
    """A row for each site: the user's columns, then ours."""
    values, said = sites.values, " ".join(sites.notes())
    ours = pd.DataFrame(
        {
            "latitude": sites.lonlat[:, 1],
            "longitude": sites.lonlat[:, 0],
            "area_km2": sites.area_km2,
            "mean_flood_m3s": values["mean_flood_m3s"],
            "log_error": values["log_error"],
            **{
                period_name(name, period): values[name][:, j]
                for j, period in enumerate(sites.return_period_yr)
                for name in QUANTILES
            },
            "warnings": [
                " ".join([*notes, said * answered]).strip()
                for notes, answered in zip(sites.warnings, sites.answered.tolist(), strict=True)
            ],
        }
    )
    return ours if sites.own is None else beside(sites.own, ours)


def records(sites: RiverSites) -> Iterator[dict[str, Any]]:
    """The JSON object of each site."""
    gauges, notes = sites.model.gauges[_GAUGE_KEYS].to_dict("records"), sites.notes()
    near = zip(sites.nearest.tolist(), sites.nearest_km.tolist(), strict=True)
    values = {name: each.tolist() for name, each in sites.values.items()}
    own, periods = input_records(sites.own, len(sites.answered)), sites.return_period_yr.tolist()
    for row, answered in enumerate(sites.answered):
        lon, lat = map(plain_cell, sites.lonlat[row])
        by_period = zip(periods, *(values[name][row] for name in QUANTILES), strict=True)
        yield {
            "lat": lat,
            "lon": lon,
            "area_km2": plain_cell(sites.area_km2[row]),
            "gauge": None if sites.gauge is None else gauges[sites.gauge]["code"],
            **{name: plain_cell(values[name][row]) for name in ("mean_flood_m3s", "log_error")},
            "warnings": [*sites.warnings[row], *(notes if answered else ())],
            "quantiles": [
                dict(zip(("return_period_yr", *QUANTILES), each, strict=True))
                for each in by_period
                if answered
            ],
            "gauges": [gauges[n] | {"distance_km": km} for n, km in zip(*next(near), strict=True)]
            if answered
            else [],
            **own[row],
        }


def river_text(sites: RiverSites, width: int) -> str:
    if sites.own is None:
        gauges = gauge_table(sites.model, sites.nearest[0], sites.nearest_km[0])
        return blocks_text(
            [
                Block("facts", rows=site_facts(sites)),
                *quantile_blocks(sites),
                *gauge_blocks(gauges),
            ],
            width,
        )
    own = sites.own.iloc[:, :2]
    header = [
        "#",
        *map(str, own.columns),
        "km²",
        say("Mean flood", "Cheia média"),
        *(f"T = {number(period)}" for period in sites.return_period_yr),
    ]
    flows = np.column_stack([sites.values["mean_flood_m3s"], sites.values["peak_m3s"]]).tolist()
    names = [
        [shortened(" ".join(as_text(cell).split()), 30) for cell in row]
        for row in own.to_numpy(object)
    ]
    rows = [
        [str(n + 1), *names[n], cell(sites.area_km2[n], "g"), *map(flow_text, flows[n])]
        for n in range(len(flows))
    ]
    key = say(
        "Under each T is the design peak, in m³/s. For the daily flows and their limits use "
        f"{option('--out')}.",
        "Sob cada T está o pico de projeto, em m³/s. Para as vazões diárias e os seus limites, "
        f"use {option('--out')}.",
    )
    table = aligned([header, *rows], width=width, left=1 + own.shape[1])
    return f"{table}\n\n{key}\n{say('Data', 'Dados')}: {source_text(sites)}"
