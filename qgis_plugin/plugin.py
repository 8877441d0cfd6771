"""What the plugin adds to QGIS: the provider of its tools, and the rain at a click."""

from typing import Any

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingProvider,
    QgsProject,
    QgsTask,
)
from qgis.gui import QgsMapToolEmitPoint
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QFontDatabase, QIcon
from qgis.PyQt.QtWidgets import QAction, QDockWidget, QPlainTextEdit, QPushButton

from . import runner
from .runner import say
from .tools import TOOLS


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "regional"

    def name(self) -> str:
        return "regional"

    def icon(self) -> Any:
        return QIcon(str(runner.HERE / "icon.svg"))

    def loadAlgorithms(self) -> None:
        for tool in TOOLS:
            self.addAlgorithm(tool())


class Remarks(QgsProcessingFeedback):
    """Keeps a command's warnings and notes."""

    def __init__(self) -> None:
        super().__init__()
        self.said: list[str] = []

    def pushWarning(self, text: str) -> None:
        self.said.append(text)

    def pushInfo(self, text: str) -> None:
        self.said.append(text)


class Lookup(QgsTask):
    """The rain at one place, found while QGIS goes on."""

    def __init__(self, lat: float, lon: float) -> None:
        super().__init__("regional idf")
        self.arguments, self.remarks, self.text = (
            ["idf", f"--lat={lat:.5f}", f"--lon={lon:.5f}"],
            Remarks(),
            "",
        )

    def run(self) -> bool:
        try:
            answer = runner.run(self.arguments, self.remarks)
            self.text = "\n".join([*self.remarks.said, answer])
        except QgsProcessingException as error:
            self.text = str(error)
        return True

    def cancel(self) -> None:
        self.remarks.cancel()
        super().cancel()


class Plugin:
    def __init__(self, iface: Any) -> None:
        self.iface, self.provider = iface, Provider()
        self.action: Any = None
        self.pointer: Any = None
        self.lookup: Any = None

    def initProcessing(self) -> None:
        QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        title = say("IDF equation at a click", "Equação IDF com um clique")
        self.action = QAction(self.provider.icon(), title, self.iface.mainWindow())
        self.action.setCheckable(True)
        self.action.triggered.connect(lambda: self.iface.mapCanvas().setMapTool(self.pointer))
        self.iface.addToolBarIcon(self.action)
        self.iface.addPluginToMenu("regional", self.action)
        self.pointer = QgsMapToolEmitPoint(self.iface.mapCanvas())
        self.pointer.setAction(self.action)
        self.pointer.canvasClicked.connect(self.ask)
        self.answer = QPlainTextEdit(readOnly=True)
        self.answer.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.answer.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.answer.setMinimumHeight(260)
        self.panel = QDockWidget(title, objectName="regional_answer")
        self.panel.setWidget(self.answer)
        self.iface.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self.panel)
        self.panel.hide()
        if not runner.installations():
            self.offer_to_prepare()

    def offer_to_prepare(self) -> None:
        import processing

        message, button = (
            self.iface.messageBar().createMessage(runner.not_ready()),
            QPushButton(say("Prepare", "Preparar")),
        )
        button.clicked.connect(lambda: processing.execAlgorithmDialog("regional:prepare"))
        message.layout().addWidget(button)
        self.iface.messageBar().pushWidget(message, duration=0)

    def ask(self, point: Any, *_: Any) -> None:
        """No earlier answer stays in sight, nor comes late."""
        self.panel.show()
        self.lookup, system = None, self.iface.mapCanvas().mapSettings().destinationCrs()
        try:
            to_degrees = QgsCoordinateTransform(
                system, QgsCoordinateReferenceSystem("EPSG:4674"), QgsProject.instance()
            )
            place = to_degrees.transform(point) if system.isValid() else None
        except QgsCsException:
            place = None
        if place is None:
            self.answer.setPlainText(
                say(
                    "The project has no CRS that holds this point.",
                    "O projeto não tem um SRC que comporte este ponto.",
                )
            )
            return
        self.answer.setPlainText(say("Calculating…", "Calculando…"))
        self.lookup = lookup = Lookup(place.y(), place.x())
        lookup.taskCompleted.connect(
            lambda: lookup is self.lookup and self.answer.setPlainText(lookup.text)
        )
        QgsApplication.taskManager().addTask(lookup)

    def unload(self) -> None:
        QgsApplication.processingRegistry().removeProvider(self.provider)
        if self.action is not None:
            self.iface.mapCanvas().unsetMapTool(self.pointer)
            self.iface.removeToolBarIcon(self.action)
            self.iface.removePluginMenu("regional", self.action)
            self.iface.removeDockWidget(self.panel)
