"""What all figures share: one style whatever the user's own, text that fits, and a page."""

import re
import struct
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.ft2font import LoadFlags
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from PIL import Image

from regional._arguments import wrong_type
from regional._language import language, number, say, speaking
from regional._messages import without_library_warnings
from regional._paths import in_memory
from regional._version import __version__
from regional.export._blocks import GREY, INK, Block
from regional.rainfall._limits import DurationRange

A4_LANDSCAPE_IN = (11.69, 8.27)
WIDTH_IN = 6.77  # of a report's text
_DPI = 200
_STYLE = {
    "text.parse_math": False,  # a user's $ is a dollar; our formulas ask for mathtext themselves
    "pdf.fonttype": 42,
    "ps.fonttype": 42,  # or a PDF embeds each font twice
    "pdf.compression": 3,
    "font.size": 9,
    "font.family": "DejaVu Sans",
    "text.hinting": "no_hinting",  # it is slow, and does not show at 200 dpi
    "text.color": INK,
    "axes.unicode_minus": False,
}


@contextmanager
def house_style() -> Iterator[None]:
    """Make and save figures inside this block."""
    lettering = "Glyph .* missing|Matplotlib currently does not support"
    with without_library_warnings(lettering), matplotlib.style.context(["default", _STYLE]):
        yield


def new_figure(size_in: tuple[float, float] = A4_LANDSCAPE_IN, *, dpi: int = _DPI) -> Figure:
    """A figure that needs no screen and leaves pyplot alone."""
    figure = Figure(figsize=size_in, dpi=dpi)
    FigureCanvasAgg(figure)
    return figure


def drawn(figure: Figure) -> Image.Image:
    assert isinstance(figure.canvas, FigureCanvasAgg)
    figure.canvas.draw()
    return Image.fromarray(np.asarray(figure.canvas.buffer_rgba())).convert("RGB")


def write_png(image: Image.Image, path: Path) -> None:
    """Drawings are runs of one colour, so each row is stored as its change from the row above.

    Pillow would try five such filters on every row, which takes three times as long.
    """
    pixels = np.asarray(image).reshape(image.height, -1)
    rows = np.full(
        (len(pixels), pixels.shape[1] + 1), 2, "uint8"
    )  # 2 is PNG's number for that filter
    rows[0, 1:] = pixels[0]
    np.subtract(pixels[1:], pixels[:-1], out=rows[1:, 1:])
    deflater, per_metre = zlib.compressobj(strategy=zlib.Z_RLE), round(_DPI / 0.0254)
    chunks = (
        b"IHDR" + struct.pack(">2I5B", *image.size, 8, 2, 0, 0, 0),
        b"pHYs" + struct.pack(">2IB", per_metre, per_metre, 1),
        b"IDAT" + deflater.compress(rows.data) + deflater.flush(),
        b"IEND",
    )
    framed = (
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(framed))


def save_png(figure: Figure, path: Path) -> None:
    write_png(drawn(figure), path)


@contextmanager
def pdf_pages(path: Path, title: str, subject: str | None = None) -> Iterator[PdfPages]:
    made = {"Title": title, "Subject": subject, "Creator": f"regional {__version__}"}
    with in_memory(path) as file, PdfPages(file, metadata=made | {"CreationDate": None}) as pages:
        yield pages


@cache
def _letter_widths(size: float, weight: str) -> Callable[[str], float]:
    """In inches, and a little over, since hinting widens small letters."""
    path = findfont(FontProperties(weight=weight))
    return lambda letter: _advance(path, letter) * size / 72 * 1.02


@cache
def _advance(font_file: str, letter: str) -> float:
    font = get_font(font_file)
    font.set_size(100, 72)
    return font.load_char(ord(letter), flags=LoadFlags.NO_HINTING).linearHoriAdvance / 65536 / 100


class TextColumn:
    """Paragraphs set one under another, wrapped to a width. Positions are in inches."""

    def __init__(self, figure: Figure, *, left: float, top: float, width: float) -> None:
        self.figure, self.left, self.top, self.width = figure, left, top, width
        self.artists: list[Any] = []

    def write(self, text: str, *, size: float = 9, gap: float = 0.07, **style: Any) -> None:
        if not text:
            return
        lines = [text] if style.get("parse_math") else self._wrapped(text, size, style)
        for line in lines:
            self.top -= size * 1.3 / 72
            self.put(line, self.left, self.top, size=size, **style)
        self.top -= gap

    def put(self, text: str, x: float, y: float, **style: Any) -> None:
        """One line, anywhere."""
        inches = self.figure.dpi_scale_trans
        self.artists.append(self.figure.text(x, y, text, transform=inches, **style))

    def add(self, artist: Any) -> None:
        """A patch or a line, in inches."""
        artist.set_transform(self.figure.dpi_scale_trans)
        self.artists.append(self.figure.add_artist(artist))

    def height_of(self, text: str, *, size: float, gap: float = 0.07) -> float:
        return len(self._wrapped(text, size, {})) * size * 1.3 / 72 + gap if text else 0

    def clear(self) -> None:
        while self.artists:
            self.artists.pop().remove()

    def _wrapped(self, text: str, size: float, style: dict[str, Any]) -> list[str]:
        widths = _letter_widths(size, style.get("weight", "normal"))

        def fits(line: str) -> bool:
            """By its letters' widths, which are known after the first few lines."""
            return sum(map(widths, line)) <= self.width

        text = re.sub(r"[\x00-\x1f]", " ", text)
        if fits(text):
            return [text]
        lines = [""]
        for word in text.split(" "):
            if fits(longer := f"{lines[-1]} {word}".lstrip(" ")):
                lines[-1] = longer
                continue
            while not fits(word):  # a name with no spaces
                cut = next(n for n in range(min(len(word), 200), 0, -1) if fits(word[:n]) or n == 1)
                lines.append(word[:cut])
                word = word[cut:]
            lines.append(word)
        return [line for line in lines if line]


def picture(figure: Figure, description: str) -> Block:
    return Block("picture", description, image=drawn(figure))


def plain_axes(axes: Axes) -> Axes:
    """A light grid, and numbers as the user's language writes them."""
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    axes.grid(color="#e0e0e0", lw=0.5)
    axes.set_axisbelow(True)
    return axes


def gumbel_paper(axes: Axes, longest_yr: float) -> None:
    """Label an axis of reduced variates by return period."""
    from regional.frequency._distributions import reduced_variate  # it brings SciPy

    ticks = np.array([1.01, 1.1, 2, 5, 10, 25, 50, 100, 200, 1000, 10_000])
    ticks = ticks[ticks <= longest_yr]
    axes.set_xticks(reduced_variate(ticks), [number(tick) for tick in ticks])
    axes.set_xlabel(say("Return period (years)", "Período de retorno (anos)"))


@contextmanager
def on_axes(ax: Any, size_in: tuple[float, float], lang: str | None = None) -> Iterator[Axes]:
    """Draw in our style on the caller's Axes, or on new ones of pyplot's."""
    if ax is not None and not isinstance(ax, Axes):
        raise wrong_type("ax", ax, "matplotlib's Axes", "um Axes do matplotlib")
    figure = _new_figure(size_in) if ax is None else ax.figure
    with speaking(lang), house_style():
        axes = figure.add_subplot() if ax is None else ax
        yield axes
        _keep_language([axes])


@contextmanager
def on_figure(
    figure: Any, size_in: tuple[float, float], lang: str | None = None
) -> Iterator[Figure]:
    """Draw in our style on the caller's empty Figure, or on a new one of pyplot's."""
    if figure is None:
        figure = _new_figure(size_in)
    elif not isinstance(figure, Figure) or figure.axes:
        raise wrong_type("figure", figure, "an empty Figure", "uma Figure vazia")
    elif figure.get_layout_engine() is None:
        figure.set_layout_engine("constrained")
    with speaking(lang), house_style():
        yield figure
        _keep_language(figure.axes)


def _keep_language(panels: Iterable[Axes]) -> None:
    """Ticks are worded when the figure is shown, which is after `plot` has returned."""
    for axes in panels:
        for axis in (axes.xaxis, axes.yaxis):
            if isinstance(formatter := axis.get_major_formatter(), FuncFormatter):
                formatter.func = speaking(language())(formatter.func)


def _new_figure(size_in: tuple[float, float]) -> Figure:
    """Made outside our style, on leaving which a notebook's own settings would be undone."""
    from matplotlib import pyplot

    return pyplot.figure(figsize=size_in, layout="constrained")


def write_figures(path: Path, title: str, figures: Iterable[Figure]) -> None:
    """A PNG of the first, or a PDF with a page for each."""
    if path.suffix.lower() == ".png":
        save_png(next(iter(figures)), path)
        return
    with pdf_pages(path, title) as pages:
        for figure in figures:
            pages.savefig(figure)


def plot_page(
    title: str,
    facts: Sequence[tuple[str, str]],
    warnings: Iterable[str],
    plot: Callable[[Axes], None],
) -> Figure:
    """A plot between its facts and its warnings. The first fact is the place, for the title."""
    figure = new_figure()
    width, height = figure.get_size_inches()
    page = TextColumn(figure, left=0.9, top=height - 0.3, width=width - 1.8)
    (_, place), *further = facts
    page.write(f"{title}: {place}", size=14, weight="bold", gap=0.12)
    for label, text in further:
        page.write(f"{label}: {text}", size=9, gap=0.02)
    top, notes = page.top - 0.2, f"{' '.join(warnings)} regional {__version__}"
    page.top = 0.3 + page.height_of(notes, size=8)
    bottom = page.top + 0.65
    page.write(notes, size=8, color=GREY)
    plot(
        figure.add_axes((0.9 / width, bottom / height, page.width / width, (top - bottom) / height))
    )
    return figure


def idf_axes(axes: Axes, span: DurationRange) -> None:
    """Logarithmic, with round numbers."""
    axes.set(xscale="log", yscale="log", xlim=(span.shortest_min, span.longest_min))
    axes.set_xlabel(say("Duration t (min)", "Duração t (min)"), size=10)
    axes.set_ylabel(say("Intensity i (mm/h)", "Intensidade i (mm/h)"), size=10)
    ticks = [*span.standard, *span.several_days[1::2]]  # 3 and 10 days; more would touch
    axes.set_xticks(ticks)
    axes.set_xticks([], minor=True)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5)))
    axes.yaxis.set_minor_formatter(NullFormatter())
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    axes.grid(which="major", color="#cccccc", lw=0.5)
    axes.grid(which="minor", color="#e8e8e8", lw=0.4)


def set_heading(axes: Axes, title: str, source: str) -> None:
    """For a plot that stands alone: its title, and under that whose gauges it comes from."""
    axes.set_title(title, size=10, pad=15)
    axes.annotate(
        say("Data: ", "Dados: ") + source,
        (0.5, 1),
        (0, 4),
        xycoords="axes fraction",
        textcoords="offset points",
        ha="center",
        size=7,
        color=GREY,
    )


def set_lettering(axes: Axes, size: float) -> None:
    axes.tick_params(labelsize=size)
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set_fontsize(size)
