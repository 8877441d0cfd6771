"""`fit_gauges` and `fit_stations`, and their result."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import pandas as pd

from regional._arguments import chosen_language, named_headers, wrong_type
from regional._language import listing, say, speaking
from regional._messages import Message, gathered_notes, refusal, warn_of
from regional.export._geopackage import ResultLayer
from regional.export._result import Report, Reported, Sheets, StudyResult
from regional.gauges._gauge import Gauge
from regional.gauges._settings import DAILY_FACTOR, Settings
from regional.gauges._study import FittedGauges
from regional.gauges._tabulating import (
    design_rows,
    factor_table,
    stacked,
    station_layer,
    station_table,
    year_rows,
)
from regional.readers.files._cells import gauge_code
from regional.readers.files._frames import Records, record_sources
from regional.readers.places._layers import PathOrFrame
from regional.spatial._crs import vector_crs
from regional.studies.gauge_fit._tables import (
    settings_notes,
    study_data,
    study_notes,
    study_sheets,
    study_text,
    study_warnings,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOWN_LINES = 60


class GaugeStudy(StudyResult, Reported):
    """Rain gauges, screened and fitted: what `fit_gauges` returns.

    `write` takes .gpkg, .csv and .xlsx for the station table, and .json for everything.

    Attributes
    ----------
    stations : geopandas.GeoDataFrame
        The station table, which `Atlas.fit` takes: a row for each fitted gauge.
    years : pandas.DataFrame
        Every year of every gauge: `max_mm` as recorded, `total_mm`, `missing_pct`, whether it is
        `used`, and the `rule` and `reason` if not.
    design : pandas.DataFrame
        Each gauge's own `depth_mm` and `intensity_mm_h`, by `duration_min` and `return_period_yr`.
    climate : pandas.DataFrame or None
        With a climate year: each `year`'s number of `gauges`, its `factor`, and the trend's `line`.
    warnings : list of str
        What was passed over, doubted or assumed. Each text has a `kind`.

    Examples
    --------
    >>> import pandas as pd, regional
    >>> peaks = pd.Series({year: 60 + year * 37 % 70 for year in range(1990, 2021)})
    >>> peaks[2010] = 5
    >>> study = regional.fit_gauges(peaks.rename("02951010"), maxima="daily")
    >>> study.years.loc[~study.years["used"], ["year", "max_mm", "rule"]]
        year  max_mm rule
    20  2010     5.0  dry
    """

    _REPORTS = (".html", ".htm")

    def __init__(
        self, fitted: FittedGauges, notes: Iterable[Message], *, inputs: Iterable[object] = ()
    ) -> None:
        super().__init__(notes, inputs=[*inputs, *fitted.used_files()])
        self._fitted = fitted

    @cached_property
    def stations(self) -> gpd.GeoDataFrame:
        return station_layer(self._fitted)

    @cached_property
    def years(self) -> pd.DataFrame:
        return stacked(self._fitted, year_rows)

    @cached_property
    def design(self) -> pd.DataFrame:
        return stacked(self._fitted, design_rows)

    @cached_property
    def climate(self) -> pd.DataFrame | None:
        return None if self._fitted.trend is None else factor_table(self._fitted.trend)

    def plot(self, code: str | int | None = None, *, figure: "Figure | None" = None) -> "Figure":
        """Draw a gauge's years, maxima, probability plot and IDF curves, or the network's trend.

        Parameters
        ----------
        code : str, optional
            The gauge. Without one, a study with a climate year draws its trend, and any other its
            first fitted gauge.
        figure : matplotlib.figure.Figure, optional
            An empty figure to draw on.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import pandas as pd, regional
        >>> from matplotlib.figure import Figure
        >>> peaks = pd.Series({year: 60 + year * 37 % 70 for year in range(1990, 2021)})
        >>> study = regional.fit_gauges(peaks.rename("02951010"), maxima="daily")
        >>> len(study.plot(figure=Figure()).axes)
        4
        """
        from regional.export._figures import on_figure
        from regional.studies.gauge_fit import _plots

        trend, climate_year = self._fitted.trend, self._fitted.settings.climate_year
        with speaking(self._lang):
            if code is None and trend is not None and climate_year is not None:
                with on_figure(figure, _plots.TREND_SIZE_IN) as drawn:
                    _plots.draw_trend(drawn, trend, climate_year)
                return drawn
            gauge = self._fitted.fitted[0] if code is None else self._gauge(code)
            with on_figure(figure, _plots.gauge_size_in(gauge)) as drawn:
                _plots.draw_gauge(drawn, gauge)
                drawn.suptitle(gauge.label, weight="bold")
        return drawn

    def _gauge(self, code: object) -> Gauge:
        if isinstance(code, bool) or not isinstance(code, str | Integral):
            raise wrong_type("code", code, "a gauge's code", "o código de um posto")
        gauges = {gauge.code: gauge for gauge in self._fitted.gauges if gauge.verdicts}
        if (gauge := gauges.get(str(code)) or gauges.get(gauge_code(str(code)))) is None:
            raise refusal(
                f"code is {code!r}, but the gauges with data are: {listing(gauges)}.",
                f"code é {code!r}, mas os postos com dados são: {listing(gauges)}.",
            )
        return gauge

    def _text(self, width: int) -> str:
        return study_text(self._fitted, width)

    def _table(self) -> pd.DataFrame:
        return station_table(self._fitted)

    def _data(self) -> dict[str, Any]:
        return study_data(self._fitted) | {"warnings": self.warnings}

    def _sheets(self) -> Sheets:
        return study_sheets(self._fitted)

    def _layers(self) -> Iterator[ResultLayer]:
        layer = station_layer(self._fitted)
        if len(placed := layer.get_coordinates().to_numpy()):
            layer = layer.set_crs(vector_crs(placed), allow_override=True)
        yield ResultLayer("stations", layer, "Point", " ".join(settings_notes(self._fitted)))
        yield ResultLayer("years", stacked(self._fitted, year_rows))
        if self._fitted.trend is not None:
            yield ResultLayer("climate", factor_table(self._fitted.trend))

    def _report(self, made_by: str) -> Report:
        from regional.studies.gauge_fit._report import sections

        return say("Rain gauge fits", "Ajuste dos postos pluviométricos"), sections(self._fitted)

    def __repr__(self) -> str:
        """A large network's text runs to thousands of lines."""
        with speaking(self._lang):
            lines = self._text(140).splitlines()
        return "\n".join(lines if len(lines) <= _SHOWN_LINES else [*lines[:_SHOWN_LINES], "…"])


def fit_gauges(
    files: Records | Iterable[Records],
    *,
    inventory: PathOrFrame | None = None,
    columns: Mapping[str, str] | None = None,
    years: str | tuple[int | None, int | None] | None = None,
    min_years: int = 10,
    water_year_start: int = 1,
    keep: Iterable[str | int] | str | int | None = None,
    exclude: Iterable[str | int] | str | int | None = None,
    climate_year: int | None = None,
    daily_factor: float = DAILY_FACTOR,
    maxima: str | None = None,
    procedure: str = "default",
    estimator: str | None = None,
    plotting_position: str = "cunnane",
    disaggregation: str | None = None,
    lang: str | None = None,
) -> GaugeStudy:
    """Screen rain gauges' records, and fit each gauge, as `regional fit` does.

    A gauge's annual maxima, times the daily factor, give its mean, its sd and a Gumbel
    distribution. Its design depth is P = mean * FT(T) * FD(t), as in Sampaio (2011), which its
    equation i = a*T^b/(t+c)^d summarises. A recording gauge is fitted at each duration instead.

    Parameters
    ----------
    files : path, Series, DataFrame, or a list of them
        Rain in mm. Paths are files, folders or zips from HidroWeb, INMET or CEMADEN, or plain
        tables. A Series has dates as its index. A DataFrame is laid out as a plain table would be.
    inventory : path or DataFrame, optional
        Each gauge's `code`, `latitude` and `longitude`. The bundled gauges need none.
    columns : dict, optional
        The headers of columns that are named otherwise, as `{"value": "peak_24h"}`.
    years : tuple or str, optional
        The first and the last year to use, as `(1950, 2006)` or `"1990:"`.
    min_years : int
        The fewest usable years that a gauge needs.
    water_year_start : int
        The month in which a year starts.
    keep, exclude : str, int or list, optional
        Years to use despite screening, or to drop: `1998`, `"1954-1968"` or `"02854003:1998"`.
    climate_year : int, optional
        For a network: screen the gauges against each other, remove the differences between their
        periods, and state the table in the climate of this year, which the records must reach.
    daily_factor : float
        From a fixed daily reading to the depth in 24 hours.
    maxima : {"daily", "24h"}, optional
        What a table of annual maxima holds. By default it is daily readings, with a warning.
    procedure : {"default", "sampaio"}
        "sampaio" repeats her thesis, with no screening.
    estimator : {"moments", "l-moments", "likelihood", "regression"}, optional
        How Gumbel is fitted. The default is moments, or regression in Sampaio's procedure.
    plotting_position : {"cunnane", "weibull", "blom", "gringorten", "hazen"}
        For the regression and the plots.
    disaggregation : str, optional
        How other durations follow from 24 hours, such as "inmet-rs". Default: "robaina-peiter".
    lang : {"en", "pt"}, optional
        The language of all texts. The default is the system's.

    Returns
    -------
    GaugeStudy
        Its `stations`, `years` and `design` are tables. Whatever was passed over or is doubtful is
        in its `warnings`, and is also raised as an `InputWarning`.

    Examples
    --------
    >>> import pandas as pd, regional
    >>> peaks = pd.Series({year: 60 + year * 37 % 70 for year in range(1990, 2021)})
    >>> study = regional.fit_gauges(peaks.rename("02951010"), maxima="daily")
    >>> print(study.stations[["code", "n_years", "mean_p24_mm"]].round(1))
           code  n_years  mean_p24_mm
    0  02951010       31        107.0
    """
    with speaking(chosen_language(lang)):
        settings = Settings.of(
            procedure=procedure,
            estimator=estimator,
            plotting_position=plotting_position,
            disaggregation=disaggregation,
            daily_factor=daily_factor,
            maxima="daily" if maxima is None else maxima,
            years=years,
            water_year_start=water_year_start,
            min_years=min_years,
            keep=keep,
            exclude=exclude,
            climate_year=climate_year,
        )
        sources, headers = record_sources("files", files), named_headers("columns", columns)
        with gathered_notes() as read:
            fitted = FittedGauges.of(sources, settings, inventory=inventory, columns=headers)
        notes = [*study_warnings(fitted), *read, *study_notes(fitted)]
        study = GaugeStudy(fitted, notes, inputs=[*sources, inventory])
    warn_of(study._pressing())
    if maxima is None:
        warn_of(note for note in notes if note.kind in ("maxima_assumed", "24h_assumed"))
    return study


def fit_stations(
    files: Records | Iterable[Records],
    *,
    inventory: PathOrFrame | None = None,
    columns: Mapping[str, str] | None = None,
    years: str | tuple[int | None, int | None] | None = None,
    min_years: int = 10,
    water_year_start: int = 1,
    keep: Iterable[str | int] | str | int | None = None,
    exclude: Iterable[str | int] | str | int | None = None,
    climate_year: int | None = None,
    daily_factor: float = DAILY_FACTOR,
    maxima: str | None = None,
    procedure: str = "default",
    estimator: str | None = None,
    plotting_position: str = "cunnane",
    disaggregation: str | None = None,
    lang: str | None = None,
) -> gpd.GeoDataFrame:
    """The station table of rain gauges' records: `fit_gauges(...).stations`.

    Parameters
    ----------
    files : path, Series, DataFrame, or a list of them
        Rain in mm, as for `fit_gauges`.
    inventory, columns, years, min_years, water_year_start, keep, exclude, climate_year
        Which records and years are used, as for `fit_gauges`.
    daily_factor, maxima, procedure, estimator, plotting_position, disaggregation, lang
        How they are fitted, as for `fit_gauges`.

    Returns
    -------
    geopandas.GeoDataFrame
        A row for each fitted gauge, for `Atlas.fit`. `mean_p24_mm` and `sd_p24_mm` describe its
        annual maxima in 24 hours. What was passed over or assumed is raised as an `InputWarning`.

    Examples
    --------
    >>> import pandas as pd, regional
    >>> rain = pd.Series(0.0, pd.date_range("1991-01-01", "2020-12-31"), name="02951010")
    >>> rain.iloc[::4] = 15.0
    >>> rain.iloc[100::365] = [80, 95, 71, 120, 88, 102, 67, 140, 91, 76] * 3
    >>> gauge = regional.fit_stations(rain).iloc[0]
    >>> print(gauge["municipality"], f"{gauge['mean_p24_mm']:.1f}")  # 93 mm, times 1.13
    Encantado 105.1
    """
    return fit_gauges(**locals()).stations
