"""A town's IDF equation as the user gives it: typed, as objects, or as a table of its pieces."""

import os
import re
from collections.abc import Sequence
from dataclasses import astuple
from typing import Any

import numpy as np
import pandas as pd

from regional._arguments import several, wrong_type
from regional._language import listing
from regional._messages import InputError, refusal
from regional.rainfall._equations import IdfEquation
from regional.rainfall._given_equation import GivenEquation, Piece
from regional.readers.files._headers import header_key
from regional.readers.places._layers import PathOrFrame
from regional.readers.places._points import read_points

Equation = PathOrFrame | IdfEquation | Sequence[IdfEquation]
_COEFFICIENTS = ("idf_a", "idf_b", "idf_c", "idf_d")
_HEADERS = {
    "equation": "equation equacao formula idf equacaoidf idfequation",
    **{name: f"{name[-1]} idf{name[-1]}" for name in _COEFFICIENTS},
    "shortest_min": (
        "shortestmin idffrommin frommin from de demin tmin tminmin duracaominima duracaominimamin "
        "mindurationmin minduration minmin"
    ),
    "longest_min": (
        "longestmin idftomin tomin to ate atemin tmax tmaxmin duracaomaxima duracaomaximamin "
        "maxdurationmin maxduration maxmin"
    ),
}
_FILE = re.compile(r"(?i).*\.(csv|txt|tsv|xls[xmb]?|ods)")


def read_equation(given: Any) -> GivenEquation:
    if isinstance(given, pd.DataFrame | os.PathLike) or (
        isinstance(given, str) and _FILE.fullmatch(given)
    ):
        pieces = _of_table(given)
    elif isinstance(given, str):
        pieces = [Piece.read(given)]
    elif (parts := several(given)) and all(isinstance(each, IdfEquation) for each in parts):
        pieces = [
            Piece.read(_usual_form(*astuple(each)[:4]), each.shortest_min, each.longest_min)
            for each in parts
        ]
    else:
        raise wrong_type(
            "equation",
            given,
            "a text, an IdfEquation or a table",
            "um texto, uma IdfEquation ou uma tabela",
        )
    return GivenEquation(tuple(sorted(pieces, key=lambda piece: piece.shortest_min)))


def _usual_form(*coefficients: float) -> str:
    a, b, c, d = (np.format_float_positional(float(value), trim="-") for value in coefficients)
    return f"{a}*T^{b}/(t+{c})^{d}"


def _of_table(given: Any) -> list[Piece]:
    table = read_points(
        given, [word for words in _HEADERS.values() for word in words.split()], name="equation"
    )
    keys = {header_key(header): header for header in table.cells}
    found = {
        name: keys[word]
        for name, words in _HEADERS.items()
        for word in words.split()
        if word in keys
    }
    ends = [
        table.numbers(found[name], large=True)
        for name in ("shortest_min", "longest_min")
        if name in found
    ]
    complete = "equation" in found or {*_COEFFICIENTS} <= found.keys()
    if not complete or table.cells.empty or (len(ends) < 2 and (ends or len(table.cells) > 1)):
        have = listing(table.cells.columns, most=12)
        raise refusal(
            "it needs a row for each piece, with the columns equation (or a, b, c and d), "
            f"shortest_min and longest_min, but has: {have}.",
            "é preciso uma linha por trecho, com as colunas equacao (ou a, b, c e d), "
            f"duracao_minima e duracao_maxima, em minutos, mas há: {have}.",
            where=table.source,
        )
    if "equation" in found:
        texts = table.texts(found["equation"])
    else:
        columns = [table.numbers(found[name], large=name == "idf_a") for name in _COEFFICIENTS]
        for row, index in np.argwhere(np.isnan(columns).T):
            header = found[_COEFFICIENTS[index]]
            raise refusal(f"{header} is empty.", f"{header} está vazio.", where=table.where(row))
        texts = list(map(_usual_form, *columns))
    pieces = []
    for row, text in enumerate(texts):
        try:
            pieces.append(Piece.read(text, *(float(each[row]) for each in ends)))
        except InputError as error:
            raise InputError(f"{table.where(row)}: {error}") from None
    return pieces
