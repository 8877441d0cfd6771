"""One calculation report (memorial de cálculo) for all the crossings of a project."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from regional._language import flow_text, km2, number, say, shortened
from regional.atlas._largest import largest_rain
from regional.export._blocks import Block, closing_sections, numbered, unbroken
from regional.export._figures import WIDTH_IN, new_figure, picture
from regional.export._result import Facts, Report
from regional.export.maps._location import Location, catchment_figure, location_figure
from regional.rainfall._growth import annual_period_yr
from regional.rainfall._limits import duration_text, period_text
from regional.rivers._regional import state_floods
from regional.runoff._rational import Catchment, area_correction
from regional.spatial._crs import distance_km
from regional.studies.flows._analysis import CrossingFlows, FlowsAnalysis, MethodFlows, method_title
from regional.studies.flows._tables import (
    flow_blocks,
    method_blocks,
    own_texts,
    project_facts,
    rain_blocks,
    rule_facts,
)
from regional.studies.hydrograph._report import scs_method, scs_sources
from regional.studies.hydrograph._tables import catchment_facts
from regional.studies.idf._method import (
    concentration_method,
    concentration_sources,
    rain_paragraphs,
    sources,
)
from regional.studies.idf._plots import plot_curves
from regional.studies.idf._report import gauge_cells
from regional.studies.idf._tables import IdfTables
from regional.studies.idf._wording import concentration_text
from regional.studies.river._report import SOURCES, calculation_blocks, method_text
from regional.studies.river._tables import gauge_blocks, gauge_table

_MOST_GAUGES = 12
_LISTED_SHARE = 0.02  # of the peak: a step that brings less is summed with the rest


def flows_report(
    analysis: FlowsAnalysis, project: Mapping[str, str], warnings: Sequence[str], made_by: str
) -> Report:
    """`project` has the title, the engineer and the ART that were given."""
    facts = [*project_facts(project), *rule_facts(analysis)]
    of_rows = [
        f"{shortened(row.crossing.name, 40)}: {text}"
        for row in analysis.rows
        for text in row.warnings
    ]
    sections = {
        say("The project", "Identificação"): [
            Block("facts", rows=facts),
            picture(crossings_figure(analysis), say("The crossings", "As travessias")),
        ],
        say("Design flows", "Vazões de projeto"): [
            *flow_blocks(analysis),
            *method_blocks(analysis),
        ],
        say("Warnings", "Avisos"): [Block("list", rows=[[*of_rows, *warnings]])],
        say("The rain", "A chuva"): _rain(analysis),
        say("The methods", "Os métodos"): [Block("text", text) for text in _methods(analysis)],
        say("Each catchment", "Cálculo de cada bacia"): _calculations(analysis),
        say("The nearest gauges", "Postos mais próximos"): _gauges(analysis),
        **closing_sections([], _sources(analysis), made_by),
    }
    blocks = numbered(sections)
    if signer := project_facts({key: text for key, text in project.items() if key != "title"}):
        blocks.append(
            [Block("caption", "\xa0"), Block("caption", "_" * 60), Block("facts", rows=signer)]
        )
    return say("Calculation report: design flows", "Memorial de cálculo: vazões de projeto"), blocks


def crossings_figure(analysis: FlowsAnalysis) -> Figure:
    model = analysis.estimates.model
    crossings = [row.crossing for row in analysis.rows if row.estimates.answered[0]] or [
        row.crossing for row in analysis.rows if row.chosen
    ]
    where = Location(
        model.region,
        np.array([each.lonlat for each in crossings]),
        model.network.lonlat,
        list(model.network.gauges["code"]),
        site_names=[each.name for each in crossings],
        outlines=[each.outline for each in crossings if each.outline is not None],
        streams=[
            each.traced.stream for each in crossings if each.traced and each.outline is not None
        ],
    )
    return location_figure(where, large=True)


def map_pages(analysis: FlowsAnalysis) -> Iterator[Figure]:
    """All the crossings, and then each catchment that was traced."""
    yield crossings_figure(analysis)
    for crossing in (row.crossing for row in analysis.rows):
        if crossing.traced is not None:
            figure = catchment_figure(
                crossing.traced, crossing.lonlat, analysis.estimates.model.crs
            )
            title = f"{shortened(crossing.name, 60)}: {km2(crossing.traced.area_km2)} km²"
            figure.text(
                0.52, 0.92, title, ha="center", weight="bold", bbox={"fc": "white", "lw": 0}
            )
            yield figure


def _with_rain(analysis: FlowsAnalysis) -> list[CrossingFlows]:
    return [row for row in analysis.rows if row.chosen and row.chosen.rain]


def _idf(analysis: FlowsAnalysis) -> IdfTables:
    """The rain of the first crossing that needs any, up to a day."""
    estimates = _with_rain(analysis)[0].estimates
    return IdfTables(estimates, estimates.span.standard, tuple(analysis.return_period_yr.tolist()))


def plot_rain(axes: Axes, analysis: FlowsAnalysis, size: float | None = None) -> None:
    plot_curves(axes, _idf(analysis), 0, size=size, span=analysis.estimates.span.within_a_day)


def _rain(analysis: FlowsAnalysis) -> Iterator[Block]:
    if not (rows := _with_rain(analysis)):
        return
    if given := analysis.estimates.given:
        yield from (Block("formula", line.replace("*", "·")) for line in given.lines())
    yield from rain_blocks(analysis)
    figure = new_figure((WIDTH_IN, 3.1), dpi=250)
    plot_rain(figure.add_axes((0.085, 0.13, 0.885, 0.85)), analysis, 7.5)
    caption = say("IDF curves at ", "Curvas IDF em ") + shortened(rows[0].crossing.name, 40)
    yield Block("caption", caption)
    yield picture(figure, caption)


def _methods(analysis: FlowsAnalysis) -> Iterator[str]:
    rules, shown = analysis.rules, {name for row in analysis.rows for name in row.by_method}
    dnit = rules.borders_km2[:2] == (4, 10)
    yield say(
        "The method follows the catchment's area, unless its row names one. "
        + (
            "The borders of 4 and 10 km² are those of DNIT (2006), instruction IS-203; the third "
            "is this study's."
            if dnit
            else "The borders are this study's own."
        ),
        "O método segue a área da bacia, salvo indicação na sua linha. "
        + (
            "Os limites de 4 e 10 km² são os do DNIT (2006), instrução IS-203; o terceiro é o "
            "deste estudo."
            if dnit
            else "Os limites são os deste estudo."
        ),
    )
    if any(row.crossing.traced for row in analysis.rows):
        yield say(
            "The catchments were traced on the terrain model, with each cell draining down its "
            "steepest slope, and out of a depression by its lowest way. The main stream is the "
            "longest path to the outlet, and H its fall. A typed value wins over a traced one.",
            "As bacias foram delimitadas no modelo de terreno, com cada célula drenando pela "
            "maior declividade, e cada depressão pela sua saída mais baixa. O talvegue é o "
            "caminho mais longo até o exutório, e H, o seu desnível. Um valor digitado prevalece "
            "sobre o do terreno.",
        )
    if _with_rain(analysis):
        yield from rain_paragraphs(_idf(analysis))
        if any("length_km" in row.crossing.timing for row in analysis.rows):
            yield concentration_method(rules.formula)
    if "rational" in shown:
        flow, factor = unbroken(f"Q = C i A/{number(3.6)}"), unbroken(f"A^−{number(0.10, '.2f')}")
        yield say(
            f"The rational method is {flow}, in m³/s, with A in km² and i in mm/h, for a rain as "
            f"long as the time of concentration. The corrected one multiplies that by {factor}, "
            "as regional implements it after DNIT (2005).",
            f"O método racional é {flow}, em m³/s, com A em km² e i em mm/h, para chuva de "
            f"duração igual ao tempo de concentração. O corrigido o multiplica por {factor}, na "
            "implementação do regional, segundo DNIT (2005).",
        )
    if "hydrograph" in shown:
        yield (
            say(
                "The storm of a hydrograph is in alternating blocks. ",
                "A chuva do hidrograma é de blocos alternados. ",
            )
            + scs_method()
        )
    if "river" in shown:
        yield method_text(state_floods())
    if any(row.storage_m3 is not None for row in analysis.rows):
        volume = unbroken("1000 C P(t) A − 60 q t")
        yield say(
            f"For an allowed outflow q, the rational method's storage is the largest {volume} "
            "over all durations t, in m³. A hydrograph's is the largest volume that gathers "
            "above q.",
            "Para uma vazão admissível q, o volume de detenção do método racional é o maior "
            f"{volume} entre todas as durações t, em m³. O do hidrograma é o maior volume "
            "acumulado acima de q.",
        )


def _sources(analysis: FlowsAnalysis) -> list[str]:
    shown = {name for row in analysis.rows for name in row.by_method}
    data, *cited = sources(_idf(analysis)) if _with_rain(analysis) else [""]
    cited += [
        "DNIT. Diretrizes básicas para elaboração de estudos e projetos rodoviários: escopos "
        "básicos e instruções de serviço. Publicação IPR-726, 2006.",
        *concentration_sources("dnit"),
        *concentration_sources(analysis.rules.formula),
        *(scs_sources(usual_duration=True) if "hydrograph" in shown else ()),
        *(SOURCES if "river" in shown else ()),
    ]
    return [*filter(None, [data]), *sorted({*cited})]


def _calculations(analysis: FlowsAnalysis) -> Iterator[Block]:
    headers, cells = own_texts(analysis)
    for row, theirs in zip(analysis.rows, cells, strict=True):
        crossing, chosen = row.crossing, row.chosen
        yield Block(
            "h3",
            shortened(crossing.name) + (f" — {method_title(row.method)}" if row.method else ""),
        )
        own = "; ".join(
            f"{header}: {shortened(text, 200)}"
            for header, text in zip(headers, theirs, strict=True)
            if text
        )
        if facts := [
            *([(say("In the table", "Na tabela"), own)] if own else []),
            *_catchment_facts(row),
        ]:
            yield Block("facts", rows=facts)
        if crossing.traced is not None:
            figure = catchment_figure(
                crossing.traced, crossing.lonlat, analysis.estimates.model.crs
            )
            yield picture(figure, say("The catchment on the terrain", "A bacia no terreno"))
        if chosen is not None and row.method == "river":
            model, periods = state_floods(), analysis.return_period_yr
            found = model.at(crossing.lonlat[None], np.array([crossing.area_km2]))
            yield from calculation_blocks(
                model,
                found,
                annual_period_yr(periods).round(2)
                if analysis.estimates.series == "partial"
                else periods,
            )
        elif chosen is not None:
            yield from (_hydrograph if chosen.floods else _rational)(row, chosen)
        yield from (Block("small" if chosen else "alert", text) for text in row.warnings)


def _catchment_facts(row: CrossingFlows) -> Facts:
    crossing, facts = row.crossing, []
    if not np.isnan(crossing.lonlat).any():
        place = f"lat {number(crossing.lonlat[1], '.5f')}; lon {number(crossing.lonlat[0], '.5f')}"
        if crossing.traced is not None:
            moved = number(crossing.traced.moved_m, ".0f")
            place += say(
                f"; moved {moved} m to reach the stream",
                f"; deslocado {moved} m até o curso d'água",
            )
        facts.append((say("Position", "Posição"), place))
    if crossing.area_km2:
        symbols = ", ".join(
            {"area_km2": "A", "length_km": "L", "drop_m": "H"}[key] for key in crossing.measured
        )
        origin = (
            say("from the terrain", "do terreno")
            if crossing.traced
            else say("from the polygon", "do polígono")
        )
        facts.append(
            (
                say("Area", "Área"),
                f"A = {km2(crossing.area_km2)} km²"
                + (f" ({origin}: {symbols})" if symbols else ""),
            )
        )
    if row.chosen and row.chosen.catchment:
        facts.append(("tc", concentration_text(row.chosen.catchment)))
        if not row.estimates.given and row.estimates.model.route.from_moments:
            mean, cv = (row.estimates.fields[key][0] for key in ("mean_p24_mm", "cv"))
            share = (
                row.estimates.model.route.disaggregation.factor(row.chosen.rain.duration_min)[0]
                if row.chosen.rain
                else np.nan
            )
            over = say(", over the catchment", ", na bacia") * (crossing.outline is not None)
            facts.append(
                (
                    say("Rain", "Chuva"),
                    f"M = {number(mean, '.1f')} mm{over}; cv = {number(cv, '.3f')}; FD = "
                    f"{number(share, '.4f')}",
                )
            )
    return facts + (_method_facts(row, row.chosen) if row.chosen else [])


def _method_facts(row: CrossingFlows, chosen: MethodFlows) -> Facts:
    if chosen.floods:
        shape, (_, losses, _, unit) = (
            chosen.floods[0].storm.shape,
            catchment_facts(chosen.floods[0]),
        )
        steps = (
            duration_text(shape.duration_min)
            + say(" in steps of ", " em intervalos de ")
            + duration_text(shape.step_min)
        )
        return [losses, (say("Storm", "Hietograma"), steps), unit]
    if not isinstance(catchment := chosen.catchment, Catchment):
        return []
    flow = (
        f"Q = {number(catchment.runoff_coefficient)} × i × {km2(catchment.area_km2)}/{number(3.6)}"
    )
    if row.method == "corrected":
        flow += f" × {number(area_correction(catchment.area_km2), '.4f')}"
    return [(say("Flow", "Vazão"), f"i = 60 P/{number(round(catchment.duration_min, 1))}; {flow}")]


def _by_period(row: CrossingFlows, chosen: MethodFlows, columns: dict[str, Iterable[str]]) -> Block:
    """A row for each return period: the rain, these columns, the flow, and its limits and
    storage.
    """
    assert chosen.rain is not None
    periods, route = chosen.rain.return_period_yr, row.estimates.model.route
    first: dict[str, Iterable[str]] = {say("T (years)", "T (anos)"): map(number, periods)}
    if not row.estimates.given and route.from_moments:
        first["K"] = (
            number(k, ".3f")
            for k in route.growth.frequency_factor(
                annual_period_yr(periods) if route.series == "partial" else periods
            )
        )
    first["P (mm)"] = (number(depth, ".1f") for depth in chosen.rain.depth_mm[0, 0])
    last: dict[str, Iterable[str]] = {"Q (m³/s)": map(flow_text, chosen.flow_m3s)}
    if np.isfinite(chosen.lower_m3s).all():
        last[say("90% limits", "Limites de 90%")] = (
            f"{flow_text(low)} – {flow_text(high)}"
            for low, high in zip(chosen.lower_m3s, chosen.upper_m3s, strict=True)
        )
    if row.critical_min is not None:
        last[say("Worst t (min)", "t crítica (min)")] = (
            number(each, ".0f") for each in row.critical_min
        )
    if row.storage_m3 is not None:
        last[say("Storage (m³)", "Detenção (m³)")] = (
            number(each, ".0f") for each in row.storage_m3
        )
    cells = [[header, *values] for header, values in (first | columns | last).items()]
    return Block("table", rows=[list(each) for each in zip(*cells, strict=True)], left=())


def _rational(row: CrossingFlows, chosen: MethodFlows) -> Iterator[Block]:
    assert chosen.rain is not None
    yield _by_period(
        row,
        chosen,
        {"i (mm/h)": (number(each, ".1f") for each in chosen.rain.intensity_mm_h[0, 0])},
    )


def _hydrograph(row: CrossingFlows, chosen: MethodFlows) -> Iterator[Block]:
    """With the sum that gives the peak of the longest return period."""
    flood = chosen.floods[-1]
    storm, step = flood.storm, flood.storm.shape.step_min
    yield _by_period(
        row,
        chosen,
        {
            say("Runoff (mm)", "Chuva efetiva (mm)"): (
                number(each.runoff_mm, ".1f") for each in chosen.floods
            )
        },
    )
    if flood.peak_m3s == 0:
        return
    peak, excess, ordinates = (
        int(flood.flows_m3s.argmax()),
        flood.catchment.excess_mm(storm.depths_mm),
        flood.catchment.unit_flows_m3s(step),
    )
    terms = [
        (n, excess[n], ordinates[peak - n])
        for n in range(len(excess))
        if 0 <= peak - n < len(ordinates)
    ]
    listed = [term for term in terms if term[1] * term[2] >= _LISTED_SHARE * flood.peak_m3s]
    rest = flood.peak_m3s - sum(runoff * ordinate for _, runoff, ordinate in listed)
    header = say(
        "Step ends (min)|Rain (mm)|Runoff (mm)|Unit flow (m³/s per mm)|Product (m³/s)",
        "Fim do intervalo (min)|Chuva (mm)|Efetiva (mm)|Ordenada (m³/s por mm)|Produto (m³/s)",
    )
    rows = [
        [
            number((n + 1) * step),
            number(storm.depths_mm[n], ".2f"),
            number(runoff, ".2f"),
            number(ordinate, ".4g"),
            flow_text(runoff * ordinate),
        ]
        for n, runoff, ordinate in listed
    ]
    time, period = number(flood.time_to_peak_min), period_text(storm.return_period_yr)
    yield Block(
        "caption",
        say(
            f"The peak of {period}, at {time} min, as the sum of each step's part",
            f"O pico de {period}, aos {time} min, como soma da parcela de cada intervalo",
        ),
    )
    yield Block(
        "table",
        rows=[
            header.split("|"),
            *rows,
            [say("All others", "Os demais"), "", "", "", flow_text(max(rest, 0))],
            [say("Peak", "Pico"), "", "", "", flow_text(flood.peak_m3s)],
        ],
    )


def _gauges(analysis: FlowsAnalysis) -> Iterator[Block]:
    """Those nearest to any crossing that uses them."""
    if rows := _with_rain(analysis):
        network = analysis.estimates.model.network
        km = np.min(
            [
                distance_km(
                    np.broadcast_to(row.crossing.lonlat, network.lonlat.shape), network.lonlat
                )
                for row in rows[:: len(rows) // 200 + 1]
            ],
            axis=0,
        )
        own = (
            network.gauges["code"]
            .isin([row.estimates.places["nearest_gauge"][0] for row in rows])
            .sum()
        )
        nearest = km.argsort(kind="stable")[: int(np.clip(own, 5, _MOST_GAUGES))]
        yield Block(
            "h3",
            say(
                "Rain gauges, by their distance from the nearest crossing",
                "Postos pluviométricos, pela distância à travessia mais próxima",
            ),
        )
        yield Block("table", rows=gauge_cells(analysis.estimates.model, nearest, km), left=(0, 1))
        if largest := [
            each for row in rows if (each := largest_rain(row.estimates.places.iloc[0]))
        ]:
            yield Block(
                "small",
                say("Largest rain nearby: ", "Maior chuva próxima: ")
                + f"{max(largest, key=lambda each: each.depth_mm)}.",
            )
    if sites := [row.crossing.lonlat for row in analysis.rows if "river" in row.by_method]:
        nearest, km = state_floods().nearest(np.array(sites), 5)
        table = gauge_table(state_floods(), nearest.ravel(), km.ravel()).sort_values("distance_km")
        yield from gauge_blocks(table.drop_duplicates("code")[:_MOST_GAUGES])
