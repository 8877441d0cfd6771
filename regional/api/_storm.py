"""A design storm."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from regional._arguments import PathLike
from regional._language import speaking
from regional._messages import refusal
from regional._paths import require_output
from regional.api._reported import Reported
from regional.atlas.answers._storm import DesignStorm
from regional.export._staging import staged_file
from regional.export.sites._hec_hms import write_hms
from regional.export.sites._idf_tables import IdfTables
from regional.export.sites._storm_tables import (
    storm_data,
    storm_frame,
    storm_text,
    write_storm_workbook,
)
from regional.export.sites._swmm import gauge_line, write_rain_file
from regional.rainfall._limits import STANDARD_RETURN_PERIODS_YR

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Storm(Reported):
    """A design depth spread over time. `Site.storm` makes it.

    `write` takes `.csv`, `.xlsx` or `.json`, `.png` or `.pdf` for the plot, `.dat` for SWMM, and
    `.txt` for HEC-HMS.

    Attributes
    ----------
    steps : pandas.DataFrame
        A row for each step: `start_min`, `end_min`, `depth_mm`, `intensity_mm_h` and
        `cumulative_mm`.
    total_mm, lower_mm, upper_mm : float
        The whole depth, and its 90% limits, which are NaN for a method that has none.
    return_period_yr : float
    edition : str or None
        `2024` or `sampaio`, or None for a user's own table.
    warnings : tuple of str
        Each has a `kind`.

    Examples
    --------
    >>> import regional
    >>> site = regional.Atlas.fit(edition="sampaio").at(city="Canoas")
    >>> storm = site.storm(duration_min=30, return_period_yr=10, step_min=10)
    >>> storm.steps["depth_mm"].round(1).tolist()
    [7.3, 25.0, 11.1]
    """

    _SUFFIXES = (".csv", ".xlsx", ".json", ".png", ".pdf", ".dat", ".txt")

    def __init__(
        self, storm: DesignStorm, own: pd.DataFrame | None, made_by: str, inputs: Iterable[object]
    ) -> None:
        super().__init__(made_by, inputs)
        self._storm, self._own = storm, own
        self.return_period_yr, self.warnings = storm.return_period_yr, storm.warnings
        self.total_mm, self.lower_mm, self.upper_mm = storm.total_mm, storm.lower_mm, storm.upper_mm
        self.edition = storm.answers.model.edition

    @property
    def steps(self) -> pd.DataFrame:
        """A row for each step. Times are in minutes, depths in mm and intensities in mm/h."""
        return self._storm.steps

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the hyetograph, with the depth so far on a second axis.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default a new figure is made, which a notebook shows.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> import regional
        >>> site = regional.Atlas.fit().at(city="Canoas")
        >>> site.storm(duration_min=60, return_period_yr=10).plot().get_xlabel()
        'Time (min)'
        """
        from regional.export._figures import on_axes
        from regional.export.sites._hyetograph import plot_storm, set_storm_heading

        with on_axes(ax, (8, 4), self._lang) as axes:
            plot_storm(axes, self._storm)
            set_storm_heading(axes, self._storm)
        return axes

    def _text(self, width: int) -> str:
        return storm_text(self._storm, width)

    def _frame(self) -> pd.DataFrame:
        return storm_frame(self._storm)

    def _data(self) -> dict[str, Any]:
        return storm_data(self._storm)

    def _write_other(self, staged: Path, target: Path) -> None:
        writers = {".xlsx": write_storm_workbook, ".dat": write_rain_file, ".txt": write_hms}
        if writer := writers.get(staged.suffix.lower()):
            writer(self._storm, staged)
        else:
            from regional.export.sites._hyetograph import write_hyetograph

            write_hyetograph(self._storm, staged)

    def _write_report(self, staged: Path, made_by: str) -> None:
        from regional.export.sites._report import write_report

        write_report(
            tables_beside(self._storm, self._own), staged, made_by=made_by, storm=self._storm
        )


def tables_beside(storm: DesignStorm, own: pd.DataFrame | None) -> IdfTables:
    """For a report: the standard tables, with the storm's own duration and period."""
    span = storm.answers.span
    durations = (*span.standard, *span.several_days, storm.shape.duration_min)
    periods = (*STANDARD_RETURN_PERIODS_YR, storm.return_period_yr)
    return IdfTables(storm.answers, durations, periods, own)


def write_swmm(storm: Storm, path: PathLike) -> str:
    """Write a storm as a rain file for EPA SWMM.

    The file belongs in the project's folder. The rain starts at 00:00 on 1 January 2000.

    Parameters
    ----------
    storm : Storm
        What `Site.storm` returned.
    path : str or path
        A name that ends in `.dat` or `.txt`.

    Returns
    -------
    str
        The line to paste under `[RAINGAGES]` in the project.

    Examples
    --------
    >>> import regional
    >>> storm = regional.Atlas.fit().at(city="Canoas").storm(duration_min=60, return_period_yr=10)
    >>> regional.write_swmm(storm, "rain.dat")
    'rain VOLUME 0:05 1.0 FILE "rain.dat" rain_5min MM'
    """
    if not isinstance(storm, Storm):
        raise refusal(
            "storm must be what a site's storm() returns.",
            "storm deve ser o que o método storm() de um local devolve.",
        )
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in (".dat", ".txt"):
        raise refusal(
            "this is the rain file, not the project: its name must end in .dat or .txt.",
            "este é o arquivo de chuva, não o projeto: o nome deve terminar em .dat ou .txt.",
            where=str(path),
        )
    target = require_output(str(path), (".dat", ".txt"), storm._inputs)
    with speaking(storm._lang), staged_file(target) as staged:
        write_rain_file(storm._storm, staged)
    return gauge_line(storm._storm, target.name)
