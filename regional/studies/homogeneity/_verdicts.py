"""A regional analysis in words: its verdicts, and what it warns of."""

import numpy as np

from regional._language import listing, number, option, say
from regional._messages import Message, as_note, note
from regional.frequency._families import distribution_title
from regional.frequency._regional_analysis import (
    CRITICAL_Z,
    GUMBEL_SKEWNESS,
    LEAST_FOR_DISCORDANCY,
    parent_of,
)
from regional.readers.places._basins import current_basins
from regional.studies.homogeneity._analysis import PooledGauges, RegionalAnalysis

_LISTED = 8


def heterogeneity(h1: float) -> str:
    """Hosking and Wallis's three classes."""
    if h1 < 1:
        return say("acceptably homogeneous", "aceitavelmente homogênea")
    if h1 < 2:
        return say("possibly heterogeneous", "possivelmente heterogênea")
    return say("definitely heterogeneous", "definitivamente heterogênea")


def verdicts(region: PooledGauges) -> dict[str, str]:
    return {
        "discordancy": _discordancy(region),
        "heterogeneity": _heterogeneity(region),
        "distribution": _distribution(region),
        "gumbel": _gumbel(region),
        "limits": _limits(region),
    }


def _discordancy(region: PooledGauges) -> str:
    if np.isnan(region.discordancy).all():
        return say(
            f"Discordancy needs {LEAST_FOR_DISCORDANCY} gauges or more, whose three ratios vary.",
            f"A discordância exige {LEAST_FOR_DISCORDANCY} postos ou mais, cujas três razões "
            "variem.",
        )
    critical = number(region.critical_discordancy, ".2f")
    worst = np.argsort(-region.discordancy)[: region.discordant.sum()]
    if codes := listing((region.gauges[i].code for i in worst), most=_LISTED):
        return say(
            f"Discordant, with D above {critical}: {codes}. Check their data; a great storm is no "
            "reason to drop a gauge.",
            f"Discordantes, com D acima de {critical}: {codes}. Confira os dados; uma grande "
            "tormenta não é motivo para retirar um posto.",
        )
    return say(
        f"No gauge is discordant: none has D above {critical}.",
        f"Nenhum posto é discordante: nenhum tem D acima de {critical}.",
    )


def _heterogeneity(region: PooledGauges) -> str:
    def worded(h1: float) -> str:
        return f"{heterogeneity(h1)} (H1 = {number(h1, '.2f')})."

    own = region.measures.h[0]
    text = say("The region is ", "A região é ") + worded(own)
    if region.correlated and heterogeneity(other := region.correlated.h[0]) != heterogeneity(own):
        text += _allowing() + say("it is ", "é ") + worded(other)
    if len(region.gauges) < LEAST_FOR_DISCORDANCY:
        text += say(
            " With so few gauges the test detects little.",
            " Com tão poucos postos, o teste detecta pouco.",
        )
    return text


def _distribution(region: PooledGauges) -> str:
    def named(names: list[str]) -> str:
        return f"{listing(map(distribution_title, names)) or say('none', 'nenhuma')}."

    accepted = region.measures.accepted
    text = say("Distributions that fit (|Z| <= 1.64): ", "Distribuições aceitas (|Z| <= 1,64): ")
    text += named(accepted)
    if region.correlated and set(region.correlated.accepted) != set(accepted):
        text += _allowing()[:-2] + ": " + named(region.correlated.accepted)
    return text


def _allowing() -> str:
    return say(" Allowing for correlation, ", " Considerando a correlação, ")


def _gumbel_z(region: PooledGauges) -> float:
    return (region.correlated or region.measures).z_gumbel


def _gumbel(region: PooledGauges) -> str:
    z, own, its = _gumbel_z(region), number(region.ratios[1], ".3f"), number(GUMBEL_SKEWNESS, ".3f")
    if z < -CRITICAL_Z:
        found = say(
            "The tail is heavier than Gumbel's, which understates rare events here",
            "A cauda é mais pesada que a de Gumbel, que aqui subestima os eventos raros",
        )
    elif z > CRITICAL_Z:
        found = say("The tail is lighter than Gumbel's", "A cauda é mais leve que a de Gumbel")
    elif "gev" in (region.correlated or region.measures).accepted:
        found = say("The data agree with Gumbel", "Os dados são compatíveis com Gumbel")
    else:
        found = say(
            "The skewness agrees with Gumbel, but the kurtosis does not",
            "A assimetria é compatível com Gumbel, mas a curtose não",
        )
    figures = say(f"L-skewness {own} against {its}", f"assimetria-L de {own} contra {its}")
    return f"{found} ({figures}, Z = {number(z, '.2f')})."


def _limits(region: PooledGauges) -> str:
    assumed = say(
        "They assume a homogeneous region and this distribution, and leave out the error of a "
        "site's own mean.",
        "Supõem uma região homogênea e esta distribuição, e não incluem o erro da média do local.",
    )
    if region.correlation is None:
        return say(
            f"The 90% limits take the gauges as independent. {assumed}",
            f"Os limites de 90% tomam os postos como independentes. {assumed}",
        )
    correlation = number(region.correlation, ".2f")
    return (
        say(
            f"The 90% limits allow for the correlation measured between gauges, {correlation}. ",
            f"Os limites de 90% consideram a correlação medida entre os postos, {correlation}. ",
        )
        + assumed
    )


def region_warnings(region: PooledGauges, periods: np.ndarray) -> list[Message]:
    """Why its growth curve may mislead."""
    said, measures, name = [], region.correlated or region.measures, region.distribution
    if region.correlation is None:
        remedy = say(
            "Give the annual maxima, and the correlation is measured and allowed for.",
            "Informe as máximas anuais, e a correlação é medida e considerada.",
        )
        if region.gauges[0].years is not None:
            remedy = say(
                "No two have the 10 years in common that measuring it takes.",
                "Não há dois com os 10 anos em comum necessários para medi-la.",
            )
        said.append(
            note(
                "independence_assumed",
                "The limits take the gauges as independent. Where one storm reaches many, they "
                f"are too narrow, perhaps by half. {remedy}",
                "Os limites tomam os postos como independentes. Se uma tormenta atinge vários, "
                f"ficam estreitos demais, talvez pela metade. {remedy}",
            )
        )
    if max(region.measures.h[0], measures.h[0]) >= 1:
        said.append(
            note(
                "heterogeneous",
                "The region may not be homogeneous. The curve and its limits are those of the "
                "average gauge; a gauge's own curve may lie well outside them.",
                "A região pode não ser homogênea. A curva e os limites são os do posto médio; a "
                "curva de um posto pode ficar bem fora deles.",
            )
        )
    z = _gumbel_z(region) if name == "gumbel" else measures.z[name]
    if abs(z) > CRITICAL_Z:
        shown = f"{distribution_title(name)}, Z = {number(z, '.2f')}"
        said.append(
            note(
                "poor_fit",
                f"The curve's distribution does not fit ({shown}). Compare the others' curves.",
                f"A distribuição da curva não se ajusta ({shown}). Compare as curvas das outras.",
            )
        )
    # A true curve has one chance in 100 of being passed so far out by any of these years.
    largest = max(
        (s.maxima.max() / s.mean for s in region.gauges if s.maxima is not None), default=0
    )
    if largest > region.factors(name, np.array([100.0 * region.station_years]))[0]:
        said.append(
            note(
                "record_ruled_out",
                "The curve all but rules out a maximum that was recorded. Check the largest "
                "values and, if they are true, choose a heavier tail with "
                f"{option('--distribution')}.",
                "A curva praticamente exclui uma máxima que foi registrada. Confira os maiores "
                "valores e, se forem reais, escolha uma cauda mais pesada com "
                f"{option('--distribution')}.",
            )
        )
    if parent_of(region.ratios).name != "kappa":
        said.append(
            note(
                "no_kappa",
                "No kappa distribution has these ratios, so H and Z were simulated from the "
                "generalised logistic.",
                "Nenhuma distribuição kappa tem estas razões; H e Z foram simulados com a "
                "logística generalizada.",
            )
        )
    if not region.band(periods)[1].all():
        said.append(
            note(
                "clipped_at_zero",
                "Growth factors or limits below zero are given as zero.",
                "Fatores de crescimento ou limites abaixo de zero são dados como zero.",
            )
        )
    return said


def warnings_of(analysis: RegionalAnalysis) -> list[Message]:
    """What reading found, and then what the analysis did."""
    gauges = analysis.gauges
    left = [f"{code}: {reason}" for code, reason in gauges.left_out.items()]
    if len(left) > _LISTED:
        left[_LISTED:] = [", ".join(list(gauges.left_out)[_LISTED:])]
    heading = say("Left out", "Fica de fora")
    said = [*gauges.warnings, *(Message(f"{heading}: {text}", "left_out") for text in left)]
    screened = [
        gauge.code
        for gauge in gauges.used
        if not all(run.endswith("no_data") for run in gauge.dropped_years.split(",") if run)
    ]
    if codes := listing(screened, most=_LISTED):
        heading = say(
            "Years were dropped (see dropped_years in the .xlsx or the JSON)",
            "Há anos excluídos (veja dropped_years no .xlsx ou no JSON)",
        )
        said.append(Message(f"{heading}: {codes}", "years_dropped"))
    said += region_warnings(analysis.whole, analysis.periods)
    by_text: dict[Message, list[str]] = {}
    for basin in analysis.basins:
        if basin.region is None:
            continue
        for text in region_warnings(basin.region, analysis.periods):
            by_text.setdefault(text, []).append(basin.code)
    return said + [
        as_note(text, text.kind, where=", ".join(codes)) for text, codes in by_text.items()
    ]


def notes_of(analysis: RegionalAnalysis) -> list[Message]:
    """What was assumed."""
    notes = list(analysis.gauges.notes)
    if analysis.periods[-1] > 100:
        notes.append(
            note(
                "return_period_extrapolated",
                "Beyond 100 years the curve rests more on the choice of distribution than on data.",
                "Acima de 100 anos, a curva depende mais da distribuição escolhida que dos dados.",
                standing=True,
            )
        )
    if analysis.basins and any(gauge.placed for gauge in analysis.gauges.used):
        notes += [
            Message(text, "basins_approximate", standing=True) for text in current_basins().notes()
        ]
    return notes
