"""Reports as A4 pages."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from regional._language import shortened
from regional._version import __version__
from regional.export._blocks import Block
from regional.export._figures import ALERT, GREY, Column, new_figure, pdf_pages, text_size_in

_WIDTH, _HEIGHT, _MARGIN = 8.27, 11.69, 0.8
_ROW_IN, _TABLE_PT = 0.185, 8
_STYLES: dict[str, dict[str, Any]] = {
    "h1": {"size": 16, "weight": "bold"},
    "h2": {"size": 12, "weight": "bold"},
    "h3": {"size": 9.5, "weight": "bold"},
    "text": {"size": 9},
    "small": {"size": 7.5, "color": GREY},
    "alert": {"size": 9, "color": ALERT},
    "formula": {"size": 10, "weight": "bold"},
}


def write_pdf(path: Path, title: str, sections: Iterable[Sequence[Block]]) -> None:
    """Call it inside `house_style`."""
    sheet, blocks = _Pages(), [Block("h1", title), *(b for section in sections for b in section)]
    for block, following in zip(blocks, [*blocks[1:], Block("text")], strict=True):
        if block.kind == "table":
            sheet.table(block)
        elif block.kind == "picture":
            sheet.picture(block)
        elif block.kind == "list":
            for item in block.rows[0]:
                sheet.paragraph("text", f"•\xa0{item}")
        else:  # a heading stays with what it heads
            sheet.paragraph(
                block.kind, block.text, _least_height(following) * block.kind.startswith("h")
            )
    with pdf_pages(path, title) as pages:
        for index, page in enumerate(sheet.pages, start=1):
            footer = f"{shortened(title)} · regional {__version__} · {index}/{len(sheet.pages)}"
            page.put(footer, _WIDTH / 2, 0.45, ha="center", size=7, color=GREY)
            pages.savefig(page.figure)


def _least_height(block: Block) -> float:
    if block.image is not None:
        return (_WIDTH - 2 * _MARGIN) * block.image.height / block.image.width
    return _ROW_IN * min(len(block.rows), 16) + 0.3


class _Pages:
    def __init__(self) -> None:
        self.pages: list[Column] = []

    def room_for(self, height: float) -> Column:
        if not self.pages or self.pages[-1].top - height < _MARGIN:
            figure = new_figure((_WIDTH, _HEIGHT))
            self.pages.append(
                Column(figure, left=_MARGIN, top=_HEIGHT - _MARGIN, width=_WIDTH - 2 * _MARGIN)
            )
        return self.pages[-1]

    def paragraph(self, kind: str, text: str, then: float = 0) -> None:
        above = 0.14 * (kind in ("h2", "h3"))
        page = self.room_for(
            above + self.room_for(0).height_of(text, size=_STYLES[kind]["size"]) + then
        )
        page.top -= above
        page.write(text, **_STYLES[kind])

    def picture(self, block: Block) -> None:
        height = _least_height(block)
        page = self.room_for(height)
        page.top -= height
        axes = page.figure.add_axes(
            (_MARGIN / _WIDTH, page.top / _HEIGHT, page.width / _WIDTH, height / _HEIGHT)
        )
        axes.imshow(np.asarray(block.image), interpolation="none", aspect="auto")
        axes.set_axis_off()
        page.top -= 0.08

    def table(self, block: Block) -> None:
        """The header is repeated on each page, and a table that is too wide is set smaller."""
        page, (header, *rows) = self.room_for(_least_height(block) - 0.3), block.rows
        widths = np.array(
            [
                0.2
                + max(
                    text_size_in(page.figure, text, size=_TABLE_PT, weight="bold")[0]
                    for text in (head, max(cells, key=len, default=""))
                )
                for head, *cells in zip(*block.rows, strict=True)
            ]
        )
        scale = min(1, page.width / widths.sum())
        edges = _MARGIN + scale * np.concatenate([[0], widths.cumsum()])

        def put(row: Sequence[str], **style: Any) -> None:
            page.top -= _ROW_IN
            for i, text in enumerate(row):
                x, side = (
                    (edges[i] + 0.05, "left") if i in block.left else (edges[i + 1] - 0.1, "right")
                )
                page.put(text, x, page.top + 0.05, ha=side, size=_TABLE_PT * scale, **style)
            page.add(
                Line2D(edges[[0, -1]], [page.top] * 2, color=GREY if style else "#dddddd", lw=0.5)
            )

        put(header, weight="bold")
        for row in rows:
            if page is not (page := self.room_for(_ROW_IN)):
                put(header, weight="bold")
            put(row)
        page.top -= 0.1
