"""A catchment's main stream, and the time of concentration that follows from it."""

from typing import Any

from regional._language import km2, number, option
from regional._messages import Message, note, refusal, require_choice

# Signs of a slope typed for the fall, and of a length out of scale with the root of the area.
_LEAST_DROP_M, _FLAT_PCT, _LONGEST = 0.3, 0.5, 6
_SHORTEST = 0.5  # of that root: even a circle that drains to its centre has 0.56
_MOST_KM = 100
_STEEP_PCT = 25
_FASTEST_M_S = 4  # over the root of the area, which is shorter than the water's real path


def kirpich_min(*, length_km: float, drop_m: float) -> float:
    """The time of concentration, 57 (L^3 / H)^0.385, from the main stream's length and fall.

    Source: Kirpich (1940), in the metric form that is usual in Brazil.

    >>> print(f"{kirpich_min(length_km=1, drop_m=10):.1f}")
    23.5
    """
    return float(57 * length_km**1.155 / drop_m**0.385)


def dnit_min(*, length_km: float, drop_m: float) -> float:
    """The modified Kirpich formula, 1.42 (L^3 / H)^0.385 hours, in minutes.

    Its times are half as long again as Kirpich's, so that the unit hydrograph gives the floods
    observed in medium and large catchments. Source: DNIT (2005), Manual de hidrologia básica para
    estruturas de drenagem (IPR-715).

    >>> print(f"{dnit_min(length_km=3, drop_m=20):.1f}")
    95.6
    """
    return float(60 * 1.42 * length_km**1.155 / drop_m**0.385)


FORMULAS = {"kirpich": kirpich_min, "dnit": dnit_min}


def checked_formula(given: Any, default: str, length_km: Any) -> str:
    """The formula to use. Naming one is refused where there is no stream to put in it."""
    if given is None:
        return default
    require_choice("concentration_formula", given, FORMULAS)
    if length_km is None:
        flag, length, drop = map(option, ("--concentration-formula", "--length-km", "--drop-m"))
        raise refusal(
            f"{flag} would do nothing without {length} and {drop}.",
            f"{flag} não teria efeito sem {length} e {drop}.",
        )
    return str(given)


def require_stream(length_km: float, drop_m: float) -> None:
    if 0 < drop_m < _LEAST_DROP_M:
        drop = number(drop_m)
        raise refusal(
            f"{option('--drop-m')} is {drop}, which looks like a slope. Give the fall in metres: "
            "the slope times the length. For so flat a stream, give "
            f"{option('--concentration-min')} instead.",
            f"{option('--drop-m')} é {drop}, o que parece uma declividade. Informe o desnível em "
            "metros: a declividade vezes o comprimento. Para talvegue tão plano, use "
            f"{option('--concentration-min')}.",
        )
    if not (0 < length_km <= _MOST_KM and 0 < drop_m <= 1000 * length_km):
        length, drop = number(length_km), number(drop_m)
        raise refusal(
            f"A stream {length} km long that falls {drop} m does not suit Kirpich's formula. Give "
            f"{option('--length-km')} in kilometres, up to {_MOST_KM}, and {option('--drop-m')} "
            "in metres, both above 0. The fall must be less than the length.",
            f"Um talvegue de {length} km com desnível de {drop} m não serve à fórmula de Kirpich. "
            f"Informe {option('--length-km')} em quilômetros, até {_MOST_KM}, e "
            f"{option('--drop-m')} em metros, ambos acima de 0. O desnível deve ser menor que o "
            "comprimento.",
        )


def stream_notes(*, length_km: float, drop_m: float, area_km2: float) -> list[Message]:
    """Signs of a slip in a unit, which would change the flow without a word."""
    notes, slope_pct = [], drop_m / length_km / 10
    if slope_pct < _FLAT_PCT:
        slope = number(slope_pct, ".2g")
        notes.append(
            note(
                "stream_flat",
                f"The stream's slope is only {slope}%. Check that H is its fall in metres, and "
                "not a slope: too small a fall gives too small a flow.",
                f"A declividade do talvegue é de apenas {slope}%. Confira se H é o desnível em "
                "metros, e não uma declividade: um desnível menor subestima a vazão.",
            )
        )
    if slope_pct > _STEEP_PCT:
        slope = number(slope_pct, ".3g")
        notes.append(
            note(
                "stream_steep",
                f"The stream's slope is {slope}%, which is that of a cliff or a cut. Check that L "
                "is in km, and that H is the fall and not an altitude: too large a fall gives "
                "too large a flow.",
                f"A declividade do talvegue é de {slope}%, própria de um penhasco ou de um "
                "talude. Confira se L está em km, e se H é o desnível, e não uma cota: um "
                "desnível maior superestima a vazão.",
            )
        )
    if length_km > _LONGEST * area_km2**0.5:
        length, area = number(length_km), km2(area_km2)
        notes.append(
            note(
                "stream_long",
                f"A stream of {length} km is very long for {area} km². Check both units.",
                f"Um talvegue de {length} km é muito longo para {area} km². Confira as unidades.",
            )
        )
    if length_km < _SHORTEST * area_km2**0.5:
        length, area = number(length_km), km2(area_km2)
        notes.append(
            note(
                "stream_short",
                f"A stream of {length} km is too short to drain {area} km². Check both units: "
                "100 ha are 1 km².",
                f"Um talvegue de {length} km é curto demais para drenar {area} km². Confira as "
                "unidades: 100 ha são 1 km².",
            )
        )
    return notes


def time_notes(*, concentration_min: float, area_km2: float) -> list[Message]:
    """Signs of hours typed for minutes, or of hectares for km²."""
    if concentration_min >= 1000 * area_km2**0.5 / _FASTEST_M_S / 60:
        return []
    time, area = number(round(concentration_min, 1)), km2(area_km2)
    return [
        note(
            "concentration_short",
            f"Water cannot cross {area} km² in {time} min, so the peak is too high. Check that "
            "the time of concentration is in minutes, and the area in km² and not in hectares.",
            f"A água não atravessa {area} km² em {time} min, e o pico fica alto demais. Confira "
            "se o tempo de concentração está em minutos, e a área em km², e não em hectares.",
        )
    ]
