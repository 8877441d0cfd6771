"""A station table's numbers and positions: read, checked, and completed."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from regional._language import listing, number, option
from regional._messages import caution, refusal
from regional.gauges._columns import (
    CLIMATE_YEAR,
    GROWTH,
    GUMBEL,
    IDF,
    L_MOMENTS,
    PDF,
    derived_themes,
)
from regional.rainfall._disaggregation import disaggregation_named
from regional.rainfall._equations import idf_intensity_mm_h
from regional.readers.files._table import Table
from regional.spatial._boundaries import STATE_BOUNDS, slips

# Wide enough for any climate. They catch codes for missing values, other units, and coefficients
# under the wrong letter.
_POSSIBLE = {
    "altitude_m": (-500, 9000),
    "n_years": (2, 500),
    "mean_p24_mm": (1, 900),
    "sd_p24_mm": (0.01, 900),
    "cv": (0.001, 1.5),
    "a_kt": (-2, 0),
    "b_kt": (-2, -0.1),
    "gumbel_location_mm": (0.1, 900),
    "gumbel_scale_mm": (0.001, 900),
    "idf_a": (3, 200_000),
    "idf_b": (0, 0.7),
    "idf_c": (0, 200),
    "idf_d": (0.2, 2),
    "pdf_a": (-1, 1),
    "pdf_b": (0.01, 500),
    "pdf_c": (0.0001, 50),
    "pdf_d": (0, 0.7),
}
_POSSIBLE_IN_CLIMATE = {
    CLIMATE_YEAR: (1800, 2200),
    "climate_error": (0, 1),
    "trend_pct_decade": (-100, 100),
    "largest_day_mm": (0, 2000),
}
_REQUIRED = ("n_years", "mean_p24_mm", "sd_p24_mm")
_LARGE = ("altitude_m", "idf_a")


def station_numbers(table: Table, headers: dict[str, str]) -> dict[str, np.ndarray]:
    """Altitude, record length and all themes; themes that the table lacks are computed.

    A gauge known only by its IDF equation has NaN for the rest.
    """
    values = {
        column: _column(table, column, headers[column])
        if column in headers
        else np.full(len(table.cells), np.nan)
        for column in _POSSIBLE
    }
    mean, sd = values["mean_p24_mm"], values["sd_p24_mm"]
    bare = np.isnan(mean) & np.isnan(sd) & ~np.isnan([values[name] for name in IDF]).all(axis=0)
    for column in _REQUIRED:
        if (position := first_row(np.isnan(values[column]) & ~bare)) is not None:
            header = headers.get(column, column) if "mean_p24_mm" in headers else ", ".join(IDF)
            raise refusal(
                f"{header} is empty. Fill it in, or remove the gauge.",
                f"{header} está vazio. Preencha-o, ou remova o posto.",
                where=table.where(position),
            )
    _check_moments(table, mean, sd, values["cv"])
    derived = derived_themes(mean_p24_mm=mean, cv=sd / mean, disaggregation=disaggregation_named())
    for group in (("cv",), GROWTH, GUMBEL, IDF, PDF):
        absent = _absent(table, {column: values[column] for column in group}, bare)
        for column in group:
            values[column][absent & ~bare] = derived[column][absent & ~bare]
    _check_equations(table, values, bare)
    if np.isnan(values["n_years"]).any():
        return values
    return values | {"n_years": values["n_years"].astype("int64")}


def climate_columns(table: Table) -> dict[str, pd.Series]:
    """Those of a table in the climate of a year, alike however the table was saved."""
    if CLIMATE_YEAR not in table.cells:
        return {}
    columns = {
        name: pd.Series(_column(table, name, name), table.cells.index)
        for name in _POSSIBLE_IN_CLIMATE
        if name in table.cells
    }
    for name in (*L_MOMENTS, "max_error_pct"):  # too long in a CSV to pass for numbers unasked
        if name in table.cells:
            columns[name] = pd.Series(table.numbers(name), table.cells.index)
    years = columns[CLIMATE_YEAR] = columns[CLIMATE_YEAR].astype("Int64")
    if years.nunique() > 1:
        found = listing(sorted(years.dropna().unique()))
        raise refusal(
            f"its gauges are in the climates of different years: {found}. Fit them together, or "
            f"add one table to the other with {option('--add-stations')}.",
            f"os postos estão nos climas de anos diferentes: {found}. Ajuste-os juntos, ou some "
            f"uma tabela à outra com {option('--add-stations')}.",
            where=table.source,
        )
    if years.isna().any() and years.nunique():
        rows = listing(years.index[years.isna()])
        caution(
            f"row {rows} has no climate_year, and is taken as it is, beside gauges in the climate "
            f"of {years.max()}. {option('--add-stations')} would bring it to that climate.",
            f"a linha {rows} não tem climate_year, e é tomada como está, ao lado de postos no "
            f"clima de {years.max()}. {option('--add-stations')} a levaria a esse clima.",
            kind="climate_mixed",
            where=table.source,
        )
    if "largest_day_date" in table.cells:
        columns["largest_day_date"] = _iso_dates(table, "largest_day_date")
    return columns


def _iso_dates(table: Table, header: str) -> pd.Series:
    """A spreadsheet may have turned ours into its own dates, or into day/month/year."""
    texts = pd.Series(table.texts(header), table.cells.index)
    dates = pd.to_datetime(texts.str[:10], format="%Y-%m-%d", errors="coerce")
    local = texts.str.extract(r"^(\d+/\d+/\d{4})", expand=False)
    day_first = pd.to_datetime(local, format="%d/%m/%Y", errors="coerce")
    month_first = pd.to_datetime(local, format="%m/%d/%Y", errors="coerce")
    dates = dates.fillna(month_first if month_first.count() > day_first.count() else day_first)
    if (row := first_row(dates.isna() & (texts != ""))) is not None:
        raise refusal(
            f"{header} is '{texts.iloc[row]}'. Write it as 2024-05-02, or leave the cell empty.",
            f"{header} é '{texts.iloc[row]}'. Escreva como 2024-05-02, ou deixe a célula vazia.",
            where=table.where(row),
        )
    return dates.dt.strftime("%Y-%m-%d").fillna("")


def first_row(faulty: ArrayLike) -> int | None:
    """The position of the first row that is at fault, if any is."""
    positions = np.flatnonzero(faulty)
    return int(positions[0]) if positions.size else None


def impossible_themes(themes: dict[str, float]) -> list[str]:
    """Those that a station table would be refused for."""
    return [name for name, v in themes.items() if not _POSSIBLE[name][0] <= v <= _POSSIBLE[name][1]]


def _column(table: Table, column: str, header: str) -> np.ndarray:
    values = table.numbers(header, large=column in _LARGE)
    low, high = (_POSSIBLE | _POSSIBLE_IN_CLIMATE)[column]
    if (position := first_row((values < low) | (values > high))) is not None:
        value, span = number(values[position]), f"{number(low)} … {number(high)}"
        raise refusal(
            f"{header} is {value}, outside what is possible ({span}). Check its unit; "
            "if it marks a missing value, leave the cell empty.",
            f"{header} é {value}, fora do possível ({span}). Confira a unidade; "
            "se indica falta de dado, deixe a célula vazia.",
            where=table.where(position),
        )
    if (
        position := first_row((values % 1 > 0) & (column in ("n_years", CLIMATE_YEAR)))
    ) is not None:
        raise refusal(
            f"{header} is {number(values[position])}, but must be a whole number of years.",
            f"{header} é {number(values[position])}, mas deve ser um número inteiro de anos.",
            where=table.where(position),
        )
    return values


def _check_moments(table: Table, mean: np.ndarray, sd: np.ndarray, cv: np.ndarray) -> None:
    if (position := first_row((sd > 1.5 * mean) | (sd < 0.01 * mean))) is not None:
        pair = f"sd_p24_mm {number(sd[position])}, mean_p24_mm {number(mean[position])}"
        raise refusal(
            f"{pair}: annual maxima do not vary like that. Are the columns swapped, or is one "
            "of them a cv or a variance?",
            f"{pair}: máximas anuais não variam assim. As colunas estão trocadas, ou uma delas é "
            "um cv ou uma variância?",
            where=table.where(position),
        )
    rows = table.cells.index
    if (odd := (mean < 25) | (mean > 300)).any():
        caution(
            f"mean_p24_mm is outside 25 to 300 mm in row {listing(rows[odd])}. "
            "It should be the mean annual maximum in 24 hours, in millimetres.",
            f"mean_p24_mm está fora de 25 a 300 mm na linha {listing(rows[odd])}. "
            "Deve ser a média das máximas anuais de 24 horas, em milímetros.",
            kind="unusual_mean",
            where=table.source,
        )
    if (odd := np.abs(cv - sd / mean) > 0.011).any():
        caution(
            f"cv is not sd_p24_mm/mean_p24_mm in row {listing(rows[odd])}. The gumbel route uses "
            "the mean and sd; the coefficients route takes each column as it is.",
            f"cv difere de sd_p24_mm/mean_p24_mm na linha {listing(rows[odd])}. A rota gumbel usa "
            "a média e o desvio; a rota coefficients toma cada coluna como está.",
            kind="cv_differs",
            where=table.source,
        )


def _check_equations(table: Table, values: dict[str, np.ndarray], bare: np.ndarray) -> None:
    """An equation with no statistics beside it can only be checked against what rain does."""
    hourly = idf_intensity_mm_h(
        *(values[name] for name in IDF), duration_min=60, return_period_yr=10
    )
    if (position := first_row(bare & ((hourly < 8) | (hourly > 250)))) is not None:
        depth = number(hourly[position], ".3g" if hourly[position] < 100 else ".0f")
        raise refusal(
            f"its equation gives {depth} mm in 1 h at T = 10 years. It must give i in mm/h for t "
            "in minutes: check its units, and which letter is which.",
            f"a equação dá {depth} mm em 1 h com T = 10 anos. Ela deve dar i em mm/h para t em "
            "minutos: confira as unidades e o papel de cada letra.",
            where=table.where(position),
        )


def _absent(table: Table, group: dict[str, np.ndarray], bare: np.ndarray) -> np.ndarray:
    """The rows that lack coefficients which only make sense together."""
    empty = np.isnan(list(group.values()))
    absent, names = np.asarray(empty.all(axis=0)), ", ".join(group)
    if (position := first_row(empty.any(axis=0) & ~absent)) is not None:
        lacking = listing(name for name in group if np.isnan(group[name][position]))
        raise refusal(
            f"{lacking} is missing. Give all of {names}, or none, to have them computed.",
            f"falta {lacking}. Informe todos ({names}), ou nenhum, para que sejam calculados.",
            where=table.where(position),
        )
    if (absent & ~bare).any() and not absent.all():
        rows = listing(table.cells.index[absent & ~bare])
        caution(
            f"{names}: empty in row {rows}, and computed there from the mean and sd.",
            f"{names}: sem valor na linha {rows}; calculado ali pela média e pelo desvio.",
            kind="themes_computed",
            where=table.source,
        )
    return absent


def require_positions(table: Table, lonlat: np.ndarray, *, among: np.ndarray | bool = True) -> None:
    """Refuse a gauge with no position, or with one that a slip has put far from the state."""
    if (
        position := first_row(among & (np.isnan(lonlat).any(axis=1) | ~lonlat.any(axis=1)))
    ) is not None:
        raise refusal(
            "the gauge has no position. Fill in its latitude and longitude, or remove it.",
            "o posto não tem posição. Preencha a latitude e a longitude, ou remova-o.",
            where=table.where(position),
        )

    # A layer that lies wholly elsewhere is believed: its author has seen it on a map.
    believed = table.geometry is not None and not _near_state(lonlat).any() and (lonlat > 0).all()
    if (position := first_row(among & slipped(lonlat) & (not believed))) is not None:
        lon, lat = lonlat[position]
        raise refusal(
            f"latitude {lat:g}, longitude {lon:g} seem swapped or to lack a minus sign. "
            "In Rio Grande do Sul latitude is about -30 and longitude about -53.",
            f"latitude {lat:g}, longitude {lon:g} parecem trocadas ou sem o sinal negativo. "
            "No Rio Grande do Sul a latitude é cerca de -30 e a longitude, de -53.",
            where=table.where(position),
        )


def slipped(lonlat: np.ndarray) -> np.ndarray:
    """Which points would be near the state only if swapped or given their minus signs."""
    mended = [_near_state(points) for points in slips(lonlat).values()]
    return ~_near_state(lonlat) & np.any(mended, axis=0)


def _near_state(lonlat: np.ndarray) -> np.ndarray:
    return np.all((lonlat >= STATE_BOUNDS[:2]) & (lonlat <= STATE_BOUNDS[2:]), axis=1)
