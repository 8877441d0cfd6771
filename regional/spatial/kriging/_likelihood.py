"""A variogram by restricted maximum likelihood (REML), given each gauge's own error variance."""

from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial

import numpy as np

from regional.spatial._protocol import LARGE_NETWORK, is_constant, on_each, one_blas_thread
from regional.spatial._variogram import Variogram, correlation, correlation_slope, distances
from regional.spatial.kriging._covariance import Block, chain, correlations, inverted


@dataclass(frozen=True, eq=False)
class BlockProblem:
    """Values of unit variance, in a network of unit diameter.

    Parameters are (partial sill, nugget, ln range). Each block adds its share of ln|C| and of
    S' C^-1 S, where the columns of S are the ones and the values.
    """

    model: str
    xy: np.ndarray
    values: np.ndarray
    error_variance: np.ndarray
    blocks: list[Block]
    least_gain = 0.05  # in deviance, for the search to go on

    def deviance(self, parameters: np.ndarray) -> float:
        """-2 ln(restricted likelihood), less a constant."""
        if parameters[0] == 0:
            noise, sides = parameters[1] + self.error_variance, self._sides(slice(None))
            shares = [(np.log(noise).sum(), sides.T / noise @ sides)]
        else:
            try:
                shares = on_each(partial(self._share, parameters), self.blocks)
            except np.linalg.LinAlgError:
                return np.inf
        log_determinant, ((ones, mixed), (_, squares)) = _totals(shares)
        return float(log_determinant + np.log(ones) + squares - mixed**2 / ones)

    def score(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The deviance's gradient, and very nearly its expected Hessian."""
        shares = on_each(partial(self._slopes, parameters), self.blocks)
        gram, traces, slopes, hessian = _totals(shares)
        residual = np.array([-gram[0, 1] / gram[0, 0], 1])
        return traces + slopes[:, 0, 0] / gram[0, 0] + slopes @ residual @ residual, hessian

    def _sides(self, gauges: np.ndarray | slice) -> np.ndarray:
        values = self.values[gauges]
        return np.column_stack([np.ones_like(values), values])

    def _share(self, parameters: np.ndarray, block: Block) -> tuple[float, np.ndarray]:
        sill, nugget, log_range = parameters
        gauges, count = block.gauges, len(block.gauges)
        xy = self.xy[gauges] * np.exp(-log_range)
        # Bordered by S, the Cholesky factor holds L^-1 S in its last rows.
        matrix = np.zeros((count + 2, count + 2))
        np.multiply(correlations(self.model, xy, xy.T), sill, out=matrix[:count, :count])
        matrix[count:, :count] = self._sides(gauges).T
        matrix.flat[:: count + 3] += np.append(nugget + self.error_variance[gauges], [1e100] * 2)
        lower, new = np.linalg.cholesky(matrix), slice(block.given, count)
        white = lower[count:, new]
        return 2 * np.log(lower.diagonal()[new]).sum(), white @ white.T

    def _slopes(self, parameters: np.ndarray, block: Block) -> tuple[np.ndarray, ...]:
        sill, nugget, log_range = parameters
        gauges, new = block.gauges, slice(block.given, None)
        ratio = distances(self.xy[gauges], self.xy[gauges]) * np.exp(-log_range)
        rho = correlation(self.model, ratio.copy())
        matrix = sill * rho
        matrix.flat[:: len(gauges) + 1] += nugget + self.error_variance[gauges]
        whitener = inverted(np.linalg.cholesky(matrix))
        white, rows = whitener @ self._sides(gauges), whitener[new]
        slope = correlation_slope(self.model, ratio, rho)
        # The new rows of L^-1 dC L^-T. Their part under the given gauges stands twice in the whole.
        change = np.stack([rows @ rho, rows, sill * rows @ slope]) @ whitener.T
        twice = np.where(np.arange(len(gauges)) < block.given, 2.0, 1.0)
        slopes = -white[new].T @ (change * twice) @ white
        hessian = (change * twice).reshape(3, -1) @ change.reshape(3, -1).T
        if not block.given:
            # Estimating the mean costs information, nearly all of it in this block.
            unit = white[:, 0] / np.linalg.norm(white[:, 0])
            along = change @ unit
            hessian += np.outer(along @ unit, along @ unit) - 2 * along @ along.T
        return white[new].T @ white[new], np.einsum("kii->k", change[:, :, new]), slopes, hessian


def _totals(shares: list) -> list[np.ndarray]:
    return [np.sum(column, axis=0) for column in zip(*shares, strict=True)]


# A variogram by restricted maximum likelihood (REML), given each gauge's own error variance.  The
# search is Fisher scoring in NumPy. It needs about ten steps, and importing scipy.optimize alone
# would take longer than the rest of `regional idf`. The tests check it against SciPy's optimiser.


# Bounds of the range over the network's diameter: about 10 to 3,000 km in Rio Grande do Sul.
_SHORTEST, _LONGEST = 1 / 70, 4.0
# A trace of nugget, as a share of the variance, keeps coincident gauges solvable.
_LEAST_NUGGET = 1e-8
# Twice the gain in log-likelihood over independent values that counts as structure. Pure noise
# passes it about one time in twenty.
_STRUCTURE = 4.0


@dataclass(frozen=True)
class _Problem:
    """Values of unit variance. Parameters are (partial sill, nugget, ln(range/diameter))."""

    model: str
    distance: np.ndarray
    values: np.ndarray
    error_variance: np.ndarray
    least_gain = 1e-7  # in deviance, for the search to go on

    def covariance(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        sill, nugget, log_range = parameters
        rho = correlation(self.model, self.distance * np.exp(-log_range))
        return sill * rho + np.diag(nugget + self.error_variance), rho

    def deviance(self, parameters: np.ndarray) -> float:
        """-2 ln(restricted likelihood), less a constant."""
        matrix, _ = self.covariance(parameters)
        try:
            lower = np.linalg.cholesky(matrix)
        except np.linalg.LinAlgError:
            return np.inf
        sides = np.column_stack([np.ones_like(self.values), self.values])
        (ones, mixed), (_, squares) = sides.T @ np.linalg.solve(matrix, sides)
        return float(2 * np.log(lower.diagonal()).sum() + np.log(ones) + squares - mixed**2 / ones)

    def score(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The deviance's gradient, and its expected Hessian."""
        matrix, rho = self.covariance(parameters)
        inverse = np.linalg.inv(matrix)
        sums = inverse.sum(axis=0)
        projector = inverse - np.outer(sums, sums) / sums.sum()
        slope = correlation_slope(self.model, self.distance * np.exp(-parameters[2]), rho)
        products = [projector @ rho, projector, parameters[0] * projector @ slope]
        weights = projector @ self.values
        gradient = [np.trace(product) - self.values @ product @ weights for product in products]
        hessian = [[np.einsum("ij,ji", p, q) for p in products] for q in products]
        return np.array(gradient), np.array(hessian)


def fit_variogram(
    model: str, xy_m: np.ndarray, values: np.ndarray, error_variance: np.ndarray
) -> tuple[Variogram, bool]:
    """The likeliest model, and whether it beats independent values by more than chance."""
    large = len(values) > LARGE_NETWORK
    diameter = _width(xy_m) if large else float(distances(xy_m, xy_m).max())
    if is_constant(values):
        return Variogram(model, partial_sill=0.0, range_m=diameter), True
    variance = float(values.var())
    scaled = (values - values.mean()) / np.sqrt(variance)
    errors = error_variance / variance
    problem: _Problem | BlockProblem
    if large:
        problem = BlockProblem(model, (xy_m - xy_m[0]) / diameter, scaled, errors, chain(xy_m))
    else:
        problem = _Problem(model, distances(xy_m, xy_m) / diameter, scaled, errors)

    low = np.array([0, _LEAST_NUGGET, np.log(_SHORTEST)])
    high = np.array([np.inf, np.inf, np.log(_LONGEST)])
    signal = max(1 - problem.error_variance.mean(), 0.1)
    starts = [
        np.array([share * signal * max(1, np.exp(log_range)), (1 - share) * signal, log_range])
        for log_range in np.linspace(low[2], high[2], 8)
        for share in (0.3, 0.9)
    ]
    with one_blas_thread() if len(values) < 500 else nullcontext():
        best, deviance = _descend(problem, min(starts, key=problem.deviance), low, high)
        flat, flat_deviance = _descend(
            problem, np.array([0, signal, low[2]]), low, np.array([0, np.inf, low[2]])
        )
    sill, nugget, log_range = best if deviance < flat_deviance else flat
    variogram = Variogram(
        model,
        partial_sill=float(sill * variance),
        range_m=float(np.exp(log_range) * diameter),
        nugget=float(nugget * variance),
    )
    return variogram, flat_deviance - deviance > _STRUCTURE


def _width(xy_m: np.ndarray) -> float:
    """The diameter within 0.004%, without the distances of all pairs."""
    angles = np.radians(np.arange(180))
    return max(float(np.ptp(xy_m @ [np.cos(angle), np.sin(angle)])) for angle in angles)


def _descend(
    problem: _Problem | BlockProblem, parameters: np.ndarray, low: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, float]:
    """Fisher scoring within bounds, halving any step that does not help."""
    deviance = problem.deviance(parameters)
    for _ in range(100):
        step = _free_step(*problem.score(parameters), parameters <= low, parameters >= high)
        step /= max(abs(step[2]), 1)
        for _ in range(25):
            trial = np.clip(parameters + step, low, high)
            if (trial_deviance := problem.deviance(trial)) < deviance:
                break
            step /= 2
        else:
            break
        gain, parameters, deviance = deviance - trial_deviance, trial, trial_deviance
        if gain < problem.least_gain:
            break
    return parameters, deviance


def _free_step(
    gradient: np.ndarray, hessian: np.ndarray, at_low: np.ndarray, at_high: np.ndarray
) -> np.ndarray:
    """Newton's step in the parameters that are not pressing against a bound."""
    free = ~((at_low & (gradient > 0)) | (at_high & (gradient < 0))) & (hessian.diagonal() > 0)
    while True:
        step = np.zeros(3)
        unit = np.sqrt(hessian.diagonal()[free])
        scaled = hessian[np.ix_(free, free)] / np.outer(unit, unit)
        step[free] = -np.linalg.lstsq(scaled, gradient[free] / unit, rcond=1e-12)[0] / unit
        blocked = (at_low & (step < 0)) | (at_high & (step > 0))
        if not blocked.any():
            return step
        free &= ~blocked
