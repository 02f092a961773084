"""Which models a conversion would use, for a window to show."""

from __future__ import annotations

from typing import NamedTuple

from ...core.errors import ModelError
from ...core.heights.systems import MODELS
from ...core.reporting.messages import listed, tr
from . import height_grids, triangle_models


class Installed(NamedTuple):
    """The state of the profile's models, in words."""

    # A sentence on the datum model, and one on the height models.
    datum: str
    heights: str
    # Whether 4.0 and both of GURS's grids are there, so that a download would add nothing.
    complete: bool


def installed() -> Installed:
    """Describe the installed models. A damaged one is described too, and raises no error."""
    version = None
    try:
        model = triangle_models.default()
        version, datum = model.version, tr("Datum model: {name}.", name=model.name)
    except ModelError as error:
        datum = str(error)
    if version == "3.0":
        datum = tr("Version 3.0 is in use. It can be up to 32 cm from the official version 4.0.")
    grids, missing = [], []
    for height_model in MODELS:
        try:
            grids.append(height_grids.find(height_model))
        except ModelError:
            missing.append(height_model.name)
    sentences = []
    if grids:
        sentences.append(tr("Height models: {names}.", names=listed(g.name for g in grids)))
    if missing:
        sentences.append(
            tr("{name} is not installed.", name=missing[0])
            if grids
            else tr("No height model is installed.")
        )
    complete = version == "4.0" and not missing and all(grid.official for grid in grids)
    return Installed(datum, " ".join(sentences), complete)
