"""Which gauges an atlas stands on, and how it says so."""

from dataclasses import replace
from typing import Any

import geopandas as gpd
import pandas as pd

from regional._arguments import named_headers
from regional._language import listing, option, say
from regional._messages import Message, note, warn_of
from regional._paths import SAMPAIO, current_edition
from regional.atlas._network import Network
from regional.atlas._route import Stored
from regional.gauges._adding import with_added_stations
from regional.gauges._editions import Edition, edition_of, is_dated
from regional.gauges._loading import (
    checked_stations,
    load_stations,
    with_settled_flags,
    without_impossible,
)
from regional.rainfall._growth import Growth, Tail
from regional.spatial._methods import Method


def record_notes(network: Network) -> list[Message]:
    """That the records are old, if any of them are Sampaio's."""
    if (share := network.share_of_old_records) == 0:
        return []
    some, current = share < 0.9, current_edition()
    old = note(
        "old_records",
        f"{'Some of the' if some else 'The'} records end around 2006, before the floods of 2023 "
        f'and 2024. They are the edition "sampaio"; the edition "{current}" has the newer ones.',
        f"{'Parte das séries termina' if some else 'As séries terminam'} por volta de 2006, antes "
        f'das cheias de 2023 e 2024. São da edição "sampaio"; a edição "{current}" traz as '
        "recentes.",
        standing=True,
    )
    return [old]


def old_default_note(asker: str) -> Message:
    """For the two released defaults that are not the current edition."""
    current, old = option("--edition", current_edition()), option("--edition", SAMPAIO)
    return note(
        "old_edition_by_default",
        f"With no edition named, {asker} takes Sampaio's old gauges, whose rain is lower than the "
        f"default atlas's. Give it {current} for the current ones, or {old} to keep these.",
        f"Sem edição indicada, {asker} usa os postos antigos de Sampaio, cuja chuva é menor que a "
        f"do atlas padrão. Informe {current} para os atuais, ou {old} para manter estes.",
    )


def source_text(network: Network, edition: str | None) -> str:
    """Whose gauges these are, and of when."""
    own, year = say("the user's table", "tabela do usuário"), network.climate_year
    if not is_dated(edition) and (share := network.share_from_sampaio) > 0:
        sampaio = say(
            "ANA, fitted by Sampaio (2011): the edition sampaio",
            "ANA, ajustados por Sampaio (2011): a edição sampaio",
        )
        return sampaio if share == 1 else f"{own}; {sampaio}"
    if year is None:
        return own
    if not is_dated(edition):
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
    columns, of_added = (
        (None, columns) if stations is None and added is not None else (columns, None)
    )
    if isinstance(stations, pd.DataFrame) and edition is None and columns is None:
        table = checked_stations(stations)
    else:
        asked = default if stations is None and edition is None else edition
        table = with_settled_flags(load_stations(stations, columns=columns, edition=asked))
    named = edition_of(table)
    if named is None:
        table = without_impossible(table, table)
    if added is not None:
        table, notes = with_added_stations(table, added, named_headers("columns", of_added))
        warn_of(notes)
    return table, named


def bundled_models(stations: gpd.GeoDataFrame, settings: dict[str, str]) -> Stored:
    """The variogram that ships with an edition, if it is for this very table and fit.

    Fitting it again gives the same, but would double the time of `regional idf`.
    """
    if (name := edition_of(stations)) is None or (shipped := Edition(name).part("models")) is None:
        return None
    fits = (shipped["settings"], shipped["table_sha256"]) == (settings, Edition(name).digest)
    return shipped["models"] if fits else None


def fit_settings(route: str, method: Method, network: Network) -> dict[str, str]:
    """All that a variogram depends on, apart from the gauges."""
    return {"route": route, "method": method.name, "crs": network.crs.to_string()}


def with_tail(growth: Growth, edition: str | None) -> Growth:
    """Gumbel's distribution takes the tail that was fitted to an edition's records, if it has
    one.
    """
    fitted = Edition(edition).part("tail") if edition and growth.name == "gumbel" else None
    return (
        growth
        if fitted is None
        else replace(growth, tail=Tail(fitted["shape"], fitted["shape_error"]))
    )


def no_tail_note() -> Message:
    return note(
        "gumbel_too_low",
        "Beyond 100 years Gumbel proved too low in Rio Grande do Sul: its 1,000-year depth was "
        f"exceeded twice as often as it should be. The default atlas, of {current_edition()}, has "
        "a tail that corrects this, and this one has none.",
        "Acima de 100 anos, Gumbel mostrou-se baixa demais no Rio Grande do Sul: a sua altura de "
        "1.000 anos foi superada com o dobro da frequência esperada. O atlas padrão, de "
        f"{current_edition()}, tem uma cauda que corrige isso, e este não tem.",
    )
