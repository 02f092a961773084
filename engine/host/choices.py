"""The values of the choice parameters, and their captions."""

from __future__ import annotations

from typing import Any

from ...core.heights.systems import HEIGHTS
from ...core.lists.options import ANGLE_FORMS
from ...core.methods import OFFERED
from ...core.reporting.messages import quoted, tr, translatable
from ...core.systems import SYSTEMS

AUTO, SAME, LEAVE = "auto", "same", "leave"
OUTSIDE_ZONE = ("warn", "skip", "fail")
MODES = ("warp", "georeference", "affine")
RESAMPLINGS = ("nearest", "bilinear", "cubic", "cubicspline", "lanczos", "average", "mode")

LABELS = {
    **{key: system.title for key, system in SYSTEMS.items()},
    **{key: system.title for key, system in HEIGHTS.items()},
    **ANGLE_FORMS,
    AUTO: translatable("Recognise from the layer's CRS"),
    SAME: translatable("Same as the source"),
    LEAVE: translatable("Leave it out and list it"),
    **{key: method.title for key, method in OFFERED.items()},
    "warn": translatable("Keep the feature and warn"),
    "skip": translatable("Leave the feature out and list it"),
    "fail": translatable("Stop at the first"),
    "warp": translatable("Resample the pixels"),
    "georeference": translatable("Keep the pixels, change only the georeference"),
    "affine": translatable("Keep the pixels, fit a georeference that may also turn them"),
    "nearest": translatable("Nearest neighbour"),
    "bilinear": translatable("Bilinear"),
    "cubic": translatable("Cubic"),
    "cubicspline": translatable("Cubic spline"),
    "lanczos": translatable("Lanczos"),
    "average": translatable("Average"),
    "mode": translatable("Most frequent value"),
}


def label(value: str) -> str:
    return tr(LABELS[value])


def not_an_option(definition: Any, value: object) -> str:
    """Why a choice parameter cannot take `value`."""
    message = tr(
        "{name} is {value}, but must be one of: {options}.",
        name=definition.name(),
        value=quoted(value),
        options=", ".join(definition.options()),
    )
    if not str(value).isdecimal():
        return message
    # An index would silently mean another system once the list grows.
    advice = tr("An Enum input of a model gives a number. Use a String input instead.")
    return f"{message} {advice}"
