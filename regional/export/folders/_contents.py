"""What atlas.pdf holds, and in which order: first what an engineer needs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from regional._language import say, shortened
from regional.atlas._against import DIFFERENCE, OTHER, Comparison
from regional.atlas._themes import RIVER_FLOOD, UNCERTAINTY, Theme
from regional.export.gis._rasters import Rasters
from regional.export.maps._scene import Plate, Sheet
from regional.gauges._columns import GEV, GUMBEL, IDF

COEFFICIENTS, AGAINST = "idf_coefficients", "_against"
_SAME_PATTERN = 0.9995  # as a correlation


def sheet_keys(themes: Sequence[Theme]) -> list[str]:
    """The sheets that are also pictures."""
    keys = {theme.key for theme in themes}
    return [
        COEFFICIENTS,
        *(
            ["gumbel_parameters"]
            if GUMBEL[0] in keys
            else ["gev_parameters"]
            if GEV[0] in keys
            else []
        ),
    ]


def atlas_pages(
    rasters: Rasters, plates: Sequence[Plate], comparison: Comparison | None
) -> tuple[list[Plate | Sheet], list[Plate]]:
    """The pages, and the themes that have no page of their own, as they repeat another's."""
    by_key = {plate.theme.key: plate for plate in plates}
    _, *of_parameters = sheet_keys([plate.theme for plate in plates])
    a = by_key["idf_a"]
    validity = a.theme.detail.partition(". ")[0].rstrip(".") + "."
    first = Sheet(
        COEFFICIENTS,
        say("The IDF equation's coefficients", "Os coeficientes da equação IDF"),
        [by_key[key] for key in IDF],
        a.theme.formula,
        validity,
    )
    needed = [
        plate
        for key, plate in by_key.items()
        if key.startswith(("depth_", "idf_", UNCERTAINTY, RIVER_FLOOD))
        and not key.endswith(DIFFERENCE)
    ]
    others = [
        plate
        for key, plate in by_key.items()
        if not key.endswith(DIFFERENCE) and all(plate is not each for each in needed)
    ]
    pattern = _sample(a)
    repeats = [
        plate
        for plate in others
        if not (plate.classes.constant or a.classes.constant)
        and np.corrcoef(pattern, _sample(plate))[0, 1] > _SAME_PATTERN
    ]
    pages: list[Plate | Sheet] = [first, *needed]
    on_sheet: list[str] = []
    for key in of_parameters:
        on_sheet = [name for name in (*GUMBEL, *GEV, "mean_p24_mm", "sd_p24_mm") if name in by_key][
            :4
        ]
        title = (
            say("Gumbel's parameters", "Os parâmetros de Gumbel")
            if on_sheet[0] in GUMBEL
            else say("The GEV's parameters", "Os parâmetros da GEV")
        )
        theme = by_key[on_sheet[0]].theme
        pages.append(
            Sheet(key, title, [by_key[name] for name in on_sheet], theme.formula, theme.detail)
        )
    twins = [
        plate
        for plate in others
        if plate.theme.key == "pdf_d" and _same_fits(plate, by_key["idf_b"])
    ]
    pages += [plate for plate in others if all(plate is not each for each in (*repeats, *twins))]
    rest = [plate for plate in repeats if plate.theme.key not in on_sheet]
    title = say("Further themes with the pattern of a", "Outros temas com o mesmo padrão de a")
    pages += [
        Sheet(None, title, rest[start : start + 4], rest[start].theme.formula)
        for start in range(0, len(rest), 4)
    ]
    differences = [plate for key, plate in by_key.items() if key.endswith(DIFFERENCE)]
    if comparison is not None:
        pages += [
            _beside(rasters, by_key[each.theme.key.removesuffix(DIFFERENCE)], each, comparison.name)
            for each in differences
        ]
    return pages, [*repeats, *twins, *differences]


def _same_fits(first: Plate, second: Plate) -> bool:
    return (
        first.fits is not None
        and second.fits is not None
        and np.array_equal(first.fits.values, second.fits.values)
    )


def _sample(plate: Plate) -> np.ndarray:
    values = np.load(plate.values).ravel()
    values = values[np.isfinite(values)]
    return values[:: len(values) // 2000 + 1]


def _beside(rasters: Rasters, ours: Plate, difference: Plate, name: str) -> Sheet:
    """One theme of both atlases, in the same classes, and its difference."""
    theme = ours.theme
    other = replace(theme, key=theme.key + OTHER, title=shortened(name, 60), why_constant="")
    classes = rasters.classes([other])[other.key]
    theirs = rasters.plate(
        other, classes if classes.constant or ours.classes.constant else ours.classes
    )
    this = ours._replace(theme=replace(theme, title=say("This atlas", "Este atlas")))
    return Sheet(
        theme.key + AGAINST,
        theme.title,
        [this, theirs, difference],
        theme.formula,
        difference.theme.detail,
    )
