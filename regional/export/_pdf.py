"""Reports as A4 pages."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

import matplotlib
import numpy as np
from reportlab import platypus
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from regional._language import language, shortened
from regional._version import __version__
from regional.export._blocks import (
    ACCENT,
    ALERT,
    GREY,
    INK,
    SHADE,
    WHOLE_ROWS,
    Block,
    formula_parts,
    printable,
)

_MARGIN = 54  # points, as all lengths here
_WIDTH = A4[0] - 2 * _MARGIN
_TABLE_PT, _PADDING = 9, 4
_HEIGHT = A4[1] - 2 * _MARGIN + 8
_LEAST_LAST_PAGE = 120  # ten lines
# To be rid of a last page shorter than that, pages take a line or two more, or else pass more on.
_STRETCHES = (0, 9, 18, -20, -40, -60, -80, -100, -120)
# Matplotlib's own, so they are on every machine. Unlike PDF's built-in fonts, they have Greek.
_PLAIN, _BOLD, _MONO = "STIXGeneral", "STIXGeneralBol", "DejaVuSansMono"


def _style(size: float, font: str = _PLAIN, colour: str = INK, **rest: Any) -> ParagraphStyle:
    settings = {"leading": 1.2 * size, "spaceAfter": 4, "allowWidows": 0} | rest
    return ParagraphStyle("", fontName=font, fontSize=size, textColor=colour, **settings)


_STYLES = {
    "h1": _style(17, _BOLD, ACCENT, spaceAfter=2),
    "h2": _style(12, _BOLD, ACCENT, spaceBefore=9, keepWithNext=True),
    "h3": _style(10, _BOLD, spaceBefore=7, keepWithNext=True),
    "caption": _style(9, _BOLD, spaceBefore=5, spaceAfter=3, keepWithNext=True),
    "text": _style(10),
    "small": _style(8.5, colour=GREY, spaceAfter=2),
    "alert": _style(10, colour=ALERT),
    "formula": _style(13, _BOLD, alignment=1, spaceBefore=8, spaceAfter=7),
    "code": _style(8, _MONO, backColor=SHADE, borderPadding=3, spaceBefore=6, spaceAfter=6),
    "list": _style(10, leftIndent=12, bulletFontName=_PLAIN, spaceAfter=1.5),
}


class _Pages(NamedTuple):
    """A report set as a PDF."""

    pdf: bytes
    number: int
    last_page_height: float


def write_pdf(path: Path, title: str, sections: Iterable[Sequence[Block]]) -> None:
    _register_fonts()
    blocks = [Block("h1", title), *(block for section in sections for block in section)]
    # Trials give the pages' height, and their number for the footers.
    for stretch in _STRETCHES:
        trial = _set(blocks, stretch, count=0)
        if trial.number == 1 or trial.last_page_height >= _LEAST_LAST_PAGE:
            break
    path.write_bytes(_set(blocks, stretch, trial.number).pdf)


@cache
def _register_fonts() -> None:
    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    for name in (_PLAIN, _BOLD, _MONO):
        pdfmetrics.registerFont(TTFont(name, str(folder / f"{name}.ttf")))


def _set(blocks: Sequence[Block], stretch: float, count: int) -> _Pages:
    """With no `count` it is a trial, which leaves room for the pictures and draws none."""
    file, title = io.BytesIO(), printable(blocks[0].text)
    document = platypus.BaseDocTemplate(
        file,
        pagesize=A4,
        title=title,
        author="",
        subject="",
        creator=f"regional {__version__}",
        lang=language().replace("pt", "pt-BR"),
        initialFontName=_PLAIN,
    )
    top, height = _MARGIN + _HEIGHT + max(stretch, 0) / 2, _HEIGHT + stretch
    frame = platypus.Frame(_MARGIN, top - height, _WIDTH, height, 0, 0, 0, 0)
    document.addPageTemplates(platypus.PageTemplate(frames=frame, onPageEnd=_footer(title, count)))
    story: list[Any] = []
    for block in blocks:
        if len(block.rows) > WHOLE_ROWS:  # kept with its heading, all of it would turn the page
            headings = list(takewhile(lambda part: part.getKeepWithNext(), reversed(story)))
            story[-1].keepWithNext = False
            story.insert(len(story) - len(headings), platypus.CondPageBreak(120))
        story += _flowables(block, trial=not count)
    document.build(story)
    return _Pages(file.getvalue(), document.page, top - frame._y)


def _footer(title: str, count: int) -> Callable[[Any, Any], None]:
    def draw(canvas: Any, document: Any) -> None:
        canvas.setFont(_PLAIN, 8)
        canvas.setFillColor(GREY)
        canvas.drawString(_MARGIN, 32, f"{shortened(title)} · regional {__version__}")
        canvas.drawRightString(_MARGIN + _WIDTH, 32, f"{document.page}/{count}")

    return draw


def _flowables(block: Block, *, trial: bool) -> Iterator[Any]:
    if block.image is not None:
        size = _WIDTH, _WIDTH * block.image.height / block.image.width
        yield platypus.Spacer(*size) if trial else platypus.Image(block.png_file(), *size)
    elif block.kind == "table":
        yield _table(block)
    elif block.kind == "facts":
        yield _facts(block.rows)
    elif block.kind == "list":
        for item in block.rows[0]:
            yield platypus.Paragraph(_marked(item), _STYLES["list"], bulletText="•")
    elif block.kind == "formula":
        parts = ((_marked(piece), raised) for piece, raised in formula_parts(block.text))
        text = "".join(
            f"<super size=9 rise=5>{piece}</super>" if raised else piece for piece, raised in parts
        )
        yield platypus.Paragraph(text, _STYLES["formula"])
    elif block.text:
        yield platypus.Paragraph(_marked(block.text), _STYLES[block.kind])


def _marked(text: str) -> str:
    return escape(_lettered(text))


def _lettered(text: str) -> str:
    """With a question mark for each character that the font lacks, which would else vanish."""
    known = pdfmetrics.getFont(_PLAIN).face.charToGlyph
    return "".join(letter if ord(letter) in known else "?" for letter in printable(text))


def _facts(rows: Sequence[Sequence[str]]) -> Any:
    labels = 12 + max(pdfmetrics.stringWidth(label, _BOLD, 10) for label, _ in rows)
    cells = [[label, platypus.Paragraph(_marked(text), _STYLES["text"])] for label, text in rows]
    style = [
        ("FONT", (0, 0), (-1, -1), _BOLD, 10, 12),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *((f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "TOP")),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 1.5),
    ]
    table = platypus.Table(cells, [labels, _WIDTH - labels], style=style, spaceAfter=3)
    table.keepWithNext = True
    return table


def _table(block: Block) -> Any:
    """As wide as the text. The header is on each page, and what is too wide is set smaller."""
    rows = [[_lettered(cell) for cell in row] for row in block.rows]
    widths = np.array(
        [
            max(pdfmetrics.stringWidth(cell, _BOLD, _TABLE_PT) for cell in column) + 2 * _PADDING
            for column in zip(*rows, strict=True)
        ]
    )
    scale = min(1, _WIDTH / widths.sum())
    size, whole = _TABLE_PT * scale, ((0, 0), (-1, -1))
    style = [
        ("FONT", *whole, _PLAIN, size, 1.2 * size),
        ("FONT", (0, 0), (-1, 0), _BOLD, size, 1.2 * size),
        ("ALIGN", *whole, "RIGHT"),
        *(("ALIGN", (i, 0), (i, -1), "LEFT") for i in block.left),
        *((f"{side}PADDING", *whole, _PADDING * scale) for side in ("LEFT", "RIGHT")),
        ("TOPPADDING", *whole, 0.6),
        ("BOTTOMPADDING", *whole, 1),
        ("ROWBACKGROUNDS", (0, 1), (-1, -1), [None, SHADE]),
        ("LINEABOVE", (0, 0), (-1, 0), 0.7, INK),
        ("LINEBELOW", (0, 0), (-1, 0), 0.4, INK),
        ("LINEBELOW", (0, -1), (-1, -1), 0.7, INK),
        *([("NOSPLIT", *whole)] if len(rows) <= WHOLE_ROWS else []),
    ]
    spread = widths * scale + (_WIDTH - widths.sum() * scale) / len(widths)
    return platypus.Table(rows, spread.tolist(), style=style, repeatRows=1, spaceAfter=5)
