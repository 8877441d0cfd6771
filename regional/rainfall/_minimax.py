"""The two equations fitted to any table of depths, with the least worst relative error."""

from collections.abc import Callable, Sequence

import numpy as np

_PDF_BOUNDS = [(-5, 5), (1e-3, None), (np.log(2e-4), np.log(40))]


def fit_idf_table(
    t: np.ndarray, period: np.ndarray, depth_mm: np.ndarray
) -> tuple[list[float], float]:
    """a, b, c and d, and the worst error, for depths by duration (rows) and return period."""
    t, level = t[:, None], float(depth_mm.mean())
    intensity = depth_mm * 60 / t / level

    def errors(p: np.ndarray) -> np.ndarray:
        return np.exp(p[0]) * period ** p[1] / (t + 10 * p[2]) ** p[3] / intensity - 1

    start = [np.log(10), 0.17, 1, 0.75]
    p, worst = _minimax(errors, start, [(None, None), (0, 0.7), (0, 20), (0.2, 2)])
    return [float(np.exp(p[0]) * level), p[1], 10 * p[2], p[3]], worst


def fit_pdf_table(t: np.ndarray, period: np.ndarray, depth_mm: np.ndarray) -> list[float]:
    """a, b, c and d of P = T^d (a t + b ln(1 + c t))."""
    t, level = t[:, None], float(depth_mm.max())

    def errors(p: np.ndarray) -> np.ndarray:
        shape = p[0] * t / 1440 + p[1] * np.log1p(np.exp(p[2]) * t)
        return period ** p[3] * shape * level / depth_mm - 1

    p, _ = _minimax(errors, [0.05, 0.1, np.log(0.2), 0.17], [*_PDF_BOUNDS, (0, 0.7)])
    return [p[0] * level / 1440, p[1] * level, float(np.exp(p[2])), p[3]]


def _minimax(
    errors: Callable[[np.ndarray], np.ndarray],
    start: Sequence[float],
    bounds: Sequence[tuple[float | None, float | None]],
) -> tuple[list[float], float]:
    from scipy import optimize  # slow to import, and the default needs none

    def worst(p: np.ndarray) -> float:
        return float(np.abs(errors(p)).max())

    low, high = (np.array(side, dtype=float) for side in zip(*bounds, strict=True))
    low, high = np.nan_to_num(low, nan=-np.inf), np.nan_to_num(high, nan=np.inf)
    near = optimize.least_squares(lambda p: errors(p).ravel(), start, bounds=(low, high)).x

    def slack(p: np.ndarray) -> np.ndarray:
        error = errors(p[:-1]).ravel()
        return np.concatenate([p[-1] - error, p[-1] + error])

    result = optimize.minimize(
        lambda p: p[-1],
        [*near, worst(near)],
        method="SLSQP",
        bounds=[*bounds, (0, None)],
        constraints={"type": "ineq", "fun": slack},
        options={"ftol": 1e-11, "maxiter": 300},
    )
    best = min(near, np.clip(result.x[:-1], low, high), key=worst)
    return best.tolist(), worst(best)
