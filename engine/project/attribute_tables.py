"""Read and change a few attributes of a copied file, and nothing else in it.

QGIS's own OGR layers are not used: they keep a file open after they are gone.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr
from qgis.core import QgsFeature

from ...core.project import delimited
from ...core.reporting.messages import tr
from ...core.storage import sqlite
from ...core.storage.files import cannot_write, move
from ...core.storage.sidecars import sidecar
from ...core.storage.sqlite import identifier
from ..host.gdal_calls import listening
from ..host.qgis_features import FieldKind, kind_of, make_feature, make_fields
from .project_layers import ProjectLayer

# New values by feature id and field index.
Changes = dict[int, dict[int, Any]]
_TYPES = {ogr.OFTInteger: int, ogr.OFTInteger64: int, ogr.OFTReal: float}


class FileTable:
    """The table `name`, or else the first, of a file that GDAL reads.

    Its `key` is the column of feature ids, if it has one that is not among its `fields`.
    """

    def __init__(self, path: Path, name: str) -> None:
        self._path, self._name = path, name
        with path.open("rb") as stream:
            self._is_database = stream.read(6) == b"SQLite"
        with self._opened() as table:
            self._name = table.GetName() if table is not None else name
            schema = table.schema if table is not None else []
            self.key = table.GetFIDColumn() if table is not None else ""
            self.fields = make_fields((f.GetName(), _TYPES.get(f.GetType(), str)) for f in schema)

    def features(self, columns: list[int]) -> list[QgsFeature]:
        """The features that have a value in these columns, with their other attributes empty."""
        found = []
        with self._opened() as table:
            for row in table:
                values: list[Any] = [None] * self.fields.count()
                for column in columns:
                    values[column] = row.GetField(column)
                if any(values):
                    found.append(make_feature(values, None, row.GetFID()))
        return found

    def write(self, changes: Changes) -> None:
        """Store the new values, rounded where a field holds whole numbers."""
        for values in changes.values():
            for column, value in values.items():
                if kind_of(self.fields.at(column)) == FieldKind.LONG:
                    values[column] = round(value)
        if self._is_database:
            self._write_by_sql(changes)
            return
        with self._opened(update=True) as table:
            if table is None:
                raise cannot_write(self._path.name, tr("its format cannot be edited."))
            for fid, values in changes.items():
                row = table.GetFeature(fid)
                for column, value in values.items():
                    row.SetField(column, value)
                table.SetFeature(row)

    def _write_by_sql(self, changes: Changes) -> None:
        """Store the values without firing the user's triggers, since this is no edit of theirs."""
        with sqlite.explained(self._path), closing(sqlite.connect(self._path)) as db:
            db.execute("BEGIN")
            with sqlite.suspended(db, "trigger"):
                for fid, values in changes.items():
                    names = (identifier(self.fields.at(column).name()) for column in values)
                    settings = ", ".join(f"{name} = ?" for name in names)
                    update = f"UPDATE {identifier(self._name)} SET {settings} WHERE rowid = ?"
                    db.execute(update, (*values.values(), fid))
            db.execute("COMMIT")

    @contextmanager
    def _opened(self, *, update: bool = False) -> Iterator[Any]:
        """Yield the OGR layer, or None if GDAL cannot open it."""
        flags = gdal.OF_VECTOR | (gdal.OF_UPDATE if update else gdal.OF_READONLY)
        fail = partial(cannot_write, self._path.name)
        with _attributes_of(self._path) as path, listening(fail if update else None):
            options = ["ENCODING="] if path.suffix == ".dbf" else []  # text stays as it is
            dataset = gdal.OpenEx(str(path), flags, open_options=options)
            try:
                # A database may have further tables, which GDAL opens only by their names.
                single = dataset and dataset.GetLayerCount() == 1 and not self._is_database
                yield dataset and dataset.GetLayer(0 if single else self._name or 0)
            finally:
                del dataset


class ListTable:
    """A delimited-text layer's copy, where a feature's id is the number of its line."""

    def __init__(self, layer: ProjectLayer, path: Path, dialect: delimited.Dialect) -> None:
        self._layer, self._path, self._dialect = layer, path, dialect
        self.fields = layer.open_list(path).fields()
        self.key = ""

    def features(self, columns: list[int]) -> list[QgsFeature]:
        """The features that have a value in these columns."""
        table = self._layer.open_list(self._path)
        return [feature for feature in table.getFeatures() if any(feature[c] for c in columns)]

    def write(self, changes: Changes) -> None:
        """Rewrite the file with the new values."""
        dialect = self._dialect
        columns = sorted({column for values in changes.values() for column in values})

        def text(value: Any) -> str:
            return value if isinstance(value, str) else f"{value:.12g}".replace(".", dialect.mark)

        def change(lines: list[int], rows: list[list[str]]) -> list[list[str]]:
            return [
                [text(new[column]) if column in new else cell for column, cell in zip(columns, row)]
                for new, row in zip((changes.get(line, {}) for line in lines), rows)
            ]

        new = self._path.with_name(f"{self._path.name}.new")
        names = [self.fields.at(column).name() for column in columns]
        delimited.rewrite(self._path, new, dialect, names, change)
        move(new, self._path)


@contextmanager
def _attributes_of(path: Path) -> Iterator[Path]:
    """Yield the file to open. For a shapefile that is its .dbf, renamed to spare the shapes."""
    table = sidecar(path, ".dbf") if path.suffix.lower() == ".shp" else None
    if table is None:
        yield path
        return
    alone = table.with_name(".gktm-table.dbf")
    move(table, alone)
    try:
        yield alone
    finally:
        move(alone, table)
