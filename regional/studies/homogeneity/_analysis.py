"""Hosking and Wallis's regional analysis, of all the gauges and of each basin's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from regional._language import listing, number, option, say
from regional._messages import InputError, Message, refusal, report_progress
from regional.frequency import _regional_analysis as tests
from regional.frequency._distributions import Distribution
from regional.frequency._regional_analysis import (
    GrowthLimits,
    Measures,
    RecordYears,
    growth_curve,
    sorted_ratios,
    typical_correlation,
)
from regional.gauges._columns import flagged
from regional.gauges._gauge import bundled_positions
from regional.gauges._loading import with_settled_flags
from regional.gauges._station_numbers import require_positions
from regional.readers.files._cells import gauge_code
from regional.readers.files._frames import Source
from regional.readers.places._basins import current_basins
from regional.readers.places._points import Position
from regional.readers.series._l_moments import RATIOS, read_l_moments
from regional.spatial._boundaries import basin_code, containing
from regional.spatial._protocol import MOST_GAUGES


@dataclass(frozen=True, eq=False)
class GaugeMoments:
    """`ratios` are L-CV, t3 and t4. A table of L-moments gives no `years` and no `maxima`."""

    code: str
    name: str
    n_years: int
    mean: float
    ratios: np.ndarray
    longitude: float = np.nan
    latitude: float = np.nan
    basin: str = ""
    years: np.ndarray | None = None
    maxima: np.ndarray | None = None
    dropped_years: str = ""

    @classmethod
    def of(cls, code: str, name: str, years: np.ndarray, maxima: np.ndarray) -> "GaugeMoments":
        ratios, mean = sorted_ratios(np.sort(maxima)), float(maxima.mean())
        return cls(
            code, "" if name == code else name, len(years), mean, ratios, years=years, maxima=maxima
        )

    @property
    def placed(self) -> bool:
        return bool(np.isfinite([self.longitude, self.latitude]).all())


@dataclass(frozen=True, eq=False)
class RegionGauges:
    """`variable` is rain, flow, or None where the files do not say.

    `left_out` has the reason for each gauge that is not used, by code. `sources` are the files
    that gave a record.
    """

    used: list[GaugeMoments]
    variable: str | None = None
    left_out: dict[str, str] = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)

    def less(self, reasons: Mapping[str, str]) -> "RegionGauges":
        used = [gauge for gauge in self.used if gauge.code not in reasons]
        return replace(self, used=used, left_out={**self.left_out, **reasons})


def table_gauges(
    source: Source, columns: Mapping[str, str], inventory: Mapping[str, Position], min_years: int
) -> RegionGauges:
    frame, table = read_l_moments(source, columns)
    frame = with_settled_flags(frame)
    lonlat = frame[["longitude", "latitude"]].to_numpy()
    require_positions(table, lonlat, among=np.isfinite(lonlat).all(axis=1))
    gauges = [
        GaugeMoments(
            *(row.code, row.name, row.n_years, row.mean, ratios, row.longitude, row.latitude),
            basin=basin_code(row.basin) or row.basin,
        )
        for row, ratios in zip(frame.itertuples(), frame[list(RATIOS)].to_numpy(), strict=True)
    ]
    reasons = {
        gauge.code: too_short(gauge.n_years, min_years)
        for gauge in gauges
        if gauge.n_years < min_years
    }
    excluded = say("it is flagged as excluded.", "está marcado como excluído.")
    reasons |= dict.fromkeys(frame["code"][flagged(frame, "excluded")], excluded)
    warnings = []
    if suspect := listing(frame["code"][flagged(frame, "suspect")]):
        heading = say("Flagged as suspect: ", "Marcados como suspeitos: ")
        warnings.append(Message(heading + suspect, "suspect"))
    gauges = located(gauges, {**bundled_positions(), **inventory})
    return RegionGauges(gauges, warnings=warnings).less(reasons)


def too_short(count: int, least: int) -> str:
    return say(
        f"too short: {count} usable years, where {least} are needed ({option('--min-years')}).",
        f"série curta: anos utilizáveis, {count}; são precisos {least} ({option('--min-years')}).",
    )


def located(
    gauges: Sequence[GaugeMoments], inventory: Mapping[str, Position]
) -> list[GaugeMoments]:
    """With the inventory's position and that position's basin, where they have none."""

    def placed(gauge: GaugeMoments) -> GaugeMoments:
        listed = inventory.get(gauge_code(gauge.code))
        if listed is None or gauge.placed:
            return gauge
        name = gauge.name or listed.name
        return replace(gauge, name=name, longitude=listed.longitude, latitude=listed.latitude)

    gauges = list(map(placed, gauges))
    if all(gauge.basin or not gauge.placed for gauge in gauges):
        return gauges
    lonlat = np.nan_to_num([[gauge.longitude, gauge.latitude] for gauge in gauges])
    basins = containing(current_basins().frame, "code", lonlat)
    return [
        replace(gauge, basin=gauge.basin or basin or "")
        for gauge, basin in zip(gauges, basins, strict=True)
    ]


RETURN_PERIODS_YR = (2, 5, 10, 20, 25, 50, 100, 500, 1000)
LEAST_GAUGES = 2
_MOST_SKEWNESS = 0.8


@dataclass(frozen=True, eq=False)
class PooledGauges:
    """`measures` take the gauges as independent, as Hosking and Wallis's do. Where the years are
    known, `correlated` and the limits allow for the `correlation` between gauges."""

    gauges: list[GaugeMoments]
    ratios: np.ndarray
    discordancy: np.ndarray
    measures: Measures
    correlation: float | None
    correlated: Measures | None
    distribution: str
    limits: GrowthLimits
    simulations: int

    @classmethod
    def of(
        cls,
        gauges: list[GaugeMoments],
        distribution: str | None,
        seed: int,
        usual: str | None = None,
    ) -> "PooledGauges":
        """By default with the distribution whose Z is nearest to zero.

        A basin's few gauges tell distributions apart poorly, so it keeps the `usual` one, that of
        all the gauges, unless Z rejects that and accepts another.
        """
        each = np.array([gauge.ratios for gauge in gauges])
        records = RecordYears([np.arange(gauge.n_years) for gauge in gauges])
        ratios = tests.pooled(each, records.lengths)
        if abs(ratios[1]) > _MOST_SKEWNESS:
            skew = number(ratios[1], ".2f")
            raise refusal(
                f"The regional L-skewness is {skew}, too extreme for any growth curve. Look for "
                "false values, or for a column that holds something else.",
                f"A assimetria-L regional é {skew}, extrema demais para uma curva de crescimento. "
                "Procure valores falsos, ou uma coluna que contenha outra coisa.",
            )
        measures, correlation, correlated = Measures.of(each, records, seed), None, None
        years = [gauge.years for gauge in gauges if gauge.years is not None]
        if years:
            maxima = [gauge.maxima for gauge in gauges if gauge.maxima is not None]
            correlation = typical_correlation(years, maxima)
        if correlation is not None:
            records = RecordYears(years, correlation)
            correlated = Measures.of(each, records, seed)
        accepted = measures.accepted
        usual = usual if usual in accepted or not accepted else None
        name = distribution or usual or measures.ranked[0]
        return cls(
            *(gauges, ratios, tests.discordancy(each), measures, correlation, correlated),
            *(name, GrowthLimits.of(name, ratios, records, seed), records.simulations),
        )

    @property
    def station_years(self) -> int:
        return sum(gauge.n_years for gauge in self.gauges)

    @property
    def critical_discordancy(self) -> float:
        return tests.critical_discordancy(len(self.gauges))

    @property
    def discordant(self) -> np.ndarray:
        return self.discordancy > self.critical_discordancy

    def curve(self, name: str) -> Distribution:
        return growth_curve(name, *self.ratios[:2])

    def factors(self, name: str, periods: np.ndarray) -> np.ndarray:
        return np.maximum(self.curve(name).quantile(periods), 0)

    def band(self, periods: np.ndarray) -> np.ndarray:
        """Rows of growth factors, lower limits and upper limits."""
        return self.limits.band(periods)


@dataclass(frozen=True, eq=False)
class BasinGroup:
    """`reason` says why it has no `region`. The gauges of no basin have the code ""."""

    code: str
    name: str
    gauges: list[GaugeMoments]
    region: PooledGauges | None = None
    reason: str = ""

    @property
    def label(self) -> str:
        return f"{self.code} {self.name}".strip()


@dataclass(frozen=True, eq=False)
class RegionalAnalysis:
    """`basins` is empty unless they were asked for."""

    gauges: RegionGauges
    whole: PooledGauges
    basins: list[BasinGroup]
    periods: np.ndarray
    seed: int

    @classmethod
    def of(
        cls,
        gauges: RegionGauges,
        *,
        by_basin: bool,
        distribution: str | None,
        periods: np.ndarray,
        seed: int,
    ) -> "RegionalAnalysis":
        _require_count(gauges)
        basins = _basins(gauges.used) if by_basin else []
        whole = PooledGauges.of(gauges.used, distribution, seed)
        for index, basin in enumerate(basins):
            report_progress(basin.label, index / len(basins))
            try:
                if not basin.reason:
                    region = PooledGauges.of(basin.gauges, distribution, seed, whole.distribution)
                    basins[index] = replace(basin, region=region)
            except InputError as error:
                basins[index] = replace(basin, reason=str(error))
        return cls(gauges, whole, basins, periods, seed)


def _require_count(gauges: RegionGauges) -> None:
    if not LEAST_GAUGES <= (count := len(gauges.used)) <= MOST_GAUGES:
        text = say(
            f"A region needs from {LEAST_GAUGES} to {MOST_GAUGES} usable gauges, and this has "
            f"{count}. For one gauge alone, see regional fit or regional flood.",
            f"Uma região exige de {LEAST_GAUGES} a {MOST_GAUGES} postos utilizáveis, e esta tem "
            f"{count}. Para um só posto, veja regional fit ou regional flood.",
        )
        reasons = [*(f"{code}: {why}" for code, why in gauges.left_out.items()), *gauges.warnings]
        raise InputError("\n".join([text, *reasons[:3]]))


def _basins(gauges: list[GaugeMoments]) -> list[BasinGroup]:
    groups: dict[str, list[GaugeMoments]] = {}
    for gauge in gauges:
        groups.setdefault(gauge.basin, []).append(gauge)
    if not any(groups):
        raise refusal(
            f"{option('--by-basin')} needs gauges with a position in Rio Grande do Sul, and none "
            f"has one. Add {option('--inventory')} or, to a table of L-moments, a column named "
            "basin.",
            f"{option('--by-basin')} exige postos com posição no Rio Grande do Sul, e nenhum a "
            f"tem. Acrescente {option('--inventory')} ou, em uma tabela de momentos-L, uma coluna "
            "chamada bacia.",
        )
    known, outside = current_basins(), groups.pop("", [])
    alone = say("Too few gauges: one makes no region.", "Poucos postos: um só não forma região.")
    basins = [
        BasinGroup(
            code, known.name_of(code) or "", own, reason=alone if len(own) < LEAST_GAUGES else ""
        )
        for code, own in sorted(groups.items())
    ]
    nowhere = say(
        f"Outside the state's basins, or with no position (see {option('--inventory')}).",
        f"Fora das bacias do estado, ou sem posição (veja {option('--inventory')}).",
    )
    none = BasinGroup("", say("In no basin", "Sem bacia"), outside, reason=nowhere)
    return [*basins, none] if outside else basins
