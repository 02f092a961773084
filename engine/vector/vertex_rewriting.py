"""The old names, until algorithms/reproject.py calls only `reproject`."""

from .reprojection import can_rewrite
from .reprojection import reproject as rewrite_vertices

__all__ = ["can_rewrite", "rewrite_vertices"]
