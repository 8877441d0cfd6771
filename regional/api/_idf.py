"""All that `regional idf` gives."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from regional._arguments import optional_number, wrong_type, yes_or_no
from regional._language import option, option_list, speaking
from regional._messages import refusal
from regional.api._reported import Reported
from regional.atlas._estimates import Answers
from regional.atlas.answers._adjusting import adjusted, catchment_areas_km2
from regional.atlas.answers._rarity import rarity
from regional.export.sites._idf_tables import IdfTables
from regional.export.sites._idf_text import idf_text
from regional.rainfall._limits import checked_request, listed_return_periods
from regional.runoff._rational import Catchment

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class IdfResult(Reported):
    """The equation and the design table at one place or at several. `Atlas.idf` makes it.

    `write` takes `.csv`, `.xlsx`, `.gpkg` or `.json`, and `.png` or `.pdf` for the curves.

    Attributes
    ----------
    table : pandas.DataFrame
        The command's CSV. One place has a row for each duration and return period; a table of
        places has a row for each place. Depths are in mm, and intensities in mm/h.
    warnings : tuple of str
        What holds for every row. A row's own warnings are in the table.

    Examples
    --------
    >>> import regional
    >>> result = regional.Atlas.fit().idf(city="Canoas", duration_min=60, return_period_yr=10)
    >>> result.to_dict()["municipality"], len(result.table)
    ('Canoas', 1)
    """

    _SUFFIXES = (".csv", ".xlsx", ".gpkg", ".json", ".png", ".pdf")

    def __init__(self, idf: IdfTables, source: str, made_by: str, inputs: Iterable[object]) -> None:
        super().__init__(made_by, inputs)
        self._idf, self._source = idf, source
        self.warnings = idf.site().warnings if idf.single else tuple(idf.notes)

    @property
    def table(self) -> pd.DataFrame:
        with speaking(self._lang):
            return self._frame().copy()

    def to_dict(self) -> Any:
        """The command's JSON: a dict for one place, and a list of them for a table of places.

        Examples
        --------
        >>> import regional
        >>> regional.Atlas.fit().idf(city="Canoas").to_dict()["edition"]
        '2024'
        """
        with speaking(self._lang):
            return self._data() if self._idf.single else list(self._data())

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the IDF curves of one place, on `ax` as `Site.plot` does, and return the Axes.

        Examples
        --------
        >>> import regional
        >>> regional.Atlas.fit().idf(city="Canoas").plot().get_xscale()
        'log'
        """
        self._idf.answers.require_single("plot()", self._source)
        return plot_idf(self._idf, ax, self._lang)

    def _text(self, width: int) -> str:
        return idf_text(self._idf, width)

    def _frame(self) -> pd.DataFrame:
        return self._idf.flat()

    def _data(self) -> Any:
        return next(self._idf.records()) if self._idf.single else self._idf.records()

    def _write_other(self, staged: Path, target: Path) -> None:
        if staged.suffix.lower() in (".png", ".pdf"):
            from regional.export.sites._curves import write_curves

            write_curves(self._idf, staged)
            return
        from regional.export.sites._idf_files import write_idf_geopackage, write_idf_workbook

        if staged.suffix.lower() == ".xlsx":
            write_idf_workbook(self._idf, staged)
        else:
            write_idf_geopackage(self._idf, staged, target)

    def _write_report(self, staged: Path, made_by: str) -> None:
        from regional.export.sites._report import write_report

        self._idf.answers.require_single(option("--report"), self._source)
        write_report(self._idf, staged, made_by=made_by)


def plot_idf(idf: IdfTables, ax: Any, lang: str | None = None) -> "Axes":
    from regional.export._figures import on_axes
    from regional.export.sites._curves import plot_titled_curves

    with on_axes(ax, (8.5, 5), lang) as axes:
        plot_titled_curves(axes, idf)
    return axes


def idf_tables(
    answers: Answers,
    own: pd.DataFrame | None,
    source: str,
    *,
    duration_min: Any = None,
    return_period_yr: Any = None,
    climate_factor: Any = None,
    areal_reduction: Any = False,
    area_km2: Any = None,
    runoff_coefficient: Any = None,
    concentration_min: Any = None,
    length_km: Any = None,
    drop_m: Any = None,
    observed_mm: Any = None,
) -> IdfTables:
    """What the options of `regional idf` ask for. `source` names the places in a message."""
    rational = _rational_options(
        runoff_coefficient=runoff_coefficient,
        concentration_min=concentration_min,
        length_km=length_km,
        drop_m=drop_m,
    )
    for_flow_alone = rational and not yes_or_no("areal_reduction", areal_reduction)
    answers = adjusted(
        answers,
        climate_factor=climate_factor,
        areal_reduction=areal_reduction,
        area_km2=None if for_flow_alone else area_km2,
    )
    durations = np.unique(
        checked_request(() if duration_min is None else duration_min, (), answers.span)[0]
    )
    if duration_min is not None and not durations.size:
        raise wrong_type(
            "duration_min", duration_min, "at least one number", "pelo menos um número"
        )
    periods = (
        [] if return_period_yr is None else listed_return_periods(return_period_yr, ()).tolist()
    )
    catchment = observed = None
    if rational:
        answers.require_single(option("--runoff-coefficient"), source)
        area = catchment_areas_km2(answers, area_km2, option("--runoff-coefficient")).item()
        catchment = Catchment.checked(area, answers.span, **rational)
    if observed_mm is not None:
        if len(durations) != 1:
            raise refusal(
                f"{option('--observed-mm')} needs one {option('--duration')}: the minutes in "
                "which that depth fell.",
                f"{option('--observed-mm')} exige uma só {option('--duration')}: os minutos em "
                "que essa chuva caiu.",
            )
        answers.require_single(option("--observed-mm"), source)
        observed = rarity(answers, depth_mm=observed_mm, duration_min=durations[0])
    return IdfTables(answers, tuple(durations.tolist()), tuple(periods), own, catchment, observed)


def _rational_options(**options: Any) -> dict[str, Any]:
    """Those that were given: none, or enough."""
    given = {name: optional_number(name, v) for name, v in options.items() if v is not None}
    by_time, by_stream = ("concentration_min",), ("length_km", "drop_m")
    if given and tuple(given) not in (("runoff_coefficient", *way) for way in (by_time, by_stream)):
        typed = option_list(given)
        raise refusal(
            f"A peak flow needs {option('--runoff-coefficient')}, and either "
            f"{option('--concentration-min')} or both {option('--length-km')} and "
            f"{option('--drop-m')}. You gave {typed}.",
            f"A vazão de pico exige {option('--runoff-coefficient')} e "
            f"{option('--concentration-min')} ou, no lugar deste, {option('--length-km')} e "
            f"{option('--drop-m')}. Você informou {typed}.",
        )
    return given
