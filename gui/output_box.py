"""Choose where the result goes, and ask before anything is replaced."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsRasterFileWriter, QgsVectorFileWriter
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtGui import QColor, QPalette
from qgis.PyQt.QtWidgets import QLabel, QLineEdit

from ..core.errors import Cancelled, FileError
from ..core.reporting.messages import listed, quoted, tr, translatable
from ..core.storage.files import output_is_input
from ..engine.host import compat, locations
from ..engine.host.locations import Location
from ..engine.outputs import replacement
from ..engine.outputs.replacement import Replaced
from .subjects import Subject, Writes, absolute
from .widgets import Form, confirm, row


class OutputBox:
    """The row for the output's path and, in a database, its table."""

    def __init__(self, form: Form) -> None:
        widget: Any = QgsFileWidget()
        self.path, self._entry = widget, widget.lineEdit()
        # The hint names the default file, and QGIS's pale grey is hard to read.
        palette = self._entry.palette()
        palette.setColor(QPalette.ColorRole.PlaceholderText, QColor("gray"))
        self._entry.setPalette(palette)
        self.path.setConfirmOverwrite(False)  # we ask ourselves, and say what would be lost
        self.table, self._table_title = QLineEdit(), QLabel(tr("Table"))
        self._writes, self._default = Writes.LAYER, ""
        form.add(tr("Output"), row(self.path, self._table_title, self.table, wide=[self.path]))
        self._entry.textChanged.connect(self._show_table)

    def clear(self) -> None:
        """Empty the row for another input, so that the last output is not replaced by habit."""
        self.path.setFilePath("")
        self.table.clear()

    def show_for(self, subject: Subject, target: str) -> None:
        """Offer the formats and the default path that suit `subject`."""
        if subject.writes != self._writes:
            self.clear()
        self._writes, self._default = subject.writes, subject.default_output(target)
        modes = QgsFileWidget.StorageMode
        is_folder = subject.writes == Writes.FOLDER
        self.path.setStorageMode(modes.GetDirectory if is_folder else modes.SaveFile)
        self.path.setFilter(_formats(subject))
        temporary = tr("Temporary layer") if self._writes in (Writes.LAYER, Writes.RASTER) else ""
        self._entry.setPlaceholderText(self._default or temporary)
        self._show_table()

    def confirmed_output(self, subject: Subject) -> tuple[str, list[Any]]:
        """The destination, and the loaded layers that it replaces. Asks before any replacing."""
        destination = path = self._file()
        if not path or self._writes == Writes.FOLDER:
            return destination, []
        if self._has_tables() and (table := self.table.text().strip()):
            destination = replacement.table_destination(path, table)
        if self._writes == Writes.LAYER:
            replaced = replacement.what_is_replaced(destination)
        else:
            replaced = Replaced(
                replacement.FILE if Path(path).is_file() else replacement.NOTHING, path
            )
        if replaced.kind == replacement.NOTHING:
            return destination, []
        gone = Location(replaced.path, replaced.table if replaced.kind == replacement.TABLE else "")
        if gone.overlaps(subject.location()):
            raise output_is_input(path)
        layers = _loaded_from(gone)
        question, details = _question(replaced, layers)
        if self._writes == Writes.PROJECT:
            details.append(
                tr("Its data folder is replaced too, unless something in it has changed.")
            )
        if not confirm(self.path, question, details, tr("Replace")):
            raise Cancelled(tr("Cancelled. Nothing was written."))
        return destination, layers

    def _file(self) -> str:
        """The chosen path with its ending, or else the default. Empty for a temporary layer."""
        path = absolute(self.path.filePath())
        if not path or Path(path).suffix or self._writes == Writes.FOLDER:
            return path or self._default
        endings = {Writes.LAYER: ".gpkg", Writes.RASTER: ".tif"}
        return path + endings.get(self._writes, Path(self._default).suffix)

    def _has_tables(self) -> bool:
        driver = locations.driver_for_extension(self._file())
        return self._writes == Writes.LAYER and driver in locations.DATABASES

    def _show_table(self, *_: object) -> None:
        for widget in (self._table_title, self.table):
            widget.setVisible(self._has_tables())
        self.table.setPlaceholderText(Path(self._file()).stem)


def _formats(subject: Subject) -> str:
    """The file dialog's filter."""
    if subject.writes == Writes.LAYER:
        return QgsVectorFileWriter.fileFilterString()
    if subject.writes == Writes.RASTER:
        formats: Any = QgsRasterFileWriter.supportedFiltersAndFormats()
        return ";;".join(each.filterString for each in formats)
    if subject.writes == Writes.PROJECT:
        return "QGIS (*.qgz *.qgs)"
    return f"*{Path(subject.path).suffix}"


def _loaded_from(location: Location) -> list[Any]:
    """The project's layers that read `location`. Raises if one is being edited."""
    layers = [
        layer
        for layer in compat.project().mapLayers().values()
        if location.overlaps(locations.of_source(layer.providerType(), layer.source()))
    ]
    for layer in layers:
        if layer.isEditable():
            raise FileError(
                tr(
                    "The layer {name} is being edited, and the output would replace it. Stop "
                    "editing it, or choose another output.",
                    name=quoted(layer.name()),
                )
            )
    return layers


def _question(replaced: Replaced, loaded: list[Any]) -> tuple[str, list[str]]:
    """The question before a replacement, and the lines that explain it."""
    path = quoted(replaced.path)
    question = tr("Replace the file {path}?", path=path)
    if replaced.kind == replacement.TABLE:
        table = quoted(replaced.table)
        question = tr("Replace the table {table} in {path}?", table=table, path=path)
    shown = [layer.name() for layer in loaded]
    details = (
        (translatable("This will be lost: {names}."), replaced.layers),
        (translatable("This stays as it is: {names}."), replaced.kept),
        (translatable("These loaded layers will show the new data: {names}."), shown),
    )
    return question, [
        tr(text, names=listed(map(quoted, names))) for text, names in details if names
    ]
