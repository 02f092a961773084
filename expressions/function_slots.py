"""Take expression functions out of QGIS, and put them back, without moving any function.

A parsed expression holds only an index into QGIS's list of functions, and nothing checks it.
So when the plugin is unloaded, each function leaves a stand-in at its index, which the next
load replaces. Expressions that were parsed before then run the new code.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from qgis import core
from qgis.core import QgsExpression, QgsExpressionFunction
from qgis.PyQt import sip

from ..core.reporting.messages import tr

_SPARE = "_gktm_spare_"
# Held outside this module, which QGIS drops with the plugin.
_KEPT: list[Slot] = vars(core).setdefault("_gktm_functions", [])


class Slot(QgsExpressionFunction):
    """An expression function that reads only its arguments, and by itself only gives an error.

    It is never deleted, because a render thread may be about to call it.
    """

    def __init__(self, name: str, parameters: Sequence[Any], group: str, help_text: str) -> None:
        super().__init__(name, list(parameters), group, help_text)
        sip.transferto(self, None)
        _KEPT.append(self)
        self._not_loaded = tr("The plugin gktm is not loaded.")

    def func(self, values: Any, context: Any, parent: Any, node: Any) -> Any:
        parent.setEvalErrorString(self._not_loaded)
        return None

    def usesGeometry(self, node: Any) -> bool:
        return False

    def referencedColumns(self, node: Any) -> Any:
        return set()


def put_in(functions: Sequence[Slot]) -> None:
    """Register the functions, each in the place of its stand-in if it has one."""
    if len(_KEPT) > len(functions):  # or this is the first load, and QGIS's list is long
        _replace({f"_{function.name()}": function for function in functions})
    for function in functions:
        QgsExpression.registerFunction(function)  # refused for those already in place


def take_out(functions: Sequence[Slot]) -> None:
    """Replace each function by a stand-in."""
    _replace({f.name(): _stand_in(f"_{f.name()}", f.parameters()) for f in functions})


def _stand_in(name: str, parameters: Sequence[Any] = ()) -> Slot:
    # The expression builder hides this group, and names that begin with an underscore.
    return Slot(name, parameters, "deprecated", "")


def _replace(replacements: Mapping[str, Slot]) -> None:
    """Replace functions by name, keeping every index.

    QGIS can only remove and append, so the end of its list is turned once round.
    """
    functions: list[Any] = QgsExpression.Functions()
    first = next((i for i, f in enumerate(functions) if f.name() in replacements), None)
    if first is None:
        return
    if not functions[-1].name().startswith(_SPARE):
        # Nothing calls it, so no index in use is ever past the end, even for a moment.
        functions.append(_stand_in(f"{_SPARE}{id(functions[-1])}_{len(functions)}"))
        QgsExpression.registerFunction(functions[-1])
    for function in functions[first:]:
        if QgsExpression.unregisterFunction(function.name()):
            QgsExpression.registerFunction(replacements.get(function.name(), function))
