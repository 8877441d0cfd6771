"""A report's contents, apart from how they are set: as HTML, PDF, Word or plain text."""

import base64
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from regional._language import number, say
from regional._version import __version__
from regional.export._tables import aligned

if TYPE_CHECKING:
    from PIL import Image

INK, GREY, ALERT = "#1c1c1c", "#555555", "#a32015"
BASIN_INK, WATER, SHORE, RIVER_INK = "#8c2d04", "#dcebf5", "#5d8fb3", "#1f5fa8"


ACCENT, SHADE = "#1f5f73", "#f0f4f6"  # of headings, and of every other row
WHOLE_ROWS = 18  # a table up to this long is never split between pages


@dataclass(frozen=True)
class Block:
    """One paragraph, table or picture of a report.

    `kind` is h2, h3, text, small, alert, formula, code, caption, list, facts, table or picture.

    A table's first row is its header; `left` are its columns of words, and `links` the sections
    that its rows lead to. A list's items are its one row. Facts are rows of a label and a text.
    A caption stands above what it names.
    """

    kind: str
    text: str = ""
    rows: Sequence[Sequence[str]] = ()
    left: Sequence[int] = (0,)
    links: Sequence[int] = ()
    image: "Image.Image | None" = None

    def png_file(self) -> io.BytesIO:
        assert self.image is not None
        file = io.BytesIO()
        self.image.save(file, "png")
        return io.BytesIO(file.getvalue())

    @property
    def png(self) -> str:
        """In base 64, and with a palette, which makes a plot a third of the size."""
        from PIL import Image

        assert self.image is not None
        file = io.BytesIO()
        self.image.quantize(255, dither=Image.Dither.NONE).save(file, "png")
        return base64.b64encode(file.getvalue()).decode()


def printable(text: str) -> str:
    """With a space for each character that no document can hold."""
    return re.sub("[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def unbroken(formula: str) -> str:
    """With spaces at which no line may end."""
    return formula.replace(" ", "\xa0")


def formula_parts(text: str) -> list[tuple[str, bool]]:
    """The pieces of a formula, and whether each is an exponent.

    >>> formula_parts("T^0,15 / t")
    [('T', False), ('0,15', True), (' / t', False)]
    """
    pieces = re.split(r"\^(-?\w+(?:[.,]\d+)?)", text)
    return [(piece, index % 2 == 1) for index, piece in enumerate(pieces) if piece]


def facts_text(facts: Sequence[Sequence[str]]) -> str:
    indent = max(len(label) for label, _ in facts)
    return "\n".join(f"{label:{indent}}  {text}" for label, text in facts)


def cell(value: float, spec: str) -> str:
    return number(value, spec) if np.isfinite(value) else "–"


def yes(truth: bool) -> str:
    return say("yes", "sim") if truth else say("no", "não")


def blocks_text(blocks: Iterable[Block], width: int) -> str:
    """For the terminal, which gets no pictures."""
    text = ""
    for block in blocks:
        if block.kind == "table":
            text += (
                aligned(
                    block.rows, width=width, left=next(n for n in count() if n not in block.left)
                )
                + "\n"
            )
        elif block.kind == "facts":
            text += facts_text(block.rows) + "\n"
        else:
            text += "\n" * block.kind.startswith("h") + block.text + "\n"
    return text.strip().replace("\xa0", " ")


def _reproduction(made_by: str) -> Iterator[Block]:
    how = say("on one line of the Command Prompt", "em uma só linha do Prompt de Comando")
    if made_by.startswith("regional."):
        how = say("in Python", "em Python")
    yield Block(
        "caption",
        say(
            f"With regional {__version__} and the same files, {how}:",
            f"Com o regional {__version__} e os mesmos arquivos, {how}:",
        ),
    )
    yield Block("code", made_by)


def closing_sections(
    method: Iterable[str], sources: Iterable[str], made_by: str
) -> dict[str, Iterable[Block]]:
    """How every calculation report ends."""
    return {
        say("Method", "Metodologia"): [Block("text", text) for text in method],
        say("Sources", "Fontes"): [Block("small", text) for text in sources],
        say("To reproduce it", "Reprodução"): _reproduction(made_by),
    }


def numbered(sections: Mapping[str, Iterable[Block]]) -> list[list[Block]]:
    """Those that are not empty, each under its number and heading."""
    filled = [(heading, blocks) for heading, made in sections.items() if (blocks := list(made))]
    return [
        [Block("h2", f"{index}. {heading}"), *blocks]
        for index, (heading, blocks) in enumerate(filled, start=1)
    ]
