"""What a folder says of itself: README.txt for people, and a JSON file that lists our files."""

import json
import os
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from regional._language import language, listing, option, say
from regional._messages import refusal
from regional._version import FORMAT_VERSION, __version__
from regional.atlas._stored import GEOPACKAGE, OTHER_BASINS, read_manifest
from regional.atlas._themes import Theme
from regional.export._geopackage import layer_names
from regional.export._staging import clear_leftovers, staged_folder
from regional.export.maps._scene import Classes, Scene

README = "README.txt"


def write_readme(path: Path, title: str, scene: Scene, names: Collection[str]) -> None:
    """`names` are the folder's files."""
    present = {name.split("/")[0] + "/" * ("/" in name) for name in names}
    files = [f"{name:16}{text}" for name, text in _descriptions().items() if name in present]
    credits = [*scene.credits.paragraphs(), *scene.outline_credits(), f"regional {__version__}"]
    paragraphs = [title, "\n".join(files), "\n".join(credits)]
    text = "\n\n".join(paragraphs) + "\n"
    # As Notepad expects it.
    path.write_text(text, encoding="utf-8-sig", errors="replace", newline="\r\n")


def _descriptions() -> dict[str, str]:
    maps = say("The maps, ready to print.", "Os mapas, prontos para imprimir.")
    settings = say("The settings and the fitted models.", "As opções e os modelos ajustados.")
    return {
        "index.html": say(
            "The design rainfall of any place. It opens in a browser, with no network.",
            "A chuva de projeto de qualquer local. Abre no navegador, sem internet.",
        ),
        "regional.qgz": say("The QGIS project.", "O projeto do QGIS."),
        "atlas.pdf": maps,
        "map.pdf": maps,
        "maps/": say("Each map and sheet as a picture.", "Cada mapa e prancha como imagem."),
        "regional.xlsx": say(
            "The equation and design depths of each municipality and basin.",
            "A equação e as chuvas de projeto de cada município e bacia.",
        ),
        "rasters/": say("A GeoTIFF of each theme.", "Um GeoTIFF de cada tema."),
        "regional.gpkg": say(
            "The points, isolines and outlines.", "Os pontos, isolinhas e limites."
        ),
        "shapefile/": say("Those layers as Shapefiles.", "Essas camadas em Shapefile."),
        "geojson/": say("Those layers as GeoJSON.", "Essas camadas em GeoJSON."),
        "regional.kmz": say("Those layers for Google Earth.", "Essas camadas para o Google Earth."),
        "atlas.json": settings,
        "map.json": settings,
    }


_OUR_LAYERS = {
    "stations",
    "points",
    "seats",
    "basins",
    OTHER_BASINS,
    "municipalities",
    "isolines",
    "region",
    "lagoons",
    "river_gauges",
    "layer_styles",
}


@contextmanager
def listed_folder(
    target: Path,
    manifest: str,
    names: list[str],
    stored: dict[str, Any],
    scene: Scene,
    title: str,
    perhaps: Sequence[str] = (),
) -> Iterator[Path]:
    """A stage for `names`, and for any of `perhaps`. `stored`, as the block leaves it, is the
    manifest.
    """
    clear_leftovers(target)  # first, since a killed run may have moved the manifest out
    ours = _earlier_files(target, manifest)
    has_own_readme = README not in ours and os.path.lexists(target / README)
    names = [*names, *perhaps, *([] if has_own_readme else [README]), manifest]
    with staged_folder(target, names=names, ours=ours) as stage:
        if added := [name for name in layer_names(target / GEOPACKAGE) if name not in _OUR_LAYERS]:
            raise refusal(
                f"the layer {listing(added)} was added to it, and would be lost. Move it to "
                f"another file, or choose another folder with {option('--out')}.",
                f"a camada {listing(added)} foi acrescentada a ele, e seria perdida. Mova-a para "
                f"outro arquivo, ou escolha outra pasta com {option('--out')}.",
                where=str(target / GEOPACKAGE),
            )
        if _earlier_files(target, manifest) != ours:  # a run ended just as this one began
            raise refusal(
                "another run has just written it. Run again.",
                "outra execução acaba de gravá-la. Rode de novo.",
                where=str(target),
            )
        yield stage
        # In place, since the stage moves what this very list holds.
        names[:] = [name for name in names if name not in perhaps or (stage / name).exists()]
        if not has_own_readme:
            write_readme(stage / README, title, scene, names)
        versions = {"format_version": FORMAT_VERSION, "regional_version": __version__}
        stored["settings"] |= {"resolution_km": scene.grid.cell_m / 1000, "lang": language()}
        text = json.dumps(versions | stored | {"files": names}, indent=2, allow_nan=False)
        (stage / manifest).write_text(text + "\n", encoding="utf-8")


def theme_summary(themes: Iterable[Theme], classes: dict[str, Classes]) -> dict[str, Any]:
    return {
        theme.key: {
            "unit": theme.unit,
            "min": classes[theme.key].low,
            "max": classes[theme.key].high,
            "levels": classes[theme.key].levels,
            "colours": classes[theme.key].colours,
        }
        for theme in themes
    }


def _earlier_files(folder: Path, manifest: str) -> list[str]:
    """What the manifest already in the folder lists, within the folder."""
    if not os.path.isfile(folder / manifest):  # noqa: PTH113 (Path.is_file raises on a bad name)
        return []
    listed = read_manifest(folder, manifest).get("files")
    return [
        name
        for name in (listed if isinstance(listed, list) else [])
        if isinstance(name, str)
        and not PurePosixPath(name).is_absolute()
        and len(PurePosixPath(name).parts) in (1, 2)
        and not any(mark in name for mark in ("..", "\\", ":"))
    ]
