"""The atlas's estimates at the places asked for, with what a result must remember of the asking."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from regional._arguments import call_text, chosen_language
from regional._language import say, speaking
from regional.atlas._estimates import SiteEstimates
from regional.atlas._places import asked_again
from regional.export._tables import plain_cell


@dataclass(frozen=True, eq=False)
class Lookup:
    """Estimates, the columns of the user's table of places, and the call and files behind them."""

    estimates: SiteEstimates
    own: pd.DataFrame | None
    source: str  # names the places in a message
    made_by: str
    inputs: tuple[object, ...]

    def then(self, method: str, keywords: Mapping[str, Any]) -> "Lookup":
        """For a further call, and with the place's warnings in the language that it names."""
        lookup = replace(self, made_by=f"{self.made_by}.{call_text(method, **keywords)}")
        if keywords.get("lang") is None:
            return lookup
        with speaking(chosen_language(keywords["lang"])):
            return replace(lookup, estimates=asked_again(self.estimates))


_REMINDERS = ("own_gauges_added", "official_equation", "approximate_basins")


def for_the_screen(warnings: Iterable[str], *unsaid: str) -> list[str]:
    """All but the reminders that every answer has, which files and reports carry."""
    return [text for text in warnings if getattr(text, "kind", "") not in (*_REMINDERS, *unsaid)]


_LISTED_ROWS = 5


def row_warnings(
    warnings: Sequence[Sequence[str]], answered: Sequence[bool] | np.ndarray
) -> list[str]:
    """Those of the first few rows of a table, and how many more have some."""
    rows = [row for row, notes in enumerate(warnings) if notes and answered[row]]
    said = [f"#{row + 1}: {' '.join(warnings[row])}" for row in rows[:_LISTED_ROWS]]
    if more := len(rows[_LISTED_ROWS:]):
        said.append(
            say(
                f"{more} more places have warnings. See the warnings column.",
                f"Mais {more} locais têm avisos. Veja a coluna warnings.",
            )
        )
    return said


def period_notes(
    estimates: SiteEstimates, return_period_yr: ArrayLike, *, with_equation: bool = True
) -> list[str]:
    """What Python raises for these return periods, once the estimates are `against_records`."""
    above = (
        each for each in estimates.warnings[0] if getattr(each, "kind", "") == "record_above_design"
    )
    return [
        *(above if len(estimates.warnings) == 1 else ()),
        *estimates.request_notes(return_period_yr, with_equation=with_equation),
    ]


def input_records(own: pd.DataFrame | None, count: int) -> list[dict[str, Any]]:
    """What the JSON of each row gains from the user's own columns."""
    if own is None:
        return [{}] * count
    return [
        {"input": dict(zip(own.columns, map(plain_cell, cells), strict=True))}
        for _, *cells in own.itertuples(name=None)
    ]
