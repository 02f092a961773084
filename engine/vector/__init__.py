"""Convert and check vector layers with QGIS."""
