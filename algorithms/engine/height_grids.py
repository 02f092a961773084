"""Height grids in the QGIS profile, and in PROJ's search path."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProjUtils

from ...core.heights import store
from ...core.heights.grid import HeightGrid
from ...core.heights.step import HeightStep
from ...core.heights.systems import HeightModel
from .. import settings


def folders() -> list[Path]:
    """Where grids are looked for, the profile first."""
    searched = [settings.folder(), *map(Path, QgsProjUtils.searchPaths())]
    return [folder for folder in searched if folder.is_dir()]


def find(model: HeightModel) -> HeightGrid:
    return store.find(model, folders())


def step(source: str, target: str) -> HeightStep:
    return HeightStep(source, target, find)
