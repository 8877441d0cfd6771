"""Print how far the bundled layers are from reference ones. The build never imports this."""

import argparse
from pathlib import Path

import geopandas as gpd
import pandas as pd
from pyproj import Geod

from .settings import GEOPACKAGE

_EQUAL_AREA_CRS = "EPSG:6933"
_FAR_KM = 3.0


def report_basins(geopackage: Path, reference: Path) -> None:
    """Print the share of the area, overall and of each official basin, that has the same code."""
    ours = _read_equal_area(geopackage, "basins").set_index("code").geometry
    official = _read_equal_area(reference).set_index("code").geometry
    state = _read_equal_area(geopackage, "state").geometry.iloc[0]
    same = ours.intersection(official, align=True).area
    shares = pd.DataFrame({"of_official": same / official.area, "of_ours": same / ours.area})
    print((100 * shares).round(1).to_string())
    print(f"Same basin, of the whole state: {same.sum() / state.area:.1%}")
    covered = official.intersection(state).area.sum()
    print(f"Same basin, of the part that has an official one: {same.sum() / covered:.1%}")


def report_seats(geopackage: Path, reference: Path) -> None:
    """Print the geodesic distances between our seats and the reference's."""
    seats = gpd.read_file(geopackage, layer="seats").set_index("code")
    other = pd.read_csv(reference, dtype={"codigo_ibge": str}).set_index("codigo_ibge")
    other = other.loc[seats.index]
    _, _, distance_m = Geod(ellps="GRS80").inv(
        seats.geometry.x, seats.geometry.y, other["longitude"], other["latitude"]
    )
    distance_km = pd.Series(distance_m, index=seats["name"]) / 1000
    print(f"Seats: median {distance_km.median():.2f} km, 95% {distance_km.quantile(0.95):.2f} km")
    print(distance_km[distance_km > _FAR_KM].round(1).to_string(header=False))


def _read_equal_area(path: Path, layer: str | None = None) -> gpd.GeoDataFrame:
    return gpd.read_file(path, layer=layer).to_crs(_EQUAL_AREA_CRS)


def main() -> None:
    """Parse the arguments and print both reports."""
    parser = argparse.ArgumentParser(prog="python -m scripts.shapes.measure", description=__doc__)
    parser.add_argument(
        "folder", type=Path, help="has rs_basins_official.geojson, municipios_rs.csv"
    )
    parser.add_argument("--geopackage", type=Path, default=GEOPACKAGE)
    arguments = parser.parse_args()
    report_basins(arguments.geopackage, arguments.folder / "rs_basins_official.geojson")
    report_seats(arguments.geopackage, arguments.folder / "municipios_rs.csv")


if __name__ == "__main__":
    main()
