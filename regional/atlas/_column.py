"""Any numeric column of any table of points, interpolated."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np

from regional._language import folded, listing, number, say
from regional._messages import Message, caution, refusal
from regional.atlas._editions import chosen_table, record_notes, source_text
from regional.atlas._network import Network, Region
from regional.atlas._route import structure_note
from regional.gauges._station_numbers import require_positions
from regional.gauges._station_table import OWN_CRS
from regional.readers.files._table import RowLimit, Table
from regional.readers.places._basins import current_basins
from regional.readers.places._points import positions, read_points
from regional.spatial._boundaries import Basins
from regional.spatial._crs import GEOGRAPHIC, in_metres, parsed_crs
from regional.spatial._grid import Grid
from regional.spatial._methods import Fit, Method
from regional.spatial._protocol import MOST_GAUGES, require_gauge_count

_MISSING_CODES = (-999, -9999, -99999, -32768)


@dataclass(frozen=True, eq=False)
class ColumnModel:
    """One column of a table of points, interpolated.

    `points` holds the rows that were used, with all their columns.
    """

    name: str
    source: str
    points: gpd.GeoDataFrame
    network: Network
    method: Method
    fit: Fit
    region: Region
    basins: Basins
    edition: str | None
    record_notes: list[Message]

    @classmethod
    def of(
        cls,
        points: Any,
        column: str,
        method: Method,
        *,
        crs: Any = None,
        region: Any = None,
        basins: Any = None,
        resolution_km: float | None = None,
        edition: Any = None,
        add_stations: Any = None,
        columns: Mapping[str, str] = {},
    ) -> "ColumnModel":
        """With no points, the bundled gauges. `crs` is for x and y and, if metric, the grid."""
        old: list[Message] = []
        if points is None or edition is not None or add_stations is not None:
            stations, edition = chosen_table(
                points,
                edition=edition,
                added=add_stations,
                columns=columns or None,
                default="sampaio",
            )
            network = Network.of(stations)
            source, old = source_text(network, edition), record_notes(network)
            table = Table.of(stations, "stations")
        else:
            expected = (column, "latitude", "longitude", "x", "y")
            # Rows with no value are no gauges, so only a far longer file is refused unread.
            table = read_points(
                points, expected, RowLimit(10 * MOST_GAUGES, require_gauge_count), columns=columns
            )
            source = Path(table.source).name
        name = _header(table, column)
        values, lonlat = _values(table, name), positions(table, crs)
        used = ~np.isnan(values)
        require_gauge_count(int(used.sum()), table.source)
        require_positions(table, lonlat, among=used)
        cells = table.other_columns()
        cells[name] = values
        cells = cells.rename(columns={"geometry": "geometry_input"})
        name = "geometry_input" if name == "geometry" else name
        geometry = gpd.points_from_xy(*lonlat[used].T, crs=GEOGRAPHIC)
        kept = gpd.GeoDataFrame(cells[used], geometry=geometry)

        rows = [say(f"row {row}", f"linha {row}") for row in kept.index]
        gauges = gpd.GeoDataFrame({"code": rows}, geometry=geometry)
        own = None if table.geometry is None else table.geometry.crs
        gauges.attrs[OWN_CRS] = own
        # A CRS that is not in metres can only have been meant for the input.
        for_input = crs is not None and own is None and not in_metres(parsed_crs(crs))
        network = Network.of(gauges, None if for_input else crs)
        outlines = current_basins(basins)
        area = Region.chosen(region, network, outlines)
        if resolution_km is not None:  # a grid that will be refused need not wait for the fit
            Grid.over(area.outline_m, resolution_km=resolution_km)
        # Of an unknown quantity we do not know the model, so kriging takes the better of two.
        fit = method.fit(network.xy_m, values[used], family=("exponential", "spherical"))
        return cls(name, source, kept, network, method, fit, area, outlines, edition, old)

    @property
    def values(self) -> np.ndarray:
        return np.asarray(self.points[self.name], dtype=float)

    @property
    def structure_warning(self) -> str:
        return "" if self.fit.structured else structure_note(self.name)

    def notes(self) -> list[str]:
        return [*self.network.notes(), *filter(None, [self.structure_warning]), *self.record_notes]


def _header(table: Table, column: str) -> str:
    headers = list(table.cells.columns)
    found = [header for header in headers if header == column] or [
        header for header in headers if folded(header) == folded(column)
    ]
    found = found or list(table.headers([column]).values())
    if len(found) != 1:
        names = listing(found or headers, most=25)
        raise refusal(
            f"no one column is named '{column}'. Choose among: {names}.",
            f"não há uma única coluna chamada '{column}'. Escolha entre: {names}.",
            where=table.source,
        )
    return str(found[0])


def _values(table: Table, name: str) -> np.ndarray:
    values = table.numbers(name, large=True)
    if (coded := np.isin(values, _MISSING_CODES) | (np.abs(values) > 1e30)).any():
        position = int(coded.argmax())
        raise refusal(
            f"{name} is {number(values[position])}, which marks a missing value. "
            "Leave the cell empty.",
            f"{name} é {number(values[position])}, que indica falta de dado. Deixe a célula vazia.",
            where=table.where(position),
        )
    if (empty := np.isnan(values)).any():
        rows = listing(table.cells.index[empty])
        caution(
            f"{name} is empty in row {rows}, which is left out.",
            f"{name} está vazio na linha {rows}, que fica de fora.",
            kind="empty_values",
            where=table.source,
        )
    return values
