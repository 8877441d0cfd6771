"""`Site.storm`, and its result."""

import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd

from regional._arguments import PathLike, chosen_language
from regional._language import say, speaking
from regional._messages import Message, refusal, warn_of
from regional._paths import require_output
from regional.atlas._adjusting import adjusted
from regional.export._result import Plots, Remarks, Report, Reported, Sheets
from regional.export._staging import staged_file
from regional.export._tables import summary_sheet
from regional.studies._lookup import Lookup, for_the_screen, period_notes
from regional.studies.storm._analysis import SHAPE_KEYWORDS, DesignStorm, storm_at
from regional.studies.storm._models import (
    advice,
    gauge_line,
    hms_problem,
    hms_settings,
    hms_table,
    write_hms,
    write_rain_file,
)
from regional.studies.storm._tables import (
    applied_factors,
    main_storm_facts,
    storm_data,
    storm_facts,
    storm_frame,
    storm_text,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def design_storm(lookup: Lookup, *, lang: str | None, **keywords: Any) -> "Storm":
    with speaking(chosen_language(lang)):
        shape = {name: keywords.pop(name) for name in SHAPE_KEYWORDS}
        storm = storm_at(adjusted(lookup.estimates, **keywords), **shape)
        warn_of(period_notes(storm.estimates, storm.return_period_yr, with_equation=False))
        return Storm(storm, lookup)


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

    _FILES: ClassVar = {
        ".dat": lambda self, path: write_rain_file(self._storm, path),
        ".txt": lambda self, path: write_hms(self._storm, path),
    }

    def __init__(self, storm: DesignStorm, lookup: Lookup) -> None:
        super().__init__(inputs=lookup.inputs)
        self._storm, self._own, self._made_by = storm, lookup.own, lookup.made_by
        self.return_period_yr, self.warnings = storm.return_period_yr, storm.warnings
        self.total_mm, self.lower_mm, self.upper_mm = storm.total_mm, storm.lower_mm, storm.upper_mm
        self.edition = storm.estimates.model.edition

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
        from regional.studies.storm._report import plot_storm, set_storm_heading

        with on_axes(ax, (8, 4), self._lang) as axes:
            plot_storm(axes, self._storm)
            set_storm_heading(axes, self._storm)
        return axes

    def _text(self, width: int) -> str:
        return storm_text(self._storm, width)

    def _table(self) -> pd.DataFrame:
        return storm_frame(self._storm)

    def _data(self) -> dict[str, Any]:
        return storm_data(self._storm)

    def _sheets(self) -> Sheets:
        storm, problem = self._storm, hms_problem(self._storm)
        for_hms = [("HEC-HMS", text) for text in ([problem] if problem else hms_settings(storm))]
        sheets = {
            say("Storm", "Hietograma"): storm.steps.assign(**applied_factors(storm)),
            say("Summary", "Resumo"): summary_sheet([*storm_facts(storm), *for_hms], self.warnings),
        }
        return sheets if problem else sheets | {"HEC-HMS": hms_table(storm)}

    def _plots(self, path: Path) -> Plots:
        from regional.export._figures import plot_page
        from regional.studies.storm._report import plot_storm

        title, storm = say("Design storm", "Hietograma de projeto"), self._storm
        return title, [
            plot_page(title, storm_facts(storm), self.warnings, partial(plot_storm, storm=storm))
        ]

    def _report(self, made_by: str) -> Report:
        from regional.studies.idf._report import rain_report
        from regional.studies.storm._report import storm_part, tables_beside

        return rain_report(tables_beside(self._storm, self._own), made_by, storm_part(self._storm))

    def _remarks(self, *, shown: bool, path: Path | None) -> Remarks:
        """A storm shows no equation, so what is said of that is left to its report."""
        facts = [] if shown else main_storm_facts(self._storm)
        warnings = for_the_screen(self.warnings, "equation_unadjusted")
        if path is None or path.suffix.lower() != ".dat":
            return Remarks(facts, warnings=warnings)
        paste = say(
            "Paste that into the SWMM project (.inp). ", "Cole isso no projeto do SWMM (.inp). "
        )
        line = f"[RAINGAGES]\n{gauge_line(self._storm, path.name)}"
        return Remarks(facts, line, [Message(paste + advice(), standing=True), *warnings])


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
