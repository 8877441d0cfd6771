"""Hosking and Wallis's regional analysis, of all the gauges and of each basin's."""

from dataclasses import dataclass, replace

import numpy as np

from regional._language import number, option, say
from regional._messages import InputError, refusal, report_progress
from regional.frequency import _regional_analysis as tests
from regional.frequency._distributions import Distribution
from regional.frequency._regional_analysis import (
    GrowthLimits,
    Measures,
    RecordYears,
    growth_curve,
    typical_correlation,
)
from regional.readers.places._basins import current_basins
from regional.spatial._protocol import MOST_GAUGES
from regional.studies._maxima import GaugeSample, ScreenedGauges

RETURN_PERIODS_YR = (2, 5, 10, 20, 25, 50, 100, 500, 1000)
LEAST_GAUGES = 2
_MOST_SKEWNESS = 0.8


@dataclass(frozen=True, eq=False)
class PooledGauges:
    """Gauges pooled into one region, with its tests and its growth curve.

    `measures` take the gauges as independent, as Hosking and Wallis's do. Where the years are
    known, `correlated` and the limits allow for the `correlation` between gauges.
    """

    gauges: list[GaugeSample]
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
        gauges: list[GaugeSample],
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
    """The gauges of one basin.

    `reason` says why it has no `region`. The gauges of no basin have the code "".
    """

    code: str
    name: str
    gauges: list[GaugeSample]
    region: PooledGauges | None = None
    reason: str = ""

    @property
    def label(self) -> str:
        return f"{self.code} {self.name}".strip()


@dataclass(frozen=True, eq=False)
class RegionalAnalysis:
    """The regional analysis of all the gauges, and of each basin's.

    `basins` is empty unless they were asked for.
    """

    gauges: ScreenedGauges
    whole: PooledGauges
    basins: list[BasinGroup]
    periods: np.ndarray
    seed: int

    @classmethod
    def of(
        cls,
        gauges: ScreenedGauges,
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


def _require_count(gauges: ScreenedGauges) -> None:
    if not LEAST_GAUGES <= (count := len(gauges.used)) <= MOST_GAUGES:
        text = say(
            f"A region needs from {LEAST_GAUGES} to {MOST_GAUGES} usable gauges, and this has "
            f"{count}. For one gauge alone, see regional fit or regional flood.",
            f"Uma região exige de {LEAST_GAUGES} a {MOST_GAUGES} postos utilizáveis, e esta tem "
            f"{count}. Para um só posto, veja regional fit ou regional flood.",
        )
        reasons = [*(f"{code}: {why}" for code, why in gauges.left_out.items()), *gauges.warnings]
        raise InputError("\n".join([text, *reasons[:3]]))


def _basins(gauges: list[GaugeSample]) -> list[BasinGroup]:
    groups: dict[str, list[GaugeSample]] = {}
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
