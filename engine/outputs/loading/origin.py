"""Set up a result when Processing loads it, with its input's name and configuration."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFields,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingOutputLayerDefinition,
)
from qgis.PyQt import sip

from ....core.reporting.messages import listed, quoted, tr
from ....core.reporting.reporter import Reporter
from ....core.systems import SYSTEMS
from ...host import compat, main_thread
from .configuration import LayerConfiguration
from .reloading import ReleasedLayers

# A result's custom property: the name that we gave it, which tells what it was made from.
_GIVEN_NAME = "gktm/result"
_DASH = " – "


class Origin:
    """The input's name and configuration, noted before the run, which the input may not outlive."""

    def __init__(self, algorithm: Any, values: dict[str, Any], context: Any) -> None:
        self._names: dict[str, str | None] = {}  # by output; None keeps Processing's name
        self._configuration: LayerConfiguration | None = None
        self._loaded_before: set[str] = set()
        loaded = {
            name: value
            for name, value in values.items()
            if isinstance(value, QgsProcessingOutputLayerDefinition)
            and value.destinationProject is not None
            and algorithm.parameterDefinition(name)
        }
        # A model names its own results.
        if not loaded or main_thread.in_worker():
            return
        layer, title = _input_and_name(algorithm, values, context)
        if layer is not None and algorithm.COPIES and "OUTPUT" in loaded:
            # Processing opens a file without the style that is saved with it.
            is_bare = context.temporaryLayerStore().mapLayer(layer.id()) is layer
            self._configuration = LayerConfiguration(layer, use_saved_style=is_bare)
        for name, definition in loaded.items():
            self._loaded_before.update(definition.destinationProject.mapLayers())
            ending = algorithm.parameterDefinition(name).description()
            if name == "OUTPUT" and algorithm.WRITES_TARGET:
                target = SYSTEMS.get(algorithm.parameterAsString(values, "TARGET", context))
                ending = target.label if target else ending
            is_ours_to_name = title and not definition.destinationName
            self._names[name] = f"{title}{_DASH}{ending}" if is_ours_to_name else None

    def hand_over(self, context: QgsProcessingContext, results: dict[str, Any]) -> None:
        """Have each result named and configured when Processing loads it."""
        for output, name in self._names.items():
            if context.willLoadLayerOnCompletion(results.get(output) or ""):
                details: Any = context.layerToLoadOnCompletionDetails(results[output])
                if name:
                    details.name, details.forceName = name, True
                when_loaded(details, partial(self._set_up, output, details.name))

    def _set_up(self, output: str, name: str, layer: Any) -> None:
        """Name and configure a loaded result. A layer that was loaded before is read anew."""
        if layer.id() in self._loaded_before:
            ReleasedLayers([layer]).restore()
            # The user's own name and look stay, unless they came with another input's result.
            given = layer.customProperty(_GIVEN_NAME, name)
            if given.rsplit(_DASH, 1)[0] == name.rsplit(_DASH, 1)[0]:
                if given != name:
                    if layer.name() == given:
                        layer.setName(name)
                    layer.setCustomProperty(_GIVEN_NAME, name)
                return
            layer.setName(name)
        if layer.providerType() == "ogr":
            layer.loadDefaultMetadata()
        if self._configuration and output == "OUTPUT":
            self._configuration.give_to(layer)
        layer.setCustomProperty(_GIVEN_NAME, name)


def warn_of_frozen_fields(fields: QgsFields, reporter: Reporter) -> None:
    """Warn that a copy holds the values of joined and virtual fields, and not their definitions."""
    names = [
        field.name()
        for index, field in enumerate(fields.toList())
        if fields.fieldOrigin(index) in compat.DERIVED
        and not field.name().startswith("auxiliary_storage_")
    ]
    if names:
        reporter.warn(
            tr(
                "Joined and virtual fields are frozen: the result stores the values that they had "
                "before the conversion, and will not update them: {names}.",
                names=listed(map(quoted, names)),
            )
        )


def _input_and_name(algorithm: Any, values: dict[str, Any], context: Any) -> tuple[Any, str]:
    """The input's layer, or None if the input is a file; and the input's name."""
    for name in ("INPUT", "TABLE"):
        definition, value = algorithm.parameterDefinition(name), values.get(name)
        if definition is None or not value:
            continue
        if definition.type() == "file":
            is_layer = hasattr(value, "crs")
            return None, value.name() if is_layer else Path(str(value)).stem
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        layer = algorithm.parameterAsLayer({name: value}, name, context)
        return layer, "" if layer is None else layer.name()
    return None, ""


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
