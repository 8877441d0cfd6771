"""The names under which users' tables carry our columns."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from regional._language import folded
from regional._messages import refusal

_OF_LATITUDE = dict.fromkeys(["n", "norte", "north"], 1) | dict.fromkeys(["s", "sul", "south"], -1)
_OF_LONGITUDE = dict.fromkeys(["e", "l", "leste", "este", "east"], 1) | dict.fromkeys(
    ["w", "o", "oeste", "west", "wgr"], -1
)
_SIGNS = dict.fromkeys(["lat", "latitude"], _OF_LATITUDE) | dict.fromkeys(
    ["lon", "long", "lng", "longitude"], _OF_LONGITUDE
)
_UNITS = {"em", "graus", "grau", "decimais", "decimal", "deg", "degrees", "dd", "gms", "dms"}


def split_hemisphere(header: object) -> tuple[str, int] | None:
    """The coordinate's own word, and the sign that the header gives it, if it gives one.

    >>> split_hemisphere("Long. (°W)"), split_hemisphere("latitude_sul"), split_hemisphere("lat")
    (('long', -1), ('latitude', -1), None)
    """
    text = re.sub("[°º˚_]", " ", str(header).lower())
    words = [word for word in re.findall(r"\w+", text) if word not in _UNITS]
    if len(words) == 2 and words[1] in _SIGNS.get(words[0], ()):
        return words[0], _SIGNS[words[0]][words[1]]
    return None


def signed(degrees: np.ndarray, cells: Iterable[Any], header: str, where: str) -> np.ndarray:
    """The `degrees` read from these cells, made negative where the header says south or west.

    A cell with a letter of its own keeps its hemisphere, and a column of negative numbers is
    signed already.
    """
    split = split_hemisphere(header)
    if split is None or split[1] > 0:
        return degrees
    bare = np.array([not re.search(r"(?i)[nsewlo](?![+-]\d+$)", str(c)) for c in cells], dtype=bool)
    if (degrees[bare] < 0).any() and (degrees[bare] > 0).any():
        raise refusal(
            f"'{header}' names a hemisphere, but has both positive and negative numbers. Give "
            "every south or west value its minus sign, and take the hemisphere out of the header.",
            f"'{header}' indica um hemisfério, mas tem números positivos e negativos. Ponha o "
            "sinal de menos em todo valor sul ou oeste, e tire o hemisfério do cabeçalho.",
            where=where,
        )
    return np.where(bare & (degrees > 0), -degrees, degrees)


# Compared without case, accents, spaces or punctuation. A column's own name always counts, and so
# do its first ten letters, which is all that a Shapefile keeps.
_ALIASES = {
    "code": "codigo cod codestacao codigoestacao estacaocodigo codigodaestacao codigoposto "
    "codigodoposto codigoana stationcode gaugecode cdestacao",
    "name": (
        "nome nomeestacao nomedaestacao nomedoposto estacao posto station stationname gauge dcnome"
    ),
    "municipality": "municipio cidade city",
    "basin": "bacia baciahidrografica",
    "altitude_m": "altitude alt elevation elevationm elevacao vlaltitude",
    "n_years": "n years anos nanos numanos numerodeanos ndeanos nodeanos anosdedados numberofyears",
    "flags": "flag marcas",
    "latitude": "lat latdd latitudedecimal vllatitude",
    "longitude": "lon long lng londd longdd longitudedecimal vllongitude",
    "x": "e este leste east easting utme utmx xutm eutm coordx coordenadax xm",
    "y": "n norte north northing utmn utmy yutm nutm coordy coordenaday ym",
    "mean_p24_mm": "meanp24 mean meanmm mediap24mm mediap24 media mediamm p24media p24medio",
    "sd_p24_mm": "sdp24 sd sdmm std stdev standarddeviation dp dpp24 dpp24mm desvio desviop24 "
    "desviop24mm desviopadrao desviopadraomm desviopadraop24 desviopadraop24mm",
    "stage_min_cm": "cotaminima cotaminimacm stagemin",
    "stage_max_cm": "cotamaxima cotamaximacm stagemax",
    "a": "coefa",
    "h0_m": "h0 coefh0",
    "n": "coefn",
    "valid_from": "periodovalidadeinicio inicio validadeinicio from start de desde "
    "datainicio datainicial",
    "valid_to": "periodovalidadefim fim validadefim to end ate datafim datafinal",
    "level": "nivelconsistencia",
    "curve_type": "tipocurva",
    "equation_type": "tipoequacao",
    "l_cv": "cvl tau2 t2",
    "l_skewness": "t3 tau3 lskew lcs lca assimetrial",
    "l_kurtosis": "t4 tau4 lkurt lck curtosel",
    "cv": "coeficientedevariacao coefficientofvariation",
}
_UNIT = re.compile(
    r"(?i)\s*[(\[]\s*(mm|m|°|º|graus( decimais)?|deg(rees)?|dd|[swo]|anos|years)\s*[)\]]"
)


def spellings(column: str) -> set[str]:
    """Every folded header that means this column."""
    return {
        header_key(column),
        folded(column),
        folded(column[:10]),
        *_ALIASES.get(column, "").split(),
    }


def header_key(header: object) -> str:
    """A header folded, less a unit that is the expected one anyway.

    >>> header_key("Desvio padrão (mm)")
    'desviopadrao'
    """
    if split := split_hemisphere(header):
        return split[0]
    # N° is "number", not the N of northing or of years.
    return folded(_UNIT.sub("", str(header)).replace("N°", "No").replace("n°", "no"))


def matched(headers: Sequence[str], columns: Iterable[str], where: str) -> dict[str, str]:
    """Our column's name to the user's header, for those that the table has."""
    keys = {header: header_key(header) for header in headers}
    found = {}
    for column in columns:
        own = [header for header, key in keys.items() if key == folded(column)]
        candidates = own or [header for header, key in keys.items() if key in spellings(column)]
        if len(candidates) > 1:
            both = " / ".join(f"'{header}'" for header in candidates)
            raise refusal(
                f"more than one column could be {column}: {both}. Rename or remove all but one.",
                f"mais de uma coluna pode ser {column}: {both}. Deixe apenas uma com esse nome.",
                where=where,
            )
        if candidates:
            found[column] = candidates[0]
    return found
