"""index.html: the atlas as one web page, which needs no server and no network."""

import base64
import hashlib
from codecs import BOM_UTF8
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import shapely

from regional._language import LANGUAGES, language, number, option, speaking
from regional._messages import Message, note, refusal
from regional._version import __version__
from regional.atlas import _estimates
from regional.atlas._largest import NEARBY_KM
from regional.atlas._model import Model
from regional.atlas._network import MARGIN_KM
from regional.atlas._themes import Theme
from regional.export._staging import writing
from regional.export.gis._rasters import Rasters
from regional.export.maps._scene import Classes
from regional.export.page import _shapes as shapes
from regional.export.page._lattice import PROMISE, Projection
from regional.export.page._numbers import Numbers
from regional.export.page._words import atlas_title, words
from regional.spatial._boundaries import TOLERANCE_DEG

PAGE = "index.html"
MOST_BYTES = 5_000_000
_CODE_BYTES = 120_000  # more than the markup, styles and scripts take
_SCRIPTS = (
    *("text", "geometry", "surfaces", "design", "places", "coordinates", "search"),
    *("painter", "map", "curves", "result", "csv", "main"),
)


def write_page(
    path: Path,
    model: Model,
    rasters: Rasters,
    themes: Callable[[], list[Theme]],
    classes: dict[str, Classes],
    lang: str | None,
) -> Iterator[Message]:
    """`themes` is called in each language, and with no `lang` the page starts in the browser's.

    It yields a warning for each promise that it breaks.
    """
    region = shapes.polygons(np.array([model.region.outline_m]), unit_m=0.1)
    reach_m = _reach(model, 2 * region["unit"][0])
    numbers = Numbers(model, rasters, reach_m)
    projection = Projection.around(reach_m, model.crs)
    bands = shapes.bands(rasters, classes)
    data: dict[str, Any] = {
        "lang": lang,
        "words": {},
        "edition_columns": model.edition_columns(),
        "rules": {
            "margin_km": MARGIN_KM,
            "outside_km": _estimates.OUTSIDE_KM,
            "far_km": _estimates.FAR_KM,
            "measured_km": _estimates.MEASURED_KM,
            "nearby_km": NEARBY_KM,
            "surrounded_m": _estimates.SURROUNDED_M,
            "shore_deg": TOLERANCE_DEG,
            "promise": PROMISE,
        },
        "projection": projection.stored(),
        "numbers": numbers.stored(),
        "themes": [
            {"key": key, "colours": classes[key].colours, "bands": bands.get(key)}
            | shapes.own_fits(model, key, classes[key])
            for key in classes
        ],
        "drawn_cell_m": rasters.scene.grid.cell_m * rasters.scene.grid.stride,
        "approximate_basins": model.basins.approximate,
        "gauges": shapes.gauges(model),
        "largest_days": shapes.largest_days(model),
        "towns": _with_values(shapes.towns(model), numbers),
        "region": region,
        **shapes.outlines(model, reach_m),
    }
    for each in LANGUAGES:
        with speaking(each):
            data["words"][each] = words(model, themes(), classes)
    blocks = {"atlas": shapes.deflated(data), "lattice": b""}
    room = (MOST_BYTES - _CODE_BYTES) * 3 // 4 - len(blocks["atlas"])
    layout = None
    if numbers.lattice is not None:
        layout, blocks["lattice"] = numbers.lattice.packed(room)
    accuracy = numbers.accuracy(projection)
    blocks["fit"] = shapes.deflated({"lattice": layout, "accuracy": vars(accuracy)})
    if accuracy.worst > PROMISE:
        worst = number(100 * accuracy.worst, ".1f")
        yield note(
            "page_less_exact",
            f"it cannot hold all the detail of this atlas, and is up to {worst}% from regional "
            f"idf. It says so where that matters. A smaller {option('--region')} makes it closer.",
            f"não comporta todo o detalhe deste atlas, e difere até {worst}% de regional idf. A "
            f"página avisa onde isso ocorre. Com uma {option('--region')} menor, a diferença "
            "diminui.",
            where=PAGE,
        )
    page = _rendered(model, blocks)
    path.write_bytes(page + _seal(page))
    if len(page) > MOST_BYTES:
        yield note(
            "page_too_large",
            "it is larger than 5 MB. Ask for fewer durations and return periods.",
            "passa de 5 MB. Peça menos durações e períodos de retorno.",
            where=PAGE,
        )


def require_ours(path: Path) -> None:
    """Refuse to replace a page that someone else wrote, or edited: the name is a common one."""
    with writing(path):
        if not path.is_file():
            return
        # Git, FTP and Notepad may change these.
        text = path.read_bytes().removeprefix(BOM_UTF8).replace(b"\r\n", b"\n").rstrip() + b"\n"
    if not text.endswith(_seal(text[: -len(_seal(b""))])):
        raise refusal(
            "this command did not write it, or it was edited since, so it will not overwrite it. "
            f"Rename or move it, or choose another folder with {option('--out')}.",
            "não foi gravado por este comando, ou foi editado depois, e não será sobrescrito. "
            f"Renomeie-o ou mova-o, ou escolha outra pasta com {option('--out')}.",
            where=str(path),
        )


def _seal(page: bytes) -> bytes:
    return f"\n<!-- sha256 {hashlib.sha256(page).hexdigest()} -->\n".encode()


def _reach(model: Model, slack_m: float) -> shapely.Geometry:
    """A little more than the region and its margin, in few vertices."""
    parts = shapely.get_parts(model.region.outline_m.simplify(100))
    reach_m = shapely.union_all(
        shapely.buffer(parts, MARGIN_KM * 1000 + 500 + slack_m, quad_segs=8)
    )
    shapely.prepare(reach_m)
    return reach_m


def _with_values(towns: list[dict[str, Any]], numbers: Numbers) -> list[dict[str, Any]]:
    """A town's answer is the command's to the last digit, not the lattice's."""
    near = [town for town in towns if shapely.intersects_xy(numbers.reach_m, *town["xy"])]
    values = numbers.values_at(np.reshape([town["xy"] for town in near], (-1, 2)))
    for town, row in zip(near, values.tolist(), strict=True):
        town["values"] = row
    return towns


def _rendered(model: Model, blocks: dict[str, bytes]) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("regional.export.page"),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    page = environment.get_template("index.html").render(
        title=" ".join(atlas_title(model).split()),
        lang=language().replace("pt", "pt-BR"),
        version=__version__,
        scripts=_SCRIPTS,
        blocks={name: base64.b64encode(block).decode() for name, block in blocks.items()},
    )
    return page.encode("utf-8", errors="replace")
