"""The choices that few runs need, made from the algorithm's own parameters."""

from __future__ import annotations

from typing import Any

from qgis.gui import QgsCollapsibleGroupBoxBasic
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QLineEdit, QVBoxLayout, QWidget

from ..core.methods import METHODS
from ..core.reporting.messages import tr
from .subjects import Subject, Writes
from .task import algorithm
from .widgets import ChoiceBox, Form, remembered_check_box


class OptionsBox(QgsCollapsibleGroupBoxBasic):
    """The folded box “More options”."""

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(tr("More options"))
        # The box shows and hides its own children, so the rows lie one level deeper.
        body = QWidget()
        QVBoxLayout(self).addWidget(body)
        self._form = Form(body)
        self._form.setContentsMargins(0, 0, 0, 0)
        self.method = ChoiceBox(METHODS, "method", METHODS[0])
        self.method.currentIndexChanged.connect(self.changed)
        self.add_zone = remembered_check_box(tr("Add the zone layer"), "add_zone", False)
        self.add_warnings = remembered_check_box(tr("Add the warning layer"), "add_warnings", True)
        self._form.add(tr("Method"), self.method)
        self._form.add("", self.add_zone)
        self._form.add("", self.add_warnings)
        self.fields: dict[str, Any] = {}
        self._shown: tuple[str, ...] = ()
        self.setCollapsed(True)

    def show_for(self, subject: Subject) -> None:
        """Show the options that suit `subject`, and hide the others."""
        chosen, self._shown = algorithm(subject.algorithm), subject.options
        for name in self._shown:
            if name not in self.fields:
                self._add(chosen.parameterDefinition(name))
        for name, field in self.fields.items():
            self._form.show_row(field, name in self._shown)
        self._form.show_row(self.add_warnings, subject.writes == Writes.LAYER)

    def clear(self) -> None:
        """Reset the fields, since one input's columns or axes say nothing of the next."""
        for field in self.fields.values():
            if isinstance(field, ChoiceBox):
                field.reset()
            elif isinstance(field, QCheckBox):
                field.setChecked(False)
            else:
                field.clear()

    def values(self) -> dict[str, Any]:
        """The algorithm's parameters, from the fields that are shown."""
        return {"METHOD": self.method.key, **{n: _value(self.fields[n]) for n in self._shown}}

    def _add(self, definition: Any) -> None:
        title = definition.description()
        field: Any
        if definition.type() == "enum":
            field = ChoiceBox(definition.options(), default=definition.defaultValue())
            field.currentIndexChanged.connect(self.changed)
        elif definition.type() == "boolean":
            title, field = "", QCheckBox(title)
            field.toggled.connect(self.changed)
        else:
            field = QLineEdit()
            field.textChanged.connect(self.changed)
        self.fields[definition.name()] = field
        self._form.add(title, field)


def _value(field: Any) -> Any:
    if isinstance(field, ChoiceBox):
        return field.key
    return field.isChecked() if isinstance(field, QCheckBox) else field.text().strip()
