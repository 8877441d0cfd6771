"""`Atlas.flows`, and its result."""

from collections.abc import Collection, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import numpy as np
import pandas as pd

from regional._arguments import chosen_language, one_number
from regional._columns import column
from regional._language import say, shortened, speaking
from regional._messages import Message, gathered_notes, warn_of
from regional.atlas._model import Model
from regional.export._blocks import GREY, RIVER_INK
from regional.export._result import Plots, Remarks, Report, Reported, Sheets, StudyResult
from regional.export._tables import summary_sheet
from regional.rainfall._limits import period_text
from regional.spatial._crs import GEOGRAPHIC
from regional.studies._lookup import for_the_screen
from regional.studies.flows._analysis import FlowsAnalysis, Rules, method_title
from regional.studies.flows._crossings import METHODS
from regional.studies.flows._tables import (
    flows_data,
    flows_table,
    flows_text,
    project_facts,
    reading_fact,
    rule_facts,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from regional.export._geopackage import ResultLayer

_COLOURS = dict(zip(METHODS, ("#e69f00", "#a85a00", "#009e73", RIVER_INK), strict=True))
_LISTED_WARNINGS = 40


def design_flows(
    model: Model,
    made_by: str,
    inputs: Iterable[object],
    *,
    crossings: Any,
    lang: str | None,
    **keywords: Any,
) -> "DesignFlows":
    with speaking(chosen_language(lang)):
        given = {key: keywords.pop(key) for key in ("title", "engineer", "art")}
        project = {
            key: " ".join(str(text).split())
            for key, text in given.items()
            if text is not None and str(text).strip()
        }
        borders = tuple(
            one_number(key, keywords.pop(key))
            for key in ("rational_km2", "corrected_km2", "hydrograph_km2")
        )
        rules = Rules(
            borders, keywords.pop("concentration_formula"), keywords.pop("unit_hydrograph")
        )
        with gathered_notes() as notes:
            analysis = FlowsAnalysis.of(model, crossings, rules=rules, **keywords)
            flows = DesignFlows(
                analysis,
                project,
                notes,
                made_by,
                inputs=[*inputs, crossings, keywords["dem"], keywords["equation"]],
            )
    warn_of(flows._pressing())
    return flows


class DesignFlows(StudyResult, Reported):
    """The design flows of a table of crossings. `Atlas.flows` makes it.

    `write` takes `.xlsx`, `.csv`, `.gpkg` or `.json`, and `.png` or `.pdf` for the maps.
    `write_report` writes the memorial.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each crossing, in the order given and with your own columns: its `method`, a flow
        such as `flow_25yr_m3s` for each return period, the limits, the other methods' flows, and
        its `warnings`. A row with no flow has the reason there.
    flows : pandas.DataFrame
        The same flows, with a row for each crossing and return period.
    edition : str or None
        That of the bundled gauges, or None for a user's own table.
    warnings : list of str
        What holds for the whole table. Each has a `kind`.

    Examples
    --------
    >>> import pandas, regional
    >>> crossings = pandas.DataFrame(
    ...     {"lat": [-29.7], "lon": [-53.8], "area_ha": [80], "tc": [25], "C": [0.5]}
    ... )
    >>> flows = regional.Atlas.fit().flows(crossings, return_period_yr=25)
    >>> flows.table["method"].tolist(), flows.write_report("memorial.docx").name
    (['rational'], 'memorial.docx')
    """

    _LABELLED_SHEETS = True

    def __init__(
        self,
        analysis: FlowsAnalysis,
        project: dict[str, str],
        notes: list[Message],
        made_by: str,
        *,
        inputs: Iterable[object],
    ) -> None:
        self._rows = flows_table(analysis)  # first, since it may add to the notes
        super().__init__([*notes, *analysis.notes()], inputs=inputs)
        self._analysis, self._project, self._made_by = analysis, project, made_by
        self.edition = analysis.estimates.model.edition

    @property
    def table(self) -> pd.DataFrame:
        return self._rows.copy()

    @property
    def flows(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"name": row["name"], "method": row["method"], **flow}
            for row in self.to_dict()["catchments"]
            for flow in row["flows"]
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each method's flow against the area, at the longest return period, on `ax` or a new
        figure.

        Examples
        --------
        >>> import pandas, regional
        >>> crossings = pandas.DataFrame({"lat": [-29.6], "lon": [-54.0], "area_km2": [900]})
        >>> regional.Atlas.fit().flows(crossings).plot().get_xlabel()
        'Area (km²)'
        """
        from regional.export._figures import on_axes, plain_axes

        analysis = self._analysis
        with on_axes(ax, (8, 4.5), self._lang) as axes:
            for name, colour in _COLOURS.items():
                rows = [row for row in analysis.rows if name in row.by_method]
                areas, flows = (
                    [row.crossing.area_km2 for row in rows],
                    [row.by_method[name].flow_m3s[-1] for row in rows],
                )
                if rows:
                    fills = [colour if row.method == name else "none" for row in rows]
                    axes.scatter(
                        np.array(areas),
                        flows,
                        facecolors=fills,
                        edgecolors=colour,
                        label=method_title(name),
                    )
            period = period_text(analysis.return_period_yr[-1])
            axes.set(
                xscale="log",
                yscale="log",
                xlabel=column("area_km2").label,
                ylabel=f"{column('flow_m3s').label}, {period}",
            )
            plain_axes(axes).legend(title=say("Filled: the method used", "Cheio: o método adotado"))
        return axes

    def _text(self, width: int) -> str:
        return flows_text(self._analysis, width)

    def _table(self) -> pd.DataFrame:
        """A CSV has nowhere else to carry what holds for the whole table."""
        whole = [each for each in self.warnings if each.kind != "rows_without_flow"]
        said = [
            " ".join([*row.warnings, *(whole if row.chosen else ())]) for row in self._analysis.rows
        ]
        return self._rows.assign(warnings=said)

    def _data(self) -> dict[str, Any]:
        return flows_data(self._analysis, self.warnings)

    def _sheets(self) -> Sheets:
        analysis = self._analysis
        facts = [*project_facts(self._project), *rule_facts(analysis), reading_fact(analysis)]
        table = self._rows.assign(
            method=[row.method and method_title(row.method) for row in analysis.rows]
        )
        return {
            say("Flows", "Vazões"): table,
            say("Summary", "Resumo"): summary_sheet(facts, self.warnings),
        }

    def _own_columns(self) -> Collection[object]:
        return self._rows.columns[1 : 1 + len(self._analysis.crossings.own.columns)]

    def _layers(self) -> "Iterator[ResultLayer]":
        from regional.export._geopackage import ResultLayer, with_points
        from regional.export.gis._qgis_styles import result_qml

        crossings, said = [row.crossing for row in self._analysis.rows], " ".join(self.warnings)
        kinds = {name: (method_title(name), colour) for name, colour in _COLOURS.items()} | {
            "": (say("no method", "sem método"), GREY)
        }
        yield ResultLayer(
            "crossings",
            with_points(self._rows),
            "Point",
            said,
            partial(result_qml, shape="Point", label="name", kinds=kinds),
        )
        drawn = {
            ("catchments", "MultiPolygon"): [
                each.traced.outline if each.traced else each.outline for each in crossings
            ],
            ("streams", "LineString"): [each.traced and each.traced.stream for each in crossings],
        }
        for (name, shape), shapes in drawn.items():
            frame = gpd.GeoDataFrame(self._rows, geometry=shapes, crs=GEOGRAPHIC).dropna(
                subset="geometry"
            )
            if len(frame):
                yield ResultLayer(
                    name,
                    frame,
                    shape,
                    said,
                    partial(result_qml, shape=shape, kinds={} if name == "streams" else kinds),
                )

    def _plots(self, path: Path) -> Plots:
        from regional.studies.flows._report import map_pages

        return say("The crossings", "As travessias"), map_pages(self._analysis)

    def _report(self, made_by: str) -> Report:
        from regional.studies.flows._report import flows_report

        return flows_report(self._analysis, self._project, self.warnings, made_by)

    def _remarks(self, *, shown: bool, path: Path | None) -> Remarks:
        """The rows with no flow come first, since a long list is cut."""
        rows = sorted(self._analysis.rows, key=lambda row: row.chosen is not None)
        said = [
            f"{shortened(row.crossing.name, 40)}: {text}" for row in rows for text in row.warnings
        ]
        if more := len(said[_LISTED_WARNINGS:]):
            said[_LISTED_WARNINGS:] = [
                say(
                    f"{more} more are in the warnings column.",
                    f"Há mais {more} na coluna de avisos.",
                )
            ]
        facts = [] if shown else [*rule_facts(self._analysis), reading_fact(self._analysis)]
        return Remarks(facts, warnings=[*said, *for_the_screen(self.warnings)])
