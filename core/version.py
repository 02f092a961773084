"""This release's number. metadata.txt repeats it for QGIS."""

VERSION = "1.1.0"
