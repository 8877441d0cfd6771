"""A design flood."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from regional._language import say
from regional.api._reported import Reported
from regional.api._storm import tables_beside
from regional.atlas.answers._flood import DesignFlood
from regional.export.sites._flood_tables import (
    flood_data,
    flood_frame,
    flood_text,
    write_flood_workbook,
)
from regional.export.sites._flood_wording import flood_facts

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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

    _SUFFIXES = (".csv", ".xlsx", ".json", ".png", ".pdf")

    def __init__(
        self, flood: DesignFlood, own: pd.DataFrame | None, made_by: str, inputs: Iterable[object]
    ) -> None:
        super().__init__(made_by, inputs)
        self._flood, self._own = flood, own
        storm = flood.storm
        self.peak_m3s, self.time_to_peak_min = flood.peak_m3s, flood.time_to_peak_min
        self.lower_m3s, self.upper_m3s = flood.lower_m3s, flood.upper_m3s
        self.rain_mm, self.runoff_mm = storm.total_mm, flood.runoff_mm
        self.volume_m3, self.return_period_yr = flood.volume_m3, storm.return_period_yr
        self.duration_min, self.step_min = storm.shape.duration_min, storm.shape.step_min
        self.concentration_min = flood.catchment.concentration_min
        self.edition, self.warnings = storm.answers.model.edition, tuple(flood.notes())

    @property
    def steps(self) -> pd.DataFrame:
        """A row for each step: its end in minutes, its rain and excess in mm, the flow in m³/s."""
        return self._flood.steps

    @property
    def by_curve_number(self) -> pd.DataFrame:
        """The runoff in mm and the peak in m³/s, with five points of curve number less and more."""
        return self._flood.by_curve_number

    @property
    def by_duration(self) -> pd.DataFrame:
        """The rain and runoff in mm and the peak in m³/s, for storms of other durations."""
        return self._flood.by_duration.copy()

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
        from regional.export.sites._flood_plot import plot_flood
        from regional.export.sites._hyetograph import set_storm_heading

        with on_axes(ax, (8, 4.5), self._lang) as axes:
            plot_flood(axes, self._flood)
            set_storm_heading(axes, self._flood.storm)
        return axes

    def _text(self, width: int) -> str:
        return flood_text(self._flood, width)

    def _frame(self) -> pd.DataFrame:
        return flood_frame(self._flood)

    def _data(self) -> dict[str, Any]:
        return flood_data(self._flood)

    def _write_other(self, staged: Path, target: Path) -> None:
        flood = self._flood
        if staged.suffix.lower() == ".xlsx":
            write_flood_workbook(flood, staged)
            return
        from regional.export._figures import write_plot_page
        from regional.export.sites._flood_plot import plot_flood

        title = say("Design flood", "Hidrograma de projeto")
        write_plot_page(
            staged, title, flood_facts(flood), self.warnings, lambda axes: plot_flood(axes, flood)
        )

    def _write_report(self, staged: Path, made_by: str) -> None:
        from regional.export.sites._report import write_report

        storm = self._flood.storm
        tables = tables_beside(storm, self._own)
        write_report(tables, staged, made_by=made_by, storm=storm, flood=self._flood)
