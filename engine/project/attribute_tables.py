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
from ...core.storage.files import cannot_write
from ...core.storage.sqlite import connect, explained, identifier
from ..host.gdal_calls import listening
from ..host.qgis_features import kind_of, make_feature, make_fields
from .project_layers import Layer

# New values by feature id and field index.
Changes = dict[int, dict[int, Any]]
_DATABASES = (".gpkg", ".sqlite", ".db", ".qgd")
_TYPES = {ogr.OFTInteger: int, ogr.OFTInteger64: int, ogr.OFTReal: float}


class FileTable:
    """The table `name`, or else the first, of a file that GDAL reads."""

    def __init__(self, path: Path, name: str) -> None:
        self._path, self._name = path, name
        with self._opened() as table:
            self._name = table.GetName() if table is not None else name
            schema = table.schema if table is not None else []
            self.fields = make_fields((f.GetName(), _TYPES.get(f.GetType(), str)) for f in schema)

    def features(self, columns: list[int]) -> list[QgsFeature]:
        """Those with a value in these columns; their other attributes are left empty."""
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
        for values in changes.values():
            whole = [column for column in values if kind_of(self.fields.at(column)) == "long"]
            values.update({column: round(values[column]) for column in whole})
        if self._path.suffix.lower() in _DATABASES:
            self._write_by_sql(changes)
            return
        with self._opened(gdal.OF_UPDATE) as table:
            if table is None:
                raise cannot_write(self._path.name, tr("its format cannot be edited."))
            for key, values in changes.items():
                row = table.GetFeature(key)
                for column, value in values.items():
                    row.SetField(column, value)
                table.SetFeature(row)

    def _write_by_sql(self, changes: Changes) -> None:
        """So that the user's triggers do not take it for an edit."""
        with explained(self._path), closing(connect(self._path)) as db:
            db.execute("BEGIN")
            query = "SELECT name, sql FROM sqlite_master WHERE type = 'trigger'"
            triggers = db.execute(query).fetchall()
            for name, _ in triggers:
                db.execute(f"DROP TRIGGER {identifier(name)}")
            for key, values in changes.items():
                settings = ", ".join(f"{identifier(self.fields.at(c).name())} = ?" for c in values)
                update = f"UPDATE {identifier(self._name)} SET {settings} WHERE rowid = ?"
                db.execute(update, (*values.values(), key))
            for _, sql in triggers:
                db.execute(sql)
            db.execute("COMMIT")

    @contextmanager
    def _opened(self, flags: int = 0) -> Iterator[Any]:
        fail = partial(cannot_write, self._path.name)
        with _attributes_of(self._path) as path, listening(fail if flags else None):
            options = ["ENCODING="] if path.suffix == ".dbf" else []  # text stays as it is
            dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | flags, open_options=options)
            try:
                single = dataset and dataset.GetLayerCount() == 1 and path.suffix != ".qgd"
                yield dataset and dataset.GetLayer(0 if single else self._name or 0)
            finally:
                del dataset


class ListTable:
    """A delimited-text layer's copy, where a feature's id is the number of its line."""

    def __init__(self, layer: Layer, path: Path) -> None:
        self._layer, self._path = layer, path
        self.fields = layer.open_list(path).fields()

    def features(self, columns: list[int]) -> list[QgsFeature]:
        table = self._layer.open_list(self._path)
        return [feature for feature in table.getFeatures() if any(feature[c] for c in columns)]

    def write(self, changes: Changes) -> None:
        dialect = self._layer.dialect
        assert dialect is not None
        columns = sorted({column for values in changes.values() for column in values})

        def text(value: Any) -> str:
            return value if isinstance(value, str) else f"{value:.12g}".replace(".", dialect.mark)

        def change(lines: list[int], rows: list[list[str]]) -> list[list[str]]:
            return [
                [text(new[column]) if column in new else cell for column, cell in zip(columns, row)]
                for new, row in zip((changes.get(line, {}) for line in lines), rows)
            ]

        new = self._path.with_name(f"{self._path.name}.new")
        delimited.rewrite(
            self._path, new, dialect, [self.fields.at(c).name() for c in columns], change
        )
        new.replace(self._path)


@contextmanager
def _attributes_of(path: Path) -> Iterator[Path]:
    """A shapefile's .dbf goes under another name, so that GDAL leaves the shapes alone."""
    tables = [path.with_suffix(ending) for ending in (".dbf", ".DBF")]
    table = next(filter(Path.is_file, tables), None) if path.suffix.lower() == ".shp" else None
    if table is None:
        yield path
        return
    alone = table.rename(table.with_name(".gktm-table.dbf"))
    try:
        yield alone
    finally:
        alone.rename(table)
