"""What is to be said of a place: why its answer is doubtful, or why it has none."""

import numpy as np
import shapely

from regional._language import number, say
from regional.atlas._model import Model
from regional.atlas._region import MARGIN_KM, Region
from regional.gauges._columns import flagged
from regional.spatial import _boundaries

FAR_KM = 50


def site_warnings(
    model: Model, xy_m: np.ndarray, beyond_km: np.ndarray, gauge: np.ndarray, gauge_km: np.ndarray
) -> list[tuple[int, str]]:
    network, notes = model.network, []
    for row in np.flatnonzero(beyond_km >= 0.05).tolist():
        km, region = number(beyond_km[row], ".1f"), model.region.title
        text = say(
            f"The site is {km} km outside the region ({region}).",
            f"O local está {km} km fora da região ({region}).",
        )
        notes.append((row, text))
    for row in np.flatnonzero(gauge_km > FAR_KM).tolist():
        text = say(
            f"The site is far from any gauge: the nearest is {gauge_km[row]:.0f} km away.",
            f"O local está longe dos postos: o mais próximo fica a {gauge_km[row]:.0f} km.",
        )
        notes.append((row, text))
    text = say(
        "No gauges surround the site, so this is an extrapolation.",
        "O local não está cercado por postos: trata-se de extrapolação.",
    )
    surrounded = shapely.dwithin(network.hull_m, shapely.points(xy_m), 1)
    notes += [(row, text) for row in np.flatnonzero(~surrounded).tolist()]
    gauges = network.gauges
    doubts = {
        index: say(
            f"The nearest gauge, {label}, has a suspect record.",
            f"O posto mais próximo, {label}, tem série suspeita.",
        )
        for index in np.flatnonzero(flagged(gauges, "suspect") | flagged(gauges, "excluded"))
        for label in [f"{gauges['code'][index]} {gauges['name'][index]}".strip()]
    }
    return notes + [(row, doubts[index]) for row, index in enumerate(gauge) if index in doubts]


def refusals(region: Region, lonlat: np.ndarray, beyond_km: np.ndarray) -> list[tuple[int, str]]:
    """Why each place with no answer has none."""
    rows = np.flatnonzero(beyond_km > MARGIN_KM)
    hints = dict.fromkeys(rows.tolist(), "")
    advice = {
        "both": say(
            " Swapped and with minus signs, the coordinates would be inside.",
            " Trocadas e com sinal negativo, as coordenadas ficariam dentro.",
        ),
        "swapped": say(
            " With latitude and longitude swapped it would be inside.",
            " Com latitude e longitude trocadas, ficaria dentro.",
        ),
        "unsigned": say(
            " With minus signs (south, west) it would be inside.",
            " Com sinal negativo (sul, oeste), ficaria dentro.",
        ),
    }
    slipped = _boundaries.slips(lonlat[rows])
    for slip, text in advice.items():
        inside = shapely.intersects_xy(region.outline, *slipped[slip].T)
        hints |= dict.fromkeys(rows[inside].tolist(), text)

    def reason(row: int) -> str:
        if np.isnan(lonlat[row]).any():
            return say("The row has no coordinates.", "A linha não tem coordenadas.")
        lon, lat = (number(value, ".6g") for value in lonlat[row])
        near = beyond_km[row] < 1000  # farther off, the projection's distances mean little
        km = number(beyond_km[row], ".1f" if beyond_km[row] < 100 else ".0f") + " km"
        return say(
            f"Latitude {lat}, longitude {lon} is {km if near else 'far'} outside the region "
            f"({region.title}); the limit is {MARGIN_KM} km.",
            f"Latitude {lat}, longitude {lon} fica {km if near else 'muito'} fora da região "
            f"({region.title}); o limite é {MARGIN_KM} km.",
        )

    return [(row, reason(row) + hint) for row, hint in hints.items()]
