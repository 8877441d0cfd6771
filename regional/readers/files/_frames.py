"""Records that a Python caller gives as pandas objects, laid out as a worksheet would hold them."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import geopandas as gpd
import numpy as np
import pandas as pd

from regional._arguments import PathLike, one_path, several, wrong_type
from regional._language import folded
from regional._messages import refusal
from regional.readers.files._cells import as_text
from regional.readers.files._dates import FIRST_YEAR, LAST_YEAR

_YEAR_HEADERS = {"year", "ano", "anos", "anohidrologico", "wateryear"}
_DATE_HEADERS = {"date", "data", "datetime", "datahora"}


@dataclass(frozen=True, eq=False)
class GivenTable:
    """A Series or a DataFrame. Its `name` stands where a file's would: in messages, and as the
    code of a gauge that has none."""

    data: pd.Series | pd.DataFrame
    name: str

    def __str__(self) -> str:
        return self.name

    def header(self) -> list[str]:
        return list(GivenTable(self.data.head(), self.name).rows()[0][1])

    def rows(self) -> list[tuple[int, list[Any]]]:
        """The header as row 0, then the rows counted from 1. The index comes first."""
        if self.data.empty:
            raise refusal("the table is empty.", "a tabela está vazia.", where=self.name)
        columns = _columns(self.data)
        columns = [*_index_columns(self.data.index, [name for name, _ in columns]), *columns]
        body = zip(*(_cells(column) for _, column in columns), strict=True)
        return [(0, [name for name, _ in columns]), *enumerate(map(list, body), 1)]


Records: TypeAlias = PathLike | pd.Series | pd.DataFrame  # one item, as a caller gives it
Source: TypeAlias = PathLike | GivenTable
_ACCEPTED = (str, os.PathLike, pd.Series, pd.DataFrame, GivenTable)


def record_sources(name: str, value: Any) -> list[Source]:
    """A caller's argument as a list of paths and tables. `name` is its keyword.

    >>> [str(source) for source in record_sources("files", ["a.csv", pd.Series([1.0])])]
    ['a.csv', 'table 2']
    """
    items = (value,) if isinstance(value, pd.Series) and not _lists_paths(value) else several(value)
    if not items or not all(isinstance(item, _ACCEPTED) for item in items):
        raise wrong_type(
            name,
            value,
            "a path, a pandas Series or DataFrame, or a list of these",
            "um caminho, uma Series ou um DataFrame do pandas, ou uma lista deles",
        )
    for item in items:
        if isinstance(item, str | os.PathLike):
            one_path(name, item)
    if len(items) == 1:
        return [as_source(items[0])]
    return [as_source(item, f"table {position}") for position, item in enumerate(items, 1)]


def as_source(given: Records | Source, name: str = "table") -> Source:
    """A pandas object with its name; anything else as it is."""
    return GivenTable(given, name) if isinstance(given, pd.Series | pd.DataFrame) else given


def source_stem(source: Source) -> str:
    """A file's name less its folder and suffix, or a table's name."""
    return source.name if isinstance(source, GivenTable) else Path(source).stem


def _lists_paths(series: pd.Series) -> bool:
    """A column of file names is a list of paths, and no record."""
    if series.empty or not pd.api.types.is_integer_dtype(series.index) or _are_years(series.index):
        return False
    return all(isinstance(item, str | os.PathLike) for item in series)


def _columns(data: pd.Series | pd.DataFrame) -> list[tuple[str, Any]]:
    if isinstance(data, pd.Series):
        data = data.to_frame(0 if data.name is None else data.name)
    columns = [
        (_header(name), column) for name, column in data.items() if column.dtype != "geometry"
    ]
    if [name for name, _ in columns] == ["0"]:  # what pandas calls a column with no name
        return [("value", columns[0][1])]
    if isinstance(data, gpd.GeoDataFrame) and not any(
        folded(name).startswith("lat") for name, _ in columns
    ):
        columns += _point_columns(data)
    return columns


def _point_columns(data: gpd.GeoDataFrame) -> list[tuple[str, Any]]:
    if data.active_geometry_name is None or data.crs is None or set(data.geom_type) != {"Point"}:
        return []
    points = data.geometry.to_crs(4674)
    return [("longitude", points.x), ("latitude", points.y)]


def _header(name: Any) -> str:
    parts = name if isinstance(name, tuple) else (name,)
    return " ".join(filter(None, map(as_text, parts)))


def _index_columns(index: pd.Index, headers: list[str]) -> list[tuple[str, Any]]:
    """The levels that say something. A mere count of rows does not."""
    keys = set(map(folded, headers))
    dated = not keys.isdisjoint(_YEAR_HEADERS | _DATE_HEADERS)
    columns = []
    for position in range(index.nlevels):
        level = index.get_level_values(position)
        name = _header(level.name)
        if _is_yearly(level) and folded(name) not in _YEAR_HEADERS:
            name = "year"
        elif not name and isinstance(level, pd.DatetimeIndex | pd.PeriodIndex):
            name = "date"
        elif not name and index.nlevels == 1 and (dated or _counts_rows(level)):
            continue
        elif not name and _are_years(level):
            name = "year"
        if not name or folded(name) not in keys:
            columns.append((name, level))
    return columns


def _is_yearly(level: pd.Index) -> bool:
    """Periods of a year, or years under the name that `groupby(index.year)` leaves."""
    if isinstance(level, pd.PeriodIndex):
        return level.freqstr.startswith(("Y", "A"))
    return folded(_header(level.name)) in _DATE_HEADERS and _are_years(level)


def _are_years(level: pd.Index) -> bool:
    return pd.api.types.is_numeric_dtype(level) and bool(
        ((level >= FIRST_YEAR) & (level <= LAST_YEAR)).all()
    )


def _counts_rows(level: pd.Index) -> bool:
    return pd.api.types.is_integer_dtype(level) and level.max() < 1e6 and not _are_years(level)


def _cells(column: pd.Series | pd.Index) -> list[Any]:
    """Times keep their clock and lose their zone, as they do in a file."""
    values = pd.Index(column)
    if isinstance(values, pd.PeriodIndex):
        values = values.year if _is_yearly(values) else values.to_timestamp()
    if isinstance(values, pd.DatetimeIndex):
        return list(values.tz_localize(None).to_pydatetime())
    if str(values.dtype).lower() == "float32":  # else 87.6 would become 87.5999985
        return list(values.to_numpy(np.float32, na_value=np.nan).astype(str).astype(float))
    return list(values.tolist())
