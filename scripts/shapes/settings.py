"""The places and coordinate systems that all steps share."""

from pathlib import Path

HERE = Path(__file__).resolve().parent
DATA = HERE.parents[1] / "data"
GEOPACKAGE = DATA / "shapes" / "rio_grande_do_sul.gpkg"
GAUGES = DATA / "stations" / "sampaio2011.csv"

GEOGRAPHIC_CRS = "EPSG:4674"
METRIC_CRS = "EPSG:5880"
