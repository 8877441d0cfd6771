"""Every text of the page, in the present language. {Braces} are blanks that the page fills."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from regional._columns import column
from regional._language import say
from regional.atlas import _estimates
from regional.atlas._against import DIFFERENCE
from regional.atlas._largest import day_text, largest_text
from regional.atlas._model import Model
from regional.atlas._network import MARGIN_KM
from regional.atlas._themes import Theme
from regional.export.maps._scene import Classes, OwnFits
from regional.export.page._numbers import table_durations
from regional.export.page._shapes import near_state
from regional.gauges._editions import is_dated
from regional.rainfall._equations import IdfEquation, validity_text
from regional.rainfall._limits import STANDARD_RETURN_PERIODS_YR, duration_text, period_text

_CSV_COLUMNS = (
    "duration_min return_period_yr depth_mm intensity_mm_h lower_mm upper_mm latitude longitude "
    "basin basin_approximate municipality mean_p24_mm cv idf_a idf_b idf_c idf_d max_error_pct "
    "nearest_gauge nearest_gauge_km largest_nearby_code largest_nearby_name "
    "largest_nearby_distance_km largest_nearby_depth_mm largest_nearby_date edition climate_year "
    "warnings credits"
)
_CHOOSER_LETTERS = 38  # what a phone's list shows


def atlas_title(model: Model) -> str:
    return say("Design rainfall: ", "Chuva de projeto: ") + model.region.title


def words(model: Model, themes: Sequence[Theme], classes: dict[str, Classes]) -> dict[str, Any]:
    span, in_state = model.route.span, near_state(model)
    # The page writes the error of each place where this one stands.
    equation = IdfEquation(1, 1, 1, 1, np.inf, span.shortest_min, span.longest_min)
    return {
        **_of_search(in_state),
        **_of_map(approximate=model.basins.approximate),
        **_of_answer(),
        **_of_accuracy(),
        **_of_warnings(),
        "title": atlas_title(model),
        "region": model.region.title,
        "described": model.described(),
        "source": model.source(),
        "credits": _credits(model, in_state),
        "edition": _edition(model),
        "validity": validity_text(equation, model.route.summarised()).replace("inf%", "{error}%"),
        "notes": model.standing_notes(with_basin=False),
        "basin_notes": model.basins.notes(),
        "approximate": say(" (approximate outline)", " (limite aproximado)"),
        "durations": [duration_text(t) for t in table_durations(span)],
        "periods": [period_text(period) for period in STANDARD_RETURN_PERIODS_YR],
        "headings": {key: column(key).label for key in _CSV_COLUMNS.split()},
        "themes": {theme.key: _of_theme(model, theme, classes[theme.key]) for theme in themes},
    }


def _edition(model: Model) -> str:
    """The few words under the title."""
    if is_dated(model.edition):
        return say(f"{model.edition} edition", f"Edição {model.edition}")
    return say(f"Edition {model.edition}", f"Edição {model.edition}") if model.edition else ""


def _credits(model: Model, in_state: bool) -> str:
    credits = [say("Data: ", "Dados: ") + f"{model.source()}."]
    if is_dated(model.edition):
        compilation = "UNIPLU-BR (doi:10.5281/zenodo.18883358)."
        credits.append(say("Records compiled in ", "Séries compiladas no ") + compilation)
    if in_state:
        credits.append(say("Outlines: IBGE. Towns: GeoNames.", "Limites: IBGE. Cidades: GeoNames."))
    return " ".join(credits)


def _of_theme(model: Model, theme: Theme, classes: Classes) -> dict[str, Any]:
    value = classes.label((classes.low + classes.high) / 2) + theme.suffix
    same = say(f"{value} over the whole region.", f"{value} em toda a região.")
    notes = (
        [same, theme.why_constant]
        if classes.constant
        else [theme.detail, theme.warning, *theme.credits]
    )
    notes.insert(0, theme.formula and f"{_plain(theme.formula)}.")
    fits, base = OwnFits.of(model.network, theme.key, classes), theme.key.removesuffix(DIFFERENCE)
    short = theme.title
    if len(short) > _CHOOSER_LETTERS:
        short = "Δ " * (base != theme.key) + say(column(base).en, column(base).pt).replace(
            "1440 min", "24 h"
        )
    regional, classes = say("Region: ", "Região: ") + value, fits.classes if fits else classes
    return {
        "title": theme.title,
        "short": short,
        "regional": regional,
        "unit": theme.suffix.strip(),
        "levels": [classes.label(level) for level in classes.levels],
        "spans": classes.spans(),
        "note": " ".join(filter(None, notes)),
    }


def _plain(mathtext: str) -> str:
    r"""A formula as one would type it.

    >>> _plain(r"$i = a\,T^{\,b}/(t+c)^{d}$")
    'i = a T^b/(t+c)^d'
    """
    text = re.sub(r"(?<=[{[])\\,|\\,(?=])", "", mathtext).replace(r"\bar{P}", "P̄")
    text = text.replace(r"\,", " ").replace(r"\alpha", "α").replace(r"}\ln", " ln")
    return re.sub(r"[$\\{}]", "", text)


def _of_search(in_state: bool) -> dict[str, str]:
    only_the_state = say(
        " Only the municipalities of Rio Grande do Sul are listed.",
        " Só constam os municípios do Rio Grande do Sul.",
    )
    return {
        "subtitle": say(
            "Intensity-duration-frequency (IDF) equations at any place",
            "Equações de intensidade-duração-frequência (IDF) em qualquer local",
        ),
        "language": say("Language", "Idioma"),
        "search_label": say("Town, gauge or coordinates", "Município, posto ou coordenadas")
        if in_state
        else say("Gauge or coordinates", "Posto ou coordenadas"),
        "search": say("Search", "Buscar"),
        "suggestions": say("Suggestions", "Sugestões"),
        "search_hint": say("Latitude first: ", "Primeiro a latitude: "),
        "or": say(" or ", " ou "),
        "hemispheres": say("NSEW", "NSLO"),
        "not_found": say(
            "'{text}' was not found. Check the name, or type a latitude and a longitude.",
            "'{text}' não foi encontrado. Confira o nome, ou digite latitude e longitude.",
        )
        + (only_the_state if in_state else ""),
        "not_whole": say(
            "No place is called exactly '{text}'. Did you mean:",
            "Nenhum local se chama exatamente '{text}'. Você quis dizer:",
        ),
        "several": say(
            "Several gauges are called '{text}'. Choose one, or type its code.",
            "Há vários postos chamados '{text}'. Escolha um, ou digite o código.",
        ),
        "namesake": say(
            "This is the town's seat. A gauge has the same name:",
            "Esta é a sede do município. Há posto com o mesmo nome:",
        ),
        "address": say(
            "Streets are not known here, so this is the town's seat. For the very place, paste "
            "its coordinates.",
            "A página não conhece ruas, e esta é a sede do município. Para o local exato, cole as "
            "coordenadas dele.",
        ),
        "short_link": say(
            "This link holds no coordinates. In the map that it opens, right-click the place, and "
            "copy them.",
            "Este link não traz coordenadas. No mapa que ele abre, clique no local com o botão "
            "direito e copie-as.",
        ),
        "unreadable": say(
            "'{text}' cannot be read as one latitude and one longitude. "
            "Put a semicolon between the two.",
            "Não foi possível ler '{text}' como uma latitude e uma longitude. "
            "Separe as duas com ponto e vírgula.",
        ),
        "not_degrees": say(
            "'{text}' cannot be degrees. If they are metres (UTM), convert them to latitude and "
            "longitude, or use regional idf --x --y --crs; else check the decimal mark.",
            "'{text}' não pode estar em graus. Se são metros (UTM), converta-os em latitude e "
            "longitude, ou use regional idf --x --y --crs; senão, confira o separador decimal.",
        ),
        "off_map": say(
            f"That point is far outside the region ({{region}}); the limit is {MARGIN_KM} km.",
            f"Esse ponto fica muito fora da região ({{region}}); o limite é {MARGIN_KM} km.",
        ),
        "go_there": say("Use {position}", "Usar {position}"),
        "welcome": say("Choose a place", "Escolha um local"),
        "welcome_text": say(
            "Click or tap the map, or use the search box. You get the IDF equation, the design "
            f"table and the curves of any place in the region, or up to {MARGIN_KM} km beyond it.",
            "Clique ou toque no mapa, ou use a busca. Você obtém a equação IDF, a tabela de "
            f"projeto e as curvas de qualquer local da região, ou até {MARGIN_KM} km além dela.",
        ),
        "welcome_terms": say(
            "T is the return period: a rainfall of T = 10 years has one chance in ten of being "
            "exceeded in any year. t is its duration, and i its mean intensity.",
            "T é o período de retorno: a chuva de T = 10 anos tem uma chance em dez de ser "
            "superada a cada ano. t é a sua duração, e i, a sua intensidade média.",
        ),
    }


def _of_map(*, approximate: bool) -> dict[str, str]:
    return {
        "map": say("Map", "Mapa"),
        "map_keys": say(
            "Arrows move the map, + and − zoom, Enter chooses its centre.",
            "As setas movem o mapa, + e − mudam o zoom, Enter escolhe o centro.",
        ),
        "theme": say("Map theme", "Tema do mapa"),
        "legend": say("Legend", "Legenda"),
        "layers": say("Layers", "Camadas"),
        "zoom_in": say("Zoom in", "Aproximar"),
        "zoom_out": say("Zoom out", "Afastar"),
        "zoom_all": say("Whole region", "Toda a região"),
        "isolines": say("Isolines", "Isolinhas"),
        "basins": say("Basins", "Bacias")
        + (say(" (approximate)", " (aproximadas)") if approximate else ""),
        "municipalities": say("Municipalities", "Municípios"),
        "towns": say("Towns", "Cidades"),
        "gauges": say("Gauges", "Postos"),
        "gauge": say("gauge", "posto"),
        "town": say("town", "município"),
        "see_result": say("See the result", "Ver o resultado"),
        "generalised": say(
            "Drawn from means over {km} km; the rasters have the detail.",
            "Desenhado com médias em {km} km; o detalhe está nos rasters.",
        ),
    }


def _of_answer() -> dict[str, str]:
    return {
        "site": say("Site", "Local"),
        "seat": say("municipal seat", "sede municipal"),
        "basin": say("Basin", "Bacia"),
        "nearest": say("Nearest gauge", "Posto mais próximo"),
        "nearest_text": say("{gauge}, at {km} km", "{gauge}, a {km} km"),
        "largest": say("Largest rain nearby", "Maior chuva próxima"),
        "largest_text": largest_text("{depth}", "{day}", "{gauge}", "{km}"),
        "day_text": day_text("{date}"),
        "data": say("Data", "Dados"),
        "method": say("Method", "Método"),
        "maximum": say("Annual max. 24 h", "Máx. anual de 24 h"),
        "maximum_text": say("mean {mean} mm; cv {cv}", "média {mean} mm; cv {cv}"),
        "equation": say("IDF equation", "Equação IDF"),
        "depth": say("Depth (mm)", "Altura de chuva (mm)"),
        "intensity": say("Intensity (mm/h)", "Intensidade (mm/h)"),
        "with_limits": say(", with 90% limits", ", com limites de 90%"),
        "no_limits": say("This method gives no limits.", "Este método não fornece limites."),
        "duration": say("Duration", "Duração"),
        "return_period": say("Return period T (years)", "Período de retorno T (anos)"),
        "curves": say("IDF curves", "Curvas IDF"),
        "curves_text": say(
            "Intensity against duration, for each return period. The table has the same values.",
            "Intensidade em função da duração, por período de retorno. A tabela traz os valores.",
        ),
        "duration_axis": say("Duration t", "Duração t"),
        "intensity_axis": say("Intensity i (mm/h)", "Intensidade i (mm/h)"),
        "of_table": say("Design table", "Tabela de projeto"),
        "of_equation": say("Equation", "Equação"),
        "of_limits": say("90% limits, ", "Limites de 90%, "),
        "warnings": say("Warnings", "Avisos"),
        "notes_title": say("Notes", "Observações"),
        "sheet": say("Download table", "Baixar planilha"),
        "csv": say("CSV with keys", "CSV com chaves"),
        "print": say("Print", "Imprimir"),
        "link": say("Copy link", "Copiar link"),
        "copied": say("The link was copied.", "O link foi copiado."),
        "local_link": say(
            "This page is a file on your computer, so the link opens only here. Send your "
            "colleague index.html and the coordinates, or put the folder on a web site.",
            "Esta página é um arquivo do seu computador, e o link só abre aqui. Envie ao colega o "
            "index.html e as coordenadas, ou publique a pasta em um site.",
        ),
        "copy_this": say("Link to this place", "Link para este local"),
        "other_edition": say(
            'This link was made with the edition "{asked}". This page has other data, so its '
            "numbers may differ.",
            'Este link foi criado com a edição "{asked}". Esta página tem outros dados, e os '
            "números podem diferir.",
        ),
        "command": say("The same from the command line:", "O mesmo pela linha de comando:"),
        "folder": say("FOLDER", "PASTA"),
    }


def _of_accuracy() -> dict[str, str]:
    return {
        "checked": say(
            "This page was checked against regional idf at {places} places. The largest "
            "difference was {error}%.",
            "Esta página foi conferida com regional idf em {places} locais. A maior diferença "
            "foi de {error}%.",
        ),
        "rough": say(
            "Here this page's numbers may be about {error}% from the atlas's own, which has more "
            "detail than the page can hold. For a project, take them from regional idf.",
            "Aqui os números desta página podem diferir cerca de {error}% dos do atlas, que tem "
            "mais detalhe do que cabe nela. Para um projeto, obtenha-os com regional idf.",
        ),
        "tied": say(
            "Here gauges tie for the last place among IDW's neighbours. This page takes their "
            "mean; regional idf takes one, and may differ by {error}%.",
            "Aqui há postos empatados no último lugar entre os vizinhos do IDW. Esta página usa a "
            "média deles; regional idf usa um só, e pode diferir {error}%.",
        ),
        "impossible": say(
            "The interpolated values give no possible rainfall here.",
            "Os valores interpolados não dão uma chuva possível neste local.",
        ),
    }


def _of_warnings() -> dict[str, Any]:
    return {
        "outside": _estimates.outside_text("{km}", "{region}"),
        "far": _estimates.far_text("{km}"),
        "extrapolation": _estimates.extrapolation_text(),
        "suspect": _estimates.suspect_text("{gauge}"),
        "beyond": _estimates.beyond_text("{lat}", "{lon}", "{km}", "{region}"),
        "far_beyond": _estimates.beyond_text("{lat}", "{lon}", None, "{region}"),
        "slips": _estimates.slip_texts(),
    }
