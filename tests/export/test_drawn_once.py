from contextlib import closing

import numpy as np
import pypdfium2
from matplotlib.patches import Circle

from regional.export._figures import drawn, house_style, new_figure, pdf_pages
from regional.export.maps._basemap import DrawnOnce


def pictures_and_pages(path, *, once):
    """Three of each. The changing artists leave other colours, dashes and clips in force."""
    figure, pictures = new_figure((2, 2), dpi=100), []
    axes = figure.add_axes((0.2, 0.2, 0.7, 0.7), xlim=(0, 1), ylim=(0, 1))
    same = [
        axes.add_artist(Circle((0.9, 0.5), 0.3, fc="teal", ec="black", alpha=0.5, zorder=4)),
        *axes.plot([0, 1], [0, 1], "k", lw=1, solid_capstyle="butt", zorder=3),
        *axes.plot(*np.random.default_rng(0).random((2, 30)), "^", zorder=5),
        axes.text(0.1, 0.8, "Muçum", zorder=6),
    ]
    if once:
        axes.add_artist(DrawnOnce(same, zorder=3))
    with house_style(), pdf_pages(path, "") as pages:
        for n, colour in enumerate(("red", "green", "blue")):
            (under,) = axes.plot([0, 1], [n / 2, 0.5], "--", color=colour, lw=9, alpha=0.4)
            under.set_clip_path(Circle((0.5, 0.5), 0.2, transform=axes.transData))
            (over,) = axes.plot([n / 3, 1], [1, 0], color=colour, zorder=9)
            pictures.append(np.array(drawn(figure), int))
            pages.savefig(figure)
            under.remove()
            over.remove()
    with closing(pypdfium2.PdfDocument(path)) as pdf:
        return np.array(pictures), np.array([page.render(scale=2).to_numpy() for page in pdf], int)


def test_it_looks_as_if_it_were_drawn_each_time(tmp_path):
    pictures, pages = pictures_and_pages(tmp_path / "once.pdf", once=True)
    plain_pictures, plain_pages = pictures_and_pages(tmp_path / "plain.pdf", once=False)
    assert np.abs(pictures - plain_pictures).max() <= 3  # of 255: rounding in the blend
    assert (pages == plain_pages).all() and (pages[0] != pages[1]).any()
