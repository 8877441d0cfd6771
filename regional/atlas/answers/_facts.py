"""What an atlas says of one place, apart from its table."""

from dataclasses import dataclass

import pandas as pd

from regional._language import number, say
from regional.atlas._estimates import Answers
from regional.atlas._largest import LargestRain, largest_rain
from regional.gauges._columns import GEV, GUMBEL, IDF
from regional.rainfall._equations import IdfEquation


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


def facts_of(answers: Answers, row: int, notes: list[str]) -> PlaceFacts:
    """One answered row, with `notes` after its own warnings."""
    place = answers.places.iloc[row]
    fields = {name: values[row] for name, values in answers.fields.items()}
    a, b, c, d = (float(fields[name]) for name in IDF)
    span = answers.model.route.span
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
        warnings=(*answers.warnings[row], *notes),
        area_km2=float(place["area_km2"]) if "area_km2" in place else None,
        edition=answers.model.edition,
        climate_year=answers.model.network.climate_year,
        largest_nearby=largest_rain(place),
    )
