"""The Atlas: gauges and an interpolator, fitted once and asked about any place."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import pandas as pd
from numpy.typing import ArrayLike
from pyproj import CRS

from regional._arguments import (
    PathLike,
    call_text,
    chosen_language,
    keywords_of,
    one_path,
    optional_number,
    texts,
    wrong_type,
    yes_or_no,
)
from regional._language import asked_language, keeps_flags, option, say, speaking
from regional._messages import Message, gathered_notes, refusal, report_progress, warn_of
from regional.api._site import Site
from regional.atlas._adjusting import adjusted
from regional.atlas._estimates import SiteEstimates
from regional.atlas._model import Model
from regional.atlas._places import Place, beside, estimates_for, estimates_over, points_table
from regional.atlas._stored import MANIFEST, atlas_folder, load_model
from regional.atlas._themes import named_themes, themes_of
from regional.rainfall._limits import MAIN_RETURN_PERIODS_YR, checked_return_periods
from regional.readers.files._table import Table
from regional.readers.places._equations import Equation
from regional.readers.places._layers import PathOrFrame, PathOrShapes
from regional.readers.places._polygons import read_polygons
from regional.spatial._crs import GEOGRAPHIC
from regional.spatial._methods import Method
from regional.studies._lookup import Lookup
from regional.studies.idf._analysis import facts_of
from regional.studies.idf._study import IdfResult, idf_result

if TYPE_CHECKING:
    import xarray
    from matplotlib.axes import Axes

    from regional.export.gis._rasters import GriddedThemes
    from regional.studies.flows._study import DesignFlows


@dataclass(frozen=True, eq=False, repr=False)
class Atlas:
    """Design rainfall over a region. Make one with `Atlas.fit` or `Atlas.load`.

    Examples
    --------
    >>> import regional
    >>> atlas = regional.Atlas.fit()
    >>> atlas.at(lat=-30.03, lon=-51.22).municipality
    'Porto Alegre'
    """

    _model: Model
    _made_by: str = "atlas"
    _inputs: tuple[object, ...] = ()

    @classmethod
    def fit(
        cls,
        stations: PathOrFrame | None = None,
        method: str = "kriging",
        route: str = "gumbel",
        *,
        edition: str | None = None,
        add_stations: PathOrFrame | None = None,
        columns: Mapping[str, str] | None = None,
        distribution: str = "gumbel",
        power: float | None = None,
        neighbours: int | None = None,
        variogram: str | None = None,
        drift: str | None = None,
        disaggregation: str | None = None,
        crs: Any = None,
        region: PathOrShapes | None = None,
        basins: PathOrFrame | None = None,
    ) -> "Atlas":
        """Interpolate a table of gauges.

        Parameters
        ----------
        stations : path or DataFrame, optional
            A station table. Without one, the bundled gauges of `edition` are used.
        method : {"kriging", "idw", "pykrige"}
            Only `kriging` and `pykrige` give limits.
        route : {"gumbel", "coefficients", "intensities"}
            `gumbel` interpolates the mean and cv of the annual maxima, and derives all else.
            `coefficients` interpolates each coefficient on its own, as Sampaio (2011) did.
            `intensities` interpolates the gauges' equations as curves, and fits a new one.
        edition : {"2024", "sampaio"}, optional
            Which bundled gauges. The default is `2024` on the `gumbel` route, and `sampaio` on the
            other two.
        add_stations : path or DataFrame, optional
            Your own fitted gauges, which are added or replace those of the same code.
        columns : dict, optional
            The headers of your table's columns that are named otherwise, as `{"idf_a": "K"}`.
        distribution : {"gumbel", "gev"}
            `gev` pools one shape from the table's L-moments.
        power, neighbours : optional
            For `idw`. By default the power of distance is 2, and 12 gauges count.
        variogram, drift : str, optional
            For `pykrige`: `spherical` (the default), `exponential` or `gaussian`; and `none` (the
            default) or `linear`.
        disaggregation : str, optional
            How other durations follow from 24 hours. By default it is the table's own, which is
            `inmet-rs` for the 2024 edition, or else `robaina-peiter`.
        crs : optional
            A CRS in metres, for distances and grids. In Brazil the default is EPSG:5880.
        region : str, path, GeoDataFrame or polygon, optional
            A basin's code or name, or polygons. All gauges are used even so.
        basins : path or GeoDataFrame, optional
            The official outlines of the basins.

        Returns
        -------
        Atlas

        Examples
        --------
        >>> import regional
        >>> regional.Atlas.fit(edition="sampaio", method="idw")
        <Atlas of 129 gauges, edition='sampaio', method='idw', route='gumbel'>
        """
        given = {name: value for name, value in locals().items() if name != "cls"}
        options = given.copy()
        of_method = {
            name: options.pop(name) for name in ("power", "neighbours", "variogram", "drift")
        }
        options["method"] = Method.named(method, **of_method)
        model = Model.fit(**options)
        warn_of(model.fit_notes())
        pinned = given | {"edition": model.edition if stations is None else None}
        made_by = call_text("regional.Atlas.fit", **pinned)
        return cls(model, made_by, _paths(stations, add_stations, region, basins))

    @classmethod
    def load(cls, folder: PathLike) -> "Atlas":
        """The atlas that `write_atlas` saved, with the models that were fitted then.

        Parameters
        ----------
        folder : str or path

        Returns
        -------
        Atlas

        Examples
        --------
        >>> import regional
        >>> atlas = regional.Atlas.fit(edition="sampaio", method="idw", region="Gravataí")
        >>> folder = regional.write_atlas(atlas, "gravatai", resolution_km=5, maps=False)
        >>> regional.Atlas.load(folder).method
        'idw'
        """
        model, saved = load_model(folder), atlas_folder(folder) / MANIFEST
        return cls(model, call_text("regional.Atlas.load", folder=folder), (saved,))

    @property
    def stations(self) -> gpd.GeoDataFrame:
        """A copy of the station table."""
        return self._model.stations.copy()

    @property
    def edition(self) -> str | None:
        """`2024` or `sampaio`; None for a user's own table."""
        return self._model.edition

    @property
    def method(self) -> str:
        """`kriging`, `idw` or `pykrige`."""
        return self._model.route.method.name

    @property
    def route(self) -> str:
        """`gumbel`, `coefficients` or `intensities`."""
        return self._model.route.name

    @property
    def distribution(self) -> str | None:
        """`gumbel` or `gev`; None on the `intensities` route, which assumes none."""
        return self._model.route.distribution

    @property
    def crs(self) -> CRS:
        """The metric CRS of distances and grids."""
        return self._model.crs

    @property
    def warnings(self) -> list[Message]:
        """What bears on every answer of this atlas. Each text has a `kind`."""
        return self._model.caveats()

    def __repr__(self) -> str:
        count = len(self._model.network.gauges)
        edition = f"edition={self.edition!r}, " if self.edition else ""
        return f"<Atlas of {count} gauges, {edition}method={self.method!r}, route={self.route!r}>"

    def at(
        self,
        *,
        lat: float | str | None = None,
        lon: float | str | None = None,
        city: str | None = None,
        area: PathOrShapes | None = None,
        x: float | None = None,
        y: float | None = None,
        crs: Any = None,
        points: PathOrFrame | None = None,
        columns: Mapping[str, str] | None = None,
    ) -> Site:
        """The design rainfall at one place. Name the place in one of these ways.

        Parameters
        ----------
        lat, lon : float or str
            In degrees, or as people type them, such as `"30 01 48 S"`.
        city : str
            A municipality of the state, by its name or IBGE code. The answer is at its seat.
        area : path, GeoDataFrame or polygon
            One polygon. The answer is the mean over it.
        x, y : float
            Coordinates in `crs`.
        crs : optional
            That of `x` and `y`, or of a layer that states none.
        points : path or DataFrame
            A table or a layer of one point.
        columns : dict, optional
            The headers of `points` that are named otherwise, as `{"latitude": "VL_LAT"}`.

        Returns
        -------
        Site

        Examples
        --------
        >>> import regional
        >>> atlas = regional.Atlas.fit(edition="sampaio")
        >>> atlas.at(x=478788, y=6677870, crs="EPSG:31982").municipality
        'Porto Alegre'
        """
        lookup = self._lookup("at", keywords_of(locals()))
        estimates = lookup.estimates
        estimates.require_single(
            say("this command", "este comando") if keeps_flags() else "at()", lookup.source
        )
        return Site(**vars(facts_of(estimates, 0, [*estimates.standing_notes()])), _lookup=lookup)

    def _lookup(self, method: str, keywords: dict[str, Any]) -> Lookup:
        """Takes the keywords that name the place out of those of a call."""
        made_by = f"{self._made_by}.{call_text(method, **keywords)}"
        place = Place(**{each.name: keywords.pop(each.name) for each in fields(Place)})
        inputs = (*self._inputs, *_paths(place.points, place.area))
        with gathered_notes() as notes:
            estimates, own = place.answered(self._model)
        warn_of(notes)
        doubts = tuple(each for each in notes if each.kind != "no_answer")  # those are in its row
        return Lookup(replace(estimates, doubts=doubts), own, place.source, made_by, inputs)

    def idf(
        self,
        *,
        lat: float | str | None = None,
        lon: float | str | None = None,
        city: str | None = None,
        area: PathOrShapes | None = None,
        x: float | None = None,
        y: float | None = None,
        crs: Any = None,
        points: PathOrFrame | None = None,
        columns: Mapping[str, str] | None = None,
        duration_min: ArrayLike | None = None,
        return_period_yr: ArrayLike | None = None,
        series: str = "annual",
        equation: Equation | None = None,
        climate_factor: float | None = None,
        warming: float | None = None,
        areal_reduction: bool = False,
        area_km2: float | None = None,
        area_ha: float | None = None,
        runoff_coefficient: float | None = None,
        concentration_min: float | None = None,
        length_km: float | None = None,
        drop_m: float | None = None,
        concentration_formula: str | None = None,
        observed_mm: float | None = None,
        lang: str | None = None,
    ) -> IdfResult:
        """All that `regional idf` gives, to print or to write in any of its formats.

        Parameters
        ----------
        lat, lon, city, area, x, y, crs, points, columns
            As for `at`, except that `points` and `area` may hold many places.
        duration_min, return_period_yr
            As for `Site.table`.
        series, equation, climate_factor, warming, areal_reduction, area_km2, area_ha
            As for `Site.table`.
        runoff_coefficient, concentration_min, length_km, drop_m, concentration_formula
            They add the peak flow of one place, as in `Site.peak_flow`.
        observed_mm : float, optional
            It adds the return period of this depth, fallen in the one `duration_min`.
        lang : {"pt", "en"}, optional
            By default, the system's language.

        Returns
        -------
        IdfResult

        Examples
        --------
        >>> import regional
        >>> atlas = regional.Atlas.fit(edition="sampaio")
        >>> atlas.idf(city="Canoas", climate_factor=1.2).write("canoas.xlsx").name
        'canoas.xlsx'
        """
        asked = keywords_of(locals())
        with speaking(chosen_language(lang)):
            return idf_result(self._lookup("idf", asked), **asked)

    def flows(
        self,
        crossings: PathOrFrame,
        *,
        return_period_yr: ArrayLike | None = None,
        dem: PathLike | None = None,
        crs: Any = None,
        columns: Mapping[str, str] | None = None,
        rational_km2: float = 4,
        corrected_km2: float = 10,
        hydrograph_km2: float = 250,
        concentration_formula: str = "dnit",
        unit_hydrograph: str = "nrcs",
        series: str = "annual",
        equation: Equation | None = None,
        climate_factor: float | None = None,
        warming: float | None = None,
        title: str | None = None,
        engineer: str | None = None,
        art: str | None = None,
        lang: str | None = None,
    ) -> "DesignFlows":
        """The design flow of each crossing in a table, as `regional flows` gives it.

        Parameters
        ----------
        crossings : path, DataFrame or GeoDataFrame
            A row for each catchment: a position or a polygon; `area_km2` or `area_ha`;
            `concentration_min`, or `length_km` and `drop_m`; `runoff_coefficient` for the rational
            methods, and `curve_number` for the hydrograph. `name`, `method` and `allowed_m3s` are
            optional. Other columns are carried through.
        return_period_yr : float or list, optional
            By default 15, 25, 50 and 100 years.
        dem : str or path, optional
            A raster of elevations in metres, on which each point's catchment is traced. It needs
            the extra `regional[terrain]`.
        crs, columns
            As for `at_points`.
        rational_km2, corrected_km2, hydrograph_km2 : float
            The largest area of each method. Above the last, the regional flood's peak is used.
        concentration_formula : {"dnit", "kirpich"}
            For every row that has no time of its own, whatever its method.
        unit_hydrograph : {"nrcs", "triangular"}
        series, equation, climate_factor, warming
            As for `Site.table`.
        title, engineer, art : str, optional
            The project's title, its engineer and the ART's number, for the report.
        lang : {"pt", "en"}, optional
            By default, the system's language.

        Returns
        -------
        DesignFlows

        Examples
        --------
        >>> import pandas, regional
        >>> crossings = pandas.DataFrame(
        ...     {"lat": [-29.7], "lon": [-53.8], "area_km2": [25], "tc": [150], "CN": [70]}
        ... )
        >>> regional.Atlas.fit().flows(crossings).table["method"].tolist()
        ['hydrograph']
        """
        asked = keywords_of(locals())
        from regional.studies.flows._study import design_flows  # a lookup must not wait for it

        return design_flows(
            self._model, f"{self._made_by}.{call_text('flows', **asked)}", self._inputs, **asked
        )

    def at_points(
        self,
        points: PathOrFrame,
        *,
        columns: Mapping[str, str] | None = None,
        crs: Any = None,
        duration_min: ArrayLike | None = None,
        return_period_yr: ArrayLike | None = MAIN_RETURN_PERIODS_YR,
        series: str = "annual",
        equation: Equation | None = None,
        climate_factor: float | None = None,
        warming: float | None = None,
        areal_reduction: bool = False,
        area_km2: float | None = None,
        area_ha: float | None = None,
    ) -> gpd.GeoDataFrame:
        """The answers at many points, with a row for each.

        Parameters
        ----------
        points : path, DataFrame or GeoDataFrame
            With points, or `latitude` and `longitude`, or `x` and `y`.
        columns : dict, optional
            As for `at`.
        crs : optional
            That of `x` and `y`, or of a layer that states none.
        duration_min, return_period_yr : float or list
            By default 1 and 24 hours, at 10 and 100 years.
        series, equation, climate_factor, warming, areal_reduction, area_km2, area_ha
            As for `Site.table`.

        Returns
        -------
        geopandas.GeoDataFrame
            The same rows, index and geometry, with the answers as further columns. The column
            `warnings` has all that bears on a row's numbers. A row outside the region keeps its
            place, empty, and that column says why.

        Examples
        --------
        >>> import pandas, regional
        >>> points = pandas.DataFrame({"latitude": [-29.69, -31.77], "longitude": [-53.81, -52.34]})
        >>> regional.Atlas.fit().at_points(points)["municipality"].tolist()
        ['Santa Maria', 'Pelotas']
        """
        table = points_table(points, columns)
        estimates = adjusted(
            estimates_for(self._model, table, crs),
            series=series,
            equation=equation,
            climate_factor=climate_factor,
            warming=warming,
            areal_reduction=areal_reduction,
            area_km2=area_km2,
            area_ha=area_ha,
        )
        return _joined(points, table, estimates, duration_min, return_period_yr)

    def over_areas(
        self,
        areas: PathOrShapes,
        *,
        crs: Any = None,
        duration_min: ArrayLike | None = None,
        return_period_yr: ArrayLike | None = MAIN_RETURN_PERIODS_YR,
        series: str = "annual",
        equation: Equation | None = None,
        climate_factor: float | None = None,
        warming: float | None = None,
        areal_reduction: bool = False,
    ) -> gpd.GeoDataFrame:
        """The mean over each of many polygons, with a row for each.

        Parameters
        ----------
        areas : path, GeoDataFrame or polygon
        crs, duration_min, return_period_yr
            As for `Site.table`.
        series, equation, climate_factor, warming, areal_reduction
            As for `at_points`. The areal reduction takes each polygon's own area.

        Returns
        -------
        geopandas.GeoDataFrame
            As from `at_points`, with `area_km2` and the least and greatest depth in each polygon.

        Examples
        --------
        >>> import regional, shapely
        >>> catchment = shapely.box(-52.0, -29.4, -51.9, -29.3)
        >>> regional.Atlas.fit().over_areas(catchment)["area_km2"].round().tolist()
        [108.0]
        """
        table = read_polygons(areas, name="areas", crs=crs)
        estimates = adjusted(
            estimates_over(self._model, table),
            series=series,
            equation=equation,
            climate_factor=climate_factor,
            warming=warming,
            areal_reduction=areal_reduction,
        )
        return _joined(areas, table, estimates, duration_min, return_period_yr)

    def grid(
        self, themes: str | Sequence[str] | None = None, *, resolution_km: float | None = None
    ) -> "xarray.Dataset":
        """Themes on a grid, with the values of the rasters that `write_atlas` writes.

        Parameters
        ----------
        themes : str or list of str, optional
            Names such as `idf_a`, `mean_p24_mm` or `uncertainty_pct`. A design depth is named by
            its duration and period, as `depth_60min_10yr_mm`. By default, all of an atlas's.
        resolution_km : float, optional
            The side of a cell. By default it is 1, or less for a region under 50 km across.

        Returns
        -------
        xarray.Dataset
            A variable for each theme, with its `units`, and NaN outside the region. `x` and `y`
            are the cells' centres, in metres. rioxarray reads the CRS from `spatial_ref`.

        Examples
        --------
        >>> import regional
        >>> atlas = regional.Atlas.fit(edition="sampaio")
        >>> grid = atlas.grid(["idf_a", "depth_60min_10yr_mm"], resolution_km=20)
        >>> grid["idf_a"].dims, grid["depth_60min_10yr_mm"].units
        (('y', 'x'), 'mm')
        """
        return self._gridded(themes, resolution_km).dataset()

    def isolines(
        self, themes: str | Sequence[str] | None = None, *, resolution_km: float | None = None
    ) -> gpd.GeoDataFrame:
        """The lines along which a theme has a round value. A theme that does not vary has none.

        Parameters
        ----------
        themes, resolution_km
            As for `grid`.

        Returns
        -------
        geopandas.GeoDataFrame
            `theme`, `level`, `unit` and `label`, in SIRGAS 2000.

        Examples
        --------
        >>> import regional
        >>> atlas = regional.Atlas.fit(edition="sampaio")
        >>> lines = atlas.isolines("mean_p24_mm", resolution_km=10)
        >>> lines["level"].unique().tolist()
        [95.0, 100.0, 105.0, 110.0, 115.0, 120.0]
        """
        return self._gridded(themes, resolution_km).isolines()

    def plot(
        self,
        theme: str = "depth_1440min_10yr_mm",
        ax: "Axes | None" = None,
        *,
        resolution_km: float | None = None,
    ) -> "Axes":
        """Draw the isoline map of one theme, with the gauges and the basins.

        Parameters
        ----------
        theme, resolution_km
            As for `grid`.
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default a new figure is made, which a notebook shows.

        Returns
        -------
        matplotlib.axes.Axes
            Its coordinates are metres in `crs`, so draw your own layers on it in that CRS.

        Examples
        --------
        >>> import regional
        >>> atlas = regional.Atlas.fit(edition="sampaio")
        >>> atlas.plot("idf_a", resolution_km=10).get_title()
        'IDF equation: coefficient\\xa0a'
        """
        if not isinstance(theme, str):
            raise wrong_type("theme", theme, "the name of one theme", "o nome de um só tema")
        return self._gridded(theme, resolution_km).plot(ax)

    def _gridded(self, themes: Any, resolution_km: Any) -> "GriddedThemes":
        from regional.export.folders._folder import atlas_scene
        from regional.export.gis._rasters import GriddedThemes

        model, names = self._model, list(dict.fromkeys(texts("themes", themes)))
        if themes is None:
            usual = themes_of(model, *model.route.request(None, MAIN_RETURN_PERIODS_YR))
            names = [theme.key for theme in usual]
        if not names:
            raise wrong_type("themes", themes, "at least one name", "pelo menos um nome")
        scene = atlas_scene(model, optional_number("resolution_km", resolution_km))
        return GriddedThemes(scene, *named_themes(model, names))


def _paths(*given: Any) -> tuple[object, ...]:
    return tuple(each for each in given if isinstance(each, str | os.PathLike))


def _joined(
    given: Any, table: Table, estimates: SiteEstimates, duration_min: Any, return_period_yr: Any
) -> gpd.GeoDataFrame:
    periods = MAIN_RETURN_PERIODS_YR if return_period_yr is None else return_period_yr
    estimates = estimates.against_records(checked_return_periods(periods, estimates.series))
    ours = estimates.frame(duration_min, periods).drop(columns=["latitude", "longitude"])
    warn_of(estimates.request_notes(periods))
    is_frame = isinstance(given, pd.DataFrame)
    if is_frame and table.geometry is not None:
        name = getattr(given, "active_geometry_name", None) or "geometry"
        own, shapes = pd.DataFrame(given.drop(columns=name)), gpd.GeoSeries(given[name]).array
    else:
        own, places = given if is_frame else table.other_columns(), estimates.places
        centres = gpd.points_from_xy(places["longitude"], places["latitude"])
        centres[places["latitude"].isna().to_numpy()] = None
        shapes = gpd.GeoSeries(places.get("outline", centres), crs=GEOGRAPHIC).array
    joined = gpd.GeoDataFrame(beside(own, ours), geometry=shapes)
    joined.attrs["warnings"] = estimates.standing_notes()
    return joined.set_axis(given.index) if isinstance(given, pd.DataFrame | pd.Series) else joined


def write_atlas(
    atlas: Atlas,
    folder: PathLike = "atlas",
    *,
    resolution_km: float | None = None,
    maps: bool = True,
    export: str | Iterable[str] = (),
    duration_min: ArrayLike | None = None,
    return_period_yr: ArrayLike | None = MAIN_RETURN_PERIODS_YR,
    series: str = "annual",
    against: "PathLike | Atlas | None" = None,
    labels: bool = False,
    lang: str | None = None,
) -> Path:
    """Write the rasters, maps, GeoPackage, workbook, QGIS project and web page of an atlas.

    An earlier atlas in the folder is replaced only once the new one is whole. Other files there
    are left alone.

    Parameters
    ----------
    atlas : Atlas
    folder : str or path
    resolution_km : float, optional
        The side of a cell. By default it is 1, or less for a region under 50 km across.
    maps : bool
        Whether to draw the PNG and PDF maps.
    export : str or list of str
        Further formats of the layers: `shp`, `geojson` or `kmz`.
    duration_min, return_period_yr : float or list
        The design depths to map, each duration with each period. By default they are 1 and 24
        hours, at 10 and 100 years.
    series : {"annual", "partial"}
        The kind of those return periods, as for `Site.table`. The page's own table stays annual.
    against : str, path or Atlas, optional
        Another atlas to compare with. The maps then have classes that span both, and each theme
        gains a map and a raster of the difference.
    labels : bool
        Head the workbook's columns for people, with units, and not by key.
    lang : {"pt", "en"}, optional
        By default the system's language, and for the web page the browser's.

    Returns
    -------
    pathlib.Path
        The folder.

    Examples
    --------
    >>> import regional
    >>> atlas = regional.Atlas.fit(method="idw", region="Gravataí")
    >>> folder = regional.write_atlas(atlas, "atlas", resolution_km=5, maps=False)
    >>> (folder / "regional.qgz").exists()
    True
    """
    if not isinstance(atlas, Atlas):
        raise refusal(
            "write_atlas takes an Atlas. Make one with regional.Atlas.fit.",
            "write_atlas recebe um Atlas. Crie um com regional.Atlas.fit.",
        )
    from regional.export.folders._second_process import module_for, second_process

    module = module_for(len(atlas._model.network.gauges), maps=yes_or_no("maps", maps))
    page_lang = asked_language() if lang is None else lang
    with speaking(chosen_language(lang)), second_process(module) as second:
        # Slow to import: a lookup must not wait for it, and nor should the second process.
        from regional.export.folders._folder import write_folder

        return write_folder(
            atlas._model.in_series(series),
            one_path("folder", folder),
            resolution_km=optional_number("resolution_km", resolution_km),
            maps=bool(maps),
            second=second,
            export=export,
            labels=yes_or_no("labels", labels),
            duration_min=duration_min,
            return_period_yr=MAIN_RETURN_PERIODS_YR
            if return_period_yr is None
            else return_period_yr,
            against=None if against is None else _other_atlas(against, one_path("folder", folder)),
            page_lang=page_lang,
            progress=report_progress,
        )


def _other_atlas(given: Any, target: Path) -> tuple[Model, str]:
    if isinstance(given, Atlas):
        return given._model, say("the other atlas", "o outro atlas")
    folder = atlas_folder(given).resolve()
    if folder == target.resolve():
        raise refusal(
            "this is the atlas to compare with, and would be overwritten. Name another folder "
            f"with {option('--out')}.",
            "este é o atlas de comparação, e seria sobrescrito. Indique outra pasta com "
            f"{option('--out')}.",
            where=str(target),
        )
    return load_model(given), folder.name
