"""Write layers so that the same layers give the same bytes."""

import tempfile
from pathlib import Path

import geopandas as gpd
import pyogrio

# GDAL stamps each layer with the time of writing unless it is given one.
_FIXED_DATE = "2000-01-01T00:00:00.000Z"


def write_geopackage(layers: dict[str, gpd.GeoDataFrame], path: Path) -> None:
    """Write aside and move into place, so that a failure leaves the earlier file whole."""
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": _FIXED_DATE})
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder) / path.name
        for name, layer in layers.items():
            layer.set_geometry(layer.normalize()).to_file(
                draft,
                layer=name,
                driver="GPKG",
                index=False,
                # Older QGIS warns about version 1.4; layers that are read whole need no index.
                dataset_options={"VERSION": "1.2"},
                layer_options={"SPATIAL_INDEX": "NO"},
            )
        draft.replace(path)
