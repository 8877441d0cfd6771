"""What the atlas says of one place: its facts, its peak flows, and how rare a storm was."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from regional._arguments import one_number
from regional._language import number, say
from regional._messages import Message, note, refusal
from regional.atlas._editions import no_tail_note
from regional.atlas._estimates import SiteEstimates
from regional.atlas._largest import LargestRain, largest_rain
from regional.export._tables import plain_cell
from regional.gauges._columns import GEV, GUMBEL, IDF
from regional.rainfall._equations import IdfEquation
from regional.rainfall._growth import TAIL_FROM_YR
from regional.rainfall._limits import LEAST_INTERVAL_YR
from regional.runoff._rational import Catchment


@dataclass(frozen=True, repr=False)
class Gumbel:
    """The distribution of the annual maximum depth in 24 hours, in mm."""

    location: float
    scale: float

    def __repr__(self) -> str:
        location, scale = number(self.location, ".2f"), number(self.scale, ".2f")
        return say(
            f"Gumbel location {location} mm, scale {scale} mm",
            f"Gumbel: posição {location} mm; escala {scale} mm",
        )


@dataclass(frozen=True, repr=False)
class Gev:
    """As `Gumbel`, with Hosking's shape k, which is negative for a heavier tail."""

    location: float
    scale: float
    shape: float

    def __repr__(self) -> str:
        location, scale = number(self.location, ".2f"), number(self.scale, ".2f")
        shape = number(self.shape, ".3f")
        return say(
            f"GEV location {location} mm, scale {scale} mm, shape k {shape}",
            f"GEV: posição {location} mm; escala {scale} mm; forma k {shape}",
        )


@dataclass(frozen=True)
class PlaceFacts:
    """The attributes of a public `Site`, which explains them."""

    lat: float
    lon: float
    basin: str | None
    municipality: str | None
    mean_p24_mm: float
    cv: float
    gumbel: Gumbel | None
    gev: Gev | None
    equation: IdfEquation
    nearest_gauge: str
    nearest_gauge_km: float
    warnings: tuple[str, ...]
    area_km2: float | None
    edition: str | None
    climate_year: int | None
    largest_nearby: LargestRain | None


def facts_of(estimates: SiteEstimates, row: int, notes: list[str]) -> PlaceFacts:
    """One answered row, with `notes` after its own warnings."""
    place = estimates.places.iloc[row]
    fields = {name: values[row] for name, values in estimates.fields.items()}
    a, b, c, d = (float(fields[name]) for name in IDF)
    span = estimates.model.route.span
    return PlaceFacts(
        lat=float(place["latitude"]),
        lon=float(place["longitude"]),
        basin=None if pd.isna(place["basin"]) else place["basin"],
        municipality=None if pd.isna(place["municipality"]) else place["municipality"],
        mean_p24_mm=float(fields["mean_p24_mm"]),
        cv=float(fields["cv"]),
        gumbel=Gumbel(*(float(fields[name]) for name in GUMBEL)) if GUMBEL[0] in fields else None,
        gev=Gev(*(float(fields[name]) for name in GEV)) if GEV[0] in fields else None,
        equation=IdfEquation(
            a, b, c, d, float(place["max_error_pct"]), span.shortest_min, span.longest_min
        ),
        nearest_gauge=place["nearest_gauge"],
        nearest_gauge_km=float(place["nearest_gauge_km"]),
        warnings=(*estimates.warnings[row], *notes),
        area_km2=float(place["area_km2"]) if "area_km2" in place else None,
        edition=estimates.model.edition,
        climate_year=estimates.model.network.climate_year,
        largest_nearby=largest_rain(place),
    )


@dataclass(frozen=True, eq=False)
class PeakFlows:
    """The rational method's flows at one place.

    A value for each return period. The limits are the rain's alone.
    """

    catchment: Catchment
    return_period_yr: np.ndarray
    intensity_mm_h: np.ndarray
    flow_m3s: np.ndarray
    lower_m3s: np.ndarray
    upper_m3s: np.ndarray

    def table(self) -> pd.DataFrame:
        names = ("intensity_mm_h", "flow_m3s", "lower_m3s", "upper_m3s")
        return pd.DataFrame(
            {
                "return_period_yr": self.return_period_yr,
                "duration_min": self.catchment.duration_min,
                **{name: getattr(self, name) for name in names},
            }
        )


def peak_flows(estimates: SiteEstimates, catchment: Catchment, return_period_yr: Any) -> PeakFlows:
    design = estimates.design(catchment.duration_min, return_period_yr, slice(1))
    intensity, lower, upper = (
        depths[0, 0] * 60 / catchment.duration_min
        for depths in (design.depth_mm, design.lower_mm, design.upper_mm)
    )
    flows = map(catchment.flow_m3_s, (intensity, lower, upper))
    return PeakFlows(catchment, design.return_period_yr, intensity, *flows)


LEAST_YR, MOST_YR = 1.1, 10_000  # under the first, the distribution's lower tail says little


@dataclass(frozen=True)
class ObservedReturnPeriod:
    """The return period of a depth that was observed.

    A period is 0 under `least_yr`, infinite above `MOST_YR`, and NaN where there are no limits.

    The limits are the periods at which the design depth's 90% limits reach the depth observed.
    """

    depth_mm: float
    duration_min: float
    return_period_yr: float
    lower_yr: float
    upper_yr: float
    from_equation: bool
    areal: bool
    climate_left_out: bool
    partial: bool = False
    without_tail: bool = False

    @property
    def least_yr(self) -> float:
        return LEAST_INTERVAL_YR if self.partial else LEAST_YR

    def notes(self) -> list[Message]:
        notes = []
        if self.areal:
            notes.append(
                note(
                    "observed_over_area",
                    "With the areal reduction, the observed depth is taken as a mean over the "
                    "catchment. For one gauge's reading, ask without it.",
                    "Com a redução areal, a chuva observada é tomada como média na bacia. "
                    "Para a leitura de um só pluviômetro, consulte sem ela.",
                )
            )
        if self.climate_left_out:
            notes.append(
                note(
                    "observed_without_climate_factor",
                    "The observed depth is judged by the recorded climate, without the climate "
                    "factor.",
                    "A chuva observada é avaliada pelo clima registrado, sem o fator climático.",
                )
            )
        too_low = self.without_tail and self.return_period_yr > TAIL_FROM_YR
        return notes + self._range_notes() + ([no_tail_note()] if too_low else [])

    def _range_notes(self) -> list[Message]:
        period = self.return_period_yr
        if math.isinf(period):
            return [
                note(
                    "observed_beyond_range",
                    "The depth observed is above that of 10,000 years, so it is given no return "
                    "period. Check the reading and its duration. If they are right, the model is "
                    "likelier to understate the extremes here than the storm to be so rare.",
                    "A altura observada supera a de 10.000 anos, e fica sem período de retorno. "
                    "Confira a leitura e a duração. Se estão certas, é mais provável que o modelo "
                    "subestime os extremos daqui do que a chuva ser tão rara.",
                )
            ]
        if period > 100:
            return [
                note(
                    "observed_over_100_years",
                    "Records of some decades cannot tell return periods above 100 years apart. "
                    "Read the observed depth's as 'rarer than 100 years', not as a measurement.",
                    "Séries de algumas décadas não distinguem períodos de retorno acima "
                    "de 100 anos. "
                    "Leia o da chuva observada como 'mais de 100 anos', não como uma medida.",
                )
            ]
        if period < 2 and self.from_equation:
            return [
                note(
                    "observed_under_2_years",
                    "The observed depth's return period comes from the equation, which holds only "
                    "from 2 years.",
                    "O período de retorno da chuva observada vem da equação, que só vale a partir "
                    "de 2 anos.",
                )
            ]
        return []


def observed_return_period(
    estimates: SiteEstimates, *, depth_mm: Any, duration_min: Any
) -> ObservedReturnPeriod:
    """By bisection on the design table's own depths, so that it is their exact inverse."""
    depth_mm, duration_min = (
        one_number("depth_mm", depth_mm),
        one_number("duration_min", duration_min),
    )
    if not depth_mm > 0:
        raise refusal(
            f"The observed depth is {number(depth_mm)} mm, but must be above 0.",
            f"A chuva observada é de {number(depth_mm)} mm, mas deve ser maior que 0.",
        )

    asked = estimates.adjustment
    estimates = replace(estimates, adjustment=replace(asked, climate_factor=None))
    route, partial = estimates.model.route, estimates.series == "partial"

    def period_of(quantity: str) -> float:
        def depth_at(period: float) -> float:
            return float(getattr(estimates.design(duration_min, period, slice(1)), quantity).item())

        low, high = LEAST_INTERVAL_YR if partial else LEAST_YR, float(MOST_YR)
        least, most = depth_at(low), depth_at(high)
        if not least <= depth_mm <= most:
            return math.nan if math.isnan(least) else 0 if depth_mm < least else math.inf
        for _ in range(44):
            middle = math.sqrt(low * high)
            low, high = (middle, high) if depth_at(middle) < depth_mm else (low, middle)
        return float(f"{low:.10g}")

    periods = (period_of(quantity) for quantity in ("depth_mm", "upper_mm", "lower_mm"))
    estimate, lower, upper = periods
    from_equation = not route.from_moments or estimates.given is not None
    without_tail = not from_equation and route.growth.tail is None
    adjustments = asked.areas_km2 is not None, asked.climate_factor is not None
    return ObservedReturnPeriod(
        depth_mm,
        duration_min,
        estimate,
        lower,
        upper,
        from_equation,
        *adjustments,
        partial,
        without_tail,
    )


def catchment_record(catchment: Catchment) -> dict[str, Any]:
    record = asdict(catchment)
    return {"catchment_km2": record.pop("area_km2"), **record}


def flows_record(flows: PeakFlows) -> dict[str, Any]:
    rows = [
        {key: plain_cell(v) for key, v in row.items()} for row in flows.table().to_dict("records")
    ]
    return catchment_record(flows.catchment) | {"flows": rows}


def observed_record(observed: ObservedReturnPeriod) -> dict[str, Any]:
    """A period outside the range that we answer for is null, and `outside` says on which side."""
    periods = ("return_period_yr", "lower_yr", "upper_yr")
    return {
        "depth_mm": observed.depth_mm,
        "duration_min": observed.duration_min,
        **{name: plain_cell(getattr(observed, name)) or None for name in periods},
        "outside": {0: "below", np.inf: "above"}.get(observed.return_period_yr),
    }
