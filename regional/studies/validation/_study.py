"""`regional.validate`, and its result."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd
from numpy.typing import ArrayLike

from regional._arguments import PathLike, chosen_language, named_headers
from regional._language import option, option_list, say, speaking
from regional._messages import Message, gathered_notes, refusal, require_choice, warn_of
from regional.atlas._editions import chosen_table, old_default_note, record_notes
from regional.export._result import Plots, Sheets, StudyResult
from regional.gauges._loading import excluded_by_user, exclusion_notes
from regional.gauges._settings import Settings
from regional.gauges._study import FittedGauges
from regional.rainfall._limits import STANDARD_RETURN_PERIODS_YR, listed_return_periods
from regional.readers.files._frames import Records, record_sources
from regional.readers.places._points import read_points
from regional.spatial._methods import OPTIONS, Method
from regional.studies.validation._tables import (
    data_line,
    method_frame,
    validation_sheets,
    validation_text,
)
from regional.studies.validation._trials import NEAREST, HeldOut, Trial, evidence, trials

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_RECORD_COLUMNS = ("date", "time", "year", "month", "day", "value", "days", "wet_days", "total")
_SHARED_COLUMNS = ("code", "name", "latitude", "longitude")


def methods_of(method: str | None, options: Mapping[str, Any]) -> list[Method]:
    """The one named, or else all, each with its own options."""
    if method is not None:
        return [Method.named(method, **options)]
    return [Method.named(name, **{key: options[key] for key in OPTIONS[name]}) for name in OPTIONS]


def _table_and_records(
    columns: Mapping[str, str], stations: Any
) -> tuple[dict[str, str], dict[str, str]]:
    """Those of the station table, and those of the held-out files: all that the table lacks."""
    shared = [columns[key] for key in _SHARED_COLUMNS if key in columns]
    headers: Any = ()
    if stations is not None and shared:
        headers = read_points(stations, [*_SHARED_COLUMNS, *shared], name="stations").cells.columns
    keys = [
        *_RECORD_COLUMNS,
        *(key for key in columns if key.startswith("inventory.")),
        *(key for key in _SHARED_COLUMNS if columns.get(key) not in headers),
    ]
    return (
        {key: header for key, header in columns.items() if key not in keys},
        {key: header for key, header in columns.items() if key in keys},
    )


def held_out_records(
    held_out: Any, columns: Mapping[str, str], inventory: Any, settings: Mapping[str, Any]
) -> FittedGauges | None:
    """Read and screened; a record may be too short to fit. A setting of None was not given."""
    given = {name: value for name, value in settings.items() if value is not None}
    if held_out is None:
        if given or inventory is not None:
            flag = option_list([next(iter(given), "inventory")])
            raise refusal(
                f"{flag} belongs to {option('--held-out')}.",
                f"{flag} pertence a {option('--held-out')}.",
            )
        return None
    records = FittedGauges.screened(
        record_sources("held_out", held_out),
        Settings.of(**given),
        inventory=inventory,
        columns=columns,
    )
    warn_of([*records.passed_over(), *records.assumptions(records.gauges)])
    return records


def validate(
    stations: PathLike | pd.DataFrame | None = None,
    *,
    edition: str | None = None,
    add_stations: PathLike | pd.DataFrame | None = None,
    columns: Mapping[str, str] | None = None,
    route: Literal["gumbel", "coefficients", "intensities"] | None = None,
    distribution: Literal["gumbel", "gev"] = "gumbel",
    method: Literal["kriging", "idw", "pykrige"] | None = None,
    power: float | None = None,
    neighbours: int | None = None,
    variogram: Literal["spherical", "exponential", "gaussian"] | None = None,
    drift: Literal["none", "linear"] | None = None,
    return_period_yr: ArrayLike | None = None,
    held_out: Records | Iterable[Records] | None = None,
    inventory: PathLike | pd.DataFrame | None = None,
    years: str | tuple[int | None, int | None] | None = None,
    maxima: Literal["daily", "24h"] | None = None,
    daily_factor: float | None = None,
    lang: Literal["pt", "en"] | None = None,
) -> "ValidationStudy":
    """How well each method and route predicts what it has not seen, as `regional validate` finds.

    Parameters
    ----------
    stations : path, pandas.DataFrame or geopandas.GeoDataFrame, optional
        A station table, as `load_stations` takes it. By default the bundled gauges.
    edition : {"2024", "sampaio"}, optional
        Which bundled gauges. By default Sampaio's, which leave later years to hold out.
    add_stations : path or pandas.DataFrame, optional
        Your own fitted gauges, which are added or replace those of the same code.
    columns : dict, optional
        Your header for each of our columns, in `stations` or in `held_out`.
    route : {"gumbel", "coefficients", "intensities"}, optional
        By default every route that the table allows.
    distribution : {"gumbel", "gev"}
        That of the `gumbel` route.
    method : {"kriging", "idw", "pykrige"}, optional
        By default all three. The nearest gauge is always scored too, as a baseline.
    power, neighbours : float and int, optional
        For `idw`: the power of distance, by default 2, and how many gauges, by default 12.
    variogram, drift : str, optional
        For `pykrige`: "spherical", "exponential" or "gaussian"; and "none" or "linear".
    return_period_yr : float or a list of floats, optional
        Those of the design depths. By default six, from 2 to 100 years.
    held_out : path, pandas.Series, pandas.DataFrame, or a list of these, optional
        Records or annual maxima of rain in mm, to count how often they exceed the design depths.
        Years that the fit saw are passed over. The four options that follow apply to these.
    inventory : path, pandas.DataFrame or geopandas.GeoDataFrame, optional
        The held-out gauges' codes and positions.
    years : str or (int, int), optional
        The first and last years to use, as (2007, 2020) or "2007:2020".
    maxima : {"daily", "24h"}, optional
        Whether a table of maxima holds daily readings, the default, or true 24-hour depths.
    daily_factor : float, optional
        From a daily reading to 24 hours. By default 1.13.
    lang : {"pt", "en"}, optional
        The language of texts and plots. By default that of the computer.

    Returns
    -------
    ValidationStudy

    Raises
    ------
    InputError
        If the input cannot give a right answer.

    Notes
    -----
    Each gauge is predicted without it, and then without its whole basin. With e the prediction
    less the gauge's own value, in mm, the bias is mean(e) and the RMSE is sqrt(mean(e^2)). The
    coverage is the share of gauges within their 90% limits.

    Examples
    --------
    >>> import regional
    >>> study = regional.validate(edition="sampaio", route="gumbel", method="idw")
    >>> rmse_mm = study.methods.set_index("method")["rmse_mm"]
    >>> bool(rmse_mm["idw"] < rmse_mm["nearest"])
    True
    """
    with speaking(chosen_language(lang)):
        methods = methods_of(
            method,
            {"power": power, "neighbours": neighbours, "variogram": variogram, "drift": drift},
        )
        periods = listed_return_periods(return_period_yr, STANDARD_RETURN_PERIODS_YR)
        headers = named_headers("columns", columns)
        of_table, of_records = (
            (headers, {}) if held_out is None else _table_and_records(headers, stations)
        )
        settings = {"years": years, "maxima": maxima, "daily_factor": daily_factor}
        with gathered_notes() as notes:
            table, named = chosen_table(
                stations,
                edition=edition,
                added=add_stations,
                columns=of_table or None,
                default="sampaio",
            )
            if stations is None and edition is None:
                warn_of([old_default_note("validate")])
            warn_of(exclusion_notes(excluded_by_user(table)))
            records = held_out_records(held_out, of_records, inventory, settings)
            by_route = trials(table, methods, route, distribution)
            network = next(iter(by_route.values()))[0].network
            unseen = None if records is None else HeldOut.of(records, table, network)
            found = evidence(by_route, periods, unseen)
        notes += record_notes(network)
        inputs = [stations, add_stations, inventory, *(records.used_files() if records else ())]
        study = ValidationStudy(by_route, {"edition": named} | found, notes, inputs=inputs)
    warn_of(study._pressing())
    return study


class ValidationStudy(StudyResult):
    """What `validate` finds.

    `write` takes .csv for `methods`, .xlsx or .json for everything, and .png or .pdf for the plots.

    Attributes
    ----------
    methods : pandas.DataFrame
        Each method's `rmse_mm`, `bias_mm` and `coverage_90` on the first route. The columns that
        start with `basins_` have whole basins left out.
    design : pandas.DataFrame
        The errors of the design depths, by route, method, duration and return period.
    exceedance : pandas.DataFrame
        The share of held-out years above each design depth. It is empty without `held_out`.
    warnings : list of str
        Each has a `kind`.

    Examples
    --------
    >>> import regional
    >>> study = regional.validate(edition="sampaio", route="gumbel", method="idw")
    >>> study.methods["method"].tolist()
    ['idw', 'nearest']
    """

    def __init__(
        self,
        by_route: dict[str, list[Trial]],
        found: dict[str, Any],
        notes: Iterable[Message],
        *,
        inputs: Iterable[object],
    ) -> None:
        super().__init__(notes, inputs=inputs)
        self._by_route, self._found = by_route, found
        sheets = validation_sheets(found)
        self.methods = sheets["validation"]
        self.design = sheets["design"]
        self.exceedance = sheets.get("exceedance", pd.DataFrame())

    def plot(
        self, figure: "Figure | None" = None, *, route: str | None = None, method: str | None = None
    ) -> "Figure":
        """Draw one method's predictions, its residuals, its variogram and its design errors.

        Parameters
        ----------
        figure : matplotlib.figure.Figure, optional
            An empty figure to draw on. By default a new one.
        route, method : str, optional
            Which of those that were validated. By default the first of each.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import regional
        >>> from matplotlib.figure import Figure
        >>> study = regional.validate(edition="sampaio", route="gumbel", method="idw", lang="en")
        >>> study.plot(Figure()).axes[1].get_title()
        'Residuals'
        """
        from regional.export._figures import on_figure
        from regional.studies.validation._plots import draw_trial

        with speaking(self._lang):
            route = self._found["route"] if route is None else route
            require_choice("route", route, self._by_route)
            tried = {trial.name: trial for trial in self._by_route[route] if trial.name != NEAREST}
            method = next(iter(tried)) if method is None else method
            require_choice("method", method, tried)
        with on_figure(figure, (11.69, 8.27), self._lang) as drawn:
            draw_trial(drawn, tried[method], self._found)
        return drawn

    def _text(self, width: int) -> str:
        source = data_line(self._by_route[self._found["route"]][0], self._found)
        return f"{validation_text(self._found, width)}\n\n{source}"

    def _table(self) -> pd.DataFrame:
        return method_frame(self._found)

    def _data(self) -> dict[str, Any]:
        return self._found | {"warnings": self.warnings}

    def _sheets(self) -> Sheets:
        return validation_sheets(self._found)

    def _plots(self, path: Path) -> Plots:
        from regional.studies.validation._plots import pages

        return say("Validation", "Validação"), pages(self._by_route, self._found)
