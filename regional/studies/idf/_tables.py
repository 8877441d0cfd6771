"""What `regional idf` reports, as records and tables that any format can carry."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from regional._arguments import optional_number, wrong_type, yes_or_no
from regional._columns import period_name
from regional._language import option, option_list
from regional._messages import refusal, warn_of
from regional.atlas._adjusting import adjusted, catchment_areas_km2, in_km2
from regional.atlas._estimates import SiteEstimates, design_rows, equation_columns
from regional.atlas._places import beside
from regional.atlas._route import Design
from regional.export._tables import plain_cell
from regional.rainfall._limits import (
    MAIN_RETURN_PERIODS_YR,
    DurationRange,
    checked_request,
    listed_return_periods,
)
from regional.readers.files._headers import header_key, spellings
from regional.runoff._concentration import checked_formula
from regional.runoff._rational import Catchment
from regional.studies._lookup import Lookup, input_records, period_notes
from regional.studies.idf._analysis import (
    ObservedReturnPeriod,
    PeakFlows,
    PlaceFacts,
    catchment_record,
    facts_of,
    flows_record,
    observed_record,
    observed_return_period,
    peak_flows,
)


@dataclass(frozen=True, eq=False)
class IdfTables:
    """Answers, the durations and return periods asked for, and the columns of a user's file.

    With none asked for, a place's own table has the standard ones and a row has the main ones.
    """

    estimates: SiteEstimates
    duration_min: tuple[float, ...] = ()
    return_period_yr: tuple[float, ...] = ()
    own: pd.DataFrame | None = None  # None for a single site
    catchment: Catchment | None = None  # these two only where there is one place
    observed: ObservedReturnPeriod | None = None

    @property
    def single(self) -> bool:
        """Whether the answer is one place's own table, rather than a row for each place."""
        return self.own is None or (self.of_areas and len(self.own) == 1)

    @property
    def span(self) -> DurationRange:
        return self.estimates.span

    @property
    def of_areas(self) -> bool:
        return self.estimates.samples is not None

    @cached_property
    def notes(self) -> list[str]:
        """What holds for every row."""
        return [*self.request_notes(), *self.estimates.standing_notes()]

    def request_notes(self) -> list[str]:
        """What comes of the periods, the catchment and the observed depth that were asked for."""
        asked = self.estimates.request_notes(self.return_period_yr)
        further = (
            note for part in (self.catchment, self.observed) if part for note in part.notes()
        )
        return [*asked, *further]

    @cached_property
    def flows(self) -> PeakFlows | None:
        periods = self.return_period_yr or self.estimates.standard_periods_yr
        return (
            None if self.catchment is None else peak_flows(self.estimates, self.catchment, periods)
        )

    def name(self, row: int = 0) -> tuple[str, str] | None:
        """The header and the cell that name a place in the user's file: a name, else the first."""
        if self.own is None:
            return None
        names = spellings("name")
        for header in sorted(self.own.columns, key=lambda header: header_key(header) not in names):
            if (cell := plain_cell(self.own[header].iat[row])) not in (None, ""):
                return header, str(cell)
        return None

    def site(self, row: int = 0) -> PlaceFacts:
        return facts_of(self.estimates, row, self.notes)

    def design(self, row: int = 0, duration_min: Any = None) -> Design:
        """One place's design depths."""
        return self.estimates.design(
            (self.duration_min or self.span.standard) if duration_min is None else duration_min,
            self.return_period_yr or self.estimates.standard_periods_yr,
            slice(row, row + 1),
        )

    def design_table(self, row: int = 0) -> pd.DataFrame:
        return pd.DataFrame(self._design_rows(row))

    def _design_rows(self, row: int) -> dict[str, np.ndarray]:
        columns, adjustment = design_rows(self.design(row)), self.estimates.adjustment
        if adjustment.areas_km2 is not None:
            (columns["areal_factor"],) = adjustment.areal(
                columns["duration_min"], slice(row, row + 1)
            )
        return columns

    @cached_property
    def rows(self) -> pd.DataFrame:
        """A row for each place: the user's columns, then ours."""
        ours = self.estimates.frame(
            self.duration_min or None, self.return_period_yr or MAIN_RETURN_PERIODS_YR
        )
        if self.flows is not None:
            names = (period_name("flow_m3s", period) for period in self.flows.return_period_yr)
            ours = ours.assign(**dict(zip(names, self.flows.flow_m3s, strict=True)))
        ours = self._with_further(ours)
        return ours if self.own is None else beside(self.own, ours)

    def flat(self) -> pd.DataFrame:
        """For CSV: a single site's design table with its equation on each line, else `rows`."""
        if not self.single:
            return self.rows
        site = self.estimates.frame((), self.return_period_yr).iloc[0]
        table = self.design_table().assign(**site.to_dict())
        if self.flows is not None:
            table = table.assign(flow_m3s=np.resize(self.flows.flow_m3s, len(table)))
        table = self._with_further(table)
        if self.own is None:
            return table
        both = beside(self.own.iloc[[0] * len(table)], table)
        return both[[*table.columns, *both.columns.drop(table.columns)]]

    def _with_further(self, table: pd.DataFrame) -> pd.DataFrame:
        """With the catchment and the observed depth on each line, and all warnings last.

        The edition's columns follow those, so that a number stands in one place in every edition.
        """
        columns: dict[str, Any] = {}
        notes: list[str] = []
        if self.catchment is not None:
            columns |= catchment_record(self.catchment)
            notes += self.catchment.notes()
        if self.observed is not None:
            columns |= {f"observed_{key}": v for key, v in observed_record(self.observed).items()}
            notes += self.observed.notes()
        if not notes and not columns:
            return table
        warnings = [" ".join([own, *notes]).strip() for own in table["warnings"]]
        last = table.filter(
            regex="^(largest_nearby_.*|edition|climate_year|series|given_equation)$"
        )
        return table.drop(columns=[*last, "warnings"]).assign(**columns, **last, warnings=warnings)

    def records(self) -> Iterator[dict[str, Any]]:
        """The JSON object of each place."""
        own = input_records(self.own, len(self.estimates.answered))
        for row in range(len(self.estimates.answered)):
            record = self._record(row)
            if self.of_areas:
                record["area_km2"] = plain_cell(self.estimates.places["area_km2"].iat[row])
                record["range"] = self._range(row)
            if self.estimates.adjustment:
                record["adjustments"] = self.estimates.adjustment.record(row)
            if self.estimates.given:
                record["given_equation"] = self.estimates.given.record()
            if self.flows is not None:
                record["rational"] = flows_record(self.flows)
            if self.observed is not None:
                record["observed"] = observed_record(self.observed)
            yield record | own[row]

    def _range(self, row: int) -> dict[str, dict[str, float]] | None:
        if self.estimates.samples is None or not self.estimates.answered[row]:
            return None
        inside = equation_columns(self.estimates.model, self.estimates.samples.of(row))
        return {name: {"min": float(v.min()), "max": float(v.max())} for name, v in inside.items()}

    def _record(self, row: int) -> dict[str, Any]:
        estimates, model = self.estimates, self.estimates.model
        site = self.site(row) if estimates.answered[row] else None
        columns = self._design_rows(row) if site else {}
        basin = site and site.basin
        return {
            "lat": plain_cell(estimates.places["latitude"].iat[row]),
            "lon": plain_cell(estimates.places["longitude"].iat[row]),
            "basin": basin,
            "basin_name": model.basins.name_of(site.basin) if site else None,
            "basin_approximate": model.basins.approximate if basin else None,
            "municipality": site and site.municipality,
            "method": model.route.method.name,
            "route": model.route.name,
            "distribution": model.route.distribution,
            "disaggregation": model.route.disaggregation_name,
            "series": estimates.series,
            "mean_p24_mm": site and plain_cell(site.mean_p24_mm),
            "cv": site and plain_cell(site.cv),
            "gumbel": site and site.gumbel and asdict(site.gumbel),
            "gev": site and site.gev and asdict(site.gev),
            "equation": site and asdict(site.equation),
            "nearest_gauge": site and site.nearest_gauge,
            "nearest_gauge_km": site and site.nearest_gauge_km,
            "edition": model.edition,
            "climate_year": model.network.climate_year,
            "largest_nearby": site and site.largest_nearby and asdict(site.largest_nearby),
            "warnings": list(site.warnings if site else estimates.warnings[row]),
            "design": [
                dict(zip(columns, map(plain_cell, cells), strict=True))
                for cells in zip(*(values.tolist() for values in columns.values()), strict=True)
            ],
        }


def idf_tables(
    lookup: Lookup,
    *,
    duration_min: Any = None,
    return_period_yr: Any = None,
    area_km2: Any = None,
    area_ha: Any = None,
    runoff_coefficient: Any = None,
    concentration_min: Any = None,
    length_km: Any = None,
    drop_m: Any = None,
    concentration_formula: Any = None,
    observed_mm: Any = None,
    **rain: Any,
) -> IdfTables:
    """What the options of `regional idf` ask for. Those in `rain` are keywords of `adjusted`."""
    source, area_km2 = lookup.source or "area", in_km2(area_km2, area_ha)
    rational = _rational_options(
        runoff_coefficient=runoff_coefficient,
        concentration_min=concentration_min,
        length_km=length_km,
        drop_m=drop_m,
    )
    for_flow_alone = rational and not yes_or_no("areal_reduction", rain.get("areal_reduction"))
    estimates = adjusted(lookup.estimates, area_km2=None if for_flow_alone else area_km2, **rain)
    durations = np.unique(
        checked_request(() if duration_min is None else duration_min, (), estimates.span)[0]
    )
    if duration_min is not None and not durations.size:
        raise wrong_type(
            "duration_min", duration_min, "at least one number", "pelo menos um número"
        )
    periods = (
        []
        if return_period_yr is None
        else listed_return_periods(return_period_yr, (), estimates.series).tolist()
    )
    estimates, formula = (
        estimates.against_records(periods),
        checked_formula(concentration_formula, "kirpich", length_km),
    )
    catchment = observed = None
    if rational:
        estimates.require_single(option("--runoff-coefficient"), source)
        area = catchment_areas_km2(estimates, area_km2, option("--runoff-coefficient")).item()
        catchment = Catchment.checked(area, estimates.span, formula=formula, **rational)
    if observed_mm is not None:
        if len(durations) != 1:
            raise refusal(
                f"{option('--observed-mm')} needs one {option('--duration')}: the minutes in "
                "which that depth fell.",
                f"{option('--observed-mm')} exige uma só {option('--duration')}: os minutos em "
                "que essa chuva caiu.",
            )
        estimates.require_single(option("--observed-mm"), source)
        observed = observed_return_period(
            estimates, depth_mm=observed_mm, duration_min=durations[0]
        )
    idf = IdfTables(
        estimates, tuple(durations.tolist()), tuple(periods), lookup.own, catchment, observed
    )
    idf.estimates.design(idf.span.main, idf.return_period_yr, slice(1))  # a refusal comes first
    warn_of(dict.fromkeys([*period_notes(estimates, periods), *idf.request_notes()]))
    return idf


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
