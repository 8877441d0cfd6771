"""Uses the installed plugin inside the real QGIS, and prints what happened as JSON.

It runs under a Python that has QGIS, with the folder of plugins as its argument.
"""

import json
import os
import sys
import time

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)
from qgis.gui import QgsMapCanvas, QgsMessageBar
from qgis.PyQt.QtWidgets import QMainWindow


class Window(QMainWindow):
    """As much of QGIS's interface as the plugin uses."""

    def __init__(self):
        super().__init__()
        self.canvas, self.bar = QgsMapCanvas(), QgsMessageBar()
        self.mapCanvas, self.messageBar, self.mainWindow = (
            lambda: self.canvas,
            lambda: self.bar,
            lambda: self,
        )
        self.addToolBarIcon = self.addAction
        self.addPluginToMenu = lambda _, action: self.addAction(action)


def unsaved(kind, fields, *rows):
    layer = QgsVectorLayer(
        f"{kind}?crs=EPSG:31982" + "".join(f"&field={each}" for each in fields), "unsaved", "memory"
    )
    for shape, *values in rows:
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromWkt(shape))
        feature.setAttributes(values)
        layer.dataProvider().addFeature(feature)
    return QgsProject.instance().addMapLayer(layer)


def run(name, *, cancel=False, **parameters):
    """As the dialog does: in a task, after which the results are loaded and styled."""
    context, feedback, progress, ended = QgsProcessingContext(), QgsProcessingFeedback(), [], []
    context.setProject(QgsProject.instance())
    parameters.setdefault(
        "OUTPUT", QgsProcessingOutputLayerDefinition("memory:", QgsProject.instance())
    )
    tool = QgsApplication.processingRegistry().createAlgorithmById(f"regional:{name}")
    task = QgsProcessingAlgRunnerTask(tool, parameters, context, feedback)
    feedback.progressChanged.connect(progress.append)
    task.executed.connect(lambda done, _: ended.append(done))
    QgsApplication.taskManager().addTask(task)
    wait_for(lambda: ended or (cancel and progress))
    if cancel:
        feedback.cancel()
        wait_for(lambda: ended)
    layers = []
    for source, details in context.layersToLoadOnCompletion().items():
        layer = QgsProcessingUtils.mapLayerFromString(source, context)
        if details.postProcessor():
            details.postProcessor().postProcessLayer(layer, context, feedback)
        features = layer.getFeatures() if isinstance(layer, QgsVectorLayer) else ()
        rows = [
            dict(zip(layer.fields().names(), each.attributes(), strict=True)) for each in features
        ]
        layers.append({"renderer": layer.renderer().type(), "rows": rows[:5]})
    return {"done": ended[0], "log": feedback.textLog(), "progress": progress, "layers": layers}


def wait_for(condition):
    end = time.monotonic() + 120
    while not condition() and time.monotonic() < end:
        QgsApplication.processEvents()
        time.sleep(0.02)


def main(folder):
    sys.path.insert(0, folder)
    import regional_qgis

    window = Window()
    plugin = regional_qgis.classFactory(window)
    plugin.initGui()
    fields = ("Estaca:string", "area_km2:double", "tc:double", "C:double")
    points = unsaved(
        "Point",
        fields,
        ("POINT(478788 6677870)", "0+10", 2, 30, 0.5),
        ("POINT(400000 6750000)", "=2", 900, None, None),
    )
    square = unsaved(
        "Polygon", (), ("POLYGON((4e5 674e4, 405e3 674e4, 405e3 6746e3, 4e5 6746e3, 4e5 674e4))",)
    )
    grid = unsaved(
        "Point",
        ("z:double",),
        *((f"POINT({4e5 + 900 * (n % 5)} {674e4 + 800 * (n // 5)})", n % 7 + n) for n in range(25)),
    )
    points.selectByIds([2])
    selected = QgsProcessingFeatureSourceDefinition(points.id(), True)
    found = {
        "points": run("idf", INPUT=points),
        "polygons": run("idf", INPUT=square, DURATIONS="30", PERIODS="2,5; 25"),
        "flows": run("flows", INPUT=points),
        "river": run("river", INPUT=selected),
        "map": run(
            "map", INPUT=grid, FIELD="z", METHOD=1, OUTPUT=f"{folder}/map", OPTIONS="--no-maps"
        ),
        "atlas": run("atlas", RESOLUTION="20", OUTPUT=f"{folder}/atlas", OPTIONS="--no-maps"),
        "refused": run("idf", INPUT=points, PERIODS="0.5"),
        "cancelled": run("atlas", cancel=True, OUTPUT=f"{folder}/cancelled"),
    }
    window.canvas.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:31982"))
    plugin.ask(QgsPointXY(478788, 6677870))
    wait_for(lambda: "\n" in plugin.answer.toPlainText())
    print(
        json.dumps(found | {"click": plugin.answer.toPlainText()}, default=lambda _: None),
        flush=True,
    )
    QgsProject.instance().clear()


if __name__ == "__main__":
    application = QgsApplication([], True)
    application.initQgis()
    main(sys.argv[1])
    os._exit(0)  # QGIS may crash as it tears down its widgets
