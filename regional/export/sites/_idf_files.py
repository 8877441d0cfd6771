"""The workbook and the GeoPackage of `regional idf`."""

from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely

from regional._language import say
from regional._version import __version__
from regional.export._geopackage import keep_layers, write_layer
from regional.export._tables import write_workbook
from regional.export.sites._adjustment_wording import factor_symbols
from regional.export.sites._idf_tables import IdfTables
from regional.export.sites._wording import (
    column_key,
    formula_text,
    further_facts,
    period_text,
    summary,
)
from regional.spatial._crs import GEOGRAPHIC


def write_idf_workbook(idf: IdfTables, path: Path) -> None:
    """A single site gets sheets to read as well as to compute with."""
    notes = idf.site().warnings if idf.single else idf.notes
    formula = formula_text(idf.span, factor_symbols(idf.answers))
    facts = (
        summary(idf)
        if idf.single
        else column_key(idf.answers.model, areas=idf.of_areas, formula=formula)
    )
    facts += further_facts(idf)
    facts += [(say("Note", "Nota"), note) for note in notes] + [("regional", __version__)]
    about = pd.DataFrame(facts, columns=["Item", say("Value", "Valor")])
    flows = {say("Peak flow", "Vazão de pico"): idf.flows.table()} if idf.flows else {}
    if not idf.single:
        write_workbook(
            path, {say("Sites", "Locais"): idf.rows, say("Notes", "Notas"): about} | flows
        )
        return
    table = idf.design_table()

    def crossed(quantity: str) -> pd.DataFrame:
        wide = table.pivot(index="duration_min", columns="return_period_yr", values=quantity)
        shown = idf.flat().filter(["duration_min", "climate_factor", "areal_factor"])
        factors = shown.groupby("duration_min").first()
        return wide.rename(columns=period_text).join(factors).reset_index()

    sheets = {
        say("Design", "Projeto"): idf.flat(),
        say("Summary", "Resumo"): about,
        say("Depth (mm)", "Altura (mm)"): crossed("depth_mm"),
        say("Intensity (mm per h)", "Intensidade (mm por h)"): crossed("intensity_mm_h"),
    }
    write_workbook(path, sheets | flows)


def write_idf_geopackage(idf: IdfTables, path: Path, earlier: Path) -> None:
    """The layer `idf` or `idf_areas`, beside whatever others the `earlier` file holds."""
    keep_layers(earlier, path)
    rows = idf.rows
    if (outlines := idf.answers.places.get("outline")) is not None:
        layer = gpd.GeoDataFrame(rows, geometry=outlines.to_numpy(), crs=GEOGRAPHIC)
        write_layer(path, "idf_areas", layer, shape="MultiPolygon", description=" ".join(idf.notes))
        return
    lonlat = rows[["longitude", "latitude"]]
    points = gpd.GeoSeries(shapely.points(lonlat.to_numpy()), crs=GEOGRAPHIC)
    layer = gpd.GeoDataFrame(rows, geometry=points.where(lonlat.notna().all(axis=1)))
    write_layer(path, "idf", layer, shape="Point", description=" ".join(idf.notes))
