"""The expression functions. They keep no state, so any thread may call them."""

from __future__ import annotations

import html
from typing import Any, NamedTuple

from qgis.core import QgsExpression, QgsExpressionFunction

from ..core.errors import GktmError
from ..core.systems import SYSTEMS
from ..core.text import later, tr
from . import choices, compat

GROUP = "gktm"
_SYSTEM = {"system": choices.AUTO}


class Definition(NamedTuple):
    name: str
    required: tuple[str, ...]
    optional: dict[str, str]
    summary: str
    example: str


DEFINITIONS = (
    Definition(
        "transform",
        ("geometry", "source", "target"),
        {"method": "triangles"},
        later(
            "Converts a geometry between two systems, with the default datum model. A geometry "
            "without a result is an error. It cannot warn: test with gktm_in_zone."
        ),
        "gktm_transform($geometry, 'd48gk', 'd96tm')",
    ),
    Definition(
        "scale",
        ("geometry",),
        _SYSTEM,
        later("The grid's scale factor at a point, or at a geometry's centroid."),
        "gktm_scale(make_point(14.5, 46.05), 'd96geo') → 0.9999184",
    ),
    Definition(
        "convergence",
        ("geometry",),
        _SYSTEM,
        later(
            "The meridian convergence at a point, or at a geometry's centroid: degrees clockwise "
            "from true north to grid north."
        ),
        "gktm_convergence(make_point(14.5, 46.05), 'd96geo') → -0.359977",
    ),
    Definition(
        "bearing",
        ("point_a", "point_b"),
        _SYSTEM,
        later(
            "The grid bearing from one point to another, from 0 to 360° clockwise from grid "
            "north. NULL if the points are equal."
        ),
        "gktm_bearing(start_point($geometry), end_point($geometry))",
    ),
    Definition(
        "in_zone",
        ("geometry",),
        _SYSTEM,
        later("True if every vertex is in the 3°15′ zone and between 45.40° and 46.90° N."),
        "gktm_in_zone($geometry)",
    ),
)


class Function(QgsExpressionFunction):
    def __init__(self, definition: Definition) -> None:
        parameter = QgsExpressionFunction.Parameter
        parameters = [parameter(name) for name in definition.required]
        parameters += [parameter(name, True, value) for name, value in definition.optional.items()]
        super().__init__(f"gktm_{definition.name}", parameters, GROUP, _help(definition))
        self._name = definition.name

    def func(self, values: Any, context: Any, parent: Any, node: Any) -> Any:
        if any(map(compat.is_null, values)):
            return None
        from .engine.jobs import expression_values

        try:
            return getattr(expression_values, self._name)(context, *values)
        except GktmError as error:
            parent.setEvalErrorString(f"{self.name()}: {error}")
            return None

    def usesGeometry(self, node: Any) -> bool:
        return False

    def referencedColumns(self, node: Any) -> Any:
        return set()


def register() -> list[Function]:
    """The caller must keep the functions alive until it has passed them to `unregister`."""
    return [f for f in map(Function, DEFINITIONS) if QgsExpression.registerFunction(f)]


def unregister(functions: list[Function]) -> None:
    for function in functions:
        QgsExpression.unregisterFunction(function.name())


def _help(definition: Definition) -> str:
    optional = "".join(f"[, {name}='{value}']" for name, value in definition.optional.items())
    syntax = f"gktm_{definition.name}({', '.join(definition.required)}{optional})"
    systems = "".join(
        f"<li><code>'{key}'</code> {html.escape(choices.label(key))}</li>"
        for key in (choices.AUTO, *SYSTEMS)
    )
    return (
        f"<h3>gktm_{definition.name}</h3><p>{tr(definition.summary)}</p>"
        f"<h4>{tr('Syntax')}</h4><p><code>{syntax}</code></p>"
        f"<h4>{tr('Example')}</h4><p><code>{definition.example}</code></p>"
        f"<h4>{tr('Systems')}</h4><ul>{systems}</ul>"
    )
