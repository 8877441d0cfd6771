"""Reports as Word documents. The formatting is in named styles, for a template to take over."""

import textwrap
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor
from reportlab.pdfbase.pdfmetrics import stringWidth

from regional._language import language, shortened
from regional._paths import in_memory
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

_MARGIN_MM, _WIDTH_MM = 19, 172
_TABLE_PT, _PADDING_MM = 9, 2.4
_LAST_PARAGRAPHS = 7  # these stay on one page, so that the last is never a few lines long
# For each kind: the style's name, size, boldness and colour, and the points above and below.
_STYLES = {
    "text": ("Normal", 10, False, INK, 0, 4),
    "h1": ("Title", 17, True, ACCENT, 0, 2),
    "h2": ("Heading 1", 12, True, ACCENT, 9, 4),
    "h3": ("Heading 2", 10, True, INK, 7, 4),
    "caption": ("Caption", 9, True, INK, 6, 3),
    "small": ("Note", 8.5, False, GREY, 2, 1),
    "alert": ("Alert", 10, False, ALERT, 0, 4),
    "formula": ("Formula", 13, True, INK, 3, 7),
    "code": ("Command", 8, False, INK, 3, 3),
    "list": ("List Bullet", 10, False, INK, 0, 1.5),
    "label": ("Fact Label", 10, True, INK, 0, 1.5),
    "fact": ("Fact", 10, False, INK, 0, 1.5),
    "head": ("Table Heading", _TABLE_PT, True, INK, 0.5, 1),
    "cell": ("Table Text", _TABLE_PT, False, INK, 0.5, 1),
    "footer": ("Footer", 8, False, GREY, 0, 0),
}
_RULE = f'w:val="single" w:sz="6" w:color="{INK[1:]}"'
_TABLE_STYLE = f"""
<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="ReportTable">
 <w:name w:val="Report Table"/><w:basedOn w:val="TableNormal"/>
 <w:tblPr>
  <w:tblStyleRowBandSize w:val="1"/>
  <w:tblBorders><w:top {_RULE}/><w:bottom {_RULE}/></w:tblBorders>
  <w:tblCellMar><w:left w:w="60" w:type="dxa"/><w:right w:w="60" w:type="dxa"/></w:tblCellMar>
 </w:tblPr>
 <w:tblStylePr w:type="firstRow">
  <w:tcPr><w:tcBorders><w:bottom {_RULE}/></w:tcBorders></w:tcPr>
 </w:tblStylePr>
 <w:tblStylePr w:type="band2Horz">
  <w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="{SHADE[1:]}"/></w:tcPr>
 </w:tblStylePr>
</w:style>"""


def write_docx(path: Path, title: str, sections: Iterable[Sequence[Block]]) -> None:
    document = docx.Document()
    _leave_compatibility_mode(document)
    _define_styles(document)
    _lay_out_page(document, printable(title))
    about = document.core_properties
    about.title, about.comments = shortened(printable(title), 200), f"regional {__version__}"
    about.author = about.last_modified_by = ""
    about.created = about.modified = datetime.now(UTC)
    for block in (Block("h1", title), *(block for section in sections for block in section)):
        _add(document, block)
    for paragraph in document.paragraphs[-_LAST_PARAGRAPHS:]:
        paragraph.paragraph_format.keep_with_next = paragraph.paragraph_format.keep_together = True
    with in_memory(path) as file:
        document.save(file)


def _leave_compatibility_mode(document: Any) -> None:
    """python-docx's template is of Word 2010, mode 14. Every Word since 2013 is in mode 15."""
    for mode in document.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")


def _define_styles(document: Any) -> None:
    styles = document.styles
    for kind, (name, size, bold, colour, above, below) in _STYLES.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style = styles[name]
        # The template's theme fonts would win over ours; its rule and tabs are for another page.
        for unwanted in style.element.xpath(".//w:rFonts | .//w:pBdr | .//w:tabs"):
            unwanted.getparent().remove(unwanted)
        font, spacing = style.font, style.paragraph_format
        font.name = "Consolas" if kind == "code" else "Times New Roman"
        font.size, font.bold, font.color.rgb = Pt(size), bold, RGBColor.from_string(colour[1:])
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(above), Pt(below), 1
        spacing.keep_with_next = kind in ("h1", "h2", "h3", "caption", "head")
    styles["Formula"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    styles["Command"].font.no_proof = True
    styles.element.append(parse_xml(_TABLE_STYLE))
    for spelling in styles.element.xpath("w:docDefaults//w:lang"):
        spelling.set(qn("w:val"), {"pt": "pt-BR", "en": "en-GB"}[language()])


def _lay_out_page(document: Any, title: str) -> None:
    (page,) = document.sections
    page.page_width, page.page_height, page.footer_distance = Mm(210), Mm(297), Mm(10)
    page.left_margin = page.right_margin = page.bottom_margin = Mm(_MARGIN_MM)
    page.top_margin = Mm(_MARGIN_MM - 3)
    (footer,) = page.footer.paragraphs
    footer.style.paragraph_format.tab_stops.add_tab_stop(Mm(_WIDTH_MM), WD_TAB_ALIGNMENT.RIGHT)
    for before, field in (
        (f"{shortened(title)} · regional {__version__}\t", "PAGE"),
        ("/", "NUMPAGES"),
    ):
        footer.add_run(before)
        holder = OxmlElement("w:fldSimple", {qn("w:instr"): field})
        holder.append(footer.add_run("1").element)
        footer._element.append(holder)


def _add(document: Any, block: Block) -> None:
    if block.image is not None:
        picture = document.add_picture(block.png_file(), width=Mm(_WIDTH_MM))
        picture._inline.docPr.set("descr", printable(block.text))
        picture._inline.attrib.update({"distL": "0", "distR": "0"})
    elif block.kind in ("table", "facts"):
        _add_table(document, block)
    elif block.kind == "formula":
        paragraph = document.add_paragraph(style="Formula")
        for piece, raised in formula_parts(block.text):
            paragraph.add_run(piece).font.superscript = raised or None
    elif block.kind == "code":  # a word processor would break the line after any hyphen
        lines = textwrap.wrap(
            printable(block.text), 100, break_long_words=False, break_on_hyphens=False
        )
        document.add_paragraph("\n".join(lines), _STYLES["code"][0])
    else:
        for text in block.rows[0] if block.kind == "list" else [block.text]:
            document.add_paragraph(printable(text), _STYLES[block.kind][0])


def _add_table(document: Any, block: Block) -> None:
    rows, facts = block.rows, block.kind == "facts"
    widths_mm, scale = (_fact_widths_mm(rows), 1.0) if facts else _column_widths_mm(rows)
    table = document.add_table(len(rows), len(widths_mm), None if facts else "Report Table")
    table.autofit = False
    for column, width in zip(table.columns, widths_mm, strict=True):
        column.width = Mm(width)
    # By id: python-docx would search all the styles again for each cell.
    ids = {k: document.styles[_STYLES[k][0]].style_id for k in ("label", "fact", "head", "cell")}
    for i, (row, texts) in enumerate(zip(table.rows, rows, strict=True)):
        for j, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            cell.width, (paragraph,) = Mm(widths_mm[j]), cell.paragraphs
            paragraph._element.style = ids[
                ("label", "fact")[j] if facts else ("cell", "head")[i == 0]
            ]
            run = paragraph.add_run(printable(text))
            if scale < 1:
                run.font.size = Pt(int(2 * _TABLE_PT * scale) / 2)
            if not facts and j not in block.left:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if facts or i + 1 < len(rows) <= WHOLE_ROWS:
                paragraph.paragraph_format.keep_with_next = True
    if not facts:
        table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))


def _width_mm(texts: Iterable[str], size: float) -> float:
    return (
        float(max(stringWidth(printable(text), "Times-Bold", size) for text in texts)) * 25.4 / 72
    )


def _fact_widths_mm(rows: Sequence[Sequence[str]]) -> list[float]:
    labels = _width_mm((label for label, _ in rows), 10) + 5
    return [labels, _WIDTH_MM - labels]


def _column_widths_mm(rows: Sequence[Sequence[str]]) -> tuple[list[float], float]:
    """As wide as the text, and the scale of lettering at which no cell wraps."""
    needed = [_width_mm(column, _TABLE_PT) for column in zip(*rows, strict=True)]
    scale = min(1, (_WIDTH_MM - _PADDING_MM * len(needed)) / sum(needed))
    spare = (_WIDTH_MM - scale * sum(needed)) / len(needed)
    return [scale * width + spare for width in needed], scale
