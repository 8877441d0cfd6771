"""The station table's columns, and the themes that follow from a mean and a cv."""

import re

import numpy as np
import pandas as pd

from regional.rainfall._disaggregation import Disaggregation
from regional.rainfall._equations import fit_equations
from regional.rainfall._growth import A_KT, B_KT, GUMBEL_GROWTH, Growth

FLAG_WORDS = {"excluded": "exclu(?:ded?|[ií]d[oa]|ir)", "suspect": "suspe(?:ct|it[oa])"}
_EITHER = "|".join(FLAG_WORDS.values())
_NOT = r"not|no|non|never|neither|nor|cannot|\w+n['’]t|n[ãa]o|nunca|jamais|nem|nada"
_BETWEEN = (
    "be|been|being|to|is|was|yet|longer|an?|really|considered|need|"
    "[ée]|foi|ser|ser[áa]|sido|est[áa]|deve|deveria|pode|precisa|mais|o|considerad[oa]"
)
# Beside these the word may speak of them, or of the gauge: "1998 excluded", "excluir o ano de
# 1998".
_A_PART = r"(?:19|20)\d\d|years?|anos?|outliers?|values?|valor(?:es)?"
_DENIED = re.compile(
    rf"(?<!\w)(?:{_NOT})(?:[\s-]+(?:{_BETWEEN}))*[\s-]+(?:{_EITHER})"
    rf"(?:\s+(?:n?or|ou|nem)\s+(?:{_EITHER}))?(?!\w)"
    rf"|(?<!\w)(?:{_EITHER})\s*[:=?(-]\s*(?:no|n[ãa]o|n|false|falso|0)(?=\s*(?:$|[.,;|)]))",
    re.IGNORECASE,
)
UNCLEAR_FLAG = re.compile(
    rf"(?<!\w)(?:{_A_PART})(?:\s+(?:was|were|is|are|foi))?\s+(?:{FLAG_WORDS['excluded']})(?!\w)"
    rf"|(?<!\w)(?:{FLAG_WORDS['excluded']})\s+(?:(?:the|os?)\s+)?(?:{_A_PART})(?!\w)",
    re.IGNORECASE,
)


def settled(flags: str) -> str:
    """With each phrase that only seems to flag the gauge joined into one word, which does not.

    An atlas stores this text, so any release reads its gauges as they were used.

    >>> settled("não foi excluído; suspect"), settled("excluded: no"), settled("excluded: no data")
    ('não_foi_excluído; suspect', 'excluded_no', 'excluded: no data')
    """
    return _DENIED.sub(lambda found: re.sub(r"\W+", "_", found[0]), flags)


IDF = ("idf_a", "idf_b", "idf_c", "idf_d")
PDF = ("pdf_a", "pdf_b", "pdf_c", "pdf_d")
GROWTH = ("a_kt", "b_kt")
GUMBEL = ("gumbel_location_mm", "gumbel_scale_mm")
THEMES = ("mean_p24_mm", "sd_p24_mm", "cv", *GROWTH, *GUMBEL, *IDF, *PDF)
GEV = ("gev_location_mm", "gev_scale_mm", "gev_shape")
GEV_THEMES = ("mean_p24_mm", "sd_p24_mm", "cv", *GEV, *IDF, *PDF)
COLUMNS = ("code", "name", "municipality", "basin", "altitude_m", "n_years", "flags", *THEMES)
# Optional: the durations for which a gauge's equations hold.
SPAN = ("idf_from_min", "idf_to_min")
# Optional: the ratios t, t3 and t4 of the annual maxima.
L_MOMENTS = ("l_cv", "l_skewness", "l_kurtosis")
# `regional fit` writes these: the format of its table, and a flag for a gauge that it cannot place.
FORMAT_COLUMN, NO_POSITION = "format_version", "no_position"
# A table in the climate of a year has these, and a format that release 0.1 refuses: that release
# would give it the cv and the limits of a table of plain means.
CLIMATE_YEAR, CLIMATE_FORMAT = "climate_year", 2
CLIMATE = (CLIMATE_YEAR, "climate_error", "trend_pct_decade")
LARGEST_DAY = ("largest_day_mm", "largest_day_date")


def derived_themes(
    *,
    mean_p24_mm: np.ndarray,
    cv: np.ndarray,
    disaggregation: Disaggregation,
    growth: Growth = GUMBEL_GROWTH,
) -> dict[str, np.ndarray]:
    """All the themes of a distribution with this mean and cv."""
    sd = mean_p24_mm * cv
    parameters = growth.parameters(mean=mean_p24_mm, sd=sd)
    if growth.name == "gev":
        own = zip(GEV, (*parameters, np.full_like(cv, growth.shape)), strict=True)
    else:
        constants = (np.full_like(cv, A_KT), np.full_like(cv, B_KT))
        own = zip((*GROWTH, *GUMBEL), (*constants, *parameters), strict=True)
    return {
        "mean_p24_mm": mean_p24_mm,
        "sd_p24_mm": sd,
        "cv": cv,
        **dict(own),
        **fit_equations(
            mean_p24_mm=mean_p24_mm, cv=cv, disaggregation=disaggregation, growth=growth
        ),
    }


def flagged(stations: pd.DataFrame, flag: str) -> np.ndarray:
    """Which gauges have `excluded`, or `suspect`, as a word of its own, in either language.

    A stored atlas is read by this rule alone. A user's flags are `settled` first.
    """
    found = stations["flags"].str.contains(rf"(?i)(?<!\w){FLAG_WORDS[flag]}(?!\w)")
    return found.to_numpy(dtype=bool)
