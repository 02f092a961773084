"""A coordinate list among other files: its label is a .prj beside it, if any."""

from __future__ import annotations

import shutil
from pathlib import Path

from ..conversion.route import LayerResult, Route, changes_nothing
from ..crs.declared import AUTO, DeclaredCrs
from ..crs.definitions import write_prj
from ..crs.wkt import read_prj
from ..errors import CoordinateError, ListError
from ..lists.convert import convert_list
from ..lists.options import ListOptions
from ..reporting.messages import quoted, tr
from ..reporting.reporter import Reporter
from ..systems import SYSTEMS
from ..transformer import Transformer


def list_transformer(
    source: Path | None, route: Route, reporter: Reporter
) -> tuple[DeclaredCrs, Transformer]:
    """No `source`: the list comes through a pipe."""
    label = route.crs_for(read_prj(source) if source else DeclaredCrs())
    if route.source == AUTO and route.unlabelled is None and not label.name:
        raise ListError(
            tr(
                "A list does not say which system it is in. Choose the source system "
                "(SOURCE): {keys}.",
                keys=", ".join(SYSTEMS),
            )
        )
    return label, route.make(route.system(label, reporter), route.target, label.height)


def convert(source: Path, destination: Path, route: Route, reporter: Reporter) -> LayerResult:
    """With the reading options at their defaults; `destination` lies in an empty folder."""
    label, transformer = list_transformer(source, route, reporter)
    if changes_nothing(transformer):
        shutil.copyfile(source, destination)
        part = LayerResult("", label)
    else:
        try:
            tally = convert_list(
                source, destination, transformer, ListOptions(), "", None, reporter
            )
        except (ListError, CoordinateError) as error:
            remedy = tr("To choose how it is read, convert it alone with gktm:convertfile.")
            raise ListError(f"{error} {remedy}") from error
        part = LayerResult("", label, transformer, tally)
    # Labelled, so that another pass does not convert it again.
    if part.transformer or read_prj(source).name:
        write_prj(destination, route.target, transformer.height)
    return part


def warn_of_stale_label(destination: Path, transformer: Transformer, reporter: Reporter) -> None:
    """A list on its own gets no .prj, and one that lies there may be another file's."""
    label = read_prj(destination)
    if label.name and label.system != transformer.target:
        reporter.warn(
            tr(
                "The .prj file beside {path} names another CRS. Delete it, or rename the list.",
                path=quoted(destination),
            )
        )
