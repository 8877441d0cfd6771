"""A table that was read, made into a station table: checked, and completed."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from regional._columns import keys_by_label
from regional._language import column_hint, folded, listing, option, say
from regional._messages import InputError, caution, refusal
from regional.gauges._columns import (
    CLIMATE_FORMAT,
    CLIMATE_YEAR,
    COLUMNS,
    FORMAT_COLUMN,
    IDF,
    L_MOMENTS,
    NO_POSITION,
    SPAN,
    THEMES,
)
from regional.gauges._station_numbers import (
    climate_columns,
    first_row,
    impossible_themes,
    require_positions,
    station_numbers,
)
from regional.readers.files._cells import gauge_code
from regional.readers.files._headers import header_key
from regional.readers.files._table import Table
from regional.readers.places._layers import require_known_format
from regional.readers.places._points import positions
from regional.spatial._crs import GEOGRAPHIC
from regional.spatial._protocol import MOST_GAUGES, require_gauge_count

# Which of a table's columns is which coefficient of i = a*T^b/(t+c)^d.
#
# Authors give the same letters different parts, so only two sets of them are taken as they are.


_OURS, _PLUVIO = "abcd", "kabc"
_ANY_LETTER = {*"kabcdmnsfg", "t0", "to", "alfa", "alpha", "beta"}
# Too loose for a station table, where tmax may be a temperature.
_BESIDE_EQUATIONS = {
    "name": {"local", "localidade", "place", "locality"},
    SPAN[0]: {"tmin", "tminmin", "tminimo", "duracaominima", "duracaominimamin"},
    SPAN[1]: {"tmax", "tmaxmin", "tmaximo", "duracaomaxima", "duracaomaximamin"},
}
_KEYS = (*COLUMNS, "latitude", "longitude", *SPAN, *L_MOMENTS)


def checked_keys(columns: Mapping[str, str]) -> dict[str, str]:
    """Our column's name to the user's header. Either set of letters may be the keys."""
    named = {str(key).strip().lower(): str(header) for key, header in columns.items()}
    letters = _PLUVIO if "k" in named else _OURS
    names = dict(zip(letters, IDF, strict=True))
    chosen = {names.get(key, key): header for key, header in named.items()}
    if unknown := listing(key for key in chosen if key not in _KEYS):
        raise refusal(
            f"{option('--column')}: a station table has no {unknown}. The keys are its columns, "
            "such as code, latitude, n_years, mean_p24_mm, sd_p24_mm and idf_a to idf_d.",
            f"{option('--column')}: uma tabela de postos não tem {unknown}. As chaves são as suas "
            "colunas, como code, latitude, n_years, mean_p24_mm, sd_p24_mm e idf_a a idf_d.",
        )
    repeated = len(chosen) < len(named) or len(set(chosen.values())) < len(chosen)
    if repeated or 0 < len(chosen.keys() & set(IDF)) < len(IDF):
        raise refusal(
            f"Name each column once, and all four coefficients or none. {_how()}",
            f"Indique cada coluna uma vez, e os quatro coeficientes ou nenhum. {_how()}",
        )
    return chosen


def renamed(table: Table, columns: Mapping[str, str]) -> Table:
    """With our names on the columns that the user pointed to. One that had such a name is kept."""
    headers, names = list(table.cells.columns), {}
    for key, wanted in columns.items():
        found = [h for h in headers if h == wanted] or [
            h for h in headers if folded(h) == folded(wanted)
        ]
        if len(found) != 1 or found[0] in names:
            raise refusal(
                f"{column_hint(key, wanted)}: no one column has that name. It has: "
                f"{listing(headers, most=12)}.",
                f"{column_hint(key, wanted)}: não há uma única coluna com esse nome. Há: "
                f"{listing(headers, most=12)}.",
                where=table.source,
            )
        names[found[0]] = key
    cells, taken = table.cells.copy(), {folded(key) for key in columns}
    if IDF[0] in columns:
        taken |= _ANY_LETTER - {"n"}  # the user has chosen among them
        named = {key: header for header, key in names.items()}
        empty = _empty_rows(table, [named[key] for key in IDF])
        for key, header in table.headers(IDF).items():  # two tables, one pasted under the other
            cells[named[key]] = cells[named[key]].astype(object).mask(empty, table.cells[header])
    displaced = {h: f"{h}_original" for h in headers if header_key(h) in taken}
    return replace(table, cells=cells.rename(columns=displaced | names))


def _empty_rows(table: Table, headers: Iterable[str]) -> np.ndarray:
    return np.all([np.array(table.texts(header)) == "" for header in headers], axis=0)


def letter_headers(headers: Iterable[str]) -> list[str]:
    """Those that seem to be the coefficients of an equation."""
    found = [header for header in headers if header_key(header) in _ANY_LETTER]
    return found if len(found) >= 3 else []


def with_loose_names(table: Table) -> Table:
    """With our names on what goes with an equation: its place, and its range of durations."""
    names = {
        key: header
        for key, spellings in _BESIDE_EQUATIONS.items()
        for header in table.cells.columns
        if header_key(header) in spellings and not table.headers([key])
    }
    return renamed(table, names)


def with_equation_columns(table: Table) -> Table:
    """With idf_a to idf_d in place of bare letters, if the table has those."""
    if not (found := letter_headers(table.cells.columns)):
        return table
    letters = {header_key(header): header for header in found}
    # A lone n beside a whole set is the number of years, as in any station table.
    keys = sorted(header_key(header) for header in found if header_key(header) != "n")
    order = next((known for known in (_OURS, _PLUVIO) if sorted(known) == keys), None)
    if order is None:
        raise _ambiguous(table, found)
    a, b, c, d = (letters[letter] for letter in order)
    medians = {
        name: float(np.median(values[~np.isnan(values)]))
        for name, header in zip(IDF, (a, b, c, d), strict=True)
        if not np.isnan(values := table.numbers(header, large=name == "idf_a")).all()
    }
    if len(medians) < len(IDF) or impossible_themes(medians) or medians["idf_b"] > medians["idf_d"]:
        raise _ambiguous(table, found)
    _require_one_equation(table, (a, b, c, d))
    caution(
        f"the columns are read as i = {a} * T^{b} / (t + {c})^{d}, in mm/h with t in minutes.",
        f"as colunas são lidas como i = {a} * T^{b} / (t + {c})^{d}, em mm/h com t em minutos.",
        kind="letters_read",
        where=table.source,
    )
    return renamed(table, dict(zip(IDF, (a, b, c, d), strict=True)))


def _require_one_equation(table: Table, letters: tuple[str, ...]) -> None:
    if len(ours := list(table.headers(IDF).values())) < len(IDF):
        return
    first, second = (
        np.array([table.numbers(header, large=header == group[0]) for header in group])
        for group in (ours, letters)
    )
    if (position := first_row((np.abs(first - second) > 1e-3 * first).any(axis=0))) is not None:
        choice = " ".join(f"{column_hint(key, h)}" for key, h in zip(IDF, letters, strict=True))
        raise refusal(
            f"it has two equations, in {listing(ours)} and in {listing(letters)}. Remove one, or "
            f"choose, as with: {choice}",
            f"há duas equações, em {listing(ours)} e em {listing(letters)}. Remova uma, ou "
            f"escolha, como em: {choice}",
            where=table.where(position),
        )


def _ambiguous(table: Table, headers: list[str]) -> InputError:
    found = listing(headers, most=8)
    return refusal(
        f"it is not clear which of {found} is which coefficient. {_how()}",
        f"não está claro qual coeficiente é cada uma das colunas {found}. {_how()}",
        where=table.source,
    )


def _how() -> str:
    example = (
        f"{option('--column', 'idf_a=K')} {option('--column', 'idf_b=m')} "
        f"{option('--column', 'idf_c=b')} {option('--column', 'idf_d=n')}"
    )
    return say(
        f"We write i = idf_a * T^idf_b / (t + idf_c)^idf_d. For i = K*T^m/(t+b)^n, say: {example}",
        f"Usamos i = idf_a * T^idf_b / (t + idf_c)^idf_d. Para i = K*T^m/(t+b)^n, use: {example}",
    )


_DASHES = re.compile(r"^(?:[-–—?*]+|s/[nc]|n/?[ad]|sem c[óo]digo)$", re.IGNORECASE)
LEAST_COLUMNS = ("code", "latitude", "longitude", "n_years", "mean_p24_mm", "sd_p24_mm")
SOURCE = "source"  # key of `attrs`: the file that a table came from, for messages
OWN_CRS = "input_crs"  # key of `attrs`: the CRS that a GIS layer came in


def stations_of(table: Table) -> gpd.GeoDataFrame:
    if not 0 < len(table.cells) <= MOST_GAUGES:
        require_gauge_count(len(table.cells), table.source)
    if "mean_p24_mm" in map((keys := keys_by_label()).get, table.cells.columns):
        table = replace(table, cells=table.cells.rename(columns=keys))  # written with --labels
    if not _has_statistics(table):
        table = with_loose_names(with_equation_columns(table))
    headers = table.headers(COLUMNS)
    if "mean_p24_mm" not in headers and IDF[0] in headers and headers.get("n_years") != "n_years":
        headers.pop("n_years", None)  # beside an equation alone, "Anos" may be 1970-2000
    if _has_statistics(table) or not headers.keys() & set(IDF):
        _require_columns(table, [name for name in LEAST_COLUMNS if name in COLUMNS])
    if table.geometry is None:  # x and y would need a CRS, which nothing here can give
        _require_columns(table, ["latitude", "longitude"])
    _require_format(table)
    table = _without_unplaced(table, headers)
    lonlat = positions(table)
    require_positions(table, lonlat)
    columns: dict[str, object] = {
        name: table.texts(headers[name]) if name in headers else [""] * len(lonlat)
        for name in ("name", "municipality", "basin", "flags")
    }
    columns |= {"code": _codes(table, headers.get("code")), **station_numbers(table, headers)}
    stations = gpd.GeoDataFrame(
        {name: columns[name] for name in COLUMNS},
        geometry=gpd.points_from_xy(*lonlat.T),
        crs=GEOGRAPHIC,
    )
    used = set(headers.values())
    if table.geometry is None:
        used |= set(table.headers(["latitude", "longitude"]).values())
    others = table.other_columns(used).assign(**climate_columns(table))
    for header, cells in others.items():
        if header.lower() not in (*COLUMNS, "geometry"):
            stations.insert(len(stations.columns) - 1, header, cells.array)
    stations = _one_row_each(stations, table)
    stations.attrs[OWN_CRS] = None if table.geometry is None else table.geometry.crs.to_wkt()
    stations.attrs[SOURCE] = table.source
    return stations


def source_of(stations: pd.DataFrame) -> str:
    """What a message calls the table: its file, if it came from one."""
    return str(stations.attrs.get(SOURCE, "stations"))


def climate_year_of(stations: pd.DataFrame) -> int | None:
    """The year in whose climate a checked table is stated, if any."""
    years = stations[CLIMATE_YEAR].dropna() if CLIMATE_YEAR in stations else []
    return int(max(years)) if len(years) else None


def _require_format(table: Table) -> None:
    for header in table.headers([FORMAT_COLUMN]).values():
        for version in set(table.texts(header)) - {""}:
            require_known_format(version, table.source, CLIMATE_FORMAT)
            if version.startswith(str(CLIMATE_FORMAT)) and CLIMATE_YEAR not in table.cells:
                raise refusal(
                    "it is in format 2, but lacks that format's column climate_year. Upgrade "
                    "regional if a later release wrote it; otherwise put the column back.",
                    "está no formato 2, mas falta a coluna climate_year desse formato. Atualize o "
                    "regional se foi gravada por versão posterior; senão, reponha a coluna.",
                    where=table.source,
                )


def _has_statistics(table: Table) -> bool:
    """Whether the mean and sd are there as columns, and in every row."""
    headers = table.headers(["mean_p24_mm", "sd_p24_mm"]).values()
    return len(headers) == 2 and all(all(table.texts(header)) for header in headers)


def _without_unplaced(table: Table, headers: dict[str, str]) -> Table:
    """`regional fit` keeps a gauge with no position in its table, for the sake of its equation."""
    flags = table.texts(headers["flags"]) if "flags" in headers else []
    if not any(NO_POSITION in text for text in flags):
        return table
    unplaced = np.isnan(positions(table)).all(axis=1) & [NO_POSITION in text for text in flags]
    if unplaced.any():
        codes = listing(np.array(_codes(table, headers.get("code")))[unplaced])
        caution(
            f"gauge {codes} has no position, and is left out.",
            f"o posto {codes} não tem posição, e fica de fora.",
            kind="no_position",
            where=table.source,
        )
    if unplaced.all():
        require_gauge_count(0, table.source)
    geometry = None if table.geometry is None else table.geometry[~unplaced]
    return replace(table, cells=table.cells[~unplaced], geometry=geometry)


def _require_columns(table: Table, names: list[str]) -> None:
    if lacking := [name for name in names if name not in table.headers(names)]:
        found = listing(table.cells.columns, most=12)
        raise refusal(
            f"it lacks the column {', '.join(lacking)}. A station table needs "
            f"{', '.join(LEAST_COLUMNS)}; one of equations needs the position and idf_a to idf_d. "
            f"This one has: {found}. Name another header with {option('--column', 'KEY=HEADER')}.",
            f"falta a coluna {', '.join(lacking)}. Uma tabela de postos exige "
            f"{', '.join(LEAST_COLUMNS)}; uma de equações, a posição e idf_a a idf_d. Esta tem: "
            f"{found}. Indique outro cabeçalho com {option('--column', 'CHAVE=CABEÇALHO')}.",
            where=table.source,
        )


def _codes(table: Table, header: str | None) -> list[str]:
    """A gauge with a dash for a code, or in a table of equations with none, takes its row's."""
    if header is None:
        return [str(row + 1) for row in range(len(table.cells))]
    codes = [_DASHES.sub("", text) for text in table.texts(header)]
    typed = [bool(_DASHES.fullmatch(str(cell).strip())) for cell in table.cells[header]]
    empty = [not code and not dash for code, dash in zip(codes, typed, strict=True)]
    if (position := first_row(empty)) is not None and _has_statistics(table):
        raise refusal(
            f"{header} is empty. Give each gauge a code of its own.",
            f"{header} está vazio. Dê a cada posto um código próprio.",
            where=table.where(position),
        )
    rows = zip(codes, table.cells.index, strict=True)
    return [gauge_code(code) if code else f"#{row}" for code, row in rows]


def _one_row_each(stations: gpd.GeoDataFrame, table: Table) -> gpd.GeoDataFrame:
    repeated = stations[stations["code"].duplicated(keep=False)]
    for code, group in repeated.groupby("code", sort=False):
        rows = listing(table.cells.index[group.index])
        if len(group[["n_years", *THEMES]].drop_duplicates()) > 1:
            raise refusal(
                f"gauge {code} is in rows {rows} with different values. Keep one of them, or "
                "give each a code of its own.",
                f"o posto {code} está nas linhas {rows} com valores diferentes. Deixe só uma, "
                "ou dê a cada uma um código próprio.",
                where=table.source,
            )
        caution(
            f"gauge {code} is in rows {rows}. It counts once, at the later position.",
            f"o posto {code} está nas linhas {rows}. Conta uma vez, na última posição.",
            kind="repeated_gauge",
            where=table.source,
        )
    return stations.drop_duplicates("code", keep="last").reset_index(drop=True)
