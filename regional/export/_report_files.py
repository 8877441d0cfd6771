"""The workbook and the GeoPackage of `regional idf`."""

import shutil
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely

from regional._language import say
from regional._version import __version__
from regional.export._geopackage import write_layer
from regional.export._report import Report
from regional.export._tables import write_workbook
from regional.export._wording import period_text, summary
from regional.spatial._crs import GEOGRAPHIC


def write_report_workbook(report: Report, path: Path) -> None:
    """A single site gets sheets to read as well as to compute with."""
    notes = report.site().warnings if report.single else report.notes
    facts = summary(report) if report.single else general_facts(report)
    facts += [(say("Note", "Nota"), note) for note in notes] + [("regional", __version__)]
    about = pd.DataFrame(facts, columns=["Item", say("Value", "Valor")])
    if not report.single:
        write_workbook(path, {say("Sites", "Locais"): report.rows, say("Notes", "Notas"): about})
        return
    table = report.design_table()

    def crossed(quantity: str) -> pd.DataFrame:
        wide = table.pivot(index="duration_min", columns="return_period_yr", values=quantity)
        return wide.rename(columns=period_text).reset_index()

    sheets = {
        say("Design", "Projeto"): report.flat(),
        say("Summary", "Resumo"): about,
        say("Depth (mm)", "Altura (mm)"): crossed("depth_mm"),
        say("Intensity (mm per h)", "Intensidade (mm por h)"): crossed("intensity_mm_h"),
    }
    write_workbook(path, sheets)


def general_facts(report: Report) -> list[tuple[str, str]]:
    """What explains a table of many places."""
    return [
        (say("Method", "Método"), report.answers.model.described()),
        (
            "idf_a … idf_d",
            say(
                "i = a * T^b / (t + c)^d, with i in mm/h, T from 2 to 100 years, "
                "t from 5 to 1440 min",
                "i = a * T^b / (t + c)^d, com i em mm/h, T de 2 a 100 anos, t de 5 a 1440 min",
            ),
        ),
        (
            "max_error_pct",
            say("The equation's worst error against Gumbel", "Erro máximo da equação ante Gumbel"),
        ),
        (
            "depth_60min_10yr_mm",
            say("Depth in 60 min, T = 10 years", "Altura de chuva em 60 min, T = 10 anos"),
        ),
        ("lower_…, upper_…", say("90% limits of that depth", "Limites de 90% dessa altura")),
    ]


def write_report_geopackage(report: Report, path: Path, earlier: Path) -> None:
    """The layer `idf`, beside whatever layers the `earlier` file of that name holds."""
    if earlier.is_file():
        with earlier.open("rb") as file:
            if file.read(6) == b"SQLite":
                shutil.copyfile(earlier, path)
    rows = report.rows
    lonlat = rows[["longitude", "latitude"]]
    points = gpd.GeoSeries(shapely.points(lonlat.to_numpy()), crs=GEOGRAPHIC)
    layer = gpd.GeoDataFrame(rows, geometry=points.where(lonlat.notna().all(axis=1)))
    write_layer(path, "idf", layer, shape="Point", description=" ".join(report.notes))
