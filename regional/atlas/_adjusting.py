"""From what the user asks for to adjusted answers."""

from dataclasses import replace
from typing import Any

import numpy as np

from regional._arguments import one_number, yes_or_no
from regional._language import km2, number, option, say
from regional._messages import refusal, warn_of
from regional.atlas._estimates import SiteEstimates, scattered_notes
from regional.rainfall._adjustments import MOST_KM2, Adjustment, checked_climate_factor


def adjusted(
    estimates: SiteEstimates,
    *,
    climate_factor: Any = None,
    areal_reduction: Any = False,
    area_km2: Any = None,
) -> SiteEstimates:
    factor = checked_climate_factor(climate_factor)
    warn_of(each for each in Adjustment(factor).notes() if not each.standing)
    if not yes_or_no("areal_reduction", areal_reduction):
        if area_km2 is not None:
            raise refusal(
                f"{option('--area-km2')} would do nothing alone. Add "
                f"{option('--areal-reduction')}, or in idf {option('--runoff-coefficient')} for a "
                "peak flow.",
                f"{option('--area-km2')} sozinho não teria efeito. Acrescente "
                f"{option('--areal-reduction')} ou, em idf, {option('--runoff-coefficient')} para "
                "a vazão de pico.",
            )
        return replace(estimates, adjustment=Adjustment(factor))
    areas = catchment_areas_km2(estimates, area_km2, option("--areal-reduction"))
    if (too_large := areas > MOST_KM2).any():
        row = too_large.argmax()
        size = km2(areas[row])
        which = f"#{row + 1}" if len(areas) > 1 and area_km2 is None else say("this one", "esta")
        raise refusal(
            f"The areal reduction holds for areas up to {MOST_KM2} km², and {which} has {size} "
            f"km². A larger one needs a study of its own: drop {option('--areal-reduction')}.",
            f"A redução areal vale para áreas de até {MOST_KM2} km², e {which} tem {size} km². "
            f"Uma área maior exige estudo próprio: retire {option('--areal-reduction')}.",
        )
    return replace(estimates, adjustment=Adjustment(factor, areas))


def catchment_areas_km2(estimates: SiteEstimates, area_km2: Any, asker: str) -> np.ndarray:
    """Each polygon's own area, or the one given for sites; NaN for a place with no answer."""
    if estimates.samples is not None:
        if area_km2 is not None:
            raise refusal(
                f"A polygon has an area of its own. Drop {option('--area-km2')}.",
                f"Um polígono já tem a sua área. Retire {option('--area-km2')}.",
            )
        warn_of(scattered_notes(estimates.places["outline"].to_numpy()))
        return np.where(estimates.answered, estimates.places["area_km2"], np.nan)
    if area_km2 is None:
        raise refusal(
            f"{asker} needs the catchment's area. Give {option('--area-km2')}, or its polygon "
            f"with {option('--area')}.",
            f"{asker} exige a área da bacia. Informe {option('--area-km2')}, ou o polígono com "
            f"{option('--area')}.",
        )
    if (area := one_number("area_km2", area_km2)) <= 0:
        raise refusal(
            f"{option('--area-km2')} is {number(area)}, but must be above 0. 100 ha are 1 km².",
            f"{option('--area-km2')} é {number(area)}, mas deve ser maior que 0. 100 ha são 1 km².",
        )
    return np.where(estimates.answered, area, np.nan)
