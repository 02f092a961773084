"""Write a project's converted copy, its data and its report: all of them, or nothing."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from xml.etree.ElementTree import Element

from ...core.conversion.route import Route
from ...core.errors import FileError
from ...core.project import data_folder, document, literals
from ...core.project.data_folder import DataFolder
from ...core.project.paths import Paths
from ...core.reporting import entries, html_report
from ...core.reporting.entries import Entry, Notes
from ...core.reporting.html_report import Section
from ...core.reporting.messages import quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.storage.files import cannot_write, refuse_overwriting, same_file
from ...core.storage.staging import Staging
from ...core.systems import get_system
from ...core.transformer import DatumStep
from ..host import qgis_crs
from ..inputs.project_input import ProjectInput, unsaved
from ..models.project_transforms import add_operations
from . import crs_xml, other_layers
from .layer_files import convert_files
from .project_labels import Labels
from .project_layers import Layer, write_sources
from .project_views import Views, project_crs


def convert_project(
    source: ProjectInput,
    route: Route,
    step: DatumStep,
    destination: Path,
    report_path: Path | None,
    reporter: Reporter,
) -> list[Entry]:
    """`step` moves what the project holds itself, and draws the layers that stay."""
    _check_outputs(source, destination, report_path)
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="gktm")))
        project = document.read(source.file, scratch)
        copy = stack.enter_context(_staged(destination))
        stagings = [copy, *([stack.enter_context(_staged(report_path))] if report_path else [])]
        paths = Paths(source.folder, copy.destination.parent, project.attachments)
        elements = project.root.findall("projectlayers/maplayer[id]")
        layers = [Layer(element, paths, source.scratch) for element in elements]
        inputs = [source.file, *(layer.path for layer in layers if layer.path)]
        _check_inputs(source, inputs, stagings)
        final = data_folder.choose(copy.destination, inputs)
        try:
            folder = DataFolder(copy.path.with_name(final.name), final)
            found, sections = _convert(project, layers, route, step, paths, folder, reporter)
            document.write(project, copy.path)
            folder.seal(copy.destination)
            if report_path:
                facts = [
                    (tr("Input"), source.name),
                    (tr("Output"), str(copy.destination)),
                    (tr("Data"), str(final)),
                    *html_report.choices(route),
                    (tr("Other layers are drawn by"), step.name),
                ]
                page = html_report.render(
                    tr("Conversion of a project"), facts, found, sections, tr("Source")
                )
                stagings[1].path.write_bytes(page)
        except OSError as error:
            raise copy.explain(error) from error
        reporter.progress(1)
        _publish(stagings, [str(path) for path in inputs])
    reporter.info(tr("The data is in {path}.", path=quoted(final)))
    return found


def _convert(
    project: document.Document,
    layers: list[Layer],
    route: Route,
    step: DatumStep,
    paths: Paths,
    folder: DataFolder,
    reporter: Reporter,
) -> tuple[list[Entry], list[Section]]:
    root, notes = project.root, Notes(reporter)
    suspects = literals.find(root, route.target, paths.old != paths.new)
    paths.carry_resources(root, folder.resource)
    found = convert_files(layers, route, folder, reporter)
    found += other_layers.settle(layers, route.target, paths)
    borrowed = other_layers.embedded(root)
    labels = Labels(layers, project.auxiliary)
    found += borrowed + _move_labels(labels, layers, reporter)
    found = [labels.without_doubts(entry) for entry in found]
    write_sources(root, layers)
    found += _move_project(root, layers, route, step, notes)

    for entry in found:
        entries.log(entry, reporter)
    for message in notes.warnings:
        reporter.warn(message)
    if suspects:
        reporter.warn(
            tr(
                "Filters and expressions that hold coordinates or an old CRS are unchanged: "
                "{count}. The report lists them; the first is {text}.",
                count=len(suspects),
                text=quoted(suspects[0].text),
            )
        )
    rows = [(x.name, x.outcome, _shown(x, folder, paths), x.remark) for x in layers]
    rows += [(entry.name, entry.outcome, "", entry.problem) for entry in borrowed]
    return found, [
        (
            tr("Filters and expressions to check"),
            (tr("Where"), tr("Holds"), tr("Text")),
            [(where, tr(kind), text[:1000]) for where, kind, text in suspects],
        ),
        (tr("Project"), (tr("Remarks"),), [(text,) for text in notes.warnings + notes.notes]),
        (tr("Layers"), (tr("Layer"), tr("Outcome"), tr("Source"), tr("Remarks")), sorted(rows)),
    ]


def _shown(layer: Layer, folder: DataFolder, paths: Paths) -> str:
    """Of a database or a service only the kind: its source may hold a password."""
    path = folder.published(layer.copy) if layer.copy else layer.path
    return " › ".join(filter(None, (paths.spell(path), layer.table))) if path else layer.provider


def _move_labels(labels: Labels, layers: list[Layer], reporter: Reporter) -> list[Entry]:
    problems = []
    for layer in (layer for layer in layers if layer.moved):
        reporter.progress(0.92)
        notes = Notes(reporter)
        labels.move(layer, notes)
        layer.remark = " ".join([layer.remark, *notes.notes])
        if problem := " ".join(notes.warnings):
            problems.append(Entry(layer.name, tr("Labels"), problem=problem, outcome=layer.outcome))
    return problems


def _move_project(
    root: Element, layers: list[Layer], route: Route, step: DatumStep, notes: Notes
) -> list[Entry]:
    old = project_crs(root)
    if not old.isValid():
        # Such a project draws its layers' numbers as they are, so its views are in those.
        read_as = (x.transformer.source if x.transformer else x.declared_crs.system for x in layers)
        systems = set(filter(None, read_as))
        systems = systems or ({get_system(route.unlabelled)} if route.unlabelled else set())
        old = qgis_crs.crs_of(systems.pop()) if len(systems) == 1 else old
    context = crs_xml.read_context(root)
    usual = [qgis_crs.crs_of(system) for system in (get_system("d48gk"), route.target)]
    # The labels of embedded layers are in other projects.
    add_operations(context, step, usual + crs_xml.all_crs(root), bool(other_layers.embedded(root)))
    crs_xml.write_context(root, context)
    Views(old, route.target, step, context, notes).move(root)
    if any(layer.transformer and layer.transformer.heights for layer in layers):
        root[:] = [part for part in root if part.tag != "verticalCrs"]
    if old.isValid() and old.isGeographic() != route.target.geographic:
        notes.warn(tr("The map's units change. Check the sizes that styles give in map units."))
    if old.isValid():
        return []
    problem = tr("It has no CRS, so its views, annotations and layout maps were not moved.")
    return [Entry(tr("Project"), problem=problem, outcome=tr("Converted in part"))]


def _check_outputs(source: ProjectInput, destination: Path, report_path: Path | None) -> None:
    if destination.suffix.lower() not in document.ENDINGS:
        raise cannot_write(destination, tr("a project's name must end in .qgz or .qgs."))
    if report_path and same_file(report_path, destination):
        raise FileError(
            tr("Two outputs would both be written to {path}.", path=quoted(destination))
        )
    refuse_overwriting(source.file, destination)
    if source.open_file and same_file(source.open_file, destination):
        raise cannot_write(destination, tr("that project is open. Close it, or choose another."))


def _check_inputs(source: ProjectInput, inputs: Sequence[Path], stagings: list[Staging]) -> None:
    for staging in stagings:
        for path in inputs:
            refuse_overwriting(path, staging.destination)
    edited = source.edited.items()
    if names := [name for file, name in edited if any(same_file(file, path) for path in inputs)]:
        raise unsaved(names)


@contextmanager
def _staged(path: Path) -> Iterator[Staging]:
    """Makes the folders on the way, and removes them again if they stay empty."""
    made = [folder for folder in Path(os.path.realpath(path)).parents if not folder.exists()]
    with ExitStack() as stack:
        for folder in reversed(made):
            try:
                folder.mkdir()
            except OSError as error:
                raise cannot_write(path, error) from error
            stack.callback(_remove_if_empty, folder)
        staging = Staging(str(path))
        stack.callback(staging.discard)
        yield staging


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _publish(stagings: list[Staging], protected: list[str]) -> None:
    for staging in stagings:
        staging.secure(protected)
    with ExitStack() as undone:
        for staging in stagings:
            staging.publish(protected)
            undone.callback(staging.undo)
        undone.pop_all()
