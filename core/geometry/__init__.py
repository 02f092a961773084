"""Geometries as arrays of vertices: WKB, arcs and densifying."""
