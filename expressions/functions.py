"""The expression functions. Any thread may call them."""

from __future__ import annotations

import html
import time
from collections.abc import Iterable
from typing import Any, NamedTuple

from qgis.core import QgsExpression, QgsExpressionFunction, QgsGeometry

from ..core.errors import GktmError
from ..core.heights.systems import HEIGHTS
from ..core.methods import TRIANGLES
from ..core.reporting.messages import tr, translatable
from ..core.systems import SYSTEMS
from ..engine.host import choices, compat, settings
from . import function_slots

GROUP = "gktm"
_SYSTEM = {"system": choices.AUTO}
_NEVER_NULL = {str, QgsGeometry}
_UNLOAD_WAIT = 5.0  # seconds


class Definition(NamedTuple):
    """A function's name without the prefix, its arguments with their defaults, and its help."""

    name: str
    required: tuple[str, ...]
    optional: dict[str, str]
    summary: str
    example: str


DEFINITIONS = (
    Definition(
        "transform",
        ("geometry", "source", "target"),
        {"method": TRIANGLES},
        translatable(
            "Converts a geometry between two systems, with the default datum model. A geometry "
            "without a result is an error. It cannot warn: test with gktm_in_zone."
        ),
        "gktm_transform($geometry, 'd48gk', 'd96tm')",
    ),
    Definition(
        "scale",
        ("geometry",),
        _SYSTEM,
        translatable("The grid's scale factor at a point, or at a geometry's centroid."),
        "gktm_scale(make_point(14.5, 46.05), 'd96geo') → 0.9999184",
    ),
    Definition(
        "convergence",
        ("geometry",),
        _SYSTEM,
        translatable(
            "The meridian convergence at a point, or at a geometry's centroid: degrees clockwise "
            "from true north to grid north."
        ),
        "gktm_convergence(make_point(14.5, 46.05), 'd96geo') → -0.359977",
    ),
    Definition(
        "bearing",
        ("point_a", "point_b"),
        _SYSTEM,
        translatable(
            "The grid bearing from one point to another, from 0 to 360° clockwise from grid "
            "north. NULL if the points are equal."
        ),
        "gktm_bearing(start_point($geometry), end_point($geometry))",
    ),
    Definition(
        "in_zone",
        ("geometry",),
        _SYSTEM,
        translatable("True if every vertex is in the 3°15′ zone and between 45.40° and 46.90° N."),
        "gktm_in_zone($geometry)",
    ),
    Definition(
        "height",
        ("geometry", "source_height", "target_height"),
        {**_SYSTEM, "height": "z"},
        translatable(
            "Converts a point's Z to another height system. Given a height, such as an attribute, "
            "it converts that, at the point or at a geometry's centroid. NULL if there is no "
            "height. Outside Slovenia it is an error."
        ),
        "gktm_height(make_point(14.506, 46.05, 300), 'svs2000', 'svs2010', 'd96geo') → 299.8662"
        "<br>gktm_height($geometry, 'svs2000', 'svs2010', height:=\"kota\")",
    ),
)


class Function(function_slots.Slot):
    """Calls the function of the same name in `function_values`. Any NULL argument gives NULL."""

    def __init__(self, definition: Definition) -> None:
        parameter = QgsExpressionFunction.Parameter
        parameters = [parameter(name) for name in definition.required]
        parameters += [parameter(name, True, value) for name, value in definition.optional.items()]
        super().__init__(f"gktm_{definition.name}", parameters, GROUP, _help(definition))
        self.enabled = False
        # One item for each call under way. Threads can share a list without a lock.
        self.calls: list[None] = []
        self._definition, self._index = definition, -1
        self._compute: Any = None

    def func(self, values: Any, context: Any, parent: Any, node: Any) -> Any:
        self.calls.append(None)
        try:
            if not (self.enabled and (node is None or self._is_called_by(node))):
                return super().func(values, context, parent, node)
            for value in values:
                if type(value) not in _NEVER_NULL and compat.is_null(value):
                    return None
            if self._compute is None:
                from . import function_values

                self._compute = getattr(function_values, self._definition.name)
            return self._compute(context, *values)
        except Exception as error:  # QGIS would open a window for it, from any thread
            cause = error if isinstance(error, GktmError) else repr(error)
            parent.setEvalErrorString(f"{self.name()}: {cause}")
            return None
        finally:
            self.calls.pop()

    def _is_called_by(self, node: Any) -> bool:
        """Return whether `node` means this function. During a reload a redraw can reach another."""
        index = node.fnIndex()
        if index != self._index:
            self._index = QgsExpression.functionIndex(self.name())
        return index == self._index


def register() -> list[Function]:
    """Register the functions whose names are free, and return them for `unregister`."""
    settings.shared_reader()
    free = [d for d in DEFINITIONS if not QgsExpression.isFunctionName(f"gktm_{d.name}")]
    functions = list(map(Function, free))
    function_slots.put_in(functions)
    for function in functions:
        function.enabled = True
    return functions


def unregister(functions: list[Function]) -> None:
    """Take the functions out of QGIS, after waiting for the calls under way."""
    for function in functions:
        function.enabled = False
    # A call under way may yet import a module, and an upgrade replaces the files next.
    deadline = time.monotonic() + _UNLOAD_WAIT
    while any(function.calls for function in functions) and time.monotonic() < deadline:
        time.sleep(0.002)
    function_slots.take_out(functions)


def _help(definition: Definition) -> str:
    optional = "".join(f"[, {name}='{value}']" for name, value in definition.optional.items())
    syntax = f"gktm_{definition.name}({', '.join(definition.required)}{optional})"
    heights = _choices(tr("Heights"), HEIGHTS) if "source_height" in definition.required else ""
    return (
        f"<h3>gktm_{definition.name}</h3><p>{tr(definition.summary)}</p>"
        f"<h4>{tr('Syntax')}</h4><p><code>{syntax}</code></p>"
        f"<h4>{tr('Example')}</h4><p><code>{definition.example}</code></p>"
        f"{heights}{_choices(tr('Systems'), SYSTEMS)}"
        f"<p>{tr('Letter case does not matter, and a code such as EPSG:3794 works too.')}</p>"
    )


def _choices(title: str, keys: Iterable[str]) -> str:
    items = "".join(
        f"<li><code>'{key}'</code> {html.escape(choices.label(key))}</li>"
        for key in (choices.AUTO, *keys)
    )
    return f"<h4>{title}</h4><ul>{items}</ul>"
