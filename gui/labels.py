"""Show labels, not keys, in Processing's own dialogs.

QGIS lists a static-string choice by its values, and "d48geo" does not say that it
is not GPS. The widget stays QGIS's own, and so do its values; only the texts change.
"""

from __future__ import annotations

from typing import Any

from qgis.PyQt import sip
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QComboBox, QWidget

from ..algorithms import choices

_PENDING = "gktm_relabel_pending"


class Labelled:
    """Named in a parameter's metadata. Calling it gives QGIS's wrapper, not an instance."""

    def __new__(cls, parameter: Any, dialog: QWidget, row: int = 0, column: int = 0) -> Any:
        from processing.gui.wrappers import WidgetWrapperFactory

        metadata = parameter.metadata()
        parameter.setMetadata({})
        try:
            wrapper = WidgetWrapperFactory.create_wrapper(parameter, dialog, row, column)
        finally:
            parameter.setMetadata(metadata)
        if not dialog.property(_PENDING):
            # The widgets are made after this returns.
            dialog.setProperty(_PENDING, True)
            QTimer.singleShot(0, lambda: _relabel(dialog))
        return wrapper


def _relabel(dialog: QWidget) -> None:
    if sip.isdeleted(dialog):
        return
    dialog.setProperty(_PENDING, False)
    for box in dialog.findChildren(QComboBox):
        keys = [box.itemText(index) for index in range(box.count())]
        if all(key in choices.LABELS and box.itemData(i) == key for i, key in enumerate(keys)):
            for index, key in enumerate(keys):
                box.setItemText(index, f"{choices.label(key)}  [{key}]")
