"""gktm: Slovenia's national grids, D48/GK and D96/TM, for QGIS and Python."""

from __future__ import annotations

from typing import Any


def classFactory(iface: Any) -> Any:
    """QGIS's entry point. `iface` is None under qgis_process."""
    # Imported here so that `gktm.core` works where there is no QGIS.
    from .plugin import Plugin

    return Plugin(iface)
