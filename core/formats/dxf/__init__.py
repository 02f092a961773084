"""DXF drawings, text or binary: rewrite the positions, and keep every other byte."""

from .drawing import convert, files

__all__ = ["convert", "files"]
