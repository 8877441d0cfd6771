"""What each raster and map of an atlas is, and its values."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from regional._language import number, option, say
from regional._messages import require_choice, warn_of
from regional.atlas._estimates import design_name
from regional.atlas._model import Model
from regional.atlas._route import VARIANCES, Fields, structure_note
from regional.gauges._editions import is_dated
from regional.rainfall._limits import DurationRange, duration_text
from regional.rivers._regional import state_floods
from regional.spatial._crs import to_lonlat, to_xy

_DEPTH = re.compile(r"depth_(\d+(?:p\d+)?)min_(\d+(?:p\d+)?)yr_mm")
UNCERTAINTY, RIVER_FLOOD = "uncertainty_pct", "mean_flood_1000km2_m3s"
IDF_FORMULA = r"$i = a\,T^{\,b}/(t+c)^{d}$"
PDF_FORMULA = r"$P = T^{\,d}\,[\,a\,t + b\,\ln(1 + c\,t)\,]$"
GROWTH_FORMULA = r"$P_T = \bar{P} + s\,[\,a_{kt} + b_{kt}\ln(-\ln(1 - 1/T))\,]$"
GEV_FORMULA = r"$P_T = u + \alpha\,[\,1 - (-\ln(1 - 1/T))^{k}\,]/k$"
GUMBEL_FORMULA = r"$P_T = u - \alpha\,\ln(-\ln(1 - 1/T))$"


@dataclass(frozen=True)
class Theme:
    """A quantity that an atlas maps.

    `unit` is "1" for a pure number. `formula` is mathtext; `detail` is plain. `credits` stand
    in for the atlas's own, where a theme has another source.
    """

    key: str
    title: str
    unit: str
    formula: str = ""
    detail: str = ""
    warning: str = ""
    why_constant: str = ""
    credits: tuple[str, ...] = ()

    @property
    def suffix(self) -> str:
        """The unit as it is written after a value, if it is simple enough to be."""
        simple = self.unit not in ("", "1") and "^" not in self.unit
        return f" {self.unit.replace('1/min', 'min⁻¹')}" if simple else ""


def themes_of(model: Model, duration_min: np.ndarray, return_period_yr: np.ndarray) -> list[Theme]:
    """Design depths, their uncertainty where there is one, and the route's other fields."""
    derived = model.route.from_moments
    fixed_by = _FIXED_BY if derived else {}
    if derived and model.network.climate_year is not None:
        fixed_by = fixed_by | dict.fromkeys(("cv", "idf_b", "pdf_d"), _by_one_cv)

    def theme(key: str, title: str, unit: str, formula: str = "", detail: str = "") -> Theme:
        sources = model.route.flat_sources(key)
        warning = structure_note(", ".join(sources)) if sources else ""
        why = (fixed_by[key]() if key in fixed_by else warning) or say(
            "The gauges give the same value everywhere.",
            "Os postos dão o mesmo valor em toda parte.",
        )
        if not derived and key in ("idf_c", "idf_d") and model.network.share_from_sampaio == 1:
            warning = say(
                "The differences between gauges are only the rounding of Sampaio's tables.",
                "As diferenças entre os postos são só o arredondamento das tabelas de Sampaio.",
            )
        return Theme(key, title, unit, formula, detail, warning, why)

    of_series = (
        [each for each in model.caveats() if each.kind == "partial_series"]
        if model.route.series == "partial"
        else []
    )
    partial = say(" (partial series)", " (série parcial)") if of_series else ""
    themes = [
        theme(
            design_name("depth_mm", t, period),
            say(
                f"Design rainfall in {duration_text(t)}, T\xa0=\xa0{number(period)}\xa0years",
                f"Chuva de projeto em {duration_text(t)}, T\xa0=\xa0{number(period)}\xa0anos",
            )
            + partial,
            "mm",
            detail=" ".join([*model.request_notes(period, with_equation=False), *of_series]),
        )
        for t in duration_min
        for period in return_period_yr
    ]
    if model.route.has_limits:
        title = say("Uncertainty of the design rainfall", "Incerteza da chuva de projeto")
        longest = duration_text(model.route.span.within_a_day.longest_min)
        detail = say(
            f"How far the upper 90% limit lies above the depth in {longest}, T = 100 years. "
            "Shorter durations are less certain.",
            f"Quanto o limite superior de 90% excede a altura em {longest}, T = 100 anos. "
            "Durações menores são mais incertas.",
        )
        themes.append(theme(UNCERTAINTY, title, "%", detail=detail))
    themes += [
        theme(key, *described)
        for key, described in _descriptions(model.route.span).items()
        if key in model.route.themes
    ]
    return [*themes, _river_theme()] if has_rivers(model) else themes


def has_rivers(model: Model) -> bool:
    """Whether the atlas also shows the river gauges: that of our own editions does."""
    return is_dated(model.edition) and model.region.in_state


def _river_theme() -> Theme:
    count, exponent = len(state_floods().used), number(state_floods().exponent, ".2f")
    return Theme(
        RIVER_FLOOD,
        say(
            "Mean annual flood of a catchment of 1,000\xa0km²",
            "Cheia média anual de uma bacia de 1.000\xa0km²",
        ),
        "m³/s",
        detail=say(
            "A daily flow, by the place of the outlet. For another area, multiply by "
            f"(A/1000)^{exponent}. regional river gives the design floods and their limits.",
            "Vazão diária, pelo local do exutório. Para outra área, multiplique por "
            f"(A/1000)^{exponent}. regional river dá as cheias de projeto e os seus limites.",
        ),
        credits=(
            say(
                f"Method: ordinary kriging of the index flood at {count} river gauges.",
                f"Método: krigagem ordinária da cheia-índice de {count} postos fluviométricos.",
            ),
            say("Data: ANA, to 2023.", "Dados: ANA, até 2023."),
        ),
    )


def interpolating_option(model: Model, theme: Theme) -> str:
    """What would map the gauges' own values of a theme that has one value here."""
    way = (
        option("--method", "idw")
        if theme.warning or not model.route.from_moments
        else option("--route", "coefficients")
    )
    if is_dated(model.edition) and not theme.warning:
        way += f" {option('--edition', model.edition)}"
    return say(
        "The points are the gauges' own fits, sized by their years. To interpolate them, use "
        f"{way}.",
        "Os pontos são os ajustes de cada posto, maiores nas séries longas. Para interpolá-los, "
        f"use {way}.",
    )


def named_themes(
    model: Model, names: Sequence[str]
) -> tuple[list[Theme], Callable[[np.ndarray], Fields]]:
    """These themes, and their values anywhere. A depth's name gives its duration and period."""
    depths = [found.groups() for name in names if (found := _DEPTH.fullmatch(name))]
    asked = [[float(text.replace("p", ".")) for text in pair] for pair in depths]
    t, period = model.route.request(*np.reshape(asked, (-1, 2)).T)
    known = {theme.key: theme for theme in themes_of(model, t, period)}
    for name in names:
        require_choice("theme", name, known if depths else [*known, "depth_60min_10yr_mm"])
    warn_of(model.request_notes(period))
    return [known[name] for name in names], lambda xy_m: theme_values(model, xy_m, t, period)


def theme_values(
    model: Model, xy_m: np.ndarray, duration_min: np.ndarray, return_period_yr: np.ndarray
) -> Fields:
    """The value of every theme of `themes_of` at these points, and the variances behind limits."""
    fields = model.route.fields(xy_m)
    values = {key: fields[key] for key in model.route.themes}
    for t in duration_min:
        for period in return_period_yr:
            values[design_name("depth_mm", t, period)] = model.route.depths(fields, t, period)[0]
    if model.route.has_limits:
        values |= {name: fields[name] for name in VARIANCES.values()}
        longest = np.array(model.route.span.within_a_day.longest_min, dtype=float)
        values[UNCERTAINTY] = 100 * (
            model.in_series("annual").route.depths(fields, longest, np.array(100.0))[1] - 1
        )
    if has_rivers(model):
        rivers = state_floods()
        there = xy_m if rivers.crs == model.crs else to_xy(to_lonlat(xy_m, model.crs), rivers.crs)
        values[RIVER_FLOOD] = np.exp(rivers.surface.predict(there))
    return values


def _by_theory() -> str:
    return say(
        "It is a constant of the Gumbel distribution.", "É uma constante da distribuição de Gumbel."
    )


def _by_disaggregation() -> str:
    return say(
        "It depends only on how the 24-hour depth is divided into shorter durations, "
        "and one disaggregation function serves the whole region.",
        "Depende apenas de como a chuva de 24 horas se reparte em durações menores, "
        "e uma única função de desagregação vale para toda a região.",
    )


def _by_pooling() -> str:
    return say(
        "One record is too short to tell the shape, so it is pooled over all gauges.",
        "Uma só série é curta demais para definir a forma, que vem do conjunto dos postos.",
    )


def _by_one_cv() -> str:
    return say(
        "One cv serves the whole region, and sets how fast the rain grows with T. A gauge's own "
        "cv tells mostly which storms passed over it.",
        "Um só cv vale para toda a região, e define quanto a chuva cresce com T. O cv de cada "
        "posto reflete sobretudo as tempestades que passaram por ele.",
    )


_FIXED_BY = {
    "gev_shape": _by_pooling,
    "a_kt": _by_theory,
    "b_kt": _by_theory,
    "idf_c": _by_disaggregation,
    "idf_d": _by_disaggregation,
    "pdf_c": _by_disaggregation,
}


def _descriptions(span: DurationRange) -> dict[str, tuple[str, ...]]:
    maxima = say("annual maximum rainfall in 24\xa0h", "chuva máxima anual de 24\xa0h")
    described: dict[str, tuple[str, ...]] = {}
    forms = (
        (
            "IDF",
            IDF_FORMULA,
            say("Intensity i", "Intensidade i"),
            "mm/h",
            ("mm/h·min^d/yr^b", "1", "min", "1"),
        ),
        (
            "PDF",
            PDF_FORMULA,
            say("Rainfall depth P", "Altura de chuva P"),
            "mm",
            ("mm/min/yr^d", "mm/yr^d", "1/min", "1"),
        ),
    )
    for form, formula, symbol, result_unit, units in forms:
        holds = span if form == "IDF" else span.within_a_day
        detail = f"{symbol} {say('in', 'em')} {result_unit}, {holds.validity()}."
        for letter, unit in zip("abcd", units, strict=True):
            title = say(
                f"{form} equation: coefficient\xa0{letter}",
                f"Equação {form}: coeficiente\xa0{letter}",
            )
            described[f"{form.lower()}_{letter}"] = (title, unit, formula, detail)
    of_maxima = say(f"For the {maxima}.", f"Para a {maxima}.")
    return described | {
        "mean_p24_mm": (say(f"Mean {maxima}", f"Média da {maxima}"), "mm"),
        "sd_p24_mm": (
            say(f"Standard deviation of the {maxima}", f"Desvio padrão da {maxima}"),
            "mm",
        ),
        "cv": (
            say(
                f"Coefficient of variation of the {maxima}", f"Coeficiente de variação da {maxima}"
            ),
            "1",
        ),
        "gumbel_location_mm": (
            say("Gumbel distribution: location\xa0u", "Distribuição de Gumbel: posição\xa0u"),
            *("mm", GUMBEL_FORMULA, of_maxima),
        ),
        "gumbel_scale_mm": (
            say("Gumbel distribution: scale\xa0α", "Distribuição de Gumbel: escala\xa0α"),
            *("mm", GUMBEL_FORMULA, of_maxima),
        ),
        "gev_location_mm": (
            say("GEV distribution: location\xa0u", "Distribuição GEV: posição\xa0u"),
            *("mm", GEV_FORMULA, of_maxima),
        ),
        "gev_scale_mm": (
            say("GEV distribution: scale\xa0α", "Distribuição GEV: escala\xa0α"),
            *("mm", GEV_FORMULA, of_maxima),
        ),
        "gev_shape": (
            say("GEV distribution: shape\xa0k", "Distribuição GEV: forma\xa0k"),
            *("1", GEV_FORMULA, of_maxima),
        ),
        "a_kt": (
            say(
                "Frequency factor: intercept\xa0a_kt",
                "Fator de frequência: coeficiente linear\xa0a_kt",
            ),
            *("1", GROWTH_FORMULA, of_maxima),
        ),
        "b_kt": (
            say(
                "Frequency factor: slope\xa0b_kt",
                "Fator de frequência: coeficiente angular\xa0b_kt",
            ),
            *("1", GROWTH_FORMULA, of_maxima),
        ),
    }
