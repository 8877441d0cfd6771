"""From QGIS's layers to files for a command, and from its files back to styled layers."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    QgsClassificationPrettyBreaks,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsGraduatedSymbolRenderer,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingLayerPostProcessorInterface,
    QgsStyle,
    QgsSymbol,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtXml import QDomDocument


def export(source: Any, path: Path, context: Any) -> Path:
    """The features that the tool was given, which may be a selection or unsaved, in their own
    CRS.
    """
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName, options.layerOptions = (
        "GPKG",
        "features",
        ["FID=regional_row"],
    )
    shape = QgsWkbTypes.linearType(source.wkbType())
    writer = QgsVectorFileWriter.create(
        str(path), source.fields(), shape, source.sourceCrs(), context.transformContext(), options
    )
    # The package mends an outline that crosses itself, and says so.
    for feature in source.getFeatures(
        QgsFeatureRequest(), source.Flag.FlagSkipGeometryValidityChecks
    ):
        if feature.hasGeometry():
            geometry = feature.geometry()
            geometry.convertToStraightSegment()
            feature.setGeometry(geometry)
        if not writer.addFeature(feature):
            raise QgsProcessingException(writer.errorMessage())
    del writer  # which closes the file
    return path


def deliver(
    tool: Any, key: str, parameters: Any, context: Any, path: Path, name: str, graded_by: str = ""
) -> "dict[str, Any]":
    """Copy one layer of a result to the output `key`. If it is loaded, it gets the layer's own
    style, or else classes of the first column whose name begins with `graded_by`.
    """
    layer = QgsVectorLayer(f"{path}|layername={name}", name, "ogr")
    if not layer.isValid():
        return {}
    kept = [n for n in range(layer.fields().count()) if n not in layer.primaryKeyAttributes()]
    fields = QgsFields()
    for n in kept:
        field = layer.fields().at(n)
        field.setAlias("")  # or QGIS warns of each, in a temporary layer
        field.setComment("")
        fields.append(field)
    sink, destination = tool.parameterAsSink(
        parameters, key, context, fields, layer.wkbType(), layer.crs()
    )
    if sink is None:
        return {}
    for feature in layer.getFeatures():
        copy = QgsFeature(fields)
        copy.setGeometry(feature.geometry())
        copy.setAttributes([feature.attribute(n) for n in kept])
        if not sink.addFeature(copy):
            raise QgsProcessingException(sink.lastError())
    if context.willLoadLayerOnCompletion(destination):
        column = next(
            (each for each in fields.names() if graded_by and each.startswith(graded_by)), ""
        )
        context.layerToLoadOnCompletionDetails(destination).setPostProcessor(
            Styler("" if column else _stored_style(path, name), column)
        )
    return {key: destination}


def load(context: Any, source: str, name: str) -> None:
    """A layer of a folder, with the style that is stored beside it."""
    if context.project() is not None:
        details = QgsProcessingContext.LayerDetails(name, context.project(), name)
        details.forceName = True
        details.setPostProcessor(Styler("", ""))
        context.addLayerToLoadOnCompletion(source, details)


def _stored_style(path: Path, name: str) -> str:
    with closing(sqlite3.connect(path)) as database:
        return str(
            database.execute(
                "SELECT styleQML FROM layer_styles WHERE f_table_name = ?", [name]
            ).fetchone()[0]
        )


class Styler(QgsProcessingLayerPostProcessorInterface):
    """Styles a result once it is loaded."""

    _alive: ClassVar["list[Styler]"] = []  # or Python would drop it before QGIS calls it

    def __init__(self, qml: str, column: str) -> None:
        super().__init__()
        self.qml, self.column = qml, column
        self._alive.append(self)

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        if self.qml:
            document = QDomDocument()
            document.setContent(self.qml)
            layer.importNamedStyle(document)
        elif not self.column:
            layer.loadDefaultStyle()
            if layer.renderer().type() == "categorizedSymbol":  # isolines, of which one theme is on
                for index in range(len(layer.renderer().categories())):
                    layer.renderer().updateCategoryRenderState(index, True)
        else:
            renderer = QgsGraduatedSymbolRenderer(self.column)
            renderer.setSourceSymbol(QgsSymbol.defaultSymbol(layer.geometryType()))
            renderer.setClassificationMethod(QgsClassificationPrettyBreaks())
            renderer.updateClasses(layer, 5)
            renderer.updateColorRamp(QgsStyle.defaultStyle().colorRamp("Blues"))
            layer.setRenderer(renderer)
        layer.triggerRepaint()
