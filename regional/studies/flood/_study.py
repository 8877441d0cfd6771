"""`regional.flood_frequency`, and its result."""

import datetime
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
from regional._messages import Message, gathered_notes, refusal, require_choice, warn_of
from regional.export._result import Remarks, Report, Sheets, StudyResult
from regional.gauges._settings import choices
from regional.rainfall._limits import listed_return_periods
from regional.readers.files._frames import Records, record_sources
from regional.studies.flood._analysis import RETURN_PERIODS_YR, FloodAnalysis, asked_events
from regional.studies.flood._tables import flood_data, flood_table, flood_text, outline_blocks
from regional.studies.flood._warnings import warnings_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def flood_frequency(
    files: Records | Iterable[Records],
    *,
    variable: Literal["flow", "stage"] | None = None,
    rating: PathLike | pd.DataFrame | None = None,
    extrapolate: bool = False,
    gauge: str | int | None = None,
    columns: Mapping[str, str] | None = None,
    water_year_start: int = 1,
    keep: Iterable[str | int] | str | int | None = None,
    exclude: Iterable[str | int] | str | int | None = None,
    distribution: str | None = None,
    force: bool = False,
    stage: ArrayLike | None = None,
    flow: ArrayLike | None = None,
    date: str | datetime.date | None = None,
    thresholds: Mapping[str, float | str] | Iterable[str] | str | None = None,
    return_period_yr: ArrayLike | None = None,
    seed: int = 0,
    lang: Literal["pt", "en"] | None = None,
) -> "FloodStudy":
    """The flood frequency study of a river gauge, as `regional flood` makes it.

    Parameters
    ----------
    files : path, pandas.Series, pandas.DataFrame, or a list of these
        The gauge's stages in cm or flows in m³/s, as a record with dates or as annual maxima.
        A Series says which it holds by its name, such as "stage_cm", and is otherwise of flows.
        "uruguaiana" and "altamira" name the bundled gauges.
    variable : {"flow", "stage"}, optional
        What is fitted. By default flow, if there are flows or rating curves.
    rating : path or pandas.DataFrame, optional
        Rating curves, Q = a (h - h0)^n with h in metres. The columns are `stage_min_cm`,
        `stage_max_cm`, `a`, `h0_m` and `n`, and for several periods `valid_from` and `valid_to`.
    extrapolate : bool
        Carry each curve above its top.
    gauge : str, optional
        The code of the gauge, if the files hold several.
    columns : dict, optional
        Your header for each of our columns, such as {"value": "Qmax"}.
    water_year_start : int
        The month in which a year starts, from 1 to 12.
    keep, exclude : int, str or a list of these, optional
        Years to use although they are incomplete, and years to drop: 1998 or "1954-1968".
    distribution : {"gumbel", "lognormal", "gev", "lognormal3", "logpearson3"}, optional
        By default it is chosen by the rule in the notes.
    force : bool
        Allow 5 to 14 years, three parameters with fewer than 30 years, and a table from which
        most years are absent.
    stage, flow : float or a list of floats, optional
        Stages in cm, and flows in m³/s, whose return periods are wanted.
    date : str or datetime.date, optional
        The day whose rating curve `stage` and `flow` use. By default the latest curve is used.
    thresholds : dict, str or a list of str, optional
        Warning levels in cm, as {"alert": 750} or "alert=750". A flow is written "9000m3/s".
    return_period_yr : float or a list of floats, optional
        Those of the quantiles, above 1 and up to 10,000 years. By default 14, up to 100 years.
    seed : int
        Of the bootstrap that gives the 90% limits.
    lang : {"pt", "en"}, optional
        The language of texts, plots and reports. By default that of the computer.

    Returns
    -------
    FloodStudy
        The command's JSON as a dict, with tables, plots and a report.

    Raises
    ------
    InputError
        If the input cannot give a right answer.

    Notes
    -----
    The quantile of return period T is the x at which F(x) = 1 - 1/T, with F fitted to the annual
    maxima by L-moments. Of the two-parameter fits that pass the Kolmogorov-Smirnov test, the one
    with the smaller residuals is chosen. This is the method of the Geological Survey of Brazil
    (Marcuzzo and Pinto, 2022).

    Examples
    --------
    >>> import warnings, regional
    >>> with warnings.catch_warnings(action="ignore"):
    ...     study = regional.flood_frequency("uruguaiana", stage=1358, return_period_yr=100)
    >>> study["chosen"], round(study.quantiles["value"][0])
    ('lognormal', 36212)
    >>> print(f"{study.events['return_period_yr'][0]:.1f}")
    28.6
    """
    with speaking(chosen_language(lang)):
        with gathered_notes() as notes:
            analysis = FloodAnalysis.of(
                record_sources("files", files),
                variable=variable,
                rating=rating,
                extrapolate=yes_or_no("extrapolate", extrapolate),
                gauge=gauge,
                columns=named_headers("columns", columns),
                water_year_start=water_year_start,
                keep=choices(keep),
                exclude=choices(exclude),
                distribution=distribution,
                force=yes_or_no("force", force),
                events=asked_events(stage, flow, thresholds),
                date=date,
                periods=listed_return_periods(return_period_yr, RETURN_PERIODS_YR),
                seed=seed,
            )
        study = FloodStudy(analysis, notes, inputs=[*analysis.record.files, rating])
    warn_of(study._pressing())
    return study


class FloodStudy(StudyResult, dict[str, Any]):
    """What `flood_frequency` finds. It is also a dict, with the keys of the command's JSON.

    Flows are in m³/s and stages in cm. `write` takes .pdf or .html for the report, .xlsx for all
    the tables, .csv for the quantiles, and .json.

    Attributes
    ----------
    quantiles : pandas.DataFrame
        The `value` for each `return_period_yr`, with its 90% limits, `lower` and `upper`.
    maxima, dropped : pandas.DataFrame
        The years that are fitted, and those that are not, each with its `reason`.
    events : pandas.DataFrame
        The return period of each stage, flow and warning level that was asked for.
    candidates : pandas.DataFrame
        Each distribution's parameters, its Kolmogorov-Smirnov test and its residuals.
    tests : pandas.DataFrame
        The tests of independence, homogeneity and trend.
    flags : pandas.DataFrame
        What the checks of consistency found.
    warnings : list of str
        The gravest first. Each has a `kind`.

    Examples
    --------
    >>> import warnings, regional
    >>> with warnings.catch_warnings(action="ignore"):
    ...     study = regional.flood_frequency("uruguaiana", return_period_yr=100)
    >>> study["n_years"], len(study.maxima), study.warnings[0].kind
    (39, 39, 'old_river_record')
    """

    _REPORTS = (".pdf", ".html")

    def __init__(
        self, analysis: FloodAnalysis, notes: Iterable[Message], *, inputs: Iterable[object]
    ) -> None:
        said = sorted(
            [*warnings_of(analysis), *notes], key=lambda each: each.kind != "said_otherwise"
        )
        super().__init__(said, inputs=inputs)
        self._analysis = analysis
        self.update(self._data())
        self.quantiles = analysis.quantiles.copy()
        self.maxima = flood_table(self, "maxima")
        self.dropped = flood_table(self, "dropped")
        self.events = flood_table(self, "events")
        self.candidates = flood_table(self, "candidates")
        self.tests = flood_table(self, "tests")
        self.flags = flood_table(self, "flags")

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        kind: Literal["probability", "maxima", "rating"] = "probability",
    ) -> "Axes":
        """Draw one of the report's plots.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default on a new figure.
        kind : {"probability", "maxima", "rating"}
            The fits and their limits on Gumbel paper, the maxima by year, or the rating curves.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> import warnings, regional
        >>> from matplotlib.figure import Figure
        >>> with warnings.catch_warnings(action="ignore"):
        ...     study = regional.flood_frequency("uruguaiana", lang="en")
        >>> study.plot(Figure().subplots(), kind="maxima").get_ylabel()
        'Flow (m³/s)'
        """
        from regional.export._figures import on_axes
        from regional.studies.flood._plots import PLOTS

        with speaking(self._lang):
            require_choice("kind", kind, PLOTS)
            if kind == "rating" and self._analysis.rating is None:
                raise refusal(
                    "This study has no rating curves to draw. Give them with "
                    f"{option('--rating')}.",
                    f"Este estudo não tem curvas-chave. Informe-as com {option('--rating')}.",
                )
        draw, size_in = PLOTS[kind]
        with on_axes(ax, size_in, self._lang) as axes:
            draw(axes, self._analysis)
        return axes

    def _text(self, width: int) -> str:
        return flood_text(self._analysis, width)

    def _table(self) -> pd.DataFrame:
        return self._analysis.quantiles

    def _data(self) -> dict[str, Any]:
        return flood_data(self._analysis, self.warnings)

    def _sheets(self) -> Sheets:
        data = self._data()
        names = ("quantiles", "events", "maxima", "dropped", "candidates")
        notes = [block.text for block in outline_blocks(self._analysis)] + data["warnings"]
        return {name: pd.json_normalize(data[name]) for name in names if data[name]} | {
            "tests": pd.DataFrame({"test": name} | test for name, test in data["tests"].items()),
            "notes": pd.DataFrame({"text": notes}),
        }

    def _remarks(self, *, shown: bool, path: Path | None) -> Remarks:
        lines = [] if shown else self._analysis.record.read_as()
        return Remarks(warnings=[*self.warnings, *(Message(line, standing=True) for line in lines)])

    def _report(self, made_by: str) -> Report:
        from regional.studies.flood._report import report_blocks

        title = say("Flood frequency: ", "Frequência de cheias: ") + shortened(
            self._analysis.record.label, 40
        )
        return title, [list(report_blocks(self._analysis, self.warnings))]
