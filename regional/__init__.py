"""Design rainfall and floods at any point of Rio Grande do Sul, Brazil.

>>> import regional
>>> atlas = regional.Atlas.fit()
>>> atlas.at(lat=-30.03, lon=-51.22).municipality
'Porto Alegre'
"""

import importlib as _importlib
import typing as _typing

from regional._messages import InputError, InputWarning
from regional._version import __version__

if _typing.TYPE_CHECKING:
    from regional.api._atlas import Atlas, write_atlas
    from regional.api._basins import load_basins
    from regional.api._column_map import ColumnMap, map_column
    from regional.api._qgis import write_qgis_plugin
    from regional.api._site import Site
    from regional.gauges._loading import load_stations
    from regional.rainfall._equations import IdfEquation
    from regional.rivers._gauges import load_river_gauges
    from regional.studies.comparison._study import ComparisonStudy, compare
    from regional.studies.flood._study import FloodStudy, flood_frequency
    from regional.studies.flows._study import DesignFlows
    from regional.studies.gauge_fit._study import GaugeStudy, fit_gauges, fit_stations
    from regional.studies.homogeneity._study import HomogeneityStudy, homogeneity
    from regional.studies.hydrograph._study import Hydrograph
    from regional.studies.idf._study import IdfResult, ReturnPeriod
    from regional.studies.record_length._study import UncertaintyStudy, uncertainty
    from regional.studies.river._study import RiverFloods, river_floods
    from regional.studies.storm._study import Storm, write_swmm
    from regional.studies.validation._study import ValidationStudy, validate

__all__ = [
    "Atlas",
    "ColumnMap",
    "ComparisonStudy",
    "DesignFlows",
    "FloodStudy",
    "GaugeStudy",
    "HomogeneityStudy",
    "Hydrograph",
    "IdfEquation",
    "IdfResult",
    "InputError",
    "InputWarning",
    "ReturnPeriod",
    "RiverFloods",
    "Site",
    "Storm",
    "UncertaintyStudy",
    "ValidationStudy",
    "__version__",
    "compare",
    "fit_gauges",
    "fit_stations",
    "flood_frequency",
    "homogeneity",
    "load_basins",
    "load_river_gauges",
    "load_stations",
    "map_column",
    "river_floods",
    "uncertainty",
    "validate",
    "write_atlas",
    "write_qgis_plugin",
    "write_swmm",
]

# Imported on first use, so that `regional --help` does not wait for geopandas.
_HOMES = {
    "Atlas": "regional.api._atlas",
    "ColumnMap": "regional.api._column_map",
    "ComparisonStudy": "regional.studies.comparison._study",
    "DesignFlows": "regional.studies.flows._study",
    "FloodStudy": "regional.studies.flood._study",
    "GaugeStudy": "regional.studies.gauge_fit._study",
    "HomogeneityStudy": "regional.studies.homogeneity._study",
    "Hydrograph": "regional.studies.hydrograph._study",
    "IdfEquation": "regional.rainfall._equations",
    "IdfResult": "regional.studies.idf._study",
    "ReturnPeriod": "regional.studies.idf._study",
    "RiverFloods": "regional.studies.river._study",
    "Site": "regional.api._site",
    "Storm": "regional.studies.storm._study",
    "UncertaintyStudy": "regional.studies.record_length._study",
    "ValidationStudy": "regional.studies.validation._study",
    "compare": "regional.studies.comparison._study",
    "fit_gauges": "regional.studies.gauge_fit._study",
    "fit_stations": "regional.studies.gauge_fit._study",
    "flood_frequency": "regional.studies.flood._study",
    "homogeneity": "regional.studies.homogeneity._study",
    "load_basins": "regional.api._basins",
    "load_river_gauges": "regional.rivers._gauges",
    "load_stations": "regional.gauges._loading",
    "map_column": "regional.api._column_map",
    "river_floods": "regional.studies.river._study",
    "uncertainty": "regional.studies.record_length._study",
    "validate": "regional.studies.validation._study",
    "write_atlas": "regional.api._atlas",
    "write_qgis_plugin": "regional.api._qgis",
    "write_swmm": "regional.studies.storm._study",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'regional' has no attribute {name!r}")
    return getattr(_importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
