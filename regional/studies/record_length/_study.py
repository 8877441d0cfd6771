"""`regional.uncertainty`, and its result."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd
from numpy.typing import ArrayLike

from regional._arguments import chosen_language, named_headers, numbers, wrong_type
from regional._language import option, speaking
from regional._messages import Message, gathered_notes, note, refusal, warn_of
from regional.export._result import Plots, Sheets, StudyResult
from regional.gauges._settings import Settings
from regional.readers.files._frames import Records, record_sources
from regional.studies._maxima import screened_maxima
from regional.studies.record_length._experiment import (
    Case,
    RecordLengthCosts,
    cases_of,
    subject,
    uncertainty_text,
    widths_frame,
    years_needed_frame,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def uncertainty(
    files: Records | Iterable[Records] | None = None,
    *,
    cv: ArrayLike | None = None,
    record_years: ArrayLike | None = None,
    return_period_yr: ArrayLike | None = None,
    target_pct: float = 30,
    variable: Literal["rain", "flow"] | None = None,
    water_year_start: int = 1,
    columns: Mapping[str, str] | None = None,
    seed: int = 0,
    lang: Literal["pt", "en"] | None = None,
) -> "UncertaintyStudy":
    """What a short record costs, as `regional uncertainty` finds it.

    Parameters
    ----------
    files : path, pandas.Series, pandas.DataFrame, or a list of these, optional
        Records or annual maxima of flow or of rain, from which each gauge's cv is taken.
    cv : float or a list of floats, optional
        The annual maxima's standard deviation over their mean. Give this or `files`.
    record_years : int or a list of ints, optional
        Record lengths, from 5 to 500 years. By default every one from 5 to 100.
    return_period_yr : float or a list of floats, optional
        Above 1 and up to 10,000 years. By default 12, from 2 to 10,000 years.
    target_pct : float
        The width, in percent, for which the years needed are found.
    variable : {"rain", "flow"}, optional
        What the records hold. By default what their headers or codes say.
    water_year_start : int
        The month in which a year of `files` starts, from 1 to 12.
    columns : dict, optional
        Your header for each of our columns, such as {"value": "Qmax"}.
    seed : int
        Of the simulated years.
    lang : {"pt", "en"}, optional
        The language of texts and plots. By default that of the computer.

    Returns
    -------
    UncertaintyStudy

    Raises
    ------
    InputError
        If the input cannot give a right answer.

    Notes
    -----
    This is the experiment of G. G. de Oliveira (IPH/UFRGS). From Gumbel's distribution 50,000
    years are drawn, and the quantile x is estimated by moments from every run of n years. Then

        width = 100 (x at 97.5% of the runs - x at 2.5%) / x from all the years

    The widths are optimistic, since they take Gumbel to be the truth.

    Examples
    --------
    >>> import regional
    >>> study = regional.uncertainty(cv=0.22, record_years=[5, 100], return_period_yr=2)
    >>> study.widths["width_pct"].round(1).tolist()
    [36.7, 8.3]
    """
    with speaking(chosen_language(lang)):
        cvs, lengths = numbers("cv", cv), numbers("record_years", record_years)
        if (files is None) != bool(cvs):
            raise refusal(
                f"Give either a gauge's files or {option('--cv')}.",
                f"Informe os arquivos de um posto, ou {option('--cv')}.",
            )
        if record_years is not None and not lengths:
            raise wrong_type("record_years", record_years, "at least one number", "algum número")
        settings = Settings.of(water_year_start=water_year_start, min_years=5)
        headers = named_headers("columns", columns)
        sources = [] if files is None else record_sources("files", files)
        with gathered_notes() as notes:
            cases = list(map(Case, cvs))
            if sources or variable is not None:
                if not sources:
                    raise refusal(
                        f"{option('--variable')} says what a gauge's files hold, and none are "
                        "given.",
                        f"{option('--variable')} diz o que trazem os arquivos, e não há nenhum.",
                    )
                cases = cases_of(
                    screened_maxima(sources, settings, variable=variable, columns=headers)
                )
            costs = RecordLengthCosts.of(
                cases,
                record_years=lengths,
                return_period_yr=return_period_yr,
                target_pct=target_pct,
                seed=seed,
            )
        study = UncertaintyStudy(costs, notes, inputs=sources)
    warn_of(study._pressing())
    return study


class UncertaintyStudy(StudyResult):
    """What `uncertainty` finds.

    With several gauges or cvs, the tables also hold their mean, under the code `mean`. `write`
    takes .csv or .xlsx for the widths, .png or .pdf for the plots, and .json.

    Attributes
    ----------
    widths : pandas.DataFrame
        `width_pct`, the span of the central 95% of the estimates, for each `n_years` and
        `return_period_yr`.
    years_needed : pandas.DataFrame
        For each `return_period_yr`, the `n_years` from which the width stays within the target.
        It is missing where 100 years are not enough.
    warnings : list of str
        Each has a `kind`.

    Examples
    --------
    >>> import regional
    >>> study = regional.uncertainty(cv=0.22, return_period_yr=2, target_pct=30)
    >>> study.years_needed["n_years"].tolist()
    [8]
    """

    def __init__(
        self, costs: RecordLengthCosts, notes: Iterable[Message], *, inputs: Iterable[object]
    ) -> None:
        optimistic = note(
            "gumbel_assumed",
            "These widths are optimistic: they take the maxima to be Gumbel, with the cv given.",
            "Estas amplitudes são otimistas: supõem máximas de Gumbel, com o cv informado.",
            standing=True,
        )
        super().__init__([*notes, optimistic], inputs=inputs)
        self._costs = costs
        self.widths = widths_frame(costs)
        self.years_needed = years_needed_frame(costs)

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw the width against the record's length, the return period and the cv.

        Parameters
        ----------
        figure : matplotlib.figure.Figure, optional
            An empty figure to draw on. By default a new one.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import regional
        >>> from matplotlib.figure import Figure
        >>> len(regional.uncertainty(cv=0.22, return_period_yr=100).plot(Figure()).axes)
        3
        """
        from regional.export._figures import on_figure
        from regional.studies.record_length._plots import SIZE_IN, draw_uncertainty

        with on_figure(figure, SIZE_IN, self._lang) as drawn:
            draw_uncertainty(drawn, self._costs)
        return drawn

    def _text(self, width: int) -> str:
        return uncertainty_text(self._costs, width)

    def _table(self) -> pd.DataFrame:
        return widths_frame(self._costs)

    def _data(self) -> dict[str, Any]:
        return self._costs.data() | {"warnings": self.warnings}

    def _sheets(self) -> Sheets:
        return {"widths": self._table()}

    def _plots(self, path: Path) -> Plots:
        from regional.studies.record_length._plots import pages

        return subject(self._costs), pages(self._costs)
