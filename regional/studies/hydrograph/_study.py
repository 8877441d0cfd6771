"""`Site.hydrograph`, and its result."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from regional._arguments import chosen_language, yes_or_no
from regional._language import say, speaking
from regional._messages import warn_of
from regional.atlas._adjusting import adjusted, catchment_areas_km2, in_km2
from regional.export._result import Plots, Remarks, Report, Reported, Sheets
from regional.export._tables import summary_sheet
from regional.runoff._scs import ScsCatchment
from regional.studies._lookup import Lookup, for_the_screen, period_notes
from regional.studies.hydrograph._analysis import DesignHydrograph, hydrograph_at
from regional.studies.hydrograph._tables import (
    hydrograph_data,
    hydrograph_facts,
    hydrograph_table,
    hydrograph_text,
    main_facts,
)
from regional.studies.storm._analysis import SHAPE_KEYWORDS

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_CATCHMENT_KEYWORDS = (
    "curve_number",
    "concentration_min",
    "length_km",
    "drop_m",
    "concentration_formula",
    "wet_soil",
    "unit_hydrograph",
)


def design_hydrograph(
    lookup: Lookup, *, area_km2: Any, area_ha: Any, lang: str | None, **keywords: Any
) -> "Hydrograph":
    with speaking(chosen_language(lang)):
        area_km2 = in_km2(area_km2, area_ha)
        shape = {name: keywords.pop(name) for name in SHAPE_KEYWORDS}
        of_catchment = {name: keywords.pop(name) for name in _CATCHMENT_KEYWORDS}
        area = catchment_areas_km2(lookup.estimates, area_km2, say("A hydrograph", "O hidrograma"))
        catchment = ScsCatchment.checked(area.item(), **of_catchment)
        reduced = yes_or_no("areal_reduction", keywords["areal_reduction"])
        estimates = adjusted(lookup.estimates, **keywords, area_km2=area_km2 if reduced else None)
        flood = hydrograph_at(estimates, catchment, **shape)
        warn_of(
            [
                *flood.doubts(),
                *period_notes(
                    flood.storm.estimates, flood.storm.return_period_yr, with_equation=False
                ),
            ]
        )
        return Hydrograph(flood, lookup)


class Hydrograph(Reported):
    """The flood that a design storm gives in a catchment. `Site.hydrograph` makes it.

    `write` takes `.csv`, `.xlsx` or `.json`, and `.png` or `.pdf` for the plot.

    Attributes
    ----------
    peak_m3s, time_to_peak_min : float
        The highest flow, and its time from the start of the rain, which is NaN if nothing runs off.
    lower_m3s, upper_m3s : float
        The peak at the rain's 90% limits; NaN for a method that has none. They leave out the
        curve number and the time of concentration.
    rain_mm, runoff_mm, volume_m3 : float
        The storm's depth, the part of it that runs off, and the volume of that part.
    return_period_yr, duration_min, step_min, concentration_min : float
        As they were given, or chosen for you.
    steps : pandas.DataFrame
        A row for each step, until the flood is over: `time_min` at its end, `rain_mm`,
        `excess_mm`, and `flow_m3s` at its end.
    by_curve_number, by_duration : pandas.DataFrame
        `runoff_mm` and `peak_m3s` for a `curve_number` five points lower and higher, and for storms
        of another `duration_min`.
    edition : str or None
        `2024` or `sampaio`, or None for a user's own table.
    warnings : tuple of str
        Each has a `kind`.

    Examples
    --------
    >>> import regional
    >>> site = regional.Atlas.fit(edition="sampaio").at(city="Canoas")
    >>> flood = site.hydrograph(
    ...     area_km2=25, curve_number=78, concentration_min=150, return_period_yr=50
    ... )
    >>> flood.by_curve_number.round(1)
       curve_number  runoff_mm  peak_m3s
    0          73.0       94.0     172.4
    1          78.0      107.4     198.5
    2          83.0      121.2     223.7
    """

    def __init__(self, flood: DesignHydrograph, lookup: Lookup) -> None:
        super().__init__(inputs=lookup.inputs)
        self._hydrograph, self._own, self._made_by = flood, lookup.own, lookup.made_by
        storm = flood.storm
        self.peak_m3s, self.time_to_peak_min = flood.peak_m3s, flood.time_to_peak_min
        self.lower_m3s, self.upper_m3s = flood.lower_m3s, flood.upper_m3s
        self.rain_mm, self.runoff_mm = storm.total_mm, flood.runoff_mm
        self.volume_m3, self.return_period_yr = flood.volume_m3, storm.return_period_yr
        self.duration_min, self.step_min = storm.shape.duration_min, storm.shape.step_min
        self.concentration_min = flood.catchment.concentration_min
        self.edition, self.warnings = storm.estimates.model.edition, tuple(flood.notes())

    @property
    def steps(self) -> pd.DataFrame:
        """A row for each step: its end in minutes, its rain and excess in mm, the flow in m³/s."""
        return self._hydrograph.steps

    @property
    def by_curve_number(self) -> pd.DataFrame:
        """The runoff in mm and the peak in m³/s, with five points of curve number less and more."""
        return self._hydrograph.by_curve_number

    @property
    def by_duration(self) -> pd.DataFrame:
        """The rain and runoff in mm and the peak in m³/s, for storms of other durations."""
        return self._hydrograph.by_duration.copy()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the hydrograph and its limits, under the storm's rain on a second axis.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default a new figure is made, which a notebook shows.

        Returns
        -------
        matplotlib.axes.Axes
            That of the flow.

        Examples
        --------
        >>> import regional
        >>> site = regional.Atlas.fit().at(city="Canoas")
        >>> flood = site.hydrograph(
        ...     area_km2=25, curve_number=78, concentration_min=150, return_period_yr=50
        ... )
        >>> flood.plot().get_ylabel()
        'Flow (m³/s)'
        """
        from regional.export._figures import on_axes
        from regional.studies.hydrograph._report import plot_hydrograph
        from regional.studies.storm._report import set_storm_heading

        with on_axes(ax, (8, 4.5), self._lang) as axes:
            plot_hydrograph(axes, self._hydrograph)
            set_storm_heading(axes, self._hydrograph.storm)
        return axes

    def _text(self, width: int) -> str:
        return hydrograph_text(self._hydrograph, width)

    def _table(self) -> pd.DataFrame:
        return hydrograph_table(self._hydrograph)

    def _data(self) -> dict[str, Any]:
        return hydrograph_data(self._hydrograph)

    def _sheets(self) -> Sheets:
        return {
            say("Hydrograph", "Hidrograma"): self.steps,
            say("Summary", "Resumo"): summary_sheet(
                hydrograph_facts(self._hydrograph), self.warnings
            ),
            say("By curve number", "Por CN"): self.by_curve_number,
            say("By duration", "Por duração"): self.by_duration,
        }

    def _plots(self, path: Path) -> Plots:
        from regional.export._figures import plot_page
        from regional.studies.hydrograph._report import plot_hydrograph

        title, flood = say("Design flood", "Hidrograma de projeto"), self._hydrograph
        return title, [
            plot_page(
                title, hydrograph_facts(flood), self.warnings, partial(plot_hydrograph, flood=flood)
            )
        ]

    def _report(self, made_by: str) -> Report:
        from regional.studies.hydrograph._report import hydrograph_part
        from regional.studies.idf._report import rain_report
        from regional.studies.storm._report import tables_beside

        return rain_report(
            tables_beside(self._hydrograph.storm, self._own),
            made_by,
            hydrograph_part(self._hydrograph),
        )

    def _remarks(self, *, shown: bool, path: Path | None) -> Remarks:
        facts = [] if shown else main_facts(self._hydrograph)
        return Remarks(facts, warnings=for_the_screen(self.warnings, "equation_unadjusted"))
