"""The files of INMET's and CEMADEN's stations."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from regional._language import folded
from regional._messages import Message, note, refusal
from regional.readers.files._cells import as_degrees, as_number
from regional.readers.files._dates import NO_SUCH_DAY
from regional.readers.files._table import Table
from regional.readers.places._points import require_degrees
from regional.readers.series._gauge_headers import role_of, roles
from regional.readers.series._gauge_rows import (
    GaugeColumns,
    dated_rows,
    rows_by_code,
    unclear_notes,
    without_unclear_cells,
)
from regional.readers.series._gauge_sheets import Sheet
from regional.readers.series._series import (
    DAILY,
    INFERRED,
    RAW,
    VARIABLES,
    DatedPosition,
    PartOrRefusal,
    RankedValues,
    Reading,
    RecordPart,
    Variable,
    no_such_days,
    no_values,
    other_variable,
    ranked,
    without_missing_codes,
)
from regional.readers.series._steps import (
    SYNOPTIC_CLOCKS,
    daily_totals,
    require_one_value_each,
    stepped,
)

# Some years have ? for every accented letter.
_LABELS = {
    "code": "codigowmo|codigoestacao",
    "name": "nome|estac?a?o",
    "latitude": "latitude(graus)?",
    "longitude": "longitude(graus)?",
    "altitude_m": "altitude(metros)?",
    "period": "periodicidadedamedicao",
}
_OLD_STATION = re.compile(r"(.*?)(?:\s+-\s+[A-Z]{2})?\s*\(OMM:\s*(\w+)\)")  # VILA - RS (OMM: 83999)
_ENOUGH_READINGS = 30


def is_inmet(sheet: Sheet) -> bool:
    """Whether the preamble and the header are INMET's."""
    return "code" in _preamble(sheet) and "date" in map(role_of, sheet.header)


def read_inmet(sheet: Sheet, variable: Variable) -> list[PartOrRefusal]:
    """Times are UTC. An hour ends at its stamp, and a day at 12:00 UTC of its date."""
    preamble, source = _preamble(sheet), sheet.source
    rain = [header for header in sheet.header if folded(header).startswith("precipita")]
    if variable != "rain":
        raise refusal(
            f"it is a weather station's file from INMET, with no {VARIABLES[variable].en}.",
            f"é um arquivo de estação meteorológica do INMET, sem {VARIABLES[variable].pt}.",
            where=source,
        )
    if not rain:
        raise refusal(
            "it has no rain column. Download it again from INMET with PRECIPITACAO TOTAL.",
            "não tem coluna de chuva. Baixe-o de novo do INMET com PRECIPITACAO TOTAL.",
            where=source,
        )
    if folded(preamble.get("period", "")) == "mensal":
        raise refusal(
            "the values are monthly. Download the daily or the hourly ones from INMET.",
            "os valores são mensais. Baixe do INMET os diários ou os horários.",
            where=source,
        )
    table = sheet.table()
    found = {role: header for header in table.cells.columns if (role := role_of(header))}
    table, stamps = dated_rows(without_unclear_cells(table, rain[:1]), found)
    values, _ = without_missing_codes(table.numbers(rain[0]), variable)  # -9999 is INMET's blank
    exists, notes = stamps != NO_SUCH_DAY, unclear_notes(table.left_out, source)
    if len(lost := np.flatnonzero(~exists & ~np.isnan(values))):
        notes.append(no_such_days(len(lost), table.where(lost[0])))
    stamps, values = stamps[exists], values[exists]
    if np.isnan(values).all():
        return [no_values(preamble["code"], source)]
    hourly = "time" in found and folded(rain[0]).endswith("horariomm")
    record, remarks = _record(stamps, values, source, hourly=hourly)
    longitude, latitude, altitude_m = _position(preamble, source)
    placed = not np.isnan([longitude, latitude]).any()
    part = RecordPart(
        preamble["code"],
        source,
        record,
        name=preamble.get("name", ""),
        altitude_m=altitude_m,
        positions=(DatedPosition(int(stamps.max()), longitude, latitude),) if placed else (),
        notes=(*notes, *remarks),
        reading=Reading(source, rain[0], variable, record.step_min),
    )
    return [part]


def _record(
    stamps: np.ndarray, values: np.ndarray, source: str, *, hourly: bool
) -> tuple[RankedValues, list[Message]]:
    """A conventional station's "hourly" rows are the totals since its last reading."""
    notes: list[Message] = []
    read_at = stamps[~np.isnan(values)] % DAILY
    synoptic = len(read_at) >= _ENOUGH_READINGS and set(read_at.tolist()) <= SYNOPTIC_CLOCKS
    if synoptic and 12 * 60 in read_at and (hourly or len(set(read_at.tolist())) > 1):
        step = DAILY
        starts, values, notes = daily_totals(stamps, values)
    elif hourly and not (stamps % 60).any():
        step, starts = 60, stamps - 60
    else:
        require_one_value_each(stamps, values, source)
        step, starts = stepped(stamps, values, source)
    record, conflicts = ranked(step, starts, values, where=source)
    assert record is not None
    return record, notes + conflicts


def _preamble(sheet: Sheet) -> dict[str, str]:
    found = {}
    for line in sheet.title:
        label, _, value = line.partition(":")
        for name, pattern in _LABELS.items():
            if re.fullmatch(pattern, folded(label)) and value.strip():
                found[name] = value.strip()
    if old := _OLD_STATION.fullmatch(found.get("name", "")):
        found |= {"name": old[1], "code": old[2]}
    return found


def _position(preamble: dict[str, str], source: str) -> tuple[float, float, float]:
    try:
        lon, lat = (as_degrees(preamble.get(axis, ""), axis) for axis in ("longitude", "latitude"))
    except ValueError:
        raise refusal(
            "the latitude or the longitude above the header is not a number. Correct it.",
            "a latitude ou a longitude acima do cabeçalho não é um número. Corrija-a.",
            where=source,
        ) from None
    if not np.isnan([lon, lat]).any():
        require_degrees(lon, lat, source)
    try:
        return lon, lat, as_number(preamble.get("altitude_m", ""))
    except ValueError:  # a letter stands for an altitude that is not known
        return lon, lat, np.nan


_STEP_MIN, _DRY_STEP_MIN = 10, 60


def is_cemaden(header: Sequence[str]) -> bool:
    """Whether this row is the header of CEMADEN's downloads."""
    return {"codestacao", "datahora", "valormedida"} <= set(map(folded, header))


def read_cemaden(table: Table, variable: Variable) -> Iterator[PartOrRefusal]:
    """Each gauge on a regular step of 10 minutes. An interval ends at its stamp, in UTC."""
    if variable != "rain":
        raise other_variable("rain", variable, table.source)
    found = roles(list(table.cells.columns), {"value": "valorMedida"}, table.source)
    table, stamps = dated_rows(without_unclear_cells(table, [found["value"]]), found)
    depths_mm = table.numbers(found["value"])
    details = GaugeColumns.of(table, found)
    for code, rows in rows_by_code(table, found["code"]).items():
        values, notes = without_missing_codes(depths_mm[rows], variable)
        notes += unclear_notes(table.left_out_of(rows), table.source)
        exists = stamps[rows] != NO_SUCH_DAY
        if not exists.all():
            notes.append(no_such_days(len(rows[~exists]), table.where(rows[~exists][0])))
        rows, values = rows[exists], values[exists]
        ends = stamps[rows]
        if count := np.count_nonzero(ends % _STEP_MIN):
            ends, values = _on_the_step(ends, values)
            notes.append(
                note(
                    "rows_between_marks",
                    f"{count} row(s) between the 10-minute marks were added to their interval.",
                    f"{count} linha(s) fora das marcas de 10 min foram somadas ao seu intervalo.",
                )
            )
        dry = _dry_ends(ends, values)
        record, conflicts = ranked(
            _STEP_MIN,
            np.concatenate([ends, dry]) - _STEP_MIN,
            np.concatenate([values, np.zeros(len(dry))]),
            rank=np.repeat([RAW, INFERRED], [len(ends), len(dry)]),
            where=table.source,
        )
        if record is None:
            yield no_values(code, table.source)
        else:
            fields = details.fields(rows, stamps[rows])
            fields["reading"] = Reading(table.source, found["value"], variable, _STEP_MIN)
            yield RecordPart(code, table.source, record, notes=(*notes, *conflicts), **fields)


def _on_the_step(ends: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    ends, values = np.unique(
        np.column_stack([ends, values]), axis=0
    ).T  # a repeated row counts once
    marks, which = np.unique(-(-ends.astype(np.int64) // _STEP_MIN), return_inverse=True)
    return marks * _STEP_MIN, np.bincount(which, values)


def _dry_ends(ends: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The intervals with no row that are known to be dry.

    A working gauge is never silent for more than an hour. So a shorter silence was dry, and so was
    the hour before a dry row; all else is a gap.
    """
    order = np.argsort(ends, kind="stable")
    ends, values = ends[order], values[order]
    silence = np.diff(ends, prepend=ends[:1] - 2 * _DRY_STEP_MIN)
    covered = np.where(silence <= _DRY_STEP_MIN, silence, np.where(values == 0, _DRY_STEP_MIN, 0))
    back = np.arange(_STEP_MIN, _DRY_STEP_MIN, _STEP_MIN)
    return (ends[:, None] - back)[(back < covered[:, None]) & ~np.isnan(values)[:, None]]
