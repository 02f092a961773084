"""What a run would do with its input, worked out before it runs."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..core.conversion.flagging import worst_findings
from ..core.conversion.height_choice import height_pair
from ..core.crs import declared, notation
from ..core.errors import GktmError
from ..core.reporting.reporter import Reporter
from ..core.systems import SYSTEMS, System
from ..engine.models import triangle_models
from .samples import Sample
from .widgets import position_text


class Preview(Reporter):
    """Converts the first position: `before` and `after`. `blocked` means that a run would fail."""

    def __init__(self, sample: Sample, source: System | None, values: dict[str, Any]) -> None:
        """`values` are the algorithm's parameters."""
        self.before = self.after = self.model = ""
        self.warnings: list[str] = []
        self.blocked = not (values["TARGET"] and values.get("SOURCE", declared.AUTO))
        try:
            if sample.problem:
                raise GktmError(sample.problem)
            if source and not self.blocked:
                self._work_out(sample, source, SYSTEMS[values["TARGET"]], values)
        except GktmError as error:
            self.warnings.append(str(error))
            self.blocked = True

    def warn(self, message: str) -> None:
        self.warnings.append(message)

    def _work_out(
        self, sample: Sample, source: System, target: System, values: dict[str, Any]
    ) -> None:
        method, heights = values["METHOD"], ("", "")
        declared.source_system(sample.declared_crs, source.key, self)
        if sample.is_whole:
            chosen = values["SOURCE_HEIGHT"], values["TARGET_HEIGHT"]
            heights = height_pair(sample.declared_crs.height, *chosen, self)
        transformer = triangle_models.transformer(source, target, method, "", heights)
        self.model = transformer.model_name
        if transformer.heights:
            self.model += f"; {transformer.height_model_name}"
        if not sample.x.size:
            return
        x, y = (sample.y, sample.x) if values.get("SWAP_AXES") else (sample.x, sample.y)
        self.before = position_text(source, x[0], y[0])
        found = notation.settle(source, x, y, sample.names.__getitem__, self)
        if found != source:
            transformer = transformer.between(found, target)
        x, y = x[:1], y[:1]
        result = transformer.convert(x, y)
        if np.isfinite(result.east[0]):
            self.after = position_text(target, result.east[0], result.north[0])
        self.warnings += [f.cause for f in worst_findings(transformer, x, y, result, np.array([1]))]
