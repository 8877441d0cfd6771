"""Inverse distance weighting."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from regional._arguments import one_number
from regional._messages import refusal
from regional.spatial._protocol import checked_gauges, checked_points, in_tiles

_TILE_PAIRS = 100_000


@dataclass(frozen=True)
class Idw:
    """Inverse distance weighting: a mean of the nearest gauges, in which near ones count more.

    With d_i the distance to the gauge whose value is z_i::

        estimate = sum(z_i / d_i^power) / sum(1 / d_i^power)

    On a gauge the result is that gauge's value, or the mean of the gauges that share the point.

    Parameters
    ----------
    power : float
        Above zero. The higher it is, the more the nearest gauge prevails.
    neighbours : int
        How many of the nearest gauges enter the sums.

    References
    ----------
    The defaults are ArcMap's, in which Sampaio (2011) drew her maps. The formula is that of `idw`
    in R's gstat, with `idp` for the power and `nmax` for the neighbours.

    Examples
    --------
    >>> surface = Idw(neighbours=2).fit([[0, 0], [300, 0], [900, 900]], [10, 20, 99])
    >>> print(surface.predict([[100, 0], [300, 0]]))
    [12. 20.]
    """

    power: float = 2.0
    neighbours: int = 12

    def __post_init__(self) -> None:
        object.__setattr__(self, "power", one_number("power", self.power))
        if self.power <= 0:
            raise refusal(
                f"The IDW power is {self.power:g}, but must be a number above zero. 2 is usual.",
                f"A potência do IDW é {self.power:g}, mas deve ser maior que zero. O usual é 2.",
            )
        whole = isinstance(self.neighbours, Integral) and not isinstance(self.neighbours, bool)
        if not whole or self.neighbours < 1:
            raise refusal(
                f"neighbours is {self.neighbours!r}, but must be a whole number, 1 or more.",
                f"neighbours (vizinhos) é {self.neighbours!r}, mas deve ser inteiro, 1 ou mais.",
            )

    def fit(self, xy_m: ArrayLike, values: ArrayLike) -> "IdwSurface":
        """Index the gauges, for any number of predictions.

        Parameters
        ----------
        xy_m : array_like of shape (n, 2)
            The x and y of each gauge, in metres of a projected CRS. There may be 3 to 20,000.
        values : array_like of shape (n,)
            The value at each gauge, in any unit. None may be missing.

        Returns
        -------
        IdwSurface

        Examples
        --------
        >>> surface = Idw().fit([[0, 0], [200, 0], [100, 100]], [10, 20, 60])
        >>> print(surface.predict([200, 0]))
        [20.]
        """
        from scipy.spatial import KDTree  # slow to import, and the default method needs none

        xy, z = checked_gauges(xy_m, values)
        return IdwSurface(self, KDTree(xy), z)


@dataclass(frozen=True, eq=False)
class IdwSurface:
    """What `Idw.fit` returns: the gauges, in a search tree. It can be pickled.

    Examples
    --------
    >>> surface = Idw().fit([[0, 0], [200, 0], [100, 100]], [10, 20, 60])
    >>> print(surface.predict([100, 0]))  # all three are 100 m away
    [30.]
    """

    _method: Idw
    _tree: Any = field(repr=False)
    _values: np.ndarray = field(repr=False)

    def predict(self, xy_m: ArrayLike) -> np.ndarray:
        """The estimate at each point.

        Parameters
        ----------
        xy_m : array_like of shape (n, 2)
            The x and y of each point, in metres, in the gauges' CRS. A lone pair is one point.

        Returns
        -------
        numpy.ndarray of shape (n,)
            In the values' unit, and never beyond the lowest or the highest of them.

        Examples
        --------
        >>> surface = Idw().fit([[0, 0], [200, 0], [100, 100]], [10, 20, 60])
        >>> print(surface.predict([[100, 0], [0, 0]]))
        [30. 10.]
        """
        xy = checked_points(xy_m)
        count = min(self._method.neighbours, len(self._values))
        estimate = np.empty(len(xy))

        def work(tiles: Iterator[slice]) -> None:
            for tile in tiles:
                estimate[tile] = self._weighted(*self._nearest(xy[tile], count))

        in_tiles(len(xy), max(_TILE_PAIRS // count, 1), work)
        return estimate

    def predict_with_variance(self, xy_m: ArrayLike) -> tuple[np.ndarray, None]:
        """The estimate at each point, in the form in which kriging gives it.

        Parameters
        ----------
        xy_m : array_like of shape (n, 2)
            The x and y of each point, in metres, in the gauges' CRS. A lone pair is one point.

        Returns
        -------
        estimate : numpy.ndarray of shape (n,)
            In the values' unit.
        variance : None
            IDW has none.

        Examples
        --------
        >>> surface = Idw().fit([[0, 0], [200, 0], [100, 100]], [10, 20, 60])
        >>> surface.predict_with_variance([100, 0])
        (array([30.]), None)
        """
        return self.predict(xy_m), None

    def _leave_one_out(self) -> tuple[np.ndarray, None]:
        total = len(self._values)
        count = min(self._method.neighbours, total - 1)
        estimate = np.empty(total)

        def work(tiles: Iterator[slice]) -> None:
            for tile in tiles:
                distance, index = self._nearest(self._tree.data[tile], count + 1)
                # A gauge need not come first among those that share its point.
                itself = index == np.arange(tile.start, tile.stop)[:, None]
                others = np.argsort(itself, axis=1, kind="stable")[:, :count]
                kept = (np.take_along_axis(array, others, axis=1) for array in (distance, index))
                estimate[tile] = self._weighted(*kept)

        in_tiles(total, max(_TILE_PAIRS // count, 1), work)
        return estimate, None

    def _nearest(self, xy: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        distance, index = self._tree.query(xy, k=count)
        return distance.reshape(-1, count), index.reshape(-1, count)

    def _weighted(self, distance: np.ndarray, index: np.ndarray) -> np.ndarray:
        # Ratios to the nearest distance cannot overflow, whatever the power.
        ratio = np.divide(distance[:, :1], distance, out=np.ones_like(distance), where=distance > 0)
        weights = ratio**self._method.power
        values = self._values[index]
        nearest = values[:, :1]
        return nearest[:, 0] + (weights * (values - nearest)).sum(axis=1) / weights.sum(axis=1)
