"""The gauges of a region: from a table of L-moments, or from screened records of rain or flow."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from regional._arguments import several, wrong_type
from regional._language import listing, option, say
from regional._messages import Message, refusal
from regional.gauges._columns import flagged
from regional.gauges._gauge import bundled_positions
from regional.gauges._loading import with_settled_flags
from regional.gauges._settings import Settings
from regional.gauges._station_numbers import require_positions
from regional.readers.files._cells import gauge_code
from regional.readers.files._frames import Source
from regional.readers.files._table import split_columns
from regional.readers.places._points import Position, read_inventory
from regional.readers.series._l_moments import RATIOS, holds_l_moments, read_l_moments
from regional.spatial._boundaries import basin_code
from regional.studies._maxima import (
    GaugeSample,
    ScreenedGauges,
    located,
    screened_maxima,
    too_short,
)


def read_region(
    sources: Sequence[Source],
    settings: Settings,
    *,
    variable: str | None,
    columns: Mapping[str, str],
    inventory: Any,
    table_min_years: int,
) -> ScreenedGauges:
    """Records need `settings.min_years`. A table has no such limit unless the user sets one."""
    of_table, of_inventory = split_columns(columns, "inventory")
    tables = [source for source in sources if holds_l_moments(source, of_table)]
    if not tables:
        return screened_maxima(
            sources, settings, variable=variable, columns=columns, inventory=inventory
        )
    if len(sources) > 1:
        raise refusal(
            "a table of L-moments must come alone. Join the tables, or give records only.",
            "uma tabela de momentos-L deve vir sozinha. Junte as tabelas, ou informe só séries.",
            where=str(tables[0]),
        )
    of_records = {
        option("--variable"): variable is not None,
        option("--years"): settings.years != Settings.of().years,
        option("--keep"): bool(settings.keep),
        option("--exclude"): bool(settings.exclude),
        option("--water-year-start"): settings.water_year_start != 1,
    }
    if idle := listing(flag for flag, given in of_records.items() if given):
        raise refusal(
            f"it holds L-moments and no years, so {idle} would do nothing. To leave a gauge out, "
            f"give its code to {option('--without')}.",
            f"traz momentos-L, e não os anos, e {idle} não teria efeito. Para retirar um posto, "
            f"informe o código em {option('--without')}.",
            where=str(tables[0]),
        )
    listed = {} if inventory is None else read_inventory(inventory, of_inventory)
    return table_gauges(tables[0], of_table, listed, table_min_years)


def leave_out(gauges: ScreenedGauges, without: Any) -> ScreenedGauges:
    """Less the gauges whose codes the user named."""
    if not all(isinstance(code, str | Integral) for code in several(without)):
        raise wrong_type(
            "without",
            without,
            "a gauge's code, or a list of codes",
            "um código de posto, ou uma lista",
        )
    every = [*(gauge.code for gauge in gauges.used), *gauges.left_out]
    codes = {gauge_code(code).upper(): code for code in every} | {code: code for code in every}
    reasons = {}
    for typed in map(str, several(without)):
        if (code := codes.get(typed) or codes.get(gauge_code(typed.strip()).upper())) is None:
            raise refusal(
                f"{option('--without', typed)} names none of these gauges: {listing(every)}.",
                f"{option('--without', typed)} não nomeia nenhum destes postos: {listing(every)}.",
            )
        reasons[code] = say(f"by {option('--without')}.", f"por {option('--without')}.")
    return gauges.less(reasons)


def table_gauges(
    source: Source, columns: Mapping[str, str], inventory: Mapping[str, Position], min_years: int
) -> ScreenedGauges:
    frame, table = read_l_moments(source, columns)
    frame = with_settled_flags(frame)
    lonlat = frame[["longitude", "latitude"]].to_numpy()
    require_positions(table, lonlat, among=np.isfinite(lonlat).all(axis=1))
    gauges = [
        GaugeSample(
            *(row.code, row.name, row.n_years, row.mean, ratios, row.longitude, row.latitude),
            basin=basin_code(row.basin) or row.basin,
        )
        for row, ratios in zip(frame.itertuples(), frame[list(RATIOS)].to_numpy(), strict=True)
    ]
    reasons = {
        gauge.code: too_short(gauge.n_years, min_years)
        for gauge in gauges
        if gauge.n_years < min_years
    }
    excluded = say("it is flagged as excluded.", "está marcado como excluído.")
    reasons |= dict.fromkeys(frame["code"][flagged(frame, "excluded")], excluded)
    warnings = []
    if suspect := listing(frame["code"][flagged(frame, "suspect")]):
        heading = say("Flagged as suspect: ", "Marcados como suspeitos: ")
        warnings.append(Message(heading + suspect, "suspect"))
    gauges = located(gauges, {**bundled_positions(), **inventory})
    return ScreenedGauges(gauges, warnings=warnings).less(reasons)
