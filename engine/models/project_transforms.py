"""Register the triangle model in a project's transform context."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsProcessingContext,
    QgsProject,
)

from ...core import pipeline
from ...core.errors import GktmError, ModelError
from ...core.reporting.messages import quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.storage.files import cannot_write
from ...core.systems import D48, SYSTEMS, System
from ...core.tinshift import built_in_model
from ...core.transformer import DatumStep
from ...core.triangles import TriangleModel
from ..host import compat, qgis_crs
from . import triangle_models

_WEB_MERCATOR = "EPSG:3857"


def use_in_project(
    context: QgsProcessingContext, model: TriangleModel, reporter: Reporter, save: bool
) -> None:
    project = context.project()
    if project is None:
        raise GktmError(tr("There is no project. With qgis_process, give --project_path."))
    reporter.progress(0.5)
    pairs = register(project, model)
    context.setTransformContext(project.transformContext())
    reporter.info(tr("The project now uses this model for {count} pairs of CRSs.", count=pairs))
    if not save:
        reporter.info(tr("Save the project to keep this."))
    elif not project.fileName() or not project.write():
        raise cannot_write(
            project.fileName(), project.error() or tr("the project has no file yet.")
        )


def register(project: QgsProject, model: TriangleModel) -> int:
    """Set the model for every known label and those in the project; returns how many pairs."""
    context = project.transformContext()
    used = [project.crs(), *(layer.crs() for layer in project.mapLayers().values())]
    pairs = add_operations(context, model, used)
    project.setTransformContext(context)
    project.setDirty(True)
    return pairs


def add_operations(
    context: QgsCoordinateTransformContext,
    step: DatumStep,
    used: list[QgsCoordinateReferenceSystem],
    every_label: bool = True,
) -> int:
    """As `register`, by either method. Fewer labels make the project quicker to open."""
    path = _file_for_proj(step) if isinstance(step, TriangleModel) else None
    labels, mercator, pairs = _labels(used), QgsCoordinateReferenceSystem(_WEB_MERCATOR), 0
    for source, old in ((label, system) for label, system in labels if system.datum == D48):
        if not (every_label or source in used):
            continue
        routes = [
            (label, pipeline.steps_between(old, new, path))
            for label, new in labels
            if new.datum != D48
        ]
        for target, steps in [*routes, (mercator, pipeline.steps_to_web_mercator(old, path))]:
            # An operation for the opposite direction would win over ours on the way back.
            context.removeCoordinateOperation(target, source)
            context.addCoordinateOperation(source, target, pipeline.pipeline(steps), False)
            pairs += 1
    if path and isinstance(step, TriangleModel):
        _verify(context, step, path)
    return pairs


def _file_for_proj(model: TriangleModel) -> Path:
    path = triangle_models.store(model)
    if pipeline.can_quote(path):
        return path
    # PROJ also looks for a bare name in the profile's proj folder.
    return Path(
        triangle_models.store(model, Path(QgsApplication.qgisSettingsDirPath()) / "proj").name
    )


def reconnect(project: QgsProject, operations: str) -> str:
    """Point a project from another computer at the same model here; returns what is wrong."""
    match = triangle_models.STORED_NAME.search(operations)
    if not match:
        return ""
    written = Path(pipeline.model_file(operations))
    here = (written, Path(QgsApplication.qgisSettingsDirPath()) / "proj" / written)
    if any(_stored(path) for path in here):
        return ""
    model = _stored(triangle_models.folder() / match[0])
    if model is None and match[0] == triangle_models.stored_name(built_in_model()):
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


def _labels(
    used: list[QgsCoordinateReferenceSystem],
) -> list[tuple[QgsCoordinateReferenceSystem, System]]:
    """QGIS matches a CRS exactly, so each label needs its own entry."""
    known = [QgsCoordinateReferenceSystem(code) for s in SYSTEMS.values() for code in s.codes]
    labels: list[tuple[QgsCoordinateReferenceSystem, System]] = []
    for label in known + used:
        system = qgis_crs.recognise(label)
        if system and all(label != other for other, _ in labels):
            labels.append((label, system))
    return labels


def _verify(context: QgsCoordinateTransformContext, model: TriangleModel, path: Path) -> None:
    """QGIS falls back quietly if PROJ cannot use an operation, so try it."""
    y, x = model.d48[model.triangles[0]].mean(axis=0)
    e, n = model.forward(y, x)
    old, new = (qgis_crs.crs_of(SYSTEMS[key]) for key in ("d48gk", "d96tm"))
    try:
        point = QgsCoordinateTransform(old, new, context).transform(float(y), float(x))
        if abs(point.x() - e) < 1e-4 and abs(point.y() - n) < 1e-4:
            return
    except compat.TransformException:
        pass
    raise ModelError(tr("PROJ cannot use the model file {path}.", path=quoted(path)))
