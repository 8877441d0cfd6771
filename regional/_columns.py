"""Every column that we write, with its headings, unit and format, as data/columns.csv has them."""

import csv
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cache

from regional._language import LANGUAGES, say, speaking
from regional._paths import bundled

# What may stand for a blank in a key. The decimal point of a duration or a period is written p.
_NUMBER = r"\d+(?:[p.,]\d+)?"
_BLANKS = {"t": _NUMBER, "T": _NUMBER, "n": r"\d", "x": "[a-d]", "name": "[a-z3]+"}


@dataclass(frozen=True)
class Column:
    """A column's key, its two headings, its unit, and the decimals that a workbook shows."""

    key: str
    en: str
    pt: str
    unit: str
    decimals: int | None

    @property
    def label(self) -> str:
        """The heading for people, with the unit.

        >>> column("depth_7p5min_10yr_mm").label
        'Depth in 7.5 min, T = 10 years (mm)'
        """
        unit = say(self.unit, self.unit.replace("years", "anos"))
        return say(self.en, self.pt) + (f" ({unit})" if unit else "")


@cache
def declared_columns() -> dict[str, Column]:
    """By key. A key may have blanks, as flow_{T}yr_m3s has."""
    with bundled("columns.csv").open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return {key: Column(key, en, pt, unit, int(n) if n else None) for key, en, pt, unit, n in rows}


def column(key: str) -> Column:
    """The column of this key, with its blanks filled. One that is not ours is its own heading."""
    if key in declared_columns():
        return declared_columns()[key]
    for each in declared_columns().values():
        pattern = re.sub(r"{(\w+)}", lambda blank: f"(?P<{blank[1]}>{_BLANKS[blank[1]]})", each.key)
        if "{" in each.key and (found := re.fullmatch(pattern, key)):
            en, pt = (
                {blank: re.sub(r"(?<=\d)[p.,]", mark, v) for blank, v in found.groupdict().items()}
                for mark in ".,"
            )
            return Column(key, each.en.format(**en), each.pt.format(**pt), each.unit, each.decimals)
    return Column(key, key, key, "", None)


def labels_of(keys: Iterable[object], own: Collection[object] = ()) -> list[str]:
    """The headings of these columns. The user's `own` keep theirs."""
    return [str(key) if key in own else column(str(key)).label for key in keys]


def keys_by_label() -> dict[str, str]:
    """To read a table that we wrote with headings, in either language."""
    keys: dict[str, str] = {}
    for lang in LANGUAGES:
        with speaking(lang):
            keys |= {each.label: each.key for each in reversed(declared_columns().values())}
    return keys


def period_name(key: str, return_period_yr: float) -> str:
    """The column of a quantity at one return period.

    >>> period_name("flow_m3s", 25), period_name("atlas_depth_mm", 0.5)
    ('flow_25yr_m3s', 'atlas_depth_0p5yr_mm')
    """
    stem, unit = key.rsplit("_", 1)
    return f"{stem}_{return_period_yr:.10g}yr_{unit}".replace(".", "p")
