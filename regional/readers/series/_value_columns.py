"""Which columns of a plain table hold the values, and in what unit."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from regional._language import column_hint, folded, listing, number, option, say
from regional._messages import InputError, Message, note, refusal
from regional.readers.files._cells import is_empty
from regional.readers.files._dates import NO_SUCH_DAY, is_day, minutes_of
from regional.readers.files._table import Table
from regional.readers.series._gauge_headers import (
    code_in,
    has_unit,
    is_any_value,
    is_no_gauge,
    is_no_maximum,
    is_of_another_duration,
    require_no_metres,
    role_of,
    unit_factor,
    variable_of,
    variables_of,
    without_unit,
    words_of,
)
from regional.readers.series._series import (
    DAILY,
    VARIABLES,
    Variable,
    is_rain_code,
    other_variable,
    without_missing_codes,
)

_COUNT = "(n|no|num|numero|qtd|qtde|quantidade|total|number)?(de|of)?"
_RAIN = "(chuva|precipitacao|precip|prec|p|rain|rainfall|precipitation)"
_MAXIMUM = f"{_RAIN}?(max|maxim[ao]|maximum|peak|pico|ocorrencia)(diari[ao]|anual|24h)?"
_HEADERS = {
    "days": rf"{_COUNT}(valid|observed)?(dias|days)"
    r"((com|de|with)?(dados?|leituras?|registros?|observacao|medicao|data|readings?)"
    r"|validos|observados|medidos|observed)?",
    "wet_days": rf"{_COUNT}((wet|rain|rainy)days|dias((com|de)?{_RAIN}|chuvosos|umidos))|ndc",
    "total": rf"(anual|annual|yearly)?{_RAIN}?(total|soma|acumulad[ao])(de)?{_RAIN}?"
    rf"(anual|[dn]oano)?(mm)?|({_RAIN}anual|annual{_RAIN})(mm)?",
    "date": rf"(data|date|dia|dt)(d[aeo]|of)?{_MAXIMUM}|{_MAXIMUM}(date|data)",
}
DETAILS = tuple(_HEADERS)


def detail_of(header: str) -> str | None:
    """Which of the DETAILS this is.

    >>> [detail_of(h) for h in ("Nº de dias de chuva", "Dias", "Total anual (mm)", "max_date")]
    ['wet_days', 'days', 'total', 'date']
    """
    key = folded(without_unit(header))
    return next((name for name, pattern in _HEADERS.items() if re.fullmatch(pattern, key)), None)


def detail_headers(spare: Sequence[str], found: Mapping[str, str]) -> dict[str, str]:
    """Those that were `found` already, and those that just one of the `spare` columns can be."""
    headers = {}
    for name in DETAILS:
        fitting = [found[name]] if name in found else [h for h in spare if detail_of(h) == name]
        if len(fitting) == 1:
            headers[name] = fitting[0]
    return headers


def read_details(
    table: Table, headers: Mapping[str, str]
) -> tuple[dict[str, np.ndarray], list[Message]]:
    """Each column as floats, with dates in days from 1970. The maxima need none of them, so a
    cell that makes no sense is left out with a note."""
    columns, notes = {}, []
    for name, header in headers.items():
        if name == "date":
            values, unclear = _days(table, header)
        else:
            values, unclear = table.clear_numbers(header, large=name == "total")
            values[values < 0] = np.nan  # -999 and the like
            if name != "total":
                unclear |= values > 366
        columns[name] = np.where(unclear, np.nan, values)
        if count := np.count_nonzero(unclear):
            first = int(unclear.argmax())
            cell, where = table.texts(header)[first][:40], table.where(first)
            notes.append(
                note(
                    "unclear_year_details",
                    f"{count} unclear cell(s) of '{header}' were not used, such as '{cell}' "
                    f"({where}).",
                    f"{count} célula(s) duvidosa(s) de '{header}' não foram usadas, como '{cell}' "
                    f"({where}).",
                )
            )
    return columns, notes


def _days(table: Table, header: str) -> tuple[np.ndarray, np.ndarray]:
    """The dates, and which cells are unclear."""
    cells = table.cells[header].to_numpy()
    rows = np.flatnonzero([is_day(cell) for cell in cells])
    days = np.full(len(cells), np.nan)
    try:
        minutes = minutes_of(cells[rows].tolist(), str)
    except InputError:  # nothing tells whether the day or the month comes first
        minutes = np.full(len(rows), NO_SUCH_DAY)
    days[rows] = np.where(minutes == NO_SUCH_DAY, np.nan, minutes // DAILY)
    return days, np.isnan(days) & ~table.blanks(header)


_QUANTITY = r"(vaz|cota|nive|chuva|precip|flow|discharge|stage|rain)\w*"
_NO_MAXIMA = re.compile(
    rf"\b{_QUANTITY} (medi|minim|tota)|\b(mean|minim\w+|tota\w+) (anua\w+ |annual )?(de )?"
    rf"{_QUANTITY}|mais chuvoso|wettest"
)
_A_FIGURE = re.compile(r"[:=]\s*\d|\s(?!19|20)\d{1,4}([.,]\d+)?( ?m\S*)?$")
_OF_A_DAY = re.compile(r"diari|daily|\b(24 ?h|1440|(1|um|one) ?(dia|day))")
_OF_ANOTHER_DURATION = re.compile(
    r"\b(duracao|de|em|of|in|maxim\w+) (\d+ ?(min|h\b|hora|hour)|[2-9] (dias|days)\b(?! (de|sem)))"
)


def free_headers(table: Table, found: Mapping[str, str]) -> list[str]:
    """Those that have no role yet."""
    return [h for h in table.cells.columns if h not in found.values() and role_of(h) is None]


def value_headers(
    table: Table, found: Mapping[str, str], variable: Variable, *, annual: bool
) -> list[str]:
    """The one column of values, or one for each gauge."""
    if "value" in found:
        return [found["value"]]
    free = free_headers(table, found)
    held = variables_of(free)
    fitting = [header for header in free if held[header] in (variable, None)]
    usable = [header for header in fitting if not (annual and is_no_maximum(header))]
    named = [header for header in usable if held[header] or is_any_value(header)]
    # Beside a gauge of the kind that is wanted, one of the other kind is only passed over.
    unlike = [
        h
        for h in usable
        if not held[h] and len(code_in(h)) == 8 and is_rain_code(code_in(h)) != (variable == "rain")
    ]
    if any(code_in(header) for header in usable if header not in unlike):
        usable = [header for header in usable if header not in unlike]
    coded = [header for header in usable if code_in(header)]
    long = "code" in found or "name" in found
    if not long and len(usable) > 1 and not any(map(is_no_gauge, usable)):
        # "Bagé (mm)" is a gauge, unless it stands beside "Chuva".
        bare = variables_of([without_unit(header) for header in free])
        named = [h for h in named if bare[without_unit(h)] or is_any_value(h)]
    if not long and coded and len(coded) >= len(usable) - sum(map(is_no_gauge, usable)):
        _require_rain_gauges(coded, variable, table.source)
        return _one_for_each_gauge(coded, table.source)
    if len(named) > 1 and variable == "rain":
        named = _less_totals(named) or named
    if len(named) == 1 and (long or coded in ([], named)):
        return named
    if not named and fitting != free and not coded:
        other = next(other for other in held.values() if other not in (variable, None))
        hint = option("--column", "value=" + next(iter(usable), ""))
        remedy = say(
            f"If another column does, name it, as with {hint}.",
            f"Se outra coluna contém, indique-a, como em {hint}.",
        )
        raise other_variable(other, variable, table.source, remedy if usable else "")
    filled = [header for header in fitting if not all(map(is_empty, table.cells[header]))]
    gauges = set(filled) <= set(usable) and not any(map(is_no_gauge, filled))
    if filled and gauges and not named and (len(filled) == 1 or not long):
        _require_rain_gauges(coded, variable, table.source)
        return _one_for_each_gauge(filled, table.source)
    raise _no_value_column(table, named or free, variable, annual=annual)


def _one_for_each_gauge(headers: list[str], where: str) -> list[str]:
    """Two columns that name one gauge would be merged."""
    codes = [code_in(header) or without_unit(header) for header in headers]
    if code := next((code for code in codes if codes.count(code) > 1), None):
        same = [header for header, own in zip(headers, codes, strict=True) if own == code]
        hint = column_hint("value", same[0])
        raise refusal(
            f"the columns {listing(same)} are all of gauge {code}. Choose one, as with {hint}.",
            f"as colunas {listing(same)} são todas do posto {code}. Escolha uma, como em {hint}.",
            where=where,
        )
    return headers


def _less_totals(headers: Sequence[str]) -> list[str]:
    """'Chuva' beside 'Chuva acumulada', or 'Chuva máxima' beside 'Chuva anual'."""
    return [h for h in headers if detail_of(h) != "total" and "acum" not in folded(h)]


def _no_value_column(
    table: Table, headers: Sequence[str], variable: Variable, *, annual: bool
) -> InputError:
    have, name = listing(headers or table.cells.columns, most=12), VARIABLES[variable]
    if annual and headers and all(map(is_no_maximum, headers)):
        return refusal(
            f"it has totals, means or other durations ({have}), but each year's maximum in one "
            "day is needed.",
            f"há totais, médias ou outras durações ({have}), mas é preciso o máximo de um dia de "
            "cada ano.",
            where=table.source,
        )
    en, pt = ("each year's largest daily ", "máximos diários anuais de ") if annual else ("", "")
    return refusal(
        f"no single column plainly holds {en}{name.en}, among: {have}. If one does, name it with "
        f"{option('--column', 'value=HEADER')}; if each is a gauge, head it with its code.",
        f"nenhuma coluna contém claramente {pt}{name.pt}, entre: {have}. Se alguma contém, "
        f"indique-a com {option('--column', 'value=CABEÇALHO')}; se cada uma é um posto, dê-lhe o "
        "seu código.",
        where=table.source,
    )


def require_maxima_of_a_day(header: str, where: str) -> None:
    """Refuse annual maxima of rain whose header gives them another duration."""
    if is_of_another_duration(header):
        raise not_of_a_day(header, where)


def title_of_no_maxima(title: Sequence[str], header: str) -> str | None:
    """The line above a table of years that says it holds means, minima or another duration.

    >>> title_of_no_maxima(["Rio Pardo", "Vazões médias anuais"], "Q")
    'Vazões médias anuais'
    >>> title_of_no_maxima(["Chuva média anual: 1500 mm"], "P")
    """
    whole = words_of(" ".join([*title, header]))
    if _OF_A_DAY.search(whole):
        return None
    for line in title:
        words = words_of(line)
        if "max" in words and _OF_ANOTHER_DURATION.search(words):
            return line
        if "max" not in whole and _NO_MAXIMA.search(words) and not _A_FIGURE.search(line):
            return line
    return None


def require_title_of_maxima(title: Sequence[str], header: str, where: str) -> None:
    if line := title_of_no_maxima(title, header):
        raise not_maxima(line, where)


def not_maxima(title: str, where: str) -> InputError:
    return refusal(
        f"by its title, '{title[:200]}', these are not each year's maxima in one day.",
        f"pelo título, '{title[:200]}', não são os máximos de um dia de cada ano.",
        where=where,
    )


def not_of_a_day(header: str, where: str) -> InputError:
    """The error for a column that would be fitted as the rain of a day, and is not."""
    return refusal(
        f"'{header}' is not the rain of one day, and alone it gives no IDF equation. Give the "
        "maxima of one day, or a table of four or more durations with no column singled out.",
        f"'{header}' não é a chuva de um dia, e sozinha não dá uma equação IDF. Informe as "
        "máximas de um dia, ou uma tabela de quatro ou mais durações, sem escolher coluna.",
        where=where,
    )


def _require_rain_gauges(headers: list[str], variable: Variable, where: str) -> None:
    """ANA's codes begin with a zero at rain gauges, and with the basin's number on rivers."""
    rivers = [h for h in headers if len(code_in(h)) == 8 and code_in(h)[0] != "0"]
    if variable == "rain" and (rivers := [h for h in rivers if variable_of(h) is None]):
        code = code_in(rivers[0])
        raise refusal(
            f"{code} is the code of a river gauge, so it holds flows or stages, not rain. If it "
            f"does hold rain, say so in the headers: 'rain {code}'.",
            f"{code} é código de posto fluviométrico, portanto contém vazões ou cotas, e não "
            f"chuvas. Se contém chuvas, indique nos cabeçalhos: 'chuva {code}'.",
            where=where,
        )


def column_values(
    table: Table, header: str, variable: Variable, *, wide: bool
) -> tuple[np.ndarray, list[Message]]:
    """In mm of rain, cm of stage or m³/s. A `wide` table has a column for each gauge."""
    factor = unit_factor(header, variable, table.source)
    values = table.numbers(header, large=variable != "rain" and factor <= 1)
    notes = []
    held = variable_of(header) or variables_of(list(table.cells.columns[:10])).get(header)
    if held != variable and not is_any_value(header) and not code_in(header):
        name = VARIABLES[variable]
        notes.append(
            note(
                "variable_assumed",
                f"each column was taken as one gauge's {name.en}."
                if wide
                else f"the column '{header}' was taken as {name.en}.",
                f"cada coluna foi tomada como {name.pt} de um posto."
                if wide
                else f"a coluna '{header}' foi tomada como {name.pt}.",
            )
        )
    if variable == "stage" and not has_unit(header):
        require_no_metres(header, without_missing_codes(values, variable)[0], table.source)
        notes.append(
            note(
                "unit_assumed",
                "stages are taken as centimetres. If they are metres, add (m) to the header.",
                "as cotas são tomadas em centímetros. Se são metros, ponha (m) no cabeçalho.",
            )
        )
    if factor != 1:
        unit = "cm" if variable == "stage" else "m³/s"
        values, coded = without_missing_codes(values, variable)
        values = np.round(values * factor, 9)
        notes += [
            *coded,
            note(
                "unit_converted",
                f"'{header}' was multiplied by {number(factor)} to give {unit}.",
                f"'{header}' foi multiplicada por {number(factor)} para dar {unit}.",
            ),
        ]
    return values, notes
