"""Ordinary kriging that knows each gauge's own error variance."""

from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from regional._language import listing
from regional._messages import caution, refusal
from regional.spatial._protocol import (
    LARGE_NETWORK,
    as_floats,
    checked_column,
    checked_gauges,
    checked_points,
    is_constant,
    one_blas_thread,
    shared_points,
)
from regional.spatial._variogram import Variogram
from regional.spatial.kriging._covariance import Sums, whitener
from regional.spatial.kriging._iteration import solved
from regional.spatial.kriging._likelihood import fit_variogram
from regional.spatial.kriging._neighbourhoods import Neighbourhoods
from regional.spatial.kriging._patches import summed

_SLOW_TO_FACTOR = 6000  # the whole matrix of so many gauges takes about 1 GB


@dataclass(frozen=True, eq=False)
class KrigingSurface:
    """What `Kriging.fit` returns: a solved kriging system. It can be pickled.

    Attributes
    ----------
    variogram : Variogram
        The model that was given, or the one that was fitted.

    Examples
    --------
    >>> model = Variogram(partial_sill=1.0, range_m=500.0)
    >>> corners = [[0, 0], [1000, 0], [0, 1000], [1000, 1000]]
    >>> surface = Kriging(model).fit(corners, [1, 2, 3, 6])
    >>> surface.variogram.range_m
    500.0
    """

    variogram: Variogram
    _xy_m: np.ndarray = field(repr=False)
    _values: np.ndarray = field(repr=False)
    _error_variance: np.ndarray = field(repr=False)
    # With C = L L' the gauges' covariance: the inverse of L or, in a large network, neighbourhoods.
    _inverse: np.ndarray | Neighbourhoods = field(repr=False)
    _mean: float = field(repr=False)
    _weights: np.ndarray = field(repr=False)  # C^-1 (values - mean)
    _sums: np.ndarray = field(repr=False)  # C^-1 1
    _exact: bool = field(repr=False)

    def predict(self, xy_m: ArrayLike) -> np.ndarray:
        """The estimate at each point.

        Parameters
        ----------
        xy_m : array_like of shape (n, 2)
            The x and y of each point, in metres, in the gauges' CRS. A lone pair is one point.

        Returns
        -------
        numpy.ndarray of shape (n,)
            In the values' unit.

        Examples
        --------
        >>> model = Variogram(partial_sill=1.0, range_m=500.0)
        >>> corners = [[0, 0], [1000, 0], [0, 1000], [1000, 1000]]
        >>> surface = Kriging(model).fit(corners, [1, 2, 3, 6])
        >>> print(surface.predict([[500, 500], [0, 0]]).round(6))
        [3. 1.]
        """
        return self._predict(checked_points(xy_m), with_variance=False)[0]

    def predict_with_variance(self, xy_m: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The estimate and the kriging variance at each point.

        Parameters
        ----------
        xy_m : array_like of shape (n, 2)
            The x and y of each point, in metres, in the gauges' CRS. A lone pair is one point.

        Returns
        -------
        estimate : numpy.ndarray of shape (n,)
            In the values' unit.
        variance : numpy.ndarray of shape (n,)
            Of the estimate's error, nugget included, in the square of the values' unit.

        Examples
        --------
        >>> model = Variogram(partial_sill=1.0, range_m=500.0)
        >>> corners = [[0, 0], [1000, 0], [0, 1000], [1000, 1000]]
        >>> surface = Kriging(model).fit(corners, [1, 2, 3, 6])
        >>> estimate, variance = surface.predict_with_variance([[500, 500], [0, 0]])
        >>> print(variance.round(3))
        [0.846 0.   ]
        """
        estimate, variance = self._predict(checked_points(xy_m), with_variance=True)
        return estimate, variance

    def _continuous(self) -> "KrigingSurface":
        """The same surface without the nugget's spike at each gauge's very position."""
        return replace(self, _exact=False)

    @property
    def _local(self) -> bool:
        return isinstance(self._inverse, Neighbourhoods)

    @property
    def _certain(self) -> bool:
        return self.variogram.partial_sill + self.variogram.nugget + self._error_variance.max() == 0

    def _predict(self, xy: np.ndarray, *, with_variance: bool) -> np.ndarray:
        """A row of estimates and, if asked for, one of variances."""
        model, total = self.variogram, self._sums.sum()
        rows = 2 if with_variance else 1
        if self._certain:
            return np.repeat([[self._mean], [0.0]][:rows], len(xy), axis=1)
        sill = model.partial_sill
        factor = self._inverse if with_variance and isinstance(self._inverse, np.ndarray) else None

        def finish(terms: np.ndarray) -> np.ndarray:
            terms[0] += self._mean
            if with_variance:
                terms[1] = sill + model.nugget + (1 - terms[1]) ** 2 / total
            if factor is not None:
                terms[1] -= sill**2 * terms[2]
            return terms[:rows]

        linear = sill * np.stack([self._weights, self._sums][:rows])
        # The second term allows for rounding in values that are large beside their spread.
        scales = (np.ptp(self._values) + 1e-5 * abs(self._mean), sill + model.nugget + 1 / total)
        result = summed(Sums(model, self._xy_m, linear, factor, scales[:rows], finish), xy)
        if with_variance and isinstance(self._inverse, Neighbourhoods) and sill > 0:
            result[1] -= self._inverse.explained(xy)
        np.maximum(result[1:], 0, out=result[1:])
        if self._exact:
            hit, values = _on_gauges(xy, self._xy_m, self._values)
            result[0, hit], result[1:, hit] = values, 0
        return result

    def _leave_one_out(self) -> tuple[np.ndarray, np.ndarray]:
        """In closed form, from the diagonal of the bordered system's inverse (Dubrule, 1983)."""
        if self._certain:
            return self._values.copy(), np.zeros_like(self._values)
        if isinstance(self._inverse, Neighbourhoods):
            diagonal = self._inverse.inverse_diagonal()
        else:
            diagonal = np.einsum("ij,ij->j", self._inverse, self._inverse)
        diagonal -= self._sums**2 / self._sums.sum()
        return self._values - self._weights / diagonal, 1 / diagonal - self._error_variance


@dataclass(frozen=True)
class Kriging:
    """Ordinary kriging, with all gauges as neighbours.

    Let z be the gauges' values, C their covariance matrix, and c their covariance with a point.
    The diagonal of C includes the nugget and each gauge's error variance. Then::

        mean = 1' C^-1 z / (1' C^-1 1)
        estimate = mean + c' C^-1 (z - mean)
        variance = partial_sill + nugget - c' C^-1 c + (1 - 1' C^-1 c)^2 / (1' C^-1 1)

    Beyond 1,000 gauges the likelihood and the variance come from neighbourhoods, and the estimate
    still rests on all gauges. A gaussian model is always solved whole.

    Parameters
    ----------
    variogram : Variogram, optional
        Without one, `fit` finds an exponential model with a nugget by restricted maximum
        likelihood, and warns if that shows no spatial structure.

    References
    ----------
    With no error variances it gives the answers of `krige` in R's gstat: Pebesma, E. J. (2004),
    Multivariable geostatistics in S: the gstat package, Computers & Geosciences 30, 683-691.

    Examples
    --------
    >>> model = Variogram(partial_sill=1.0, range_m=500.0)
    >>> corners = [[0, 0], [1000, 0], [0, 1000], [1000, 1000]]
    >>> surface = Kriging(model).fit(corners, [1, 2, 3, 6])
    >>> print(surface.predict([[500, 500], [0, 0]]).round(6))
    [3. 1.]
    """

    variogram: Variogram | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.variogram, Variogram | None):
            raise refusal(
                f"Kriging takes a Variogram or nothing, not {self.variogram!r}.",
                f"Kriging recebe um Variogram ou nada, e não {self.variogram!r}.",
            )

    def fit(
        self, xy_m: ArrayLike, values: ArrayLike, error_variance: ArrayLike | None = None
    ) -> KrigingSurface:
        """Solve the system once, for any number of predictions.

        Parameters
        ----------
        xy_m : array_like of shape (n, 2)
            The x and y of each gauge, in metres of a projected CRS. There may be 3 to 20,000.
        values : array_like of shape (n,)
            The value at each gauge, in any unit. None may be missing.
        error_variance : float or array_like of shape (n,), optional
            The squared standard error of each value, or one for all. With it, the values are taken
            as noisy and the surface is continuous. Without it, the surface returns each gauge's
            value at its very position, as in gstat and PyKrige, or their mean where gauges share
            a point.

        Returns
        -------
        KrigingSurface

        Examples
        --------
        >>> model = Variogram(partial_sill=1.0, range_m=500.0)
        >>> corners = [[0, 0], [1000, 0], [0, 1000], [1000, 1000]]
        >>> noisy = Kriging(model).fit(corners, [1, 2, 3, 6], error_variance=0.5)
        >>> print(noisy.predict([0, 0]).round(2))  # drawn from 1 towards the mean
        [1.67]
        """
        return self._fit(xy_m, values, error_variance, may_be_local=True)

    def _fit(
        self,
        xy_m: ArrayLike,
        values: ArrayLike,
        error_variance: ArrayLike | None,
        *,
        may_be_local: bool,
    ) -> KrigingSurface:
        xy, z = checked_gauges(xy_m, values)
        errors = _checked_errors(error_variance, len(z))
        require_spread(xy)
        variogram = self.variogram
        if variogram is None:
            variogram, structured = fit_variogram("exponential", xy, z, errors)
            if not structured:
                caution(
                    "The values show no spatial structure beyond chance: "
                    "the surface is little more than their mean.",
                    "Os valores não mostram estrutura espacial além do acaso: "
                    "a superfície é pouco mais que a média deles.",
                    kind="no_spatial_structure",
                )
        elif variogram.range_m >= 1000 and (np.abs(xy) <= (180, 90)).all():
            raise refusal(
                f"The coordinates look like degrees, but range_m is {variogram.range_m:g} m. "
                "Project them to metres first.",
                f"As coordenadas parecem graus, mas range_m é {variogram.range_m:g} m. "
                "Projete-as para metros antes.",
            )
        return _solve(variogram, xy, z, errors, local=may_be_local and len(z) > LARGE_NETWORK)


def require_spread(xy_m: np.ndarray) -> None:
    """Refuse gauges that give no distances to build a variogram on."""
    if len(np.unique(xy_m, axis=0)) < 3:
        raise refusal(
            "The gauges stand at fewer than three different points. Check their coordinates.",
            "Os postos estão em menos de três pontos distintos. Confira as coordenadas.",
        )


def _checked_errors(error_variance: ArrayLike | None, count: int) -> np.ndarray:
    given = as_floats(0.0 if error_variance is None else error_variance, "error_variance")
    if given.ndim == 0:
        given = np.full(count, given)
    errors = checked_column(given, "error_variance", count)
    if (errors < 0).any():
        rows = listing(np.flatnonzero(errors < 0))
        raise refusal(
            f"error_variance is negative at index {rows}. Give the squared standard error.",
            f"error_variance é negativa no índice {rows}. Informe o erro padrão ao quadrado.",
        )
    return errors


def _solve(
    model: Variogram, xy: np.ndarray, z: np.ndarray, errors: np.ndarray, *, local: bool
) -> KrigingSurface:
    noise = model.nugget + errors
    surface = partial(KrigingSurface, model, xy, z, errors, _exact=not errors.any())
    if model.partial_sill + noise.max() == 0 and is_constant(z):
        return surface(np.empty(0), float(z[0] + np.mean(z - z[0])), z * 0, np.ones_like(z))
    for group in shared_points(xy):
        if (noise[group] == 0).sum() > 1:
            raise refusal(
                f"The gauges at index {listing(group)} stand at the same point, and the model "
                "has no nugget. Merge them, or give a nugget or an error_variance.",
                f"Os postos de índice {listing(group)} estão no mesmo ponto, e o modelo não "
                "tem efeito pepita. Junte-os, ou informe nugget ou error_variance.",
            )
    # Under a gaussian model near gauges do not screen far ones, so neighbourhoods would not do.
    if local and model.model != "gaussian":
        middle = np.median(z)
        solution = solved(model, xy, noise, np.column_stack([np.ones_like(z), z - middle]))
        if solution is not None:
            sums, weights = solution.T
            shift = weights.sum() / sums.sum()
            neighbourhoods = Neighbourhoods(model, xy, noise)
            return surface(neighbourhoods, float(middle + shift), weights - shift * sums, sums)
    if len(z) > _SLOW_TO_FACTOR:
        caution(
            f"This model needs all {len(z)} points solved at once, which can take minutes and "
            "gigabytes. Remove any repeated rows; or use an exponential model with a "
            "nugget, or IDW.",
            f"Este modelo exige resolver os {len(z)} pontos de uma vez, o que pode levar "
            "minutos e gigabytes. Remova linhas repetidas; ou use modelo exponencial com efeito "
            "pepita, ou IDW.",
            kind="kriging_slow",
        )
    with one_blas_thread() if len(z) <= LARGE_NETWORK else nullcontext():
        factor = whitener(model, xy, noise)
        sums = factor.T @ factor.sum(axis=1)
        # Counting from one of the values keeps a constant column exactly constant.
        mean = float(z[0] + sums @ (z - z[0]) / sums.sum())
        return surface(factor, mean, factor.T @ (factor @ (z - mean)), sums)


def _on_gauges(xy: np.ndarray, gauges: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The indices of the points that stand on gauges, and the mean of the gauges at each."""

    def hashed(points: np.ndarray) -> np.ndarray:
        bits = (points[:, 0] + np.pi * points[:, 1] + 0.0).view(np.uint64)
        return (bits * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(46)).view(np.int64)

    # A table of hashes rules out nearly all points, far faster than a search would.
    possible = np.zeros(2**18, bool)
    possible[hashed(gauges)] = True
    starts = range(0, max(len(xy), 1), 2**15)
    rows = np.concatenate([s + np.flatnonzero(possible[hashed(xy[s : s + 2**15])]) for s in starts])
    places, group = np.unique(gauges[:, 0] + 1j * gauges[:, 1], return_inverse=True)
    asked = xy[rows, 0] + 1j * xy[rows, 1]
    found = np.minimum(np.searchsorted(places, asked), len(places) - 1)
    hit = places[found] == asked
    return rows[hit], (np.bincount(group, z) / np.bincount(group))[found[hit]]
