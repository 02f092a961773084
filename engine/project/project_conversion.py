"""Write a project's converted copy, its data and its report: all of them, or nothing."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from xml.etree.ElementTree import Element

from ...core.conversion.route import Route
from ...core.datum import DatumMethod
from ...core.project import data_folder, document, literals
from ...core.project.data_folder import DataFolder
from ...core.project.paths import ProjectPaths
from ...core.reporting import html_report
from ...core.reporting.entries import Entry, Notebook
from ...core.reporting.html_report import Section
from ...core.reporting.messages import listed, quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.storage.files import cannot_write, outputs_clash, refuse_overwriting, same_file
from ...core.storage.staging import Staging, publish_together
from ...core.systems import SYSTEMS
from ..host import qgis_crs
from ..inputs.project_input import ProjectInput, unsaved_edits_error
from ..models.project_transforms import add_operations
from . import crs_xml, other_layers
from .layer_files import convert_files
from .leftovers import Leftover, LeftoverSearch
from .project_crs import Crs, ProjectCrs
from .project_labels import ProjectLabels
from .project_layers import ProjectLayer, write_sources
from .project_views import ViewMover


def convert_project(
    source: ProjectInput,
    route: Route,
    step: DatumMethod,
    destination: Path,
    report_path: Path | None,
    reporter: Reporter,
) -> list[Entry]:
    """Convert a project, and return an entry for each of its files and problems.

    `step` moves what the project holds itself, and draws the layers that keep their source.
    """
    _check_outputs(source, destination, report_path)
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="gktm")))
        project = document.read(source.file, scratch)
        outputs = filter(None, (destination, report_path))
        stagings = [stack.enter_context(Staging(path, make_folders=True)) for path in outputs]
        copy = stagings[0]
        paths = ProjectPaths(source.folder, copy.destination.parent, project.attachments)
        elements = project.root.findall("projectlayers/maplayer[id]")
        layers = [ProjectLayer(element, paths, source.scratch) for element in elements]
        files = [source.file, source.package, *(layer.path for layer in layers)]
        inputs = [file for file in files if file and os.path.exists(file)]
        _check_inputs(source, inputs, stagings)
        final = data_folder.choose_path(copy.destination, inputs)
        try:
            folder = DataFolder(copy, final)
            entries, sections = _convert(project, layers, route, step, paths, folder, reporter)
            document.write(project, copy.path)
            folder.write_manifest(copy.destination)
            if report_path:
                facts = [
                    (tr("Input"), source.name),
                    (tr("Output"), str(copy.destination)),
                    (tr("Data"), str(final)),
                    *html_report.choices(route),
                    (tr("Other layers are drawn by"), step.name),
                ]
                page = html_report.render(
                    tr("Conversion of a project"), facts, entries, sections, tr("Source")
                )
                stagings[1].path.write_bytes(page)
        except OSError as error:
            raise copy.explain(error) from error
        reporter.progress(1)
        publish_together(stagings, [str(path) for path in inputs])
    reporter.info(tr("The data is in {path}.", path=quoted(final)))
    return entries


def _convert(
    project: document.Document,
    layers: list[ProjectLayer],
    route: Route,
    step: DatumMethod,
    paths: ProjectPaths,
    folder: DataFolder,
    reporter: Reporter,
) -> tuple[list[Entry], list[Section]]:
    """Convert the files and rewrite the XML. Returns the report's entries and further tables."""
    root, notebook = project.root, Notebook(reporter)
    project_crs = ProjectCrs(root)
    project_crs.forget_unused(layers)
    search = LeftoverSearch(root)
    suspects = literals.find(root, route.target, paths.old != paths.new)
    if missing := paths.carry_resources(root, folder.resource):
        names = listed(map(quoted, missing))
        notebook.warn(tr("These pictures or forms are missing: {names}.", names=names))
    entries = convert_files(layers, route, folder, reporter)
    entries += other_layers.decide_outcomes(layers, route.target, paths)
    embedded = other_layers.embedded_problems(root)
    labels = ProjectLabels(root, layers, project.auxiliary)
    entries += embedded + _move_labels(labels, layers, reporter)
    entries = [entry.with_fields_converted(labels.moved_fields(entry.name)) for entry in entries]
    write_sources(root, layers)
    old = project_crs.of_views(layers, route.unlabelled)
    entries += _move_project(root, old, layers, route, step, notebook)
    # A layer whose data has not moved rightly keeps its extent.
    with_data = (layer for layer in layers if layer.is_spatial and layer.old_source)
    unmoved = {layer.element for layer in with_data if not layer.moved}
    leftovers = search.find(old, qgis_crs.crs_of(route.target), unmoved, {s.text for s in suspects})
    entries += _leftover_problems(leftovers)

    for entry in entries:
        entry.log(reporter)
    for message in notebook.warnings:
        reporter.warn(str(message))
    if suspects:
        reporter.warn(
            tr(
                "Filters and expressions that hold coordinates or an old CRS are unchanged: "
                "{count}. The report lists them; the first is {text}.",
                count=len(suspects),
                text=quoted(suspects[0].text),
            )
        )
    rows = [
        (layer.name, layer.outcome, _shown_source(layer, folder, paths), layer.remark)
        for layer in layers
    ]
    rows += [(entry.name, entry.outcome, "", entry.problem) for entry in embedded]
    return entries, [
        (tr("Numbers that were not moved"), (tr("Where"), tr("Numbers")), leftovers),
        (
            tr("Filters and expressions to check"),
            (tr("Where"), tr("Holds"), tr("Text")),
            [(where, tr(kind), text[:1000]) for where, kind, text in suspects],
        ),
        (
            tr("Project"),
            (tr("Remarks"),),
            [(str(text),) for text in (*notebook.warnings, *notebook.notes)],
        ),
        (tr("Layers"), (tr("Layer"), tr("Outcome"), tr("Source"), tr("Remarks")), sorted(rows)),
    ]


def _leftover_problems(leftovers: list[Leftover]) -> list[Entry]:
    """One problem for all the numbers that were not moved, if there are any."""
    if not leftovers:
        return []
    problem = tr(
        "Places in the copy with numbers that still look like the old view or extents: {count}. "
        "The report lists them; the first is {where}, with {numbers}.",
        count=len(leftovers),
        **leftovers[0]._asdict(),
    )
    return [Entry(tr("Project"), problem=problem, outcome=tr("Converted in part"))]


def _shown_source(layer: ProjectLayer, folder: DataFolder, paths: ProjectPaths) -> str:
    """A layer's file for the report; else only its provider, as a source may hold a password."""
    path = folder.published(layer.copy) if layer.copy else layer.path
    return " › ".join(filter(None, (paths.spell(path), layer.table))) if path else layer.provider


def _move_labels(
    labels: ProjectLabels, layers: list[ProjectLayer], reporter: Reporter
) -> list[Entry]:
    """Move the hand-placed labels of converted layers. Returns an entry for each problem."""
    problems = []
    for layer in (layer for layer in layers if layer.moved):
        reporter.progress(0.92)
        notebook = Notebook(reporter)
        labels.move(layer, notebook)
        layer.remark = " ".join([layer.remark, *notebook.notes])
        if problem := " ".join(map(str, notebook.warnings)):
            problems.append(Entry(layer.name, tr("Labels"), problem=problem, outcome=layer.outcome))
    return problems


def _move_project(
    root: Element,
    old: Crs,
    layers: list[ProjectLayer],
    route: Route,
    step: DatumMethod,
    notebook: Notebook,
) -> list[Entry]:
    """Move the project's CRS, transforms and views from `old`. Returns an entry if it has none."""
    context = crs_xml.read_context(root)
    usual = [qgis_crs.crs_of(system) for system in (SYSTEMS["d48gk"], route.target)]
    # The CRSs of embedded layers are in other projects.
    has_embedded = bool(other_layers.embedded_problems(root))
    add_operations(context, step, usual + crs_xml.all_crs(root), has_embedded)
    crs_xml.write_context(root, context)
    ViewMover(old, route.target, step, context, notebook).move(root)
    if any(layer.transformer and layer.transformer.heights for layer in layers):
        root[:] = [part for part in root if part.tag != "verticalCrs"]
    if old.isValid() and old.isGeographic() != route.target.geographic:
        notebook.warn(tr("The map's units change. Check the sizes that styles give in map units."))
    if old.isValid():
        return []
    problem = tr("It has no CRS, so its views, annotations and layout maps were not moved.")
    return [Entry(tr("Project"), problem=problem, outcome=tr("Converted in part"))]


def _check_outputs(source: ProjectInput, destination: Path, report_path: Path | None) -> None:
    if destination.suffix.lower() not in document.ENDINGS:
        raise cannot_write(destination, tr("a project's name must end in .qgz or .qgs."))
    if report_path and same_file(report_path, destination):
        raise outputs_clash(destination)
    refuse_overwriting(source.file, destination)
    if source.open_file and same_file(source.open_file, destination):
        raise cannot_write(destination, tr("that project is open. Close it, or choose another."))


def _check_inputs(source: ProjectInput, inputs: Sequence[Path], stagings: list[Staging]) -> None:
    """Refuse an output that is an input, and input files with unsaved edits."""
    for staging in stagings:
        for path in inputs:
            refuse_overwriting(path, staging.destination)
    edited = source.edited.items()
    if names := [name for file, name in edited if any(same_file(file, path) for path in inputs)]:
        raise unsaved_edits_error(names)
