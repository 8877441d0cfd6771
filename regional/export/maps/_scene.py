"""What maps are made from. A folder without maps needs this, but no figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.colors import to_hex

from regional._language import number, say
from regional.atlas._network import Network, Region
from regional.atlas._themes import Theme
from regional.spatial._boundaries import Basins
from regional.spatial._grid import Grid, round_levels


@dataclass(frozen=True)
class Classes:
    """The range of a raster, and its class edges. A constant has none."""

    low: float
    high: float
    levels: tuple[float, ...]
    colours: tuple[str, ...]

    @classmethod
    def of(cls, values: np.ndarray, palette: str = "viridis_r", centre: float = 0) -> "Classes":
        """`RdBu` is for departures from a `centre`, which it leaves white."""
        low, high = float(values.min()), float(values.max())
        # Closer than this, single precision would draw its own rounding.
        if high - low <= 1e-5 * max(abs(low), abs(high)):
            return cls(low, high, (), ())
        levels = round_levels(low, high)
        # The palettes are perceptually uniform. They are tinted, and their darkest parts left out,
        # so that lines and lettering show.
        places = np.linspace(0.02, 0.55 if palette == "magma_r" else 0.72, len(levels) - 1)
        if palette == "RdBu":
            departures = (levels[1:] + levels[:-1]) / 2 - centre
            places = (
                0.5
                + 0.47 * np.sign(departures) * np.abs(departures / np.abs(departures).max()) ** 0.7
            )
        shades = 0.22 + 0.78 * colormaps[palette](places)
        return cls(low, high, tuple(levels.tolist()), tuple(to_hex(shade) for shade in shades))

    def index(self, values: np.ndarray) -> np.ndarray:
        """The class of each value."""
        return np.digitize(values, self.levels[1:-1])

    def share(self, value: float) -> float:
        """How far along the legend a value lies, from 0 to 1."""
        return (value - self.levels[0]) / (self.levels[-1] - self.levels[0])

    @property
    def constant(self) -> bool:
        return not self.levels

    @property
    def value(self) -> str:
        """That of a constant."""
        return self.label((self.low + self.high) / 2)

    def clipped(self, values: np.ndarray) -> np.ndarray:
        """Within the outer levels, which the halo outside the border may pass."""
        sliver = (self.levels[1] - self.levels[0]) / 1000
        return np.clip(values.astype(float), self.levels[0] + sliver, self.levels[-1] - sliver)

    def spans(self) -> list[str]:
        """The legend's text for each class."""
        return [
            f"{self.label(low)} {say('to', 'a')} {self.label(high)}"
            for low, high in pairwise(self.levels)
        ]

    def label(self, level: float) -> str:
        """A level, with as many decimals as the step between levels needs."""
        if self.constant:
            return number(level, ".4g" if abs(level) < 1000 else ".0f")
        step = self.levels[1] - self.levels[0]
        decimals = next(n for n in range(40) if abs(round(step, n) - step) < step * 1e-6)
        return number(level, f".{decimals}f")


Isolines = list[tuple[float, shapely.LineString]]


@dataclass(frozen=True)
class Credits:
    """The small print of a map."""

    method: str
    source: str
    notes: Sequence[str]
    edition: str | None
    climate_year: int | None

    def with_edition(self, title: str) -> str:
        if self.edition is None:
            return title
        return title + say(f", edition\xa0{self.edition}", f", edição\xa0{self.edition}")

    def of(self, theme: Theme) -> list[str]:
        return list(theme.credits or self.paragraphs())

    def tags(self) -> dict[str, str]:
        """For a file's metadata."""
        known = {"edition": self.edition, "climate_year": self.climate_year}
        tags = {"method": self.method, "source": self.source, "notes": " ".join(self.notes)}
        return tags | {key: str(value) for key, value in known.items() if value is not None}

    def paragraphs(self) -> list[str]:
        return [
            say(f"Method: {self.method}.", f"Método: {self.method}."),
            say(f"Data: {self.source}.", f"Dados: {self.source}."),
            *self.notes,
        ]


@dataclass(frozen=True, eq=False)
class Scene:
    """Where themes are mapped, and what their maps say of themselves."""

    grid: Grid
    region: Region
    network: Network
    basins: Basins
    credits: Credits

    def outline_credits(self) -> list[str]:
        whose = say("Outlines: IBGE. Towns: GeoNames.", "Limites: IBGE. Cidades: GeoNames.")
        return [*self.basins.notes(), whose] if self.region.in_state else []


@dataclass(frozen=True, eq=False)
class OwnFits:
    """The gauges' own values of a theme that has one value for the region."""

    xy_m: np.ndarray
    values: np.ndarray
    n_years: np.ndarray
    classes: Classes

    @classmethod
    def of(cls, network: Network, key: str, regional: Classes) -> "OwnFits | None":
        """None where the theme varies, or the gauges differ by little more than rounding."""
        if not regional.constant or key not in network.gauges:
            return None
        values, years = (
            network.gauges.reindex(columns=[key, "n_years"]).to_numpy(float, na_value=np.nan).T
        )
        known = np.isfinite(values)
        if not known.any() or np.ptp(values[known]) <= 0.05 * abs(regional.low):
            return None
        order = np.flatnonzero(known)[np.argsort(-years[known], kind="stable")]  # the small on top
        return cls(
            network.xy_m[order],
            values[order],
            np.nan_to_num(years[order], nan=20),
            Classes.of(np.append(values[known], regional.low), "RdBu", regional.low),
        )

    @property
    def colours(self) -> list[str]:
        return [self.classes.colours[n] for n in self.classes.index(self.values)]


class Plate(NamedTuple):
    """One theme, ready to draw. `values` is a NumPy file of the cells that a map shows.

    `river_gauges_m` are drawn in place of the rain gauges.
    """

    theme: Theme
    classes: Classes
    lines: Isolines
    values: Path
    fits: OwnFits | None = None
    river_gauges_m: np.ndarray | None = None


def gauge_scale(region: Region, network: Network) -> float:
    """The size of a gauge's symbol, from 1 down to 0.5. Many gauges would bury the isolines."""
    count = shapely.contains_xy(region.outline_m.envelope, *network.xy_m.T).sum()
    return float(np.clip((150 / max(count, 1)) ** 0.35, 0.5, 1))


@dataclass(frozen=True, eq=False)
class Sheet:
    """Small maps on one page. With a `key`, it is also a picture of that name."""

    key: str | None
    title: str
    plates: Sequence[Plate]
    formula: str = ""
    detail: str = ""
