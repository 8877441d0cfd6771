"""`regional.compare`, and its result."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from regional._arguments import PathLike, chosen_language, named_headers
from regional._language import option_list, say, speaking
from regional._messages import Message, gathered_notes, refusal, require_choice, warn_of
from regional.export._result import Plots, Sheets, StudyResult
from regional.readers.files._frames import Records, record_sources
from regional.studies.comparison._scores import (
    Comparison,
    gauge_observations,
    published_observations,
    scored,
)
from regional.studies.comparison._tables import (
    comparison_data,
    comparison_frame,
    comparison_sheets,
    comparison_text,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def compare(
    files: Records | Iterable[Records] | None = None,
    *,
    inventory: PathLike | pd.DataFrame | None = None,
    columns: Mapping[str, str] | None = None,
    years: str | tuple[int | None, int | None] | None = None,
    min_years: int | None = None,
    lang: Literal["pt", "en"] | None = None,
) -> "ComparisonStudy":
    """Score the disaggregation functions and the growth forms, as `regional compare` does.

    Parameters
    ----------
    files : path, pandas.Series, pandas.DataFrame, or a list of these, optional
        Rain in mm at recording gauges, hourly or finer. By default Sampaio's tables are used, and
        the four options that follow do not apply.
    inventory : path, pandas.DataFrame or geopandas.GeoDataFrame, optional
        The gauges' codes and positions, by which they are grouped into basins.
    columns : dict, optional
        Your header for each of our columns, such as {"value": "rain_mm"}.
    years : str or (int, int), optional
        The first and last years to use, as (1990, 2020) or "1990:2020".
    min_years : int, optional
        The fewest usable years that a gauge needs. By default 10.
    lang : {"pt", "en"}, optional
        The language of texts and plots. By default that of the computer.

    Returns
    -------
    ComparisonStudy

    Raises
    ------
    InputError
        If the input cannot give a right answer.

    Notes
    -----
    This is the study of methods of Sampaio (2011). Each disaggregation function is set against
    the observed ratios P(t)/P(24 h), and each growth form against Gumbel. The performance index
    is c = r d (Camargo and Sentelhas, 1997), where r is Pearson's correlation and d is Willmott's
    index of agreement.

    Examples
    --------
    >>> import warnings, regional
    >>> with warnings.catch_warnings(action="ignore"):
    ...     scores = regional.compare().disaggregation.set_index(["basin", "function"])
    >>> print(f"{scores['performance_index']['mean', 'robaina-peiter']:.4f}")
    0.9987
    """
    with speaking(chosen_language(lang)):
        headers = named_headers("columns", columns)
        if files is None:
            _refuse_idle(
                inventory=inventory, column=headers or None, years=years, min_years=min_years
            )
            study = ComparisonStudy(scored(published_observations()), (), inputs=())
        else:
            # Imported here, since Sampaio's tables need neither the readers nor the fits.
            from regional.gauges._settings import Settings
            from regional.gauges._study import FittedGauges

            settings = Settings.of(years=years, min_years=10 if min_years is None else min_years)
            with gathered_notes() as notes:
                fitted = FittedGauges.of(
                    record_sources("files", files), settings, inventory=inventory, columns=headers
                )
                details = say("see regional fit", "veja regional fit")
                warn_of(fitted.warnings(details=details))
                comparison = scored(gauge_observations(fitted.gauges))
            study = ComparisonStudy(comparison, notes, inputs=[*fitted.used_files(), inventory])
    warn_of(study._pressing())
    return study


def _refuse_idle(**options: Any) -> None:
    typed = [name for name, value in options.items() if value is not None]
    if names := option_list(typed):
        raise refusal(
            f"with no files, Sampaio's tables are used and {names} would do nothing. Name the "
            "files of your recording gauges.",
            f"sem arquivos, usam-se as tabelas de Sampaio, e {names} não teria efeito. Informe os "
            "arquivos dos seus pluviógrafos.",
        )


class ComparisonStudy(StudyResult):
    """What `compare` finds. In each table the basin `mean` is the mean of the others.

    `write` takes .csv, .xlsx or .json for the tables, and .png or .pdf for the plots.

    Attributes
    ----------
    disaggregation : pandas.DataFrame
        The scores of each disaggregation `function` in each `basin`.
    growth : pandas.DataFrame
        The scores of each growth form, with the `a` and `b` of the basin it is `fitted_to`.
    ratios : pandas.DataFrame
        The observed P(t)/P(24 h) of each basin, by `duration_min`.
    gumbel : pandas.DataFrame
        Gumbel's growth factor in each basin, by `return_period_yr`.
    warnings : list of str
        Each has a `kind`.

    Examples
    --------
    >>> import warnings, regional
    >>> with warnings.catch_warnings(action="ignore"):
    ...     study = regional.compare()
    >>> study.to_dict()["source"], study.ratios["basin"].nunique()
    ('sampaio2011', 13)
    """

    def __init__(
        self, comparison: Comparison, notes: Iterable[Message], *, inputs: Iterable[object]
    ) -> None:
        super().__init__([*notes, *comparison.warnings], inputs=inputs)
        self._comparison = replace(comparison, warnings=self.warnings)
        sheets = comparison_sheets(comparison)
        self.disaggregation = sheets["disaggregation"]
        self.growth = sheets["growth"]
        self.ratios = sheets["ratios"]
        self.gumbel = sheets["gumbel"]

    def plot(self, figure: "Figure | None" = None, *, basin: str | None = None) -> "Figure":
        """Draw the functions, their errors and their performance indices.

        Parameters
        ----------
        figure : matplotlib.figure.Figure, optional
            An empty figure to draw on. By default a new one.
        basin : str, optional
            The basin to draw. By default the mean of the basins.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import warnings, regional
        >>> from matplotlib.figure import Figure
        >>> with warnings.catch_warnings(action="ignore"):
        ...     study = regional.compare(lang="en")
        >>> study.plot(Figure(), basin="G050").get_suptitle()
        'Comparison of methods: G050'
        """
        from regional.export._figures import on_figure
        from regional.studies.comparison._plots import draw_comparison

        observed = self._comparison.observations
        rows = {row.name: row for row in (*observed.basins, observed.mean)}
        if basin is None:
            basin = observed.mean.name if len(observed.basins) > 1 else observed.basins[0].name
        with speaking(self._lang):
            require_choice("basin", basin, rows)
        with on_figure(figure, (11.69, 7.5), self._lang) as drawn:
            draw_comparison(drawn, self._comparison, rows[basin])
        return drawn

    def _text(self, width: int) -> str:
        return comparison_text(self._comparison, width)

    def _table(self) -> pd.DataFrame:
        return comparison_frame(self._comparison)

    def _data(self) -> dict[str, Any]:
        return comparison_data(self._comparison)

    def _sheets(self) -> Sheets:
        return comparison_sheets(self._comparison)

    def _plots(self, path: Path) -> Plots:
        from regional.studies.comparison._plots import pages

        return say("Comparison of methods", "Comparação de métodos"), pages(self._comparison, path)
