"""What a layer's file or table holds that QGIS's features do not show."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from osgeo import ogr
from qgis.core import QgsFieldConstraints, QgsVectorLayer

from ..host import compat
from ..host.gdal_calls import configured, listening, open_dataset
from ..host.locations import Location
from ..host.qgis_features import Rules

_DATABASES = ("GPKG", "SQLite")
_WITH_RULES = (*_DATABASES, "OpenFileGDB", "FileGDB")
_MANY_GEOMETRIES = ("SQLite", "GML", "Parquet")
_ANY_GEOMETRY = (ogr.wkbUnknown, ogr.wkbGeometryCollection)
_SAMPLE = 200
_QUOTED = re.compile(r"""'[^']*'|"[^"]*"|`[^`]*`""")
_LITERAL = re.compile(r"(-?[\d.]+|'(?:[^']|'')*'|CURRENT_(?:DATE|TIME|TIMESTAMP))(?:::[\w ]+)?")
_TABLE_RULE = re.compile(
    r"\b(CHECK(?=\s*\()|REFERENCES|UNIQUE(?=\s*\([^)]*,| INDEX)|(?<=^CREATE )TRIGGER)",
    re.IGNORECASE,
)
# Those that keep up a GeoPackage's or SpatiaLite's own tables.
_FORMATS_TRIGGER = re.compile(
    r"CREATE TRIGGER \W?(rtree|trigger_\w+_feature_count|(gg|gi|gc|tm|ms)[iud]|fg[st][iu])_",
    re.IGNORECASE,
)


class StoredTable:
    """Made in the main thread. It opens the file only when asked."""

    def __init__(self, layer: QgsVectorLayer, location: Location) -> None:
        provider: Any = layer.dataProvider()
        # GDAL's name for the format; "" for QGIS's other providers.
        self.driver: str = provider.storageType() if layer.providerType() == "ogr" else ""
        # GDAL's own path differs from the file's for what lies in a ZIP.
        self._location, self._path = location, layer.source().partition("|")[0]
        index = re.search(r"\|layerid=(\d+)", layer.source())
        self._index = int(index[1]) if index else 0
        chosen = index or "|layername=" in layer.source()
        self._first_of_many = bool(self.driver) and not chosen and provider.subLayerCount() > 1
        # GDAL shows the column that holds a CSV's geometries as a field too.
        names = provider.fields().names() if self.driver == "CSV" and layer.isSpatial() else []
        self.wkt_field: str = next((name for name in names if name.upper() == "WKT"), "")
        self._rules = {} if self.driver else _provider_rules(provider)

    @cached_property
    def _dataset(self) -> Any:
        """Or None. It owns the tables and domains that are taken from it."""
        return open_dataset(self._path) if self.driver else None

    def other_layers(self) -> list[str]:
        """The layers with features that a bare path passes over."""
        dataset: Any = self._dataset if self._first_of_many else None
        names = []
        with listening():
            for index in range(1, dataset.GetLayerCount() if dataset else 0):
                other = dataset.GetLayer(index)
                # GPX has five layers, whatever it holds.
                if self.driver != "GPX" or other.GetNextFeature() is not None:
                    names.append(other.GetName())
        return [name for name in names if name not in ("layer_styles", "qgis_projects")]

    def other_geometries(self) -> list[str]:
        """QGIS reads only the first column of geometries."""
        table: Any = self._table(self._dataset) if self.driver in _MANY_GEOMETRIES else None
        count = 0 if table is None else table.GetLayerDefn().GetGeomFieldCount()
        return [table.GetLayerDefn().GetGeomFieldDefn(i).GetName() for i in range(1, count)]

    def takes_any_geometry(self) -> bool:
        table = self._table(self._dataset)
        return table is not None and ogr.GT_Flatten(table.GetGeomType()) in _ANY_GEOMETRY

    def whole_number_fields(self) -> list[str]:
        dataset = self._open_exactly()
        table = self._table(dataset)
        fields = () if table is None else table.schema
        return [f.GetName() for f in fields if f.GetType() in (ogr.OFTInteger, ogr.OFTInteger64)]

    def has_text_objects(self) -> bool:
        """Whether a MapInfo table begins with texts, which QGIS shows as bare points."""
        table = self._table(self._dataset) if self.driver == "MapInfo File" else None
        with listening():
            first = islice(() if table is None else iter(table.GetNextFeature, None), _SAMPLE)
            return any((feature.GetStyleString() or "").startswith("LABEL") for feature in first)
        return False

    def is_unicode_drawing(self) -> bool:
        """From AutoCAD 2007 on a DXF is UTF-8, but GDAL reads it in the code page that it names."""
        if self.driver == "DXF":
            with suppress(OSError), open(self._location.path, "rb") as stream:
                version = re.search(rb"\$ACADVER\s+1\s+AC(\d+)", stream.read(4096))
                return version is not None and int(version[1]) >= 1021
        return False

    def styles(self) -> list[str | bytes]:
        """The QML that is saved beside the file, or in it."""
        with suppress(OSError, ValueError):
            return [Path(self._location.path).with_suffix(".qml").read_bytes()]
        return [*self._select("styleQML", "layer_styles", "f_table_name")]

    def rules(self) -> dict[str, Rules]:
        """By name, for the fields that have any. The key's own are left out."""
        if self.driver not in _WITH_RULES:
            return {name: rule for name, rule in self._rules.items() if any(rule)}
        table = self._table(self._dataset)
        rules = {}
        with listening():
            for field in table.schema if table is not None else ():
                name = field.GetDomainName() if compat.gdal_has_field_domains() else ""
                domain = self._dataset.GetFieldDomain(name) if name else None
                rules[field.GetName()] = Rules(
                    not field.IsNullable(), bool(field.IsUnique()), field.GetDefault() or "", domain
                )
        return {name: rule for name, rule in rules.items() if any(rule)}

    def table_rules(self) -> list[str]:
        """The SQL words for triggers, and for constraints that belong to no one field."""
        own = self._select("sql", "sqlite_master", "tbl_name")
        texts = (_QUOTED.sub("", sql) for sql in own if not _FORMATS_TRIGGER.match(sql))
        return sorted({word.upper() for text in texts for word in _TABLE_RULE.findall(text)})

    def originals(self, only: Iterable[str] | None = None) -> Callable[[int], Any]:
        """A function from an id to GDAL's own feature, or None. Ask in order, under `listening`."""
        dataset = self._open_exactly()
        table = self._table(dataset)
        if table is not None and only is not None:
            ignored = {field.GetName() for field in table.schema} - set(only)
            table.SetIgnoredFields([*ignored, "OGR_GEOMETRY", "OGR_STYLE"])
        random = table is not None and table.TestCapability("RandomRead")
        in_step = True

        def original(fid: int, _owner: Any = dataset) -> Any:
            nonlocal in_step
            if table is None or fid < 0:
                return None
            # Reading on is far quicker than looking up, and some formats can do nothing else.
            while in_step and (feature := table.GetNextFeature()) is not None:
                if feature.GetFID() == fid:
                    return feature
                in_step = not random
            in_step = False
            return table.GetFeature(fid)

        return original

    def _open_exactly(self) -> Any:
        # With this GDAL reads a shapefile's wide columns as whole numbers, if all values fit.
        options = ["ADJUST_TYPE=YES"] if self.driver == "ESRI Shapefile" else []
        with configured(**({"DXF_ENCODING": "UTF-8"} if self.is_unicode_drawing() else {})):
            return open_dataset(self._path, open_options=options)

    def _table(self, dataset: Any) -> Any:
        with listening():
            return dataset.GetLayer(self._location.table or self._index) if dataset else None
        return None

    def _select(self, column: str, table: str, key: str) -> list[str]:
        """`column` of the rows of `table` whose `key` is this table's name."""
        dataset: Any = self._dataset if self.driver in _DATABASES else None
        values = []
        with listening():
            rows = dataset and dataset.ExecuteSQL(f"SELECT {key}, {column} FROM {table}")
            if rows is not None:
                name = self._location.table.lower()
                values = [row.GetField(1) for row in rows if str(row.GetField(0)).lower() == name]
                dataset.ReleaseResultSet(rows)
        return [value for value in values if value]


def _provider_rules(provider: Any) -> dict[str, Rules]:
    kinds, rules = QgsFieldConstraints.Constraint, {}
    for index, field in enumerate(provider.fields()):
        if index not in provider.pkAttributeIndexes():
            given, clause = field.constraints().constraints(), provider.defaultValueClause(index)
            literal = _LITERAL.fullmatch(clause or "")
            rules[field.name()] = Rules(
                bool(given & kinds.ConstraintNotNull),
                bool(given & kinds.ConstraintUnique),
                literal[1] if literal else "",
                foreign=bool(clause and not literal),
            )
    return rules
