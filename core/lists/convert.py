"""Convert a coordinate list to another system, and leave all else in it as it is."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from ..errors import ListError
from ..reporting.findings import Finding, Tally
from ..reporting.messages import listed, quoted, tr
from ..reporting.reporter import Reporter
from ..storage.files import refuse_overwriting
from ..storage.workspace import atomic_writer
from ..transformer import Transformer
from .options import DETECT, ListOptions
from .reading.list_reader import ListReader
from .reading.text_records import TextStream, open_list
from .writing.row_converter import RowConverter
from .writing.row_writer import RowWriter

MAX_DECIMALS = 12
# Other programs would not open a text list under these names.
_NOT_TEXT = (
    ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".gpkg", ".sqlite", ".shp", ".dbf", ".geojson",
    ".json", ".gml", ".kml", ".kmz", ".gpx", ".dxf", ".dwg", ".tif", ".tiff", ".zip", ".gz",
    ".pdf", ".docx",
)  # fmt: skip


class _SilentReporter(Reporter):
    """The reporter of a caller who gave none."""

    def findings(self, findings: Sequence[Finding]) -> None:
        """Skip the findings, which spares the time of wording them."""


def convert_file(
    source: str | Path,
    destination: str | Path,
    transformer: Transformer,
    *,
    east_field: str = "",
    north_field: str = "",
    encoding: str = "",
    decimals: int | None = None,
    reporter: Reporter | None = None,
    angles: str = DETECT,
    all_pairs: bool = False,
    height_field: str = "",
) -> Tally:
    """Convert the list in `source`. `destination` appears whole or not at all."""
    options = ListOptions(
        east_field,
        north_field,
        angles=angles,
        all_pairs=all_pairs,
        height_field=height_field,
        encoding=encoding,
        decimals=decimals,
    )
    return convert_list(source, destination, transformer, options, reporter or _SilentReporter())


def convert_list(
    source: str | Path,
    destination: str | Path,
    transformer: Transformer,
    options: ListOptions,
    reporter: Reporter,
) -> Tally:
    """As `convert_file`, with the options in one value."""
    refuse_overwriting(source, destination)
    refuse_other_formats(destination)
    with open_list(source) as stream, atomic_writer(destination) as output:
        return convert_stream(stream, output, transformer, options, reporter)


def refuse_other_formats(destination: str | Path) -> None:
    """Raise a `ListError` if the ending of `destination` is not that of a text file."""
    if str(destination).lower().endswith(_NOT_TEXT):
        raise ListError(
            tr(
                "A converted list is text, but the name {path} promises another format. End it "
                "in .csv or .txt; gktm:pointsfromfile writes workbooks and layers.",
                path=quoted(destination),
            )
        )


def convert_stream(
    stream: BinaryIO,
    output: BinaryIO,
    transformer: Transformer,
    options: ListOptions,
    reporter: Reporter,
) -> Tally:
    """Convert the list in `stream`, and write it to `output` in the same encoding."""
    if not 0 <= (options.decimals or 0) <= MAX_DECIMALS:
        raise ListError(tr("The number of decimals must be from 0 to {most}.", most=MAX_DECIMALS))
    text = TextStream(stream, options.encoding)
    reader = ListReader(text, transformer.source, options)
    reporter.info(f"{reader.layout.describe()} {text.encoding.describe()}")
    converter = RowConverter(reader, transformer)
    heights = converter.height_column
    if heights:
        reporter.info(heights.describe())
    elif options.height_field:
        reporter.warn(tr("The heights stay as they are, since no target heights were chosen."))
    writer = RowWriter(reader.layout, transformer, heights.column if heights else None)
    output.write(text.encoding.mark)
    for rows in reader:
        batch = converter.convert(rows)
        reporter.findings(batch.findings)
        output.write(text.encoding.encode(writer.write(batch.pairs)))
        reporter.progress(text.share)
    for warning in converter.finish():
        reporter.warn(warning)
    if writer.headings.outdated_lines:
        lines = listed(sorted(writer.headings.outdated_lines))
        reporter.warn(
            tr("These title or comment lines still name the old system: {lines}.", lines=lines)
        )
    return converter.tally
