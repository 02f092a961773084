"""A table of a SpatiaLite or plain SQLite file, whose geometries are rewritten in place.

It is converted as a GeoPackage's table is. Only the registries and the geometries' form differ.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Collection, Sequence
from typing import Any

from osgeo import ogr, osr

from ...core.arrays import Floats
from ...core.crs.declared import DeclaredCrs
from ...core.crs.definitions import epsg_code, name_of, wkt_of
from ...core.formats.geopackage import catalog
from ...core.formats.geopackage.blobs import PLAIN_HEADER, Blobs, empty_blob
from ...core.formats.geopackage.catalog import CatalogEntry
from ...core.formats.geopackage.feature_table import FeatureTable
from ...core.geometry import spatialite
from ...core.geometry.wkb import ARCS, LINE, DamagedGeometry
from ...core.reporting.reporter import Reporter
from ...core.storage import sqlite, table_copy
from ...core.storage.sqlite import Row, fold, identifier
from ...core.transformer import Transformer
from ..host import stored_crs
from ..host.gdal_calls import listening, required
from ..host.qgis_features import make_feature, make_fields
from ..inputs import label_positions
from .placed_labels import LabelMover

# The tables that may cache an extent, each with its columns for the table and the geometries.
_STATISTICS = {
    "geometry_columns_statistics": ("f_table_name", "f_geometry_column"),
    "layer_statistics": ("table_name", "geometry_column"),
    "views_geometry_columns_statistics": ("view_name", "view_geometry"),
    "views_layer_statistics": ("view_name", "view_geometry"),
}


class SqliteTable(FeatureTable):
    """One column of geometries. A table with several has an entry for each."""

    REGISTRY = "geometry_columns"

    def __init__(self, db: sqlite3.Connection, entry: CatalogEntry) -> None:
        super().__init__(db, entry)
        self._row = _registered(db, entry.name, entry.column)[0]
        self._form = str(self._row.get("geometry_format", "SpatiaLite")).lower()

    @staticmethod
    def entries(db: sqlite3.Connection) -> list[CatalogEntry]:
        items = {fold(item.name): item for item in sqlite.schema_items(db, "table", "view")}
        listed = [
            (str(row.get("f_table_name")), str(row.get("f_geometry_column")), row.get("srid"))
            for row in sqlite.select(db, "geometry_columns")
        ]
        listed += [  # SpatiaLite's views have the CRS of their table
            (view["view_name"], view["view_geometry"], row["srid"])
            for view in sqlite.select(db, "views_geometry_columns")
            for row in _registered(db, view["f_table_name"], view["f_geometry_column"])
        ]
        return [
            CatalogEntry(item.name, column, "", _declared_crs(db, srid), item.kind == "view")
            for table, column, srid in listed
            if (item := items.get(fold(table)))
            and (item.kind == "view" or sqlite.has_column(db, item.name, column))
        ]

    @staticmethod
    def register_crs(db: sqlite3.Connection, transformer: Transformer) -> int:
        system, height = transformer.target, transformer.height
        code, definition = epsg_code(system), wkt_of(system, height)
        db.execute(
            "CREATE TABLE IF NOT EXISTS spatial_ref_sys"
            " (srid INTEGER UNIQUE, auth_name TEXT, auth_srid TEXT, srtext TEXT)"
        )
        same = {"auth_name": "none"} if height else {"auth_name": "epsg", "auth_srid": code}
        for row in sqlite.select(db, "spatial_ref_sys", **same):
            declared = _declared_crs(db, row["srid"])
            if (declared.system, declared.height) == (system, height):
                return int(row["srid"])
        wish = table_copy.FIRST_OWN_CRS_ID if height else code
        srid = table_copy.free_crs_id(db, wish, table_copy.SPATIALITE)
        row = {
            "srid": srid,
            "auth_srid": srid,
            **same,
            "ref_sys_name": name_of(system, height),
            "proj4text": stored_crs.spatial_reference(system).ExportToProj4(),
            "srtext": definition,
            "srs_wkt": definition,  # its name before SpatiaLite 4
        }
        sqlite.insert(db, "spatial_ref_sys", row)
        return srid

    @staticmethod
    def set_crs(db: sqlite3.Connection, entry: CatalogEntry, srs_id: int, spans: Floats) -> None:
        _update(db, "geometry_columns", entry, srid=srs_id)
        sides = ("extent_min_x", "extent_max_x", "extent_min_y", "extent_max_y")
        for registry in _STATISTICS:
            _update(db, registry, entry, **dict(zip(sides, spans.tolist())))

    def move_labels(self, transformer: Transformer, reporter: Reporter) -> Collection[str]:
        fields = make_fields((name, float if numeric else str) for name, numeric in self._fields())
        placed, names = label_positions.find(self._styles(), fields), fields.names()
        columns = sorted(placed.field_indices)
        # A table with several columns of geometries comes here once for each.
        first = sqlite.select(self.db, self.REGISTRY, f_table_name=self.entry.name)[0]
        if columns and first == self._row:
            every, mover = (
                ", ".join(map(identifier, names)),
                LabelMover(placed, fields, transformer),
            )
            rows = self.db.execute(f"SELECT {self._key}, {every} FROM {self._table}")
            features = [
                make_feature([row[i] if i in columns else None for i in range(len(row))], None, fid)
                for fid, *row in rows
                if any(row[column] for column in columns)
            ]
            mover.move(features)
            for column in columns:
                self.db.executemany(
                    f"UPDATE {self._table} SET {identifier(names[column])} = ?"
                    f" WHERE {self._key} = ?",
                    [(each[column], each.id()) for each in features if each[column]],
                )
            mover.report(reporter)
        return [names[column] for column in columns]

    def record_conversion(self, transformer: Transformer) -> None:
        """The format has no place for metadata."""

    def _indexes(self, table: str) -> list[str]:
        own = fold(f"idx_{table}_{self.entry.column}")
        return [name for name in sqlite.spatial_indexes(self.db, table) if fold(name) == own]

    def _decoded(self, values: Sequence[bytes]) -> Blobs:
        blobs: list[bytes] = []
        with listening():
            for value in values:
                try:
                    blobs.append(value and PLAIN_HEADER + self._to_wkb(value))
                except (ValueError, RuntimeError) as error:
                    raise DamagedGeometry(len(blobs)) from error
        return Blobs(blobs)

    def _encoded(self, blobs: Blobs, srs_id: int, spans: Floats) -> Sequence[Any]:
        wkbs = [blob[len(PLAIN_HEADER) :] for blob in blobs.blobs()]
        if self._form == "spatialite":
            boxes = spans.T.tolist()
            return [wkb and spatialite.from_wkb(wkb, srs_id, box) for wkb, box in zip(wkbs, boxes)]
        if self._form == "wkt":
            return [wkb and ogr.CreateGeometryFromWkb(wkb).ExportToIsoWkt() for wkb in wkbs]
        return wkbs

    def _to_wkb(self, value: bytes) -> bytes:
        if self._form == "wkt":
            geometry = ogr.CreateGeometryFromWkt(value.decode())
            return bytes(required(geometry).ExportToIsoWkb(ogr.wkbNDR))
        return spatialite.to_wkb(value) if self._form == "spatialite" else value

    def _retype_arcs(self, table: str) -> None:
        code = self._row.get("geometry_type")
        if isinstance(code, int) and code % 1000 == ARCS:
            _update(self.db, "geometry_columns", self.entry, geometry_type=code - ARCS + LINE)

    def _empty_geometry(self, table: str, srs_id: int) -> Any:
        empty = Blobs([empty_blob(srs_id, "GEOMETRYCOLLECTION", z=False, m=False)])
        return self._encoded(empty, srs_id, empty.spans(*empty.read()))[0]


def _registered(db: sqlite3.Connection, table: str, column: str) -> list[Row]:
    return sqlite.select(db, "geometry_columns", f_table_name=table, f_geometry_column=column)


def _update(db: sqlite3.Connection, registry: str, entry: CatalogEntry, **values: object) -> None:
    """Set `values` in the entry's row of a registry, if the file has that registry."""
    if sqlite.has_table(db, registry):
        table, column = _STATISTICS.get(registry, ("f_table_name", "f_geometry_column"))
        db.execute(
            f"UPDATE {registry} SET {', '.join(f'{name} = ?' for name in values)}"
            f" WHERE {table} = ? COLLATE NOCASE AND {column} = ? COLLATE NOCASE",
            (*values.values(), entry.name, entry.column),
        )


def _declared_crs(db: sqlite3.Connection, srid: object) -> DeclaredCrs:
    """The CRS that a row of spatial_ref_sys names: by its WKT or its code, or else as PROJ does."""
    row = next(iter(sqlite.select(db, "spatial_ref_sys", srid=srid)), {})
    code = f"{row.get('auth_name')}:{row.get('auth_srid')}".upper()
    crs = catalog.crs_of_row(code, [str(row.get(key) or "") for key in ("srtext", "srs_wkt")])
    if crs.name or not (text := str(row.get("proj4text") or "")).startswith("+"):
        return crs
    reference = osr.SpatialReference()
    with listening():
        reference.ImportFromProj4(text)
    return stored_crs.from_spatial_reference(reference)._replace(name=text)
