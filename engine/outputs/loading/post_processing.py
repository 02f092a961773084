"""Run our own steps on a result after Processing has loaded it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsProcessingLayerPostProcessorInterface
from qgis.PyQt import sip


def when_loaded(details: Any, step: Callable[[Any], None]) -> None:
    """Have `step` called with the loaded layer, in the main thread and after the earlier steps."""
    if not isinstance(details.postProcessor(), _Steps):
        steps = _Steps()
        details.setPostProcessor(steps)
        # The context owns and deletes it; without this its Python half would die first.
        sip.transferto(steps, steps)
    details.postProcessor().steps.append(step)


class _Steps(QgsProcessingLayerPostProcessorInterface):
    """Holds several steps, since Processing allows a layer only one post-processor."""

    def __init__(self) -> None:
        super().__init__()
        self.steps: list[Callable[[Any], None]] = []

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        for step in self.steps:
            step(layer)
