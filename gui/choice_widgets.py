"""Show captions, not keys, in Processing's own dialogs.

QGIS lists a static-string choice by its values, and "d48geo" does not say that it
is not GPS. The widget stays QGIS's own, and so do its values; only the texts change.
A parameter's metadata names the factory from QGIS 3.40 on, and the wrapper before that.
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


class CaptionedChoiceFactory(QgsProcessingParameterWidgetFactoryInterface):
    """Makes the widget of a choice parameter, with captions."""

    def parameterType(self) -> str:
        return "gktm_choice"

    def createWidgetWrapper(self, parameter: Any, kind: Any) -> Any:
        create = _gui.processingGuiRegistry().createParameterWidgetWrapper
        return _with_captions(create, parameter, kind)

    def register(self) -> None:
        """Offer the factory to QGIS, and only then name it: an unknown type gets no widget."""
        if compat.HAS_WIDGET_FACTORIES:
            _gui.processingGuiRegistry().addParameterWidgetFactory(self)
            resources.choice_widget = {"widget_type": self.parameterType()}

    def unregister(self) -> None:
        if "widget_type" in resources.choice_widget:
            resources.choice_widget = resources.CHOICE_WRAPPER
            _gui.processingGuiRegistry().removeParameterWidgetFactory(self)


class CaptionedChoiceWrapper:
    """Stands for a wrapper class, but calling it gives QGIS's own wrapper, with captions."""

    def __new__(cls, parameter: Any, dialog: QWidget, row: int = 0, column: int = 0) -> Any:
        from processing.gui.wrappers import WidgetWrapperFactory

        return _with_captions(WidgetWrapperFactory.create_wrapper, parameter, dialog, row, column)


def _with_captions(create: Any, parameter: Any, *arguments: Any) -> Any:
    """The wrapper that `create` makes for a plain choice, which soon gets its captions."""
    metadata = parameter.metadata()
    parameter.setMetadata({})
    try:
        wrapper = create(parameter, *arguments)
    finally:
        parameter.setMetadata(metadata)
    _CaptionTimer(wrapper)
    return wrapper


class _CaptionTimer(QObject):
    """Sets the captions once the wrapper has made its widget. It is deleted with the wrapper."""

    def __init__(self, wrapper: Any) -> None:
        super().__init__(wrapper)
        # Python may collect its half of the wrapper, and would take this along.
        sip.transferto(self, self)
        self.startTimer(0)

    def timerEvent(self, event: Any) -> None:
        self.killTimer(event.timerId())
        _set_captions(self.parent())


def _set_captions(wrapper: Any) -> None:
    # In the model designer, the wrapper is itself a widget around the choice.
    widget = wrapper if isinstance(wrapper, QWidget) else wrapper.wrappedWidget()
    for box in [widget, *widget.findChildren(QComboBox)] if widget is not None else []:
        if isinstance(box, QComboBox):
            for index in range(box.count()):
                key = box.itemText(index)
                if key in choices.LABELS and box.itemData(index) == key:
                    box.setItemText(index, f"{choices.label(key)}  [{key}]")
