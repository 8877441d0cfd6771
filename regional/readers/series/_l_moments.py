"""A table with a row of L-moments for each gauge, as Hosking's programs or `regional fit` write."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regional._language import column_hint, folded, listing, number, option, say
from regional._messages import InputError, refusal, require_choice
from regional.readers.files._cells import first_true, gauge_code
from regional.readers.files._files import decoded, existing_file, kind_of
from regional.readers.files._frames import GivenTable, Records, Source, as_source
from regional.readers.files._headers import header_key, spellings
from regional.readers.files._sheets import DELIMITERS, read_given, split_rows, workbook_rows
from regional.readers.files._table import Table
from regional.readers.places._points import positions, read_points

RATIOS = ("l_cv", "l_skewness", "l_kurtosis")
_SPELLINGS = {
    column: {folded(column), *spellings(like), *others.split()}
    for column, like, others in [
        ("code", "code", "site siteid stationid gaugeid"),
        ("name", "name", "sitename"),
        ("basin", "basin", ""),
        ("flags", "flags", ""),
        ("n_years", "n_years", "nrec recordlength"),
        ("mean", "mean_p24_mm", "l1 lambda1 λ1 meanm3s mediam3s"),
        ("l2", "l2", "lambda2 λ2 lscale"),
        ("l3", "l3", "lambda3 λ3"),
        ("l4", "l4", "lambda4 λ4"),
        ("l_cv", "l_cv", "t tau τ τ2"),
        ("l_skewness", "l_skewness", "τ3 lsk lassimetria"),
        ("l_kurtosis", "l_kurtosis", "τ4 lkur lcurtose"),
    ]
}
_HEADER_ROWS, _START_BYTES, _MOST_BYTES = 60, 100_000, 30_000_000
_SUMMARY = re.compile(
    "(?:tota(?:l|is)|soma|sum|medias?|means?|averages?|regional|regiao|region|geral|da|ponderadas?"
    "|weighted)+"
)


def holds_l_moments(given: Records | Source, columns: Mapping[str, str]) -> bool:
    """Whether the file has a row for each gauge, rather than records. Station tables count."""
    source = as_source(given)
    try:
        if isinstance(source, GivenTable):
            return bool(columns.keys() & RATIOS) or _is_header(source.header())
        path = existing_file(source)
        kind = kind_of(path)
        if kind == "gis":  # but a zip is more likely one of HidroWeb's
            return path.suffix.lower() != ".zip" and not path.read_bytes().startswith(b"PK")
        return bool(columns.keys() & RATIOS) or any(map(_is_header, _first_rows(path, kind)))
    except InputError:  # the readers of records will give the reason
        return False


def _first_rows(path: Path, kind: str) -> Iterable[Sequence[Any]]:
    if path.stat().st_size > _MOST_BYTES:
        return []
    if kind == "workbook":
        sheets = workbook_rows(
            path.read_bytes(), str(path), hidden=False, most=_HEADER_ROWS
        ).values()
        return (row for rows in sheets for _, row in rows)
    text = decoded(path.read_bytes(), str(path))[:_START_BYTES]
    splits = (split_rows(text, mark, str(path), strict=False) for mark in DELIMITERS)
    return (row for rows in splits for _, row in islice(rows, _HEADER_ROWS))


def _is_header(row: Sequence[Any]) -> bool:
    keys = {header_key(cell) for cell in row if isinstance(cell, str) and len(cell) < 60}
    found = {column for column, names in _SPELLINGS.items() if keys & names}
    moments = found & {*RATIOS, "l2", "l3", "l4"}
    # A column of years may be headed n or anos, and a gauge may be called T3.
    dated = keys & {"year", "ano", "date", "data", "anohidrologico", "wateryear"}
    return not dated and (
        len(moments) > 1 or ("n_years" in found and bool(found & {"mean", *RATIOS}))
    )


def read_l_moments(
    given: Records | Source, columns: Mapping[str, str]
) -> tuple[pd.DataFrame, Table]:
    """`code`, `name`, `basin`, `flags`, `n_years`, `mean`, the RATIOS, `longitude`, `latitude`;
    and the table, whose rows are in the same order."""
    for column in columns:
        require_choice(
            option("--column"), column, [c for c in _SPELLINGS if c not in ("flags", "l3", "l4")]
        )
    known = [*RATIOS, "n_years", "mean", *columns.values()]
    table = _table(as_source(given), [*known, *sorted(set().union(*_SPELLINGS.values()))])
    headers = _headers(table, columns)
    blank = np.full(len(table.cells), np.nan)
    texts = {
        column: table.texts(headers[column]) if column in headers else [""] * len(blank)
        for column in ("name", "basin", "flags")
    }
    codes = _codes(table, headers.get("code") or headers["name"])
    n_years = _numbers(table, headers["n_years"], 4, 500)
    if (position := first_true(n_years % 1)) is not None:
        raise refusal(
            f"{headers['n_years']} must be a whole number of years.",
            f"{headers['n_years']} deve ser um número inteiro de anos.",
            where=table.where(position),
        )
    if (position := first_true((2 * n_years == n_years.sum()) & (len(n_years) > 4))) is not None:
        raise refusal(
            f"its {headers['n_years']} is the sum of the others. Remove any row of totals.",
            f"{headers['n_years']} é a soma das demais linhas. Remova as linhas de totais.",
            where=table.where(position),
        )
    mean = _numbers(table, headers["mean"], 1e-9, 1e9) if "mean" in headers else blank
    placed = table.geometry is not None or len(table.headers(["longitude", "latitude"])) == 2
    longitude, latitude = positions(table).T if placed else (blank, blank)
    frame = pd.DataFrame(
        {"code": codes, **texts, "n_years": n_years.astype(int), "mean": mean}
        | dict(zip(RATIOS, _ratios(table, headers, mean), strict=True))
        | {"longitude": longitude, "latitude": latitude}
    )
    return (frame if "code" in headers else frame.assign(name="")), table


def _table(source: Source, expected: Sequence[str]) -> Table:
    if not isinstance(source, GivenTable):
        return read_points(source, expected)
    table = read_given(source)
    if table.cells.columns[0] == "column_1" and not table.headers(["code", "name"]):
        return replace(table, cells=table.cells.rename(columns={"column_1": "code"}))  # the index
    return table


def _headers(table: Table, columns: Mapping[str, str]) -> dict[str, str]:
    """Our column's name to the user's header; what `columns` says comes first."""
    keys = {header: header_key(header) for header in table.cells.columns}
    found: dict[str, str] = {}
    have = listing(keys, most=12)
    for column in [*columns, *(column for column in _SPELLINGS if column not in columns)]:
        free = {header: key for header, key in keys.items() if header not in found.values()}
        own = header_key(columns.get(column, column))
        fitting = [header for header, key in free.items() if key == own]
        if column not in columns:
            fitting = fitting or [
                header for header, key in free.items() if key in _SPELLINGS[column]
            ]
        if len(fitting) > 1 or (column in columns and not fitting):
            among = listing(fitting) or have
            raise refusal(
                f"no single column is {column}, among: {among}. Name it with "
                f"{column_hint(column, 'HEADER')}.",
                f"não há uma única coluna para {column}, entre: {among}. Indique-a com "
                f"{column_hint(column, 'CABEÇALHO')}.",
                where=table.source,
            )
        if fitting:
            found[column] = fitting[0]
    instead = {"code": {"name"}, "l_cv": {"mean", "l2"}}
    instead |= {"l_skewness": {"l2", "l3"}, "l_kurtosis": {"l2", "l4"}}
    if lacking := [
        column
        for column in ("code", "n_years", *RATIOS)
        if column not in found and not instead.get(column, {column}) <= found.keys()
    ]:
        raise refusal(
            f"it lacks the column {listing(lacking)}; it has: {have}. Name yours with "
            f"{column_hint(lacking[0], 'HEADER')}, or give the annual maxima themselves.",
            f"falta a coluna {listing(lacking)}; há: {have}. Indique a sua com "
            f"{column_hint(lacking[0], 'CABEÇALHO')}, ou informe as próprias máximas anuais.",
            where=table.source,
        )
    return found


def _codes(table: Table, header: str) -> list[str]:
    """As written, but for a rain gauge of ANA's that has lost its zero."""
    texts = table.texts(header)
    if all(re.fullmatch(r"\d+[.,]0", text) for text in texts):  # saved as decimal numbers
        texts = [text[:-2] for text in texts]
    codes = [
        whole if re.fullmatch(r"0[1-9]\d[3-7]\d{4}", whole := gauge_code(text)) else text
        for text in texts
    ]
    rows: dict[str, int] = {}
    for position, code in enumerate(codes):
        if not code or _SUMMARY.fullmatch(folded(code)):
            raise refusal(
                f"{header} is '{code}'. Give each gauge a code, and remove any row of averages.",
                f"{header} é '{code}'. Dê um código a cada posto, e remova as linhas de médias.",
                where=table.where(position),
            )
        if code in rows:
            raise refusal(
                f"gauge {code} is also in row {rows[code]}. Keep one of them.",
                f"o posto {code} também está na linha {rows[code]}. Deixe só uma delas.",
                where=table.where(position),
            )
        rows[code] = table.cells.index[position]
    return codes


def _ratios(table: Table, headers: Mapping[str, str], mean: np.ndarray) -> list[np.ndarray]:
    l2 = _numbers(table, headers["l2"], 1e-9, 1e9) if "l2" in headers else mean * np.nan
    found = []
    for column, moment, divisor, low in zip(
        RATIOS, ("l2", "l3", "l4"), (mean, l2, l2), (0.001, -1, -1), strict=True
    ):
        if column in headers:
            found.append(_numbers(table, headers[column], low, 1))
            continue
        ratio = _numbers(table, headers[moment], -1e9, 1e9) / divisor
        # No annual maxima vary so little: the column must have been divided already.
        if np.median(np.abs(ratio)) < 0.02 and (np.abs(ratio * divisor) < 1).all():
            raise refusal(
                f"{headers[moment]} is too small for an L-moment, and seems to be a ratio. If so, "
                f"add {column_hint(column, headers[moment])}.",
                f"{headers[moment]} é pequeno demais para um momento-L, e parece ser uma razão. "
                f"Se for, acrescente {column_hint(column, headers[moment])}.",
                where=table.source,
            )
        name = f"{headers[moment]}/{headers['mean' if moment == 'l2' else 'l2']}"
        found.append(_within(table, name, ratio, low, 1))
    if (position := first_true(np.abs(l2 / mean - found[0]) > 0.01 + 0.1 * found[0])) is not None:
        raise refusal(
            f"{headers['l_cv']} is not {headers['l2']}/{headers['mean']}. Correct or remove one.",
            f"{headers['l_cv']} difere de {headers['l2']}/{headers['mean']}. Corrija ou remova um.",
            where=table.where(position),
        )
    return found


def _numbers(table: Table, header: str, low: float, high: float) -> np.ndarray:
    values = table.numbers(header, large=high > 1000)
    if (position := first_true(np.isnan(values))) is not None:
        raise refusal(
            f"{header} is empty. Fill it in, or remove the row.",
            f"{header} está vazio. Preencha-o, ou remova a linha.",
            where=table.where(position),
        )
    return _within(table, header, values, low, high)


def _within(table: Table, name: str, values: np.ndarray, low: float, high: float) -> np.ndarray:
    if (position := first_true((values < low) | (values > high))) is not None:
        value, span = number(values[position]), f"{number(low)} … {number(high)}"
        remedy = say("Correct the cell.", "Corrija a célula.")
        if high == 1:
            remedy = say(
                "The ratios are l2/l1, l3/l2 and l4/l2, and not in percent.",
                "As razões são l2/l1, l3/l2 e l4/l2, e não em porcentagem.",
            )
        raise refusal(
            f"{name} is {value}, outside what is possible ({span}). {remedy}",
            f"{name} é {value}, fora do possível ({span}). {remedy}",
            where=table.where(position),
        )
    return values
