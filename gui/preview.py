"""What a run would do with a layer, worked out before it runs."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsVectorLayer

from ..algorithms import crs
from ..algorithms.engine import models
from ..algorithms.engine.inputs.layer import LayerInput
from ..core.arrays import Floats
from ..core.checks import notation
from ..core.checks.flagging import find
from ..core.checks.reporter import Reporter
from ..core.errors import GktmError
from ..core.systems import System
from ..core.text import tr
from ..core.transformer import Transformer
from .widgets import coordinates


class Sample:
    """A layer's label and first vertices, read once."""

    def __init__(self, layer: QgsVectorLayer, selected_only: bool) -> None:
        self.crs = layer.crs()
        self.system = crs.recognise(self.crs)
        self.problem = ""
        self.x: Floats = np.empty(0)
        self.y: Floats = np.empty(0)
        try:
            self.x, self.y, self._ids = LayerInput(layer, selected_only).sample(Reporter())
        except GktmError as error:
            self.problem = str(error)

    def explanation(self) -> str:
        remedy = tr("If you know which system its numbers are in, choose it under From.")
        text = crs.label_of(self.crs).explain()
        return text if self.system else f"{text} {remedy}"

    def name(self, index: int) -> str:
        return tr("Feature {id}", id=self._ids[index])


class Preview(Reporter):
    """`before` and `after` show the first vertex; `blocked` means that a run would fail."""

    def __init__(
        self, sample: Sample | None, source: System | None, target: System | None, method: str
    ) -> None:
        self.before = self.after = self.model = ""
        self.warnings: list[str] = []
        self.blocked = not (sample and source and target)
        try:
            if source and target:
                self._work_out(sample, source, target, method)
        except GktmError as error:
            self.warnings.append(str(error))
            self.blocked = True

    def warn(self, message: str) -> None:
        self.warnings.append(message)

    def _work_out(self, sample: Sample | None, source: System, target: System, method: str) -> None:
        transformer = models.transformer(source, target, method)
        self.model = transformer.model_name
        if sample is None:
            return
        if sample.problem:
            raise GktmError(sample.problem)
        crs.source_system(sample.crs, source.key, self)
        if not sample.x.size:
            return
        x, y = sample.x[:1], sample.y[:1]
        self.before = coordinates(source, x[0], y[0])
        found = notation.settle(source, sample.x, sample.y, sample.name, self)
        if found != source:
            transformer = Transformer(found, target, transformer.step or method)
        result = transformer.convert(x, y)
        if np.isfinite(result.east[0]):
            self.after = coordinates(target, result.east[0], result.north[0])
        self.warnings += [f.cause for f in find(transformer, x, y, result, np.array([1]))]
