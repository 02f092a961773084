"""Make QGIS itself convert by a datum method, through a project's transform context."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsProcessingContext,
    QgsProject,
)

from ...core import pipeline
from ...core.datum import DatumMethod
from ...core.errors import GktmError, ModelError
from ...core.reporting.messages import quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.storage.files import cannot_write
from ...core.systems import D48, SYSTEMS, System
from ...core.tinshift import built_in_model
from ...core.transformer import Transformer
from ...core.triangles import TriangleModel, stored_name
from ..host import compat, qgis_crs, settings
from . import proj_files, triangle_models

_WEB_MERCATOR = "EPSG:3857"


def use_in_project(
    context: QgsProcessingContext, method: DatumMethod, reporter: Reporter, *, save: bool
) -> None:
    """Register `method` in the project of a Processing run, and save the project if asked."""
    project = context.project()
    if project is None:
        raise GktmError(tr("There is no project. With qgis_process, give --project_path."))
    reporter.progress(0.5)
    pairs = register(project, method)
    context.setTransformContext(project.transformContext())
    reporter.info(tr("The project now uses this model for {count} pairs of CRSs.", count=pairs))
    if not save:
        reporter.info(tr("Save the project to keep this."))
    elif not project.fileName() or not project.write():
        raise cannot_write(
            project.fileName(), project.error() or tr("the project has no file yet.")
        )


def register(project: QgsProject, method: DatumMethod) -> int:
    """Set `method` for every known CRS and the project's own, and return for how many pairs."""
    context = project.transformContext()
    used = [project.crs(), *(layer.crs() for layer in project.mapLayers().values())]
    pairs = add_operations(context, method, used)
    project.setTransformContext(context)
    project.setDirty(True)
    return pairs


def add_operations(
    context: QgsCoordinateTransformContext,
    method: DatumMethod,
    used: list[QgsCoordinateReferenceSystem],
    every_known_crs: bool = True,
) -> int:
    """Make `context` convert from D48 by `method`, and return for how many pairs of CRSs.

    Without `every_known_crs`, only the D48 CRSs in `used` count, so the project opens quicker.
    """
    datum_step, systems = method.proj_step(proj_files.store), _systems_by_crs(used)
    mercator, pairs = QgsCoordinateReferenceSystem(_WEB_MERCATOR), 0
    for source, old in systems:
        if old.datum != D48 or not (every_known_crs or source in used):
            continue
        routes = [
            (crs, pipeline.steps_between(old, new, datum_step))
            for crs, new in systems
            if new.datum != D48
        ]
        for target, steps in [*routes, (mercator, pipeline.steps_to_web_mercator(old, datum_step))]:
            # An operation for the opposite direction would win over ours on the way back.
            context.removeCoordinateOperation(target, source)
            context.addCoordinateOperation(source, target, pipeline.pipeline(steps), False)
            pairs += 1
    if not _converts_by(context, method):
        raise proj_files.unusable(datum_step.definition, method.name)
    return pairs


def reconnect(project: QgsProject, operations: str) -> str:
    """Point a project from another computer at the same model here.

    `operations` are the PROJ strings that the project stores. Return a warning, or "".
    """
    match = settings.STORED_NAME.search(operations)
    if not match:
        return ""
    written = Path(pipeline.model_file(operations))
    if _stored(written) or _stored(proj_files.search_folder() / written):
        return ""
    model = _stored(settings.folder() / match[0])
    if model is None and match[0] == stored_name(built_in_model()):
        model = built_in_model()
    if model is None:
        return tr(
            "This project uses the datum model {name}, which is missing or damaged on this "
            "computer. Until you install it and open the project again, QGIS may misplace D48 "
            "layers.",
            name=quoted(match[0]),
        )
    register(project, model)
    return ""


def _stored(path: Path) -> TriangleModel | None:
    try:
        return triangle_models.load_stored(path)
    except (OSError, ModelError):
        return None


def _systems_by_crs(
    used: list[QgsCoordinateReferenceSystem],
) -> list[tuple[QgsCoordinateReferenceSystem, System]]:
    """Return each known or `used` CRS once, with its system. QGIS matches a CRS only exactly."""
    known = [QgsCoordinateReferenceSystem(code) for s in SYSTEMS.values() for code in s.codes]
    found: list[tuple[QgsCoordinateReferenceSystem, System]] = []
    for crs in known + used:
        system = qgis_crs.recognise(crs)
        if system and all(crs != other for other, _ in found):
            found.append((crs, system))
    return found


def _converts_by(context: QgsCoordinateTransformContext, method: DatumMethod) -> bool:
    """Try one point, because QGIS falls back quietly if PROJ cannot use an operation."""
    old, new = SYSTEMS["d48gk"], SYSTEMS["d96tm"]
    by_qgis = QgsCoordinateTransform(qgis_crs.crs_of(old), qgis_crs.crs_of(new), context)
    try:
        point = by_qgis.transform(*method.sample_point)
    except compat.TransformException:
        return False
    east, north = Transformer(old, new, method).transform(*method.sample_point)
    return abs(point.x() - east) < 1e-4 and abs(point.y() - north) < 1e-4
