"""Loading a station table, bundled or a user's, and readying it for a route."""

from collections.abc import Mapping
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from regional._arguments import chosen_language, named_headers
from regional._language import listing, number, option, say, shortened, speaking
from regional._messages import Message, caution, note, refusal
from regional._paths import SAMPAIO, edition_names
from regional.gauges._columns import (
    IDF,
    UNCLEAR_FLAG,
    derived_themes,
    flagged,
    settled,
)
from regional.gauges._editions import Edition, bundled_stations, from_sampaio
from regional.gauges._station_numbers import first_row
from regional.gauges._station_table import (
    LEAST_COLUMNS,
    OWN_CRS,
    SOURCE,
    checked_keys,
    letter_headers,
    renamed,
    source_of,
    stations_of,
    with_equation_columns,
)
from regional.rainfall._disaggregation import disaggregation_named
from regional.rainfall._equations import idf_intensity_mm_h
from regional.readers.files._sheets import NoHeaderError
from regional.readers.files._table import RowLimit, Table
from regional.readers.places._layers import PathOrFrame
from regional.readers.places._points import read_points
from regional.spatial._protocol import MOST_GAUGES, require_gauge_count

BY_DEFAULT = "edition_by_default"  # among the attrs of a table whose edition nobody named


def load_stations(
    path: PathOrFrame | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    edition: str | int | None = None,
    lang: str | None = None,
) -> gpd.GeoDataFrame:
    """A station table: a bundled edition, or your own, checked and completed.

    Parameters
    ----------
    path : str, path or DataFrame, optional
        A CSV, a workbook, a GeoPackage, a Shapefile or a GeoJSON, or a frame. It needs `code`,
        `latitude` and `longitude` (or points), `n_years`, `mean_p24_mm` and `sd_p24_mm`. A table
        of equations needs only the positions and `idf_a` to `idf_d`, or Plúvio's K, a, b and c.
    columns : dict, optional
        The headers of columns that are named otherwise, as `{"mean_p24_mm": "media"}`.
    edition : {"sampaio", "2024"}, optional
        Which bundled table to load when there is no `path`. The default is the 130 gauges of
        Sampaio (2011). "2024" has the records of 1956 to 2024, stated in the climate of 2024.
    lang : {"en", "pt"}, optional
        The language of errors and warnings. The default is the system's.

    Returns
    -------
    geopandas.GeoDataFrame
        A row for each gauge, in SIRGAS 2000. `mean_p24_mm` and `sd_p24_mm` are the mean and the
        standard deviation of its annual maxima in 24 hours.

    Examples
    --------
    >>> import regional
    >>> len(regional.load_stations())
    130
    >>> stations = regional.load_stations(edition="2024").set_index("code")
    >>> print(*stations.loc["02952038", ["largest_day_mm", "largest_day_date"]])
    398.7 2024-05-02
    """
    with speaking(chosen_language(lang)):
        if path is None:
            if named_headers("columns", columns):
                raise refusal(
                    f"{option('--column')} names the columns of your own table. Give it with "
                    f"{option('--stations')}.",
                    f"{option('--column')} indica colunas da sua própria tabela. Informe-a com "
                    f"{option('--stations')}.",
                )
            stations = bundled_stations(
                Edition.named(SAMPAIO if edition is None else edition).name
            ).copy()
            stations.attrs |= {BY_DEFAULT: True} if edition is None else {}
            return stations
        if edition is not None:
            raise refusal(
                f"{option('--edition')} chooses among the bundled tables, so it cannot go with "
                "your own.",
                f"{option('--edition')} escolhe entre as tabelas incluídas, e não pode acompanhar "
                "a sua.",
            )
        if isinstance(path, str) and path in edition_names() and not Path(path).exists():
            raise refusal(
                f"There is no file named {path}. For that edition, give "
                f"{option('--edition', path)}.",
                f"Não há arquivo chamado {path}. Para essa edição, use "
                f"{option('--edition', path)}.",
            )
        return read_stations(path, named_headers("columns", columns))


def read_stations(
    given: PathOrFrame, columns: Mapping[str, str], *, name: str = "stations"
) -> gpd.GeoDataFrame:
    """A user's table. In messages, a frame is called `name`."""
    named, limit = checked_keys(columns), RowLimit(MOST_GAUGES, require_gauge_count)
    try:
        table = read_points(given, [*LEAST_COLUMNS, *named.values()], limit, name=name)
    except NoHeaderError as error:
        raise refusal(
            f"{error} If it is a gauge's record, make a station table of it with `regional fit`.",
            f"{error} Se for a série de um posto, gere a tabela de postos com `regional fit`.",
        ) from None
    return stations_of(renamed(table, named))


def checked_stations(stations: pd.DataFrame) -> gpd.GeoDataFrame:
    """A table made or altered in Python, put through the same checks as a file."""
    if not isinstance(stations, pd.DataFrame):
        raise refusal(
            "stations must be a GeoDataFrame. Read a file with regional.load_stations(path).",
            "stations deve ser um GeoDataFrame. Leia um arquivo com regional.load_stations.",
        )
    checked = with_settled_flags(stations_of(Table.of(stations, "stations")))
    checked.attrs[SOURCE] = source_of(stations)
    checked.attrs[OWN_CRS] = stations.attrs.get(OWN_CRS) or checked.attrs[OWN_CRS]
    return checked


def with_settled_flags(stations: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """So that `flagged` does not take "not excluded" for "excluded"."""
    flags = stations["flags"].map(settled)
    if (row := first_row(flags.map(UNCLEAR_FLAG.search).notna())) is not None:
        code, text = stations["code"].iat[row], shortened(flags.iat[row])
        raise refusal(
            f"the flags of gauge {code} are '{text}', which may or may not leave it out. To leave "
            "it out, write 'excluded: ' and the reason. To keep it, take that word out.",
            f"a coluna flags do posto {code} traz '{text}', que pode ou não deixá-lo de fora. "
            "Para deixá-lo, escreva 'excluído: ' e o motivo. Para mantê-lo, tire essa palavra.",
            where=source_of(stations),
        )
    return stations.assign(flags=flags)


def warn_of_unused_letters(stations: gpd.GeoDataFrame) -> None:
    if letters := listing(letter_headers(stations.columns), most=8):
        caution(
            f"The columns {letters} are not used: {option('--route', 'coefficients')} reads idf_a "
            f"to idf_d. Name them with {option('--column')}, or use "
            f"{option('--route', 'intensities')}.",
            f"As colunas {letters} não são usadas: {option('--route', 'coefficients')} lê idf_a a "
            f"idf_d. Indique-as com {option('--column')}, ou use "
            f"{option('--route', 'intensities')}.",
            kind="letters_unused",
        )


def with_lettered_equations(stations: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """With the equations of bare letters, such as K, a, b and c, in place of computed ones."""
    if not letter_headers(stations.columns):
        return stations
    given = stations.drop(columns=list(IDF)) if computed_equations(stations).all() else stations
    own = stations_of(with_equation_columns(Table.of(given, source_of(stations))))
    own.attrs = stations.attrs
    return own


def excluded_by_user(stations: pd.DataFrame) -> pd.DataFrame:
    """The gauges that a user's flag leaves out. Sampaio's own flags are in the manual."""
    out = stations[flagged(stations, "excluded")]
    if out.empty:
        return out
    ours = bundled_stations(SAMPAIO).set_index("code")["flags"].reindex(out["code"]).to_numpy()
    return out[~(from_sampaio(out) & (out["flags"] == ours))]


def exclusion_notes(out: pd.DataFrame) -> list[Message]:
    """Names the gauges that `excluded_by_user` gave."""
    pairs = zip(out["code"], out["flags"], strict=True)
    if not (shown := ", ".join(f"{code} ('{shortened(text, 40)}')" for code, text in pairs)):
        return []
    return [
        note(
            "excluded_by_flag",
            f"Left out, as their flags say: {shown}. To use a gauge, remove that word.",
            f"Ficam de fora, pela coluna flags: {shown}. Para usar um posto, retire a palavra.",
        )
    ]


def computed_equations(stations: pd.DataFrame) -> np.ndarray:
    """Which rows have just the equation that is computed for a row with none."""
    mean, sd = stations["mean_p24_mm"].to_numpy(), stations["sd_p24_mm"].to_numpy()
    computed = derived_themes(mean_p24_mm=mean, cv=sd / mean, disaggregation=disaggregation_named())
    return np.all([np.isclose(stations[name], computed[name], rtol=1e-9) for name in IDF], axis=0)


_NEIGHBOURS, _MOST_RATIO, _MOST_CV = 9, 2.5, 1.0


def without_impossible(own: gpd.GeoDataFrame, network: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Less the gauges that cannot be true beside their neighbours in the `network`, with a warning.

    One in another unit would move the answers far around it, and the variogram of them all. The
    level of a gauge known only by its equation is that of its rain in an hour.
    """
    from scipy.spatial import KDTree  # slow to import, and the bundled gauges need none

    by_mean = own["mean_p24_mm"].notna().all() and network["mean_p24_mm"].notna().all()
    level, around = (
        table["mean_p24_mm"].to_numpy(float)
        if by_mean
        else idf_intensity_mm_h(
            *table[list(IDF)].to_numpy(float).T, duration_min=60, return_period_yr=10
        )
        for table in (own, network)
    )
    if len(network) < 5:
        return own
    tree = KDTree(network.get_coordinates())
    degrees, nearest = tree.query(own.get_coordinates(), min(_NEIGHBOURS, len(network)))
    ratio = level / np.median(around[nearest], axis=1)
    unlike = (np.abs(np.log(ratio)) > np.log(_MOST_RATIO)) & (degrees[:, 2] < 3)
    cv = (own["sd_p24_mm"] / own["mean_p24_mm"]).to_numpy(float)
    out = (unlike | ((cv > _MOST_CV) & (np.median(network["cv"]) < _MOST_CV / 2))) & ~flagged(
        own, "excluded"
    )
    times = say("times its neighbours' rain", "vezes a chuva dos vizinhos")
    why = [
        f"{number(r, '.2g')} {times}" if odd else f"cv {number(v, '.2f')}"
        for r, v, odd in zip(ratio[out], cv[out], unlike[out], strict=True)
    ]
    if shown := listing(
        (f"{code} ({text})" for code, text in zip(own["code"][out], why, strict=True)), most=20
    ):
        caution(
            f"Left out, as they cannot be true: {shown}. Check their unit, and their positions.",
            f"Ficam de fora, pois não podem estar certos: {shown}. Confira a unidade e a posição.",
            kind="impossible_gauge",
        )
    return own[~out].reset_index(drop=True) if out.any() else own
