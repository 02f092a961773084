"""This release's number. metadata.txt repeats it for QGIS, and pyproject.toml for pip."""

VERSION = "1.2.0"
