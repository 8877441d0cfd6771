"""regional's plugin for QGIS. It holds no hydrology: every tool runs a command of the package."""

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin import Plugin

    return Plugin(iface)
