"""The options that change the rain: its series, a user's equation, and the factors on it."""

from dataclasses import replace
from typing import Any

import numpy as np

from regional._arguments import one_number, yes_or_no
from regional._language import km2, number, option, say
from regional._messages import refusal, warn_of
from regional._paths import current_edition
from regional.atlas._estimates import SiteEstimates, scattered_notes
from regional.atlas._model import Model
from regional.rainfall._adjustments import MOST_KM2, Adjustment, Warming, checked_climate_factor
from regional.rainfall._given_equation import GivenEquation
from regional.readers.places._equations import read_equation


def adjusted(
    estimates: SiteEstimates,
    *,
    series: Any = None,
    equation: Any = None,
    climate_factor: Any = None,
    warming: Any = None,
    areal_reduction: Any = False,
    area_km2: Any = None,
    area_ha: Any = None,
) -> SiteEstimates:
    _require_compatible(
        series=series, equation=equation, climate_factor=climate_factor, warming=warming
    )
    estimates = replace(estimates, model=estimates.model.in_series(series))
    if equation is not None:
        estimates = _governed(estimates, read_equation(equation))
    adjustment, area_km2 = (
        Adjustment(checked_climate_factor(climate_factor)),
        in_km2(area_km2, area_ha),
    )
    if warming is not None:
        adjustment = _warmed(estimates.model, Warming.of(warming))
    warn_of(each for each in adjustment.notes() if not each.standing)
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
        return replace(estimates, adjustment=adjustment)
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
    return replace(estimates, adjustment=replace(adjustment, areas_km2=areas))


def _require_compatible(*, series: Any, equation: Any, climate_factor: Any, warming: Any) -> None:
    given, warmer, factor = option("--equation"), option("--warming"), option("--climate-factor")
    if warming is not None and climate_factor is not None:
        raise refusal(
            f"{warmer} and {factor} both allow for a changing climate. Give only one.",
            f"{warmer} e {factor} tratam ambos da mudança do clima. Informe só um.",
        )
    if equation is not None and warming is not None:
        raise refusal(
            f"{warmer} starts from the climate of 2024, and that of {given} is not known. Use "
            f"{factor} instead.",
            f"{warmer} parte do clima de 2024, e não se conhece o de {given}. Use {factor}.",
        )
    if equation is not None and isinstance(series, str) and series == "partial":
        partial = option("--series", "partial")
        raise refusal(
            f"{partial} does not go with {given}: an equation keeps the kind of return period "
            "that it was fitted to. Drop one.",
            f"{partial} não combina com {given}: uma equação mantém o tipo de período de retorno "
            "a que foi ajustada. Retire um deles.",
        )


def _governed(estimates: SiteEstimates, given: GivenEquation) -> SiteEstimates:
    if estimates.answered.any():
        span, rows = given.narrowed(estimates.model.route.span), estimates.answered
        fields = {name: values[rows, None] for name, values in estimates.fields.items()}
        given.require_like(
            span,
            lambda t: np.median(estimates.model.route.depths(fields, t, np.array(10.0))[0], axis=0),
        )
    return replace(estimates, given=given)


def _warmed(model: Model, warming: Warming) -> Adjustment:
    if not model.region.in_state or (model.network.climate_year or 0) < 2020:
        flag, factor = option("--warming"), option("--climate-factor")
        raise refusal(
            f"{flag} needs gauges in Rio Grande do Sul that are stated in today's climate, as "
            f"those of the edition {current_edition()} are. With these, use {factor}.",
            f"{flag} exige postos do Rio Grande do Sul expressos no clima atual, como os da "
            f"edição {current_edition()}. Com estes, use {factor}.",
        )
    return Adjustment(warming.factor, warming=warming)


def in_km2(area_km2: Any, area_ha: Any) -> Any:
    """The catchment's area, from whichever of the two options was given."""
    if area_ha is None:
        return area_km2
    if area_km2 is not None:
        both = f"{option('--area-km2')}, {option('--area-ha')}"
        raise refusal(
            f"Give the area once, not in both {both}.",
            f"Informe a área uma só vez, e não em ambos: {both}.",
        )
    return one_number("area_ha", area_ha) / 100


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
