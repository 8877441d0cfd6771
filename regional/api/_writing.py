"""An atlas, written to a folder."""

from collections.abc import Iterable
from pathlib import Path

from numpy.typing import ArrayLike

from regional._arguments import PathLike, chosen_language, one_path, optional_number, yes_or_no
from regional._language import speaking
from regional._messages import refusal, report_progress
from regional.api._atlas import Atlas
from regional.export.folders._folder import write_folder
from regional.rainfall._limits import MAIN_RETURN_PERIODS_YR


def write_atlas(
    atlas: Atlas,
    folder: PathLike = "atlas",
    *,
    resolution_km: float | None = None,
    maps: bool = True,
    export: str | Iterable[str] = (),
    duration_min: ArrayLike | None = None,
    return_period_yr: ArrayLike | None = MAIN_RETURN_PERIODS_YR,
    lang: str | None = None,
) -> Path:
    """Write the rasters, maps, GeoPackage, workbook, QGIS project and web page of an atlas.

    An earlier atlas in the folder is replaced only once the new one is whole. Other files there
    are left alone.

    Parameters
    ----------
    atlas : Atlas
    folder : str or path
    resolution_km : float, optional
        The side of a cell. By default it is 1, or less for a region under 50 km across.
    maps : bool
        Whether to draw the PNG and PDF maps.
    export : str or list of str
        Further formats of the layers: `shp`, `geojson` or `kmz`.
    duration_min, return_period_yr : float or list
        The design depths to map, each duration with each period. By default they are 1 and 24
        hours, at 10 and 100 years.
    lang : {"pt", "en"}, optional
        By default, the system's language.

    Returns
    -------
    pathlib.Path
        The folder.

    Examples
    --------
    >>> import regional
    >>> atlas = regional.Atlas.fit(method="idw", region="Gravataí")
    >>> folder = regional.write_atlas(atlas, "atlas", resolution_km=5, maps=False)
    >>> (folder / "regional.qgz").exists()
    True
    """
    if not isinstance(atlas, Atlas):
        raise refusal(
            "write_atlas takes an Atlas. Make one with regional.Atlas.fit.",
            "write_atlas recebe um Atlas. Crie um com regional.Atlas.fit.",
        )
    with speaking(chosen_language(lang)):
        return write_folder(
            atlas._model,
            one_path("folder", folder),
            resolution_km=optional_number("resolution_km", resolution_km),
            maps=yes_or_no("maps", maps),
            export=export,
            duration_min=duration_min,
            return_period_yr=MAIN_RETURN_PERIODS_YR
            if return_period_yr is None
            else return_period_yr,
            progress=report_progress,
        )
