"""`regional.homogeneity`, and its result."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd
from numpy.typing import ArrayLike

from regional._arguments import (
    PathLike,
    chosen_language,
    named_headers,
    yes_or_no,
)
from regional._language import option, say, shortened, speaking
from regional._messages import Message, gathered_notes, require_choice, warn_of
from regional.export._result import Plots, Sheets, StudyResult
from regional.frequency._families import REGIONAL_DISTRIBUTIONS
from regional.gauges._settings import Settings, require_between
from regional.rainfall._limits import listed_return_periods
from regional.readers.files._frames import Records, record_sources
from regional.studies.homogeneity._analysis import RETURN_PERIODS_YR, RegionalAnalysis
from regional.studies.homogeneity._records import leave_out, read_region
from regional.studies.homogeneity._tables import (
    homogeneity_data,
    homogeneity_tables,
    homogeneity_text,
)
from regional.studies.homogeneity._verdicts import notes_of, warnings_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def homogeneity(
    files: Records | Iterable[Records],
    *,
    by_basin: bool = False,
    distribution: str | None = None,
    return_period_yr: ArrayLike | None = None,
    without: Iterable[str | int] | str | int | None = None,
    variable: Literal["rain", "flow"] | None = None,
    inventory: PathLike | pd.DataFrame | None = None,
    columns: Mapping[str, str] | None = None,
    years: str | tuple[int | None, int | None] | None = None,
    min_years: int | None = None,
    keep: Iterable[str | int] | str | int | None = None,
    exclude: Iterable[str | int] | str | int | None = None,
    water_year_start: int = 1,
    seed: int = 0,
    lang: Literal["pt", "en"] | None = None,
) -> "HomogeneityStudy":
    """Test whether gauges form one region and pool their growth curve, as the command does.

    Parameters
    ----------
    files : path, pandas.Series, pandas.DataFrame, or a list of these
        Several gauges' records or annual maxima, of rain in mm or of flow in m³/s. Or one table
        of L-moments, with `code`, `n_years`, `l_cv`, `l_skewness` and `l_kurtosis`, such as the
        result of `fit_stations`.
    by_basin : bool
        Also analyse each basin on its own.
    distribution : {"glo", "gev", "gno", "pe3", "gpa", "gumbel"}, optional
        That of the growth curve. By default the one whose Z is nearest to zero.
    return_period_yr : float or a list of floats, optional
        Above 1 and up to 10,000 years. By default nine, from 2 to 1,000 years.
    without : str or a list of str, optional
        The codes of gauges to leave out.
    variable : {"rain", "flow"}, optional
        What the records hold. By default what their headers or codes say.
    inventory : path, pandas.DataFrame or geopandas.GeoDataFrame, optional
        The gauges' codes and positions, by which they are put in basins.
    columns : dict, optional
        Your header for each of our columns, such as {"value": "peak_24h"}.
    years : str or (int, int), optional
        The first and last years to use, as (1990, 2020) or "1990:2020".
    min_years : int, optional
        The fewest usable years that a gauge needs. By default 10 for records, and none for a table.
    keep, exclude : int, str or a list of these, optional
        Years to use although screening drops them, and years to drop: 1998, "1954-1968" or
        "02854003:1998".
    water_year_start : int
        The month in which a year starts, from 1 to 12.
    seed : int
        Of the simulated regions.
    lang : {"pt", "en"}, optional
        The language of texts and plots. By default that of the computer.

    Returns
    -------
    HomogeneityStudy

    Raises
    ------
    InputError
        If the input cannot give a right answer.

    Notes
    -----
    This is the regional analysis of Hosking and Wallis (1997). Homogeneous regions with the same
    record lengths are simulated, and

        H = (V - the mean of the simulated V) / their standard deviation

    where, for H1, V is the weighted standard deviation of the gauges' L-CV. A region with H1 under
    1 is acceptably homogeneous. A site's quantile is its mean annual maximum times the growth
    factor.

    Examples
    --------
    >>> import numpy as np, pandas as pd, regional
    >>> flows = np.random.default_rng(1).gumbel(100, 30, (40, 6))
    >>> maxima = pd.DataFrame(flows, index=range(1981, 2021), columns=list("ABCDEF"))
    >>> study = regional.homogeneity(maxima, distribution="gumbel", return_period_yr=100)
    >>> print(f"{study.growth['value'][0]:.1f}")  # the truth is 2.03
    2.0
    """
    with speaking(chosen_language(lang)):
        if distribution is not None:
            require_choice("distribution", distribution, REGIONAL_DISTRIBUTIONS)
        if variable is not None:
            require_choice("variable", variable, ("rain", "flow"))
        require_between(option("--seed"), seed, 0, 2**32, whole=True)
        periods = listed_return_periods(return_period_yr, RETURN_PERIODS_YR)
        by_basin = yes_or_no("by_basin", by_basin)
        sources = record_sources("files", files)
        settings = Settings.of(
            years=years,
            min_years=10 if min_years is None else min_years,
            keep=keep,
            exclude=exclude,
            water_year_start=water_year_start,
        )
        with gathered_notes() as notes:
            gauges = read_region(
                sources,
                settings,
                variable=variable,
                columns=named_headers("columns", columns),
                inventory=inventory,
                table_min_years=min_years or 0,
            )
            analysis = RegionalAnalysis.of(
                leave_out(gauges, without),
                by_basin=by_basin,
                distribution=distribution,
                periods=periods,
                seed=int(seed),
            )
        study = HomogeneityStudy(analysis, notes, inputs=[*sources, *gauges.sources, inventory])
    warn_of(study._pressing())
    return study


class HomogeneityStudy(StudyResult):
    """What `homogeneity` finds. In its tables the region `all` is that of all the gauges.

    `write` takes .csv for the growth curves, .xlsx or .json for everything, and .png or .pdf for
    the plots.

    Attributes
    ----------
    regions : pandas.DataFrame
        The pooled ratios, H1 to H3 and each distribution's Z, of all the gauges and of each basin.
    growth : pandas.DataFrame
        The growth factor, `value`, for each `return_period_yr`, with its 90% limits.
    sites : pandas.DataFrame
        Each gauge's mean, L-moment ratios and `discordancy`.
    distributions : pandas.DataFrame
        The parameters of each distribution's growth curve, with Hosking's signs.
    verdicts : dict of str
        The findings in words, for all the gauges.
    warnings : list of str
        Each has a `kind`.

    Examples
    --------
    >>> import numpy as np, pandas as pd, regional
    >>> flows = np.random.default_rng(1).gumbel(100, 30, (40, 6))
    >>> maxima = pd.DataFrame(flows, index=range(1981, 2021), columns=list("ABCDEF"))
    >>> regional.homogeneity(maxima).regions[["region", "n_sites", "station_years"]]
      region  n_sites  station_years
    0    all        6            240
    """

    def __init__(
        self, analysis: RegionalAnalysis, notes: Iterable[Message], *, inputs: Iterable[object]
    ) -> None:
        super().__init__([*notes, *warnings_of(analysis), *notes_of(analysis)], inputs=inputs)
        self._analysis = analysis
        self._found = homogeneity_data(analysis, self.warnings)
        tables = homogeneity_tables(self._found)
        self.regions = tables["regions"]
        self.growth = tables["growth"]
        self.sites = tables["sites"]
        self.distributions = tables["distributions"]
        self.verdicts: dict[str, str] = dict(self._found["verdicts"])

    def plot(self, figure: "Figure | None" = None, *, basin: str | None = None) -> "Figure":
        """Draw the L-moment ratio diagrams and the growth curves.

        Parameters
        ----------
        figure : matplotlib.figure.Figure, optional
            An empty figure to draw on. By default a new one.
        basin : str, optional
            The code of a basin that `by_basin` analysed. By default all the gauges are drawn.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import numpy as np, pandas as pd, regional
        >>> from matplotlib.figure import Figure
        >>> flows = np.random.default_rng(1).gumbel(100, 30, (40, 6))
        >>> maxima = pd.DataFrame(flows, index=range(1981, 2021), columns=list("ABCDEF"))
        >>> regional.homogeneity(maxima, lang="en").plot(Figure()).get_suptitle()
        'Regional analysis: 6 gauges, 240 station-years'
        """
        from regional.export._figures import on_figure
        from regional.studies.homogeneity._plots import draw_region

        with speaking(self._lang):
            regions = {"all": (self._analysis.whole, say("Regional analysis", "Análise regional"))}
            for group in self._analysis.basins:
                if group.region is not None:
                    regions[group.code] = group.region, shortened(group.label, 50)
            basin = "all" if basin is None else basin
            require_choice("basin", basin, regions)
        with on_figure(figure, (11.69, 6.5), self._lang) as drawn:
            draw_region(drawn, self._analysis, *regions[basin])
        return drawn

    def _text(self, width: int) -> str:
        return homogeneity_text(self._analysis, width)

    def _table(self) -> pd.DataFrame:
        return homogeneity_tables(self._found)["growth"]

    def _data(self) -> dict[str, Any]:
        return self._found

    def _sheets(self) -> Sheets:
        return homogeneity_tables(self._found)

    def _plots(self, path: Path) -> Plots:
        from regional.studies.homogeneity._plots import pages

        return say("Regional analysis", "Análise regional"), pages(self._analysis)
