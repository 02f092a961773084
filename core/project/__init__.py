"""A QGIS project as a file: its XML, its paths, its text layers and its expressions."""
