"""A folder's maps: a picture of each theme, and a PDF of them all."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from regional._language import say, shortened
from regional.atlas._themes import Theme
from regional.export._blocks import GREY
from regional.export._figures import (
    TextColumn,
    drawn,
    house_style,
    new_figure,
    pdf_pages,
    write_png,
)
from regional.export.maps._maps import MapSheet
from regional.export.maps._panels import panel_sheet
from regional.export.maps._scene import Classes, Plate, Scene, Sheet

_LEFT_IN, _TEXT_IN, _FORMULA_IN = 0.6, 2.7, 8.2  # where the three columns begin
_ROW_IN, _GAP_IN, _REASON_IN = 0.36, 0.2, 6.5


def constant_card(theme: Theme, classes: Classes, scene: Scene) -> Figure:
    """What stands in for one theme's map."""
    figure = new_figure((8, 3.6))
    page, _ = _headed(figure, shortened(theme.title), scene)
    _rule(page)
    page.put(classes.value + theme.suffix, _LEFT_IN, page.top - 0.55, size=20, weight="bold")
    text = TextColumn(figure, left=3.1, top=page.top - 0.08, width=4.3)
    text.write(theme.formula, size=11, parse_math=True, gap=0.08)
    text.write(theme.why_constant, size=9.5)
    return figure


def constants_page(classes: dict[Theme, Classes], scene: Scene) -> Figure:
    """A row for each theme. Those with the same reason stand together, above it."""
    figure, groups = new_figure(), dict[str, list[Theme]]()
    for theme in classes:
        groups.setdefault(theme.why_constant, []).append(theme)
    page, floor = _headed(figure, say("Themes that do not vary", "Temas que não variam"), scene)
    text = TextColumn(figure, left=_TEXT_IN, top=0, width=_REASON_IN)
    reasons = sum(text.height_of(reason, size=9.5, gap=_GAP_IN) for reason in groups)
    scale = min(1, (page.top - floor) / (len(classes) * _ROW_IN + reasons))
    for reason, themes in groups.items():
        _rule(page)
        _write_rows(page, [(theme, classes[theme]) for theme in themes], scale)
        text.top = page.top - _GAP_IN * scale / 3
        text.write(reason, size=9.5 * scale, gap=_GAP_IN * scale * 2 / 3, color=GREY)
        page.top = text.top
    return figure


def _write_rows(page: TextColumn, rows: Sequence[tuple[Theme, Classes]], scale: float) -> None:
    for theme, classes in rows:
        page.top -= _ROW_IN * scale
        page.put(classes.value + theme.suffix, _LEFT_IN, page.top, size=16 * scale, weight="bold")
        page.put(theme.title, _TEXT_IN, page.top, size=11 * scale)
        page.put(theme.formula, _FORMULA_IN, page.top, size=11 * scale, parse_math=True)


def _headed(figure: Figure, title: str, scene: Scene) -> tuple[TextColumn, float]:
    """The page under its title, and the height at which the credits begin."""
    width, height = figure.get_size_inches()
    footer = TextColumn(figure, left=_LEFT_IN, top=0, width=width - 2 * _LEFT_IN)
    credits = " ".join(scene.credits.paragraphs())
    footer.top = floor = 0.3 + footer.height_of(credits, size=7)
    footer.write(credits, size=7, color=GREY)
    page = TextColumn(figure, left=_LEFT_IN, top=height - 0.4, width=footer.width)
    page.write(title, size=15, weight="bold")
    where = scene.credits.with_edition(shortened(scene.region.title))
    same = say(f"The same over the whole region ({where}).", f"Igual em toda a região ({where}).")
    page.write(same, size=10, gap=0.2)
    return page, floor


def _rule(page: TextColumn) -> None:
    page.add(Line2D([page.left, page.left + page.width], [page.top] * 2, color="#cccccc", lw=0.6))


def warm_up() -> None:
    """Load the fonts and the parser of formulas, while there is nothing to draw."""
    with house_style():
        figure = new_figure((1, 1))
        figure.text(0, 0, r"$a^b$", parse_math=True)
        drawn(figure)


def draw_maps(
    scene: Scene, pages: Sequence[Plate | Sheet], pdf: Path, pictures: Sequence[Plate] = ()
) -> Iterator[None]:
    """The PDF has the `pages`, then the constants. Each theme and sheet is a picture in maps/
    beside it, and so are the further `pictures`. It yields after each.
    """
    title, subject = (
        scene.credits.with_edition(scene.region.title),
        " ".join(scene.credits.paragraphs()),
    )
    cards = {}
    # zlib lets go of the interpreter, so one picture is compressed while the next is drawn.
    with house_style(), ThreadPoolExecutor(1) as writer, pdf_pages(pdf, title, subject) as book:
        written = []
        sheet = MapSheet(scene)
        for each, in_book in [
            *((page, True) for page in pages),
            *((picture, False) for picture in pictures),
        ]:
            with ExitStack() as shown:
                if isinstance(each, Sheet):
                    key, figure = (
                        each.key,
                        panel_sheet(scene, each.title, each.formula, each.detail, each.plates),
                    )
                elif each.classes.constant and each.fits is None:
                    key, figure, in_book = (
                        each.theme.key,
                        constant_card(each.theme, each.classes, scene),
                        False,
                    )
                    cards[each.theme] = each.classes
                else:
                    key, figure = each.theme.key, shown.enter_context(sheet.showing(each))
                if key is not None:
                    written.append(
                        writer.submit(write_png, drawn(figure), pdf.parent / f"maps/{key}.png")
                    )
                if in_book:
                    book.savefig(figure)
            yield
        if cards:
            book.savefig(constants_page(cards, scene))
    for picture in written:
        picture.result()
