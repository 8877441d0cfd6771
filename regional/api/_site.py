"""The design rainfall at one place, and what is built on it."""

import html
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from regional._arguments import (
    PathLike,
    keywords_of,
    one_number,
)
from regional._messages import warn_of
from regional.atlas._adjusting import adjusted
from regional.export._blocks import facts_text
from regional.export._result import staged_report
from regional.rainfall._limits import STANDARD_RETURN_PERIODS_YR, checked_request, require_pairs
from regional.readers.places._equations import Equation
from regional.studies._lookup import Lookup, period_notes
from regional.studies.hydrograph._study import Hydrograph, design_hydrograph
from regional.studies.idf._analysis import PlaceFacts, observed_return_period
from regional.studies.idf._study import ReturnPeriod, idf_result, plot_idf
from regional.studies.idf._tables import IdfTables, idf_tables
from regional.studies.idf._wording import summary
from regional.studies.storm._study import Storm, design_storm

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False)
class Site(PlaceFacts):
    """Design rainfall at one place. `Atlas.at` makes it.

    Attributes
    ----------
    lat, lon : float
        In degrees, in SIRGAS 2000. For a polygon they are those of its centre.
    basin, municipality : str or None
        The basin's code, and the municipality's name.
    mean_p24_mm, cv : float
        The mean and the coefficient of variation of the annual maximum in 24 hours. They are NaN
        on the `intensities` route.
    gumbel, gev : object or None
        The distribution that is used, with its `location` and `scale` in mm. A GEV also has a
        `shape`.
    equation : IdfEquation
        It summarises the table, within its `max_error_pct`.
    nearest_gauge : str
        Its code. `nearest_gauge_km` is the distance to it.
    largest_nearby : object or None
        The largest daily reading on record within 50 km: `code`, `name`, `distance_km`,
        `depth_mm` and `date`.
    edition : str or None
        `2024` or `sampaio`, or None for a user's own table. `climate_year` is the year in whose
        climate the gauges are stated, if they are.
    area_km2 : float or None
        The polygon's area, if the place is one.
    warnings : tuple of str
        All that a reader of the numbers should know. Each has a `kind`.

    Examples
    --------
    >>> import regional
    >>> site = regional.Atlas.fit(edition="sampaio").at(city="Canoas")
    >>> site.basin, site.equation
    ('G020', i = 880.88 * T^0.1817 / (t + 8.91)^0.7578)
    """

    _lookup: Lookup = field(repr=False, compare=False)

    def __repr__(self) -> str:
        return "\n".join([facts_text(summary(IdfTables(self._lookup.estimates))), *self.warnings])

    def _repr_html_(self) -> str:
        facts = [
            *summary(IdfTables(self._lookup.estimates)),
            *(("", text) for text in self.warnings),
        ]
        row = '<tr><th>{}</th><td style="text-align: left">{}</td></tr>'
        return f"<table>{''.join(row.format(*map(html.escape, fact)) for fact in facts)}</table>"

    def depth_mm(self, *, duration_min: ArrayLike, return_period_yr: ArrayLike) -> Any:
        """The design depth, as in `table`.

        On the default route it is P = mean * FT(T) * FD(t), after Sampaio (2011): the mean annual
        maximum in 24 hours, times the growth factor, times the disaggregation.

        Parameters
        ----------
        duration_min, return_period_yr : float or array
            Arrays broadcast. A period outside 2 to 100 years is warned of.

        Returns
        -------
        float or numpy.ndarray
            In mm.

        Examples
        --------
        >>> import regional
        >>> site = regional.Atlas.fit(edition="sampaio").at(city="Canoas")
        >>> site.depth_mm(duration_min=[60, 1440], return_period_yr=10).round(1).tolist()
        [56.8, 133.9]
        """
        t, period = checked_request(
            duration_min, return_period_yr, self._lookup.estimates.model.route.span
        )
        require_pairs(t, period)
        warn_of(period_notes(self._lookup.estimates.against_records(period), period))
        fields = {name: values[0] for name, values in self._lookup.estimates.fields.items()}
        return self._lookup.estimates.model.route.depths(fields, t, period)[0]

    def intensity_mm_h(self, *, duration_min: ArrayLike, return_period_yr: ArrayLike) -> Any:
        """The design intensity, as in `table`. The site's `equation` only summarises it.

        Parameters
        ----------
        duration_min, return_period_yr : float or array
            As for `depth_mm`.

        Returns
        -------
        float or numpy.ndarray
            The depth over the duration, in mm/h.

        Examples
        --------
        >>> import regional
        >>> site = regional.Atlas.fit(edition="sampaio").at(city="Canoas")
        >>> print(f"{site.intensity_mm_h(duration_min=30, return_period_yr=10):.1f}")
        86.8
        """
        depth = self.depth_mm(duration_min=duration_min, return_period_yr=return_period_yr)
        return depth * 60 / np.asarray(duration_min, dtype=float)

    def table(
        self,
        *,
        duration_min: ArrayLike | None = None,
        return_period_yr: ArrayLike | None = STANDARD_RETURN_PERIODS_YR,
        series: str = "annual",
        equation: Equation | None = None,
        climate_factor: float | None = None,
        warming: float | None = None,
        areal_reduction: bool = False,
        area_km2: float | None = None,
        area_ha: float | None = None,
    ) -> pd.DataFrame:
        """The design table.

        Parameters
        ----------
        duration_min : float or list, optional
            By default 12 durations, from 5 minutes to 24 hours. The 2024 edition reaches 14,400.
        return_period_yr : float or list
            By default 2, 5, 10, 25, 50 and 100 years. Each goes with each duration.
        series : {"annual", "partial"}
            With `partial`, a return period is the mean interval between storms, from 0.25 years.
        equation : str, IdfEquation, path or DataFrame, optional
            A town's own equation, such as `"826.8*T^0.143/(t+13.3)^0.79"`, or a table or a list
            of its pieces. The depths then come from it, with the atlas's beside them as
            `atlas_depth_mm`, and have no limits.
        climate_factor : float, optional
            Multiplies all rain: 1.2 is 20% more.
        warming : float, optional
            Degrees of global warming, from 1.5 to 4. The climate factor is then the median of
            the climate models (IPCC, 2021).
        areal_reduction : bool
            Reduce the rain for the catchment's size, by Leclerc and Schaake (1972). It holds up to
            1000 km², from 30 minutes to 24 hours.
        area_km2, area_ha : float, optional
            The catchment's area, where no polygon gives it.

        Returns
        -------
        pandas.DataFrame
            A row for each duration and period: `depth_mm`, `intensity_mm_h`, and the depth's 90%
            limits, `lower_mm` and `upper_mm`.

        Examples
        --------
        >>> import regional
        >>> site = regional.Atlas.fit(edition="sampaio").at(city="Canoas")
        >>> site.table(duration_min=60, return_period_yr=10, climate_factor=1.2).round(1)
           duration_min  return_period_yr  depth_mm  intensity_mm_h  lower_mm  upper_mm
        0            60                10      68.1            68.1      56.3      82.4
        """
        table = idf_tables(self._lookup, **keywords_of(locals())).design_table()
        return table.drop(columns=["min_mm", "max_mm"], errors="ignore")

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        return_period_yr: ArrayLike | None = None,
        series: str = "annual",
        equation: Equation | None = None,
        climate_factor: float | None = None,
        warming: float | None = None,
        areal_reduction: bool = False,
        area_km2: float | None = None,
        area_ha: float | None = None,
    ) -> "Axes":
        """Draw the IDF curves: the table's intensities, the equation, and the 90% limits.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default a new figure is made, which a notebook shows.
        return_period_yr, series, equation, climate_factor, warming, areal_reduction, area_km2,
        area_ha
            As for `table`.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> import regional
        >>> site = regional.Atlas.fit(edition="sampaio").at(city="Canoas")
        >>> site.plot(return_period_yr=[10, 100]).get_ylabel()
        'Intensity i (mm/h)'
        """
        asked = keywords_of(locals())
        return plot_idf(ax=asked.pop("ax"), idf=idf_tables(self._lookup, **asked))

    def peak_flow(
        self,
        *,
        runoff_coefficient: float,
        area_km2: float | None = None,
        area_ha: float | None = None,
        concentration_min: float | None = None,
        length_km: float | None = None,
        drop_m: float | None = None,
        concentration_formula: str | None = None,
        return_period_yr: ArrayLike | None = None,
        series: str = "annual",
        equation: Equation | None = None,
        climate_factor: float | None = None,
        warming: float | None = None,
        areal_reduction: bool = False,
    ) -> pd.DataFrame:
        """The peak flow of a small catchment, by the rational method: Q = C i A / 3.6.

        The intensity i is that of a rain as long as the time of concentration. The method is
        meant for up to 2 km², and warns above that.

        Parameters
        ----------
        runoff_coefficient : float
            C, above 0 and up to 1.
        area_km2, area_ha : float, optional
            A. A polygon's own area is used if the place is one.
        concentration_min : float, optional
            The time of concentration.
        length_km, drop_m : float, optional
            The main stream's length and fall, for that time by a formula.
        concentration_formula : {"kirpich", "dnit"}, optional
            By default Kirpich's (1940). DNIT's (2005) gives half as long again.
        return_period_yr, series, equation, climate_factor, warming, areal_reduction
            As for `table`.

        Returns
        -------
        pandas.DataFrame
            A row for each period: `duration_min`, `intensity_mm_h`, `flow_m3s`, and the flows at
            the rain's 90% limits, `lower_m3s` and `upper_m3s`.

        Examples
        --------
        >>> import regional
        >>> site = regional.Atlas.fit(edition="sampaio").at(city="Canoas")
        >>> flows = site.peak_flow(runoff_coefficient=0.6, area_km2=0.4, concentration_min=15)
        >>> flows["flow_m3s"].round(1).tolist()
        [5.7, 7.3, 8.3, 9.7, 10.6, 11.6]
        """
        one_number("runoff_coefficient", runoff_coefficient)
        flows = idf_tables(self._lookup, **keywords_of(locals())).flows
        assert flows is not None
        return flows.table()

    def return_period(
        self,
        *,
        depth_mm: float,
        duration_min: float,
        series: str = "annual",
        areal_reduction: bool = False,
        area_km2: float | None = None,
        area_ha: float | None = None,
    ) -> ReturnPeriod:
        """How rare an observed storm was: the period whose design depth equals its depth.

        Parameters
        ----------
        depth_mm, duration_min : float
            The depth that fell, and the time in which it fell.
        series
            As for `table`.
        areal_reduction, area_km2, area_ha
            As for `table`. With them, the depth is taken as a mean over the catchment.

        Returns
        -------
        ReturnPeriod
            The period in years, with its 90% limits.

        Examples
        --------
        >>> import regional
        >>> site = regional.Atlas.fit(edition="sampaio").at(city="Canoas")
        >>> site.return_period(depth_mm=120, duration_min=360)
        120 mm in 6 h: about 44 years (90% limits: 12 to 250); a 2.3% chance in any year
        """
        estimates = adjusted(
            self._lookup.estimates,
            series=series,
            areal_reduction=areal_reduction,
            area_km2=area_km2,
            area_ha=area_ha,
        )
        found = ReturnPeriod(
            observed_return_period(estimates, depth_mm=depth_mm, duration_min=duration_min)
        )
        warn_of(found.warnings)
        return found

    def storm(
        self,
        *,
        duration_min: float,
        return_period_yr: float,
        step_min: float | None = None,
        pattern: str = "alternating",
        peak: float | None = None,
        series: str = "annual",
        equation: Equation | None = None,
        climate_factor: float | None = None,
        warming: float | None = None,
        areal_reduction: bool = False,
        area_km2: float | None = None,
        area_ha: float | None = None,
        lang: str | None = None,
    ) -> Storm:
        """The design depth, spread over steps, as `regional storm` gives it.

        With P(t) the `depth_mm` of t minutes, the kth largest of the alternating blocks is
        P(k step) − P((k − 1) step). Every pattern adds up to the depth of the whole duration.

        Parameters
        ----------
        duration_min : float
            From 5 minutes to 24 hours, or to 14,400 minutes in the 2024 edition.
        return_period_yr : float
            A period outside 2 to 100 years is warned of.
        step_min : float, optional
            It must divide the duration. By default it is 5 up to 2 hours, 10 up to 6 hours, 30 up
            to a day, and 60 beyond.
        pattern : str
            `alternating` blocks, `chicago` (Keifer and Chu), `uniform`, `huff-rs1` to `huff-rs4`
            (the state's own storms), or `huff1` to `huff4` (those of Illinois; Huff, 1990).
        peak : float, optional
            For `alternating` and `chicago`: where the peak falls, from 0 to 1. By default 0.5.
        series, equation, climate_factor, warming, areal_reduction, area_km2, area_ha
            As for `table`.
        lang : {"pt", "en"}, optional
            That of the result's text, plot, files and report. By default, the system's language.

        Returns
        -------
        Storm

        Examples
        --------
        >>> import regional
        >>> site = regional.Atlas.fit(edition="sampaio").at(city="Canoas")
        >>> print(f"{site.storm(duration_min=120, return_period_yr=25).total_mm:.1f}")
        82.3
        """
        asked = keywords_of(locals())
        return design_storm(self._lookup.then("storm", asked), **asked)

    def hydrograph(
        self,
        *,
        curve_number: float,
        return_period_yr: float,
        area_km2: float | None = None,
        area_ha: float | None = None,
        concentration_min: float | None = None,
        length_km: float | None = None,
        drop_m: float | None = None,
        concentration_formula: str | None = None,
        wet_soil: bool = False,
        unit_hydrograph: str = "nrcs",
        duration_min: float | None = None,
        step_min: float | None = None,
        pattern: str = "alternating",
        peak: float | None = None,
        series: str = "annual",
        equation: Equation | None = None,
        climate_factor: float | None = None,
        warming: float | None = None,
        areal_reduction: bool = False,
        lang: str | None = None,
    ) -> Hydrograph:
        """A catchment's design flood, by the SCS (NRCS) curve number and unit hydrograph.

        Of the design storm's rain so far, P, the runoff is (P − Ia)²/(P − Ia + S), with
        S = 25400/CN − 254 mm and Ia = 0.2 S. Each step's runoff gives a unit hydrograph that peaks
        at 0.208 A/tp m³/s for each mm, with tp = step/2 + 0.6 tc in hours (NRCS, 2007, National
        Engineering Handbook, part 630, chapter 16). A value outside the ranges below is warned of,
        or refused if it is far outside.

        Parameters
        ----------
        curve_number : float
            CN, for average moisture: 40 to 98.
        return_period_yr : float
            That of the rain.
        area_km2, area_ha : float, optional
            A: 2 to 250 km². A polygon's own area is used if the place is one.
        concentration_min : float, optional
            The time of concentration, tc: 10 to 600 minutes.
        length_km, drop_m : float, optional
            The main stream's length and fall, for that time by a formula.
        concentration_formula : {"kirpich", "dnit"}, optional
            By default DNIT's (2005), tc = 1.42 (L³/H)^0.385 hours. Kirpich's gives two thirds of
            it.
        wet_soil : bool
            Use 23 CN/(10 + 0.13 CN), for a soil wet from earlier rain (antecedent condition III).
        unit_hydrograph : {"nrcs", "triangular"}
            The dimensionless curve, or its triangle.
        duration_min : float, optional
            That of the storm. By default it is 24 hours (Levy and McCuen, 1999).
        step_min : float, optional
            It must divide the duration. By default it is a round one of up to 0.133 tc.
        pattern, peak, series, equation, climate_factor, warming, areal_reduction, lang
            As for `storm`.

        Returns
        -------
        Hydrograph

        Examples
        --------
        >>> import regional
        >>> site = regional.Atlas.fit(edition="sampaio").at(city="Canoas")
        >>> flood = site.hydrograph(
        ...     area_km2=25, curve_number=78, concentration_min=150, return_period_yr=50
        ... )
        >>> print(f"{flood.peak_m3s:.0f} m³/s after {flood.time_to_peak_min:.0f} min")
        198 m³/s after 810 min
        """
        asked = keywords_of(locals())
        return design_hydrograph(self._lookup.then("hydrograph", asked), **asked)

    def write_report(
        self,
        path: PathLike,
        *,
        duration_min: ArrayLike | None = None,
        return_period_yr: ArrayLike | None = None,
        series: str = "annual",
        equation: Equation | None = None,
        climate_factor: float | None = None,
        warming: float | None = None,
        areal_reduction: bool = False,
        area_km2: float | None = None,
        area_ha: float | None = None,
        runoff_coefficient: float | None = None,
        concentration_min: float | None = None,
        length_km: float | None = None,
        drop_m: float | None = None,
        concentration_formula: str | None = None,
        observed_mm: float | None = None,
        lang: str | None = None,
    ) -> Path:
        """Write the calculation report (memorial de cálculo), as `regional idf --report` does.

        Parameters
        ----------
        path : str or path
            A name that ends in `.pdf`, or in `.docx` for Word.
        duration_min, return_period_yr
            As for `table`.
        series, equation, climate_factor, warming, areal_reduction, area_km2, area_ha
            As for `table`.
        runoff_coefficient, concentration_min, length_km, drop_m, concentration_formula
            They add a section with the `peak_flow`.
        observed_mm : float, optional
            It adds the `return_period` of this depth, fallen in the one `duration_min`.
        lang : {"pt", "en"}, optional
            By default, the system's language.

        Returns
        -------
        pathlib.Path
            The file that was written.

        Examples
        --------
        >>> import regional
        >>> site = regional.Atlas.fit(edition="sampaio").at(city="Canoas")
        >>> site.write_report("memorial.pdf", lang="pt").name
        'memorial.pdf'
        """
        asked = keywords_of(locals())
        lookup = self._lookup.then("write_report", asked)
        del asked["path"]
        with staged_report(idf_result(lookup, **asked), path, lookup.made_by) as target:
            return target
