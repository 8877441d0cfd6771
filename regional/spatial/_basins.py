"""The state's 25 basins."""

from dataclasses import dataclass

import geopandas as gpd

from regional._language import say
from regional.spatial._boundaries import layer


@dataclass(frozen=True, eq=False)
class Basins:
    """`code`, `name` and an outline in longitude and latitude, for each basin."""

    frame: gpd.GeoDataFrame
    approximate: bool

    @classmethod
    def bundled(cls) -> "Basins":
        return cls(layer("basins"), approximate=True)

    def name_of(self, code: str | None) -> str | None:
        return dict(zip(self.frame["code"], self.frame["name"], strict=True)).get(code)

    def notes(self) -> list[str]:
        """The notice that every map and answer carries while the outlines are ours."""
        notice = say(
            "Basin outlines are approximate, not the official ones.",
            "Os limites das bacias são aproximados, não são os oficiais.",
        )
        return [notice] if self.approximate else []
