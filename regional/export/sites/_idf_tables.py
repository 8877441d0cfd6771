"""What `regional idf` reports, as records and tables that any format can carry."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from regional.atlas._estimates import Answers, design_rows, equation_columns
from regional.atlas._places import beside
from regional.atlas._route import Design
from regional.atlas.answers._facts import PlaceFacts, facts_of
from regional.atlas.answers._peak_flow import PeakFlows, peak_flows
from regional.atlas.answers._rarity import Rarity
from regional.export._tables import plain_cell
from regional.export.sites._adjustment_records import catchment_record, flows_record, rarity_record
from regional.rainfall._limits import (
    MAIN_RETURN_PERIODS_YR,
    STANDARD_RETURN_PERIODS_YR,
    Span,
)
from regional.readers.files._headers import header_key, spellings
from regional.runoff._rational import Catchment


@dataclass(frozen=True, eq=False)
class IdfTables:
    """Answers, the durations and return periods asked for, and the columns of a user's file.

    With none asked for, a place's own table has the standard ones and a row has the main ones.
    """

    answers: Answers
    duration_min: tuple[float, ...] = ()
    return_period_yr: tuple[float, ...] = ()
    own: pd.DataFrame | None = None  # None for a single site
    catchment: Catchment | None = None  # these two only where there is one place
    rarity: Rarity | None = None

    @property
    def single(self) -> bool:
        """Whether the answer is one place's own table, rather than a row for each place."""
        return self.own is None or (self.of_areas and len(self.own) == 1)

    @property
    def span(self) -> Span:
        return self.answers.span

    @property
    def of_areas(self) -> bool:
        return self.answers.samples is not None

    @cached_property
    def notes(self) -> list[str]:
        """What holds for every row."""
        return [*self.request_notes(), *self.answers.standing_notes()]

    def request_notes(self) -> list[str]:
        """What comes of the periods, the catchment and the observed depth that were asked for."""
        asked = self.answers.model.request_notes(np.array(self.return_period_yr))
        further = (note for part in (self.catchment, self.rarity) if part for note in part.notes())
        return [*asked, *further]

    @cached_property
    def flows(self) -> PeakFlows | None:
        periods = self.return_period_yr or STANDARD_RETURN_PERIODS_YR
        return None if self.catchment is None else peak_flows(self.answers, self.catchment, periods)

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
        return facts_of(self.answers, row, self.notes)

    def design(self, row: int = 0, duration_min: Any = None) -> Design:
        """One place's design depths."""
        return self.answers.design(
            (self.duration_min or self.span.standard) if duration_min is None else duration_min,
            self.return_period_yr or STANDARD_RETURN_PERIODS_YR,
            slice(row, row + 1),
        )

    def design_table(self, row: int = 0) -> pd.DataFrame:
        return pd.DataFrame(self._design_rows(row))

    def _design_rows(self, row: int) -> dict[str, np.ndarray]:
        columns, adjustment = design_rows(self.design(row)), self.answers.adjustment
        if adjustment.areas_km2 is not None:
            (columns["areal_factor"],) = adjustment.areal(
                columns["duration_min"], slice(row, row + 1)
            )
        return columns

    @cached_property
    def rows(self) -> pd.DataFrame:
        """A row for each place: the user's columns, then ours."""
        ours = self.answers.frame(
            self.duration_min or None, self.return_period_yr or MAIN_RETURN_PERIODS_YR
        )
        if self.flows is not None:
            names = (
                f"flow_{period:.10g}yr_m3s".replace(".", "p")
                for period in self.flows.return_period_yr
            )
            ours = ours.assign(**dict(zip(names, self.flows.flow_m3s, strict=True)))
        ours = self._with_further(ours)
        return ours if self.own is None else beside(self.own, ours)

    def flat(self) -> pd.DataFrame:
        """For CSV: a single site's design table with its equation on each line, else `rows`."""
        if not self.single:
            return self.rows
        site = self.answers.frame((), self.return_period_yr).iloc[0]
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
        if self.rarity is not None:
            columns |= {f"observed_{key}": v for key, v in rarity_record(self.rarity).items()}
            notes += self.rarity.notes()
        if not notes and not columns:
            return table
        warnings = [" ".join([own, *notes]).strip() for own in table["warnings"]]
        last = table.filter(regex="^(largest_nearby_.*|edition|climate_year)$")
        return table.drop(columns=[*last, "warnings"]).assign(**columns, **last, warnings=warnings)

    def records(self) -> Iterator[dict[str, Any]]:
        """The JSON object of each place."""
        own = None if self.own is None else self.own.itertuples(index=True, name=None)
        for row in range(len(self.answers.answered)):
            record = self._record(row)
            if self.of_areas:
                record["area_km2"] = plain_cell(self.answers.places["area_km2"].iat[row])
                record["range"] = self._range(row)
            if self.answers.adjustment:
                record["adjustments"] = self.answers.adjustment.record(row)
            if self.flows is not None:
                record["rational"] = flows_record(self.flows)
            if self.rarity is not None:
                record["observed"] = rarity_record(self.rarity)
            if self.own is not None and own is not None:
                cells = map(plain_cell, next(own)[1:])
                record["input"] = dict(zip(self.own.columns, cells, strict=True))
            yield record

    def _range(self, row: int) -> dict[str, dict[str, float]] | None:
        if self.answers.samples is None or not self.answers.answered[row]:
            return None
        inside = equation_columns(self.answers.model, self.answers.samples.of(row))
        return {name: {"min": float(v.min()), "max": float(v.max())} for name, v in inside.items()}

    def _record(self, row: int) -> dict[str, Any]:
        answers, model = self.answers, self.answers.model
        site = self.site(row) if answers.answered[row] else None
        columns = self._design_rows(row) if site else {}
        basin = site and site.basin
        return {
            "lat": plain_cell(answers.places["latitude"].iat[row]),
            "lon": plain_cell(answers.places["longitude"].iat[row]),
            "basin": basin,
            "basin_name": model.basins.name_of(site.basin) if site else None,
            "basin_approximate": model.basins.approximate if basin else None,
            "municipality": site and site.municipality,
            "method": model.route.method.name,
            "route": model.route.name,
            "distribution": model.route.distribution,
            "disaggregation": model.route.disaggregation_name,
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
            "warnings": list(site.warnings if site else answers.warnings[row]),
            "design": [
                dict(zip(columns, map(plain_cell, cells), strict=True))
                for cells in zip(*(values.tolist() for values in columns.values()), strict=True)
            ],
        }
