"""Show labels, not keys, in Processing's own dialogs.

QGIS lists a static-string choice by its values, and "d48geo" does not say that it
is not GPS. The widget stays QGIS's own, and so do its values; only the texts change.
A parameter's metadata names `Factory` from QGIS 3.40 on, and `Labelled` before that.
"""

from __future__ import annotations

from typing import Any

from qgis.gui import QgsGui, QgsProcessingParameterWidgetFactoryInterface
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject
from qgis.PyQt.QtWidgets import QComboBox, QWidget

from ..algorithms.common import resources
from ..engine.host import choices, compat

_gui: Any = QgsGui


class Factory(QgsProcessingParameterWidgetFactoryInterface):
    def parameterType(self) -> str:
        return "gktm_choice"

    def createWidgetWrapper(self, parameter: Any, kind: Any) -> Any:
        create = _gui.processingGuiRegistry().createParameterWidgetWrapper
        return _labelled(create, parameter, kind)

    def register(self) -> None:
        """QGIS makes no widget at all for a type that it does not know."""
        if compat.HAS_WIDGET_FACTORIES:
            _gui.processingGuiRegistry().addParameterWidgetFactory(self)
            resources.choice_widget = {"widget_type": self.parameterType()}

    def unregister(self) -> None:
        if "widget_type" in resources.choice_widget:
            resources.choice_widget = resources.CHOICE_WRAPPER
            _gui.processingGuiRegistry().removeParameterWidgetFactory(self)


class Labelled:
    """Calling it gives QGIS's wrapper, not an instance."""

    def __new__(cls, parameter: Any, dialog: QWidget, row: int = 0, column: int = 0) -> Any:
        from processing.gui.wrappers import WidgetWrapperFactory

        return _labelled(WidgetWrapperFactory.create_wrapper, parameter, dialog, row, column)


def _labelled(create: Any, parameter: Any, *arguments: Any) -> Any:
    """The wrapper that `create` makes for a plain choice."""
    metadata = parameter.metadata()
    parameter.setMetadata({})
    try:
        wrapper = create(parameter, *arguments)
    finally:
        parameter.setMetadata(metadata)
    _Soon(wrapper)
    return wrapper


class _Soon(QObject):
    """Relabels its parent's widget, which is made after the wrapper, and goes if that does."""

    def __init__(self, wrapper: Any) -> None:
        super().__init__(wrapper)
        # Python may collect its half of the wrapper, and would take this along.
        sip.transferto(self, self)
        self.startTimer(0)

    def timerEvent(self, event: Any) -> None:
        self.killTimer(event.timerId())
        _relabel(self.parent())


def _relabel(wrapper: Any) -> None:
    # In the model designer, the wrapper is itself a widget around the choice.
    widget = wrapper if isinstance(wrapper, QWidget) else wrapper.wrappedWidget()
    for box in [widget, *widget.findChildren(QComboBox)] if widget is not None else []:
        if isinstance(box, QComboBox):
            for index in range(box.count()):
                key = box.itemText(index)
                if key in choices.LABELS and box.itemData(index) == key:
                    box.setItemText(index, f"{choices.label(key)}  [{key}]")
