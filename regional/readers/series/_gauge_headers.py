"""What the headers of a table of readings mean, and the units that they name."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from regional._language import folded
from regional._messages import InputError, refusal
from regional.readers.files._cells import gauge_code
from regional.readers.files._dates import MONTHS
from regional.readers.files._headers import header_key, spellings
from regional.readers.files._table import pointed_to
from regional.readers.series._series import DAILY, Variable

_ROLES = {
    key: role
    for role, keys in {
        "code": spellings("code") | {"stationid", "gaugeid", "idestacao", "cdestacao"},
        "name": spellings("name") | {"gaugename", "nomeposto", "postos"},
        "latitude": spellings("latitude"),
        "longitude": spellings("longitude"),
        "altitude_m": spellings("altitude_m"),
        "date": "datadamaxima datadomaximo datadeocorrencia datadacheia "
        "date data datas datetime datahora dataehora timestamp datamedicao dtmedicao "
        "datadamedicao datadaleitura dataleitura datahoramedicao fecha",
        "time": "time hora hour horario horautc horamedicao hrmedicao",
        "year": "year ano anos anohidrologico anocivil wateryear anoinicio anoinicial startyear",
        "month": "month mes meses mesano anomes monthyear yearmonth",
        "day": "day dia",
        "day_of_year": "doy dayofyear diadoano diajuliano julianday jday yday",
        "duration": "duracao duration duracaomin durationmin duracaoh durationh duracaominutos "
        "duracaohoras",
        "level": "nivelconsistencia niveldeconsistencia consistencia",
        "status": "status",
        "remark": spellings("municipality")
        | {"municipios", "uf", "estado", "state", "bacia", "obs", "observacao", "observacoes"}
        | {"notes", "fonte", "anofim", "anofinal", "endyear"}
        | {"id", "fid", "index", "flag", "source", "comentario", "comment", "comments", "remarks"},
    }.items()
    for key in (keys.split() if isinstance(keys, str) else keys)
}
_WORDS: dict[Variable, re.Pattern[str]] = {
    "rain": re.compile(
        r"\b(chuva\w*|lluvia\w*|prec|precip\w*|rain\w*|pluv\w*|prcp|prectot\w*|ppt"
        r"|pmax\w*|mm|p?24 ?h|p24)\b|^pr?$"
    ),
    "stage": re.compile(
        r"\b(cotas?|nivel|niveis|stages?|level|hmax|cm|regua)\b|^(h|na|altura) m$|^h max"
    ),
    "flow": re.compile(
        r"\b(vazao|vazoes|flow|streamflow|caudal|discharge|descarga|qmax|qobs|m3 ?s)\b|^q( |$)"
    ),
}
_ANY_VALUE = re.compile(
    r"(valor(es)?|values?|max|maxim(a|o|um)s?|peak|pico)( diari\w+| daily)?( anua\w+| \w?\d+h)?"
)
_OTHER_QUANTITY = re.compile(
    r"\b(temp\w*|t ?(max|min|med)\w*|umid\w*|humid\w*|ur|vento|wind|press\w*|evap\w*|et[op0]|"
    r"insol\w*|radia\w*|status|flag|qualidade|quality|dias|days|falhas|intensi\w*)\b"
)
_SUMMARY = re.compile(
    r"\b(total|totais|totals|soma|sum|media|mean|average|acum\w*|accum\w*|yearly|min|minim\w*"
    r"|[qh] ?(med\w*|min\w*|mlt)|q ?(7|90|95))\b"
)
_DURATION = re.compile(r"(?<![\d.])(\d+) ?(min\w*|h|hs|hr|horas?|hours?|d|dias?|days?)\b")
_SPAN = re.compile(
    r"""(?<![\d.,])(?P<count>\d+(?:[.,]\d+)?)[\s_(\[-]*
    (?:(?P<minutes>min[a-z]*|m|mn|['’′´])|(?P<hours>h|hs|hrs?|horas?|hours?|heures?|std|stunden?)
    |d|d[ií]as?|days?|j|jours?|tage?)(?![a-z])
    (?(hours)\s?(?P<more>[0-5]\d)?)""",
    re.VERBOSE,
)
_CLOCK_SPAN = re.compile(r"(\d\d?):([0-5]\d)(?::00)?")
_SEASONS = {"verao", "outono", "inverno", "primavera", "summer", "autumn", "winter", "spring"}
_CODE = re.compile(r"(?<!\d)\d{9}[A-Z]\b|(?<!\d)\d{5,8}(?!\d)|(?<![^\W_])[ABSabs]\d{3}(?![^\W_])")
BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@lru_cache(maxsize=4096)
def role_of(header: str) -> str | None:
    """Which of our columns this is, other than the value.

    >>> role_of("DATA (YYYY-MM-DD)"), role_of("Hora UTC"), role_of("Chuva")
    ('date', 'time', None)
    """
    if role := _ROLES.get(header_key(header)):
        return role
    role = _ROLES.get(folded(BRACKETS.sub("", header)))
    return role if role in ("date", "time") else None


def roles(headers: Sequence[str], columns: Mapping[str, str], where: str) -> dict[str, str]:
    """Our column's name to the user's header; what `columns` says comes first."""
    found = pointed_to(headers, columns, where)
    for header in headers:
        own = role_of(header)
        if own is None or own == "remark" or own in columns or header in found.values():
            continue
        if own in found and own not in ("day_of_year", "duration"):
            raise refusal(
                f"more than one column could be {own}: '{found[own]}' / '{header}'. Remove one.",
                f"mais de uma coluna pode ser {own}: '{found[own]}' / '{header}'. Remova uma.",
                where=where,
            )
        found[own] = header
    return found


def variable_of(header: str) -> Variable | None:
    """What the header says that its column holds.

    >>> variable_of("Precipitação (mm)"), variable_of("nivel_mm"), variable_of("E70500000")
    ('rain', 'stage', None)
    """
    words = words_of(header)
    named = [variable for variable, pattern in _WORDS.items() if pattern.search(words)]
    if len(named) > 1:  # a name counts for more than a unit
        named = [v for v in named if _WORDS[v].search(re.sub(r"\b([mc]m|24 ?h)\b", "", words))]
    return named[0] if named and not _OTHER_QUANTITY.search(words) else None


def variables_of(headers: Sequence[str]) -> dict[str, Variable | None]:
    """As `variable_of`, but H beside a flow is the stage, where alone it may be a depth of rain.

    >>> variables_of(["H", "Q"]), variables_of(["H"])
    ({'H': 'stage', 'Q': 'flow'}, {'H': None})
    """
    held = {header: variable_of(header) for header in headers}
    if "flow" in held.values():
        held.update({h: "stage" for h in headers if folded(h) in ("h", "na", "altura")})
    return held


def is_unnamed(header: str) -> bool:
    """Whether the column has no header, or one that pandas made up for it."""
    return bool(re.fullmatch(r"column_\d+|Unnamed: \d+|index|", header))


def is_any_value(header: str) -> bool:
    """Whether the header is such as 'value' or 'maximum', which fits every variable."""
    return bool(_ANY_VALUE.fullmatch(words_of(BRACKETS.sub("", header))))


def is_no_maximum(header: str) -> bool:
    """Whether a year's value under this header is a total, a mean, or not that of one day.

    >>> [is_no_maximum(h) for h in ("Total (mm)", "chuva 15 min", "Chuva máxima 24 h")]
    [True, True, False]
    """
    words = words_of(header)
    return is_of_another_duration(header) or (
        bool(_SUMMARY.search(words)) and not re.search(r"\bmax", words)
    )


_MOVING = re.compile(r"\b(moving|rolling|running|movel|moveis|weekly|semana(l|is)|rx[2-9] ?day)\b")
_SEVERAL_DAYS = re.compile(r"(?<!\d)([2-9]|[1-3]\d) ?(dias|days?)\b(?! (de|sem|com|with|missing))")
_OF_THE_YEAR = re.compile(r"\b(annual (mean|average|total)|mean annual|(medias?|tota\w+) anua)")
_OF_A_DAY = re.compile(
    r"\b(mean daily|daily (mean|average|total)|total daily|(medias?|tota\w+) diari)\w*"
)
_NO_MAXIMUM = re.compile(
    r"\b(medias?|means?|average|minim\w+|lowest|totais|totals?|estiage\w+|q7)\b"
)


def says_otherwise(text: str, *, annual: bool) -> bool:
    """Whether a text speaks of several days, or, of annual maxima, of means, minima or totals.

    >>> texts = "annual mean daily flow", "maximum of mean daily flows", "chuva_5dias"
    >>> [says_otherwise(text, annual=True) for text in texts]
    [True, False, True]
    """
    words = words_of(text)
    if _SEVERAL_DAYS.search(words) or (_MOVING.search(words) and duration_in(text) != DAILY):
        return True
    if not annual or re.search("max|peak|pico|cheia|flood", words):
        return False
    return bool(_OF_THE_YEAR.search(words) or _NO_MAXIMUM.search(_OF_A_DAY.sub("", words)))


def is_of_another_duration(header: str) -> bool:
    """Whether the header says that its values are not those of one day.

    >>> [is_of_another_duration(h) for h in ("P 60'", "Chuva máxima mensal", "P1dia")]
    [True, True, False]
    """
    words = words_of(header)
    monthly = re.search(r"\b(mensal|mensais|monthly|(no|do) mes|chuvoso|wettest)\b", words)
    if monthly and variable_of(header) in ("rain", None):
        return not re.search(r"\b(diari\w+|daily|dia|day)\b", words)
    if _MOVING.search(words):
        return duration_in(header) != DAILY
    return duration_in(header) not in (None, DAILY) and bool(
        _DURATION.search(words) or re.search(r"\d ?['’′´]", header)
    )


def duration_in(header: str) -> float | None:
    """The duration that a header states, in minutes.

    >>> [duration_in(h) for h in ("5'", "P_10min", "1h30", "0,5 h (mm/h)", "02:00", "1 dia", "P60")]
    [5.0, 10.0, 90.0, 30.0, 120.0, 1440.0, None]
    """
    if clock := _CLOCK_SPAN.fullmatch(header):
        return int(clock[1]) * 60.0 + int(clock[2])
    if (span := _SPAN.search(header.lower())) is None:
        return None
    unit_min = 1 if span["minutes"] else 60 if span["hours"] else DAILY
    return float(span["count"].replace(",", ".")) * unit_min + int(span["more"] or 0)


def is_no_gauge(header: str) -> bool:
    """Whether the header is that of a month, a day, a duration or another quantity."""
    words = words_of(header)
    return not code_in(header) and bool(
        words in MONTHS
        or words in _SEASONS
        or re.fullmatch(r"(d|dia|day)? ?\d\d?|\d\d? \d\d|column \d+", words)
        or any(pattern.search(words) for pattern in (_OTHER_QUANTITY, _SUMMARY, _DURATION))
    )


def code_in(header: str) -> str:
    """The gauge's code within a header, if there is one.

    >>> code_in("E70500000"), code_in("Chuva 2854003 (mm)"), code_in("A801"), code_in("Bagé")
    ('70500000', '02854003', 'A801', '')
    """
    return gauge_code(code[0].upper()) if (code := _CODE.search(header)) else ""


def without_unit(header: str) -> str:
    """The header less what it has in brackets."""
    return BRACKETS.sub("", header).strip() or header


@lru_cache(maxsize=4096)
def words_of(header: str) -> str:
    """In lower case and without accents, with a space between each two."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|\d)", " ", header)
    return " ".join(filter(None, map(folded, re.split(r"[\W_]+", spaced))))


_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
_DAY = re.compile(r"(?:d|dia|day|p|x|v|chuva|prec|rain|cota|vazao|valor|value)?(\d\d?)(?:mm)?")


def month_columns(headers: Sequence[str]) -> dict[str, int]:
    """The month of each column, if there is one for each of the 12."""
    named = {h: MONTHS[word] for h in headers for word in words_of(h).split()[:3] if word in MONTHS}
    numbered = {
        h: int(n[1]) for h in headers if (n := re.fullmatch(r"(?i)(?:m|m[eê]s)?[ _]?(\d\d?)", h))
    }
    roman = {h: _ROMAN.index(h) + 1 for h in headers if h in _ROMAN}
    for months in (named, numbered, roman):
        if sorted(months.values()) == list(range(1, 13)):
            return months
    # In other languages, most names begin as ours do, and the rest stand between them.
    starts = [
        headers.index(h) - MONTHS[folded(h)[:3]] + 1 for h in headers if folded(h)[:3] in MONTHS
    ]
    first = max(starts, key=starts.count, default=-1)
    in_order = starts.count(first) >= 6 and 0 <= first <= len(headers) - 12
    return dict(zip(headers[first:], range(1, 13), strict=False)) if in_order else {}


def day_columns(headers: Sequence[str]) -> dict[str, int]:
    """The day of each column, if there is one for each of the 31."""
    days = {h: int(day[1]) for h in headers if (day := _DAY.fullmatch(folded(without_unit(h))))}
    return days if sorted(days.values()) == list(range(1, 32)) else {}


_UNITS: dict[Variable, dict[str, float]] = {
    "rain": {"mm": 1, "mmdia": 1, "mmday": 1, "mmd": 1},
    "stage": {"cm": 1, "m": 100, "metros": 100, "mm": 0.1},
    "flow": {"m3s": 1, "cms": 1, "ls": 0.001},
}
_KNOWN_UNITS = {unit for units in _UNITS.values() for unit in units} | {
    *("in", "inch", "inches", "pol", "mmh", "mmmin", "01mm", "ft", "cfs", "m3h", "m3dia", "hm3")
}


def intensity_unit(text: str) -> str | None:
    """The unit, if a header or a title says that the values are intensities.

    >>> [intensity_unit(t) for t in ("5 min (mm/min)", "Intensidades", "i10", "10 min (mm)")]
    ['mm/min', 'mm/h', 'mm/h', None]
    """
    words = words_of(text)
    if re.search(r"(?<![a-z])mm ?(por |per )?min", words):
        return "mm/min"
    if re.search(r"\bl s ha\b", words):
        return "L/s/ha"
    said = re.search(r"(?<![a-z])mm ?(por |per )?h|\bintensi|^(i|int|imax) ?\d", words)
    return "mm/h" if said else None


def unit_factor(header: str, variable: Variable, where: str) -> float:
    """What turns the header's unit into mm of rain, cm of stage or m³/s.

    >>> unit_factor("Cota (m)", "stage", ""), unit_factor("vazao_l_s", "flow", "")
    (100, 0.001)
    """
    words = words_of(header).split()
    tails = ["".join(words[-count:]) for count in (2, 1) if len(words) > count]
    for unit in [*map(folded, BRACKETS.findall(header)), *tails]:
        if unit in _UNITS[variable]:
            return _UNITS[variable][unit]
        if unit in _KNOWN_UNITS:
            raise refusal(
                f"the unit of '{header}' is not read. Give rain in mm, stages in cm and flows "
                "in m³/s, and say so in the header.",
                f"a unidade de '{header}' não é lida. Informe chuvas em mm, cotas em cm e vazões "
                "em m³/s, e indique isso no cabeçalho.",
                where=where,
            )
    return 1


def require_no_metres(header: str, stages: np.ndarray, where: str) -> None:
    """Stages in cm are whole numbers, or at least span more than 40."""
    known = stages[~np.isnan(stages)]
    fractional = len(known) >= 5 and np.mean(known % 1 != 0) > 0.5
    if fractional and np.ptp(np.percentile(known, [0.1, 99.9])) <= 40:  # whatever a few slips
        raise like_metres(header, where)


def like_metres(header: str, where: str) -> InputError:
    return refusal(
        f"'{header}' looks like metres. Add (m) or (cm) to the header.",
        f"'{header}' parece estar em metros. Ponha (m) ou (cm) no cabeçalho.",
        where=where,
    )


def is_unit(text: str) -> bool:
    """Whether a cell holds a unit and nothing else."""
    return folded(text) in {*_KNOWN_UNITS, "min", "h", "minutos", "horas"}


def has_unit(header: str) -> bool:
    """Whether the header names a unit."""
    return not _KNOWN_UNITS.isdisjoint(words_of(header).split())


def read_unit(header: str, variable: Variable) -> str:
    """The unit in which a column is read, if it is not our own."""
    return {100: "m", 0.1: "mm", 0.001: "L/s"}.get(unit_factor(header, variable, ""), "")
