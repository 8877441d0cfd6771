"""A regional analysis as plain data, as tables, and as text to read."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from regional._language import listing, number, option, say, shortened
from regional._version import __version__
from regional.export._blocks import Block, blocks_text, cell
from regional.export._tables import finite
from regional.frequency._families import REGIONAL_DISTRIBUTIONS, distribution_title
from regional.frequency._regional_analysis import (
    GUMBEL_KURTOSIS,
    LEAST_FOR_DISCORDANCY,
    TESTED,
    Measures,
    hosking_parameters,
    l_kurtosis_of,
    parent_of,
)
from regional.readers.series._l_moments import RATIOS
from regional.studies._maxima import GaugeSample
from regional.studies.homogeneity._analysis import BasinGroup, PooledGauges, RegionalAnalysis
from regional.studies.homogeneity._verdicts import heterogeneity, region_warnings, verdicts

Row = dict[str, Any]
_ALL = "all"


def homogeneity_data(analysis: RegionalAnalysis, warnings: Sequence[str]) -> Row:
    data = _region_data(analysis.whole, analysis.periods) | {
        "variable": analysis.gauges.variable,
        "seed": analysis.seed,
        "left_out": [{"code": c, "reason": why} for c, why in analysis.gauges.left_out.items()],
        "warnings": list(warnings),
    }
    if analysis.basins:
        data["basins"] = [_basin_data(basin, analysis.periods, data) for basin in analysis.basins]
    return dict(finite(data))


def gauge_rows(gauges: list[GaugeSample], region: PooledGauges | None) -> list[Row]:
    values = np.full(len(gauges), np.nan) if region is None else region.discordancy
    critical = np.nan if region is None else region.critical_discordancy
    return [
        {
            "code": gauge.code,
            "name": gauge.name,
            "basin": gauge.basin or None,
            "n_years": gauge.n_years,
            "mean": gauge.mean,
            **dict(zip(RATIOS, gauge.ratios.tolist(), strict=True)),
            "discordancy": value,
            "discordant": None if np.isnan(value) else value > critical,
            "latitude": gauge.latitude,
            "longitude": gauge.longitude,
            "dropped_years": gauge.dropped_years,
        }
        for gauge, value in zip(gauges, values.tolist(), strict=True)
    ]


def growth_rows(region: PooledGauges, periods: np.ndarray) -> list[Row]:
    keys = ("return_period_yr", "value", "lower", "upper")
    rows = np.vstack([periods, region.band(periods)]).T.tolist()
    return [dict(zip(keys, row, strict=True)) for row in rows]


def _measures_data(measures: Measures) -> Row:
    h1, h2, h3 = measures.h.tolist()
    return {"h1": h1, "h2": h2, "h3": h3, "z": measures.z, "z_gumbel": measures.z_gumbel}


def _region_data(region: PooledGauges, periods: np.ndarray) -> Row:
    measures, parent = region.measures, parent_of(region.ratios)
    h, k, location, scale = map(float, parent.arguments)
    spreads = np.column_stack([measures.observed, measures.simulated_mean, measures.simulated_sd])
    return {
        "n_sites": len(region.gauges),
        "station_years": region.station_years,
        "ratios": dict(zip(RATIOS, region.ratios.tolist(), strict=True)),
        **_measures_data(measures),
        "correlation": region.correlation,
        "correlated": region.correlated and _measures_data(region.correlated),
        "accepted": measures.accepted,
        "chosen": region.distribution,
        "verdicts": verdicts(region),
        "growth": growth_rows(region, periods),
        "critical_discordancy": region.critical_discordancy,
        "sites": gauge_rows(region.gauges, region),
        "distributions": {
            name: _curve_data(region, name, periods) for name in REGIONAL_DISTRIBUTIONS
        },
        "kappa": {"location": location, "scale": scale, "k": k, "h": h},
        "dispersions": {
            f"v{order}": dict(zip(("observed", "simulated_mean", "simulated_sd"), row, strict=True))
            for order, row in enumerate(spreads.tolist(), start=1)
        },
        "simulations": region.simulations,
    }


def _curve_data(region: PooledGauges, name: str, periods: np.ndarray) -> Row:
    pairs = zip(periods.tolist(), region.factors(name, periods).tolist(), strict=True)
    tested = name in TESTED
    return hosking_parameters(region.curve(name)) | {
        "l_kurtosis": l_kurtosis_of(name, region.ratios[1]) if tested else GUMBEL_KURTOSIS,
        "growth": [{"return_period_yr": period, "value": value} for period, value in pairs],
    }


def _basin_data(basin: BasinGroup, periods: np.ndarray, whole: Row) -> Row:
    """With the same keys whether or not it could be analysed."""
    head = {"code": basin.code or None, "name": basin.name, "reason": basin.reason or None}
    if basin.region is not None:
        said = {"warnings": region_warnings(basin.region, periods)}
        return head | _region_data(basin.region, periods) | said
    keys = [key for key in whole if key not in ("variable", "seed", "left_out")]
    return (head | dict.fromkeys(keys)) | {
        "n_sites": len(basin.gauges),
        "station_years": sum(gauge.n_years for gauge in basin.gauges),
        "sites": gauge_rows(basin.gauges, None),
        "growth": [],
        "warnings": [],
    }


def homogeneity_tables(data: Row) -> dict[str, pd.DataFrame]:
    """The sheets of the workbook, from `homogeneity_data`."""
    basins = data.get("basins", [])
    regions = [(_ALL, data), *((basin["code"], basin) for basin in basins)]
    analysed = [(code, region) for code, region in regions if region["growth"]]
    gauges = pd.DataFrame(data["sites"])
    if basins:
        within = {gauge["code"]: gauge["discordancy"] for b in basins for gauge in b["sites"]}
        place = gauges.columns.get_loc("discordant") + 1
        gauges.insert(place, "discordancy_in_basin", gauges["code"].map(within))
    notes = [(code, text) for code, region in analysed for text in region["verdicts"].values()]
    notes += [(_ALL, f"{gauge['code']}: {gauge['reason']}") for gauge in data["left_out"]]
    made = f"regional {__version__}, {option('--seed', data['seed'])}"
    notes += [(_ALL, text) for text in (*data["warnings"], made)]
    return {
        "regions": pd.DataFrame(_region_row(code, region) for code, region in regions),
        "growth": pd.DataFrame(
            {"region": code, "distribution": region["chosen"]}
            | row
            | {"correlation": region["correlation"]}
            | {name: curve["growth"][i]["value"] for name, curve in region["distributions"].items()}
            for code, region in analysed
            for i, row in enumerate(region["growth"])
        ),
        "sites": gauges,
        "distributions": pd.DataFrame(
            {"region": code, "distribution": name}
            | {key: curve.get(key) for key in ("location", "scale", "shape", "l_kurtosis")}
            for code, region in analysed
            for name, curve in region["distributions"].items()
        ),
        "notes": pd.DataFrame(notes, columns=["region", "text"]),
    }


def _region_row(code: str | None, region: dict[str, Any]) -> dict[str, Any]:
    def measures(found: dict[str, Any], suffix: str) -> dict[str, float]:
        flat = {key: found[key] for key in ("h1", "h2", "h3")}
        flat |= {f"z_{name}": z for name, z in found["z"].items()} | {"z_gumbel": found["z_gumbel"]}
        return {key + suffix: value for key, value in flat.items()}

    row = {"region": code, "name": region.get("name")}
    row |= {key: region.get(key) for key in ("n_sites", "station_years", "reason")}
    if region["growth"]:
        row |= region["ratios"] | measures(region, "")
        row |= {key: region[key] for key in ("chosen", "critical_discordancy", "correlation")}
    return row | (measures(region["correlated"], "_correlated") if region["correlated"] else {})


def subject(region: PooledGauges, variable: str | None) -> str:
    kinds = {
        "rain": say("rain gauges", "postos de chuva"),
        "flow": say("river gauges", "postos de vazão"),
    }
    gauges = f"{len(region.gauges)} {kinds.get(variable or '', say('gauges', 'postos'))}"
    return f"{gauges}, {region.station_years} {say('station-years', 'estações-ano')}"


def homogeneity_text(analysis: RegionalAnalysis, width: int) -> str:
    """The gauges come first, so that with many of them the verdicts are still on the screen."""
    blocks = [*_gauges_blocks(analysis), *_tests_blocks(analysis), *_growth_blocks(analysis)]
    if analysis.basins:
        blocks += _basins_blocks(analysis)
    return blocks_text(blocks, width)


def _gauges_blocks(analysis: RegionalAnalysis) -> Iterator[Block]:
    whole = analysis.whole
    header = say(
        "Gauge|Years|Mean|L-CV|L-skewness|L-kurtosis|D ",
        "Posto|Anos|Média|CV-L|Assimetria-L|Curtose-L|D ",
    ).split("|")
    rows = [
        [
            shortened(" ".join(f"{gauge.code} {gauge.name}".split()), 36),
            str(gauge.n_years),
            cell(gauge.mean, ".1f" if gauge.mean >= 10 else ".3g"),
            *(number(ratio, ".4f") for ratio in gauge.ratios),
            cell(value, ".2f") + ("*" if odd else " "),
        ]
        for gauge, value, odd in zip(whole.gauges, whole.discordancy, whole.discordant, strict=True)
    ]
    rows.append([say("Region", "Região"), "", "", *(number(r, ".4f") for r in whole.ratios), ""])
    if analysis.basins:
        within = {
            gauge.code: cell(value, ".2f") + ("*" if odd else " ")
            for basin in analysis.basins
            if (own := basin.region)
            for gauge, value, odd in zip(own.gauges, own.discordancy, own.discordant, strict=True)
        }
        header += say("Basin|D in it ", "Bacia|D nela ").split("|")
        for row, gauge in zip(rows, whole.gauges, strict=False):
            row += [shortened(gauge.basin, 20) or "–", within.get(gauge.code, "– ")]
        rows[-1] += ["", ""]
    yield Block("h2", subject(whole, analysis.gauges.variable))
    yield Block("table", rows=[header, *rows])
    yield Block("text", verdicts(whole)["discordancy"])


def _tests_blocks(analysis: RegionalAnalysis) -> Iterator[Block]:
    whole, said = analysis.whole, verdicts(analysis.whole)
    columns = [measures for measures in (whole.measures, whole.correlated) if measures]
    heads = say("Independent gauges|With correlation", "Postos independentes|Com correlação")
    header = [say("Measure", "Medida"), *heads.split("|")[: len(columns)]]
    names = say(
        "H1 (L-CV)|H2 (L-CV, L-skewness)|H3 (L-skewness, L-kurtosis)",
        "H1 (CV-L)|H2 (CV-L, assimetria-L)|H3 (assimetria-L, curtose-L)",
    ).split("|")
    rows = [[name, *(cell(m.h[i], ".2f") for m in columns)] for i, name in enumerate(names)]
    rows += [
        [f"Z {name}: {distribution_title(name)}", *(cell(m.z[name], ".2f") for m in columns)]
        for name in TESTED
    ]
    count = whole.simulations
    yield Block(
        "h2",
        say(
            f"Heterogeneity and fit, from {count} simulated regions",
            f"Heterogeneidade e aderência, com {count} regiões simuladas",
        ),
    )
    yield Block("table", rows=[header, *rows])
    yield from (Block("text", said[key]) for key in ("heterogeneity", "distribution", "gumbel"))


def _growth_blocks(analysis: RegionalAnalysis) -> Iterator[Block]:
    whole, periods = analysis.whole, analysis.periods
    others = [name for name in REGIONAL_DISTRIBUTIONS if name != whole.distribution]
    header = say("T (years)|Growth|Lower 90%|Upper 90%", "T (anos)|Fator|Inferior 90%|Superior 90%")
    columns = [*whole.band(periods), *(whole.factors(name, periods) for name in others)]
    rows = [
        [number(period), *(cell(value, ".3f") for value in values)]
        for period, *values in zip(periods, *columns, strict=True)
    ]
    name = f"{distribution_title(whole.distribution)} ({whole.distribution})"
    yield Block(
        "h2",
        say(
            f"Growth curve, to multiply by a site's mean: {name}, beside the others",
            f"Curva de crescimento, a multiplicar pela média do local: {name}, ao lado das outras",
        ),
    )
    yield Block("table", rows=[[*header.split("|"), *others], *rows], left=())
    yield Block("text", verdicts(whole)["limits"])


def _basins_blocks(analysis: RegionalAnalysis) -> Iterator[Block]:
    header = say(
        "Basin|Gauges|Discordant|L-CV|L-skewness|H1|H2|H3|By H1|Fit (the best first)",
        "Bacia|Postos|Discordantes|CV-L|Assimetria-L|H1|H2|H3|Por H1|Aceitas (a melhor antes)",
    ).split("|")
    tests, curves = (
        [header],
        [[say("Basin", "Bacia"), *(f"T={number(T)}" for T in analysis.periods)]],
    )
    for basin in analysis.basins:
        row, region = [shortened(basin.label, 32), str(len(basin.gauges))], basin.region
        if region is None:
            tests.append(row + ["–"] * (len(header) - len(row)))
            continue
        row.append("–" if np.isnan(region.discordancy[0]) else str(region.discordant.sum()))
        row += [cell(ratio, ".3f") for ratio in region.ratios[:2]]
        row += [cell(h, ".2f") for h in region.measures.h]
        accepted = " ".join(region.measures.accepted) or say("none", "nenhuma")
        tests.append([*row, heterogeneity(region.measures.h[0]), accepted])
        labels = [f"{shortened(basin.code, 20)} {region.distribution}"]
        labels += say("  lower 90%|  upper 90%", "  inferior 90%|  superior 90%").split("|")
        for label, values in zip(labels, region.band(analysis.periods), strict=True):
            curves.append([label, *(cell(value, ".3f") for value in values)])
    yield Block("h2", say("By basin", "Por bacia"))
    yield Block("table", rows=tests)
    if few := [
        b.code for b in analysis.basins if b.region and len(b.gauges) < LEAST_FOR_DISCORDANCY
    ]:
        yield Block(
            "text",
            say(
                f"{', '.join(few)}: too few gauges for D, and H detects little.",
                f"{', '.join(few)}: poucos postos para D, e H detecta pouco.",
            ),
        )
    for basin in analysis.basins:
        if basin.reason:
            codes = listing(gauge.code for gauge in basin.gauges)
            yield Block("text", f"{basin.label} ({codes}): {basin.reason}")
    if len(curves) > 1:
        yield Block("h2", say("Growth curves by basin", "Curvas de crescimento por bacia"))
        yield Block("table", rows=curves)
