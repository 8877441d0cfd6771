"""The results of `regional idf`."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import pandas as pd

from regional._arguments import chosen_language
from regional._language import option, say, speaking
from regional.export._result import Plots, Remarks, Report, Reported, Sheets
from regional.spatial._crs import GEOGRAPHIC
from regional.studies._lookup import Lookup, for_the_screen, row_warnings
from regional.studies.idf._analysis import ObservedReturnPeriod, observed_record
from regional.studies.idf._output import idf_sheets, idf_text
from regional.studies.idf._tables import IdfTables, idf_tables
from regional.studies.idf._wording import observed_facts, understood_facts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from regional.export._geopackage import ResultLayer


def idf_result(lookup: Lookup, *, lang: str | None, **keywords: Any) -> "IdfResult":
    with speaking(chosen_language(lang)):
        return IdfResult(idf_tables(lookup, **keywords), lookup)


class IdfResult(Reported):
    """The equation and the design table at one place or at several. `Atlas.idf` makes it.

    `write` takes `.csv`, `.xlsx`, `.gpkg` or `.json`, and `.png` or `.pdf` for the curves.

    Attributes
    ----------
    table : pandas.DataFrame
        The command's CSV. One place has a row for each duration and return period; a table of
        places has a row for each place. Depths are in mm, and intensities in mm/h.
    edition : str or None
        That of the bundled gauges, or None for a user's own table.
    warnings : tuple of str
        What holds for every row. A row's own warnings are in the table.

    Examples
    --------
    >>> import regional
    >>> result = regional.Atlas.fit().idf(city="Canoas", duration_min=60, return_period_yr=10)
    >>> result.to_dict()["municipality"], len(result.table)
    ('Canoas', 1)
    """

    def __init__(self, idf: IdfTables, lookup: Lookup) -> None:
        super().__init__(inputs=lookup.inputs)
        self._idf, self._source, self._made_by = idf, lookup.source, lookup.made_by
        self.edition = idf.estimates.model.edition
        self.warnings = idf.site().warnings if idf.single else tuple(idf.notes)

    @property
    def table(self) -> pd.DataFrame:
        with speaking(self._lang):
            return self._table().copy()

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
        self._idf.estimates.require_single("plot()", self._source)
        return plot_idf(self._idf, ax, self._lang)

    def _text(self, width: int) -> str:
        return idf_text(self._idf, width)

    def _table(self) -> pd.DataFrame:
        return self._idf.flat()

    def _data(self) -> Any:
        return next(self._idf.records()) if self._idf.single else self._idf.records()

    def _sheets(self) -> Sheets:
        return idf_sheets(self._idf)

    def _own_columns(self) -> Collection[object]:
        return () if self._idf.own is None else self._idf.rows.columns[: len(self._idf.own.columns)]

    def _layers(self) -> "Iterator[ResultLayer]":
        from regional.export._geopackage import ResultLayer, with_points

        rows, notes = self._idf.rows, " ".join(self._idf.notes)
        if (outlines := self._idf.estimates.places.get("outline")) is None:
            yield ResultLayer("idf", with_points(rows), "Point", notes)
        else:
            areas = gpd.GeoDataFrame(rows, geometry=outlines.to_numpy(), crs=GEOGRAPHIC)
            yield ResultLayer("idf_areas", areas, "MultiPolygon", notes)

    def _plots(self, path: Path) -> Plots:
        from regional.studies.idf._plots import curve_pages

        return say("IDF curves", "Curvas IDF"), curve_pages(self._idf, path)

    def _report(self, made_by: str) -> Report:
        from regional.studies.idf._report import rain_report

        self._idf.estimates.require_single(option("--report"), self._source)
        return rain_report(self._idf, made_by)

    def _remarks(self, *, shown: bool, path: Path | None) -> Remarks:
        estimates = self._idf.estimates
        rows = [] if self._idf.single else row_warnings(estimates.warnings, estimates.answered)
        facts = [] if shown else understood_facts(self._idf)
        return Remarks(facts, warnings=[*rows, *for_the_screen(self.warnings)])


def plot_idf(idf: IdfTables, ax: Any, lang: str | None = None) -> "Axes":
    from regional.export._figures import on_axes
    from regional.studies.idf._plots import plot_titled_curves

    with on_axes(ax, (8.5, 5), lang) as axes:
        plot_titled_curves(axes, idf)
    return axes


class ReturnPeriod:
    """The return period of an observed depth. `Site.return_period` makes it.

    Attributes
    ----------
    return_period_yr : float or None
        It is None under 1.1 years and above 10,000. `outside` is then `below` or `above`.
    lower_yr, upper_yr : float or None
        The periods at which the design depth's 90% limits reach the depth observed. Each is None
        outside that range, and for a method with no limits.
    depth_mm, duration_min : float
        What was observed.
    warnings : tuple of str

    Examples
    --------
    >>> import regional
    >>> site = regional.Atlas.fit().at(city="Canoas")
    >>> depth = site.depth_mm(duration_min=60, return_period_yr=25)
    >>> round(site.return_period(depth_mm=depth, duration_min=60).return_period_yr)
    25
    """

    def __init__(self, observed: ObservedReturnPeriod) -> None:
        record = observed_record(observed)
        self.depth_mm, self.duration_min = observed.depth_mm, observed.duration_min
        self.return_period_yr: float | None = record["return_period_yr"]
        self.lower_yr: float | None = record["lower_yr"]
        self.upper_yr: float | None = record["upper_yr"]
        self.outside: str | None = record["outside"]
        self.warnings = tuple(observed.notes())
        self._observed = observed

    def to_dict(self) -> dict[str, Any]:
        """What the JSON of `regional idf --observed-mm` has under `observed`.

        Examples
        --------
        >>> import regional
        >>> site = regional.Atlas.fit().at(city="Canoas")
        >>> site.return_period(depth_mm=60, duration_min=60).to_dict()["outside"] is None
        True
        """
        return observed_record(self._observed)

    def __float__(self) -> float:
        """The period: NaN under the range, and infinite above it."""
        return self._observed.return_period_yr or float("nan")

    def __repr__(self) -> str:
        return ": ".join(text for _, text in observed_facts(self._observed))
