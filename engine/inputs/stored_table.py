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
from qgis.core import QgsFieldConstraints, QgsVectorLayer, QgsWkbTypes

from ...core.storage.sqlite import QGIS_TABLES, is_format_trigger
from ..host import compat
from ..host.gdal_calls import configured, listening, open_dataset
from ..host.locations import DATABASES, Location
from ..host.qgis_features import FieldRules

_WITH_RULES = (*DATABASES, "OpenFileGDB", "FileGDB")
_MANY_GEOMETRIES = ("SQLite", "GML", "Parquet")
_ANY_GEOMETRY = (ogr.wkbUnknown, ogr.wkbGeometryCollection)
_SAMPLE_FEATURES = 200
_CORNERS = ("lowerCorner", "upperCorner", "coordinates")
_FEATURE_BOX = re.compile(r"(?s)[mM]embers?>\s*<[^>]*>\s*(<gml:boundedBy>.*?</gml:boundedBy>)")
_QUOTED = re.compile(r"""'[^']*'|"[^"]*"|`[^`]*`""")
_LITERAL = re.compile(r"(-?[\d.]+|'(?:[^']|'')*'|CURRENT_(?:DATE|TIME|TIMESTAMP))(?:::[\w ]+)?")
_TABLE_RULE = re.compile(
    r"\b(CHECK(?=\s*\()|REFERENCES|UNIQUE(?=\s*\([^)]*,| INDEX))",
    re.IGNORECASE,
)


class StoredTable:
    """The table behind a layer. Create it in the main thread; it opens the file only if asked."""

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
        has_wkt = self.driver == "CSV" and layer.wkbType() != QgsWkbTypes.Type.NoGeometry
        names = provider.fields().names() if has_wkt else []
        self.wkt_field: str = next((name for name in names if name.upper() == "WKT"), "")
        self._provider: str = layer.providerType()
        self._provider_rules = {} if self.driver else _provider_rules(provider)

    @cached_property
    def _dataset(self) -> Any:
        """GDAL's dataset, or None. It owns the tables and domains that are taken from it."""
        return open_dataset(self._path) if self.driver else None

    def box_fields(self, names: Iterable[str]) -> list[str]:
        """Those of the fields that GDAL 3.10 makes of a GML feature's box, if it has no schema."""
        suspects = [name for name in names if name in _CORNERS] if self.driver == "GML" else []
        if not suspects:
            return []
        with suppress(OSError), open(self._location.path, "rb") as stream:
            head = stream.read(1 << 16).decode("latin-1")
            boxes = "".join(_FEATURE_BOX.findall(head))
            return [
                name
                for name in suspects
                if f"<gml:{name}" in boxes and not re.search(rf"<(?!gml:)(\w+:)?{name}\b", head)
            ]
        return []

    def other_layers(self) -> list[str]:
        """The names of the file's other layers, if the source is a bare path and so skips them."""
        dataset: Any = self._dataset if self._first_of_many else None
        names = []
        with listening():
            for index in range(1, dataset.GetLayerCount() if dataset else 0):
                other = dataset.GetLayer(index)
                # GPX has five layers, whatever it holds.
                if self.driver != "GPX" or other.GetNextFeature() is not None:
                    names.append(other.GetName())
        return [name for name in names if name not in QGIS_TABLES]

    def other_geometries(self) -> list[str]:
        """The names of the geometry columns after the first, which QGIS does not read."""
        return self.geometry_columns()[1:] if self.driver in _MANY_GEOMETRIES else []

    def geometry_columns(self) -> list[str]:
        table = self._table(self._dataset)
        count = 0 if table is None else table.GetLayerDefn().GetGeomFieldCount()
        return [table.GetLayerDefn().GetGeomFieldDefn(i).GetName() for i in range(count)]

    def definitions(self) -> dict[str, Any]:
        """GDAL's definition of each field, by its name."""
        table = self._table(self._dataset)
        return {} if table is None else {field.GetName(): field for field in table.schema}

    def has_index(self) -> bool:
        """Whether the table has a spatial index."""
        table = self._table(self._dataset)
        return table is not None and bool(table.TestCapability(ogr.OLCFastSpatialFilter))

    def is_spatialite(self) -> bool:
        """Whether the file is a SpatiaLite database, and not a plain SQLite one."""
        if self.driver != "SQLite":
            return self._provider == "spatialite"
        return bool(self._select("spatial_index_enabled + 1", "geometry_columns", "f_table_name"))

    def takes_any_geometry(self) -> bool:
        table = self._table(self._dataset)
        return table is not None and ogr.GT_Flatten(table.GetGeomType()) in _ANY_GEOMETRY

    def whole_number_fields(self) -> list[str]:
        """The names of the fields that GDAL can read as whole numbers."""
        dataset = self._open_exactly()
        table = self._table(dataset)
        fields = () if table is None else table.schema
        return [f.GetName() for f in fields if f.GetType() in (ogr.OFTInteger, ogr.OFTInteger64)]

    def has_text_objects(self) -> bool:
        """Whether a MapInfo table begins with texts, which QGIS shows as bare points."""
        table = self._table(self._dataset) if self.driver == "MapInfo File" else None
        with listening():
            first = islice(
                () if table is None else iter(table.GetNextFeature, None), _SAMPLE_FEATURES
            )
            return any((feature.GetStyleString() or "").startswith("LABEL") for feature in first)
        return False

    def is_unicode_drawing(self) -> bool:
        """Whether this is a DXF of 2007 or later, whose UTF-8 GDAL would read in a code page."""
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

    def rules(self) -> dict[str, FieldRules]:
        """The rules of each field that has any, by its name. The primary key is left out."""
        table = self._table(self._dataset) if self.driver in _WITH_RULES else None
        rules = dict(self._provider_rules)
        with listening():
            for field in table.schema if table is not None else ():
                name = field.GetDomainName() if compat.gdal_has_field_domains() else ""
                domain = self._dataset.GetFieldDomain(name) if name else None
                rules[field.GetName()] = FieldRules(
                    not field.IsNullable(), bool(field.IsUnique()), field.GetDefault() or "", domain
                )
        return {name: rule for name, rule in rules.items() if any(rule)}

    def table_rules(self) -> list[str]:
        """The SQL keywords of the table's triggers, and of constraints that are not one field's."""
        texts = self._select("sql", "sqlite_master WHERE type <> 'trigger'", "tbl_name")
        words = {
            word.upper() for sql in texts for word in _TABLE_RULE.findall(_QUOTED.sub("", sql))
        }
        for name in self._select("name", "sqlite_master WHERE type = 'trigger'", "tbl_name"):
            if not is_format_trigger(name, self._location.table, self.geometry_columns()):
                words.add("TRIGGER")
        return sorted(words)

    def gdal_features(self, only: Iterable[str] | None = None) -> Callable[[int], Any]:
        """A function from a feature's id to GDAL's own feature, or to None.

        Call that function in the table's order, under `listening`. `only` names the fields to read.
        """
        dataset = self._open_exactly()
        table = self._table(dataset)
        if table is not None and only is not None:
            ignored = {field.GetName() for field in table.schema} - set(only)
            table.SetIgnoredFields([*ignored, "OGR_GEOMETRY", "OGR_STYLE"])
        can_jump = table is not None and table.TestCapability("RandomRead")
        in_step = True

        def look_up(fid: int, _keep_open: Any = dataset) -> Any:
            nonlocal in_step
            if table is None or fid < 0:
                return None
            # Reading on is far quicker than looking up, and some formats can do nothing else.
            while in_step and (feature := table.GetNextFeature()) is not None:
                if feature.GetFID() == fid:
                    return feature
                in_step = not can_jump
            in_step = False
            return table.GetFeature(fid)

        return look_up

    def _open_exactly(self) -> Any:
        """Open the file anew, with the options that give its exact values."""
        # ADJUST_TYPE reads a shapefile's wide columns as whole numbers, if all values fit.
        options = ["ADJUST_TYPE=YES"] if self.driver == "ESRI Shapefile" else []
        with configured(**({"DXF_ENCODING": "UTF-8"} if self.is_unicode_drawing() else {})):
            return open_dataset(self._path, open_options=options)

    def _table(self, dataset: Any) -> Any:
        with listening():
            return dataset.GetLayer(self._location.table or self._index) if dataset else None
        return None

    def _select(self, column: str, source: str, key: str) -> list[str]:
        """`column` of the rows whose `key` is this table's name. `source` follows FROM in SQL."""
        dataset: Any = self._dataset if self.driver in DATABASES else None
        values = []
        with listening():
            rows = dataset and dataset.ExecuteSQL(f"SELECT {key}, {column} FROM {source}")
            if rows is not None:
                name = self._location.table.lower()
                values = [row.GetField(1) for row in rows if str(row.GetField(0)).lower() == name]
                dataset.ReleaseResultSet(rows)
        return [value for value in values if value]


def _provider_rules(provider: Any) -> dict[str, FieldRules]:
    """The field rules that a provider other than OGR reports, such as PostGIS."""
    flags, rules = QgsFieldConstraints.Constraint, {}
    for index, field in enumerate(provider.fields()):
        if index not in provider.pkAttributeIndexes():
            given, clause = field.constraints().constraints(), provider.defaultValueClause(index)
            literal = _LITERAL.fullmatch(clause or "")
            rules[field.name()] = FieldRules(
                bool(given & flags.ConstraintNotNull),
                bool(given & flags.ConstraintUnique),
                literal[1] if literal else "",
                has_native_default=bool(clause and not literal),
            )
    return rules
