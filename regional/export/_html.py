"""Reports as one self-contained HTML file. The template escapes all text."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import jinja2

from regional._language import language
from regional._version import __version__
from regional.export._blocks import Block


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
