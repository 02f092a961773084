"""An algorithm's parameter values, read strictly."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext

from ...core.errors import GktmError
from ...core.reporting.messages import tr
from ...core.systems import System, get_system
from ...engine.host import compat
from ...engine.host.choices import not_an_option


class Parameters:
    """The values given for one run, by parameter name. A wrong one raises `GktmError`."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        values: dict[str, Any],
        context: QgsProcessingContext,
    ) -> None:
        self.algorithm, self.values, self.context = algorithm, values, context

    def text(self, name: str) -> str:
        return self.algorithm.parameterAsString(self.values, name, self.context)

    def flag(self, name: str) -> bool:
        return self.algorithm.parameterAsBoolean(self.values, name, self.context)

    def integer(self, name: str) -> int | None:
        """A whole number, or None if none was given."""
        text = "" if compat.is_null(self.values.get(name)) else self.text(name)
        try:
            return int(float(text)) if text else None
        except (ValueError, OverflowError):
            raise GktmError(tr("{name} must be a whole number.", name=name)) from None

    def choice(self, name: str) -> str:
        """The chosen string. QGIS's own reader would answer a mistyped one with the default."""
        definition: Any = self.algorithm.parameterDefinition(name)
        value = self.text(name) or definition.defaultValue()
        if value not in definition.options():
            raise GktmError(not_an_option(definition, value or ""))
        return str(value)

    def system(self, name: str) -> System:
        return get_system(self.choice(name))


def missing(name: str) -> GktmError:
    """The error for a required parameter that was not given."""
    return GktmError(tr("{name} is required.", name=name))
