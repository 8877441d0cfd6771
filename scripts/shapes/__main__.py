"""Rebuild the bundled boundaries: python -m scripts.shapes."""

import argparse
from pathlib import Path

import geopandas as gpd

from .basins import draw_basins
from .geopackage import write_geopackage
from .mesh import GUAIBA, LAGOONS, PATOS, read_mesh
from .seats import find_seats
from .seeds import gather_seeds, label_towns
from .settings import GEOPACKAGE


def build_layers(cache: Path) -> dict[str, gpd.GeoDataFrame]:
    """Return the GeoPackage's layers by name."""
    mesh = read_mesh(cache)
    is_lagoon = mesh["code"].isin(LAGOONS)
    seats = find_seats(cache, mesh[~is_lagoon])
    towns = label_towns(seats)
    land = mesh[mesh["name"] != PATOS].union_all()
    guaiba = mesh.set_index("name").geometry[GUAIBA]
    basins = draw_basins(cache, land=land, guaiba=guaiba, seeds=gather_seeds(towns), towns=towns)
    return {
        "state": mesh[["geometry"]].dissolve().assign(name="Rio Grande do Sul"),
        "lagoons": mesh[is_lagoon].drop(columns="code"),
        "municipalities": mesh[~is_lagoon],
        "seats": seats,
        "basins": basins,
    }


def main() -> None:
    """Parse the arguments, build and write."""
    parser = argparse.ArgumentParser(prog="python -m scripts.shapes", description=__doc__)
    parser.add_argument(
        "--cache",
        type=Path,
        default=Path.home() / ".cache" / "regional-shapes",
        help="folder for the downloaded packages (default: %(default)s)",
    )
    parser.add_argument("--out", type=Path, default=GEOPACKAGE, help="the GeoPackage to write")
    arguments = parser.parse_args()
    write_geopackage(build_layers(arguments.cache.resolve()), arguments.out)
    print(f"Wrote {arguments.out} ({arguments.out.stat().st_size:,} bytes).")


if __name__ == "__main__":
    main()
