"""The values of the choice parameters, and their labels."""

from __future__ import annotations

from typing import Any

from ..core.heights.systems import HEIGHTS
from ..core.lists.options import ANGLE_FORMS
from ..core.systems import SYSTEMS
from ..core.text import later, quoted, tr

AUTO, SAME, LEAVE = "auto", "same", "leave"
OUTSIDE_ZONE = ("warn", "skip", "fail")
MODES = ("warp", "georeference", "affine")
RESAMPLINGS = ("nearest", "bilinear", "cubic", "cubicspline", "lanczos", "average", "mode")

LABELS = {
    **{key: system.title for key, system in SYSTEMS.items()},
    **{key: system.title for key, system in HEIGHTS.items()},
    **ANGLE_FORMS,
    AUTO: later("Recognise from the layer's CRS"),
    SAME: later("Same as the source"),
    LEAVE: later("Leave it out and list it"),
    "triangles": later("National triangle model (GURS)"),
    "helmert": later("Helmert EPSG:8689 (as QGIS, up to about 1 m off)"),
    "warn": later("Keep the feature and warn"),
    "skip": later("Leave the feature out and list it"),
    "fail": later("Stop at the first"),
    "warp": later("Resample the pixels"),
    "georeference": later("Keep the pixels, change only the georeference"),
    "affine": later("Keep the pixels, fit a georeference that may also turn them"),
    "nearest": later("Nearest neighbour"),
    "bilinear": later("Bilinear"),
    "cubic": later("Cubic"),
    "cubicspline": later("Cubic spline"),
    "lanczos": later("Lanczos"),
    "average": later("Average"),
    "mode": later("Most frequent value"),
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
