"""Move hand-placed labels in a project's copy: in its auxiliary storage, and in ordinary fields."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

from qgis.core import QgsFields

from ...core.conversion.label_styles import position_sources
from ...core.errors import FileError
from ...core.reporting.messages import listed, quoted, tr
from ...core.reporting.reporter import Reporter
from ..host.qgis_features import fields_of, make_fields
from ..inputs import label_positions
from ..inputs.label_positions import LabelPlacement, LabelPosition
from ..vector.placed_labels import LabelMover
from .attribute_tables import FileTable, ListTable
from .project_layers import ProjectLayer

_AUXILIARY = "auxiliary_storage_"
# Where a layer's XML names its fields. QGIS 2 lists them in <edittypes>.
_FIELD_LISTS = {"aliases": "field", "edittypes": "name", "expressionfields": "name"}
_ANY_FIELDS = ("any",) * 2000  # to see whether a style places labels, without opening the file


class ProjectLabels:
    """Moves labels layer by layer. A field is moved once, however many layers use it."""

    def __init__(self, root: Element, layers: Sequence[ProjectLayer], auxiliary: Path) -> None:
        self._in_layouts = root.findall(".//LayerStyles/LayerStyle")
        self._layers, self._auxiliary = {layer.id: layer for layer in layers}, auxiliary
        self._moved: dict[tuple[Path, str], set[str]] = {}
        self._moved_by_file: dict[str, set[str]] = {}

    def move(self, layer: ProjectLayer, reporter: Reporter) -> None:
        """Move one converted layer's labels, and warn of those that stay behind."""
        styles = [layer.element, *(s for s in self._in_layouts if s.get("layerid") == layer.id)]
        names: list[str] = []  # of all its fields, in QGIS's order

        def find(fields: QgsFields) -> list[LabelPosition]:
            return label_positions.find(styles, fields, names).positions

        if self._auxiliary.is_file() and layer.element.find("auxiliaryLayer[@key]") is not None:
            _move(layer, find, _AUXILIARY, FileTable(self._auxiliary, layer.id), (), reporter)
        if not any(any(position_sources(style, _ANY_FIELDS)) for style in styles):
            return
        left = _field_names(layer)
        for prefix, owner in self._tables(layer):
            if path := owner.copy:
                dialect = owner.dialect
                table = ListTable(owner, path, dialect) if dialect else FileTable(path, owner.table)
                if not names:
                    own = filter(None, (table.key, *table.fields.names()))
                    names = list(dict.fromkeys((*own, *left)))
                converted = dialect.columns if dialect and owner.moved else ()
                moved = self._moved.setdefault((path, owner.table), set(converted))
                moved |= _move(layer, find, prefix, table, moved, reporter)
                self._moved_by_file.setdefault(owner.file_name, set()).update(moved)
                left = [n for n in left if n.removeprefix(prefix) not in table.fields.names()]
        positions = find(make_fields((name, float) for name in left))
        if stuck := [left[index] for position in positions for index in position[:2]]:
            reporter.warn(
                tr(
                    "Labels are placed by the fields {names}, which are virtual or joined and were "
                    "not moved. Check them.",
                    names=listed(map(quoted, stuck)),
                )
            )

    def moved_fields(self, file_name: str) -> set[str]:
        """The fields that have been converted in the file that the report calls `file_name`."""
        return self._moved_by_file.get(file_name, set())

    def _tables(self, layer: ProjectLayer) -> list[tuple[str, ProjectLayer]]:
        """The layer and those joined to it, each with the prefix that its fields get."""
        tables = [("", layer)]
        for join in layer.element.iterfind("vectorjoins/join"):
            if other := self._layers.get(join.get("joinLayerId", "")):
                custom = join.get("hasCustomPrefix") == "1"
                tables.append((join.get("customPrefix", "") if custom else f"{other.name}_", other))
        return tables


def _field_names(layer: ProjectLayer) -> list[str]:
    """The fields that the project knows the layer to have, outside the auxiliary storage."""
    names = (
        field.get(key, "")
        for tag, key in _FIELD_LISTS.items()
        for field in layer.element.iterfind(f"{tag}/*")
    )
    return [name for name in dict.fromkeys(names) if not name.startswith(_AUXILIARY)]


def _move(
    layer: ProjectLayer,
    find: Callable[[QgsFields], list[LabelPosition]],
    prefix: str,
    table: FileTable | ListTable,
    done: Collection[str],
    reporter: Reporter,
) -> set[str]:
    """Convert the table's fields in which `find` sees positions, but for those that are `done`.

    Returns their names.
    """
    if layer.transformer is None:
        return set()
    names, shown = table.fields.names(), table.fields.toList()
    for field in shown:
        field.setName(prefix + field.name())
    positions = [p for p in find(fields_of(shown)) if names[p.east] not in done]
    columns = sorted({index for position in positions for index in position[:2]})
    features = table.features(columns) if columns else []
    before = [feature.attributes() for feature in features]
    labels = LabelMover(LabelPlacement(positions, []), fields_of(shown), layer.transformer)
    labels.move(features)
    changes = {
        feature.id(): changed
        for feature, old in zip(features, before)
        if (changed := {c: feature[c] for c in columns if feature[c] != old[c]})
    }
    try:
        if changes:
            table.write(changes)
        labels.report(reporter)
    except FileError as error:
        reporter.warn(f"{tr('Its hand-placed labels cannot be moved.')} {error}")
    return {names[column] for column in columns}
