"""Reports as one self-contained HTML file. The template escapes all text."""

import base64
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import jinja2
from matplotlib.figure import Figure
from PIL import Image

from regional._language import language
from regional._version import __version__
from regional.export._figures import drawn


@dataclass(frozen=True)
class Block:
    """`kind` is h2, h3, text, small, alert, formula, list, table or picture.

    A table's first row is its header; `left` are its columns of words, and `links` the sections
    that its rows lead to. A list's items are its one row.
    """

    kind: str
    text: str = ""
    rows: Sequence[Sequence[str]] = ()
    left: Sequence[int] = (0,)
    links: Sequence[int] = ()
    png: str = ""


def picture(figure: Figure, description: str) -> Block:
    """With a palette, which makes a plot a third of the size."""
    file = io.BytesIO()
    drawn(figure).quantize(255, dither=Image.Dither.NONE).save(file, "png")
    return Block("picture", description, png=base64.b64encode(file.getvalue()).decode())


def write_html(path: Path, title: str, sections: Iterable[Sequence[Block]]) -> None:
    """Each section is written as it is made, so memory holds one at a time."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("regional.export"),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    pieces = environment.get_template("report.html").generate(
        title=title, sections=sections, lang=language().replace("pt", "pt-BR"), version=__version__
    )
    with path.open("w", encoding="utf-8", errors="replace") as file:
        file.writelines(pieces)
