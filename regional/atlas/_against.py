"""Two atlases, theme by theme."""

from dataclasses import dataclass

import numpy as np

from regional._language import option, say, shortened
from regional._messages import refusal
from regional.atlas._model import Model
from regional.atlas._route import Fields
from regional.atlas._themes import RIVER_FLOOD, Theme, theme_values, themes_of
from regional.spatial._crs import area_km2, to_xy

OTHER, DIFFERENCE = "_other", "_difference"  # what a theme's key ends in
_LEAST_COVERED = 0.95


@dataclass(frozen=True, eq=False)
class Comparison:
    """The atlas that another is compared with, its name, and the themes that both have."""

    model: Model
    name: str
    keys: tuple[str, ...]

    @classmethod
    def of(
        cls,
        model: Model,
        other: Model,
        name: str,
        duration_min: np.ndarray,
        return_period_yr: np.ndarray,
    ) -> "Comparison":
        ours, theirs = model.region.outline, other.region.outline
        if area_km2(ours & theirs) < _LEAST_COVERED * area_km2(ours):
            raise refusal(
                "it covers only part of this atlas's region. Compare them over what both cover, "
                f"with {option('--region')}.",
                "cobre só parte da região deste atlas. Compare-os no que ambos cobrem, com "
                f"{option('--region')}.",
                where=name,
            )
        other = other.in_series(model.route.series)
        both = [
            [
                theme.key
                for theme in themes_of(each, *each.route.request(duration_min, return_period_yr))
            ]
            for each in (model, other)
        ]
        return cls(
            other, name, tuple(key for key in both[0] if key in both[1] and key != RIVER_FLOOD)
        )

    def values(
        self,
        ours: Fields,
        lonlat: np.ndarray,
        duration_min: np.ndarray,
        return_period_yr: np.ndarray,
    ) -> Fields:
        """The other's values at these places, and ours less theirs."""
        theirs = theme_values(
            self.model, to_xy(lonlat, self.model.crs), duration_min, return_period_yr
        )
        return {
            key + ending: values
            for key in self.keys
            for ending, values in ((OTHER, theirs[key]), (DIFFERENCE, ours[key] - theirs[key]))
        }

    def difference(self, theme: Theme) -> Theme:
        other = f"{shortened(self.name, 40)} ({self.model.described()}; {self.model.source()})"
        return Theme(
            theme.key + DIFFERENCE,
            say("Difference: ", "Diferença: ") + theme.title,
            theme.unit,
            detail=say(f"This atlas less {other}.", f"Este atlas menos {other}."),
        )
