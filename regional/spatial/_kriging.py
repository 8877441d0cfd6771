"""Ordinary kriging that knows each gauge's own error variance."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from regional._errors import caution, refusal
from regional._language import listing
from regional.spatial._likelihood import fit_variogram
from regional.spatial._protocol import (
    checked_column,
    checked_gauges,
    checked_points,
    is_constant,
    shared_points,
)
from regional.spatial._tiles import in_tiles
from regional.spatial._variogram import Variogram, correlation, distances

# Gauge-to-point pairs in a tile: fewer make threads wait on Python, more leave the cache.
_TILE_PAIRS = 200_000
_LEAST_TILE = 256
# The triangular product is made in this many bands of rows, which skips most of its zeros.
_BANDS = 4


@dataclass(frozen=True, eq=False)
class KrigingSurface:
    """A solved kriging system. With C = L L' the gauges' covariance, it keeps the inverse of L."""

    variogram: Variogram
    _xy_m: np.ndarray = field(repr=False)
    _values: np.ndarray = field(repr=False)
    _error_variance: np.ndarray = field(repr=False)
    _whitener: np.ndarray = field(repr=False)
    _mean: float = field(repr=False)
    _weights: np.ndarray = field(repr=False)  # C^-1 (values - mean)
    _sums: np.ndarray = field(repr=False)  # C^-1 1
    _exact: bool = field(repr=False)

    def predict(self, xy_m: ArrayLike) -> np.ndarray:
        """The estimate at each point."""
        return self._predict(checked_points(xy_m), with_variance=False)[0]

    def predict_with_variance(self, xy_m: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The estimate and the kriging variance, nugget included, at each point."""
        return self._predict(checked_points(xy_m), with_variance=True)

    def _continuous(self) -> "KrigingSurface":
        """The same surface without the nugget's spike at each gauge's very position."""
        return replace(self, _exact=False)

    def _predict(self, xy: np.ndarray, *, with_variance: bool) -> tuple[np.ndarray, np.ndarray]:
        model, gauges, count = self.variogram, self._xy_m, len(self._xy_m)
        sill = model.partial_sill
        estimate, variance = np.empty(len(xy)), np.empty(len(xy) if with_variance else 0)
        if sill + model.nugget == 0 and not self._error_variance.any():
            estimate[:], variance[:] = self._mean, 0
            return estimate, variance
        tile_size = max(_TILE_PAIRS // count, _LEAST_TILE)
        linear = sill * np.stack([self._weights, self._sums])
        total = self._sums.sum()
        bands = list(pairwise(np.linspace(0, count, _BANDS + 1).astype(int)))
        # As products (g, 1)·(1, -p) the differences g - p are as exact, and BLAS is faster.
        scaled = (gauges - gauges[0]) / model.range_m
        east, north = (np.column_stack([axis, np.ones(count)]) for axis in scaled.T)

        def work(tiles: Iterator[slice]) -> None:
            buffers = np.empty((2, count * min(tile_size, len(xy))))
            for tile in tiles:
                size = tile.stop - tile.start
                rho, spare = buffers[:, : count * size].reshape(2, count, size)
                points = np.ones((3, size))
                points[1:] = (gauges[0] - xy[tile]).T / model.range_m
                np.square(np.matmul(east, points[:2], out=rho), out=rho)
                rho += np.square(np.matmul(north, points[::2], out=spare), out=spare)
                on_gauge = rho == 0 if self._exact and rho.min() == 0 else None
                correlation(model.model, np.sqrt(rho, out=rho))
                departure, weight = linear @ rho
                estimate[tile] = self._mean + departure
                if with_variance:
                    for top, end in bands:
                        np.matmul(self._whitener[top:end, :end], rho[:end], out=spare[top:end])
                    explained = sill**2 * np.einsum("ij,ij->j", spare, spare)
                    unexplained = sill + model.nugget - explained + (1 - weight) ** 2 / total
                    variance[tile] = np.maximum(unexplained, 0)
                if on_gauge is not None:
                    hit = on_gauge.any(axis=0)
                    estimate[tile][hit] = self._values @ on_gauge[:, hit] / on_gauge.sum(0)[hit]
                    if with_variance:
                        variance[tile][hit] = 0

        in_tiles(len(xy), tile_size, work)
        return estimate, variance

    def _leave_one_out(self) -> tuple[np.ndarray, np.ndarray]:
        """In closed form, from the diagonal of the bordered system's inverse (Dubrule, 1983)."""
        if self.variogram.partial_sill + self.variogram.nugget + self._error_variance.max() == 0:
            return self._values.copy(), np.zeros_like(self._values)
        diagonal = (self._whitener**2).sum(axis=0) - self._sums**2 / self._sums.sum()
        return self._values - self._weights / diagonal, 1 / diagonal - self._error_variance


@dataclass(frozen=True)
class Kriging:
    """Ordinary kriging with all gauges as neighbours.

    Without a variogram it fits an exponential one with a nugget, by restricted maximum likelihood,
    and warns if that shows no spatial structure.

    >>> model = Variogram("exponential", partial_sill=1.0, range_m=500.0)
    >>> corners = [[0, 0], [1000, 0], [0, 1000], [1000, 1000]]
    >>> print(Kriging(model).fit(corners, [1, 2, 3, 6]).predict([[500, 500], [0, 0]]).round(6))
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

        Without `error_variance` the surface returns each gauge's value at its very position, as in
        gstat and PyKrige (their mean, where gauges share a point). With it, the values are taken
        as noisy and the surface is continuous.
        """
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
                )
        elif variogram.range_m >= 1000 and (np.abs(xy) <= (180, 90)).all():
            raise refusal(
                f"The coordinates look like degrees, but range_m is {variogram.range_m:g} m. "
                "Project them to metres first.",
                f"As coordenadas parecem graus, mas range_m é {variogram.range_m:g} m. "
                "Projete-as para metros antes.",
            )
        return _solve(variogram, xy, z, errors)


def require_spread(xy_m: np.ndarray) -> None:
    """Refuse gauges that give no distances to build a variogram on."""
    if len(np.unique(xy_m, axis=0)) < 3:
        raise refusal(
            "The gauges stand at fewer than three different points. Check their coordinates.",
            "Os postos estão em menos de três pontos distintos. Confira as coordenadas.",
        )


def _checked_errors(error_variance: ArrayLike | None, count: int) -> np.ndarray:
    given: Any = 0.0 if error_variance is None else error_variance
    given = [given] * count if np.isscalar(given) else given
    errors = checked_column(given, "error_variance", count)
    if (errors < 0).any():
        rows = listing(np.flatnonzero(errors < 0))
        raise refusal(
            f"error_variance is negative at index {rows}. Give the squared standard error.",
            f"error_variance é negativa no índice {rows}. Informe o erro padrão ao quadrado.",
        )
    return errors


def _solve(model: Variogram, xy: np.ndarray, z: np.ndarray, errors: np.ndarray) -> KrigingSurface:
    noise = model.nugget + errors
    if model.partial_sill + noise.max() == 0 and is_constant(z):
        whitener = np.eye(len(z))
    else:
        for group in shared_points(xy):
            if (noise[group] == 0).sum() > 1:
                raise refusal(
                    f"The gauges at index {listing(group)} stand at the same point, and the model "
                    "has no nugget. Merge them, or give a nugget or an error_variance.",
                    f"Os postos de índice {listing(group)} estão no mesmo ponto, e o modelo não "
                    "tem efeito pepita. Junte-os, ou informe nugget ou error_variance.",
                )
        covariance = correlation(model.model, distances(xy, xy) / model.range_m)
        covariance *= model.partial_sill
        covariance[np.diag_indices(len(z))] += noise
        whitener = _inverse_factor(covariance)
    sums = whitener.T @ whitener.sum(axis=1)
    # Counting from one of the values keeps a constant column exactly constant.
    mean = float(z[0] + sums @ (z - z[0]) / sums.sum())
    weights = whitener.T @ (whitener @ (z - mean))
    return KrigingSurface(model, xy, z, errors, whitener, mean, weights, sums, not errors.any())


def _inverse_factor(covariance: np.ndarray) -> np.ndarray:
    try:
        whitener = np.tril(np.linalg.inv(np.linalg.cholesky(covariance)))
        # Past this, rounding would show in the estimates.
        if np.abs(whitener).max() ** 2 * np.median(covariance.diagonal()) < 1e11:
            return whitener
    except np.linalg.LinAlgError:
        pass
    raise refusal(
        "The kriging system is singular: gauges are too close together for this model. "
        "Give it a nugget, or use the exponential model.",
        "O sistema de krigagem é singular: há postos próximos demais para este modelo. "
        "Inclua um efeito pepita (nugget), ou use o modelo exponencial.",
    )
