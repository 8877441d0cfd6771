"""Tables with a catchment on each row, as engineers type them: crossings, and river gauges'
years.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from regional._arguments import named_headers
from regional._language import column_hint, folded, listing, option, say, shortened
from regional._messages import InputError, refusal, require_choice
from regional.readers.files._cells import AmbiguousError, as_number, gauge_code
from regional.readers.files._table import RowLimit, Table
from regional.readers.places._points import POSITION_COLUMNS, positions, read_points

MOST_CATCHMENTS = 10_000
_MOST_BAD_POSITIONS = 200


@dataclass(frozen=True)
class _Quantity:
    """The folded headers of a column, less their unit; and each unit's factor to ours.

    The unit "" is what a header or a cell with none is taken to be in, if that is safe.
    """

    headers: str
    units: Mapping[str, float]


_KM, _M3S = {"km": 1, "m": 0.001}, {"": 1, "m3s": 1, "ls": 0.001}
_QUANTITIES = {
    "area_km2": _Quantity(
        "area a ad areadedrenagem areadrenagem areadabacia areabacia areadecontribuicao "
        "areacontribuicao drainagearea catchmentarea basinarea catchment",
        {"km2": 1, "ha": 0.01, "hectares": 0.01, "m2": 1e-6},
    ),
    "length_km": _Quantity(
        "length l comprimento comp compr talvegue comprimentodotalvegue comprimentotalvegue "
        "comptalvegue extensao extensaodotalvegue ltalvegue streamlength",
        _KM,
    ),
    "drop_m": _Quantity(
        "drop h dh δh deltah fall desnivel desniveldotalvegue desniveltalvegue queda",
        {"": 1, "m": 1},
    ),
    "slope": _Quantity(
        "slope declividade decliv declividademedia declividadedotalvegue",
        {"pct": 0.01, "mm": 1, "mkm": 0.001},
    ),
    "concentration_min": _Quantity(
        "concentration tc tempodeconcentracao tempoconcentracao concentracao timeofconcentration "
        "concentrationtime",
        {"": 1, "min": 1, "minutos": 1, "minutes": 1, "h": 60, "horas": 60, "hours": 60},
    ),
    "runoff_coefficient": _Quantity(
        "runoffcoefficient runoffcoe c runoff coeficientedeescoamento coeficienteescoamento "
        "coefescoamento coefdeescoamento coeficientedeescoamentosuperficial coeficientededefluvio "
        "coefdefluvio coefdedefluvio coeficientederunoff coefrunoff coeficientec coefc",
        {"": 1, "pct": 0.01},
    ),
    "curve_number": _Quantity(
        "curvenumber curvenumb cn numerodacurva numerodecurva numerocurva curvanumero", {"": 1}
    ),
    "allowed_m3s": _Quantity(
        "allowed allowedflow allowedoutflow vazaoadmissivel vazaopermitida vazaomaximapermitida "
        "vazaomaximaadmissivel vazaoderestricao vazaodesaida qadm qadmissivel qpermitida",
        _M3S,
    ),
    "flow_m3s": _Quantity(
        "flow q qmax vazao vazaomaxima maxflow maximumflow maxima discharge", _M3S
    ),
    "year": _Quantity("year ano", {"": 1}),
    "days": _Quantity("days dias ndias", {"": 1}),
}
_TEXTS = {
    "name": (
        "name nome travessia obra bueiro crossing culvert identificacao ponto estacao posto local "
        "id"
    ),
    "method": "method metodo metododecalculo",
    "code": "code codigo cod codigoestacao estacaocodigo codigodaestacao",
}
_IN_SHAPEFILES = {
    "concentrat": "concentration_min",
    "allowed_m3": "allowed_m3s",
}  # which keep ten letters
_WITH_UNIT = re.compile(r"\s*([-+]?[\d.,\s]*\d)\s*([^\d\s.,].*)")


def _folded(text: str) -> str:
    return folded(text.replace("%", "pct"))


def _unit_in(header: str, quantity: _Quantity) -> str | None:
    """The unit that a header of this quantity names, or "" for none. None for any other header."""
    header = _IN_SHAPEFILES.get(header.lower(), header)
    names = quantity.headers.split()
    # "Área de drenagem, A (km²)" and "Coeficiente de escoamento (C)" also name their symbols.
    endings = [
        (symbol + unit, unit)
        for unit in ("", *quantity.units)
        for symbol in ("", *(n for n in names if len(n) < 3))
    ]
    endings += [(f"em{unit}", unit) for unit in quantity.units]
    key = _folded(header)
    return next(
        (
            unit
            for ending, unit in endings
            if key.endswith(ending)
            and key.removesuffix(ending) in names
            and (ending == unit or len(key) > 5)
        ),
        None,
    )


def _with_units_row(table: Table) -> Table:
    """A first row of units, with no number in it, joins the headers that have none."""
    if table.geometry is not None or table.named or len(table.cells) < 2:
        return table
    first = {header: table.texts(header)[0].strip("()[] ") for header in table.cells}
    if any(re.match(r"-?\d", text) for text in first.values()):
        return table
    joined = {}
    for (header, text), quantity in product(first.items(), _QUANTITIES.values()):
        own, unit = _unit_in(header, quantity), _folded(text)
        if own is not None and unit and unit in quantity.units:
            if own and quantity.units[own] != quantity.units[unit]:
                raise refusal(
                    f"'{header}' has '{text}' under it. Give it one unit.",
                    f"'{header}' tem '{text}' logo abaixo. Dê-lhe uma só unidade.",
                    where=table.source,
                )
            joined[header] = header if own else f"{header} ({text})"
    return replace(table, cells=table.cells[1:].rename(columns=joined)) if joined else table


@dataclass(frozen=True, eq=False)
class Rows:
    """A table whose cells are read one by one, so that a bad one costs only its own row."""

    table: Table
    named: Mapping[str, str]  # the headers that the user pointed to
    faults: dict[int, str] = field(default_factory=dict)  # the first of each row, by position
    used: dict[str, str] = field(default_factory=dict)  # the key that each header was read as

    @classmethod
    def read(
        cls, given: Any, keys: Sequence[str], columns: Any, *, name: str, most: int | None = None
    ) -> "Rows":
        """`keys` are the columns that may be there beside the position."""
        named = {
            key.removeprefix("points."): h for key, h in named_headers("columns", columns).items()
        }
        for key in named:
            require_choice(
                option("--column"),
                key,
                (*POSITION_COLUMNS, *keys, *["area_ha"] * ("area_km2" in keys)),
            )

        def refuse(count: int, source: str) -> None:
            raise refusal(
                f"it has {count} rows, and the limit is {most}. Split it.",
                f"há {count} linhas, e o limite é {most}. Divida-o.",
                where=source,
            )

        limit = None if most is None else RowLimit(most, refuse)
        table = read_points(
            given, (*POSITION_COLUMNS, *keys), limit, name=name, columns=named, preferred=name
        )
        if table.cells.empty and table.geometry is None:
            raise refusal("it has no rows.", "não tem linhas.", where=table.source)
        return cls(_with_units_row(table), table.named)

    def texts(self, key: str) -> list[str]:
        headers = {folded(header): header for header in self.table.cells if header not in self.used}
        header = self.named.get(key) or next(
            (headers[word] for word in _TEXTS[key].split() if word in headers), None
        )
        if header is None:
            return [""] * len(self.table.cells)
        self.used[header] = key
        return self.table.texts(header)

    def numbers(self, key: str) -> np.ndarray:
        """In our unit, and NaN where blank. Several columns may serve, as one in km² and one in
        hectares.
        """
        values = np.full(len(self.table.cells), np.nan)
        for header, unit in self._headers(key).items():
            self.used[header] = key
            own = self._column(header, _QUANTITIES[key].units, unit)
            for row in np.flatnonzero(np.abs(own - values) > 0.02 * np.abs(values) + 1e-9):
                both = " / ".join(h for h, k in self.used.items() if k == key)
                self.faults.setdefault(
                    int(row),
                    say(
                        f"The columns {both} disagree. Correct one.",
                        f"As colunas {both} divergem. Corrija uma delas.",
                    ),
                )
            values = np.where(np.isnan(values), own, values)
        return values

    def _headers(self, key: str) -> dict[str, str]:
        quantity = _QUANTITIES[key]
        for named, implied in (
            (key, next(iter(quantity.units))),
            ("area_ha" if key == "area_km2" else "", "ha"),
        ):
            if named in self.named:
                return {self.named[named]: _unit_in(self.named[named], quantity) or implied}
        free = (header for header in self.table.cells if header not in self.named.values())
        return {header: unit for header in free if (unit := _unit_in(header, quantity)) is not None}

    def _column(self, header: str, units: Mapping[str, float], unit: str) -> np.ndarray:
        """A cell may have a unit of its own, as 85 ha has."""
        self.table.require_no_formulas(header)
        mark, values = self.table.mark_for(header), np.full(len(self.table.cells), np.nan)
        for row, cell in enumerate(self.table.cells[header]):
            typed = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None
            figure, own = (
                (typed[1], _folded(typed[2]))
                if typed and _folded(typed[2]) in units
                else (cell, unit)
            )
            try:
                value = as_number(figure, large=True, mark=mark)
                if np.isinf(value):
                    raise ValueError(cell)
            except ValueError as error:
                text = shortened(str(cell), 40)
                fault = say(
                    f"{header} is '{text}', which is no number.",
                    f"{header} é '{text}', que não é um número.",
                )
                if isinstance(error, AmbiguousError):
                    fault = say(
                        f"{header} is '{text}', which may have a decimal or a thousands mark. "
                        "Write it without thousands marks, or with one more decimal.",
                        f"{header} é '{text}', que pode ter separador decimal ou de milhar. "
                        "Escreva sem separador de milhar, ou com mais uma casa decimal.",
                    )
                self.faults.setdefault(row, fault)
                continue
            if own in units:
                values[row] = value * units[own]
            elif not np.isnan(value):
                choices = say(" or ", " ou ").join(
                    f"{header} ({_SHOWN.get(each, each)})" for each in list(units)[:2]
                )
                raise refusal(
                    f"the column '{header}' does not say its unit. Name it {choices}.",
                    f"a coluna '{header}' não diz a sua unidade. Chame-a de {choices}.",
                    where=self.table.source,
                )
        return values

    def lonlat(self, crs: Any) -> np.ndarray:
        """NaN where a row has no position, or one that cannot be read."""
        table = self.table
        if table.geometry is None:
            self.used.update(
                {header: key for key, header in table.headers(["latitude", "longitude"]).items()}
            )
        for _ in range(_MOST_BAD_POSITIONS):
            try:
                return positions(table, crs)
            except InputError as error:
                rows = range(len(table.cells))
                row = next((n for n in rows if str(error).startswith(f"{table.where(n)}: ")), None)
                if row is None or table.geometry is not None:
                    raise
                self.faults[row] = str(error).removeprefix(f"{table.where(row)}: ")
                cells = table.cells.astype(object)
                cells.iloc[
                    row, cells.columns.get_indexer(list(table.headers(POSITION_COLUMNS).values()))
                ] = None
                table = replace(table, cells=cells)
        return positions(self.table, crs)

    def require_no_faults(self) -> None:
        if self.faults:
            row = min(self.faults)
            raise InputError(f"{self.table.where(row)}: {self.faults[row]}")

    def require(self, *keys: str) -> None:
        """That these columns were found."""
        if missing := [key for key in keys if key not in self.used.values()]:
            have, hint = (
                listing(self.table.cells.columns, most=12),
                column_hint(missing[0], say("HEADER", "CABEÇALHO")),
            )
            raise refusal(
                f"it needs the column {listing(missing)}, but has: {have}. Name it, as with "
                f"{hint}.",
                f"é necessária a coluna {listing(missing)}, mas há: {have}. Indique-a, como em "
                f"{hint}.",
                where=self.table.source,
            )

    def own_columns(self) -> pd.DataFrame:
        """Those that were not read, to be handed back."""
        return self.table.other_columns(self.used).reset_index(drop=True)


_SHOWN = {"km2": "km²", "pct": "%", "mm": "m/m"}


def read_river_years(given: Any, columns: Any) -> tuple[pd.DataFrame, str]:
    """A row for each gauge and year, and the file's name. Here any fault is a refusal."""
    keys = ("area_km2", "year", "flow_m3s", "days")
    rows = Rows.read(given, ("code", "name", *keys), columns, name="stations")
    years = pd.DataFrame(
        {
            "code": map(gauge_code, rows.texts("code")),
            "name": rows.texts("name"),
            **{key: rows.numbers(key) for key in keys},
        }
    )
    years[["longitude", "latitude"]] = rows.lonlat(None)
    rows.require("code", *keys[:3])
    years = years[years["flow_m3s"].notna()]
    of_gauge = ["area_km2", "longitude", "latitude"]
    first = years.groupby("code")[of_gauge].transform("first")
    faults = {
        say(
            "The row needs a code, a whole year, a position and an area above 0.",
            "A linha exige código, ano inteiro, posição e área maior que 0.",
        ): (years["code"] == "")
        | (years["year"] % 1 != 0)
        | first.isna().any(axis=1)
        | (first["area_km2"] <= 0),
        say(
            "The gauge has another position or area on an earlier row.",
            "O posto tem outra posição ou área em uma linha anterior.",
        ): ((years[of_gauge] - first).abs() > 1e-3 * first.abs()).any(axis=1),
        say(
            "The gauge has another flow in this year. Give one maximum a year.",
            "O posto tem outra vazão neste ano. Informe uma máxima por ano.",
        ): years.duplicated(["code", "year"]) & ~years.duplicated(["code", "year", "flow_m3s"]),
    }
    for fault, found in faults.items():
        if found.any():
            rows.faults.setdefault(int(found.idxmax()), fault)
    rows.require_no_faults()
    years = years.assign(**first, year=years["year"].astype(int)).drop_duplicates(["code", "year"])
    return years.assign(date=years["year"].astype(str)), rows.table.source
