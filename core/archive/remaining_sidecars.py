"""See to the sidecars that a format's converter did not write: bring them along, or name them."""

from __future__ import annotations

import os
import shutil
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from ..conversion import qgis_metadata
from ..conversion.route import LayerResult
from ..crs.definitions import esri_wkt_of
from ..formats.shapefile.shapefile_rewriter import SPATIAL_INDEXES
from ..reporting.messages import quoted, tr
from ..storage.sidecars import SQLITE_LOGS, renamed, sidecar

# Nothing is lost with these: the output says the same elsewhere, or a program makes them anew.
_DISPENSABLE = (*SPATIAL_INDEXES, *SQLITE_LOGS, ".prj", ".qpj", ".gfs", ".xsd", ".ovr", ".rrd")


def bring_along(
    source: Path, names: Iterable[str], destination: Path, results: Sequence[LayerResult]
) -> list[str]:
    """Write those of the sidecars `names` that still hold, and return the others."""
    written, behind = {name.lower() for name in os.listdir(destination.parent)}, []
    transformer = next((result.transformer for result in results if result.transformer), None)
    stem, new_stem = source.stem, destination.stem
    for name in names:
        if (new_stem + name[len(stem) :]).lower() in written:
            continue
        file = source.with_name(name)
        target, ending = renamed(file, source, destination), file.suffix.lower()
        is_outdated = transformer and ending not in (".qmd", ".prj")
        is_merged = name.lower().endswith(SQLITE_LOGS)
        if is_outdated or is_merged or may_be_anothers(file, source) or not file.is_file():
            behind.append(name)
        elif not transformer:
            shutil.copyfile(file, target)
        elif ending == ".qmd":
            target.write_bytes(qgis_metadata.updated(file.read_bytes(), transformer).encode())
        else:
            target.write_bytes(esri_wkt_of(transformer.target, transformer.height).encode())
    return behind


def remarks(names: Collection[str]) -> tuple[list[str], list[str]]:
    """The notes and the warnings on these sidecars, which stay behind their dataset."""
    spare = [name for name in names if name.lower().endswith(_DISPENSABLE)]
    other = [name for name in names if name not in spare]
    note = tr("Left out as outdated or needless: {files}.", files=every_name(spare))
    warning = tr(
        "These files could not follow it, and are left out: {files}.", files=every_name(other)
    )
    return [note] if spare else [], [warning] if other else []


def every_name(names: Iterable[object]) -> str:
    """The names in quotes, however many and however long they are."""
    return ", ".join(quoted(name, limit=1 << 15) for name in names)


def may_be_anothers(file: Path, source: Path) -> bool:
    """Whether a sidecar of `source` is a .prj of its stem, or belongs to a shapefile beside it."""
    ending = file.suffix.lower()
    if ending == ".prj" and file.stem.lower() == source.stem.lower():
        return True
    return ending in (".prj", ".qmd") and sidecar(file, ".shp") not in (None, source)
