"""Any numeric column of any table of points, as a map."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import geopandas as gpd

from regional._arguments import (
    PathLike,
    chosen_language,
    named_headers,
    one_path,
    optional_number,
    wrong_type,
    yes_or_no,
)
from regional._language import language, speaking
from regional._messages import report_progress, warn_of
from regional.atlas._column import ColumnModel
from regional.export.folders._column_folder import (
    column_record,
    column_scene,
    column_theme,
    write_column,
)
from regional.export.gis._rasters import GriddedThemes
from regional.readers.places._layers import PathOrFrame, PathOrShapes
from regional.spatial._methods import Method

if TYPE_CHECKING:
    import xarray
    from matplotlib.axes import Axes


class ColumnMap:
    """One interpolated column. `map_column` makes it.

    Attributes
    ----------
    points : geopandas.GeoDataFrame
        The rows that were used.
    warnings : list of str

    Examples
    --------
    >>> import regional
    >>> altitude = regional.map_column(None, "altitude_m", resolution_km=20)
    >>> list(altitude.grid())
    ['altitude_m']
    """

    def __init__(self, model: ColumnModel, resolution_km: float | None) -> None:
        self._model, self._resolution_km, self._lang = model, resolution_km, language()
        self.points, self.warnings = model.points, model.notes()

    def __repr__(self) -> str:
        with speaking(self._lang):
            credits = column_scene(self._model, self._resolution_km).credits
            return f"{self._model.name}. " + " ".join(credits.paragraphs())

    def grid(self) -> "xarray.Dataset":
        """The column on a grid, as from `Atlas.grid`.

        Examples
        --------
        >>> import regional
        >>> altitude = regional.map_column(None, "altitude_m", method="idw", resolution_km=50)
        >>> altitude.grid()["altitude_m"].dims
        ('y', 'x')
        """
        with speaking(self._lang):
            return self._gridded().dataset()

    def isolines(self) -> gpd.GeoDataFrame:
        """Its lines of round values, as from `Atlas.isolines`.

        Examples
        --------
        >>> import regional
        >>> altitude = regional.map_column(None, "altitude_m", method="idw", resolution_km=50)
        >>> 500 in altitude.isolines()["level"].tolist()
        True
        """
        with speaking(self._lang):
            return self._gridded().isolines()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw its isoline map, on `ax` as `Atlas.plot` does, and return the Axes.

        Examples
        --------
        >>> import regional
        >>> altitude = regional.map_column(None, "altitude_m", method="idw", resolution_km=50)
        >>> altitude.plot().get_title()
        'altitude_m'
        """
        with speaking(self._lang):
            return self._gridded().plot(ax)

    def to_dict(self) -> dict[str, Any]:
        """The settings, the fitted variogram and the warnings, as `map.json` has them.

        Examples
        --------
        >>> import regional
        >>> altitude = regional.map_column(None, "altitude_m", method="idw", resolution_km=50)
        >>> altitude.to_dict()["settings"]["method"]
        'idw'
        """
        with speaking(self._lang):
            return column_record(self._model)

    def write(
        self, path: PathLike = "map", *, maps: bool = True, export: str | Iterable[str] = ()
    ) -> Path:
        """Write the folder of `regional map`: a raster, isolines, maps and a QGIS project.

        Parameters
        ----------
        path : str or path
            The folder.
        maps, export
            As for `write_atlas`.

        Returns
        -------
        pathlib.Path
            The folder.

        Examples
        --------
        >>> import regional
        >>> altitude = regional.map_column(None, "altitude_m", method="idw", resolution_km=50)
        >>> (altitude.write("altitude", maps=False) / "map.json").exists()
        True
        """
        with speaking(self._lang):
            folder = one_path("path", path)
            write_column(
                self._model,
                folder,
                resolution_km=self._resolution_km,
                maps=yes_or_no("maps", maps),
                export=export,
                progress=report_progress,
            )
        return folder

    def _gridded(self) -> GriddedThemes:
        model, theme = self._model, column_theme(self._model)
        scene = column_scene(model, self._resolution_km)
        return GriddedThemes(scene, [theme], lambda xy: {theme.key: model.fit.surface.predict(xy)})


def map_column(
    points: PathOrFrame | None,
    column: str,
    *,
    columns: Mapping[str, str] | None = None,
    method: str = "kriging",
    power: float | None = None,
    neighbours: int | None = None,
    variogram: str | None = None,
    drift: str | None = None,
    crs: Any = None,
    resolution_km: float | None = None,
    region: PathOrShapes | None = None,
    basins: PathOrFrame | None = None,
    edition: str | None = None,
    add_stations: PathOrFrame | None = None,
    lang: str | None = None,
) -> ColumnMap:
    """Interpolate any numeric column of any table of points, as `regional map` does.

    The column is taken as it is: with no logarithm, no sampling error and no flags. So use `Atlas`
    for design rainfall.

    Parameters
    ----------
    points : path, DataFrame or None
        With points, or `latitude` and `longitude`, or `x` and `y`. None stands for the bundled
        gauges of `edition`, by default Sampaio's.
    column : str
        Its header. Rows where it is empty are left out, with a warning.
    columns : dict, optional
        The headers of the position, if they are named otherwise, as `{"latitude": "VL_LAT"}`.
    method, power, neighbours, variogram, drift, region, basins, edition, add_stations
        As for `Atlas.fit`. `kriging` takes the better of an exponential and a spherical model.
    crs : optional
        That of `x` and `y` and, if it is in metres, of the grid.
    resolution_km : float, optional
        The side of a cell. By default it is 1, or less for a region under 50 km across.
    lang : {"pt", "en"}, optional
        By default, the system's language.

    Returns
    -------
    ColumnMap

    Examples
    --------
    >>> import regional
    >>> altitude = regional.map_column(regional.load_stations(), "altitude_m", resolution_km=20)
    >>> altitude.isolines()["theme"].unique().tolist()
    ['altitude_m']
    """
    with speaking(chosen_language(lang)):
        if not isinstance(column, str):
            raise wrong_type("column", column, "a column's header", "o cabeçalho de uma coluna")
        chosen = Method.named(
            method, power=power, neighbours=neighbours, variogram=variogram, drift=drift
        )
        cell_km = optional_number("resolution_km", resolution_km)
        model = ColumnModel.of(
            points,
            column,
            chosen,
            crs=crs,
            region=region,
            basins=basins,
            resolution_km=cell_km,
            edition=edition,
            add_stations=add_stations,
            columns=named_headers("columns", columns),
        )
        result = ColumnMap(model, cell_km)
    warn_of(text for text in result.warnings if not getattr(text, "standing", False))
    return result
