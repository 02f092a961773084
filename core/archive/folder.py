"""Convert a folder tree into a new one with the same names."""

from __future__ import annotations

import os
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..conversion.route import LayerResult, Route
from ..errors import FileError
from ..formats.declaration import Content
from ..reporting import html_report
from ..reporting.entries import Entry, Notebook, notebooks
from ..reporting.messages import listed, quoted, tr
from ..reporting.reporter import Reporter
from ..storage import files, killed_runs
from ..storage.files import cannot_read, cannot_write, is_within, real_path, write_errors
from ..storage.long_paths import reachable
from ..storage.staged_tree import StagedTree
from ..storage.workspace import atomic_writer, shown_as
from .accounting import account_for_parts
from .inventory import FOLDER, Item, inventory
from .single_file import ConvertDataset, remove_clashing_prj


def convert_folder(
    source: Path,
    route: Route,
    destination: Path,
    reporter: Reporter,
    convert: ConvertDataset,
    report_path: Path | None = None,
) -> list[Entry]:
    """Convert or copy every file, and return an entry for each.

    One bad file stops nothing. After a cancel, a full disk or another error, nothing is written.
    """
    _check_folders(source, destination)
    route = route._replace(adds_metadata=False)  # the tree keeps its names, and has a report
    if report_path:
        _check_report(report_path, source, destination)
    try:
        items = list(inventory(source, reporter))
    except OSError as error:
        raise cannot_read(source, error) from error
    done = []
    with write_errors(destination), StagedTree(destination) as staged:
        job = _FolderJob(source, destination, route, convert, staged)
        for item, notebook in zip(items, notebooks([item.size for item in items], reporter)):
            if item.format is FOLDER:
                reachable(staged.tree / item.name).mkdir()
                continue
            done.append((item, job.entry(item, notebook)))
            done[-1][1].log(reporter)
        entries = list(account_for_parts(done, staged.tree, reporter))
        staged.publish(reporter, partial(job.write_report, entries, report_path))
    return entries


class _FolderJob(NamedTuple):
    source: Path
    destination: Path
    route: Route
    convert: ConvertDataset
    staged: StagedTree

    def entry(self, item: Item, notebook: Notebook) -> Entry:
        """Write one item, unless a dataset has written it as a sidecar that it did not declare."""
        name, taken_for = str(item.name), item.format.name
        if not item.format.is_converted and os.path.lexists(reachable(self.staged.tree / name)):
            return Entry(name, taken_for, outcome=tr("Written with its dataset"))
        return notebook.attempt(name, taken_for, partial(self.write, item, notebook))

    def write_report(self, entries: list[Entry], path: Path | None) -> None:
        """Write the report, if one was asked for."""
        if path:
            folders = (tr("Input"), self.source), (tr("Output"), self.destination)
            facts = [(title, str(folder.absolute())) for title, folder in folders]
            facts += html_report.choices(self.route)
            with atomic_writer(path) as stream:
                stream.write(html_report.render(tr("Conversion of a folder"), facts, entries))

    def write(self, item: Item, reporter: Reporter) -> list[LayerResult]:
        """Convert or copy one item into the staged tree."""
        source, folder, results = reachable(self.source / item.name), item.name.parent, []
        if item.error:
            raise cannot_read(source, item.error)
        with self.staged.scratch.path_for(source.name) as written:
            if item.format.content is Content.NO_GEODATA:
                if item.format.remark:
                    reporter.warn(tr(item.format.remark))
                _copy(source, written, reporter)
            else:
                route = self.route._replace(listing=item.listing)
                with shown_as(written.parent, self.destination / folder, reporter) as shown:
                    results = self.convert(item.format, source, written, route, shown)
                remove_clashing_prj(written, source, reporter)
            # Datasets of one stem share a sidecar, and only a converted one brings the new CRS.
            self.staged.add_dataset(folder, replace=any(each.transformer for each in results))
        return results


def _check_folders(source: Path, destination: Path) -> None:
    """Refuse a missing input, and an output that lies inside it or is not empty."""
    if not reachable(source).is_dir():
        raise cannot_read(source, tr("there is no such folder."))
    _refuse_inside(destination, source)
    with write_errors(destination):
        if os.path.lexists(reachable(destination)):
            _check_empty(reachable(destination), source)


def _check_empty(folder: Path, source: Path) -> None:
    """Refuse anything but an empty folder. If a killed run left all that it holds, clear that."""
    rule = tr("the output must be a new or an empty folder.")
    if not folder.is_dir():
        raise cannot_write(folder, rule)
    names = os.listdir(folder)
    if all(map(killed_runs.is_workspace, names)) and not is_within(source, folder):
        for name in names:
            killed_runs.clear_if_dead(folder / name)
    if names := sorted(os.listdir(folder)):
        said = [rule, tr("It holds {names}.", names=listed(map(quoted, names), 5))]
        said += [
            tr(
                "The hidden {name} is the unfinished work of another run of gktm. Delete it if "
                "that run has ended.",
                name=quoted(name),
            )
            for name in filter(killed_runs.is_workspace, names)
        ]
        raise cannot_write(folder, " ".join(said))


def _check_report(path: Path, source: Path, destination: Path) -> None:
    """Refuse a report that would lie in the input, or in the place of another file."""
    files.check_replaceable(path)
    _refuse_inside(path, source)
    if reachable(path).exists() and path.suffix.lower() not in (".html", ".htm"):
        raise cannot_write(
            path, tr("it exists, and is not a report. Choose a name ending in .html.")
        )
    if is_within(path, destination):
        twin = reachable(source / os.path.relpath(real_path(path), real_path(destination)))
        if twin.exists():
            raise files.outputs_clash(path)
        if twin.parent.is_dir():
            return
    if not reachable(path.absolute().parent).is_dir():
        raise cannot_write(path, tr("there is no such folder."))


def _refuse_inside(output: Path, source: Path) -> None:
    if is_within(output, source):
        raise FileError(
            tr(
                "The output {path} is inside the input folder. Choose another output.",
                path=quoted(output),
            )
        )


def _copy(source: Path, target: Path, reporter: Reporter) -> None:
    """Copy a file with its time, but without write protection, which would hinder a clean-up."""
    with source.open("rb") as old, target.open("xb") as new:
        while block := old.read(16 << 20):
            new.write(block)
            reporter.progress(None)
    times = source.stat()
    with suppress(OSError):
        os.utime(target, ns=(times.st_atime_ns, times.st_mtime_ns))
