"""Opens a project in the real QGIS, and prints what it finds as JSON.

    QT_QPA_PLATFORM=offscreen /usr/bin/python3 qgis_probe.py PROJECT PICTURE.png [X,Y ...]

It runs under the system's Python, which has QGIS, and not under the project's.
"""

import json
import sys


def style_of(layer):
    from qgis.core import QgsExpression, QgsExpressionContext, QgsExpressionContextUtils

    renderer = layer.renderer()
    if layer.providerType() == "gdal":
        shader = renderer.shader().rasterShaderFunction()
        return {
            "ramp": shader.colorRampTypeAsQString(),
            "edges": [item.value for item in shader.colorRampItemList()][:-1],
            "colours": [item.color.name() for item in shader.colorRampItemList()],
        }
    single = renderer.type() == "singleSymbol"
    symbol = renderer.symbol() if single else (kept := renderer.categories())[0].symbol()
    context = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    context.setFeature(next(layer.getFeatures()))
    return {
        "symbol": symbol.symbolLayer(0).properties(),
        "label": layer.labeling().settings().fieldName if layer.labelsEnabled() else None,
        "tip": QgsExpression.replaceExpressionText(layer.mapTipTemplate(), context),
        "ticked": None if single else [c.value() for c in kept if c.renderState()],
    }


def described(layer, node, points):
    from qgis.core import QgsRaster, QgsRasterLayer, QgsVectorLayer

    found = {"source": layer.source(), "valid": layer.isValid(), "visible": node.isVisible()}
    found |= {"name": layer.name(), "crs": layer.crs().authid(), "style": style_of(layer)}
    if layer.providerType() == "gdal":
        alone, provider = QgsRasterLayer(layer.source()), layer.dataProvider()
        found["bands"] = [layer.bandName(n + 1) for n in range(layer.bandCount())]
        found["values"] = [
            list(provider.identify(point, QgsRaster.IdentifyFormatValue).results().values())
            for point in points
        ]
    else:
        alone = QgsVectorLayer(layer.source().split("|subset")[0])
        found["features"] = layer.featureCount()
    return found | {"alone": style_of(alone)}


def render(project, path):
    from qgis.core import QgsMapRendererSequentialJob, QgsMapSettings
    from qgis.PyQt.QtCore import QSize

    settings = QgsMapSettings()
    shown = [node.layer() for node in project.layerTreeRoot().findLayers() if node.isVisible()]
    settings.setLayers(shown)
    settings.setDestinationCrs(project.crs())
    settings.setOutputSize(QSize(1100, 1100))
    settings.setOutputDpi(110)
    settings.setExtent(project.viewSettings().defaultViewExtent())
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(path)
    return [
        label.labelText
        for label in job.takeLabelingResults().labelsWithinRect(settings.visibleExtent())
    ]


def printed(project, path):
    """The kinds of item on each print layout, and the texts of its labels."""
    from qgis.core import QgsLayoutExporter, QgsLayoutItemLabel

    found = []
    for layout in project.layoutManager().printLayouts():
        settings = QgsLayoutExporter.ImageExportSettings()
        settings.dpi = 90
        QgsLayoutExporter(layout).exportToImage(path, settings)
        items = layout.items()
        texts = [each.currentText() for each in items if isinstance(each, QgsLayoutItemLabel)]
        found.append({"kinds": [type(each).__name__ for each in items], "texts": texts})
    return found


def main(path, picture, *pairs):
    from qgis.core import QgsPointXY, QgsProject

    project = QgsProject.instance()
    assert project.read(path), project.error()
    points = [QgsPointXY(*map(float, pair.split(","))) for pair in pairs]
    extent = project.viewSettings().defaultViewExtent()
    nodes = project.layerTreeRoot().findLayers()
    found = {
        "crs": project.crs().authid(),
        "crs_valid": project.crs().isValid(),
        "extent": [extent.xMinimum(), extent.yMinimum(), extent.xMaximum(), extent.yMaximum()],
        "layers": [described(node.layer(), node, points) for node in nodes],
        "labels": render(project, picture),
        "layouts": printed(project, picture.replace(".png", "_layout.png")),
    }
    print(json.dumps(found), flush=True)
    project.clear()


if __name__ == "__main__":
    from qgis.core import QgsApplication

    application = QgsApplication([], False)
    application.initQgis()
    main(*sys.argv[1:])
    application.exitQgis()
