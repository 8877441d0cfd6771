"""A table of crossings as catchments: what was typed, and what a polygon or the terrain adds."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import shapely

from regional._columns import column
from regional._language import folded, km2, number, option, say, shortened
from regional._messages import Message, note, refusal, report_progress
from regional.readers.files._cells import is_blank
from regional.readers.places._catchments import MOST_CATCHMENTS, Rows
from regional.readers.places._points import layer_crs
from regional.readers.places._polygons import outlines
from regional.spatial._crs import area_km2, parsed_crs

if TYPE_CHECKING:
    from regional.spatial._terrain import TracedCatchment

METHODS = ("rational", "corrected", "hydrograph", "river")  # from the smallest catchments up
_METHOD_WORDS = {
    "corrected": "corrected|corrigido|modificado",
    "rational": "rational|racional",
    "hydrograph": "hydrograph|hidrograma|^(hut?|scs|nrcs)$",
    "river": "river|regional|^rio$",
}
_NUMBERS = (
    "area_km2",
    "length_km",
    "drop_m",
    "concentration_min",
    "runoff_coefficient",
    "curve_number",
    "allowed_m3s",
)
_DISAGREE = 1.25  # a typed area and a measured one
_FEW_CELLS = 100


@dataclass(frozen=True, eq=False)
class Crossing:
    """One row. What it lacks is None, and `fault` is why it can have no flow, if it cannot."""

    name: str
    lonlat: np.ndarray
    method: str | None
    fault: str | None
    area_km2: float | None
    length_km: float | None
    drop_m: float | None
    concentration_min: float | None
    runoff_coefficient: float | None
    curve_number: float | None
    allowed_m3s: float | None
    outline: shapely.Geometry | None = None
    traced: "TracedCatchment | None" = None
    measured: tuple[str, ...] = ()  # the numbers that were not typed
    notes: tuple[Message, ...] = ()

    @property
    def timing(self) -> dict[str, Any]:
        """The keywords that give the time of concentration. A typed time wins over the stream."""
        if self.concentration_min is not None:
            return {"concentration_min": self.concentration_min}
        return (
            {}
            if None in (self.length_km, self.drop_m)
            else {"length_km": self.length_km, "drop_m": self.drop_m}
        )


@dataclass(frozen=True, eq=False)
class Crossings:
    """The rows of a user's table, its other columns, and how its headers were read."""

    rows: list[Crossing]
    own: pd.DataFrame
    source: str
    read_as: dict[str, str]

    @classmethod
    def read(cls, given: Any, *, columns: Any, crs: Any, dem: Any) -> "Crossings":
        rows = Rows.read(
            given, ("name", "method", *_NUMBERS), columns, name="crossings", most=MOST_CATCHMENTS
        )
        table, count = rows.table, len(rows.table.cells)
        shapes: Any = [None] * count
        if (
            table.geometry is not None
            and (shapely.get_dimensions(table.geometry.to_numpy()) > 0).any()
        ):
            placed_in = layer_crs(table, None if crs is None else parsed_crs(crs))
            shapes = outlines(
                replace(table, geometry=table.geometry.set_crs(placed_in, allow_override=True))
            )
            inside = shapely.point_on_surface(shapes)
            lonlat = np.column_stack([shapely.get_x(inside), shapely.get_y(inside)])
        else:
            lonlat = rows.lonlat(crs)
        numbers = {key: rows.numbers(key) for key in _NUMBERS}
        if np.isnan(numbers["drop_m"]).all() and not np.isnan(numbers["length_km"]).all():
            numbers["drop_m"] = rows.numbers("slope") * numbers["length_km"] * 1000
        if dem is None and table.geometry is None:
            rows.require("area_km2")
        names, methods = rows.texts("name"), rows.texts("method")
        crossings = []
        for n in range(count):
            typed: dict[str, Any] = {
                key: None if np.isnan(values[n]) else float(values[n])
                for key, values in numbers.items()
            }
            method = next(
                (
                    key
                    for key, words in _METHOD_WORDS.items()
                    if re.search(words, folded(methods[n]))
                ),
                None,
            )
            fault = rows.faults.get(n) or _typing_fault(typed, None if method else methods[n])
            crossing = Crossing(
                " ".join(names[n].split()) or f"#{n + 1}", lonlat[n], method, fault, **typed
            )
            crossings.append(
                crossing
                if shapes[n] is None
                else _outlined(crossing, shapes[n], {"area_km2": area_km2(shapes[n])})
            )
        if dem is not None:
            crossings = _on_terrain(crossings, dem, crs)
        return cls(crossings, rows.own_columns(), table.source, rows.used)


def _typing_fault(typed: Mapping[str, float | None], unknown_method: str | None) -> str | None:
    if unknown_method and not is_blank(unknown_method):
        text, methods = shortened(unknown_method, 40), ", ".join(METHODS)
        return say(
            f"The method is '{text}', but must be one of {methods}.",
            f"O método é '{text}', mas deve ser racional, corrigido, hidrograma ou regional.",
        )
    for key, value in typed.items():
        if value is not None and (value < 0 or (value == 0 and key != "allowed_m3s")):
            return f"{column(key).label}: " + say(
                f"{number(value)} must be above 0.", f"{number(value)} deve ser maior que 0."
            )
    return None


def _outlined(
    crossing: Crossing, outline: shapely.Geometry, measured: dict[str, float]
) -> Crossing:
    """With what was measured wherever nothing was typed."""
    typed, area = crossing.area_km2, measured["area_km2"]
    filled: dict[str, Any] = {
        key: value for key, value in measured.items() if getattr(crossing, key) is None
    }
    if typed is not None and not area / _DISAGREE <= typed <= area * _DISAGREE:
        differ = note(
            "areas_differ",
            f"The area typed, {km2(typed)} km², is used, but the outline has {km2(area)} km². "
            "Check both: 100 ha are 1 km².",
            f"Usa-se a área digitada, de {km2(typed)} km², mas o contorno tem {km2(area)} km². "
            "Confira as duas: 100 ha são 1 km².",
        )
        crossing = replace(crossing, notes=(*crossing.notes, differ))
    return replace(crossing, outline=outline, measured=tuple(filled), **filled)


def _on_terrain(crossings: list[Crossing], dem: Any, crs: Any) -> list[Crossing]:
    from regional.spatial._terrain import Terrain  # slow to import

    if any(each.outline is not None for each in crossings):
        raise refusal(
            f"{option('--dem')} traces catchments from their outlets, and these are polygons. "
            "Give points, or drop it.",
            f"{option('--dem')} delimita as bacias a partir dos exutórios, e estas já são "
            "polígonos. Informe pontos, ou retire-o.",
        )
    report_progress(say("Tracing catchments", "Delimitando as bacias"), 0.05)
    lonlat, areas = (
        np.array([each.lonlat for each in crossings]),
        np.array([each.area_km2 for each in crossings], dtype=float),
    )
    found = Terrain.read(dem, crs).catchments(lonlat, areas)
    if not any(found):
        raise refusal(
            "no crossing lies on it. Check its CRS, and the crossings' positions.",
            "nenhuma travessia fica sobre ele. Confira o SRC dele e as posições das travessias.",
            where=str(dem),
        )
    return [
        each if np.isnan(each.lonlat).any() else _traced(each, traced)
        for each, traced in zip(crossings, found, strict=True)
    ]


def _traced(crossing: Crossing, traced: "TracedCatchment | None") -> Crossing:
    """A catchment that the raster does not hold whole gives no number."""
    if traced is None or traced.cut:
        why = say(
            "The terrain model does not cover the point.", "O modelo de terreno não cobre o ponto."
        )
        if traced is not None:
            why = say(
                "The raster's edge, or a hole in it, cuts the catchment, of which "
                f"{km2(traced.area_km2)} km² are seen.",
                "A borda do raster, ou uma falha nele, corta a bacia, da qual se veem "
                f"{km2(traced.area_km2)} km².",
            )
        if crossing.area_km2 is None:
            remedy = say(
                " Use a larger raster with no holes, or type the area and the stream.",
                " Use um raster maior e sem falhas, ou digite a área e o talvegue.",
            )
            return replace(crossing, traced=traced, fault=crossing.fault or why + remedy)
        typed = Message(
            why + say(" Only the typed values are used.", " Usam-se só os valores digitados."),
            "catchment_cut",
        )
        return replace(crossing, traced=traced, notes=(typed,))
    notes, moved = [], number(traced.moved_m, ".0f")
    if traced.low_divide:
        notes.append(
            note(
                "low_divide",
                "Only a very low divide parts the catchment from the raster's edge. If a river "
                "comes in there, the catchment is larger: check it on a larger raster.",
                "Só um divisor muito baixo separa a bacia da borda do raster. Se um rio entra por "
                "ali, a bacia é maior: confira-a em um raster maior.",
            )
        )
    if traced.other_stream:
        notes.append(
            note(
                "two_streams",
                f"The point was moved {moved} m, past a nearer stream. Check the catchment's map; "
                "a typed area chooses between them.",
                f"O ponto foi deslocado {moved} m, passando por um curso d'água mais próximo. "
                "Confira o mapa da bacia; uma área digitada escolhe entre eles.",
            )
        )
    if (cells := round(traced.area_km2 * 1e6 / traced.cell_m**2)) < _FEW_CELLS:
        notes.append(
            note(
                "few_cells",
                f"The catchment has only about {cells} cells, too few to trust. The point may "
                "have missed the stream, or the raster is too coarse.",
                f"A bacia tem só cerca de {cells} células, poucas para se confiar. O ponto pode "
                "ter ficado fora do curso d'água, ou o raster é grosseiro demais.",
            )
        )
    measured = {key: getattr(traced, key) for key in ("area_km2", "length_km", "drop_m")}
    return _outlined(replace(crossing, traced=traced, notes=tuple(notes)), traced.outline, measured)
