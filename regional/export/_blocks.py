"""A report's contents, apart from how they are set: as HTML, as PDF or as plain text."""

import base64
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from PIL import Image

from regional._language import number, say
from regional.export._tables import aligned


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
    image: Image.Image | None = None

    @property
    def png(self) -> str:
        """In base 64, and with a palette, which makes a plot a third of the size."""
        assert self.image is not None
        file = io.BytesIO()
        self.image.quantize(255, dither=Image.Dither.NONE).save(file, "png")
        return base64.b64encode(file.getvalue()).decode()


def cell(value: float, spec: str) -> str:
    return number(value, spec) if np.isfinite(value) else "–"


def yes(truth: bool) -> str:
    return say("yes", "sim") if truth else say("no", "não")


def distribution_title(name: str) -> str:
    titles = {
        "gev": "GEV",
        "frechet": "Fréchet",
        "lognormal": "Log-normal",
        "pearson3": "Pearson III",
        "lognormal3": "Log-normal 3",
        "logpearson3": "Log-Pearson III",
    }
    return titles.get(name, name.title())


def blocks_text(blocks: Iterable[Block], width: int) -> str:
    """For the terminal, which gets no pictures."""
    text = ""
    for block in blocks:
        if block.kind == "table":
            text += aligned(block.rows, width=width, left=int(0 in block.left)) + "\n"
        else:
            text += "\n" * block.kind.startswith("h") + block.text + "\n"
    return text.strip()
