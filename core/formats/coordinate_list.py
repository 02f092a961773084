"""Coordinate lists as files among others. A list's CRS is in a .prj beside it, if anywhere."""

from __future__ import annotations

import re
import shutil
from dataclasses import replace
from pathlib import Path

from ..conversion.route import LayerResult, Route, changes_nothing
from ..crs.declared import DeclaredCrs
from ..crs.definitions import write_prj
from ..crs.wkt import read_prj
from ..errors import CoordinateError, ListError
from ..lists.convert import convert_list
from ..lists.options import ListOptions
from ..lists.reading import sniffing
from ..lists.reading.sniffing import PositionShare
from ..parsing.encoding import looks_binary
from ..reporting.messages import quoted, tr, translatable
from ..reporting.reporter import Reporter
from ..systems import SYSTEMS
from ..transformer import Transformer
from .declaration import NO_GEODATA, Candidate, Content, Format

# The words 81 and 82 of Leica's GSI format hold east and north.
_LEICA = re.compile(r" 81[.\d]{4}[+-]\d{8,16} 82[.\d]{4}[+-]")
# Field files of Leica, Trimble, Topcon, Sokkia, Nikon, Zeiss and Carlson: mostly observations.
_INSTRUMENTS = (
    ".gsi", ".idx", ".dc", ".jxl", ".job", ".are", ".gt6", ".gt7", ".gts", ".sdr", ".raw", ".m5",
    ".rec", ".rw5", ".fbk",
)  # fmt: skip
SOME_COORDINATES = Format(
    translatable("May hold coordinates"),
    Content.NO_GEODATA,
    translatable("Some of its numbers look like coordinates. They are not converted."),
)
_UNKNOWN_FORM = Format(
    translatable("Text with coordinates"),
    Content.UNSUPPORTED,
    translatable(
        "This file seems to contain coordinates, but gktm does not know its format. If it is a "
        "list, convert it with gktm:convertfile."
    ),
)
_NAMED_OTHERWISE = replace(
    _UNKNOWN_FORM,
    remark=translatable(
        "Its numbers look like coordinates, but the names of its columns do not. If it is a list, "
        "convert it with gktm:convertfile."
    ),
)


def choose_transformer(
    source: Path | None, route: Route, reporter: Reporter
) -> tuple[DeclaredCrs, Transformer]:
    """Return a list's CRS and its transformer. A list from a pipe has no `source`."""
    crs = route.crs_for(read_prj(source) if source else DeclaredCrs())
    if route.needs_source and not crs.name:
        raise ListError(
            tr(
                "A list does not say which system it is in. Choose the source system "
                "(SOURCE): {keys}.",
                keys=", ".join(SYSTEMS),
            )
        )
    return crs, route.make_transformer(route.system(crs, reporter), route.target, crs.height)


def convert(source: Path, destination: Path, route: Route, reporter: Reporter) -> list[LayerResult]:
    """Convert a list with the reading options at their defaults."""
    crs, transformer = choose_transformer(source, route, reporter)
    if changes_nothing(transformer):
        shutil.copyfile(source, destination)
        result = LayerResult("", crs)
    else:
        try:
            tally = convert_list(source, destination, transformer, ListOptions(), reporter)
        except (ListError, CoordinateError) as error:
            remedy = tr("To choose how it is read, convert it alone with gktm:convertfile.")
            raise ListError(f"{error} {remedy}") from error
        result = LayerResult("", crs, transformer, tally)
    # With a .prj, another run over the folder does not convert the list again.
    if result.transformer or read_prj(source).name:
        write_prj(destination, route.target, transformer.height)
    return [result]


def warn_of_stale_prj(destination: Path, transformer: Transformer, reporter: Reporter) -> None:
    """Warn if a .prj beside the new list names another CRS. It stays: it may be another file's."""
    crs = read_prj(destination)
    if crs.name and crs.system != transformer.target:
        reporter.warn(
            tr(
                "The .prj file beside {path} names another CRS. Delete it, or rename the list.",
                path=quoted(destination),
            )
        )


def by_share(share: PositionShare, if_most: Format, if_some: Format = SOME_COORDINATES) -> Format:
    """Choose a format by how many of a file's rows hold a position."""
    return {
        PositionShare.MOST: if_most,
        PositionShare.SOME: if_some,
        PositionShare.NONE: NO_GEODATA,
    }[share]


def examine_unknown(file: Candidate) -> Format:
    """Look for grid coordinates in a file whose ending no format claims."""
    text = _text(file)
    share = _share(text, degrees=False)
    is_field_file = file.ending in _INSTRUMENTS
    return by_share(share, _UNKNOWN_FORM, _UNKNOWN_FORM if is_field_file else SOME_COORDINATES)


def _examine(file: Candidate) -> Format:
    """Decide whether a file with a list's ending is one, by its numbers and its columns' names."""
    text = _text(file)
    share, named = _share(text), sniffing.header_names_coordinates(text[:100_000].splitlines())
    if named is None:
        return by_share(share, LIST)
    return by_share(share, LIST, LIST) if named else by_share(share, _NAMED_OTHERWISE)


def _text(file: Candidate) -> str:
    """The start of a text file; "" if the file is binary."""
    if not sniffing.is_text(file.head) and looks_binary(_decoded(file.head)):
        return ""
    return _decoded(file.read())


def _decoded(data: bytes) -> str:
    """`data` without the marks of a serial transfer, and the NULs of UTF-16 that has no mark."""
    return re.sub("[\0\2\3]+", "", sniffing.roughly_decoded(data))


def _share(text: str, degrees: bool = True) -> PositionShare:
    """How many lines hold a position, also in forms that only instruments write."""
    if _LEICA.search(text):
        return PositionShare.MOST
    share = sniffing.position_share(text.splitlines(), degrees)
    return share or PositionShare(sniffing.has_scattered_position(text))


LIST = Format(
    translatable("Coordinate list"),
    Content.LIST,
    endings=(".txt", ".csv", ".tsv", ".xyz", ".asc", ".dat", ".koo", ".pts", ".gen"),
    # A .tab is tab-separated text, unless it is MapInfo's.
    shared_endings=(".tab",),
    recognise=lambda file: not file.text_start.startswith(b"!table"),
    examine=_examine,
    sidecars=(".prj",),
    stale_sidecars={".csv": (".csvt", ".prj")},
    convert=convert,
)
FORMATS = (LIST,)
