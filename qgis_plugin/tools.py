"""The Processing tools. Each turns its dialog into one command."""

import json
import re
import shlex
import tempfile
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
    QgsProcessingUtils,
    QgsWkbTypes,
)

from . import layers, runner
from .runner import say

_KINDS = QgsProcessing.SourceType
_POINTS, _POLYGONS, _TABLES = _KINDS.TypeVectorPoint, _KINDS.TypeVectorPolygon, _KINDS.TypeVector
_METHODS = ("kriging", "idw")
# The parameters that are typed, and their options. Those in _REPEATED take several values.
_OPTIONS = {
    "DURATIONS": "--duration",
    "PERIODS": "--return-period",
    "EQUATION": "--equation",
    "RESOLUTION": "--resolution",
    "TITLE": "--title",
    "ENGINEER": "--engineer",
    "ART": "--art",
}
_REPEATED = ("DURATIONS", "PERIODS")


class Tool(QgsProcessingAlgorithm):
    """A subclass has a `command`, its `words`, the parameters that it `asks` for, and its
    `work`.
    """

    command = ""

    def words(self) -> "tuple[str, str]":
        """Its title and its help."""
        raise NotImplementedError

    def asks(self) -> "list[Any]":
        raise NotImplementedError

    def work(self, job: "Job") -> "dict[str, Any]":
        raise NotImplementedError

    def name(self) -> str:
        return self.command

    def displayName(self) -> str:
        return self.words()[0]

    def shortHelpString(self) -> str:
        return self.words()[1]

    def createInstance(self) -> "Tool":
        return type(self)()

    def initAlgorithm(self, config: Any = None) -> None:
        for parameter in self.asks():
            self.addParameter(parameter)

    def processAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> "dict[str, Any]":
        return self.work(Job(self, parameters, context, feedback))


class Job:
    """One run of a tool, with a folder for its temporary files."""

    def __init__(self, tool: Tool, parameters: Any, context: Any, feedback: Any) -> None:
        self.tool, self.parameters, self.context, self.feedback = (
            tool,
            parameters,
            context,
            feedback,
        )
        self.folder = Path(tempfile.mkdtemp(dir=QgsProcessingUtils.tempFolder()))
        self.result = self.folder / "result.gpkg"

    def value(self, kind: str, key: str) -> Any:
        return getattr(self.tool, f"parameterAs{kind}")(self.parameters, key, self.context)

    def features(self, key: str = "INPUT") -> Path:
        if (source := self.value("Source", key)) is None:
            raise QgsProcessingException(self.tool.invalidSourceError(self.parameters, key))
        return layers.export(source, self.folder / f"{key.lower()}.gpkg", self.context)

    def run(self, *arguments: object) -> None:
        """With the options that were typed in the dialog."""
        typed: list[object] = []
        for key, flag in _OPTIONS.items():
            text = self.value("String", key).strip() if self.tool.parameterDefinition(key) else ""
            values = re.split(r"\s*;\s*|,?\s+", text) if key in _REPEATED else [text]
            typed += [f"{flag}={value}" for value in values if value]
        try:
            further = shlex.split(self.value("String", "OPTIONS").replace("\\", "\\\\"))
        except ValueError:
            raise QgsProcessingException(
                say(
                    "A quote is not closed in the further options.",
                    "Há aspas sem fechar nas outras opções.",
                )
            ) from None
        runner.run([self.tool.command, *arguments, *typed, *further], self.feedback)

    def deliver(self, key: str, name: str, graded_by: str = "") -> "dict[str, Any]":
        return layers.deliver(
            self.tool, key, self.parameters, self.context, self.result, name, graded_by
        )

    def map_folder(self, *arguments: object) -> "dict[str, Any]":
        """Run a command that writes a folder, and load its first map: of a, if it is an atlas."""
        folder = Path(self.value("String", "OUTPUT"))
        region = (
            ["--region", self.features("REGION")]
            if self.value("Source", "REGION") is not None
            else []
        )
        self.run(
            *arguments, *region, "--method", _METHODS[self.value("Enum", "METHOD")], "--out", folder
        )
        themes = json.loads((folder / f"{self.tool.command}.json").read_bytes())["themes"]
        theme = "idf_a" if "idf_a" in themes else next(iter(themes))
        layers.load(self.context, str(folder / "rasters" / f"{theme}.tif"), theme)
        lines = f"{folder / 'regional.gpkg'}|layername=isolines|subset=\"theme\" = '{theme}'"
        layers.load(self.context, lines, say("Isolines", "Isolinhas") + f" ({theme})")
        self.feedback.pushInfo(
            say("All the maps are in the project ", "Todos os mapas estão no projeto ")
            + str(folder / "regional.qgz")
        )
        return {"OUTPUT": str(folder)}


def _typed(key: str, label: str, default: str = "", *, advanced: bool = False) -> Any:
    parameter = QgsProcessingParameterString(key, label, default or None, optional=True)
    if advanced:
        parameter.setFlags(parameter.flags() | parameter.Flag.FlagAdvanced)
    return parameter


def _periods(default: str) -> Any:
    return _typed(
        "PERIODS", say("Return periods, in years", "Períodos de retorno, em anos"), default
    )


def _durations() -> Any:
    return _typed("DURATIONS", say("Durations, in minutes", "Durações, em minutos"), "60; 1440")


def _equation() -> Any:
    return _typed(
        "EQUATION",
        say(
            "The town's own equation, as 826.8*T^0.143/(t+13.3)^0.79",
            "Equação do município, como 826,8*T^0,143/(t+13,3)^0,79",
        ),
    )


def _further() -> Any:
    return _typed(
        "OPTIONS",
        say("Further options, as on the command line", "Outras opções, como na linha de comando"),
        advanced=True,
    )


def _of_maps() -> "list[Any]":
    return [
        QgsProcessingParameterEnum(
            "METHOD",
            say("Interpolation", "Interpolação"),
            [say("kriging", "krigagem"), "IDW"],
            defaultValue=0,
        ),
        QgsProcessingParameterFeatureSource(
            "REGION", say("Only this region", "Só esta região"), [_POLYGONS], optional=True
        ),
        _typed("RESOLUTION", say("Cell size, in km", "Lado da célula, em km")),
        _further(),
        QgsProcessingParameterFolderDestination("OUTPUT", say("Folder", "Pasta")),
    ]


class Rain(Tool):
    command = "idf"

    def words(self) -> "tuple[str, str]":
        return say("Rain at points or over polygons", "Chuva em pontos ou em polígonos"), say(
            "Gives each feature its IDF equation, i = a·T^b/(t+c)^d, and its design depths with "
            "their 90% limits. Over a polygon they are means. Separate several values with "
            "semicolons. Read the column warnings.",
            "Dá a cada feição a sua equação IDF, i = a·T^b/(t+c)^d, e as alturas de projeto com "
            "limites de 90%. Em um polígono, são médias. Separe vários valores com ponto e "
            "vírgula. Leia a coluna warnings.",
        )

    def asks(self) -> "list[Any]":
        return [
            QgsProcessingParameterFeatureSource(
                "INPUT", say("Points or polygons", "Pontos ou polígonos"), [_POINTS, _POLYGONS]
            ),
            *(_durations(), _periods("10; 100"), _equation(), _further()),
            QgsProcessingParameterFeatureSink("OUTPUT", say("Design rain", "Chuva de projeto")),
        ]

    def work(self, job: Job) -> "dict[str, Any]":
        features = job.features()
        areas = (
            QgsWkbTypes.geometryType(job.value("Source", "INPUT").wkbType())
            == QgsWkbTypes.GeometryType.PolygonGeometry
        )
        job.run("--area" if areas else "--points", features, "--out", job.result)
        return job.deliver("OUTPUT", "idf_areas" if areas else "idf", "depth_")


class Flows(Tool):
    command = "flows"

    def words(self) -> "tuple[str, str]":
        return say("Design flows of crossings", "Vazões de projeto de travessias"), say(
            "Gives each crossing its design flow, by the method that its area calls for. The "
            "layer needs the fields runoff_coefficient and curve_number. With a terrain model "
            "that is all; without one, add area_km2 or area_ha, and concentration_min or both "
            "length_km and drop_m. Read the column warnings, and check each catchment.",
            "Dá a cada travessia a sua vazão de projeto, pelo método que a área indica. A camada "
            "precisa dos campos C e CN. Com um modelo de terreno, basta isso; sem ele, acrescente "
            "area_km2 ou area_ha, e tc_min ou então L_km e desnivel_m. Leia a coluna warnings, e "
            "confira cada bacia.",
        )

    def asks(self) -> "list[Any]":
        return [
            QgsProcessingParameterFeatureSource(
                "INPUT", say("Crossings or catchments", "Travessias ou bacias"), [_TABLES]
            ),
            QgsProcessingParameterRasterLayer(
                "DEM", say("Terrain model", "Modelo de terreno (MDE)"), optional=True
            ),
            *(_periods("15; 25; 50; 100"), _equation()),
            _typed("TITLE", say("The project's title", "Título do projeto"), advanced=True),
            _typed("ENGINEER", say("Engineer", "Responsável técnico"), advanced=True),
            *(_typed("ART", "ART", advanced=True), _further()),
            QgsProcessingParameterFeatureSink("OUTPUT", say("Design flows", "Vazões de projeto")),
            QgsProcessingParameterFeatureSink(
                "CATCHMENTS", say("Catchments", "Bacias"), optional=True
            ),
            QgsProcessingParameterFileDestination(
                "REPORT",
                say("Calculation report", "Memorial de cálculo"),
                "Word (*.docx);;PDF (*.pdf)",
                optional=True,
                createByDefault=False,
            ),
        ]

    def work(self, job: Job) -> "dict[str, Any]":
        terrain, report = job.value("RasterLayer", "DEM"), job.value("FileOutput", "REPORT")
        if terrain is not None and not Path(terrain.source()).is_file():
            raise QgsProcessingException(
                say(
                    "The terrain model must be a file. Export it as a GeoTIFF.",
                    "O modelo de terreno deve ser um arquivo. Exporte-o como GeoTIFF.",
                )
            )
        job.run(
            job.features(),
            "--out",
            job.result,
            *(["--dem", terrain.source()] if terrain is not None else []),
            *(["--report", report] if report else []),
        )
        return {
            **job.deliver("CATCHMENTS", "catchments"),
            **job.deliver("OUTPUT", "crossings"),
            "REPORT": report,
        }


class River(Tool):
    command = "river"

    def words(self) -> "tuple[str, str]":
        return say("River floods", "Cheias de rios"), say(
            "Gives the floods of rivers that drain 50 km² or more, from the state's river gauges. "
            "The columns flow and design are daily flows. Size a structure with the column peak. "
            "Read the column warnings.",
            "Dá as cheias de rios com 50 km² ou mais, a partir dos postos fluviométricos do "
            "estado. As colunas flow e design são vazões diárias. Dimensione a obra com a coluna "
            "peak. Leia a coluna warnings.",
        )

    def asks(self) -> "list[Any]":
        return [
            QgsProcessingParameterFeatureSource("INPUT", say("Outlets", "Seções"), [_POINTS]),
            QgsProcessingParameterField(
                "AREA",
                say("Field of the area, in km²", "Campo da área, em km²"),
                "area_km2",
                "INPUT",
            ),
            *(_periods("10; 50; 100"), _further()),
            QgsProcessingParameterFeatureSink("OUTPUT", say("River floods", "Cheias")),
        ]

    def work(self, job: Job) -> "dict[str, Any]":
        job.run(
            "--points",
            job.features(),
            "--column",
            f"points.area_km2={job.value('String', 'AREA')}",
            "--out",
            job.result,
        )
        return job.deliver("OUTPUT", "river", "peak_")


class Atlas(Tool):
    command = "atlas"

    def words(self) -> "tuple[str, str]":
        return say("Atlas of the IDF coefficients", "Atlas dos coeficientes IDF"), say(
            "Writes a folder with the maps and rasters of every coefficient and of the design "
            "depths, a PDF, a web page and a QGIS project, and loads the map of a.",
            "Grava uma pasta com os mapas e rasters de todos os coeficientes e das alturas de "
            "projeto, um PDF, uma página web e um projeto do QGIS, e carrega o mapa de a.",
        )

    def asks(self) -> "list[Any]":
        return [_durations(), _periods("10; 100"), *_of_maps()]

    def work(self, job: Job) -> "dict[str, Any]":
        return job.map_folder()


class ColumnMap(Tool):
    command = "map"

    def words(self) -> "tuple[str, str]":
        return say("Map of any column", "Mapa de qualquer coluna"), say(
            "Interpolates one field of a layer of points, and writes its raster, isolines, "
            "printed map and variogram to a folder.",
            "Interpola um campo de uma camada de pontos, e grava em uma pasta o raster, as "
            "isolinhas, o mapa para impressão e o variograma.",
        )

    def asks(self) -> "list[Any]":
        points = QgsProcessingParameterFeatureSource("INPUT", say("Points", "Pontos"), [_POINTS])
        return [
            points,
            QgsProcessingParameterField("FIELD", say("Field", "Campo"), None, "INPUT"),
            *_of_maps(),
        ]

    def work(self, job: Job) -> "dict[str, Any]":
        return job.map_folder(
            "--stations", job.features(), f"--column={job.value('String', 'FIELD')}"
        )


class Prepare(Tool):
    command = "prepare"

    def words(self) -> "tuple[str, str]":
        return say("Prepare regional", "Preparar o regional"), say(
            "Builds regional's own Python environment, in your QGIS profile. It is needed once, "
            "on a computer other than the one that wrote the plugin, or to trace catchments. It "
            "downloads about 250 MB, and changes nothing in QGIS itself.",
            "Monta o ambiente Python do regional, no seu perfil do QGIS. É necessário uma vez, em "
            "um computador que não seja o que gerou o complemento, ou para delimitar bacias. "
            "Baixa cerca de 250 MB, e não altera o próprio QGIS.",
        )

    def asks(self) -> "list[Any]":
        return []

    def work(self, job: Job) -> "dict[str, Any]":
        runner.prepare(job.feedback)
        return {}


TOOLS = (Rain, Flows, River, Atlas, ColumnMap, Prepare)
