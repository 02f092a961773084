"""Read text files, workbooks and loaded tables, all as records for the one list reader."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from typing import Any

from ...core.errors import ListError
from ...core.formats.workbook import WORKBOOK
from ...core.lists.options import ListOptions
from ...core.lists.reading import xlsx
from ...core.lists.reading.cells import as_cell
from ...core.lists.reading.list_reader import ListReader
from ...core.lists.reading.text_records import TextRecords, TextStream, open_list
from ...core.reporting.messages import listed, quoted, tr
from ...core.storage.files import cannot_read
from ...core.systems import System
from ..host import compat
from ..host.gdal_calls import configured, listening, open_dataset
from .layer_input import LayerInput

_ROWS = 2000
_ODS_TIME = re.compile(r"PT([0-9]+)H([0-9]+)M([0-9.]+)S")


class ListSource:
    """A list that can be read more than once.

    `share` is how far the current reading has come. `note` and `warning` are for the log.
    """

    note = warning = ""
    share = 0.0

    def records(self) -> Iterator[TextRecords]:
        raise NotImplementedError

    def reader(self, system: System, options: ListOptions) -> ListReader:
        return ListReader(self.records(), system, options._replace(separator="\t"))


class TextFile(ListSource):
    """A list in a text file."""

    def __init__(self, path: str, encoding: str) -> None:
        self._path, self._encoding = path, encoding

    def records(self) -> Iterator[TextRecords]:
        with open_list(self._path) as stream:
            text = TextStream(stream, self._encoding)
            self.note = text.encoding.describe()
            if text.encoding.doubtful:
                self.warning = tr(
                    "The encoding {name} is a guess. If letters look wrong, choose one with "
                    "ENCODING.",
                    name=text.encoding.codec,
                )
            for records in text:
                self.share = text.share or 0.0
                yield records

    def reader(self, system: System, options: ListOptions) -> ListReader:
        return ListReader(self.records(), system, options)


class Sheet(ListSource):
    """One sheet of an XLSX or ODS file, every cell as text."""

    def __init__(self, path: str, workbook: Any, name: str) -> None:
        self._path, self._workbook, self.name = path, workbook, name
        self._is_ods = workbook.GetDriver().GetDescription() == "ODS"
        self.note = tr("Sheet: {name}.", name=quoted(name))

    @classmethod
    def find(cls, path: str, name: str, system: System, options: ListOptions) -> Sheet:
        """The sheet called `name`, else the only one that holds coordinates."""
        workbook = _open_workbook(path)
        names = [workbook.GetLayer(index).GetName() for index in range(workbook.GetLayerCount())]
        found, problem = [], None
        for sheet in (cls(path, workbook, each) for each in names if name in ("", each)):
            try:
                sheet.reader(system, options)
                found.append(sheet)
            except ListError as error:
                problem = problem or error
        if len(found) == 1:
            return found[0]
        if problem and not found:
            raise problem
        choices = listed(map(quoted, [sheet.name for sheet in found] or names))
        raise ListError(tr("Choose one of these sheets with SHEET: {names}.", names=choices))

    def records(self) -> Iterator[TextRecords]:
        with _cells_as_text(), listening(partial(cannot_read, self._path)):
            sheet = self._workbook.GetLayerByName(self.name)
            count = sheet.GetFeatureCount()  # loads the sheet, which GDAL keeps in memory
        for records in _batched(map(self._row, sheet)):
            self.share = records.lines[-1] / max(count, 1)
            yield records

    @cached_property
    def _shown(self) -> dict[int, dict[int, str]]:
        cells = xlsx.shown_cells(self._path, self.name)
        if cells is None:
            self.warning = tr(
                "The workbook's cell formats could not be read. Check its dates and times."
            )
        return cells or {}

    def _row(self, row: Any) -> tuple[int, list[Any]]:
        line, values = row.GetFID(), list(map(row.GetField, range(row.GetFieldCount())))
        if self._is_ods:
            return line, [
                _ODS_TIME.sub(r"\1:\2:\3", v) if v and v[:2] == "PT" else v for v in values
            ]
        for column, text in self._shown.get(line, {}).items():
            values[column : column + 1] = [text]
        return line, values


class LoadedTable(ListSource):
    """A layer's attributes as a list. Feature ids stand for line numbers."""

    HEADER = -(2**62)  # no feature's id

    def __init__(self, layer: LayerInput) -> None:
        self.layer = layer

    def records(self) -> Iterator[TextRecords]:
        yield from _batched([(self.HEADER, self.layer.fields.names())])
        with self.layer.reading():
            features = self.layer.features()
        batches = _batched((feature.id(), feature.attributes()) for feature in features)
        while True:
            with self.layer.reading():
                records = next(batches, None)
            if records is None:
                return
            yield records

    def reader(self, system: System, options: ListOptions) -> ListReader:
        return super().reader(system, options._replace(table=True))


def open_source(
    path: str, table: LayerInput | None, system: System, options: ListOptions, sheet: str
) -> ListSource:
    """The list in the file at `path` or in `table`. Exactly one of the two must be given."""
    if bool(path) == bool(table):
        raise ListError(tr("Give either a file (INPUT) or a loaded table (TABLE)."))
    if table:
        return LoadedTable(table)
    if path.lower().endswith(WORKBOOK.shared_endings):
        return Sheet.find(path, sheet, system, options)
    return TextFile(path, options.encoding)


def _cells_as_text() -> Any:
    return configured(
        OGR_XLSX_HEADERS="DISABLE",
        OGR_XLSX_FIELD_TYPES="STRING",
        OGR_ODS_HEADERS="DISABLE",
        OGR_ODS_FIELD_TYPES="STRING",
    )


def _open_workbook(path: str) -> Any:
    open_list(path).close()
    with _cells_as_text(), listening(partial(cannot_read, path)):
        workbook = open_dataset(path, allowed_drivers=["XLSX", "ODS"])
        sheets = workbook and workbook.GetLayerCount()  # this is when an ODS file is read
    if not sheets:
        raise cannot_read(path, tr("it is not an XLSX or ODS workbook, or it is empty or damaged."))
    return workbook


def _batched(rows: Iterable[tuple[int, Iterable[Any]]]) -> Iterator[TextRecords]:
    """Numbered rows of values as batches of tab-separated records."""
    rows = iter(rows)
    while batch := list(itertools.islice(rows, _ROWS)):
        texts = ["\t".join(map(_cell, values)) + "\n" for _, values in batch]
        yield TextRecords(texts, [line for line, _ in batch])


def _cell(value: object) -> str:
    if isinstance(value, float):
        return repr(value)
    return "" if compat.is_null(value) else as_cell(str(value).replace("\0", ""), "\t")
