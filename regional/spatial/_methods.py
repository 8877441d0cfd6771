"""The interpolation methods by name, with their options."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from regional._language import number, option, option_list, say
from regional._messages import refusal, require_choice
from regional.spatial._idw import Idw
from regional.spatial._protocol import Interpolator, Surface, checked_gauges, is_constant
from regional.spatial._pykrige import PyKrige
from regional.spatial._variogram import Variogram, sample_variogram
from regional.spatial.kriging._kriging import Kriging, require_spread
from regional.spatial.kriging._likelihood import fit_variogram

# Each method's options and their defaults.
OPTIONS: dict[str, dict[str, Any]] = {
    "kriging": {},
    "idw": {"power": 2.0, "neighbours": 12},
    "pykrige": {"variogram": "spherical", "drift": "none"},
}
_INTERPOLATORS: dict[str, Callable[..., Interpolator]] = {
    "kriging": Kriging,
    "idw": Idw,
    "pykrige": PyKrige,
}
_MODEL_NAMES_PT = {"exponential": "exponencial", "spherical": "esférico", "gaussian": "gaussiano"}


@dataclass(frozen=True)
class Fit:
    """One interpolated column. `structured` is False where it shows no spatial structure.

    `local` is True where the variance comes from neighbourhoods.
    """

    surface: Surface
    variogram: Variogram | None = None
    structured: bool = True
    local: bool = False

    def stored(self) -> dict[str, Any]:
        """What `Method.fit` needs to make the same surface again."""
        variogram = None if self.variogram is None else asdict(self.variogram)
        local = {"local_variance": True} if self.local else {}
        return {"variogram": variogram, "spatial_structure": self.structured, **local}


@dataclass(frozen=True)
class Method:
    """A method and the values of all its options."""

    name: str
    options: dict[str, Any]

    @classmethod
    def named(cls, name: str, **options: Any) -> "Method":
        """Options that are None take their default; another method's are refused."""
        require_choice("method", name, OPTIONS)
        given = {key: value for key, value in options.items() if value is not None}
        for key in given.keys() - OPTIONS[name].keys():
            owner = next(method for method in OPTIONS if key in OPTIONS[method])
            raise refusal(
                f"{option_list([key])} belongs to {option('--method', owner)}, and would do "
                f"nothing with {name}.",
                f"{option_list([key])} pertence a {option('--method', owner)}, e não teria efeito "
                f"com {name}.",
            )
        settings = OPTIONS[name] | given
        checked = _INTERPOLATORS[name](**settings)
        if isinstance(checked, Idw):
            settings = {"power": float(checked.power), "neighbours": int(checked.neighbours)}
        return cls(name, settings)

    def fit(
        self,
        xy_m: np.ndarray,
        values: np.ndarray,
        error_variance: np.ndarray | None = None,
        stored: dict[str, Any] | None = None,
        family: str | tuple[str, ...] = "exponential",
    ) -> Fit:
        """A continuous surface, or IDW's. Only our kriging uses `error_variance` and `family`.

        Of several families it takes the one nearest the sample variogram.
        """
        if self.name == "idw":
            return Fit(Idw(**self.options).fit(xy_m, values))
        model = None if stored is None else Variogram(**stored["variogram"])
        if self.name == "pykrige":
            surface = PyKrige(model or self.options["variogram"], self.options["drift"]).fit(
                xy_m, values
            )
            return Fit(surface, surface.variogram, is_constant(values) or surface._has_structure())
        if stored is not None:
            structured = bool(stored["spatial_structure"])
        else:
            require_spread(checked_gauges(xy_m, values)[0])
            errors = np.zeros_like(values) if error_variance is None else error_variance
            names = [family] if isinstance(family, str) else family
            fits = [fit_variogram(name, xy_m, values, errors) for name in names]
            if len(fits) > 1:
                sample = sample_variogram(xy_m, values)
                fits.sort(key=lambda fit: sample.misfit(fit[0]))
            model, structured = fits[0]
        # A fit stored without this key was solved whole, and must give the same answers again.
        local = stored is None or bool(stored.get("local_variance"))
        kriged = Kriging(model)._fit(xy_m, values, error_variance, may_be_local=local)
        return Fit(kriged._continuous(), model, structured, kriged._local)

    def described(self) -> str:
        """For a map or a table."""
        if self.name == "kriging":
            return say("ordinary kriging", "krigagem ordinária")
        if self.name == "idw":
            power, count = number(self.options["power"]), self.options["neighbours"]
            return say(
                f"IDW (power {power}, {count} neighbours)",
                f"IDW (potência {power}, {count} vizinhos)",
            )
        model, plain = self.options["variogram"], self.options["drift"] == "none"
        return say(
            f"{'ordinary' if plain else 'universal'} kriging (PyKrige, {model} variogram)",
            f"krigagem {'ordinária' if plain else 'universal'} "
            f"(PyKrige, variograma {model_name(model)})",
        )


def model_name(model: str) -> str:
    """A variogram model's name in the user's language."""
    return say(model, _MODEL_NAMES_PT[model])
