"""The gktm functions in QGIS's expressions."""
