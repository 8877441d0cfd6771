"""Official basins: from a user's layer, or as installed on this computer."""

import os
from pathlib import Path

import geopandas as gpd
import numpy as np
import platformdirs
import shapely

from regional._language import listing, say
from regional._messages import InputError, caution, refusal
from regional.readers.files._table import Table
from regional.readers.places._layers import PathOrShapes
from regional.readers.places._polygons import outlines, read_polygons
from regional.spatial._boundaries import Basins, basin_code, state
from regional.spatial._crs import GEOGRAPHIC


def installed_path() -> Path:
    """In the user's data folder, or in REGIONAL_HOME if that is set."""
    home = os.environ.get("REGIONAL_HOME") or platformdirs.user_data_dir(
        "regional", appauthor=False
    )
    return Path(home) / "basins.gpkg"


def current_basins(given: PathOrShapes | None = None, *, name: str = "basins") -> Basins:
    """Those of a file or a frame, else the installed ones, else our approximate ones."""
    if given is not None:
        return read_basins(given, name=name)
    if not installed_path().exists():
        return Basins.bundled()
    try:
        table = read_polygons(installed_path(), preferred="basins")
        return _by_code(table, outlines(table), _codes(table))
    except InputError as error:
        remedy = say(
            "These are the installed basins: install them again, or run `regional basins --reset`.",
            "São as bacias instaladas: instale-as de novo, ou rode `regional basins --reset`.",
        )
        raise InputError(f"{error}\n{remedy}") from None


def read_basins(given: PathOrShapes, source: str | None = None, *, name: str = "basins") -> Basins:
    """A layer with all 25 basins, each known by its code or its name in any column."""
    table = read_polygons(given, name=name, preferred="basins", source=source)
    shapes, codes = outlines(table), _codes(table)
    basins = _by_code(table, shapes, codes)
    if unknown := [row for row, code in zip(table.cells.index, codes, strict=True) if code is None]:
        caution(
            f"row {listing(unknown)} names none of the 25 basins, and is left out.",
            f"a linha {listing(unknown)} não nomeia nenhuma das 25 bacias, e fica de fora.",
            kind="row_names_no_basin",
            where=table.source,
        )
    theirs, ours = basins.frame.geometry.to_numpy(), Basins.bundled().frame.geometry.to_numpy()
    if not shapely.intersects(state(), theirs).all():
        raise refusal(
            "its basins do not all lie in Rio Grande do Sul. Check the layer's CRS.",
            "nem todas as bacias ficam no Rio Grande do Sul. Confira o SRC da camada.",
            where=table.source,
        )
    if (astray := shapely.area(theirs & ours) < 0.25 * shapely.area(theirs)).any():
        names = listing(basins.frame["code"][astray])
        caution(
            f"{names} lies far from where that basin is known to be. Check the layer's labels.",
            f"{names} fica longe de onde se sabe que essa bacia está. Confira os rótulos.",
            kind="basin_out_of_place",
            where=table.source,
        )
    return basins


def _codes(table: Table) -> list[str | None]:
    """From the column that names the most basins; others that name many must agree with it."""
    columns = [[basin_code(text) for text in table.texts(header)] for header in table.cells]
    counts = [len(set(column) - {None}) for column in columns]
    useful = [column for column, n in zip(columns, counts, strict=True) if n > max(counts) / 2]
    codes: list[str | None] = []
    for position in range(len(table.cells)):
        named = sorted({code for column in useful if (code := column[position])})
        if len(named) > 1:
            raise refusal(
                f"its columns name different basins: {listing(named)}. Correct one of them.",
                f"as colunas nomeiam bacias diferentes: {listing(named)}. Corrija uma delas.",
                where=table.where(position),
            )
        codes.append(named[0] if named else None)
    return codes


def _by_code(table: Table, shapes: np.ndarray, codes: list[str | None]) -> Basins:
    known = Basins.bundled().frame[["code", "name"]]
    merged = [
        shapely.union_all(shapes[[code == wanted for code in codes]]) for wanted in known["code"]
    ]
    if len(lacking := known[shapely.is_empty(merged)]):
        names = listing(lacking["code"] + " " + lacking["name"], most=4)
        raise refusal(
            f"{len(lacking)} of the 25 basins are not in it: {names}. A column must hold each "
            "one's code or name, as `regional basins` lists them.",
            f"faltam {len(lacking)} das 25 bacias: {names}. Uma coluna deve trazer o código ou o "
            "nome de cada uma, como `regional basins` as lista.",
            where=table.source,
        )
    return Basins(gpd.GeoDataFrame(known, geometry=merged, crs=GEOGRAPHIC), approximate=False)
