"""Classical ordinary and universal kriging, by PyKrige."""

from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from regional._language import option
from regional._messages import caution, refusal, require_choice
from regional.spatial._protocol import checked_gauges, checked_points, in_a_line, is_constant
from regional.spatial._variogram import MODELS, Variogram
from regional.spatial.kriging._covariance import whitener
from regional.spatial.kriging._kriging import Kriging, require_spread

DRIFTS = ("none", "linear")
# PyKrige's range is the practical one; ours is gstat's.
PRACTICAL_RANGE = {"exponential": 3.0, "spherical": 1.0, "gaussian": 7 / 4}
# PyKrige inverts its matrix at every call, so its tiles are large.
_TILE_PAIRS = 1_500_000
# Its time for a point and its memory both grow as the square of the gauges.
_SLOW_GAUGES = 1000
# So few gauges may be degenerate once one is left out, which the closed form would not see.
_MOST_REFITS = 50


@dataclass(frozen=True)
class PyKrige:
    """Kriging by the PyKrige library.

    `variogram` is a model's name, which PyKrige fits to the sample variogram, or a Variogram.
    """

    variogram: str | Variogram = "spherical"
    drift: str = "none"

    def __post_init__(self) -> None:
        if not isinstance(self.variogram, Variogram):
            require_choice("variogram", self.variogram, MODELS)
        require_choice("drift", self.drift, DRIFTS)

    def fit(self, xy_m: ArrayLike, values: ArrayLike) -> "PyKrigeSurface":
        """Gauges that share a point, which would make the matrix singular, count as their mean."""
        _require_installed()
        xy, z = checked_gauges(xy_m, values)
        require_spread(xy)
        if self.drift == "linear" and in_a_line(xy):
            raise refusal(
                "The gauges lie in a line, which leaves a linear drift undefined. Drop "
                f"{option('--drift')}.",
                "Os postos estão alinhados, o que deixa a tendência linear indefinida. Retire "
                f"{option('--drift')}.",
            )
        model = self.variogram
        if not isinstance(model, Variogram):
            _warn_if_slow(len(z))
            model = _fitted(model, *_merged(xy, z))
        surface = PyKrigeSurface(model, self.drift, xy, z)
        surface._require_solvable()
        return surface


@dataclass(frozen=True, eq=False)
class PyKrigeSurface:
    """Gauges and a model. Like the atlas's own kriging, it has no spike at a gauge's position."""

    variogram: Variogram
    _drift: str
    _xy_m: np.ndarray = field(repr=False)
    _values: np.ndarray = field(repr=False)

    def predict(self, xy_m: ArrayLike) -> np.ndarray:
        return self.predict_with_variance(xy_m)[0]

    def predict_with_variance(self, xy_m: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        xy = checked_points(xy_m)
        estimate, variance = np.full(len(xy), self._values[0]), np.zeros(len(xy))
        if is_constant(self._values):
            return estimate, variance
        kriger = self._kriger()
        size = max(_TILE_PAIRS // len(self._values), len(self._values))
        for start in range(0, len(xy), size):
            tile = slice(start, start + size)
            estimate[tile], variance[tile] = kriger.execute("points", xy[tile, 0], xy[tile, 1])
        return estimate, np.maximum(variance, 0)

    def _leave_one_out(self) -> tuple[np.ndarray, np.ndarray]:
        if len(self._values) > _MOST_REFITS and not is_constant(self._values):
            return self._closed_form()
        results = [
            replace(
                self, _xy_m=np.delete(self._xy_m, i, axis=0), _values=np.delete(self._values, i)
            ).predict_with_variance(point)
            for i, point in enumerate(self._xy_m)
        ]
        estimate, variance = np.array(results)[:, :, 0].T
        return estimate, variance

    def _closed_form(self) -> tuple[np.ndarray, np.ndarray]:
        """What the refits would give, from the bordered system's inverse (Dubrule, 1983)."""
        xy, z = _merged(self._xy_m, self._values)
        point = np.unique(self._xy_m, axis=0, return_inverse=True)[1].ravel()
        nugget, others = self.variogram.nugget, np.bincount(point)[point] - 1
        factor = whitener(self.variogram, xy, np.full(len(z), nugget))
        trend = np.column_stack([np.ones(len(z)), (xy - xy.mean(axis=0)) / np.ptp(xy)])
        basis = np.linalg.qr(factor @ trend[:, : 1 if self._drift == "none" else 3])[0]
        factor -= basis @ (basis.T @ factor)
        diagonal = np.einsum("ij,ij->j", factor, factor)[point]
        weights = (factor.T @ (factor @ (z - z.mean())))[point]
        # A gauge that shares its point leaves the others' mean there, and the system as it was.
        change = (z[point] - self._values) / np.maximum(others, 1)
        shared = z[point] - nugget * weights + (1 - nugget * diagonal) * change
        return (
            np.where(others, shared, self._values - weights / diagonal),
            np.where(others, nugget * (2 - nugget * diagonal), 1 / diagonal),
        )

    def _has_structure(self) -> bool:
        """Whether a gauge is, typically, noticeably correlated with its nearest neighbour."""
        from scipy.spatial import KDTree

        xy = np.unique(self._xy_m, axis=0)
        spacing_m = np.median(KDTree(xy).query(xy, k=2)[0][:, 1])
        sill = self.variogram.partial_sill + self.variogram.nugget
        return bool(self.variogram.semivariance(spacing_m) <= 0.95 * sill)

    def _require_solvable(self) -> None:
        # PyKrige inverts a near-singular matrix without a word; ours refuses it by name.
        Kriging(self.variogram)._fit(*_merged(self._xy_m, self._values), None, may_be_local=False)

    def _kriger(self) -> Any:
        from pykrige import OrdinaryKriging, UniversalKriging

        xy, z = _merged(self._xy_m, self._values)
        model = self.variogram
        options = {
            "variogram_model": model.model,
            "variogram_parameters": {
                "psill": model.partial_sill,
                "range": model.range_m * PRACTICAL_RANGE[model.model],
                "nugget": model.nugget,
            },
            "exact_values": False,
        }
        if self._drift == "none":
            return OrdinaryKriging(*xy.T, z, **options)
        # Metres beside semivariances would make the matrix badly scaled.
        centre, unit = xy.mean(axis=0), np.ptp(xy)
        size = (model.partial_sill + model.nugget) / unit
        drifts = [lambda x, y: size * (x - centre[0]), lambda x, y: size * (y - centre[1])]
        return UniversalKriging(
            *xy.T, z, drift_terms=["functional"], functional_drift=drifts, **options
        )


def pykrige_installed() -> bool:
    """It comes with regional only where it has a wheel."""
    return find_spec("pykrige") is not None


def _require_installed() -> None:
    if not pykrige_installed():
        raise refusal(
            "PyKrige is not installed, since it comes ready-made for only some versions of "
            f"Python. Use {option('--method', 'kriging')}, which needs nothing more. Or run `pip "
            "install pykrige` in regional's environment, which may need a C compiler.",
            "O PyKrige não está instalado, pois só vem pronto para algumas versões do Python. "
            f"Use {option('--method', 'kriging')}, que não exige mais nada. Ou rode `pip install "
            "pykrige` no ambiente do regional, o que pode exigir um compilador de C.",
        )


def _warn_if_slow(count: int) -> None:
    if count > _SLOW_GAUGES:
        caution(
            f"With {count} gauges PyKrige is slow: a raster may take from minutes to hours, and "
            f"gigabytes. {option('--method', 'kriging')} is made for large networks.",
            f"Com {count} postos o PyKrige é lento: um raster pode levar de minutos a horas, e "
            f"gigabytes de memória. {option('--method', 'kriging')} é próprio para redes grandes.",
            kind="pykrige_slow",
        )


def _merged(xy: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    points, group = np.unique(xy, axis=0, return_inverse=True)
    return points, np.bincount(group.ravel(), z) / np.bincount(group.ravel())


def _fitted(model: str, xy: np.ndarray, z: np.ndarray) -> Variogram:
    from pykrige import OrdinaryKriging

    extent_m = float(np.ptp(xy, axis=0).max())
    if is_constant(z):
        return Variogram(model, partial_sill=0.0, range_m=extent_m)
    # PyKrige's optimiser has absolute tolerances: with small values or large distances it stops
    # at its first guess. So it is given both at about unit size.
    try:
        kriger = OrdinaryKriging(*(xy / extent_m).T, z / z.std(), variogram_model=model)
    except ValueError:
        raise refusal(
            "PyKrige cannot fit a variogram to so few different distances. Use "
            f"{option('--method', 'kriging')}.",
            "O PyKrige não ajusta um variograma com tão poucas distâncias. Use "
            f"{option('--method', 'kriging')}.",
        ) from None
    sill, reach, nugget = map(float, kriger.variogram_model_parameters)
    return Variogram(
        model,
        partial_sill=sill * float(z.var()),
        range_m=reach * extent_m / PRACTICAL_RANGE[model],
        nugget=nugget * float(z.var()),
    )
