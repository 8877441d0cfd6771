"""The calculation report's account of its method, and its sources: only what was used."""

from collections.abc import Iterator

from regional._language import number, say
from regional.atlas._largest import NEARBY_KM
from regional.atlas._model import Model
from regional.atlas._route import EquationRoute
from regional.export._blocks import unbroken
from regional.gauges._editions import is_dated
from regional.rainfall._disaggregation import INMET_RS, INMET_RS_C, INMET_RS_D
from regional.rainfall._growth import TAIL_FROM_YR
from regional.rainfall._limits import duration_text
from regional.studies.idf._tables import IdfTables
from regional.studies.idf._wording import factor_symbols


def method_paragraphs(idf: IdfTables) -> Iterator[str]:
    yield from rain_paragraphs(idf)
    if further := " ".join([*_largest(idf), *_adjustments(idf)]):
        yield further


def rain_paragraphs(idf: IdfTables) -> Iterator[str]:
    model = idf.estimates.model
    used = say("Interpolation: ", "Interpolação: ") + f"{model.described()}. "
    area = ""
    if idf.of_areas:
        area = say(
            " The result is the mean over the polygon.", " O resultado é a média no polígono."
        )
    if idf.estimates.given is not None:
        yield say(
            "The design depths come from the equation that was adopted. What follows on the atlas "
            "tells how the depths for comparison were found.",
            "As alturas de projeto vêm da equação adotada. O que segue sobre o atlas descreve "
            "como foram obtidas as alturas de comparação.",
        )
    if isinstance(model.route, EquationRoute):
        no_limits = say(
            " The tables come from the equation, and have no limits.",
            " As tabelas vêm da equação, e não têm limites de confiança.",
        )
        yield from _climate(model)
        yield used + model.route.explained() + no_limits + area
    else:
        yield _rain(model, factor_symbols(idf.estimates))
        yield from _climate(model)
        yield used + _limits(model) + area
    yield from _periods(idf)


def _rain(model: Model, adjustments: list[str]) -> str:
    disaggregation, growth = model.route.disaggregation, model.route.growth
    daily = ""
    if model.edition is not None:
        daily = say(" (daily readings times 1.13)", " (leituras diárias vezes 1,13)")
    if growth.name == "gev":
        factor = say(
            "K is the GEV's frequency factor, with one shape for the region, from the gauges' "
            "L-moments",
            "K é o fator de frequência da GEV, com forma única na região, obtida dos "
            "momentos-L dos "
            "postos",
        )
    else:
        factor = unbroken(f"K = −{number(0.4501)} − {number(0.7797)} ln(−ln(1 − 1/T))") + say(
            " is Gumbel's frequency factor", " é o fator de frequência de Gumbel"
        )
    origin = say("as Sampaio (2011) gives it", "conforme Sampaio (2011)")
    if disaggregation.name == INMET_RS:
        c, d = number(INMET_RS_C), number(INMET_RS_D)
        share = unbroken(f"FD = (t/1440) ((1440 + {c})/(t + {c}))^{d}")
        origin = say(
            "fitted to the state's hourly and daily records; under an hour it follows Robaina and "
            "Peiter's ratios, which CEMADEN's readings of 10 minutes bear out",
            "ajustada às séries horárias e diárias do estado; abaixo de uma hora ela segue as "
            "relações de Robaina e Peiter, que as leituras de 10 minutos do CEMADEN corroboram",
        )
    elif disaggregation.pdf is None:
        ratios = (
            f"{number(disaggregation.factor(t).item(), '.4f')} {say('at', 'em')} {duration_text(t)}"
            for t in disaggregation.span.standard
        )
        share = f"FD ({'; '.join(map(unbroken, ratios))})"
    else:
        a, b, c = (number(value, ".8f").rstrip("0") for value in disaggregation.pdf)
        share = unbroken(f"FD = {a} t + {b} ln(1 + {c} t)")
    depth = unbroken("P = " + " · ".join([*adjustments, "M (1 + cv K) FD"]))
    return say(
        f"The design depth is {depth}. M is the mean of the annual maxima in 24 h{daily} and cv "
        f"their coefficient of variation; {factor}; and {share} is the {disaggregation.title} "
        f"disaggregation, {origin}. The depths come from this expression. The IDF equation only "
        "summarises them, and is fitted for the least worst error.",
        f"A altura de projeto é {depth}. M é a média das máximas anuais de 24 h{daily} e cv, o "
        f"seu coeficiente de variação; {factor}; e {share} é a desagregação "
        f"{disaggregation.title}, {origin}. As alturas vêm dessa expressão. A equação IDF apenas "
        "as resume, e é ajustada para o menor erro máximo.",
    )


def _climate(model: Model) -> Iterator[str]:
    if (year := model.network.climate_year) is None:
        return
    text = say(
        "The gauges' records cover different years, so each gauge's mean is corrected by a factor "
        f"for each year, found from the whole network. The means are stated in the climate of "
        f"{year}, on the trend of those factors. That trend may differ across the region, and is "
        "not carried into the future.",
        "As séries dos postos cobrem anos diferentes, e por isso a média de cada posto é corrigida "
        "por um fator para cada ano, obtido de toda a rede. As médias são expressas no clima de "
        f"{year}, pela tendência desses fatores. Essa tendência pode variar na região, e não é "
        "projetada para o futuro.",
    )
    if model.route.from_moments:
        text += say(
            " One cv, pooled over all gauges, serves the whole region.",
            " Um só cv, do conjunto dos postos, vale para toda a região.",
        )
    yield text


def _periods(idf: IdfTables) -> Iterator[str]:
    route = idf.estimates.model.route
    if route.series == "partial":
        annual = unbroken("1/(1 − exp(−1/T))")
        yield say(
            "T is the mean interval between storms, and enters K as the annual return period "
            f"{annual}.",
            "T é o intervalo médio entre chuvas, e entra em K como o período de retorno anual "
            f"{annual}.",
        )
    if (
        route.from_moments
        and route.growth.tail
        and max(idf.return_period_yr, default=0) > TAIL_FROM_YR
    ):
        shape = number(route.growth.tail.shape)
        factor = unbroken(f"K = {number(3.137)} + {number(0.7836)} ((T/100)^{shape} − 1)/{shape}")
        yield say(
            f"Beyond 100 years {factor}: a generalised Pareto tail, fitted to the pooled records, "
            "whose error the limits include. Only that of one day was measured.",
            f"Acima de 100 anos, {factor}: uma cauda de Pareto generalizada, ajustada ao conjunto "
            "das séries, cujo erro os limites incluem. Só a de um dia foi medida.",
        )


def _largest(idf: IdfTables) -> Iterator[str]:
    if idf.site().largest_nearby is None:
        return
    yield say(
        f"The largest rain nearby is the largest daily reading on record within {NEARBY_KM} km. "
        "It is given as it was read, at a fixed hour, so the wettest 24 hours may have held more.",
        f"A maior chuva próxima é a maior leitura diária registrada em um raio de {NEARBY_KM} km. "
        "Consta como foi lida, em hora fixa: as 24 horas mais chuvosas podem ter tido mais.",
    )
    if is_dated(idf.estimates.model.edition):
        yield say(
            "The worst rain of May 2024 lies far beyond the depth of 100 years.",
            "As piores chuvas de maio de 2024 ficam muito além da altura de 100 anos.",
        )


def _limits(model: Model) -> str:
    route, weighed = model.route, ""
    if not route.has_limits:
        return say("This method gives no limits.", "Este método não fornece limites de confiança.")
    if route.method.name == "kriging":
        weighed = say(
            "Logarithms are kriged, allowing for each gauge's sampling error. ",
            "Interpolam-se os logaritmos, levando em conta o erro amostral de cada posto. ",
        )
    shape = (
        say(", the error of the shape", ", o erro da forma") if route.growth.name == "gev" else ""
    )
    if model.network.climate_year is not None:
        return weighed + say(
            f"The 90% limits cover the kriging variance, the error of the cv{shape}, the errors "
            "that gauges share through the trend and through storms, and the scatter of the "
            "disaggregation between places, but not the choice of distribution, relief or a "
            "further change of climate.",
            f"Os limites de 90% abrangem a variância da krigagem, o erro do cv{shape}, os erros "
            "comuns aos postos, pela tendência e pelas tempestades, e a dispersão da desagregação "
            "entre locais, mas não a escolha da distribuição, o relevo nem novas mudanças do "
            "clima.",
        )
    return weighed + say(
        f"The 90% limits cover the kriging variance{shape} and the scatter of the disaggregation "
        "between basins, but not the error that neighbouring gauges share, the choice of "
        "distribution, relief or a changing climate.",
        f"Os limites de 90% abrangem a variância da krigagem{shape} e a dispersão da desagregação "
        "entre bacias, mas não o erro comum a postos vizinhos, a escolha da distribuição, o "
        "relevo nem a mudança do clima.",
    )


def _adjustments(idf: IdfTables) -> Iterator[str]:
    if idf.estimates.adjustment.areas_km2 is not None:
        u = f"exp(−{number(1.1)} (t/60)^{number(0.25)})"
        factor = unbroken(f"1 − {u} (1 − exp(−{number(0.003861)} A))")
        yield say(
            f"The areal reduction factor is ARF = {factor}, with A in km² (Leclerc and Schaake, "
            "1972); it holds up to 1000 km², from 30 min to 24 h.",
            f"O fator de redução areal é FRA = {factor}, com A em km² (Leclerc e "
            "Schaake, 1972); "
            "vale até 1000 km², de 30 min a 24 h.",
        )
    if idf.catchment is not None:
        yield say(
            "The rational method takes the rain as uniform, and lasting the time of concentration.",
            "O método racional supõe chuva uniforme, com duração igual ao tempo de concentração.",
        )
        if idf.catchment.length_km is not None:
            yield concentration_method(idf.catchment.concentration_formula)
    if idf.observed is not None:
        yield say(
            "The observed depth's return period is the one whose design depth equals it, at this "
            "place and for this duration.",
            "O período de retorno da chuva observada é aquele cuja altura de projeto a "
            "iguala, neste "
            "local e nesta duração.",
        )


def concentration_method(formula: str | None) -> str:
    time, source = unbroken(f"tc = 57 (L³/H)^{number(0.385)}") + " min", "Kirpich (1940)"
    if formula == "dnit":
        time, source = (
            unbroken(f"tc = {number(1.42)} (L³/H)^{number(0.385)}") + say(" hours", " horas"),
            "DNIT (2005)",
        )
    return say(
        f"The time of concentration is {time}, with L in km and H in m, as regional implements it "
        f"after {source}.",
        f"O tempo de concentração é {time}, com L em km e H em m, na implementação do regional, "
        f"segundo {source}.",
    )


def concentration_sources(formula: str | None) -> Iterator[str]:
    if formula == "dnit":
        yield (
            "DNIT. Manual de hidrologia básica para estruturas de drenagem. 2. ed. Publicação "
            "IPR-715, 2005."
        )
    elif formula is not None:
        yield say("On Kirpich's formula: ", "Sobre a fórmula de Kirpich: ") + (
            "MOTA, A. A.; KOBIYAMA, M. Reconsiderações sobre a fórmula de Kirpich para o cálculo "
            "de tempo de concentração. Revista Brasileira de Recursos Hídricos, 20(1), 55–59, "
            "2015."
        )


def sources(idf: IdfTables) -> Iterator[str]:
    model = idf.estimates.model
    data = say("Gauges: ", "Postos: ") + f"{model.source()}."
    if is_dated(model.edition):
        doi = "doi:10.5281/zenodo.18883358"
        data += say(
            f" The edition draws on a public summary of UNIPLU-BR (Lemos et al., {doi}).",
            f" As séries da edição vêm de um resumo público do UNIPLU-BR (Lemos et al., {doi}).",
        )
    if model.region.in_state:
        data += say(
            " Municipal boundaries: IBGE. Towns: GeoNames (CC BY 4.0).",
            " Limites municipais: IBGE. Cidades: GeoNames (CC BY 4.0).",
        )
    yield data
    if idf.estimates.adjustment.areas_km2 is not None:
        yield say("On the range of the areal reduction: ", "Sobre a faixa da redução areal: ") + (
            "ALLEN, R. J.; DEGAETANO, A. T. Areal reduction factors for two eastern United States "
            "regions with high rain-gauge density. 2005. "
            "doi:10.1061/(ASCE)1084-0699(2005)10:4(327)."
        )
    if idf.catchment is not None:
        yield from concentration_sources(idf.catchment.concentration_formula)
    if idf.estimates.adjustment.warming is not None:
        yield (
            "IPCC. Climate change 2021: the physical science basis. Chapter 11, table 11.SM.4. "
            "Cambridge University Press, 2021."
        )
    her_ratios = model.route.has_statistics and model.route.disaggregation.name != INMET_RS
    if her_ratios or model.network.share_from_sampaio > 0:
        yield (
            "SAMPAIO, M. V. Determinação e espacialização das equações de chuvas intensas "
            "em bacias "
            f"hidrográficas do Rio Grande do Sul. {say('Doctoral thesis', 'Tese (Doutorado)')}, "
            "Universidade Federal de Santa Maria, 2011."
        )
