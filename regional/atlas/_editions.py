"""Which gauges an atlas stands on, and how it says so."""

import json
from typing import Any

import geopandas as gpd
import pandas as pd

from regional._language import listing, say
from regional._messages import Message, note, warn_of
from regional._paths import bundled
from regional.atlas._network import Network
from regional.atlas._route import Stored
from regional.gauges._adding import with_added_stations
from regional.gauges._editions import CURRENT, edition_of
from regional.gauges._loading import checked_stations, load_stations, with_settled_flags
from regional.spatial._methods import Method

BUNDLED_MODELS = "stations/edition2024_models.json"


def record_notes(network: Network) -> list[Message]:
    """That the records are old, if any of them are Sampaio's."""
    if (share := network.share_from_sampaio) == 0:
        return []
    some = share < 0.9
    old = note(
        "old_records",
        f"{'Some of the' if some else 'The'} records end around 2006, before the floods of 2023 "
        'and 2024. They are the edition "sampaio"; the edition "2024" has the newer ones.',
        f"{'Parte das séries termina' if some else 'As séries terminam'} por volta de 2006, antes "
        'das cheias de 2023 e 2024. São da edição "sampaio"; a edição "2024" traz as recentes.',
        standing=True,
    )
    return [old]


def source_text(network: Network, edition: str | None) -> str:
    """Whose gauges these are, and of when."""
    own, year = say("the user's table", "tabela do usuário"), network.climate_year
    if edition != CURRENT and (share := network.share_from_sampaio) > 0:
        sampaio = say(
            "ANA, fitted by Sampaio (2011): the edition sampaio",
            "ANA, ajustados por Sampaio (2011): a edição sampaio",
        )
        return sampaio if share == 1 else f"{own}; {sampaio}"
    if year is None:
        return own
    if edition != CURRENT:
        return own + say(f", in the climate of {year}", f", no clima de {year}")
    first = load_stations(edition=edition)["first_year"].astype(int).min()
    current = say(
        f"the {edition} edition: ANA and INMET, {first} to {year}, in the climate of {year}",
        f"a edição {edition}: ANA e INMET, de {first} a {year}, no clima de {year}",
    )
    return f"{own}; {current}" if _added_codes(network) else current


def added_notes(network: Network, edition: str | None) -> list[Message]:
    """Which gauges are the user's, in an edition that was added to."""
    if edition is None or not (codes := listing(_added_codes(network))):
        return []
    text = say(
        f"The user's own gauges join those of the edition {edition}: {codes}.",
        f"Postos do usuário somam-se aos da edição {edition}: {codes}.",
    )
    if (year := network.climate_year) is not None:
        text += say(
            f" Those in the state are brought to the climate of {year}, by their years' factors.",
            f" Os do estado são levados ao clima de {year}, pelos fatores dos seus anos.",
        )
    return [Message(text, "own_gauges_added", standing=True)]


def _added_codes(network: Network) -> list[str]:
    return list(network.gauges["code"][~network.bundled])


def chosen_table(
    stations: Any, *, edition: Any, added: Any, columns: Any, default: str
) -> tuple[gpd.GeoDataFrame, str | None]:
    """The station table, and the edition that it is or adds to."""
    if isinstance(stations, pd.DataFrame) and edition is None and columns is None:
        table = checked_stations(stations)
    else:
        asked = default if stations is None and edition is None else edition
        table = with_settled_flags(load_stations(stations, columns=columns, edition=asked))
    named = edition_of(table)
    if added is not None:
        table, notes = with_added_stations(table, added)
        warn_of(notes)
    return table, named


def bundled_models(stations: gpd.GeoDataFrame, settings: dict[str, str]) -> Stored:
    """The variogram that ships with the current edition, if it is for this very fit.

    Fitting it again gives the same, but would double the time of `regional idf`.
    """
    if edition_of(stations) != CURRENT:
        return None
    shipped = json.loads(bundled(BUNDLED_MODELS).read_bytes())
    return shipped["models"] if shipped["settings"] == settings else None


def fit_settings(route: str, method: Method, network: Network) -> dict[str, str]:
    """All that a variogram depends on, apart from the gauges."""
    return {"route": route, "method": method.name, "crs": network.crs.to_string()}
