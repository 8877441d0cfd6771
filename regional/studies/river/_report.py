"""The regional flood's plot, and its calculation report."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes

from regional._language import flow_text, km2, number, say
from regional.export._blocks import (
    ALERT,
    INK,
    RIVER_INK,
    Block,
    closing_sections,
    numbered,
    unbroken,
)
from regional.export._figures import (
    WIDTH_IN,
    gumbel_paper,
    new_figure,
    picture,
    plain_axes,
    set_lettering,
)
from regional.export._result import Report
from regional.export.maps._location import Location, location_figure
from regional.frequency._distributions import reduced_variate
from regional.rivers._regional import FloodEstimates, RegionalFloods, fuller_factor
from regional.studies.river._analysis import RiverSites
from regional.studies.river._tables import (
    gauge_blocks,
    gauge_table,
    quantile_blocks,
    reading_key,
    site_facts,
    source_text,
)


def plot_floods(axes: Axes, sites: RiverSites, *, size: float = 9) -> None:
    """Of the first site, on Gumbel paper."""
    periods = np.geomspace(
        min(sites.return_period_yr[0], 1.5), max(sites.return_period_yr[-1], 100), 40
    )
    flows, x = (
        {name: each[0] for name, each in sites.estimates.quantiles(periods).items()},
        reduced_variate(periods),
    )
    best, design, peak = (label for label, _ in reading_key())
    plain_axes(axes).plot(x, flows["peak_m3s"], color=ALERT, lw=1.6, label=peak)
    axes.plot(
        x, flows["design_m3s"], color=RIVER_INK, lw=1.6, label=design + say(" (daily)", " (diária)")
    )
    axes.plot(
        x,
        flows["flow_m3s"],
        color=RIVER_INK,
        lw=1,
        ls="--",
        label=best + say(" (daily)", " (diária)"),
    )
    axes.fill_between(
        x,
        flows["lower_m3s"],
        flows["upper_m3s"],
        color=RIVER_INK,
        alpha=0.13,
        lw=0,
        label=say("Its 90% limits", "Limites de 90% da estimativa"),
    )
    if (
        sites.gauge is not None
        and (gauge := sites.model.gauges.iloc[sites.gauge])["area_km2"] == sites.area_km2[0]
    ):
        axes.axhline(
            gauge["largest_m3s"],
            color=INK,
            lw=0.8,
            ls=":",
            label=say("Largest on record", "Maior registrada") + f", {gauge['largest_date']}",
        )
    gumbel_paper(axes, periods[-1] * 1.001)
    axes.set(
        xlim=(x[0], x[-1]),
        ylim=(0, 1.05 * axes.get_ylim()[1]),
        ylabel=say("Flow (m³/s)", "Vazão (m³/s)"),
    )
    axes.legend(loc="upper left", framealpha=1, fontsize=size)
    set_lettering(axes, size)


def method_text(model: RegionalFloods) -> str:
    index = unbroken(f"Qm = Q1000 (A/1000)^{number(model.exponent, '.3f')}")
    fuller = unbroken(f"1 + {number(2.66)} A^−{number(0.3)}")
    return say(
        "The river's floods are those of regional's index-flood model, after Hosking and Wallis "
        f"(1997). The mean annual flood is {index}, with A in km², and Q1000 is kriged in "
        "logarithms between the gauges. A GEV fitted to their pooled L-moments gives the growth "
        "with the return period. The design flow is the quantile of that growth times the "
        f"log-normal error of Qm, and the peak is the design flow times {fuller}, after Fuller "
        "(1914).",
        "As cheias do rio são as do modelo de cheia-índice do regional, segundo Hosking e Wallis "
        f"(1997). A cheia média anual é {index}, com A em km², e Q1000 é interpolada por krigagem "
        "dos logaritmos entre os postos. Uma GEV ajustada aos momentos-L do conjunto dá o "
        "crescimento com o período de retorno. A vazão de projeto é o quantil desse crescimento "
        f"multiplicado pelo erro log-normal de Qm, e o pico é a vazão de projeto vezes {fuller}, "
        "segundo Fuller (1914).",
    )


SOURCES = (
    "FULLER, W. E. Flood flows. Transactions of the American Society of Civil Engineers, 77, 1914.",
    "HOSKING, J. R. M.; WALLIS, J. R. Regional frequency analysis: an approach based on "
    "L-moments. Cambridge University Press, 1997.",
)


def calculation_blocks(
    model: RegionalFloods, found: FloodEstimates, periods: np.ndarray
) -> Iterator[Block]:
    """The first catchment's flows, step by step."""
    area, mean, error = found.area_km2[0], found.mean_flood_m3s[0], found.log_error[0]
    index, fuller = (
        mean / (area / 1000) ** model.exponent,
        number(float(fuller_factor(area)), ".3f"),
    )
    gev, flows = found.growth, {name: each[0] for name, each in found.quantiles(periods).items()}
    yield Block(
        "facts",
        rows=[
            (
                "Qm",
                f"{number(index, '.1f')} × ({km2(area)}/1000)^{number(model.exponent, '.3f')} = "
                f"{flow_text(mean)} m³/s; "
                + say("standard error of its logarithm ", "erro padrão do logaritmo ")
                + number(error, ".2f"),
            ),
            (
                "GEV",
                f"L-CV {number(gev.l_cv, '.3f')}; {say('L-skewness', 'assimetria-L')} "
                f"{number(gev.l_skewness, '.3f')}; k = {number(gev.gev.shape, '.3f')}",
            ),
        ],
    )
    header = say(
        f"T (years)|Growth, g|Qm g (m³/s)|Allowance for error, f|Qm g f (m³/s)|Peak, × {fuller} "
        "(m³/s)",
        f"T (anos)|Crescimento, g|Qm g (m³/s)|Margem pelo erro, f|Qm g f (m³/s)|Pico, × {fuller} "
        "(m³/s)",
    )
    rows = [
        [
            number(period),
            number(flow / mean, ".3f"),
            flow_text(flow),
            number(design / flow, ".3f"),
            flow_text(design),
            flow_text(peak),
        ]
        for period, flow, design, peak in zip(
            periods, flows["flow_m3s"], flows["design_m3s"], flows["peak_m3s"], strict=True
        )
    ]
    yield Block("table", rows=[header.split("|"), *rows], left=())


def river_report(sites: RiverSites, warnings: Sequence[str], made_by: str) -> Report:
    model, figure = sites.model, new_figure((WIDTH_IN, 2.9), dpi=250)
    plot_floods(figure.add_axes((0.09, 0.14, 0.88, 0.84)), sites, size=7.5)
    where = Location(
        sites.region,
        sites.lonlat,
        model.lonlat,
        list(model.gauges["code"]),
        sites.nearest[0].tolist(),
    )
    method = [method_text(model)]
    if sites.gauge is not None:
        method.append(
            say(
                "At the gauge, its own mean, L-CV and L-skewness are each weighed against the "
                "region's, by their variances. Another area on its river takes them by the same "
                "power of the area.",
                "No posto, a média, o L-CV e a assimetria-L dele são ponderados com os da região, "
                "pelas variâncias. Outra área no mesmo rio os recebe pela mesma potência da área.",
            )
        )
    sections = {
        say("Location", "Localização"): [
            Block("facts", rows=site_facts(sites)),
            picture(
                location_figure(where),
                say(
                    "The site and its nearest river gauges",
                    "O local e os postos fluviométricos mais próximos",
                ),
            ),
        ],
        say("Design floods", "Cheias de projeto"): [
            *quantile_blocks(sites),
            picture(figure, say("The floods by return period", "As cheias por período de retorno")),
        ],
        say("Warnings", "Avisos"): [Block("list", rows=[warnings])],
        say("Calculation", "Cálculo"): calculation_blocks(
            model, sites.estimates, sites.return_period_yr
        ),
        say("Floods on record", "Cheias registradas"): gauge_blocks(
            gauge_table(model, sites.nearest[0], sites.nearest_km[0])
        ),
        **closing_sections(
            method, [say("Gauges: ", "Postos: ") + f"{source_text(sites)}.", *SOURCES], made_by
        ),
    }
    return say("Calculation report: river floods", "Memorial de cálculo: cheias do rio"), numbered(
        sections
    )
