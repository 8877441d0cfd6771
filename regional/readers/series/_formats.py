"""Choosing the reader by what a file holds."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from regional._messages import InputError, note, refusal
from regional.readers.files._cells import as_number, as_text, gauge_code, is_empty
from regional.readers.files._dates import NO_SUCH_DAY
from regional.readers.files._files import Content, decoded
from regional.readers.files._frames import GivenTable
from regional.readers.files._sheets import workbook_rows
from regional.readers.series._annual_table import read_annual, years_of_dates
from regional.readers.series._automatic_stations import (
    is_cemaden,
    is_inmet,
    read_cemaden,
    read_inmet,
)
from regional.readers.series._daily_table import read_daily
from regional.readers.series._gauge_headers import (
    code_in,
    is_any_value,
    role_of,
    roles,
    variable_of,
)
from regional.readers.series._gauge_rows import dated_rows, gauge_numbers, stamps_of, years_of
from regional.readers.series._gauge_sheets import Sheet, given_sheet, text_sheet, worksheet
from regional.readers.series._hidroweb import (
    is_hidroweb,
    is_xml,
    json_table,
    read_hidroweb,
    read_untouched,
    require_last_row,
    require_series,
    service_table,
)
from regional.readers.series._matrices import (
    stacked_days,
    stacked_months,
    stacked_years,
    years_of_monthly_maxima,
)
from regional.readers.series._plain_table import (
    DAYS_BETWEEN_MAXIMA,
    TIMING,
    PlainTable,
    dating_columns,
    with_dates_found,
    without_summaries,
)
from regional.readers.series._series import (
    ANNUAL,
    DAILY,
    DatedPosition,
    PartOrRefusal,
    ReadOptions,
    RecordPart,
    moment,
    other_variable,
)


def read_plain(sheet: Sheet, stem: str, options: ReadOptions) -> Iterator[PartOrRefusal]:
    """Each gauge of the table; one that names none is called `stem`."""
    plain = _with_a_row_for_each_time(PlainTable(sheet.table(), sheet.title, stem, options))
    named = with_dates_found(plain.table, plain.found or _roles(plain))
    table, notes = without_summaries(plain.table, named)
    found = dating_columns(table, named, options.water_year_start)
    plain = replace(plain, table=table, found=found, notes=(*sheet.notes, *plain.notes, *notes))
    if found.keys() & TIMING == {"year"}:
        sheet.require_whole(table)
        years, notes = years_of(table, found["year"])
        return read_annual(plain.noting(notes), years, named)
    clear, stamps = dated_rows(table, found)
    if not _are_dated_maxima(stamps, gauge_numbers(clear, found)):
        return read_daily(replace(plain, table=clear), stamps)
    sheet.require_whole(table)
    stamps = stamps_of(table, found)  # among annual maxima, an unclear date is an error
    return read_annual(plain, years_of_dates(plain, stamps), named, stamps)


def _roles(plain: PlainTable) -> dict[str, str]:
    return roles(list(plain.table.cells.columns), plain.options.columns, plain.table.source)


def _with_a_row_for_each_time(plain: PlainTable) -> PlainTable:
    """A matrix with its columns one under another; any other table as it is."""
    if (yearly := years_of_monthly_maxima(plain)) or "value" in plain.options.columns:
        return yearly or plain
    return stacked_days(plain) or stacked_months(plain) or stacked_years(plain) or plain


def _are_dated_maxima(stamps: np.ndarray, gauges: np.ndarray) -> bool:
    exists = stamps != NO_SUCH_DAY
    if len(stamps) > 400 * (gauges.max() + 1):  # more rows than any gauge has years
        return False
    order = np.lexsort((stamps[exists], gauges[exists]))
    gaps = np.diff(stamps[exists][order])[np.diff(gauges[exists][order]) == 0]
    gaps = gaps[gaps > 0]
    return len(gaps) > 0 and bool(np.median(gaps) >= DAYS_BETWEEN_MAXIMA * DAILY)


_TIMING = {"YEAR": "year", "DOY": "day_of_year", "MO": "month", "DY": "day", "HR": "time"}
_RAIN = ("PRECTOTCORR", "PRECTOT", "IMERG_PRECTOT")
_LOCATION = re.compile(r"(?i)latitude\s+(-?[\d.,]*\d)[\s,]+longitude\s+(-?[\d.,]*\d)")


def is_nasa_power(sheet: Sheet) -> bool:
    """By its preamble, or, where that was removed, by its name for rain."""
    header = {name.upper() for name in sheet.header}
    return not header.isdisjoint(_RAIN) or (
        "YEAR" in header and any("NASA/POWER" in line for line in sheet.title)
    )


def read_nasa_power(sheet: Sheet, stem: str, options: ReadOptions) -> Iterator[PartOrRefusal]:
    """The daily rain, with a warning that it is not a gauge's."""
    if options.variable != "rain":
        raise other_variable("rain", options.variable, sheet.source)
    headers = {name.upper(): name for name in sheet.header}
    rain = next((headers[name] for name in _RAIN if name in headers), None)
    if rain is None or headers.keys() & {"HR", "PARAMETER"}:
        raise refusal(
            "it is a file of NASA POWER, but not of daily rain. Download the daily values of "
            "PRECTOTCORR for a single point.",
            "é um arquivo do NASA POWER, mas não de chuva diária. Baixe os valores diários de "
            "PRECTOTCORR para um único ponto.",
            where=sheet.source,
        )
    columns = {role: headers[name] for name, role in _TIMING.items() if name in headers}
    gridded = note(
        "gridded_product",
        "NASA POWER is a gridded product, not a gauge. Its maxima are means over cells of about "
        "50 km, lower than a gauge's, so the design rainfall will be too low.",
        "o NASA POWER é um produto em grade, e não um posto. Suas máximas são médias em células "
        "de cerca de 50 km, menores que as de um posto, e a chuva de projeto ficará baixa demais.",
    )
    location = _LOCATION.search(" ".join(sheet.title))
    for found in read_plain(
        sheet, stem, replace(options, columns={**columns, "value": rain, **options.columns})
    ):
        if isinstance(found, RecordPart):
            found = replace(found, notes=(gridded, *found.notes))
            if location:
                latitude, longitude = map(as_number, location.groups())
                position = DatedPosition(found.record.last, longitude, latitude)
                found = replace(found, positions=(position,))
        yield found


def read_content(content: Content, options: ReadOptions) -> Iterable[PartOrRefusal]:
    """Each gauge of a file, or the reason why it gives none."""
    if content.workbook:
        return _read_workbook(content, options)
    if content.data[4:19] in (b"Standard Jet DB", b"Standard ACE DB"):
        raise refusal(
            "it is an Access database (.mdb), such as HidroWeb offers, which is not read. In "
            "HidroWeb, download the same stations as CSV or as text.",
            "é um banco de dados do Access (.mdb), como o que o HidroWeb oferece, e não é lido. "
            "No HidroWeb, baixe as mesmas estações em CSV ou em texto.",
            where=content.source,
        )
    text = decoded(content.data, content.source)
    return _read_text(text, content.source, content.stem, options)


def read_given_table(given: GivenTable, options: ReadOptions) -> Iterable[PartOrRefusal]:
    """Each gauge of a caller's pandas object. A Series may be named for its gauge."""
    sheet, stem = given_sheet(given), given.name
    if isinstance(given.data, pd.Series):
        name = sheet.header[-1]
        stem = stem if variable_of(name) or is_any_value(name) else name
        if role_of(name):  # whatever else its name could mean, a Series has one column of values
            options = replace(options, columns={"value": name, **options.columns})
    return _read_sheet(sheet, stem, options)


def _read_text(text: str, source: str, stem: str, options: ReadOptions) -> Iterable[PartOrRefusal]:
    if is_xml(text) and "BDMEP - INMET" not in text:  # the old BDMEP answered with a web page
        return read_hidroweb(service_table(text, source), options.variable)
    if text[:100].lstrip().startswith("{"):
        return read_hidroweb(json_table(text, source), options.variable)
    if (found := read_untouched(text, source, options.variable)) is not None:
        return found
    sheet = text_sheet(text, source, options.columns.values())
    if sheet.delimiter and is_hidroweb(sheet.header):
        require_last_row(text, sheet.delimiter, sheet.header, source)
    return _read_sheet(sheet, stem, options)


def _read_workbook(content: Content, options: ReadOptions) -> Iterator[PartOrRefusal]:
    sheets = {
        name: rows
        for name, rows in workbook_rows(content.data, content.source).items()
        if not all(is_empty(cell) for _, row in rows for cell in row)
    }
    if not sheets:
        raise refusal("the workbook is empty.", "a planilha está vazia.", where=content.source)
    if "stations" in sheets and "format_version" in sheets["stations"][0][1]:
        raise refusal(
            "it is a result of regional fit, not a record.",
            "é um resultado do regional fit, e não uma série.",
            where=content.source,
        )
    for name, rows in sheets.items():
        source = f"{content.source} [{name}]" if len(sheets) > 1 else content.source
        # Sheets that name no gauge are kept apart, here and from those of other workbooks.
        stem = (code_in(name) or f"{content.stem} {name}") if len(sheets) > 1 else content.stem
        try:
            if any(as_text(row[0]).count(";") > 30 for _, row in rows[:30]):
                # Excel in English splits HidroWeb's rows at the decimal commas alone.
                lines = (",".join(filter(None, map(as_text, row))) for _, row in rows)
                yield from _read_text("\n".join(lines) + "\n", source, stem, options)
            else:
                sheet = worksheet(rows, source, options.columns.values())
                for found in _read_sheet(sheet, stem, options):
                    if isinstance(found, RecordPart) and found.code == stem and _is_of(found, name):
                        found = replace(found, code=gauge_code(content.stem))
                    yield found
        except InputError as error:
            yield error


def _is_of(part: RecordPart, sheet_name: str) -> bool:
    """Whether the sheet is named for the year of its days, and so is no gauge of its own."""
    record = part.record
    year = moment(record.first + record.stride, record.step_min)[:4]
    short = (
        re.fullmatch(rf"(?i)\W*(ano|year)?\W*{year[2:]}", sheet_name)
        and record.last - record.first < 367 * DAILY
    )
    return record.step_min != ANNUAL and bool(short or re.findall(r"\d+", sheet_name) == [year])


def _read_sheet(sheet: Sheet, stem: str, options: ReadOptions) -> Iterable[PartOrRefusal]:
    if is_hidroweb(sheet.header):
        require_series(sheet.header, options.variable, sheet.source)
        return read_hidroweb(sheet.table(), options.variable)
    if is_inmet(sheet):
        return read_inmet(sheet, options.variable)
    if is_cemaden(sheet.header):
        return read_cemaden(sheet.table(), options.variable)
    if is_nasa_power(sheet):
        return read_nasa_power(sheet, stem, options)
    return read_plain(sheet, stem, options)
