"""Which years of a record can be trusted. No year is dropped for being large."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from regional._language import number, option, say
from regional._messages import refusal
from regional.gauges._maxima import AnnualMaxima
from regional.gauges._settings import YearChoice

NEIGHBOURS, NEIGHBOUR_KM = 8, 100


@dataclass(frozen=True, eq=False)
class YearGrid:
    """Lays values out with a row for each gauge and a column for each year."""

    columns: list[np.ndarray]  # of each gauge's years
    width: int

    @classmethod
    def of(cls, records: Sequence[AnnualMaxima]) -> "YearGrid":
        years = np.unique(np.concatenate([record.year for record in records]))
        return cls([np.searchsorted(years, record.year) for record in records], len(years))

    def table(self, values: Iterable[np.ndarray]) -> np.ndarray:
        """From an array for each gauge. NaN where it has no such year."""
        table = np.full((len(self.columns), self.width), np.nan)
        for row, (columns, own) in enumerate(zip(self.columns, values, strict=True)):
            table[row, columns] = own
        return table


def on_sphere_km(lonlat: np.ndarray) -> np.ndarray:
    """Points in space, whose straight distances are those on the ground, nearby."""
    lon, lat = np.radians(lonlat.T)
    return 6371 * np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )


def nearest_gauges(lonlat: np.ndarray, count: int) -> list[np.ndarray]:
    """For each gauge, the rows of so many others within 100 km, nearest first."""
    placed = np.flatnonzero(np.isfinite(lonlat).all(axis=1))
    found = [np.empty(0, dtype=int)] * len(lonlat)
    if placed.size:
        points = on_sphere_km(lonlat[placed])
        _, nearest = KDTree(points).query(points, count + 1, distance_upper_bound=NEIGHBOUR_KM)
        for own, near in enumerate(nearest):
            found[placed[own]] = placed[near[(near != own) & (near < len(placed))]]
    return found


def first_known(around: np.ndarray) -> np.ndarray:
    """Of rows of neighbours, nearest first: which are the 8 nearest with a value in each year."""
    known = np.isfinite(around)
    return known & (known.cumsum(axis=0) <= NEIGHBOURS)


def median_of(around: np.ndarray, least: int) -> np.ndarray:
    """The median of each column's known values; NaN where they are too few."""
    count = np.isfinite(around).sum(axis=0)
    if len(around) < least:
        return np.full(around.shape[1], np.nan)
    middle = np.take_along_axis(np.sort(around, axis=0), np.array([count - 1, count]) // 2, axis=0)
    return np.where(count >= least, middle.mean(axis=0), np.nan)


LEAST_COVERAGE = 0.9
# Shares of the gauge's median. The driest sound years seen in the state have 0.48 and 0.43.
_DRY_TOTAL, _DRY_MAXIMUM = 0.4, 0.35
# A year's share of the gauge's median total, over the same share at its neighbours.
_UNLIKE_NEIGHBOURS, _LIKE_NEIGHBOURS = 0.5, 0.7
_LEAST_NEIGHBOURS = 2


@dataclass(frozen=True)
class Verdict:
    """Whether a year is used.

    `rule` is "" for a year that is used; `reason` may then still say why it is.
    """

    rule: str = ""
    reason: str = ""
    for_its_size: bool = False  # used only because its maximum is large
    doubt: str = ""  # of a year in use: the rule that doubts it, "unconfirmed" or "overruled"


def usual(years: AnnualMaxima) -> tuple[float, float]:
    """The median total and maximum of the complete years, found again without the false ones."""
    complete = (years.coverage >= LEAST_COVERAGE) & (years.max_mm > 0)
    if not complete.any():
        return np.nan, np.nan
    totals, maxima = (
        (years.total_mm / np.maximum(years.coverage, 1e-9))[complete],
        years.max_mm[complete],
    )
    sound = np.ones(len(maxima), dtype=bool)
    for _ in range(3):
        total, maximum = float(np.median(totals[sound])), float(np.median(maxima[sound]))
        sound = ~(totals < _DRY_TOTAL * total) & (maxima >= _DRY_MAXIMUM * maximum)
    return total, maximum


def screen_each(records: Sequence[AnnualMaxima], lonlat: np.ndarray) -> list[list[Verdict]]:
    """A verdict for each year of each gauge, against the gauge's other years.

    Neighbours only tell a dry year from a false one: each total, as a share of its gauge's usual
    one, is set beside the median share of the nearest gauges.
    """
    usuals, grid = [usual(years) for years in records], YearGrid.of(records)
    wetness = grid.table(
        years.total_mm / np.where(years.coverage >= LEAST_COVERAGE, years.coverage, np.nan) / total
        for years, (total, _) in zip(records, usuals, strict=True)
    )
    has_totals = np.isfinite([total for total, _ in usuals])
    near = nearest_gauges(np.where(has_totals[:, None], lonlat, np.nan), NEIGHBOURS)
    verdicts = []
    for row, (years, columns) in enumerate(zip(records, grid.columns, strict=True)):
        neighbours = median_of(wetness[near[row]][:, columns], _LEAST_NEIGHBOURS)
        verdicts.append(_by_rules(years, *usuals[row], wetness[row, columns], neighbours))
    return verdicts


def as_chosen(
    verdict: Verdict,
    code: str,
    year: int,
    keep: Sequence[YearChoice],
    exclude: Sequence[YearChoice],
) -> Verdict:
    """The user has the last word."""
    kept, dropped = ([c for c in given if c.covers(code, year)] for given in (keep, exclude))
    if kept and dropped:
        raise refusal(
            f"{option('--keep', kept[0].text)} and {option('--exclude', dropped[0].text)} both "
            f"name {year} at {code}.",
            f"{option('--keep', kept[0].text)} e {option('--exclude', dropped[0].text)} nomeiam "
            f"ambos {year} em {code}.",
        )
    if dropped:
        return Verdict("user", say("dropped by the user", "excluído pelo usuário"))
    if kept and verdict.doubt and not verdict.rule:
        return replace(verdict, doubt="overruled")
    if kept and verdict.rule:
        despite = say("kept by the user, despite: ", "mantido pelo usuário, apesar de: ")
        return Verdict("", despite + verdict.reason, doubt="overruled")
    return verdict


def no_data_verdict() -> Verdict:
    return Verdict("no_data", say("no data", "sem dados"))


def gaps_verdict(coverage: float) -> Verdict:
    share = f"{min(np.ceil(100 * (1 - coverage)), 99):.0f}%"
    return Verdict("gaps", say(f"{share} of the year is missing", f"faltam {share} do ano"))


def unless_large(verdict: Verdict, peak: float, large: float) -> Verdict:
    """Whatever else a year lacks, it stays if it did record one of the gauge's great events."""
    but = say(", but its maximum is among the largest", ", mas a máxima está entre as maiores")
    return Verdict("", verdict.reason + but, for_its_size=True) if peak > large else verdict


def size_bias(kept: int, count: int) -> str:
    """A warning, if so many years were kept for their size that the sample leans high."""
    text = say(
        f"{kept} of the {count} years are incomplete and kept only for their large maxima, so the "
        f"fit runs high; consider {option('--years')} or {option('--exclude')}",
        f"{kept} dos {count} anos estão incompletos e só ficaram pelas máximas altas, o que eleva "
        f"o ajuste; considere {option('--years')} ou {option('--exclude')}",
    )
    return text if kept > 0.12 * count else ""


def _by_rules(
    years: AnnualMaxima, total: float, maximum: float, wet: np.ndarray, neighbours: np.ndarray
) -> list[Verdict]:
    complete = years.coverage >= LEAST_COVERAGE
    sound = years.maxima_mm[complete & (years.max_mm >= _DRY_MAXIMUM * maximum)]
    large = np.quantile(sound[:, -1], 0.75) if sound.size else np.inf
    # At a recording gauge, a new record for any shorter duration counts too.
    records = (years.maxima_mm > sound.max(axis=0, initial=0)).any(axis=1) & bool(sound.size)

    def verdict(i: int) -> Verdict:
        peak = years.max_mm[i]
        if np.isnan(peak):
            return no_data_verdict()
        if not complete[i]:
            found = gaps_verdict(years.coverage[i])
        elif peak <= 0 or peak < _DRY_MAXIMUM * maximum:
            pair = number(peak, ".1f"), number(maximum, ".0f")
            return Verdict(
                "dry",
                say(
                    "implausibly dry: a maximum of {} mm, where {} is usual",
                    "seco demais: máxima de {} mm, quando o usual é {}",
                ).format(*pair)
                if maximum > 0
                else say("no rain at all", "sem chuva alguma"),
            )
        elif wet[i] < _DRY_TOTAL and not wet[i] >= _LIKE_NEIGHBOURS * neighbours[i]:
            found = Verdict(
                "dry",
                say(
                    f"implausibly dry: a total of {years.total_mm[i]:.0f} mm, where "
                    f"{total:.0f} is usual",
                    f"seco demais: total de {years.total_mm[i]:.0f} mm, quando o usual é "
                    f"{total:.0f}",
                ),
            )
        elif wet[i] < _UNLIKE_NEIGHBOURS * neighbours[i]:
            found = Verdict(
                "dry_against_neighbours",
                say(
                    f"implausibly dry: {wet[i]:.0%} of its usual rain, and "
                    f"{neighbours[i]:.0%} at its neighbours",
                    f"seco demais: {wet[i]:.0%} da chuva usual, contra {neighbours[i]:.0%} "
                    "nos vizinhos",
                ),
            )
        else:
            return Verdict()
        return unless_large(found, np.inf if records[i] else peak, large)

    return [verdict(i) for i in range(len(years.year))]
