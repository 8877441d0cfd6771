"""`regional.river_floods`, and its result."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from numpy.typing import ArrayLike

from regional._arguments import call_text, chosen_language, keywords_of
from regional._language import option, say, speaking
from regional._messages import Message, as_note, gathered_notes, refusal, warn_of
from regional.export._result import Plots, Remarks, Report, Reported, Sheets, StudyResult
from regional.export._tables import summary_sheet
from regional.readers.places._layers import PathOrFrame
from regional.studies._lookup import row_warnings
from regional.studies.river._analysis import RiverSites, river_sites
from regional.studies.river._tables import (
    gauge_table,
    quantile_table,
    reading_key,
    records,
    river_text,
    site_facts,
    site_table,
    source_text,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from regional.export._geopackage import ResultLayer


def river_floods(
    *,
    lat: float | str | None = None,
    lon: float | str | None = None,
    city: str | None = None,
    x: float | None = None,
    y: float | None = None,
    crs: Any = None,
    points: PathOrFrame | None = None,
    area_km2: float | None = None,
    gauge: str | int | None = None,
    stations: PathOrFrame | None = None,
    columns: Mapping[str, str] | None = None,
    return_period_yr: ArrayLike | None = None,
    lang: str | None = None,
) -> "RiverFloods":
    """The floods of a river, gauged or not, as `regional river` gives them.

    Parameters
    ----------
    lat, lon, city, x, y, crs
        The catchment's outlet, named as for `Atlas.at`.
    points : path or DataFrame, optional
        A table of outlets, with a column `area_km2`.
    area_km2 : float, optional
        The catchment's area: 50 to 200,000 km² with the bundled gauges. With `gauge`, that of a
        site on the same river, from half to twice the gauge's own.
    gauge : str, optional
        A gauge's code or name. The answer then rests on its own record.
    stations : path or DataFrame, optional
        Your own gauges, with a row for each gauge and year: `code`, `latitude`, `longitude`,
        `area_km2`, `year`, `flow_m3s`, and `days` if known.
    columns : dict, optional
        The headers that are named otherwise. Beside `stations`, a key of `points` is written
        `points.latitude`.
    return_period_yr : float or list, optional
        By default 2, 5, 10, 25, 50 and 100 years.
    lang : {"pt", "en"}, optional
        By default, the system's language.

    Returns
    -------
    RiverFloods

    Notes
    -----
    This is the index-flood method (Hosking and Wallis, 1997). The mean annual flood is a power of
    the area times a kriged residual, and a regional GEV gives its growth.

    Examples
    --------
    >>> import regional
    >>> floods = regional.river_floods(lat=-29.6, lon=-54.0, area_km2=900, return_period_yr=100)
    >>> floods.quantiles.columns.tolist()[1:]
    ['flow_m3s', 'lower_m3s', 'upper_m3s', 'design_m3s', 'peak_m3s']
    """
    asked = keywords_of(locals())
    made_by = call_text("regional.river_floods", **asked)
    place = {name: asked.pop(name) for name in ("lat", "lon", "city", "x", "y", "crs", "points")}
    with speaking(chosen_language(asked.pop("lang"))):
        with gathered_notes() as notes:
            sites = river_sites(place=place, **asked)
        floods = RiverFloods(sites, notes, made_by, inputs=[points, stations])
    warn_of(floods._pressing())
    return floods


class RiverFloods(StudyResult, Reported):
    """The floods at one site or at several. `river_floods` makes it.

    All are daily flows in m³/s, apart from `peak_m3s`. `write` takes `.csv`, `.xlsx`, `.gpkg` or
    `.json`, and `.png` or `.pdf` for the plot of one site.

    Attributes
    ----------
    quantiles : pandas.DataFrame
        For each `return_period_yr`: the best estimate `flow_m3s`, with its 90% limits `lower_m3s`
        and `upper_m3s`; `design_m3s`, which allows for the model's error; and `peak_m3s`, its
        instantaneous peak, with which to size a structure.
    area_km2, mean_flood_m3s, log_error : float
        The mean annual flood, and the standard error of its logarithm.
    gauges : pandas.DataFrame
        The nearest gauges, with their largest floods. With `points`, this and all the above are
        those of the first site that has an answer.
    table : pandas.DataFrame
        The command's CSV: the quantiles of one site, or a row for each of `points`.
    warnings : list of str
        Each has a `kind`. With `points`, a row's own are in the table.

    Examples
    --------
    >>> import regional
    >>> floods = regional.river_floods(gauge="Passo Tainhas", return_period_yr=10)
    >>> round(floods.mean_flood_m3s, -1)
    400.0
    """

    def __init__(
        self, sites: RiverSites, notes: Iterable[Message], made_by: str, *, inputs: Iterable[object]
    ) -> None:
        own = [as_note(text, "site") for text in sites.warnings[0]] if sites.own is None else []
        super().__init__([*notes, *own, *sites.notes()], inputs=inputs)
        self._sites, self._made_by, first = sites, made_by, int(sites.answered.argmax())
        self.area_km2 = float(sites.area_km2[first])
        self.mean_flood_m3s, self.log_error = (
            float(sites.values[name][first]) for name in ("mean_flood_m3s", "log_error")
        )
        self.quantiles = quantile_table(sites, first)
        self.gauges = gauge_table(sites.model, sites.nearest[0], sites.nearest_km[0])

    @property
    def table(self) -> pd.DataFrame:
        with speaking(self._lang):
            return self._table()

    def to_dict(self) -> Any:
        """The command's JSON: a dict for one site, and a list of them for `points`.

        Examples
        --------
        >>> import regional
        >>> regional.river_floods(lat=-29.6, lon=-54.0, area_km2=900).to_dict()["area_km2"]
        900.0
        """
        with speaking(self._lang):
            return self._data() if self._sites.own is None else list(self._data())

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the floods of one site against the return period, on `ax` or on a new figure.

        Examples
        --------
        >>> import regional
        >>> regional.river_floods(lat=-29.6, lon=-54.0, area_km2=900).plot().get_ylabel()
        'Flow (m³/s)'
        """
        from regional.export._figures import on_axes
        from regional.studies.river._report import plot_floods

        with on_axes(ax, (8, 4.5), self._lang) as axes:
            plot_floods(axes, self._single("plot()"))
        return axes

    def _single(self, asker: str) -> RiverSites:
        if len(self._sites.answered) > 1:
            raise refusal(
                f"{asker} is for one site. For one report on many, use regional flows.",
                f"{asker} é para um só local. Para um memorial de vários, use regional flows.",
            )
        return self._sites

    def _text(self, width: int) -> str:
        return river_text(self._sites, width)

    def _table(self) -> pd.DataFrame:
        if self._sites.own is not None:
            return site_table(self._sites)
        site = site_table(self._sites).iloc[0, :5].to_dict()
        return self.quantiles.assign(**site, warnings=" ".join(self.warnings))

    def _data(self) -> Any:
        read = [
            each
            for each in self.warnings
            if each not in (*self._sites.warnings[0], *self._sites.notes())
        ]
        found = (each | {"warnings": [*read, *each["warnings"]]} for each in records(self._sites))
        return next(found) if self._sites.own is None else found

    def _sheets(self) -> Sheets:
        sites, notes = self._sites, say("Summary", "Resumo")
        if sites.own is not None:
            about = [(say("Data", "Dados"), source_text(sites)), *reading_key()]
            return {
                say("Sites", "Locais"): site_table(sites),
                notes: summary_sheet(about, self.warnings),
            }
        about = [*site_facts(sites), *reading_key(self.area_km2)]
        return {
            say("Floods", "Cheias"): self.quantiles,
            notes: summary_sheet(about, self.warnings),
            say("Gauges", "Postos"): self.gauges,
        }

    def _own_columns(self) -> Collection[object]:
        return () if self._sites.own is None else self._sites.own.columns

    def _layers(self) -> "Iterator[ResultLayer]":
        from regional.export._geopackage import ResultLayer, with_points

        yield ResultLayer(
            "river", with_points(site_table(self._sites)), "Point", " ".join(self.warnings)
        )

    def _plots(self, path: Path) -> Plots:
        from regional.export._figures import plot_page
        from regional.studies.river._report import plot_floods

        title, sites = say("River floods", "Cheias do rio"), self._single(path.name)
        return title, [
            plot_page(
                title,
                [*site_facts(sites), *reading_key(self.area_km2)],
                self.warnings,
                partial(plot_floods, sites=sites),
            )
        ]

    def _report(self, made_by: str) -> Report:
        from regional.studies.river._report import river_report

        sites = self._single(option("--report"))
        return river_report(
            sites, list(dict.fromkeys([*sites.warnings[0], *self.warnings])), made_by
        )

    def _remarks(self, *, shown: bool, path: Path | None) -> Remarks:
        sites = self._sites
        if sites.own is None:
            return Remarks([] if shown else site_facts(sites), warnings=self.warnings)
        empty = row_warnings(sites.warnings, ~sites.answered)
        return Remarks(
            warnings=[*empty, *row_warnings(sites.warnings, sites.answered), *self.warnings]
        )
