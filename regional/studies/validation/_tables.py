"""The findings of `regional validate`, as text and as tables."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from regional._language import number, say
from regional.atlas._editions import source_text
from regional.export._tables import aligned
from regional.rainfall._limits import duration_text
from regional.studies.validation._trials import NEAREST, Trial, passed_over_text

Record = dict[str, Any]
_SCORES = ("rmse_mm", "bias_mm", "coverage_90")


def method_title(name: str) -> str:
    return say("nearest gauge", "posto mais próximo") if name == NEAREST else name


def quantity_title(quantity: str) -> str:
    if quantity == "mean_p24_mm":
        return say("mean annual maximum in 24 h", "média das máximas anuais de 24 h")
    t = duration_text(float(quantity.split("_")[1].removesuffix("min").replace("p", ".")))
    return say(f"depth in {t} at T = 10 years", f"altura em {t} com T = 10 anos")


def data_line(trial: Trial, result: Record) -> str:
    return f"{say('Data', 'Dados')}: {source_text(trial.network, result['edition'])}."


def method_frame(result: Record) -> pd.DataFrame:
    """A row for each method of the first route."""
    return pd.DataFrame(
        {
            "method": name,
            **{key: found[key] for key in _SCORES},
            **{f"basins_{key}": (found["basins_left_out"] or {}).get(key) for key in _SCORES},
            "route": result["route"],
            "quantity": result["quantity"],
            **{
                f"exceeded_{row['return_period_yr']:.10g}yr".replace(".", "p"): row["observed"]
                for row in found["exceedance"] or ()
            },
            **_edition(result),
        }
        for name, found in result["methods"].items()
    )


def validation_sheets(result: Record) -> dict[str, pd.DataFrame]:
    design = [
        {"route": route, "method": name, "left_out": left_out, **row, **_edition(result)}
        for route, name, found in _each(result)
        for left_out, scores in (("gauge", found), ("basin", found["basins_left_out"]))
        for row in (scores["design"] if scores else ())
    ]
    exceedance = [
        {"route": route, "method": name, **row, **_edition(result)}
        for route, name, found in _each(result)
        for row in found["exceedance"] or ()
    ]
    sheets = {"validation": method_frame(result), "design": pd.DataFrame(design)}
    return sheets | ({"exceedance": pd.DataFrame(exceedance)} if exceedance else {})


def validation_text(result: Record, width: int) -> str:
    blocks = [_headline(result, width), *_design(result, width, basins=False)]
    blocks += _design(result, width, basins=True) or [
        say(
            "No basin could be left out. That needs a column named basin, with two or more.",
            "Nenhuma bacia pôde ser retirada. É preciso uma coluna basin, com duas ou mais.",
        )
    ]
    if result["held_out"]:
        blocks += _exceedance(result, width)
    return "\n\n".join(blocks)


def _edition(result: Record) -> Record:
    """A user's own table has none."""
    return {"edition": result["edition"]} if result["edition"] else {}


def _each(result: Record) -> Iterator[tuple[str, str, Record]]:
    for route, about in result["routes"].items():
        for name, found in about["methods"].items():
            yield route, name, found


def _shown(value: float | None, spec: str = ".2f") -> str:
    return "-" if value is None else number(value, spec)


def _headline(result: Record, width: int) -> str:
    header = say(
        "Method|RMSE (mm)|Bias (mm)|Within 90% limits|RMSE*|Bias*|Within*",
        "Método|REQM (mm)|Viés (mm)|Nos limites de 90%|REQM*|Viés*|Nos limites*",
    ).split("|")
    rows = [
        [
            method_title(name),
            *(_shown(found[key]) for key in _SCORES),
            *(_shown((found["basins_left_out"] or {}).get(key)) for key in _SCORES),
        ]
        for name, found in result["methods"].items()
    ]
    count, route, what = result["n_gauges"], result["route"], quantity_title(result["quantity"])
    route += ", GEV" if result["distribution"] == "gev" else ""
    title = say(
        f"Leave-one-out error of the {what}: {count} gauges, route {route}",
        f"Validação cruzada da {what}: {count} postos, rota {route}",
    )
    key = say("* With the gauge's whole basin left out.", "* Retirando toda a bacia do posto.")
    return f"{title}\n\n{aligned([header, *rows], left=1, width=width)}\n{key}"


def _by_period(
    rows: list[tuple[str, str, list[Record]]], cell: Callable[[Record], str], width: int
) -> str:
    periods = [f"T = {number(row['return_period_yr'])}" for row in rows[0][2]]
    header = [say("Route", "Rota"), say("Method", "Método"), *periods]
    body = [[route, method_title(name), *map(cell, found)] for route, name, found in rows]
    # Route and method are one column, so that both stand again beside the periods that overflow.
    indent = max(len(row[0]) for row in (header, *body))
    joined = [[f"{route:{indent}}  {method}", *cells] for route, method, *cells in (header, *body)]
    return aligned(joined, left=1, width=width)


def _design(result: Record, width: int, *, basins: bool) -> list[str]:
    tables: dict[tuple[float, str], list[tuple[str, str, list[Record]]]] = {}
    for route, name, found in _each(result):
        design = ((found["basins_left_out"] or {}) if basins else found).get("design", [])
        for t in dict.fromkeys(row["duration_min"] for row in design):
            rows = tables.setdefault((t, result["routes"][route]["design_against"]), [])
            rows.append((route, name, [row for row in design if row["duration_min"] == t]))
    against = {
        "statistics": say("its own distribution", "à distribuição do próprio posto"),
        "equations": say("its own equation", "à equação do próprio posto"),
    }
    left = (
        say("each basin left out", "retirando cada bacia")
        if basins
        else say("each gauge left out", "retirando cada posto")
    )

    def cell(row: Record) -> str:
        return f"{number(row['rmse_pct'], '.1f')} ({number(row['bias_pct'], '+.1f')})"

    return [
        say(
            f"Design depth in {duration_text(t)}, {left}: RMSE (and bias) in %, at each gauge "
            f"against {against[kind]}",
            f"Altura de projeto em {duration_text(t)}, {left}: REQM (e viés) em %, em relação "
            f"{against[kind]}",
        )
        + f"\n\n{_by_period(rows, cell, width)}"
        for (t, kind), rows in tables.items()
    ]


def _exceedance(result: Record, width: int) -> list[str]:
    held = result["held_out"]
    rows = [(route, name, f["exceedance"]) for route, name, f in _each(result) if f["exceedance"]]
    if not rows:
        return [
            say(
                "The equations do not reach 24 h, so the held-out maxima cannot be compared.",
                "As equações não chegam a 24 h, e as máximas não podem ser comparadas.",
            )
        ]

    def table(key: str) -> str:
        expected = [row | {key: row["expected"]} for row in rows[0][2]]
        first = (say("expected", "esperada"), "1/T", expected)
        return _by_period([first, *rows], lambda row: _shown(row[key], ".3f"), width)

    years, count, last = held["n_station_years"], held["n_gauges"], held["later_than"]
    title = say(
        f"Share of held-out years above the design depth in 24 h: {years} years at {count} gauges",
        "Fração dos anos não usados no ajuste que superam a altura de projeto de 24 h: "
        f"{years} anos em "
        f"{count} postos",
    )
    blocks = [f"{title}\n{passed_over_text(held['passed_over'])}".strip(), table("observed")]
    if 0 < held["n_later"] < years:
        later = say(
            f"Of those, only the {held['n_later']} after {last}, when the fitted records end",
            f"Desses, só os {held['n_later']} posteriores a {last}, quando terminam as séries",
        )
        blocks += [later, table("later")]
    return blocks
