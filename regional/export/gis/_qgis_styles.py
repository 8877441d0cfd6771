"""QGIS styles. The same elements go into a project, a .qml and the GeoPackage's layer_styles."""

import html
import re
import xml.etree.ElementTree as ET
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from matplotlib.colors import to_rgb

from regional._columns import column
from regional._language import say
from regional.atlas._network import Network
from regional.atlas._themes import Theme
from regional.export._blocks import ALERT, BASIN_INK, INK, RIVER_INK, SHORE, WATER
from regional.export.maps._scene import Classes
from regional.rainfall._limits import DurationRange

# XML 1.0 cannot hold these at all, even escaped.
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def node(tag: str, /, *children: ET.Element | str, **attributes: Any) -> ET.Element:
    """An element, with its text, its children and its attributes.

    >>> ET.tostring(node("name", "a < b", lang="pt"))
    b'<name lang="pt">a &lt; b</name>'
    """
    element = ET.Element(tag, {key: _clean(value) for key, value in attributes.items()})
    for child in children:
        if isinstance(child, str):
            element.text = _clean(child)
        else:
            element.append(child)
    return element


def xml_text(root: ET.Element) -> str:
    ET.indent(root, space=" ")
    return ET.tostring(root, encoding="unicode") + "\n"


def write_zipped(path: Path, member: str, text: str) -> None:
    """A zip of one document, as .qgz and .kmz are."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member, text)


def _clean(value: Any) -> str:
    return _FORBIDDEN.sub(" ", str(value))


QGIS_VERSION = "3.22.0"  # the oldest that must open them
DOCTYPE = "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n"
Style = list[Element]

_CONSTANT_COLOUR = "#d9d9d9"
# QGIS's numbers for where a label goes.
_AROUND_POINT, _ALONG_LINE, _IN_POLYGON = 0, 2, 4


def qml(style: Style) -> str:
    return DOCTYPE + xml_text(
        node("qgis", *style, version=QGIS_VERSION, labelsEnabled=labelled(style))
    )


def labelled(style: Style) -> int:
    return int(any(element.tag == "labeling" for element in style))


def raster_style(classes: Classes, suffix: str) -> Style:
    """The classes and colours of the printed map, for the first band."""
    spans = classes.spans() or [classes.label(classes.low)]
    # A discrete ramp gives each class by its upper edge.
    edges = [*map(repr, classes.levels[1:-1]), "inf"]
    items = [
        node("item", value=edge, label=span + suffix, color=colour, alpha=255)
        for edge, span, colour in zip(
            edges, spans, classes.colours or [_CONSTANT_COLOUR], strict=True
        )
    ]
    low, high = (
        (classes.low, classes.high) if classes.constant else (classes.levels[0], classes.levels[-1])
    )
    shader = node(
        "colorrampshader",
        *items,
        colorRampType="DISCRETE",
        clip=0,
        minimumValue=low,
        maximumValue=high,
    )
    renderer = node(
        "rasterrenderer",
        node("rastershader", shader),
        type="singlebandpseudocolor",
        band=1,
        opacity=1,
        alphaBand=-1,
        classificationMin=low,
        classificationMax=high,
    )
    return [node("pipe", renderer)]


def isoline_style(themes: Sequence[Theme] = ()) -> Style:
    """Given `themes`, for a layer that holds them all: each has a tick box, and the first is on."""

    def line(name: int) -> Element:
        return _symbol("line", "SimpleLine", name, line_color=_colour(INK), line_width=0.3)

    labels = _labels("label", _ALONG_LINE, italic=True, placementFlags=9, repeatDistance=120)
    if len(themes) < 2:
        return [_single(line(0)), labels]
    categories = [
        node("category", value=theme.key, label=theme.title, symbol=n, render=str(n == 0).lower())
        for n, theme in enumerate(themes)
    ]
    renderer = node(
        "renderer-v2",
        node("categories", *categories),
        node("symbols", *map(line, range(len(themes)))),
        type="categorizedSymbol",
        attr="theme",
    )
    return [renderer, labels]


def basin_style() -> Style:
    return [_outline(BASIN_INK, 0.25), _labels("code", _IN_POLYGON, colour=BASIN_INK, bold=True)]


def municipality_style() -> Style:
    return [
        _outline("#8a8a8a", 0.08),
        _labels("name", _IN_POLYGON, colour="#505050", within=600_000),
    ]


def region_style() -> Style:
    return [_outline(INK, 0.4)]


def lagoon_style() -> Style:
    fill = {"color": _colour(WATER), "outline_color": _colour(SHORE), "outline_width": 0.15}
    return [_single(_symbol("fill", "SimpleFill", 0, **fill))]


def seat_style() -> Style:
    return [
        _marker("circle", "white", INK, 1.4),
        _labels("name", _AROUND_POINT, dist=1, within=1_500_000),
    ]


def result_qml(
    names: Mapping[str, str],
    *,
    shape: str,
    label: str = "",
    kinds: Mapping[str, tuple[str, str]] = {},
) -> str:
    """For a result's layer, whose columns are written under these `names`, and get their headings
    as aliases.

    `kinds` has the title and the colour of each value of the column `method`.
    """

    def symbol(colour: str, name: int = 0) -> Element:
        if shape == "Point":
            return _symbol(
                "marker",
                "SimpleMarker",
                name,
                name="circle",
                size=2.8,
                color=_colour(colour),
                outline_color=_colour("white"),
            )
        if shape == "LineString":
            return _symbol("line", "SimpleLine", name, line_color=_colour(SHORE), line_width=0.5)
        fill = _colour(colour).removesuffix("255") + "50"
        return _symbol(
            "fill", "SimpleFill", name, color=fill, outline_color=_colour(colour), outline_width=0.4
        )

    renderer = _single(symbol(ALERT))
    if kinds:
        renderer = node(
            "renderer-v2",
            node(
                "categories",
                *(
                    node("category", value=value, label=title, symbol=n, render="true")
                    for n, (value, (title, _)) in enumerate(kinds.items())
                ),
            ),
            node("symbols", *(symbol(colour, n) for n, (_, colour) in enumerate(kinds.values()))),
            type="categorizedSymbol",
            attr=names["method"],
        )
    aliases = node(
        "aliases",
        *(
            node("alias", field=name, name=column(str(key)).label, index=n)
            for n, (key, name) in enumerate(names.items())
            if key != "geometry"
        ),
    )
    return qml(
        [
            renderer,
            aliases,
            *([_labels(names[label], _AROUND_POINT, dist=1.5, bold=True)] if label else []),
        ]
    )


def river_gauge_style() -> Style:
    years, mean, largest = (
        _number("n_years", 0),
        _number("mean_flood_m3s", 0),
        _number("largest_m3s", 0),
    )
    area, day = _number("area_km2", 0), _escaped("largest_date")
    tip = f"<b>{_escaped('code')} {_escaped('name')}</b><br>{area} km²; " + say(
        f"{years} years<br>Mean annual flood: {mean} m³/s<br>Largest: {largest} m³/s, on {day}",
        f"{years} anos<br>Cheia média anual: {mean} m³/s<br>Maior: {largest} m³/s, em {day}",
    )
    return [_marker("diamond", RIVER_INK, "white", 2.8), node("mapTip", tip)]


def point_style(column: str, scale: float) -> Style:
    """For the points of `regional map`."""
    tip = f"{_literal(column)}: {_escaped(column)}"
    return [_gauge_marker(scale), node("mapTip", tip)]


def station_style(span: DurationRange, network: Network, scale: float) -> Style:
    """The tip gives the atlas's equation first: that, not the gauge's own fit, is for design."""
    a, b, c, d = (_number(f"atlas_{x}", n) for x, n in zip("abcd", (2, 4, 2, 4), strict=True))
    mean, sd, cv = _number("mean_p24_mm", 1), _number("sd_p24_mm", 1), _number("cv", 2)
    years, flags, year = _number("n_years", 0), _escaped("flags"), network.climate_year
    tip = (
        f"<b>{_escaped('code')} {_escaped('name')}</b><p>"
        + say("<b>The atlas's equation here</b>", "<b>Equação do atlas neste ponto</b>")
        + f"<br>i = {a} T<sup>{b}</sup> / (t + {c})<sup>{d}</sup><br>"
        + say(
            f"i in mm/h, {span.validity()}</p><p>"
            f"<b>The gauge's own statistics</b><br>{years} years; annual maximum in 24 h:<br>"
            f"mean {mean} mm; standard deviation {sd} mm; cv {cv}",
            f"i em mm/h, {span.validity()}</p><p>"
            f"<b>Estatísticas do próprio posto</b><br>{years} anos; máxima anual de 24 h:<br>"
            f"média {mean} mm; desvio padrão {sd} mm; cv {cv}",
        )
        + (say(f", in the climate of {year}", f", no clima de {year}") if year else "")
        + (_largest_day() if np.isfinite(network.largest_days[0]).any() else "")
        + f"<br><i>{flags}</i></p>"
    )
    marker = _gauge_marker(scale)
    return [marker, node("previewExpression", '"code" || \' \' || "name"'), node("mapTip", tip)]


def _largest_day() -> str:
    """A line of the tip, with the date if the table has one. A doubted gauge holds no record."""
    label, on = say("Largest daily reading", "Maior leitura diária"), say("on", "em")
    day = f"""format_date(to_date("largest_day_date"), '{say("yyyy-MM-dd", "dd/MM/yyyy")}')"""
    line = f"'<br>{label}: ' || {_rounded('largest_day_mm', 1)} || ' mm'"
    dated = f"{line} || coalesce(try(' {on} ' || {day}), '')"
    doubted = """regexp_match(coalesce("flags", ''), 'suspect|excluded')"""
    return f"[% if({doubted}, '', coalesce(try({dated}), '')) %]"


def _gauge_marker(scale: float) -> Element:
    return _marker(
        "triangle", INK, "white", round(2.4 * scale, 1), edge_mm=round(0.2 * scale**2, 2)
    )


def _literal(text: str) -> str:
    """Text in a map tip, where neither HTML nor QGIS's [% %] may take it for code."""
    return html.escape(text).replace("%", "&#37;")


def _escaped(field: str) -> str:
    if "%]" in field:  # it would end the expression
        return ""
    text = "coalesce(to_string(\"{}\"), '')".format(field.replace('"', '""'))
    return f"[% replace(replace({text}, '&', '&amp;'), '<', '&lt;') %]"


def _number(field: str, decimals: int) -> str:
    return f"[% coalesce({_rounded(field, decimals)}, '-') %]"


def _rounded(field: str, decimals: int) -> str:
    mark = say(".", ",")
    return f"replace(to_string(round(\"{field}\", {decimals})), '.', '{mark}')"


def _colour(name: str) -> str:
    return ",".join(str(round(255 * part)) for part in (*to_rgb(name), 1))


def _symbol(kind: str, drawer: str, name: int, /, **options: Any) -> Element:
    values = [node("Option", type="QString", name=key, value=v) for key, v in options.items()]
    layer = node("layer", node("Option", *values, type="Map"), enabled=1, **{"class": drawer})
    return node("symbol", layer, type=kind, name=name, alpha=1, clip_to_extent=1)


def _single(symbol: Element) -> Element:
    return node("renderer-v2", node("symbols", symbol), type="singleSymbol")


def _outline(colour: str, width_mm: float) -> Element:
    # A clear fill rather than none, so that a click inside still finds the polygon.
    options = {"color": "0,0,0,0", "outline_color": _colour(colour), "outline_width": width_mm}
    return _single(_symbol("fill", "SimpleFill", 0, **options))


def _marker(shape: str, fill: str, edge: str, size_mm: float, edge_mm: float = 0.2) -> Element:
    options = {"name": shape, "color": _colour(fill), "outline_color": _colour(edge)}
    return _single(
        _symbol("marker", "SimpleMarker", 0, size=size_mm, outline_width=edge_mm, **options)
    )


def _labels(
    field: str,
    placement: int,
    *,
    colour: str = INK,
    bold: bool = False,
    italic: bool = False,
    within: int = 0,
    **placing: Any,
) -> Element:
    """`within` is the scale's denominator below which the labels show; 0 is always."""
    halo = node(
        "text-buffer",
        bufferDraw=1,
        bufferSize=0.7,
        bufferSizeUnits="MM",
        bufferColor="255,255,255,255",
        bufferOpacity=0.85,
    )
    text = node(
        "text-style",
        halo,
        fieldName=field,
        isExpression=0,
        fontFamily="Arial",
        fontSize=8,
        fontSizeUnit="Point",
        fontWeight=75 if bold else 50,
        fontItalic=int(italic),
        textColor=_colour(colour),
        textOpacity=1,
    )
    settings = node(
        "settings",
        text,
        node("text-format"),
        node(
            "placement",
            placement=placement,
            priority=5,
            distUnits="MM",
            repeatDistanceUnits="MM",
            **placing,
        ),
        node(
            "rendering",
            drawLabels=1,
            obstacle=0,
            minFeatureSize=8 if placement == _ALONG_LINE else 0,
            scaleVisibility=int(within > 0),
            scaleMin=0,
            scaleMax=within,
        ),
    )
    return node("labeling", settings, type="simple")
