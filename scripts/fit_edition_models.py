"""Fit the variogram that ships with the bundled edition, so that no user has to wait for it.

    python -m scripts.fit_edition_models

`scripts/build_edition.py` runs this once it has written the gauges.
"""

import json
from typing import Any

from regional._paths import bundled
from regional.atlas._editions import BUNDLED_MODELS, fit_settings
from regional.atlas._gumbel_route import GumbelRoute
from regional.atlas._network import Network
from regional.gauges._editions import CURRENT
from regional.gauges._loading import load_stations
from regional.rainfall._growth import GUMBEL_GROWTH
from regional.spatial._methods import Method


def fitted_models() -> dict[str, Any]:
    network = Network.of(GumbelRoute.gauges_of(load_stations(edition=CURRENT)))
    method = Method.named("kriging")
    route = GumbelRoute.fit(network, method, network.disaggregation(), GUMBEL_GROWTH)
    return {
        "settings": fit_settings(route.name, method, network),
        "models": {name: fit.stored() for name, fit in route.fits.items()},
    }


def main() -> None:
    text = json.dumps(fitted_models(), indent=2) + "\n"
    bundled(BUNDLED_MODELS).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
