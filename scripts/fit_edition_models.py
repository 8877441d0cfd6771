"""Fit the variogram that ships with the newest edition, so that no user has to wait for it.

    python -m scripts.fit_edition_models

`scripts/build_edition.py` runs this once it has written the gauges.
"""

import json
from typing import Any

from regional._paths import current_edition
from regional.atlas._editions import fit_settings
from regional.atlas._gumbel_route import GumbelRoute
from regional.atlas._network import Network
from regional.gauges._editions import Edition
from regional.gauges._loading import load_stations
from regional.rainfall._growth import GUMBEL_GROWTH
from regional.spatial._methods import Method


def fitted_models(edition: Edition) -> dict[str, Any]:
    network = Network.of(GumbelRoute.gauges_of(load_stations(edition=edition.name)))
    method = Method.named("kriging")
    route = GumbelRoute.fit(network, method, network.disaggregation(), GUMBEL_GROWTH)
    return {
        "table_sha256": edition.digest,
        "settings": fit_settings(route.name, method, network),
        "models": {name: fit.stored() for name, fit in route.fits.items()},
    }


def main() -> None:
    edition = Edition(current_edition())
    text = json.dumps(fitted_models(edition), indent=2) + "\n"
    edition.part_path("models").write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
