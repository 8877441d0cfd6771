"""An atlas's equation and design depths by municipality and by basin."""

from collections.abc import Sequence
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from regional._language import say
from regional._version import __version__
from regional.atlas._estimates import SiteEstimates, column_key
from regional.atlas._model import Model
from regional.atlas._network import Region
from regional.atlas._places import means_over
from regional.export._tables import write_workbook
from regional.export.gis import _qgis_styles as styles
from regional.export.gis._gis import Vector, basin_vector
from regional.export.maps._scene import Scene
from regional.readers.files._table import Table
from regional.readers.places._polygons import outlines
from regional.spatial import _boundaries

WORKBOOK = "regional.xlsx"
_SHEETS = ("municipalities", "seats", "basins")


def area_vectors(model: Model, scene: Scene, t: np.ndarray, period: np.ndarray) -> list[Vector]:
    """Seats, basins and municipalities in the region, as `regional idf` would answer for them."""
    # A municipality on the edge of a mapped basin is still averaged over all of itself.
    domain = Region.around(model.network)

    def joined(
        frame: gpd.GeoDataFrame, estimates: SiteEstimates, unwanted: list[str]
    ) -> gpd.GeoDataFrame:
        # These two are in the description. In each row, they would overflow a Shapefile's cells.
        unsaid = ("old_records", "no_areal_reduction")
        columns = estimates.frame(t, period, unsaid=unsaid).drop(columns=unwanted)
        own = frame.reset_index(drop=True)
        return gpd.GeoDataFrame(
            pd.concat([own[["code", "name"]], columns], axis=1), geometry=own.geometry
        )

    def averaged(frame: gpd.GeoDataFrame, unwanted: list[str]) -> gpd.GeoDataFrame:
        frame = model.region.overlapping(frame)
        shapes = outlines(Table.of(frame, "")) if len(frame) else frame.geometry.to_numpy()
        estimates = means_over(model, shapes, domain)
        return joined(frame, estimates, ["latitude", "longitude", "municipality", *unwanted])

    seats = _boundaries.layer("seats")
    seats = seats[seats.within(model.region.outline)]
    at_seats = SiteEstimates.at(model, shapely.get_coordinates(seats.geometry.to_numpy()))
    over_area = say(
        "Means over each area, with no areal reduction.",
        "Médias na área de cada feição, sem redução areal.",
    )
    nearest = ["nearest_gauge", "nearest_gauge_km"]
    return [
        Vector(
            "seats",
            say("Towns", "Sedes municipais"),
            joined(seats, at_seats, ["municipality"]),
            "Point",
            styles.seat_style(),
            say(
                "At each seat. Positions: GeoNames.",
                "Na sede de cada município. Posições: GeoNames.",
            ),
            shown=False,
        ),
        basin_vector(
            scene, averaged(model.basins.frame, ["basin", "basin_approximate", *nearest]), over_area
        ),
        Vector(
            "municipalities",
            say("Municipalities", "Municípios"),
            averaged(_boundaries.layer("municipalities"), nearest),
            "MultiPolygon",
            styles.municipality_style(),
            over_area + say(" Outlines: IBGE.", " Limites: IBGE."),
        ),
    ]


def write_area_workbook(
    path: Path, model: Model, vectors: Sequence[Vector], *, labels: bool
) -> None:
    """Its sheets have the layers' names, in either language."""
    frames = {vector.name: vector.frame for vector in vectors}
    sheets = {name: pd.DataFrame(frames[name].drop(columns="geometry")) for name in _SHEETS}
    facts = [
        (
            "municipalities, basins",
            say(
                "The mean over each whole area, as `regional idf --area` gives it, "
                "with no areal reduction",
                "A média em toda a área, como a de `regional idf --area`, sem redução areal",
            ),
        ),
        (
            "seats",
            say(
                "At the town itself, as `regional idf --city` gives it",
                "Na sede do município, como em `regional idf --city`",
            ),
        ),
        *column_key(model, areas=True),
        *((say("Note", "Nota"), note) for note in model.standing_notes(with_basin=True)),
        ("regional", __version__),
    ]
    write_workbook(
        path, sheets | {"notes": pd.DataFrame(facts, columns=["item", "text"])}, labels=labels
    )
