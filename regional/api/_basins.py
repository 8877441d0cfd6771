"""The state's 25 basins: loading, listing and installing them."""

import re
import tempfile
from pathlib import Path
from typing import Any

import geopandas as gpd

from regional._arguments import yes_or_no
from regional._language import option
from regional._messages import Message, refusal
from regional.export._geopackage import write_layer
from regional.export._staging import require_closed, staged_file, writing
from regional.readers.files._download import download_layer
from regional.readers.places._basins import current_basins, installed_path, read_basins
from regional.readers.places._layers import PathOrFrame
from regional.spatial._crs import area_km2


def install_basins(source: Any) -> None:
    """From a layer, a file or an http(s) address. The earlier ones stay until these are checked."""
    if isinstance(source, str) and re.match(r"(?i)https?://", source):
        with tempfile.TemporaryDirectory(prefix="regional-") as folder:
            basins = read_basins(download_layer(source, Path(folder)), source)
    elif isinstance(source, str) and re.match(r"\w{2,}://", source):
        raise refusal(
            "an address must start with https:// or http://.",
            "o endereço deve começar com https:// ou http://.",
            where=source,
        )
    else:
        basins = read_basins(source)
    with staged_file(installed_path()) as path:
        write_layer(path, "basins", basins.frame, shape="MultiPolygon")


def reset_basins() -> None:
    """Go back to the approximate ones."""
    require_closed(installed_path())
    with writing(installed_path()):
        installed_path().unlink(missing_ok=True)


def load_basins(*, install: PathOrFrame | None = None, reset: bool = False) -> gpd.GeoDataFrame:
    """The 25 basins of Rio Grande do Sul, as `regional basins` lists them.

    The bundled outlines are approximate. SEMA/RS publishes the official ones.

    Parameters
    ----------
    install : path, URL or GeoDataFrame, optional
        First install these official outlines on this computer, for every later run.
    reset : bool
        First go back to the approximate outlines.

    Returns
    -------
    geopandas.GeoDataFrame
        `code`, `name`, `area_km2` and `approximate`, in SIRGAS 2000.

    Examples
    --------
    >>> import regional
    >>> basins = regional.load_basins()
    >>> len(basins), basins.set_index("code")["name"]["U050"]
    (25, 'Ibicuí')
    """
    if yes_or_no("reset", reset):
        if install is not None:
            raise refusal(
                f"Give {option('--install')} or {option('--reset')}, not both.",
                f"Informe {option('--install')} ou {option('--reset')}, só um.",
            )
        reset_basins()
    elif install is not None:
        install_basins(install)
    current = current_basins()
    outlines = current.frame.geometry
    table = current.frame[["code", "name"]].assign(
        area_km2=[area_km2(outline) for outline in outlines], approximate=current.approximate
    )
    basins = gpd.GeoDataFrame(table, geometry=outlines)
    basins.attrs["warnings"] = [
        Message(text, "approximate_basins", True) for text in current.notes()
    ]
    basins.attrs["installed"] = None if current.approximate else str(installed_path())
    return basins
